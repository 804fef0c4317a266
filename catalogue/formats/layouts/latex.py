"""LaTeX: strip the markup from each line, and read what is left as text."""

import re
from collections.abc import Iterator

from catalogue.formats.layouts import text as free_text
from catalogue.formats.layouts.exports import without_forms
from catalogue.formats.pieces import Event, Options
from catalogue.formats.stream import Text

_COMMENT = re.compile(r"(?<!\\)%+")
_MARKUP = [
    # What a line must hold for it to apply; the markup; what takes its place.
    (
        "{",
        r"\\(?:cite|ref|eqref|label|bibitem|begin|end)\*?(?:\[[^\]]{0,200}\])?(?:\{[^{}]{0,200}\})+",
        "",
    ),
    (
        "\\",
        r"\\(?:\\\*?(?:\[[^\]]{0,20}\])?|(?:left|right|[bB]igg?[lr]?|rm|bf|it|allowbreak|hline)\b)",
        "",
    ),
    ("$", r"\$", ""),
    (
        "{",
        r"\\(?:mathrm|text|textbf|textrm|textit|emph|texttt|mathtt|mbox|mathbb|mathbf)\{([^{}]{0,10000})\}",
        r"\1",
    ),
    ("\\", r"\\(?:emptyset|varnothing)", "[]"),
    ("\\", r"\\times\b", "x"),
    ("\\", r"\\(?:q?quad\b|[,;:! ])", " "),
    ("~", "~", " "),
    ("&", r"\A\s*&+", " "),
    ("{", r"\{([+-])\}", r"\1"),
    ("{", r"_(?:\{([0-9]+)\})", r"_\1"),
    ("{", r"\{\}", ""),
    ("{", r"(?<!\\)\{", " "),
    ("}", r"(?<!\\)\}", " "),
    ("\\", r"\\([{}])", r"\1"),
]


def _plain(line: str) -> str:
    for sign, pattern, replacement in _MARKUP:
        if sign in line:
            line = re.sub(pattern, replacement, line)
    return line


def _split(line: str) -> tuple[str, str, str]:
    """A comment is not typeset, so it says nothing of the blocks that are."""
    typeset, *comment = _COMMENT.split(line, maxsplit=1) if "%" in line else [line]
    plain = _plain(typeset)
    return (plain, _plain(comment[0]), "") if comment else free_text.split_comment(plain)


def read(text: Text, options: Options) -> Iterator[Event]:
    return free_text.read(text, options, free_text.Dialect(without_forms, _split))
