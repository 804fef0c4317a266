"""Laying out a table. Rich's own is far slower, and `status` can have 200,000."""

import textwrap
from collections.abc import Iterator
from functools import lru_cache
from itertools import zip_longest

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

_GAP = "  "
_NARROWEST = 8


def _widths(natural: list[int], fixed: int, room: int) -> list[int]:
    """Take from the widest column that may wrap, until the table fits."""
    widths, loose = list(natural), range(fixed, len(natural))
    for _ in range(sum(widths) + len(_GAP) * (len(widths) - 1) - room if loose else 0):
        widest = max(loose, key=widths.__getitem__)
        widths[widest] -= widths[widest] > _NARROWEST
    return widths


@lru_cache(maxsize=1024)
def _wrapped(text: str, width: int) -> list[str]:
    return [
        part
        for line in text.split("\n")
        for part in ([line] if cell_len(line) <= width else textwrap.wrap(line, width))
    ]


def table_lines(
    headers: list[str], rows: list[list[Text]], fixed: int, console: Console
) -> Iterator[str]:
    """Yield the lines of a table, with their styles if the console shows any."""
    right = [header.endswith(">") for header in headers]
    rows = [[Text(header.rstrip(">"), "bold") for header in headers], *rows]
    natural = [
        max(cell_len(line) for text in {x.plain for x in column} for line in text.split("\n"))
        for column in zip(*rows, strict=True)
    ]
    widths = _widths(natural, fixed, console.width)
    coloured = console.color_system and not (console.legacy_windows or console.no_color)
    for row in rows:
        columns = (_wrapped(cell.plain, width) for cell, width in zip(row, widths, strict=True))
        for parts in zip_longest(*columns, fillvalue=""):
            line = []
            for part, cell, width, flush in zip(parts, row, widths, right, strict=True):
                space = " " * (width - cell_len(part))
                shown = (
                    console.get_style(cell.style).render(part) if coloured and cell.style else part
                )
                line.append(space + shown if flush else shown + space)
            yield _GAP.join(line).rstrip()
        if row is rows[0]:
            rule = "-" if console.options.ascii_only else "─"
            yield rule * (sum(widths) + len(_GAP) * (len(widths) - 1))
