"""A table stored by columns, as in {"A": [A1, A2], "B": [B1, B2], "D": [D1, D2]}."""

from collections.abc import Callable
from typing import Any

from catalogue.formats.scanning.labels import LONGEST_LABEL, Role, role_of

_SAMPLE = 12
"""Rows on which the two readings are compared. It is a multiple of 3 and of 4."""
_SHARED = ("group", "generators", "multipliers", "H", "subgroup")
"""A list of numbers under these keys holds for all rows, even if it has as many entries."""


def _cells(value: Any) -> list[Any] | None:
    """A column is a list, or a dict from row numbers as pandas writes it."""
    if type(value) is dict and value and all(key.isdigit() for key in value):
        return list(value.values())
    return value if type(value) is list and value else None


def _is_block(cell: Any) -> bool:
    if type(cell) is list:
        return not cell or not isinstance(cell[0], list | dict)
    return type(cell) is str and len(cell) > 2 and cell[-1] in "+-]})0123456789"


def as_rows(
    record: dict[str, Any],
    may_hold_blocks: Callable[[str, Any], bool],
    families: Callable[[Any], int],
) -> list[tuple[Any, dict[str, Any]]]:
    """Return each row with its first block, or nothing if the record is not stored by columns.

    Three or four columns of three or four blocks may as well be families, so the reading that
    gives more families wins. `families` counts those in a value.
    """
    if len(record) < 3:
        return []
    columns = {key: cells for key, value in record.items() if (cells := _cells(value))}
    blocks = {key: x for key, x in columns.items() if _is_block(x[0]) and may_hold_blocks(key, x)}
    named = [key for key in blocks if role_of(key[-LONGEST_LABEL:]) is Role.BLOCK]
    keys = named if len(named) >= 3 else list(blocks)
    if len(keys) < 3:
        return []
    count = max(len(blocks[key]) for key in keys)
    varying = {
        key: cells
        for key, cells in columns.items()
        if key in keys or (len(cells) == count and not (key in _SHARED and type(cells[0]) is int))
    }
    shared = {key: value for key, value in record.items() if key not in varying}
    if any(key in blocks for key in shared):
        return []

    def row(i: int) -> tuple[Any, dict[str, Any]]:
        cells = {key: column[i] for key, column in varying.items() if i < len(column)}
        return cells.get(keys[0]), shared | cells

    if count == 1 and "v" not in varying:
        return []
    across = families([row(i)[1] for i in range(min(count, _SAMPLE))])
    down = families([blocks[key][:_SAMPLE] for key in keys])
    return list(map(row, range(count))) if (across, len(named) >= 3) > (down, False) else []
