"""Recheck the whole catalogue, believing nothing that it has stored."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection

from catalogue.constructions.series import construct
from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.check import fault
from catalogue.maths.classes import FamilyClass, classify, decode, encode, name_form
from catalogue.maths.group import Group
from catalogue.maths.parameters import series_at
from catalogue.store.status import Existence, stored_statuses

_BATCH = 8192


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


def _reclassified(db: Connection, sql: str) -> Iterator[tuple[Any, FamilyClass | str]]:
    """Pair each row of (group, blocks, ...) with the class of its blocks, or with their fault."""
    for rows in db.exec_driver_sql(sql).partitions(_BATCH):
        by_group = defaultdict(list)
        for row in rows:
            try:
                blocks = decode(row[1])
                by_group[Group.of(row[0])].append((row, blocks))
            except (CatalogueError, ValueError, TypeError):
                yield row, "its group or its blocks cannot be read"
        for group, pairs in by_group.items():
            classes = classify(group, [blocks for _, blocks in pairs])
            for (row, blocks), found in zip(pairs, classes, strict=True):
                yield row, found or f"not a family: {fault(group, blocks)}"


def _check_classes(db: Connection, audit: Audit, tick: Callable[[], None]) -> None:
    stored = defaultdict(set)
    for number, *membership in db.exec_driver_sql(
        """SELECT class_id, group_name, v, x, y, z, lam, a_symmetric, d_symmetric, digest
        FROM membership JOIN parameter_set p ON p.id = parameter_set_id"""
    ):
        stored[number].add(hash(tuple(membership)))
    for row, found in _reclassified(
        db, "SELECT group_name, form, label, v, symmetric, skew, propus, id FROM class"
    ):
        audit.classes += 1
        tick()
        if isinstance(found, str):
            audit.damage.append(f"class row {row.id} ({row.label}): {found}")
            continue
        form, name = encode(found.form), found.group.name
        label, digest = name_form(found.group, form)
        right = (
            name,
            form,
            label,
            found.group.order,
            found.symmetric,
            found.skew,
            bool(found.placements),
        )
        if row[:-1] != right:
            audit.damage += [
                f"class row {row.id} ({row.label}): {column} is {value!r}, but should be {due!r}"
                for column, value, due in zip(row._fields, row, right, strict=False)
                if value != due
            ]
        memberships = {
            hash((name, p.v, p.x, p.y, p.z, p.lam, a, d, digest)) for p, _, a, d in found.placements
        }
        if stored.pop(row.id, set()) != memberships:
            audit.damage.append(
                f"class row {row.id} ({row.label}): its membership rows do not match its blocks"
            )


def _check_occurrences(db: Connection, audit: Audit, tick: Callable[[], None]) -> None:
    for row, found in _reclassified(
        db,
        """SELECT group_name, blocks, form, label, o.id, kind FROM occurrence o
        JOIN class c ON c.id = o.class_id JOIN import i ON i.id = o.import_id""",
    ):
        audit.occurrences += 1
        tick()
        if isinstance(found, str):
            cause = found
        elif encode(found.form) != row[2]:
            cause = f"its blocks are in the class {found.label}"
        elif row[5] in ("T", "X") and not _is_series(row[5], found):
            cause = f"it is not the family of the series {row[5]}"
        else:
            continue
        audit.damage.append(f"occurrence row {row.id} ({row.label}): {cause}")


def _is_series(series: str, found: FamilyClass) -> bool:
    v = found.group.order
    return series in series_at(v) and construct(series, v).family_class == found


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
    for run in sql(
        """SELECT r.id, file, classes, checksum, parameter_set_id AS has_set,
            (SELECT count(DISTINCT class_id) FROM occurrence WHERE import_id = i.id) AS held,
            (SELECT coalesce(sum(digest), 0) FROM membership m
                WHERE m.parameter_set_id = r.parameter_set_id
                AND class_id IN (SELECT class_id FROM occurrence WHERE import_id = i.id)) AS total
        FROM run r JOIN import i ON i.id = r.import_id"""
    ):
        audit.runs += 1
        if run.held != run.classes or (run.has_set and run.total != run.checksum):
            audit.damage.append(
                f"run row {run.id} ({run.file}): it found {run.classes} classes, but its count or "
                f"checksum does not match the {run.held} stored with it"
            )


def _check_claims(db: Connection, audit: Audit) -> None:
    for status in sorted(stored_statuses(db, 0, MAX_V).values(), key=lambda s: s.parameters):
        audit.conflicts += status.conflicts
        for key in dict.fromkeys([*status.claims, *status.claimed_complete]):
            flags = status.claims.get(key, [])
            unbacked = [f for f in flags if f != "?" and status.existence(f) == Existence.UNKNOWN]
            unbacked += ["complete"] * (key in status.claimed_complete and not status.complete)
            omitted = status.omitted_by(key) if flags else []
            for entries, listed in (audit.unbacked, unbacked), (audit.omitted, omitted):
                if listed:
                    entries.append({"parameters": status.title, "source": key, "flags": listed})


def verify(db: Connection, watch: Callable[[int], None] | None = None) -> Audit:
    """Recheck every row. `watch` is told now and then how many families are done."""
    audit = Audit()

    def tick() -> None:
        if watch and not (audit.classes + audit.occurrences) % _BATCH:
            watch(audit.classes + audit.occurrences)

    _check_rows(db, audit)
    _check_classes(db, audit, tick)
    _check_occurrences(db, audit, tick)
    try:
        _check_claims(db, audit)
    except (CatalogueError, ValueError) as error:
        audit.damage.append(f"a parameter_set or run row: {error}")
    return audit
