"""Rows by the million. They go through the driver, many at a time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group

if TYPE_CHECKING:
    from catalogue.maths.batch import Batch

_ROWS_AT_ONCE = 48
_ROWS_READ = 16_384


def _literal(value: int | str) -> str:
    return "'{}'".format(value.replace("'", "''")) if isinstance(value, str) else f"{value:d}"


def insert_rows(db: Connection, table: str, count: int, **columns: Any) -> None:
    """Insert `count` rows. Each column is a list, or else one value for all."""
    varying = [x for x in columns.values() if isinstance(x, list)]
    marks = ",".join("?" if isinstance(x, list) else _literal(x) for x in columns.values())
    width, cursor, start = len(varying), db.connection.cursor(), 0
    values: list[Any] = [None] * (count * width)
    for i, column in enumerate(varying):
        values[i::width] = column
    for step in _ROWS_AT_ONCE, 1:
        if starts := range(start, count - step + 1, step):
            cursor.executemany(  # OR FAIL spares a journal for each statement
                f"INSERT OR FAIL INTO {table} ({','.join(columns)}) "
                f"VALUES {','.join(repeat(f'({marks})', step))}",
                [values[width * i : width * (i + step)] for i in starts],
            )
        start += step * len(starts)


def class_ids(db: Connection, labels: Sequence[str], forms: Sequence[str]) -> list[int]:
    """Return the id of each class, or 0 if there is none. A label only leads to the form."""
    known: dict[tuple[str, str], int] = {}
    for start in range(0, len(labels), 8192):
        some = sorted(labels[start : start + 8192])
        rows = db.connection.cursor().execute(
            f"SELECT label, form, id FROM class WHERE label IN ({','.join('?' * len(some))})", some
        )
        known.update({(label, form): number for label, form, number in rows.fetchall()})
    return list(map(known.get, zip(labels, forms, strict=True), repeat(0)))


def _decoded(name: str, rows: list[Any], places: list[int]) -> "Batch | None":
    from catalogue.maths.batch import Batch
    from catalogue.maths.masks import parse_masks

    try:
        group, text = Group.of(name), ";".join([*(rows[i][1] for i in places), ""])
        masks, marks = parse_masks(group, text.encode())
    except (CatalogueError, ValueError, TypeError):
        return None
    return Batch.of(group, masks.reshape(-1, 4), places) if marks == b",,,;" * len(places) else None


def stored_batches(
    db: Connection, sql: str, *values: object
) -> Iterator[tuple[list[Any], list["Batch"], list[int]]]:
    """Read rows that start with a group and blocks, some thousands at a time.

    Yield the rows, their batches with places among the rows for lines, and the unreadable places.
    """
    cursor = db.connection.cursor().execute(sql, values)
    while rows := cursor.fetchmany(_ROWS_READ):
        by_group = defaultdict(list)
        for i, row in enumerate(rows):
            by_group[row[0]].append(i)
        batches, unreadable = [], []
        for name, places in by_group.items():
            if batch := _decoded(name, rows, places):
                batches.append(batch)
                continue
            unreadable += (bad := [i for i in places if not _decoded(name, rows, [i])])
            batches += filter(None, [_decoded(name, rows, sorted(set(places) - set(bad)))])
        yield rows, batches, unreadable
