"""Readers: text in, candidates with their lines out.

The steps stay apart, so that their kinds combine. A module of `layouts` finds pieces, with the help
of `scanning`. `records` decides which go together, and how they read. In a long file, `bulk` reads
the records that are written like the first.

To add a layout, write a module with `read(text, options)` and name it in `LAYOUTS`.
"""

import re
from collections.abc import Callable, Iterator
from importlib import import_module

from catalogue.errors import CatalogueError
from catalogue.formats.layouts import half_mask
from catalogue.formats.packing import packed
from catalogue.formats.pieces import Event, Options, Square
from catalogue.formats.records.grouping import group
from catalogue.formats.stream import Text
from catalogue.records import Item, Problem

LAYOUTS = {
    "text": "text.read",
    "csv": "text.read",
    "latex": "latex.read",
    "json": "json_text.read",
    "jsonl": "json_text.read_lines",
    "yaml": "yaml_text.read",
}
FORMATS = (*LAYOUTS, *half_mask.BASES)

_SUFFIXES = {f".{name}": name for name in LAYOUTS} | {
    ".tex": "latex",
    ".ndjson": "jsonl",
    ".yml": "yaml",
    **dict.fromkeys((".md", ".g", ".sage", ".py"), "text"),
}
_OPENINGS = {
    "json": re.compile(r'\A(?:\[\s*)?\{\s*"'),
    "latex": re.compile(r"\\(?:documentclass|begin|left|quad)\b|\\\\\s*$|\\\{", re.MULTILINE),
    "yaml": re.compile(r"\A(?:#.*\n)*+(?:---\n)?(?:- \w+: |(?:\w+: .*\n)*+\w+:\s*\n *- )"),
}


def detect(text: Text) -> str:
    """Tell the layout from the file's extension, or else from how it starts."""
    if text.suffix in (".jsonl", ".ndjson") and text.start.split()[:1] in (["["], ["{"]):
        return "json"  # which recognises JSON Lines, if it is that after all
    opened = (name for name, pattern in _OPENINGS.items() if pattern.search(text.start))
    return _SUFFIXES.get(text.suffix) or next(opened, "text")


def events(text: Text, layout: str, options: Options) -> Iterator[Event]:
    module, function = LAYOUTS[layout].split(".")
    reader: Callable[[Text, Options], Iterator[Event]] = getattr(
        import_module(f"{__name__}.layouts.{module}"), function
    )
    return reader(text, options)


def read(text: Text, options: Options) -> Iterator[Item]:
    """Yield the families, claims and problems of a file. Refuse one that has none."""
    return (item for item in read_all(text, options) if not isinstance(item, Square))


def read_all(text: Text, options: Options) -> Iterator[Item | Square]:
    """Like `read`, and with the Hadamard matrices as they are written if the options ask."""
    layout = options.format or detect(text)
    if layout not in FORMATS:
        raise CatalogueError(f"unknown format {layout!r}; choose from {', '.join(FORMATS)}")
    if layout in LAYOUTS:
        items = group(events(text, layout, options), text.name, options)
    else:
        items = half_mask.read(text, options)
    warning, found = "", False
    for item in packed(items):
        if isinstance(item, Problem) and item.severity != "error":
            warning = warning or f" (line {item.line}: {item.message})"
        else:
            found = True
        yield item
    if not found:
        raise CatalogueError(
            f"{text.name}: no blocks found{warning}. Expected three or four blocks for each "
            "family, as lists such as [0,1,3], words such as ++-+-, or rows of ±1. Half masks need "
            "--format half-mask --v V, and the families with v < 7 may need --v"
        )
