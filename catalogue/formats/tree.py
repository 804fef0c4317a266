"""Find blocks in parsed JSON or YAML, whatever its keys are called."""

from collections.abc import Iterator
from typing import Any

from catalogue.errors import CatalogueError, LimitError
from catalogue.formats.hints import orders_meant, statement
from catalogue.formats.pieces import BREAK, Context, Event, Options, Piece, list_piece
from catalogue.formats.text import Scanner
from catalogue.limits import MAX_DEPTH, too_deep
from catalogue.maths.group import parse_factors
from catalogue.records import Problem

_ORDER_KEYS = ("n", "order", "p", "length")
_MULTIPLIER_KEYS = ("multipliers", "multiplier", "H", "subgroup")
_NOT_BLOCKS = {
    *("v", "group", "sizes", "k", "parameters", "params", "paf", "psd", "label", "seed"),
    *("source", "sources", "credit", "title", "authors", "note", "comment", "flags"),
}
_INTEGER = {int}


def _integers(value: Any) -> list[int] | None:
    """Return a list of whole numbers, even if they were written as 1.0 or "1"."""
    if type(value) is not list:
        return None
    if _INTEGER.issuperset(map(type, value)):
        return value
    whole = [_integer(item) for item in value]
    return None if None in whole else [n for n in whole if n is not None]


def _integer(value: Any) -> int | None:
    if type(value) in (int, bool) or (type(value) is float and value.is_integer()):
        return int(value)
    if type(value) is str and len(value) < 5 and value.isascii():
        return int(value + "1") if value in ("+", "-") else _short(value)
    return None


def _short(text: str) -> int | None:
    number = int(text) if text.removeprefix("-").isdigit() else None
    return number if str(number) == text else None


def _multipliers(value: Any) -> list[int] | None:
    units = _integers(value) or _integers([value])
    return units if units and 0 not in units else None


def _may_hold_blocks(key: Any, value: Any) -> bool:
    if key in _MULTIPLIER_KEYS:
        return not _multipliers(value)
    nested = type(value) is list and len(value) in (3, 4) and all(type(x) is list for x in value)
    name = str(key).lower()
    return name not in _NOT_BLOCKS or (nested and name not in ("paf", "psd"))


class Walker:
    """Yields the events of a value. `lines` gives the line of a list or a dict, by its id."""

    def __init__(self, file: str, options: Options, lines: dict[int, int] | None = None) -> None:
        self.file, self.options, self.lines = file, options, lines or {}

    def walk(self, value: Any, line: int, context: Context, depth: int = 1) -> Iterator[Event]:
        line = self.lines.get(id(value), line)
        if isinstance(value, str):
            yield from Scanner(self.file, context, self.options).scan(
                (line, s) for s in value.splitlines()
            )
        elif depth > MAX_DEPTH and isinstance(value, list | dict):
            raise too_deep(f"{self.file}:{line}")
        elif isinstance(value, dict):
            yield from self._record(value, line, context, depth)
        elif (numbers := _integers(value)) is not None:
            yield list_piece(numbers, line, context)
        elif isinstance(value, list):
            yield from self._children(value, line, context, depth)

    def _children(
        self, values: list[Any], line: int, context: Context, depth: int
    ) -> Iterator[Event]:
        """A container that directly holds several pieces keeps them apart from all others."""
        events: list[Event] = []
        for value in values:
            events += self.walk(value, line, context, depth + 1)
            if BREAK in events[-1:]:
                yield from events
                events = []
        several = sum(isinstance(event, Piece) for event in events) > 1
        yield from (BREAK, *events, BREAK) if several else events

    def _record(
        self, record: dict[Any, Any], line: int, context: Context, depth: int
    ) -> Iterator[Event]:
        try:
            context = self._context(record, context)
        except LimitError as error:
            raise LimitError(f"{self.file}:{line}: {error}") from None
        except CatalogueError as error:
            yield Problem(self.file, line, "error", str(error), repr(record))
            return
        if isinstance(record.get("parameters"), str) and isinstance(record.get("flags"), list):
            if "x" not in str(record.get("group")):
                yield statement(
                    record["parameters"], list(map(str, record["flags"])), self.file, line
                )
        elif "blocks" in record and not isinstance(record["blocks"], int):
            yield from self._blocks(record, line, context, depth)
        else:
            values = [value for key, value in record.items() if _may_hold_blocks(key, value)]
            yield from self._children(values, line, context, depth)

    def _blocks(
        self, record: dict[Any, Any], line: int, context: Context, depth: int
    ) -> list[Event]:
        """The key `blocks` promises one family, so anything else there is reported."""
        blocks, context = record["blocks"], context._replace(whole=True)
        if type(blocks) is list and all(type(block) is list for block in blocks):
            lists = list(map(_integers, blocks))
            pieces = [
                list_piece(numbers, line, context) for numbers in lists if numbers is not None
            ]
            if 0 < len(pieces) == len(lists):
                return [BREAK, *pieces, BREAK]
        events = list(self.walk(blocks, line, context, depth + 1))
        count = sum(isinstance(event, Piece) for event in events)
        if count and (type(blocks) is not list or count >= len(blocks)):
            return [BREAK, *events, BREAK]
        cause = "each block must be a list of integers or a word of + and -"
        return [Problem(self.file, line, "error", cause, repr(record))]

    def _context(self, record: dict[Any, Any], context: Context) -> Context:
        v = record.get("v")
        if v is not None:
            if (order := _integer(v)) is None:
                raise CatalogueError(f"v must be a whole number, not {str(v)[:40]!r}")
            context = context._replace(factors=parse_factors(order))
        group = record.get("group")
        if isinstance(group, list) or (isinstance(group, str) and group[-1:].isdigit()):
            context = context._replace(factors=parse_factors(group))
        for key in _ORDER_KEYS:
            if not context.orders and (number := _integer(record.get(key))):
                context = context._replace(orders=orders_meant(key, number))
        for key in _MULTIPLIER_KEYS:
            if key in record and (units := _multipliers(record[key])):
                context = context._replace(multipliers=tuple(units))
        return context
