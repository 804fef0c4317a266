"""The one door. Files, series, searches, merges and shipped data all enter the catalogue here.

What comes in is batches of blocks. `maths.batch.verify` checks them and brings them to canonical
form; this module stores the result, and nothing else writes a class.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from itertools import compress, count

import numpy as np
from sqlalchemy import Connection, bindparam, update
from sqlmodel import col, select

from catalogue.maths.batch import Batch, Finds, verify
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.edge_search import ATTEMPTS, EdgeWatch, find_edge
from catalogue.maths.edges import Edge
from catalogue.maths.group import Group
from catalogue.maths.labels import encode, name_forms
from catalogue.maths.masks import encode_rows
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.properties import Properties, properties
from catalogue.maths.run_record import RunRecord
from catalogue.records import KEPT, Item, Problem, Statement, rejections
from catalogue.store.edges import save_edge
from catalogue.store.report import BorderedFind, ImportReport, flag_changes
from catalogue.store.rows import class_ids, insert_rows
from catalogue.store.runs import save_run
from catalogue.store.sources import Source, save_source, source_id
from catalogue.store.status import Status, stored_statuses
from catalogue.store.tables import ClaimRow, ImportRow, ParameterSetRow, add, fetch
from catalogue.version import __version__

_REMEMBERED = 500_000  # classes, at some 130 bytes each, that need no label and no query again
_SET_HASH = update(ImportRow).where(col(ImportRow.id) == bindparam("number"))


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
    edge_attempts: int = ATTEMPTS
    """How hard to look for the edge of a new bordered class, if none comes among the items."""


class Door:
    """Takes deliveries inside one transaction, and reports on them together."""

    def __init__(
        self,
        db: Connection,
        report: ImportReport,
        *,
        track_flags: bool = True,
        watch_edges: EdgeWatch | None = None,
    ) -> None:
        self._watch_edges = watch_edges
        self.db, self.report, self._track_flags = db, report, track_flags
        self._cursor = db.connection.cursor()
        self._sources: dict[str, int] = {}
        self._sets: dict[tuple[ParameterSet, str], int] = {}
        self._classes: dict[Group, dict[Hashable, int]] = {}
        self._whole: set[Group] = set()  # the groups of which every class is remembered
        self._before: dict[int, dict[int, Status]] = {}
        self._edgeless: dict[int, tuple[FamilyClass, Blocks]] = {}  # new classes, as they came

    def admit(self, delivery: Delivery) -> None:
        """Verify and store a delivery. One that repeats an earlier import leaves no trace."""
        report, source = self.report, self._source_id(delivery.source)
        self._cursor.execute("SAVEPOINT delivery")
        new_before = report.new
        number = add(
            self.db,
            ImportRow,
            source_id=source,
            sha256="",
            version=__version__,
            **{k: getattr(delivery, k) for k in ("kind", "file", "options", "shipped", "time")},
        )
        edges = []
        for item in delivery.items:
            if isinstance(item, Problem):
                report.note(item)
            elif isinstance(item, Statement):
                self._claim(number, item)
            elif isinstance(item, Edge):
                edges.append(item)
            else:
                self._store(number, item, delivery.file)
        gained = self._keep_edges(edges)
        self._seek_edges(delivery.edge_attempts)
        if run := delivery.run:
            p = ParameterSet.parse(run.parameters) if run.parameters else None
            save_run(self.db, run, number, self._set_id(p, run.group) if p else None)
        self.db.execute(_SET_HASH, {"number": number, "sha256": delivery.sha256()})
        is_news = report.new > new_before or gained or delivery.shipped
        if not is_news and (earlier := self._earlier(number)):
            report.repeats.append(earlier)
            self._cursor.execute("ROLLBACK TO delivery")
            self._sets.clear()
        else:
            report.imports.append(number)
        self._cursor.execute("RELEASE delivery")

    def close(self) -> None:
        """Add to the report which flags changed, and the conflicts that arose."""
        for v, before in sorted(self._before.items()):
            after = stored_statuses(self.db, v, v, finders=False)
            self.report.changes += flag_changes(before, after)
            self.report.conflicts += [
                conflict
                for number, status in after.items()
                for conflict in status.conflicts
                if number not in before or conflict not in before[number].conflicts
            ]

    def _first(self, sql: str, *values: object) -> int | None:
        row = self._cursor.execute(sql, values).fetchone()
        return row[0] if row else None

    def _source_id(self, source: Source) -> int:
        if source.key not in self.report.sources:
            self.report.sources.append(source.key)
        if source.key not in self._sources:
            if not (number := source_id(self.db, source.key)):
                self.report.new_sources.append(source.key)
                number = save_source(self.db, source, implicit=True)
            self._sources[source.key] = number
        return self._sources[source.key]

    def _earlier(self, number: int) -> int | None:
        """Return an import of the same content, source and options. A merge counts as a file."""
        (row,) = fetch(self.db, select(ImportRow).where(ImportRow.id == number))
        files = "file", "merge"
        query = select(ImportRow.id).filter_by(
            source_id=row.source_id, sha256=row.sha256, options=row.options
        )
        alike = col(ImportRow.kind).in_(files if row.kind in files else [row.kind])
        return min(fetch(self.db, query.where(alike, ImportRow.id != row.id)), default=None)

    def _set_id(self, p: ParameterSet, group: str) -> int:
        if (p, group) not in self._sets:
            if p.v not in self._before and self._track_flags:
                self._before[p.v] = stored_statuses(self.db, p.v, p.v, finders=False)
            self._sets[p, group] = self._first(
                "SELECT id FROM parameter_set WHERE (v, x, y, z, group_name) = (?, ?, ?, ?, ?)",
                *(p.v, p.x, p.y, p.z, group),
            ) or add(self.db, ParameterSetRow, lam=p.lam, group_name=group, **vars(p))
        return self._sets[p, group]

    def _claim(self, import_id: int, claim: Statement) -> None:
        self.report.claims += 1
        add(
            self.db,
            ClaimRow,
            parameter_set_id=self._set_id(claim.parameters, claim.group or str(claim.parameters.v)),
            import_id=import_id,
            line=claim.line,
            flags=",".join(claim.flags),
            complete=claim.complete,
        )

    def _store(self, import_id: int, batches: list[Batch], file: str) -> None:
        fresh: list[tuple[int, str]] = []
        total = 0
        for batch in batches:
            finds, failed = verify(batch)
            for problem in rejections(batch, failed, file):
                self.report.note(problem)
            insert_rows(
                self.db,
                "occurrence",
                len(finds.lines),
                class_id=self._class_ids(finds, fresh),
                import_id=import_id,
                line=finds.lines.tolist(),
                blocks=encode_rows(finds.masks),
            )
            total += len(finds.lines)
        if len(batches) > 1:
            fresh.sort(key=lambda pair: pair[0])
        self.report.count([label for _, label in fresh], total)

    def _keep_edges(self, edges: list[Edge]) -> bool:
        """Store the edges that came, if their classes are here. Say whether any added something."""
        gained = False
        for edge in edges:
            found = edge.family_class
            (number,) = class_ids(self.db, [found.label], [encode(found.form)])
            if number and save_edge(self.db, number, edge):
                gained = True
                self._note_bordered(found, edge)
                if edge.is_symmetric or not found.shape:
                    self._edgeless.pop(number, None)
        return gained

    def _seek_edges(self, attempts: int) -> None:
        """Search for the edges that the new bordered classes still lack."""
        edgeless, self._edgeless = self._edgeless, {}
        for number, (found, blocks) in edgeless.items():
            watch = self._watch_edges and partial(self._watch_edges, found.label)
            if edge := find_edge(found, blocks, watch, attempts=attempts):
                save_edge(self.db, number, edge)
            if edge or not self._first("SELECT 1 FROM edge WHERE class_id = ?", number):
                self._note_bordered(found, edge)

    def _note_bordered(self, found: FamilyClass, edge: Edge | None) -> None:
        if len(self.report.bordered) < KEPT:
            matrix = edge.kind if edge else None
            self.report.bordered.append(
                BorderedFind(found.label, str(found.border), found.order, matrix)
            )

    def _remembered(self, group: Group) -> dict[Hashable, int]:
        if sum(map(len, self._classes.values())) > _REMEMBERED:
            self._classes.clear()
            self._whole.clear()
        if group not in self._classes:
            any_class = "SELECT 1 FROM class WHERE label >= ?1 || '.' AND label < ?1 || '/'"
            if not self._first(f"{any_class} LIMIT 1", group.name):
                self._whole.add(group)
        return self._classes.setdefault(group, {})

    def _class_ids(self, finds: Finds, fresh: list[tuple[int, str]]) -> list[int]:
        """Return each find's class. The new ones are stored, and their lines and labels noted."""
        group, keys, known = finds.group, finds.keys(), self._remembered(finds.group)
        if rows := finds.first_rows(keys, known):
            forms = encode_rows(finds.forms[rows])
            labels, digests = name_forms(group, forms)
            numbers = [0] * len(rows) if group in self._whole else class_ids(self.db, labels, forms)
            if any(new := [not number for number in numbers]):
                places, labels = list(compress(rows, new)), list(compress(labels, new))
                forms, digests = list(compress(forms, new)), list(compress(digests, new))
                found = properties(group, finds.forms[places])
                first = self._add_classes(found, labels, forms, digests)
                if found.border.any():
                    members = zip(
                        found.classes(), map(tuple, finds.masks[places].tolist()), strict=True
                    )
                    self._edgeless |= {n: x for n, x in enumerate(members, first) if x[0].border}
                ids = count(first)
                numbers = [number or next(ids) for number in numbers]
                fresh += zip(finds.lines[places].tolist(), labels, strict=True)
            known.update(zip([keys[row] for row in rows], numbers, strict=True))
        return list(map(known.__getitem__, keys))

    def _add_classes(
        self, found: Properties, labels: list[str], forms: list[str], digests: list[int]
    ) -> int:
        """Store new classes under consecutive ids, and return the first."""
        first, group = 1 + (self._first("SELECT max(id) FROM class") or 0), found.group
        marks = "symmetric", "skew", "propus", "twisted", "multipliers", "border"
        insert_rows(
            self.db,
            "class",
            len(labels),
            id=list(range(first, first + len(labels))),
            label=labels,
            group_name=group.name,
            v=group.order,
            form=forms,
            **{name: getattr(found, name).astype(int).tolist() for name in marks},
        )
        terms = np.array(digests)
        for placement, rows in found.placements:
            insert_rows(
                self.db,
                "membership",
                len(rows),
                parameter_set_id=self._set_id(placement.parameters, group.name),
                class_id=(first + rows).tolist(),
                a_symmetric=int(placement.a_symmetric),
                d_symmetric=int(placement.d_symmetric),
                digest=terms[rows].tolist(),
            )
        return first
