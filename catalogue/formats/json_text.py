"""JSON Lines, which streams, and JSON documents, which are read whole."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from catalogue.errors import CatalogueError
from catalogue.formats.bulk import skim
from catalogue.formats.grouping import Grouper
from catalogue.formats.pieces import BREAK, Context, Event, Families, Options, Outcome
from catalogue.formats.stream import Text
from catalogue.formats.tree import Walker
from catalogue.limits import MAX_DEPTH, too_deep
from catalogue.records import Problem

_STRUCTURE = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|[\[\]{}\n]')
_TYPESET_MINUS = re.compile("[−–]")


def _opening_lines(source: str, file: str, line: int) -> list[int]:
    """Return the line of each opening bracket, and refuse deep nesting before parsing."""
    lines, depth = [], 0
    for token in _STRUCTURE.finditer(source):
        mark = source[token.start()]
        line += mark == "\n"
        depth += (mark in "[{") - (mark in "]}")
        if depth > MAX_DEPTH:
            raise too_deep(f"{file}:{line}")
        if mark in "[{":
            lines.append(line)
    return lines


def _containers(value: Any) -> Iterator[int]:
    """Yield the id of each list and dict, in the order of their opening brackets."""
    if isinstance(value, list | dict):
        yield id(value)
        for child in value.values() if isinstance(value, dict) else value:
            if type(child) is not int:
                yield from _containers(child)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        raise ValueError("a key occurs twice in one record")
    return record


_DECODER = json.JSONDecoder(object_pairs_hook=_unique)


def _cause(error: ValueError) -> str:
    located = isinstance(error, json.JSONDecodeError) and f"{error.msg} at column {error.colno}"
    return f"not valid JSON: {located or error}"


def read_lines(text: Text, options: Options) -> Iterator[Event]:
    def trial(lines: Sequence[str]) -> Iterator[Outcome]:
        return iter(Grouper(_records(enumerate(lines), text.name, options), text.name, options))

    return _records(skim(text, options, trial), text.name, options)


def _records(
    parts: Iterable[tuple[int, str] | Families], file: str, options: Options
) -> Iterator[Event]:
    walker, context = Walker(file, options), Context()
    for part in parts:
        if isinstance(part, Families):
            yield part
            continue
        number, line = part
        if len(line) > 2 * MAX_DEPTH and line.count("[") + line.count("{") > MAX_DEPTH:
            _opening_lines(line, file, number)
        try:
            value = _DECODER.decode(line if line.isascii() else _TYPESET_MINUS.sub("-", line))
        except ValueError as error:
            if re.search(r"[\[{]|[0-9][, ]+[0-9].*\]|[+-]{5}", line) and line.lstrip()[0] != "#":
                yield from (BREAK, Problem(file, number, "error", _cause(error), line.rstrip()))
        else:
            yield from walker.walk(value, number, context)


def read(text: Text, options: Options) -> Iterator[Event]:
    """Read one document, or several in a row. JSON Lines are recognised, and streamed."""
    first, _, rest = text.start.partition("\n")
    if first.rstrip().endswith(("}", "]")) and rest.lstrip()[:1] == first[:1]:
        yield from read_lines(text, options)
        return
    source = _TYPESET_MINUS.sub("-", text.whole())
    lines, position = iter(_opening_lines(source, text.name, 1)), 0
    while start := re.compile(r"\S").search(source, position):
        try:
            value, position = _DECODER.raw_decode(source, start.start())
        except ValueError as error:
            line = getattr(error, "lineno", source.count("\n", 0, position) + 1)
            raise CatalogueError(
                f"{text.name}:{line}: {_cause(error)}; --format text reads what it can"
            ) from None
        places = dict(zip(_containers(value), lines, strict=False))
        yield from Walker(text.name, options, places).walk(value, 1, Context())
