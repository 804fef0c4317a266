"""The columns of a class that follow from its form, and filling them in after a migration.

A migration calls no live code, so that it never changes. One that adds such a column leaves the
setting `underived`, and the present release does the mathematics once the last migration is done.
"""

from collections.abc import Callable, Iterable

from sqlalchemy import Connection

from catalogue.maths.canonical import are_families
from catalogue.maths.properties import properties
from catalogue.store.rows import stored_batches


def _derive(db: Connection, v: int) -> None:
    """A row that cannot be read is left for `verify` to report."""
    changes = []
    query = "SELECT group_name, form, id FROM class WHERE v = ?"
    for rows, batches, _ in stored_batches(db, query, v):
        for group, masks, places in batches:
            valid = are_families(group, masks)
            found, places = properties(group, masks[valid]), places[valid]
            for i in (found.twisted | (found.multipliers > 1)).nonzero()[0]:
                number = rows[places[i]][2]
                changes.append((int(found.twisted[i]), int(found.multipliers[i]), number))
    if changes:
        db.exec_driver_sql("UPDATE class SET twisted = ?, multipliers = ? WHERE id = ?", changes)


def derive_columns(db: Connection, track: Callable[[dict[str, int]], Iterable[str]]) -> None:
    """Set the twists and multipliers of the classes that still have those columns' defaults."""
    counts = db.exec_driver_sql("SELECT v, count(*) FROM class GROUP BY v").all()
    orders = {f"v = {v}": v for v, _ in counts}
    if counts:
        for name in track({f"v = {v}": n for v, n in counts}):
            _derive(db, orders[name])
