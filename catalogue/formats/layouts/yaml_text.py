"""YAML, built from the parser's events so that no tag runs and no alias swells unchecked."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import yaml

from catalogue.errors import CatalogueError, LimitError
from catalogue.formats.layouts.text import in_comment
from catalogue.formats.layouts.tree import Walker
from catalogue.formats.pieces import SHORT_LIST, Context, Event, Options
from catalogue.formats.scanning.notation import with_plain_minus
from catalogue.formats.scanning.scanner import MAX_CLUTTER, too_cluttered
from catalogue.formats.stream import Text
from catalogue.limits import MAX_ALIAS_VALUES, MAX_DEPTH, too_deep

_INTEGER = re.compile(r"[+-]?(?:0|[1-9][0-9]{0,3})")  # longer ones may be words of bits
_COMMENT = re.compile(r"#(?<!\S#)(?![0-9])(.*)")
_CHARACTERS_TO_A_VALUE = 4


class _Open(NamedTuple):
    """A sequence or a mapping that is being built."""

    event: Any
    items: list[Any]
    first_value: int


@lru_cache(maxsize=4096)
def _scalar(text: str) -> int | str:
    return int(text) if _INTEGER.fullmatch(text) else text


def _mapping(items: list[Any], place: str) -> dict[str, Any]:
    pairs = list(zip(map(str, items[::2]), items[1::2], strict=True))
    record = dict(pairs)
    if len(record) < len(pairs):
        raise CatalogueError(f"{place}: a key occurs twice in one record")
    merged = record.pop("<<", None)
    return merged | record if isinstance(merged, dict) else record


class _Builder:
    """Builds the documents of one file, and counts their values as written and as expanded."""

    def __init__(self, file: str) -> None:
        self._file, self._stack = file, [_Open(None, [], 0)]
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._lines: dict[int, int] = {}
        self._values = self._aliased = 0
        self._short_lists: Counter[int] = Counter()

    def documents(self, source: str) -> Iterator[tuple[Any, dict[int, int]]]:
        """Yield each document with the lines of its containers."""
        stack = self._stack
        event: Any
        for event in yaml.parse(source, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            kind = type(event)
            if kind is yaml.ScalarEvent:
                stack[-1].items.append(value := _scalar(event.value))
                self._values += (size := 1 + len(event.value) // _CHARACTERS_TO_A_VALUE)
                if event.anchor:
                    self._anchors[event.anchor] = value, size
            elif kind in (yaml.SequenceStartEvent, yaml.MappingStartEvent):
                if len(stack) > MAX_DEPTH:
                    raise too_deep(f"{self._file}:{event.start_mark.line + 1}")
                stack.append(_Open(event, [], self._values))
            elif kind in (yaml.SequenceEndEvent, yaml.MappingEndEvent):
                self._close(*stack.pop())
            elif kind is yaml.AliasEvent:
                self._repeat(event.anchor, f"{self._file}:{event.start_mark.line + 1}")
            elif kind is yaml.DocumentEndEvent:
                yield stack[0].items.pop(), self._lines
                self._lines = {}

    def _close(self, opening: Any, items: list[Any], first_value: int) -> None:
        line, is_mapping = opening.start_mark.line + 1, isinstance(opening, yaml.MappingStartEvent)
        value = _mapping(items, f"{self._file}:{line}") if is_mapping else items
        self._stack[-1].items.append(value)
        self._lines[id(value)] = line
        self._values += 1
        if opening.anchor:
            self._anchors[opening.anchor] = value, self._values - first_value
        if len(items) < SHORT_LIST:
            self._short_lists[line] += 1
            if self._short_lists[line] > MAX_CLUTTER:
                raise too_cluttered(f"{self._file}:{line}")

    def _repeat(self, anchor: str, place: str) -> None:
        if anchor not in self._anchors:
            raise CatalogueError(f"{place}: the alias {anchor} has no anchor")
        value, size = self._anchors[anchor]
        self._stack[-1].items.append(value)
        self._values, self._aliased = self._values + size, self._aliased + size
        if self._values > 4 * (self._values - self._aliased) + MAX_ALIAS_VALUES:
            raise LimitError(
                f"{place}: past the limit on YAML alias expansion, which is four times "
                f"the document plus {MAX_ALIAS_VALUES:,} values"
            )


def _comments(source: str) -> Iterator[tuple[int, str]]:
    line, position = 1, 0
    for comment in _COMMENT.finditer(source):
        line += source.count("\n", position, comment.start())
        position = comment.start()
        yield line, comment[1]


def read(text: Text, options: Options) -> Iterator[Event]:
    source = with_plain_minus(text.whole())
    yield from in_comment(list(_comments(source)), text.name, options, Context())
    try:
        for document, lines in _Builder(text.name).documents(source):
            yield from Walker(text.name, options, lines).walk(document, 1, Context())
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{text.name}:{mark.line + 1}" if mark else text.name
        cause = getattr(error, "problem", None) or str(error).partition("\n")[0]
        if "nesting" in cause:  # the parser looks ahead, and may meet its own limit before ours
            raise too_deep(place) from None
        raise CatalogueError(
            f"{place}: not valid YAML: {cause}; --format text reads what it can"
        ) from None
