"""Find blocks in parsed JSON or YAML, whatever its keys are called."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import Any

from catalogue.errors import CatalogueError, LimitError
from catalogue.formats.layouts.columns import Record, as_rows
from catalogue.formats.layouts.printouts import from_hexadecimal
from catalogue.formats.layouts.tables import widen_records
from catalogue.formats.layouts.text import Dialect, Page, in_comment
from catalogue.formats.pieces import (
    HARD,
    LINE,
    SHORT_LIST,
    SURE_LIST,
    Candidate,
    Context,
    Event,
    Options,
    Piece,
    level,
    orders_meant,
)
from catalogue.formats.records.grouping import group
from catalogue.formats.scanning.hints import statement
from catalogue.formats.scanning.runs import as_list
from catalogue.formats.scanning.trail import Trail, label_of
from catalogue.limits import MAX_DEPTH, too_deep
from catalogue.maths.edges import Edge
from catalogue.maths.group import parse_factors
from catalogue.records import Problem

_ORDER_KEYS = ("V", "n", "N", "order", "p", "length", "modulus")
_MULTIPLIER_KEYS = ("generator", "generators", "multipliers", "multiplier", "H", "subgroup")
_ORBIT_KEYS = ("orbits", "cosets", "orbit_representatives", "orbit_reps", "representatives")
_NOTES = {"note", "comment"}
_NOT_BLOCKS = {
    *("v", "group", "sizes", "k", "parameters", "params", "paf", "psd", "label", "seed"),
    *("source", "sources", "credit", "title", "authors", "flags", *_NOTES),
}
_NOT_HINTS = {"blocks", *_NOT_BLOCKS}
_INTEGER, _NUMBERS = {int}, {int, float}
_SHORT_KEY = 3
"""Letters. A number under such a key, as m or len, may be v."""
_LONG_SERIES = 1000
"""More short lists than this in one list are not the blocks of tiny families, end to end."""
_MAY_HOLD_BLOCKS = re.compile(r"[0-9+\-\[{(∅]|True|False|[^\0-\x7f]")
_KEY_NUMBER = re.compile(r"(?:(?P<name>[vnN]|order|length)[ _=]{0,3})?(?P<number>[0-9]{1,5})")


def _integers(value: Any) -> list[int] | None:
    """Return a list of whole numbers, even if they were written as 1.0 or "1"."""
    if type(value) is not list:
        return None
    if _INTEGER.issuperset(map(type, value)):
        return value
    if _integer(value[0]) is None:
        return None
    whole = [_integer(item) for item in value]
    return None if None in whole else [n for n in whole if n is not None]


def _integer(value: Any) -> int | None:
    if type(value) in (int, bool) or (type(value) is float and value.is_integer()):
        return int(value)
    if type(value) is str and re.fullmatch(r"[+-]|(?:0|-?[1-9][0-9]{0,3})(?:\.0*)?", value):
        return int(value + "1" if value in "+-" else value.partition(".")[0])
    return None


def _multipliers(value: Any) -> list[int] | None:
    if type(value) is str and re.fullmatch(r"[<⟨\[{]?[0-9, ]{1,200}[>⟩\]}]?", value):
        value = list(map(int, re.findall("[0-9]+", value)))
    units = _integers(value) or _integers([value])
    return units if units and 0 not in units else None


def _orbits(value: Any) -> tuple[tuple[int, tuple[int, ...]], ...]:
    """Return a table of orbits: more than a family's four lists, or elements, that do not meet."""
    if not isinstance(value, list) or len(value) <= 4:
        return ()
    orbits = [_integers(x if type(x) is list else [x]) or [] for x in value]
    elements = list(chain(*orbits))
    if not all(orbits) or len(set(elements)) < len(elements):
        return ()
    return tuple(enumerate(map(tuple, orbits)))


def _may_hold_blocks(key: Any, value: Any) -> bool:
    if key in _MULTIPLIER_KEYS:
        return not _multipliers(value)
    if key in _ORBIT_KEYS:
        return not _orbits(value)
    name = key.lower()
    if name not in _NOT_BLOCKS:
        return isinstance(value, list | dict | str)
    nested = type(value) is list and len(value) in (3, 4) and all(type(x) is list for x in value)
    return nested and name not in ("paf", "psd")


def _is_clutter(values: list[Any]) -> bool:
    """Whether it is a long series of a few numbers each, such as a search's progress."""
    if len(values) < _LONG_SERIES:
        return False
    kinds = set(map(type, values))
    if kinds == {list} and max(map(len, values)) < SHORT_LIST:
        return _NUMBERS.issuperset(map(type, chain.from_iterable(values)))
    entries = chain.from_iterable(map(dict.values, values))
    return kinds == {dict} and _NUMBERS.issuperset(map(type, entries))


def _items(values: list[Any]) -> list[Any]:
    """Return the items of a long list in plain form, and none if it is clutter."""
    if all(type(value) is str for value in values):
        return [text for _, text in from_hexadecimal(enumerate(values))]
    return widen_records(values) or ([] if _is_clutter(values) else values)


def _is_misprinted(values: Any) -> bool:
    """Whether it is a long list of integers but for one, such as a null."""
    others = [x for x in values if type(x) is not int] if type(values) is list else []
    return (
        len(others) == 1
        and len(values) > SURE_LIST
        and not isinstance(others[0], list | dict)
        and len(str(others[0])) < SURE_LIST
    )


class Walker:
    """Yields the events of a value. `lines` gives the line of a list or a dict, by its id."""

    def __init__(self, file: str, options: Options, lines: dict[int, int] | None = None) -> None:
        self.file, self.options, self.lines = file, options, lines or {}
        self.trail = Trail()

    def walk(self, value: Any, line: int, context: Context) -> Iterator[Event]:
        trail = self.trail
        if isinstance(value, str):
            if _MAY_HOLD_BLOCKS.search(value):
                trail.space(LINE)
                page = Page(self.file, self.options, context, trail)
                yield from page.read([(line, text) for text in value.splitlines()], Dialect())
        elif isinstance(value, (list, dict)):
            line = self.lines.get(id(value), line)
            trail.enter()
            if trail.depth > MAX_DEPTH:
                raise too_deep(f"{self.file}:{line}")
            if isinstance(value, dict):
                yield from self._record(value, line, context)
            else:
                yield from self._list(value, line, context)
            trail.leave()
            trail.end_line()

    def _list(self, values: list[Any], line: int, context: Context) -> Iterator[Event]:
        if (numbers := _integers(values)) is not None or _is_misprinted(values):
            numbers = numbers or [x for x in values if type(x) is int]
            yield self.trail.stamp(as_list(numbers), line, context)
        else:
            for item in _items(values) if len(values) > SURE_LIST else values:
                if type(item) is int:
                    self.trail.number(item)
                else:
                    yield from self.walk(item, line, context)

    def _record(self, record: Record, line: int, context: Context) -> Iterator[Event]:
        if "blocks" not in record and (rows := self._rows(record, line, context)):
            for first, row in rows:
                yield from self.walk(row, self.lines.get(id(first), line), context)
            return
        try:
            context = _context(record, context)
        except LimitError as error:
            raise LimitError(f"{self.file}:{line}: {error}") from None
        except CatalogueError as error:
            yield Problem(self.file, line, "error", str(error), repr(record))
            return
        for key in _NOTES.intersection(record):
            notes = [(line, text) for text in str(record[key]).splitlines()]
            yield from in_comment(notes, self.file, self.options, context)
        if isinstance(record.get("parameters"), str) and isinstance(record.get("flags"), list):
            if "x" not in str(record.get("group")):
                flags = list(map(str, record["flags"]))
                yield statement(record["parameters"], flags, self.file, line)
        elif self.options.matrices and {"blocks", "order", "rows"} <= record.keys():
            yield from self.walk(record["rows"], line, context)  # as dedupe writes a matrix
        elif "blocks" in record and not isinstance(record["blocks"], int):
            edge = record["edge"] if isinstance(record.get("edge"), dict) else record
            yield from self._edge(edge, line) if "edge" in edge and "cosets" in edge else ()
            yield from self._blocks(record, line, context)
        else:
            yield from self._values(record, line, context)

    def _edge(self, record: Record, line: int) -> Iterator[Edge | Problem]:
        try:
            yield Edge.from_json(record)
        except CatalogueError as error:
            yield Problem(self.file, line, "warning", f"the edge is not kept: {error}")

    def _values(self, record: Record, line: int, context: Context) -> Iterator[Event]:
        for key, value in record.items():
            if _may_hold_blocks(key, value):
                yield from self.walk(value, line, self._under(key, context))
        self.trail.label()

    def _under(self, key: str, context: Context) -> Context:
        """A key is a label, and may be v."""
        self.trail.label(*label_of(key))
        if not (found := _KEY_NUMBER.fullmatch(key)):
            return context
        if found["name"] and int(found["number"]) > 4:  # v1 to v4 may name the blocks
            return context._replace(orders=orders_meant(found["name"], int(found["number"])))
        self.trail.number(int(found["number"]))
        return context

    def _rows(self, record: Record, line: int, context: Context) -> list[tuple[Any, Any]]:
        """Return the rows of a table that is stored by columns, each with its first block."""

        def families(value: Any) -> int:
            own = context
            with suppress(CatalogueError):  # v and the group may be columns too
                own = _context(record, context)
            events = Walker(self.file, self.options).walk(value, line, own)
            return sum(isinstance(x, Candidate) for x in group(events, self.file, self.options))

        v = record.get("v")
        if not (v is None or isinstance(v, list | dict) or _integer(v)):
            return []
        return as_rows(record, _may_hold_blocks, families)

    def _blocks(self, record: Record, line: int, context: Context) -> list[Event]:
        """The key `blocks` promises one family, so anything else there is reported."""
        blocks, trail = record["blocks"], self.trail
        trail.space(HARD)
        trail.label()
        lists = list(map(_integers, blocks)) if type(blocks) is list else []
        if lists and None not in lists:
            events: list[Event] = [[trail.stamp(as_list(x or []), line, context) for x in lists]]
        else:
            events = _as_one_record(list(self.walk(blocks, line, context)), blocks)
        trail.space(HARD)
        cause = "each block must be a list of integers or a word of + and -"
        return events or [Problem(self.file, line, "error", cause, repr(record))]


def _as_one_record(events: list[Event], blocks: Any) -> list[Event]:
    """Return the events of some blocks: as one record if they can be, or none if one is spoilt."""
    pieces = [event for event in events if isinstance(event, Piece)]
    if len(pieces) < len(events) or all(piece.aside for piece in pieces):
        return events
    if type(blocks) is list and (len(pieces) < len(blocks) or any(map(_is_misprinted, blocks))):
        return []
    is_one = len(pieces) <= 4 and len({level(piece.mark) for piece in pieces[1:]}) < 2
    return [pieces] if is_one else events


@lru_cache(maxsize=64)
def _stating(context: Context, v: int) -> Context:
    return context._replace(factors=parse_factors(v))


def _context(record: Record, context: Context) -> Context:
    """Add what a record's keys say of the blocks in it."""
    v, group = record.get("v"), record.get("group")
    if v is not None:
        if (order := _integer(v)) is None:
            raise CatalogueError(f"v must be a whole number, not {str(v)[:40]!r}")
        context = _stating(context, order)
    if isinstance(group, list) or (isinstance(group, str) and group[-1:].isdigit()):
        context = context._replace(
            factors=parse_factors(_integers(group) or _integer(group) or group)
        )
    return context if _NOT_HINTS.issuperset(record) else _with_hints(record, context)


def _with_hints(record: Record, context: Context) -> Context:
    for key in filter(record.__contains__, _ORDER_KEYS):
        if not context.orders and (number := _integer(record[key])):
            context = context._replace(orders=orders_meant(key, number))
    for key in filter(record.__contains__, _MULTIPLIER_KEYS):
        context = context._replace(
            multipliers=tuple(_multipliers(record[key]) or context.multipliers)
        )
    for key in filter(record.__contains__, _ORBIT_KEYS):
        context = context._replace(orbits=_orbits(record[key]) or context.orbits)
    numbers = (_integer(value) for key, value in record.items() if len(key) <= _SHORT_KEY)
    return context._replace(guesses=tuple(filter(None, numbers)) or context.guesses)
