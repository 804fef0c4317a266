"""Recheck the whole catalogue, believing nothing that it has stored."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import repeat, starmap
from typing import Any

from sqlalchemy import Connection
from sqlmodel import col, select

from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.batch import Batch, Finds
from catalogue.maths.batch import verify as verify_batch
from catalogue.maths.family import Family
from catalogue.maths.group import Group
from catalogue.maths.labels import name_forms
from catalogue.maths.masks import encode_rows
from catalogue.maths.parameters import SERIES, series_at
from catalogue.maths.properties import properties
from catalogue.records import rejections
from catalogue.store.edges import decoded
from catalogue.store.rows import stored_batches
from catalogue.store.status import Existence, stored_statuses
from catalogue.store.tables import ImportRow, fetch

Construct = Callable[[str, int], Family]
"""Builds the family of a series at some v."""

_CLASS_COLUMNS = (
    *("group_name", "form", "label", "v"),
    *("symmetric", "skew", "propus", "twisted", "multipliers", "border"),
)


@dataclass
class Audit:
    """What `verify` found. Damage and conflicts fail it; the other two lists only inform."""

    classes: int = 0
    occurrences: int = 0
    runs: int = 0
    damage: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    unbacked: list[dict[str, Any]] = field(default_factory=list)
    """Claims without evidence, as parameters, source and flags."""
    omitted: list[dict[str, Any]] = field(default_factory=list)
    """Flags that the evidence supports but a source's entry lacks, in the same form."""

    @property
    def ok(self) -> bool:
        return not self.damage and not self.conflicts

    def to_json(self) -> dict[str, Any]:
        return {"ok": self.ok} | vars(self)


def _reverified(
    db: Connection, sql: str, complain: Callable[[Any, str], None], tick: Callable[[int], None]
) -> Iterator[tuple[list[Any], Finds]]:
    """Yield rows of (group, blocks, ...) that hold families, with those. The rest are damage."""
    for rows, batches, unreadable in stored_batches(db, sql):
        for i in unreadable:
            complain(rows[i], "its group or its blocks cannot be read")
        for batch in batches:
            try:
                finds, failed = verify_batch(batch)
            except CatalogueError as error:
                for i in batch.lines.tolist():
                    complain(rows[i], str(error))
                continue
            for problem in rejections(batch, failed, ""):
                complain(rows[problem.line], f"not a family: {problem.message}")
            yield [rows[i] for i in finds.lines.tolist()], finds
        tick(len(rows))


def _check_classes(db: Connection, audit: Audit, tick: Callable[[int], None]) -> None:
    def complain(row: Any, cause: str) -> None:
        audit.damage.append(f"class row {row[-1]} ({row[2]}): {cause}")

    cursor, due = db.connection.cursor(), defaultdict(set)
    sound: set[int] = set()
    query = f"SELECT {', '.join(_CLASS_COLUMNS)}, id FROM class"
    for rows, finds in _reverified(db, query, complain, tick):
        group, found = finds.group, properties(finds.group, finds.forms)
        forms, numbers = encode_rows(finds.forms), [row[-1] for row in rows]
        labels, digests = name_forms(group, forms)
        marks = (getattr(found, name).astype(int).tolist() for name in _CLASS_COLUMNS[4:])
        rights = zip(repeat(group.name), forms, labels, repeat(group.order), *marks, numbers)
        for row, right in zip(rows, rights, strict=True):
            for column, value, should in (
                zip(_CLASS_COLUMNS, row, right, strict=False) if row != right else ()
            ):
                if value != should:
                    complain(row, f"{column} is {value!r}, but should be {should!r}")
        sound.update(numbers)
        for (p, _, a, d), places in found.placements:
            key = group.name, p.v, p.x, p.y, p.z, p.lam
            due[key].update([_packed(numbers[i], a, d, digests[i]) for i in places.tolist()])
    wrong = set()
    for number, *key in cursor.execute(
        "SELECT id, group_name, v, x, y, z, lam FROM parameter_set"
    ).fetchall():
        members = cursor.execute(
            """SELECT class_id, a_symmetric, d_symmetric, digest FROM membership
            WHERE parameter_set_id = ?""",
            (number,),
        )
        wrong |= set(starmap(_packed, members.fetchall())) ^ due.pop(tuple(key), set())
    for number in sorted({x >> 64 for x in wrong.union(*due.values())} & sound):
        (row,) = cursor.execute(f"{query} WHERE id = ?", (number,)).fetchall()
        complain(row, "its membership rows do not match its blocks")


def _packed(number: int, a: int, d: int, digest: int) -> int:
    """A membership row in a third of the memory, with its class on top."""
    return number << 64 | hash((a, d, digest)) & 2**64 - 1


def _check_occurrences(
    db: Connection, audit: Audit, tick: Callable[[int], None], construct: Construct
) -> None:
    def complain(row: Any, cause: str) -> None:
        label = db.exec_driver_sql("SELECT label FROM class WHERE id = ?", (row[-2],)).scalar()
        audit.damage.append(f"occurrence row {row[-1]} ({label}): {cause}")

    kinds = select(ImportRow.id, ImportRow.kind).where(col(ImportRow.kind).in_(SERIES))
    series = dict(fetch(db, kinds))
    query = """SELECT group_name, blocks, form, import_id, c.id, o.id FROM occurrence o
        CROSS JOIN class c ON c.id = o.class_id"""
    for rows, finds in _reverified(db, query, complain, tick):
        for row, form in zip(rows, encode_rows(finds.forms), strict=True):
            if form != row[2]:
                complain(
                    row, f"its blocks are in the class {name_forms(finds.group, [form])[0][0]}"
                )
            elif row[3] in series and not _is_series(series[row[3]], finds.group, form, construct):
                complain(row, f"it is not the family of the series {series[row[3]]}")


def _is_series(series: str, group: Group, form: str, construct: Construct) -> bool:
    if not group.is_cyclic or series not in series_at(group.order):
        return False
    finds, _ = verify_batch(Batch.of(group, [construct(series, group.order).masks]))
    return encode_rows(finds.forms) == [form]


def _check_edges(db: Connection, audit: Audit) -> None:
    for number, label, symmetric, record in db.exec_driver_sql(
        """SELECT class_id, label, e.symmetric, record FROM edge e
        CROSS JOIN class c ON c.id = e.class_id"""
    ):
        place = f"edge row {number} ({label})"
        try:
            edge = decoded(record)
        except CatalogueError as error:
            audit.damage.append(f"{place}: {error}")
            continue
        if edge.family_class.label != label:
            audit.damage.append(f"{place}: its blocks are in the class {edge.family_class.label}")
        if edge.is_symmetric != symmetric:
            audit.damage.append(
                f"{place}: symmetric is {symmetric!r}, but its matrix is {edge.kind}"
            )


def run_faults(db: Connection, first_import: int = 0) -> list[str]:
    """Name the runs, from this import on, whose count or checksum is not that of their finds."""
    runs = db.exec_driver_sql(
        """SELECT r.id, file, classes, checksum, r.parameter_set_id AS has_set,
            count(o.class_id) AS held, coalesce(sum(digest), 0) AS total
        FROM run r CROSS JOIN import i ON i.id = r.import_id
        LEFT JOIN occurrence o ON o.import_id = i.id
        LEFT JOIN membership m
            ON m.parameter_set_id = r.parameter_set_id AND m.class_id = o.class_id
        WHERE r.import_id >= ? GROUP BY r.id""",
        (first_import,),
    )
    return [
        f"run row {run.id} ({run.file}): it found {run.classes} classes, but its count or "
        f"checksum does not match the {run.held} stored with it"
        for run in runs
        if run.held != run.classes or (run.has_set and run.total != run.checksum)
    ]


def _check_rows(db: Connection, audit: Audit) -> None:
    sql = db.exec_driver_sql
    audit.damage += [f"SQLite: {line}" for (line,) in sql("PRAGMA integrity_check") if line != "ok"]
    audit.damage += [
        f"{table} row {number or ''}: its {parent} is missing"
        for table, number, parent, _ in sql("PRAGMA foreign_key_check")
    ]
    audit.damage += [
        f"class row {number} ({label}): no import found it, or it is stored twice"
        for number, label in sql(
            """SELECT id, label FROM class c
            WHERE NOT EXISTS (SELECT 1 FROM occurrence WHERE class_id = c.id) OR EXISTS (
                SELECT 1 FROM class d WHERE d.label = c.label AND d.id < c.id AND d.form = c.form
            )"""
        )
    ]
    audit.damage += run_faults(db)


def _check_claims(db: Connection, audit: Audit) -> None:
    for status in sorted(stored_statuses(db, 0, MAX_V).values(), key=lambda s: s.parameters):
        audit.conflicts += status.conflicts
        for key in dict.fromkeys([*status.claims, *status.claimed_complete]):
            flags = status.claims.get(key, [])
            unbacked = [f for f in flags if f != "?" and status.existence(f) == Existence.UNKNOWN]
            if key in status.claimed_complete and not status.complete:
                unbacked.append("complete")
            omitted = status.omitted_by(key) if flags else []
            for entries, listed in (audit.unbacked, unbacked), (audit.omitted, omitted):
                if listed:
                    entries.append({"parameters": status.title, "source": key, "flags": listed})


def verify(
    db: Connection, construct: Construct, watch: Callable[[int], None] | None = None
) -> Audit:
    """Recheck every row. `watch` is told now and then how many families are done."""
    tables = "class", "occurrence", "run"
    counts = (db.exec_driver_sql(f"SELECT count(*) FROM {x}").scalar_one() for x in tables)
    audit, done = Audit(*counts), 0

    def tick(rows: int) -> None:
        nonlocal done
        done += rows
        if watch:
            watch(done)

    _check_rows(db, audit)
    _check_classes(db, audit, tick)
    _check_occurrences(db, audit, tick, construct)
    _check_edges(db, audit)
    try:
        _check_claims(db, audit)
    except (CatalogueError, ValueError) as error:
        audit.damage.append(f"a parameter_set or run row: {error}")
    return audit
