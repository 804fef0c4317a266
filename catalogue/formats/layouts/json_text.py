"""JSON Lines, which streams, and JSON documents, which are read whole."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.formats.bulk.skimming import skim
from catalogue.formats.layouts.text import in_comment, split_comment
from catalogue.formats.layouts.tree import Walker
from catalogue.formats.pieces import LINE, Context, Event, Families, Options, Outcome
from catalogue.formats.records.grouping import group
from catalogue.formats.scanning.notation import with_plain_minus
from catalogue.formats.stream import Text
from catalogue.limits import MAX_DEPTH, too_deep
from catalogue.records import Problem

_STRING = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?')
_OTHER_BYTES = bytes(set(range(256)) - set(b"[]{}\n"))
_CONTAINERS = {list, dict}


def _opening_lines(source: str, file: str, line: int) -> list[int]:
    """Return the line of each opening bracket, and refuse deep nesting before parsing."""
    marks = np.frombuffer(_STRING.sub("", source).encode().translate(None, _OTHER_BYTES), np.uint8)
    opens, ends = (marks == ord("[")) | (marks == ord("{")), marks == ord("\n")
    lines = line + np.cumsum(ends, dtype=np.int32)[opens]
    depths = np.cumsum(2 * opens.view(np.int8) + ends - 1, dtype=np.int32)[opens]
    if (deep := depths > MAX_DEPTH).any():
        raise too_deep(f"{file}:{lines[deep.argmax()]}")
    return list(lines.tolist())


def _containers(value: Any, found: list[int]) -> list[int]:
    """Add the id of each list and dict, in the order of their opening brackets."""
    if type(value) in _CONTAINERS:
        found.append(id(value))
        children = value.values() if type(value) is dict else value
        if not _CONTAINERS.isdisjoint(map(type, children)):
            for child in children:
                _containers(child, found)
    return found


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
        return group(_records(enumerate(lines), text.name, options), text.name, options)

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
            value = _DECODER.decode(with_plain_minus(line))
        except ValueError as error:
            content, comment, _ = split_comment(line)
            if comment and not content:
                yield from in_comment([(number, comment)], file, options, context)
            elif re.search(r"[\[{]|[0-9][, ]+[0-9].*\]|[+-]{5}", line):
                yield Problem(file, number, "error", _cause(error), line.rstrip())
        else:
            walker.trail.space(LINE)
            yield from walker.walk(value, number, context)


def read(text: Text, options: Options) -> Iterator[Event]:
    """Read one document, or several in a row. JSON Lines are recognised, and streamed."""
    first, _, rest = text.start.partition("\n")
    if first.rstrip().endswith(("}", "]")) and rest.lstrip()[:1] == first[:1]:
        yield from read_lines(text, options)
        return
    source = with_plain_minus(text.whole())
    lines, position = iter(_opening_lines(source, text.name, 1)), 0
    walker, several_lines = Walker(text.name, options), "\n" in source.rstrip()
    while start := re.compile(r"\S").search(source, position):
        try:
            value, position = _DECODER.raw_decode(source, start.start())
        except ValueError as error:
            line = getattr(error, "lineno", source.count("\n", 0, position) + 1)
            raise CatalogueError(
                f"{text.name}:{line}: {_cause(error)}; --format text reads what it can"
            ) from None
        walker.lines = (
            dict(zip(_containers(value, []), lines, strict=False)) if several_lines else {}
        )
        yield from walker.walk(value, 1, Context())
