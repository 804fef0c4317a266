"""Text for TeX: escaping, and the frame of a standalone document."""

import unicodedata
from collections.abc import Iterable, Iterator

from catalogue.publish.document import Document

_SYMBOLS = {
    **{mark: "\\" + mark for mark in "&%$#_"},
    **{"\\": "textbackslash", "{": "textbraceleft", "}": "textbraceright", "<": "textless"},
    **{">": "textgreater", "|": "textbar", "~": "textasciitilde", "^": "textasciicircum"},
    **{'"': "textquotedbl", "`": "textasciigrave", "–": "textendash", "—": "textemdash"},
    **{"Đ": "DJ", "đ": "dj", "Ł": "L", "ł": "l", "Ø": "O", "ø": "o", "ß": "ss", "ı": "i"},
    **{"Æ": "AE", "æ": "ae", "Œ": "OE", "œ": "oe", "Þ": "TH", "þ": "th", "Ð": "DH", "ð": "dh"},
    **{"×": "texttimes", "’": "textquoteright", "‘": "textquoteleft", "λ": r"ensuremath{\lambda}"},
    **{"“": "textquotedblleft", "”": "textquotedblright", "†": "textdagger"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)
_ONLY_T1, _OGONEK = 'ĐđÞþÐð"', "\u0328"
"""What LaTeX's default font encoding lacks."""

_PREAMBLE = r"""\documentclass[12pt]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{longtable}
\usepackage[margin=2cm]{geometry}
\begin{document}
"""


def _character(character: str) -> str:
    if character in _ONLY_T1 or _OGONEK in unicodedata.normalize("NFD", character):
        return rf"{{\fontencoding{{T1}}\selectfont{_glyph(character)}}}"
    return _glyph(character)


def _glyph(character: str) -> str:
    if symbol := _SYMBOLS.get(character):
        return symbol if symbol[0] == "\\" else f"{{\\{symbol}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if not base.isascii() or not set(marks) <= set(_ACCENTS):
        return f"[U+{ord(character):04X}]"  # pdflatex has no glyph, and would stop
    for mark in marks:
        base = f"{{\\{_ACCENTS[mark]}{{{base}}}}}"
    return base if base.isprintable() else " "


def escape(text: str) -> str:
    r"""Return TeX that prints the text itself, in any font encoding.

    >>> print(escape("Alpöge & 50%"))
    Alp{\"{o}}ge \& 50\%
    """
    escaped = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return escaped.replace("--", "-{}-").replace("''", "'{}'").replace(",,", ",{},")


def framed(document: Document, body: Iterable[str]) -> Iterator[str]:
    """Yield the body, inside a whole document that lists its sources if one is wanted."""
    if not document.standalone:
        yield from body
        return
    yield _PREAMBLE
    yield from body
    yield "\n\\section*{Sources}\n\\raggedright\n"
    for source in document.sources():
        yield f"\\textbf{{{escape(source.key)}}}: {escape(source.citation)}\\par\\smallskip\n"
    yield "\\end{document}\n"
