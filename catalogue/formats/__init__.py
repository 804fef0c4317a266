"""Readers: text in, candidates with their lines out.

Three steps stay apart, so that their kinds combine. A layout's module finds pieces, `grouping`
decides which go together, and `readings` interprets them. To add a layout, write a module with
`read(text, options)` and name it in `LAYOUTS`.
"""

import re
from collections.abc import Callable, Iterator
from importlib import import_module
from itertools import chain
from typing import Any

from catalogue.errors import CatalogueError
from catalogue.formats import half_mask
from catalogue.formats.grouping import Grouper
from catalogue.formats.matrix import as_matrix
from catalogue.formats.packing import packed
from catalogue.formats.pieces import Event, Options, Piece
from catalogue.formats.stream import Text
from catalogue.maths.matrices import Matrix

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
        import_module(f"{__name__}.{module}"), function
    )
    return reader(text, options)


def read(text: Text, options: Options) -> Iterator[Any]:
    """Yield the families, claims and problems of a file. Refuse one that has none."""
    layout = options.format or detect(text)
    if layout not in FORMATS:
        raise CatalogueError(f"unknown format {layout!r}; choose from {', '.join(FORMATS)}")
    if layout in LAYOUTS:
        items = iter(Grouper(events(text, layout, options), text.name, options))
    else:
        items = half_mask.read(text, options)
    first = next(items, None)
    if first is None:
        raise CatalogueError(
            f"{text.name}: no blocks found. Expected three or four blocks for each family, as "
            "lists such as [0,1,3], words such as ++-+-, or rows of ±1. Half masks need "
            "--format half-mask --v V, and the families with v < 7 may need --v"
        )
    yield from packed(chain([first], items))


def matrix_in(text: Text) -> Matrix | None:
    """Return the file's square ±1 matrix as it is written, if it is one."""
    pieces = events(text, detect(text), Options())
    rows = [piece for piece in pieces if isinstance(piece, Piece) and piece.length > 4]
    return as_matrix(rows) if {row.length for row in rows} == {len(rows)} else None
