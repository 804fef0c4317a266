"""The one door. Files, series, searches and shipped data all enter the catalogue here.

What comes in is blocks. `maths.classes.classify` verifies them and brings them to canonical
form; this module stores the result, and nothing else writes a class.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection
from sqlmodel import Session, col, select

from catalogue.maths.classes import encode, name_form
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.run_record import RunRecord
from catalogue.records import Find, Item, Problem, Statement
from catalogue.store.classes import class_ids
from catalogue.store.report import ImportReport, flag_changes
from catalogue.store.sources import Source, all_sources, save_source
from catalogue.store.status import Status, stored_statuses
from catalogue.store.tables import ClaimRow, ImportRow, ParameterSetRow, RunRow
from catalogue.store.verified import verified
from catalogue.version import __version__


@dataclass
class Delivery:
    """What one import brings, and where it comes from."""

    source: Source
    kind: str
    file: str
    items: Iterable[Item]
    sha256: Callable[[], str]
    """Called after the items are read, so that a stream is hashed as it passes."""
    options: str = ""
    shipped: bool = False
    run: RunRecord | None = None
    time: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="seconds"))


class Door:
    """Takes deliveries inside one transaction, and reports on them together."""

    def __init__(self, db: Connection, report: ImportReport, *, track_flags: bool = True) -> None:
        self.db, self.report, self._track_flags = db, report, track_flags
        self._session = Session(db)
        self._sets: dict[tuple[ParameterSet, str], int] = {}
        self._before: dict[int, dict[int, Status]] = {}

    def admit(self, delivery: Delivery) -> None:
        """Verify and store a delivery. One that repeats an earlier import leaves no trace."""
        db, report = self.db, self.report
        if delivery.source.key not in report.sources:
            report.sources.append(delivery.source.key)
        if delivery.source.key not in all_sources(db):
            report.new_sources.append(delivery.source.key)
        row = ImportRow(
            source_id=save_source(db, delivery.source, implicit=True),
            kind=delivery.kind,
            file=delivery.file,
            sha256="",
            options=delivery.options,
            shipped=delivery.shipped,
            time=delivery.time,
            version=__version__,
        )
        db.exec_driver_sql("SAVEPOINT delivery")
        new_before = report.new
        self._add(row)
        for batch in verified(delivery.items, delivery.file):
            if isinstance(batch, Problem):
                report.note(batch)
            elif isinstance(batch, Statement):
                self._claim(row.id, batch)
            else:
                self._store(row.id, batch)
        if delivery.run:
            self._run(row.id, delivery.run)
        row.sha256 = delivery.sha256()
        self._add(row)
        if report.new == new_before and (earlier := self._earlier(row)):
            report.repeats.append(earlier)
            db.exec_driver_sql("ROLLBACK TO delivery")
            self._sets.clear()
        else:
            report.imports.append(row.id)
        db.exec_driver_sql("RELEASE delivery")
        self._session.expunge_all()

    def close(self) -> None:
        """Add to the report which flags changed, and the conflicts that arose."""
        for v, before in sorted(self._before.items()):
            after = stored_statuses(self.db, v, v)
            self.report.changes += flag_changes(before, after)
            self.report.conflicts += [
                conflict
                for number, status in after.items()
                for conflict in status.conflicts
                if number not in before or conflict not in before[number].conflicts
            ]

    def _add(self, row: Any) -> None:
        self._session.add(row)
        self._session.flush()

    def _earlier(self, row: ImportRow) -> int | None:
        kinds = [row.kind] if row.kind not in ("file", "merge") else ["file", "merge"]
        query = select(ImportRow.id).where(
            ImportRow.id != row.id,
            ImportRow.source_id == row.source_id,
            ImportRow.sha256 == row.sha256,
            ImportRow.options == row.options,
            col(ImportRow.kind).in_(kinds),
        )
        return self._session.exec(query).first()

    def _set_id(self, p: ParameterSet, group: str) -> int:
        number = self._sets.get((p, group))
        if number is None:
            if p.v not in self._before and self._track_flags:
                self._before[p.v] = stored_statuses(self.db, p.v, p.v)
            key: dict[str, Any] = {"v": p.v, "x": p.x, "y": p.y, "z": p.z, "group_name": group}
            row = self._session.exec(select(ParameterSetRow).filter_by(**key)).first()
            if row is None:
                self._add(row := ParameterSetRow(lam=p.lam, **key))
            number = self._sets[p, group] = row.id
        return number

    def _claim(self, import_id: int, claim: Statement) -> None:
        self.report.claims += 1
        self._add(
            ClaimRow(
                parameter_set_id=self._set_id(
                    claim.parameters, claim.group or str(claim.parameters.v)
                ),
                import_id=import_id,
                line=claim.line,
                flags=",".join(claim.flags),
                complete=claim.complete,
            )
        )

    def _run(self, import_id: int, run: RunRecord) -> None:
        p = ParameterSet.parse(run.parameters) if run.parameters else None
        columns = run.to_json()
        columns.update(multipliers=",".join(map(str, run.multipliers)), group_name=run.group)
        columns.update(import_id=import_id, parameter_set_id=p and self._set_id(p, run.group))
        self._add(RunRow(**columns))

    def _store(self, import_id: int, finds: list[Find]) -> None:
        """The bulk path: plain tuples and the driver's cursor, since rows come by the million."""
        forms = [encode(find.family_class.form) for find in finds]
        names = [
            name_form(f.family_class.group, form) for f, form in zip(finds, forms, strict=True)
        ]
        known = class_ids(self.db, sorted({label for label, _ in names}))
        last = self.db.exec_driver_sql("SELECT max(id) FROM class").scalar() or 0
        classes, memberships, occurrences = [], [], []
        for (found, blocks, line), form, (label, digest) in zip(finds, forms, names, strict=True):
            number = known.get((label, form))
            if number is None:
                known[label, form] = number = last = last + 1
                group, placements = found.group, found.placements
                marks = found.symmetric, found.skew, int(bool(placements))
                classes.append((number, label, group.name, group.order, form, *marks))
                for p, _, a, d in placements:
                    memberships.append((self._set_id(p, group.name), number, +a, +d, digest))
            occurrences.append((number, import_id, line, encode(blocks)))
        insert = self.db.connection.cursor().executemany
        insert("INSERT INTO class VALUES (?,?,?,?,?,?,?,?)", classes)
        insert("INSERT INTO membership VALUES (?,?,?,?,?)", memberships)
        insert("INSERT INTO occurrence VALUES (NULL,?,?,?,?)", occurrences)
        self.report.count([row[1] for row in classes], len(finds))
