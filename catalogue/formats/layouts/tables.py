"""Tables: their rules, their headers, and those with a line for each element."""

import re
from collections.abc import Iterator
from typing import Any

from catalogue.formats.pieces import SURE_V, Context, Header, Lines, Role
from catalogue.formats.scanning.notation import plain_line
from catalogue.formats.scanning.trail import label_of
from catalogue.limits import MAX_ROW

_RULE = re.compile(r"\s*+(?:\+(?:[-=]{3,}+\+)++|[-: ]*+\|[-|: ]*+)\s*+")
_CROSSED_RULE = re.compile(r"[\s\[]*+-{5,}+(?:\+-{5,}+)++[\s\]]*+")
_DASHES_TO_A_PLUS = 3
"""A rule has more than so many, and a row of signs has fewer."""
_SEPARATORS = "\t;|&, "
_CELLS = {
    mark: re.compile(
        rf"""(?:^|{between})((?:"[^"]*+"|\[[^\[\]]*+\]|\{{[^{{}}]*+\}}|\([^()]*+\)|[^{mark}])*+)"""
    )
    for mark, between in zip(_SEPARATORS, [*map(re.escape, _SEPARATORS[:-1]), " +"], strict=True)
}
_DRESS = " \"'*$`"
_MAY_BE_HEADER = re.compile(r"[^=:+\[{A-Za-z]*+[A-Za-z][^=:+\[{]*+")
_NO_DIGITS = re.compile(r"[^0-9+\[]++")
_NAME = re.compile(r"(?:[^\W\d][\w.()]*(?: [\w()]+){0,2}|#|)")
_LONGEST_HEADER = 10 * MAX_ROW
"""Characters: a short name for each column of the largest matrix."""
_SEVERAL = re.compile(r"[+01-]{3}|[\[{]|[0-9][ ,;]+-?[0-9]")
_ENTRY = re.compile(r"[+-]|[+-]?[0-9]{1,4}(?:\.0*)?")

# The names of columns, the most trusted first.
_ORDER = "v", "length", "order", "n"
_MULTIPLIERS = "h", "multipliers", "multiplier", "subgroup"
_BLOCK = "block", "set", "subset", "sequence", "seq", "row"
_VALUE = "element", "elem", "residue", "member", "sign", "value", "val", "entry"
_PLACE = "position", "pos", "place", "column", "col", "j"


def is_rule(line: str) -> bool:
    """Whether a line is drawn between rows, as Markdown and SageMath do."""
    if _RULE.fullmatch(line):
        return line.count("-") >= _DASHES_TO_A_PLUS * (line.count("+") + 1)
    return bool(_CROSSED_RULE.fullmatch(line))


def _cells(line: str, separator: str) -> list[str]:
    """Split outside quotes and brackets, and leave out the empty cells at the end."""
    text = (" " + line.strip() if separator == " " else separator + line.strip(" \n")).rstrip()
    return _CELLS[separator].findall("_" + text.rstrip(separator + " "))[1:]


def _names(line: str) -> tuple[str, list[str]]:
    """Return the separator of a line of column names, and the names if it is one."""
    separator = next((mark for mark in _SEPARATORS if mark in line.strip()), "")
    if not separator or len(line) > _LONGEST_HEADER or re.search(r"\b[0-9]++\W++[0-9]++\b", line):
        return separator, []
    names = [cell.strip(_DRESS).lower() for cell in _cells(line, separator)]
    return separator, names if len(names) > 1 and all(map(_NAME.fullmatch, names)) else []


def _column(names: list[str], wanted: tuple[str, ...]) -> int | None:
    bare = [re.sub(r" ?\(.*|[ _](?:id|no|number|name|index)$", "", name) for name in names]
    return next((bare.index(name) for name in wanted if name in bare), None)


def header_in(line: str, number: int) -> Header | None:
    """Return the header on a line, if it names a column that holds no blocks."""
    if number == 1 and line[:1] in ",;\t" and line[1:3] == "0" + line[0]:  # as pandas writes
        return Header(line[0], line.count(line[0]) + 1, ((0, ""),))
    if not _MAY_BE_HEADER.fullmatch(line):
        return None
    separator, names = _names(line)
    columns = {i: "" for i, name in enumerate(names) if label_of(name)[0] is Role.OTHER}
    if (i := _column(names, _ORDER)) is not None:
        columns[i] = re.split("[ _(]", names[i])[0]
    if (i := _column(names, _MULTIPLIERS)) is not None:
        columns[i] = "H"
    return Header(separator, len(names), tuple(columns.items())) if columns else None


def under(context: Context, line: str) -> tuple[str, Context]:
    """Rewrite a row under the context's header, so that a column of v reads as v=….

    >>> under(Context(header=header_in("v;A;B;D;sums", 1)), "7;0 1 2;0 1;0 3;1 3 3")[0]
    'v=7 _ ;0 1 2;0 1;0 3; _ '
    """
    assert context.header
    separator, width, names = context.header
    fits = width - 1 <= line.count(separator) <= _LONGEST_HEADER
    cells = _cells(line, separator) if fits else []
    if len(cells) != width or (width <= SURE_V and not any(map(_SEVERAL.search, cells))):
        return line, context  # it is no row of this table, but perhaps one block
    for i, name in names:
        value = cells[i].strip(_DRESS).removesuffix(".0")
        if name == "n" and value in ("0", "1"):  # it numbers the rows
            others = tuple(column for column in names if column[0] != i)
            context = context._replace(header=Header(separator, width, others))
        else:
            cells[i] = _as_hint(name, value) or cells[i]
    return separator.join(cells), context


def _as_hint(name: str, value: str) -> str:
    if not name:
        return "" if re.search("[+-]{3}", value) else " _ "
    return f"{name}={value or '[1]'} _ " if name == "H" or value.isdigit() else ""


class _LongTable:
    """Gathers the entries of one family at a time, by their blocks."""

    def __init__(self, separator: str, names: list[str]) -> None:
        self._separator = separator
        self._columns = [_column(names, x) for x in (_ORDER, _BLOCK, _VALUE, _PLACE)]
        self.is_long = None not in self._columns[1:3]
        self._blocks: dict[str, dict[str, str]] = {}
        self._first, self._order, self._last = 0, "", ""

    def row(self, line: str) -> list[str] | None:
        """Return a line's v, block, entry and place, if it is a row of this table."""
        cells = dict(enumerate(_cells(plain_line(line), self._separator)))
        row = ["" if i is None else cells.get(i, "").strip(_DRESS) for i in self._columns]
        return row if row[1] and _ENTRY.fullmatch(row[2]) else None

    def add(self, number: int, row: list[str]) -> Iterator[tuple[int, str]]:
        """A family ends where v changes, or where a block, or a place in it, comes again."""
        order, block, entry, place = row
        is_back = block in self._blocks and block != self._last
        if order != self._order or (is_back and (not place or place in self._blocks[block])):
            yield from self.end()
        self._first = self._first if self._blocks else number
        self._order, self._last = order, block
        self._blocks.setdefault(block, {})[place or str(number)] = entry

    def end(self) -> Iterator[tuple[int, str]]:
        if self._blocks:
            lists = " ".join(f"[{', '.join(x.values())}]" for x in self._blocks.values())
            hint = _as_hint("n", self._order.removesuffix(".0"))
            yield self._first, f"{hint}[{lists}]"
        self._blocks = {}


def widen_records(records: list[Any]) -> list[str]:
    """Return a line for each family, if the records of a document are a long table."""
    keys = list(records[0]) if all(type(record) is dict for record in records) else []
    table, lines = _LongTable("|", list(map(str.lower, keys))), list[tuple[int, str]]()
    for number, record in enumerate(records if table.is_long else ()):
        if not (row := table.row("|".join(str(record.get(key)) for key in keys))):
            return []
        lines += table.add(number, row)
    return [line for _, line in (*lines, *table.end())]


def widen_long_tables(lines: Lines) -> Lines:
    """Give one line to each family of a table that has a line for each element or sign.

    >>> list(widen_long_tables(enumerate(["v,block,element", "7,A,0", "7,A,1", "7,B,2"])))
    [(0, 'v,block,element'), (1, 'n=7 _ [[0, 1] [2]]')]
    """
    table: _LongTable | None = None
    for number, line in lines:
        if table and (row := table.row(line)):
            yield from table.add(number, row)
        elif not table or (line.strip(" \t,;") and not is_rule(line)):
            yield from table.end() if table else ()
            if _NO_DIGITS.fullmatch(line) and (headed := _LongTable(*_names(line))).is_long:
                table = headed
            yield number, line
    yield from table.end() if table else ()
