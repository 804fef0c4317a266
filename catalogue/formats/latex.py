"""LaTeX: strip the markup from each line, and scan what is left as text."""

import re
from collections.abc import Iterator

from catalogue.formats.pieces import Event, Options
from catalogue.formats.stream import Text
from catalogue.formats.text import scan_file

_MARKUP = [
    (r"(?<!\\)%.*", ""),
    (
        r"\\(?:cite|ref|eqref|label|bibitem|begin|end)\*?(?:\[[^\]]{0,200}\])?(?:\{[^{}]{0,200}\})+",
        "",
    ),
    (r"\\\\(?:\[[^\]]{0,20}\])?|\\(?:left|right|rm|bf|it|allowbreak|hline)\b|\$", ""),
    (
        r"\\(?:mathrm|text|textbf|textrm|textit|emph|texttt|mathtt|mbox|mathbb|mathbf)\{([^{}]{0,10000})\}",
        r"\1",
    ),
    (r"\\(?:emptyset|varnothing)", "[]"),
    (r"\\times\b", "x"),
    (r"\\langle", "<"),
    (r"\\rangle", ">"),
    (r"\\q?quad\b|\\[,;:! ]|~|^\s*&+", " "),
    (r"\{([+-])\}", r"\1"),
    (r"_(?:\{([0-9]+)\})", r"_\1"),
    (r"\{\}", ""),
    (r"(?<!\\)[{}]", " "),
    (r"\\([{}])", r"\1"),
]


def _plain(line: str) -> str:
    for pattern, replacement in _MARKUP:
        line = re.sub(pattern, replacement, line)
    return line


def read(text: Text, options: Options) -> Iterator[Event]:
    return scan_file(text, options, lambda lines: ((n, _plain(line)) for n, line in lines))
