"""Tables: their headers and rules, and rows that HTML or MATLAB spread over many lines."""

import re
from html import unescape

from catalogue.formats.pieces import SURE_V, Context, Header, Lines
from catalogue.formats.scanning.labels import Role, role_of
from catalogue.limits import MAX_LINE_MIB, MAX_ROW

_RULE = re.compile(r"\s*+(?:\+(?:[-=]{3,}+\+)++|[-: ]*+\|[-|: ]*+)\s*+")
_SEPARATORS = "\t;|&, "
_CELLS = {
    mark: re.compile(
        rf"""(?:^|{between})((?:"[^"]*+"|\[[^\[\]]*+\]|\{{[^{{}}]*+\}}|\([^()]*+\)|[^{mark}])*+)"""
    )
    for mark, between in zip(_SEPARATORS, [*map(re.escape, _SEPARATORS[:-1]), " +"], strict=True)
}
_HINTS = ("v", "length", "order", "n"), ("h", "multipliers", "multiplier", "subgroup")
"""Names of columns, the most trusted first."""
_MAY_BE_HEADER = re.compile(r"[^=:+\[{A-Za-z]*+[A-Za-z][^=:+\[{]*+")
_NAME = re.compile(r"(?:[^\W\d][\w.()]*(?: [\w()]+){0,2}|#|)")
_LONGEST_HEADER = 10 * MAX_ROW
"""Characters: a short name for each column of the largest matrix."""
_SEVERAL = re.compile(r"[+01-]{3}|[\[{]|[0-9][ ,;]+-?[0-9]")
_COLUMNS = re.compile(r"\s*Columns? ([0-9]+)(?: (?:through|and) [0-9]+)?:?\s*")
_TAG = re.compile(
    r"<(/?)(t[rdh]|table|t(?:head|body|foot)|caption|br|p|li|div|pre|h[1-6]|sub|span|code|tt"
    r"|font|[biu]|em|strong)\b[^<>]{0,1000}>",
    re.IGNORECASE,
)
_INLINE = {"span", "code", "tt", "font", "b", "i", "u", "em", "strong", "sub"}


def is_rule(line: str) -> bool:
    """Whether a line is drawn between rows. A row of signs has more than a few pluses."""
    return bool(_RULE.fullmatch(line)) and line.count("-") > 3 * line.count("+") + 2


def _cells(line: str, separator: str) -> list[str]:
    """Split outside quotes and brackets, and leave out the empty cells at the end."""
    text = (" " + line.strip() if separator == " " else separator + line.strip(" \n")).rstrip()
    return _CELLS[separator].findall("_" + text.rstrip(separator + " "))[1:]


def header_in(line: str, number: int) -> Header | None:
    """Return the header on a line, if it names a column that holds no blocks."""
    if len(line) > _LONGEST_HEADER:
        return None
    if number == 1 and line[:1] in ",;\t" and line[1:3] == "0" + line[0]:  # as pandas writes
        return Header(line[0], line.count(line[0]) + 1, ((0, ""),))
    if not _MAY_BE_HEADER.fullmatch(line) or re.search(r"\b[0-9]++\W++[0-9]++\b", line):
        return None
    separator = next((mark for mark in _SEPARATORS if mark in line.strip()), None)
    if not separator:
        return None
    cells = [cell.strip(" \"'*$`").lower() for cell in _cells(line, separator)]
    if len(cells) < 2 or not all(map(_NAME.fullmatch, cells)):
        return None
    names = {i: "" for i, cell in enumerate(cells) if role_of(cell) is Role.OTHER}
    bare = [re.sub(r" ?\(.*", "", cell) for cell in cells]
    for kind in _HINTS:
        if name := next((name for name in kind if name in bare), None):
            names[bare.index(name)] = "H" if name in _HINTS[1] else name
    return Header(separator, len(cells), tuple(names.items())) if names else None


def under(context: Context, line: str) -> tuple[str, Context]:
    """Rewrite a row under the context's header, so that a column of v reads as v=….

    >>> under(Context(header=header_in("v;A;B;D;sums", 1)), "7;0 1 2;0 1;0 3;1 3 3")[0]
    'v=7 _ ;0 1 2;0 1;0 3; _ '
    """
    assert context.header
    separator, width, names = context.header
    if not width - 1 <= line.count(separator) <= _LONGEST_HEADER:
        return line, context
    cells = _cells(line, separator)
    if len(cells) != width or (width <= SURE_V and not any(map(_SEVERAL.search, cells))):
        return line, context  # it is no row of this table, but perhaps one block
    for i, name in names:
        value = cells[i].strip(" \"'*$`")
        if name == "n" and value in ("0", "1"):  # it numbers the rows
            others = tuple(column for column in names if column[0] != i)
            context = context._replace(header=Header(separator, width, others))
        elif name and (name == "H" or value.removesuffix(".0").isdigit()):
            cells[i] = f"{name}={value.removesuffix('.0') or '[1]'} _ "
        elif not name and not re.search("[+-]{3}", value):
            cells[i] = " _ "
    return separator.join(cells), context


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


def without_html(lines: Lines) -> Lines:
    """Take out the tags of HTML, and give each row of a table one line, with | between cells.

    >>> list(without_html([(1, "<tr><td>1</td>"), (2, "<td><b>&minus;1</b></td></tr>")]))
    [(1, '|1 |−1')]
    """
    parts: list[str] = []
    first = size = 0  # the line of the row that is open, and its characters
    for number, line in lines:
        if not first and ("<" not in line or not _TAG.search(line)):
            yield number, line
            continue
        *tags, rest = _TAG.split(line)
        for text, closing, tag in zip(tags[::3], tags[1::3], tags[2::3], strict=True):
            parts.append(text)
            if (name := tag.lower()) in ("td", "th"):
                parts.append("" if closing else "|")
            elif name in ("tr", "table") or not (first or name in _INLINE):
                if text := unescape("".join(parts)).strip():
                    yield first or number, text
                parts, first, size = [], number * (name == "tr" and not closing), 0
            elif name not in _INLINE:
                parts.append("|" if name == "br" else " ")
        parts.append(rest + " ")
        size += len(line) + 1
        if not first or size > MAX_LINE_MIB << 20:
            if text := unescape("".join(parts)).strip():
                yield first or number, text
            parts, first, size = [], 0, 0
    if parts:
        yield first, unescape("".join(parts))
