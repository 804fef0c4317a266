"""Put back on plain lines what HTML, MATLAB and hexadecimal digits make of a table."""

import re
from collections.abc import Iterator, Sequence
from html.parser import HTMLParser
from itertools import pairwise

from catalogue.formats.pieces import SURE_V, Lines
from catalogue.limits import MAX_LINE_MIB, MAX_ROW

_COLUMNS = re.compile(r"\s*Columns? ([0-9]+)(?: (?:through|and) [0-9]+)?:?\s*")
_HEX_ROW = re.compile(r"""[\s"'\[]*+(?:0[xX])?([0-9a-fA-F]{3,2500}+)[\s"',;\]]*+""")
_INLINE = {"span", "code", "tt", "font", "b", "i", "u", "em", "strong", "sub"}
_BREAKING = {"tr", "table", "thead", "tbody", "tfoot", "caption", "br", "p", "li", "div", "pre"}
_TAGS = {"td", "th", *_INLINE, *_BREAKING, *(f"h{i}" for i in range(1, 7))}
_MARKUP = re.compile(rf"</?(?:{'|'.join(_TAGS)})\b[^<>]{{0,1000}}>", re.IGNORECASE)


class _Html(HTMLParser):
    """Collects plain lines. A row of a table is one line, with | between its cells."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[tuple[int, str]] = []
        self.number = self.row = self.size = 0  # this line, that of an open row, its characters
        self._parts: list[str] = []

    def handle_data(self, data: str) -> None:
        self._parts.append(data)

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("td", "th"):
            self._parts.append("|")
        elif tag in _TAGS:
            self.handle_endtag(tag)
        else:  # mathematics has angle brackets too
            self._parts.append(self.get_starttag_text() or "")
        self.row = self.number if tag == "tr" else self.row

    def handle_endtag(self, tag: str) -> None:
        if tag in _INLINE or tag in ("td", "th"):
            return
        if self.row and tag not in ("tr", "table"):
            self._parts.append("|" if tag == "br" else " ")
        else:
            self.end_line()

    def end_line(self) -> None:
        if text := "".join(self._parts).strip():
            self.lines.append((self.row or self.number, text))
        self._parts, self.row, self.size = [], 0, 0


def without_html(lines: Lines) -> Lines:
    """Parse the lines that have tags, and those inside a row of a table.

    >>> list(without_html([(1, "<tr><td>1</td>"), (2, "<td><b>&minus;1</b></td></tr>")]))
    [(1, '|1 |−1')]
    """
    html = _Html()
    for number, line in lines:
        if not html.row and ("<" not in line or not _MARKUP.search(line)):
            yield number, line
            continue
        html.number, html.size = number, html.size + len(line) + 1
        html.feed(line.replace("<!", "&lt;!").replace("<?", "&lt;?") + " ")
        if not html.row or html.size > MAX_LINE_MIB << 20:
            html.close()
            html.reset()
            html.end_line()
        yield from html.lines
        html.lines = []
    html.end_line()
    yield from html.lines


def rejoin_columns(lines: Lines) -> Lines:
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


def _as_signs(held: Sequence[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Hashes look alike, so lines are rows only if most are orthogonal to the next."""
    digits = [row[1] for _, line in held if (row := _HEX_ROW.fullmatch(line))]
    order, rows = 4 * max(map(len, digits), default=0), [int(row, 16) for row in digits]
    orthogonal = sum(2 * (a ^ b).bit_count() == order for a, b in pairwise(rows))
    if orthogonal < max(SURE_V, len(rows) * 3 // 4):
        yield from held
        return
    words = (f"{row:0{order}b}".replace("0", "+").replace("1", "-") for row in rows)
    yield from (
        (number, next(words) if _HEX_ROW.fullmatch(line) else line) for number, line in held
    )


def from_hexadecimal(lines: Lines) -> Lines:
    """Write out a matrix whose rows have four signs to a digit. The highest bit is first."""
    held: list[tuple[int, str]] = []
    for number, line in lines:
        is_row = _HEX_ROW.fullmatch(line) or (held and not line.strip(" \t,;"))
        if held and (not is_row or len(held) > 2 * MAX_ROW):
            yield from _as_signs(held)
            held = []
        if is_row:
            held.append((number, line))
        else:
            yield number, line
    yield from _as_signs(held)
