"""A table stored by columns, as in {"A": [A1, A2], "B": [B1, B2], "D": [D1, D2]}."""

from collections.abc import Callable
from typing import Any

from catalogue.formats.pieces import Role
from catalogue.formats.scanning.trail import label_of

_SAMPLE = 12
"""Rows on which the two readings are compared. It is a multiple of 3 and of 4."""
_SHARED = ("group", "generators", "multipliers", "H", "subgroup")
"""A list of numbers under these keys holds for all rows, even if it has as many entries."""

Record = dict[str, Any]


def _cells(value: Any) -> list[Any] | None:
    """A column is a list, or a dict from row numbers as pandas writes it."""
    if type(value) is dict and value and all(key.isdigit() for key in value):
        return list(value.values())
    return value if type(value) is list and value else None


def _is_block(cell: Any) -> bool:
    if type(cell) is list:
        return not cell or not isinstance(cell[0], list | dict)
    return type(cell) is str and len(cell) > 2 and cell[-1] in "+-]})0123456789"


def _varies(key: str, cells: list[Any], count: int) -> bool:
    return len(cells) == count and not (key in _SHARED and type(cells[0]) is int)


def _rows(
    record: Record, columns: dict[str, list[Any]], keys: list[str]
) -> list[tuple[Any, Record]]:
    count = max(len(columns[key]) for key in keys)
    varying = {key: x for key, x in columns.items() if key in keys or _varies(key, x, count)}
    shared = {key: value for key, value in record.items() if key not in varying}
    if count == 1 and "v" not in varying:
        return []
    rows = ({key: x[i] for key, x in varying.items() if i < len(x)} for i in range(count))
    return [(cells.get(keys[0]), shared | cells) for cells in rows]


def as_rows(
    record: Record, may_hold_blocks: Callable[[str, Any], bool], families: Callable[[Any], int]
) -> list[tuple[Any, Record]]:
    """Return each row with its first block, or nothing if the record is not stored by columns.

    Three or four columns of three or four blocks may as well be families, so the reading that
    gives more families wins. `families` counts those in a value.
    """
    columns = {key: cells for key, value in record.items() if (cells := _cells(value))}
    blocks = [key for key, x in columns.items() if _is_block(x[0]) and may_hold_blocks(key, x)]
    named = [key for key in blocks if label_of(key)[0] is Role.BLOCK]
    keys = named if len(named) > 2 else blocks
    rows = _rows(record, columns, keys) if len(keys) > 1 else []
    if not rows or any(rows[0][1].get(key) is record[key] for key in blocks):
        return []
    across = families([row for _, row in rows[:_SAMPLE]])
    down = families([columns[key][:_SAMPLE] for key in keys])
    return rows if (across, len(named) > 2) > (down, False) else []
