"""Undo one import."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, delete, insert
from sqlmodel import col, select

from catalogue.errors import CatalogueError
from catalogue.store.report import FlagChange, flag_changes
from catalogue.store.sets import remove_unused_sets
from catalogue.store.sources import remove_unused_sources
from catalogue.store.status import stored_statuses
from catalogue.store.tables import ClaimRow, ImportRow, OccurrenceRow, RetractionRow, RunRow, fetch


@dataclass(frozen=True)
class Retraction:
    """What left with an import. `kept` counts its classes that other imports also found."""

    import_id: int
    file: str
    removed: int
    kept: int
    changes: list[FlagChange]
    shipped: bool

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"changes": [change._asdict() for change in self.changes]}


def retract(db: Connection, number: int, *, track_flags: bool = True) -> Retraction:
    """Remove the import, its occurrences, claims and run, and whatever only they held up."""
    sql, own = db.exec_driver_sql, {"id": number if 0 < number < 2**63 else 0}
    row = next(iter(fetch(db, select(ImportRow).where(ImportRow.id == own["id"]))), None)
    if row is None:
        raise CatalogueError(f"there is no import {number}; catalogue source show KEY lists them")
    sql("CREATE TEMP TABLE gone (id INTEGER PRIMARY KEY)")
    found = sql(
        "INSERT OR IGNORE INTO gone SELECT class_id FROM occurrence WHERE import_id = :id", own
    )
    first, last = sql(
        """SELECT min(v), max(v) FROM (SELECT v FROM class WHERE id IN gone UNION
        SELECT v FROM parameter_set WHERE id IN (SELECT parameter_set_id FROM claim
        WHERE import_id = :id UNION SELECT parameter_set_id FROM run WHERE import_id = :id))""",
        own,
    ).one()
    before = stored_statuses(db, first, last) if track_flags else {}
    if not row.shipped:
        trace = insert(RetractionRow).values(id=number, sha256=row.sha256, time=row.time)
        db.execute(trace.prefix_with("OR REPLACE"))
    for model in OccurrenceRow, ClaimRow, RunRow:
        db.execute(delete(model).where(col(model.import_id) == number))
    db.execute(delete(ImportRow).where(col(ImportRow.id) == number))
    kept = sql("DELETE FROM gone WHERE EXISTS (SELECT 1 FROM occurrence WHERE class_id = gone.id)")
    for table in "membership", "edge":
        sql(f"DELETE FROM {table} WHERE class_id IN gone")
    sql("DELETE FROM class WHERE id IN gone")
    sql("DROP TABLE gone")
    remove_unused_sets(db)
    remove_unused_sources(db)
    changes = flag_changes(before, stored_statuses(db, first, last)) if track_flags else []
    removed = found.rowcount - kept.rowcount
    return Retraction(number, row.file, removed, kept.rowcount, changes, row.shipped)
