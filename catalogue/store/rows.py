"""Rows by the million. They go through the driver, many at a time."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group
from catalogue.maths.labels import decode

if TYPE_CHECKING:
    from catalogue.maths.batch import Batch

_ROWS_AT_ONCE = 128
_ROWS_READ = 16_384


def insert_rows(db: Connection, table: str, count: int, **columns: Any) -> None:
    """Insert `count` rows. Each column is a list, or else one value for all."""
    varying = [x for x in columns.values() if isinstance(x, list)]
    shared = [x for x in columns.values() if not isinstance(x, list)]
    names = sorted(columns, key=lambda name: not isinstance(columns[name], list))
    width = len(varying)
    values: list[Any] = [None] * (count * width)
    for i, column in enumerate(varying):
        values[i::width] = column
    cursor, start = db.connection.cursor(), 0
    for step in _ROWS_AT_ONCE, 1:
        rows = ",".join(repeat(f"({','.join('?' * width)})", step))
        starts = range(start, count - step + 1, step)
        if starts:
            cursor.executemany(
                f"INSERT OR FAIL INTO {table} ({','.join(names)}) "
                f"SELECT *{',?' * len(shared)} FROM (VALUES {rows})",
                [shared + values[width * i : width * (i + step)] for i in starts],
            )
        start += step * len(starts)


def insert_row(db: Connection, table: str, **columns: Any) -> int:
    """Insert one row, and return its id."""
    cursor, marks = db.connection.cursor(), ",".join("?" * len(columns))
    cursor.execute(
        f"INSERT INTO {table} ({','.join(columns)}) VALUES ({marks})", [*columns.values()]
    )
    return int(cursor.lastrowid or 0)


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


def stored_batches(
    db: Connection, sql: str, *values: object
) -> Iterator[tuple[list[Any], list["Batch"], list[int]]]:
    """Read rows that start with a group and blocks, some thousands at a time.

    Yield the rows, their batches with places among the rows for lines, and the unreadable places.
    """
    from catalogue.maths.batch import Batch

    cursor = db.connection.cursor().execute(sql, values)
    while rows := cursor.fetchmany(_ROWS_READ):
        by_group: dict[str, dict[int, tuple[int, ...]]] = {}
        batches, unreadable = [], []
        for i, row in enumerate(rows):
            try:
                by_group.setdefault(row[0], {})[i] = decode(row[1])
            except (ValueError, TypeError):
                unreadable.append(i)
        for name, families in by_group.items():
            try:
                batches.append(Batch.of(Group.of(name), list(families.values()), families))
            except (CatalogueError, TypeError):
                unreadable += families
        yield rows, batches, unreadable
