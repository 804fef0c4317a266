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
from catalogue.formats.scanning.scanner import MAX_CLUTTER, too_cluttered
from catalogue.formats.stream import Text
from catalogue.limits import MAX_ALIAS_VALUES, MAX_DEPTH, too_deep

_INTEGER = re.compile(r"[+-]?(?:0|[1-9][0-9]{0,3})")  # longer ones may be words of bits
_COMMENT = re.compile(r"#(?<!\S#)(?![0-9])(.*)")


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


def _documents(source: str, file: str) -> Iterator[tuple[Any, dict[int, int]]]:
    """Yield each document with the lines of its containers."""
    stack = [_Open(None, [], 0)]
    anchors: dict[str, tuple[Any, int]] = {}
    lines: dict[int, int] = {}
    values = written = 0
    short_lists: Counter[int] = Counter()
    value: Any
    event: Any
    for event in yaml.parse(source, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        if type(event) is yaml.ScalarEvent and not event.anchor:  # the commonest comes first
            stack[-1].items.append(_scalar(event.value))
            size = 1 + len(event.value) // 4
            values, written = values + size, written + size
            continue
        line, first_value = event.start_mark.line + 1, values
        if isinstance(event, yaml.CollectionStartEvent):
            if len(stack) > MAX_DEPTH:
                raise too_deep(f"{file}:{line}")
            stack.append(_Open(event, [], values))
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise CatalogueError(f"{file}:{line}: the alias {event.anchor} has no anchor")
            stack[-1].items.append(anchors[event.anchor][0])
            values += anchors[event.anchor][1]
            if values > 4 * written + MAX_ALIAS_VALUES:
                raise LimitError(
                    f"{file}:{line}: past the limit on YAML alias expansion, which is four times "
                    f"the document plus {MAX_ALIAS_VALUES:,} values"
                )
        elif isinstance(event, yaml.ScalarEvent | yaml.CollectionEndEvent):
            if isinstance(event, yaml.ScalarEvent):
                value = _scalar(event.value)
                size = 1 + len(event.value) // 4
            else:
                event, items, first_value = stack.pop()
                line, size = event.start_mark.line + 1, 1
                is_mapping = isinstance(event, yaml.MappingStartEvent)
                value = _mapping(items, f"{file}:{line}") if is_mapping else items
                lines[id(value)] = line
                if len(items) < SHORT_LIST:
                    short_lists[line] += 1
                    if short_lists[line] > MAX_CLUTTER:
                        raise too_cluttered(f"{file}:{line}")
            values, written = values + size, written + size
            stack[-1].items.append(value)
            if event.anchor:
                anchors[event.anchor] = value, values - first_value
        elif isinstance(event, yaml.DocumentEndEvent):
            yield stack[0].items.pop(), lines
            lines = {}


def _comments(source: str) -> Iterator[tuple[int, str]]:
    line, position = 1, 0
    for comment in _COMMENT.finditer(source):
        line += source.count("\n", position, comment.start())
        position = comment.start()
        yield line, comment[1]


def read(text: Text, options: Options) -> Iterator[Event]:
    source = re.sub("[−–]", "-", text.whole())
    yield from in_comment(list(_comments(source)), text.name, options, Context())
    try:
        for document, lines in _documents(source, text.name):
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
