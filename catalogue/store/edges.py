"""The edges of bordered classes. A class keeps one, and a symmetric one displaces a plain one."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.maths.classes import FamilyClass
from catalogue.maths.labels import encode
from catalogue.store.rows import class_ids

if TYPE_CHECKING:
    from catalogue.maths.edges import Edge

_EDGES = "edge e CROSS JOIN class c ON c.id = e.class_id"
_ORDER = "4 * (c.v + c.border)"


def save_edge(db: Connection, class_id: int, edge: "Edge") -> bool:
    """Keep an edge of this class, and say whether it gives more than what was there."""
    saved = db.exec_driver_sql(
        """INSERT INTO edge VALUES (?1, ?2, ?3)
        ON CONFLICT (class_id) DO UPDATE SET symmetric = ?2, record = ?3 WHERE symmetric < ?2""",
        (class_id, edge.is_symmetric, json.dumps(edge.to_json(), separators=(",", ":"))),
    )
    return bool(saved.rowcount)


def decoded(record: str) -> "Edge":
    """Return the edge of a row, checked again."""
    from catalogue.maths.edges import Edge, EdgeError

    try:
        return Edge.from_json(json.loads(record))
    except (ValueError, TypeError):
        raise EdgeError("it is not JSON") from None


def _checked(label: str, record: str) -> "Edge":
    try:
        edge = decoded(record)
        if edge.family_class.label == label:
            return edge
    except CatalogueError:
        pass
    raise CatalogueError(f"the stored edge of {label} is damaged; run catalogue verify")


def edge_of(db: Connection, found: FamilyClass) -> "Edge | None":
    """Return the stored edge of a class."""
    (number,) = class_ids(db, [found.label], [encode(found.form)])
    record = db.exec_driver_sql("SELECT record FROM edge WHERE class_id = ?", (number,)).scalar()
    return None if record is None else _checked(found.label, record)


def edge_orders(db: Connection, *, symmetric: bool, last: int | None = None) -> set[int]:
    """Return the orders that edges give: symmetric ones, or any. `last` is the newest class."""
    orders = db.exec_driver_sql(
        f"SELECT DISTINCT {_ORDER} FROM {_EDGES} WHERE e.symmetric >= ? AND c.id <= ?",
        (symmetric, 2**62 if last is None else last),
    )
    return set(orders.scalars())


def edges_of_order(db: Connection, order: int, *, symmetric: bool) -> Iterator[tuple[str, "Edge"]]:
    """Yield the labels and edges that give a matrix of this order, by label."""
    rows = db.exec_driver_sql(
        f"SELECT label, record FROM {_EDGES} WHERE {_ORDER} = ? AND e.symmetric >= ? ORDER BY 1",
        (order, symmetric),
    )
    return ((label, _checked(label, record)) for label, record in rows.all())
