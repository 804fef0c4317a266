"""What is known of each parameter set: evidence from the SQL views, with claims kept apart."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection
from sqlmodel import col, select

from catalogue.maths.group import Group
from catalogue.maths.parameters import SERIES, ParameterSet, series_on
from catalogue.maths.run_record import RunRecord
from catalogue.records import FLAG_ORDER
from catalogue.store.runs import stored_runs
from catalogue.store.shipped import wants_data
from catalogue.store.sources import source_rows
from catalogue.store.tables import ClaimRow, ImportRow, ParameterSetRow, SourceRow, fetch


class Existence(StrEnum):
    """Ignorance is not impossibility."""

    UNKNOWN = "unknown"
    EXISTS = "exists"
    IMPOSSIBLE = "impossible"


def _implied(flags: Iterable[str]) -> set[str]:
    flags = set(flags) - {"?"}
    return flags | {"A", "D"} if "AD" in flags else flags


def _printed(flags: set[str]) -> list[str]:
    hidden = {"A", "D"} if "AD" in flags else set()
    return [flag for flag in FLAG_ORDER if flag in flags - hidden] or ["?"]


@dataclass
class Status:
    """One parameter set in one group."""

    parameters: ParameterSet
    group: str
    classes: int = 0
    complete: bool = False
    """Whether a run that still matches the stored classes shows that there are no more."""
    verified: tuple[str, ...] = ()
    split: tuple[int, int, int] = (0, 0, 0)
    """The classes in which only A, only D, or both can be symmetric."""
    claims: dict[str, list[str]] = field(default_factory=dict)
    claimed_complete: list[str] = field(default_factory=list)
    found_by: dict[str, int] = field(default_factory=dict)
    runs: list[RunRecord] = field(default_factory=list)
    series: list[str] = field(default_factory=list)
    """The series that land here, and whose family is built on demand."""
    in_print: list[str] = field(default_factory=list)
    """The sources that have a family of this very set, whose blocks we lack."""
    in_print_at_v: list[str] = field(default_factory=list)
    """The same, for any set with this v."""
    other_groups: list["Status"] = field(default_factory=list)
    """Beside a cyclic group, the same set in each other group of which something is stored."""
    view: list[str] | None = None
    """One source's own flags, if the status was asked for by source."""
    whole: "Status | None" = None
    """With a view, the status by all the evidence, which judges that source's flags."""

    def existence(self, flag: str) -> Existence:
        """Say what the evidence alone shows of a flag."""
        if self.whole:
            return self.whole.existence(flag)
        if flag in _implied(self.verified):
            return Existence.EXISTS
        if flag in ("T", "X"):
            lands = self.is_cyclic and flag in series_on(self.parameters)
            refuted = not lands or (self.complete and not self.classes)
        else:
            refuted = self.complete or (flag == "No" and bool(self.classes or self.series))
        return Existence.IMPOSSIBLE if refuted else Existence.UNKNOWN

    @property
    def flags(self) -> list[str]:
        """The verified flags, and the claimed ones that no evidence refutes."""
        if self.view is not None:
            return self.view
        if not (self.claims or self.verified):  # as for nearly all of a long range
            return ["?"]
        claimed = _implied(flag for flags in self.claims.values() for flag in flags)
        standing = {flag for flag in claimed if self.existence(flag) != Existence.IMPOSSIBLE}
        if self.parameters.x == self.parameters.z and standing & {"A", "D"}:
            standing |= {"A", "D"}
        return _printed(standing | _implied(self.verified))

    @property
    def unverified(self) -> list[str]:
        return [f for f in self.flags if f != "?" and self.existence(f) != Existence.EXISTS]

    @property
    def starred(self) -> list[str]:
        """The flags, with a star on each that is only claimed."""
        return [f"{flag}*" if flag in self.unverified else flag for flag in self.flags]

    @property
    def open(self) -> bool:
        return self.flags == ["?"] and not self.in_print

    @property
    def is_cyclic(self) -> bool:
        return self.group == str(self.parameters.v)

    @property
    def title(self) -> str:
        return f"{self.parameters}" + ("" if self.is_cyclic else f" in {self.group}")

    @property
    def telling_runs(self) -> list[RunRecord]:
        """The runs, less those inside the space of a finished one with fewer multipliers."""
        covered = [set(run.multipliers) for run in self.runs if run.finished]
        return [run for run in self.runs if not any(h < set(run.multipliers) for h in covered)]

    def differs_from(self, key: str) -> bool:
        """Whether a source's table has this set, with other flags than these."""
        return key in self.claims and _implied(self.claims[key]) != _implied(self.flags)

    def omitted_by(self, key: str) -> list[str]:
        """Return the verified flags that a source's entry lacks."""
        return [f for f in self.verified if f != "?" and f not in _implied(self.claims[key])]

    def _refutation(self, flag: str) -> str:
        if flag == "No":
            return "a family is stored" if self.classes else "a series lands here"
        if flag in SERIES:
            return "that series does not land here"
        return "an exhaustive run rules that out"

    @property
    def conflicts(self) -> list[str]:
        """Where the evidence contradicts a source or a run."""
        if self.whole:
            return self.whole.conflicts
        found = [
            f"{key} says {flag}, but {self._refutation(flag)}"
            for key, flags in self.claims.items()
            for flag in flags
            if flag != "?" and self.existence(flag) == Existence.IMPOSSIBLE
        ]
        found += [
            f"{key} calls its list complete, but lacks {missing} of the stored classes"
            for key in self.claimed_complete
            if (missing := self.classes - self.found_by.get(key, 0))
        ]
        if not self.complete:
            found += [
                f"an exhaustive run found {run.classes} classes, but its count or checksum does "
                f"not match the {self.classes} that are stored"
                for run in self.runs
                if run.is_proof
            ]
        return [f"{self.title}: {conflict}" for conflict in found]

    def to_json(self) -> dict[str, Any]:
        return {
            "parameters": str(self.parameters),
            "group": self.group,
            "flags": self.flags,
            "unverified": self.unverified,
            "open": self.open,
            "classes": self.classes,
            "complete": self.complete,
            "claims": self.claims,
            "existence": {flag: self.existence(flag).value for flag in ("A", "D", "AD")},
            "found_by": self.found_by,
            "series": self.series,
            "in_print": self.in_print,
            "in_print_at_v": self.in_print_at_v,
            "runs": [run.to_json() for run in self.runs],
            "conflicts": self.conflicts,
            "other_groups": [other.to_json() for other in self.other_groups],
        }


def _with_series(status: Status, *, wanted: bool) -> Status:
    """Note the series that land on a set, though their family is not stored.

    Their construction backs flags, except in a catalogue that is meant to start from nothing.
    """
    if status.is_cyclic:
        stored = _implied(status.verified)
        status.series = [x for x in series_on(status.parameters) if x not in stored]
        if status.series and wanted:
            both = status.parameters.x == status.parameters.z
            backed = {"T": {"AD", "T"}, "X": {"A", "D", "X"} if both else {"D", "X"}}
            status.verified = tuple(_printed(stored.union(*(backed[x] for x in status.series))))
    return status


def stored_statuses(
    db: Connection, first: int, last: int, *, finders: bool = True
) -> dict[int, Status]:
    """Return the status of each stored set with first ≤ v ≤ last, by the id of its row.

    Counting `finders` reads every find. Without it, they are counted only where a conflict may
    depend on them.
    """
    span = first, last
    found = {
        row.id: Status(
            ParameterSet(row.v, row.x, row.y, row.z),
            row.group_name,
            row.classes,
            bool(row.complete),
            tuple(row.verified.split(",")),
            (row.a_only, row.d_only, row.ad),
        )
        for row in db.exec_driver_sql("SELECT * FROM flags WHERE v BETWEEN ? AND ?", span)
    }
    claims = select(ClaimRow, SourceRow.key).select_from(ClaimRow).join(ImportRow).join(SourceRow)
    claims = claims.join(ParameterSetRow).where(col(ParameterSetRow.v).between(first, last))
    for claim, key in fetch(db, claims.order_by(col(ClaimRow.id))):
        status = found[claim.parameter_set_id]
        if claim.flags:
            status.claims[key] = claim.flags.split(",")
        if claim.complete and key not in status.claimed_complete:
            status.claimed_complete.append(key)
    for number, run in stored_runs(db, span):
        found[number or 0].runs.append(run)
    wanted = wants_data(db)
    for status in found.values():
        _with_series(status, wanted=wanted)
    _add_finders(db, {n: x for n, x in found.items() if finders or x.claimed_complete})
    return found


def _add_finders(db: Connection, found: dict[int, Status]) -> None:
    """Count the classes of each source, oldest source first."""
    sources = {row.id: row.key for row in source_rows(db)} if found else {}
    for number, status in found.items():
        counts = db.exec_driver_sql(
            """SELECT source_id, count(DISTINCT m.class_id) FROM membership m
            CROSS JOIN occurrence o ON o.class_id = m.class_id
            CROSS JOIN import i ON i.id = o.import_id
            WHERE m.parameter_set_id = ? GROUP BY source_id""",
            (number,),
        )
        by_source = {row[0]: row[1] for row in counts}
        status.found_by = {key: by_source[i] for i, key in sources.items() if i in by_source}


def _own_view(db: Connection, number: int | None, status: Status, key: str) -> Status:
    """The status as one source gives it: its flags as printed, or else what it holds."""
    own = {"set": number, "key": key}
    imports = "SELECT i.id FROM import i JOIN source s ON s.id = i.source_id WHERE key = :key"
    flags: set[str] = set()
    for a, d, kind in db.exec_driver_sql(
        f"""SELECT DISTINCT a_symmetric, d_symmetric, kind FROM membership m
        CROSS JOIN occurrence o ON o.class_id = m.class_id CROSS JOIN import i ON i.id = import_id
        WHERE parameter_set_id = :set AND i.id IN ({imports})""",
        own,
    ):
        either = status.parameters.x == status.parameters.z
        marks = {"A": a or either, "D": d or either, "AD": a and d, kind: kind in FLAG_ORDER}
        flags |= {flag for flag, holds in marks.items() if holds}
    proved = db.exec_driver_sql(
        f"SELECT 1 FROM proof WHERE parameter_set_id = :set AND import_id IN ({imports})", own
    ).first()
    if proved and status.complete and not status.classes:
        flags.add("No")
    return replace(
        status,
        view=status.claims.get(key) or _printed(flags),
        whole=status,
        classes=status.found_by.get(key, 0),
        complete=bool(proved) and status.complete,
    )


def statuses(
    db: Connection, sets: list[ParameterSet], group: Group | None, source: str | None
) -> list[Status]:
    """Return the status of each set in `group`, or else in Z_v with the other groups beside it."""
    if not sets:
        return []
    found, wanted = stored_statuses(db, min(sets).v, max(sets).v), wants_data(db)
    rows: dict[ParameterSet, dict[str, int]] = defaultdict(dict)
    for number, status in found.items():
        rows[status.parameters][status.group] = number

    def status_in(p: ParameterSet, name: str) -> Status:
        row = rows[p].get(name)
        status = found[row] if row else _with_series(Status(p, name), wanted=wanted)
        return _own_view(db, row, status, source) if source else status

    answer = [status_in(p, group.name if group else str(p.v)) for p in sets]
    for status in answer if group is None else ():
        names = sorted(set(rows[status.parameters]) - {status.group})
        others = (status_in(status.parameters, name) for name in names)
        status.other_groups = [other for other in others if not (source and other.open)]
    return answer


def with_other_groups(rows: Iterable[Status]) -> list[Status]:
    return [status for row in rows for status in (row, *row.other_groups)]
