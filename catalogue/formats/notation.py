"""Undo the ways in which typesetters and programs dress up numbers and lists."""

import re
from collections.abc import Callable, Iterable, Iterator

Lines = Iterable[tuple[int, str]]

_PLAIN_CHARACTERS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("\xa0\u2002\u2003\u2009\u202f", " ")
    | dict.fromkeys("\ufeff\u200b\xad", "")
    | dict.fromkeys("“”‘’", '"')
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | {"＋": "+", "∅": "[]"}
)
_COLUMNS = re.compile(r"\s*Columns? ([0-9]+)(?: (?:through|and) [0-9]+)?:?\s*")


def _spell_out(span: re.Match[str]) -> str:
    first, last = int(span[1]), int(span[2])
    return str(list(range(first, last + 1))) if last - first < 8 else span[0]


_NOTATIONS: list[tuple[str, re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    # What a line must hold for it to apply; how a program writes something; its plain form.
    ("(", re.compile(r"(?:np\.|numpy\.)?\b(?:u?int|float)[0-9]*\((-?[0-9.]+)\)"), r"\1"),
    ("=", re.compile(r",\s*(?:dtype|shape)\s*=\s*(?:\([0-9, ]*\)|[\w.]+)"), ""),
    ("@", re.compile(r"(?<=\{)@|@(?=\})"), ""),
    ("..", re.compile(r"\[\s*([0-9]{1,4})\s*\.\.\s*([0-9]{1,4})\s*\]"), _spell_out),
    ("...", re.compile(r"\.\.\.\s*$"), ""),
    (
        "+0",
        re.compile(r"\b[0-9](?:\.[0-9]{1,20})?[eE]\+0{1,2}[0-3]\b"),
        lambda x: f"{float(x[0]):g}",
    ),
    ('"', re.compile(r'(?<![^\s,;\[])"(-?[0-9]{1,4}|[+-])"(?![^\s,;\]])'), r"\1"),
    ("\x1b", re.compile(r"\x1b\[[0-9;]*m"), ""),
]


def plain_line(line: str) -> str:
    """Return the line with plain digits, signs and lists.

    >>> plain_line("[np.int64(3), −1.0e+01]")
    '[3, -10]'
    """
    if not line.isascii():
        line = line.translate(_PLAIN_CHARACTERS)
    for sign, pattern, replacement in _NOTATIONS:
        if sign in line:
            line = pattern.sub(replacement, line)
    return line


def rejoin_columns(lines: Lines) -> Iterator[tuple[int, str]]:
    """Undo the way MATLAB and Octave print a wide matrix, as "Columns 1 through 13" and so on."""
    rows: list[tuple[int, str]] = []
    row = -1
    for number, line in lines:
        if "Column" in line and (header := _COLUMNS.fullmatch(line)):
            if header[1] == "1":
                yield from rows
                rows = []
            row = 0
        elif row < 0:
            yield number, line
        elif line.strip("-0123456789 \n"):
            yield from (*rows, (number, line))
            rows, row = [], -1
        elif line.strip():
            first, start = rows[row] if row < len(rows) else (number, "")
            rows[row : row + 1] = [(first, f"{start} {line.strip()}")]
            row += 1
    yield from rows
