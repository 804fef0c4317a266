"""Looking up stored classes, and who found them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.maths.classes import FamilyClass, Listed
from catalogue.maths.group import Group
from catalogue.maths.kinds import Kind
from catalogue.maths.labels import decode
from catalogue.maths.parameters import ParameterSet
from catalogue.store.sources import BY_DATE, DATE, Source, all_sources

_COLUMNS = "c.group_name, c.form, c.symmetric, c.skew, c.twisted, c.multipliers"
_FINDERS = """FROM occurrence o CROSS JOIN import i ON i.id = o.import_id
    CROSS JOIN source s ON s.id = i.source_id WHERE o.class_id = c.id"""
_EARLIEST = f"(SELECT min({DATE}) {_FINDERS})"
_LISTED = f"{_COLUMNS}, c.label, (SELECT s.key {_FINDERS} {BY_DATE} LIMIT 1)"
_OF_SOURCE = f"EXISTS (SELECT 1 {_FINDERS} AND s.key = :source)"
_OF_SET = """parameter_set p CROSS JOIN membership m ON m.parameter_set_id = p.id
    CROSS JOIN class c ON c.id = m.class_id"""
_BLOCK = """json_extract('["' || replace(c.form, ',', '","') || '"]', '$[{}]')"""
_COMMA = "instr(c.form, ',')"
_GOLAY = f"""c.v % 2 = 0 AND substr(c.form, 1, {_COMMA}) = substr(c.form, {_COMMA} + 1, {_COMMA})
    AND {_BLOCK.format(2)} = {_BLOCK.format(3)}"""
KINDS = {
    "propus": "c.propus = 1",
    "twisted": "c.propus = 0 AND c.twisted",
    "williamson": "c.symmetric = 15",
    "skew": "c.v % 2 AND c.skew",
    "golay": _GOLAY,
    "bordered": "c.propus = 0 AND c.border > 0",
    "any": "1",
}
_ODD = "IN (1, 2, 4, 7, 8, 11, 13, 14)"
"""Of four bits. The equal blocks of a propus family count twice, so it is about A and D."""
_KINDS = KINDS | {
    "gs": "1",
    "other": "c.propus = 0",
    "two-circulant": _GOLAY,
    "propus-skew": f"c.v % 2 AND c.propus AND c.skew {_ODD} AND c.symmetric & ~c.skew {_ODD}",
}
SORTS = {Kind.SYMMETRIC: ("propus", "twisted"), Kind.SKEW: ("skew",), Kind.ANY: ("gs",)}
"""The kinds of class whose array is each kind of matrix. No class is of two."""
SYMMETRIC = {
    "A": "(a_symmetric OR x = z)",
    "D": "(d_symmetric OR x = z)",
    "AD": "a_symmetric AND d_symmetric",
}


def _of_kind(kind: str | None) -> str:
    """Return the condition on a class. Only two kinds let bordered classes in."""
    condition = _KINDS[kind or "gs"]
    return condition if kind in ("bordered", "any") else f"c.border = 0 AND {condition}"


class Query(NamedTuple):
    """Which classes: those of one set or of a range of v, that pass each filter that is given."""

    selection: ParameterSet | range
    group: Group | None = None
    source: str | None = None
    kind: str | None = None
    """One of the keys of `_KINDS`."""
    symmetric: str | None = None
    min_multipliers: int | None = None
    propus: bool | None = None
    label: str | None = None

    @property
    def is_filtered(self) -> bool:
        return bool(self.kind or self.symmetric or self.min_multipliers)

    @property
    def orders(self) -> range:
        """The v of the selection."""
        chosen = self.selection
        return range(chosen.v, chosen.v + 1) if isinstance(chosen, ParameterSet) else chosen

    def sets_sql(self, table: str) -> tuple[str, dict[str, Any]]:
        """Return the condition that the selection puts on a table's v, and perhaps x, y and z."""
        chosen = self.selection
        if isinstance(chosen, ParameterSet):
            return f"({table}.v, x, y, z) = (:v, :x, :y, :z)", vars(chosen)
        chosen = chosen if chosen.step > 0 else chosen[::-1]
        stepped = f" AND ({table}.v - :first) % :step = 0" if chosen.step > 1 else ""
        values = {"first": chosen.start, "last": chosen.stop - 1, "step": chosen.step}
        return f"{table}.v BETWEEN :first AND :last{stepped}", values

    def sql(self) -> tuple[str, dict[str, Any]]:
        """Return what follows FROM, with the class as c, and its values."""
        one = isinstance(self.selection, ParameterSet)
        chosen, values = self.sets_sql("p" if one else "c")
        backs = SYMMETRIC.get(self.symmetric or "", "")
        if backs and not one:
            backs = f"""EXISTS (SELECT 1 FROM parameter_set p CROSS JOIN membership
                ON parameter_set_id = p.id AND class_id = c.id WHERE p.v = c.v AND {backs})"""
        terms = [
            f"{_OF_SET if one else 'class c'} WHERE {chosen}",
            self.group and "c.group_name = :group",
            _of_kind(self.kind),
            self.min_multipliers and "c.multipliers >= :multipliers",
            self.propus is not None and f"c.propus = {int(self.propus)}",
            backs,
            self.label and "c.label = :label",
            self.source and _OF_SOURCE,
        ]
        return " AND ".join(str(term) for term in terms if term), values | {
            "source": self.source,
            "label": self.label,
            "group": self.group and self.group.name,
            "multipliers": self.min_multipliers,
        }


@dataclass(frozen=True)
class Credit:
    """One source's finds of a class."""

    source: Source
    first: bool
    """Whether it is dated, and no source is dated earlier."""
    occurrences: int
    import_id: int
    file: str
    line: int

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"source": self.source.key, "citation": self.source.citation}


def class_of(
    group: str, form: str, symmetric: int, skew: int, twisted: int, multipliers: int
) -> FamilyClass:
    """Return the class that a row describes."""
    try:
        blocks = decode(form)
    except ValueError:
        raise CatalogueError(f"the stored form {form!r} is damaged; run catalogue verify") from None
    return FamilyClass(Group.of(group), blocks, symmetric, skew, bool(twisted), multipliers)


def count_by_group(db: Connection, query: Query) -> dict[str, int]:
    tables, values = query.sql()
    rows = db.exec_driver_sql(f"SELECT c.group_name, count(*) FROM {tables} GROUP BY 1", values)
    return {row[0]: row[1] for row in rows}


def count_classes(db: Connection, query: Query) -> int:
    tables, values = query.sql()
    return int(db.exec_driver_sql(f"SELECT count(*) FROM {tables}", values).scalar_one())


def last_class(db: Connection) -> int:
    """Return the id of the newest class."""
    return db.exec_driver_sql("SELECT max(id) FROM class").scalar() or 0


def holdings(db: Connection, last: int | None = None) -> dict[str, set[int]]:
    """Return the v at which each kind of class is stored, as it was when `last` was the newest."""
    orders = """WITH RECURSIVE held(v) AS (SELECT min(v) FROM class UNION ALL
        SELECT (SELECT min(v) FROM class WHERE v > held.v) FROM held WHERE v IS NOT NULL)"""
    kinds = "gs", "propus", "twisted", "skew", "golay", "williamson", "propus-skew"
    conditions = {kind: _of_kind(kind).replace("c.v %", "held.v %") for kind in kinds}  # once a v
    return {
        kind: set(
            db.exec_driver_sql(
                f"""{orders} SELECT v FROM held WHERE EXISTS (SELECT 1 FROM class c
                WHERE c.v = held.v AND +c.id <= ? AND {condition})""",
                (last_class(db) if last is None else last,),
            ).scalars()
        )
        for kind, condition in conditions.items()
    }


def list_classes(
    db: Connection, query: Query, limit: int | None = None, offset: int = 0
) -> Iterator[Listed]:
    """Yield classes by v and label."""
    tables, values = query.sql()
    one = query.selection if isinstance(query.selection, ParameterSet) else None
    for *row, label, source in db.exec_driver_sql(
        f"""SELECT {_LISTED} FROM (SELECT c.* FROM {tables} ORDER BY c.v, c.label
        LIMIT :limit OFFSET :offset) c""",
        values | {"limit": -1 if limit is None else limit, "offset": offset},
    ):
        yield Listed.of(class_of(*row), one, label, source)


def witness(db: Connection, p: ParameterSet, group: Group, flag: str) -> Listed | None:
    """Return the earliest class that backs a flag."""
    tables, values = Query(p, group).sql()
    backs = SYMMETRIC.get(flag, "c.id IN (SELECT class_id FROM construction WHERE series = :flag)")
    row = db.exec_driver_sql(
        f"SELECT {_LISTED} FROM {tables} AND {backs} ORDER BY {_EARLIEST}, c.label LIMIT 1",
        values | {"flag": flag},
    ).first()
    return Listed.of(class_of(*row[:-2]), p, *row[-2:]) if row else None


def find_class(db: Connection, prefix: str) -> FamilyClass:
    """Return the one class whose label starts with `prefix`."""
    start = prefix.strip().lower()
    rows = db.exec_driver_sql(
        f"SELECT c.label, {_COLUMNS} FROM class c WHERE label >= ? AND label < ? LIMIT 4",
        (start, start + "~"),
    ).all()
    if not rows:
        raise CatalogueError(f"no stored class has a label that starts with {prefix!r}")
    if len(rows) > 1:
        some = ", ".join(row.label for row in rows[:3]) + (", …" if len(rows) > 3 else "")
        raise CatalogueError(f"{prefix!r} starts more than one label: {some}")
    found = class_of(*rows[0][1:])
    if found.label != rows[0].label:
        raise CatalogueError(f"{rows[0].label} does not match its blocks; run catalogue verify")
    return found


def credits_of(
    db: Connection, found: FamilyClass, sources: dict[str, Source] | None = None
) -> list[Credit]:
    """Return everyone who found the class, by date. Passing `all_sources` saves a query."""
    rows = db.exec_driver_sql(
        """SELECT source, count(*), min(import_id), file, line FROM credit WHERE label = ?
        GROUP BY source""",
        (found.label,),
    )
    places = {key: place for key, *place in rows}
    finders = [source for key, source in (sources or all_sources(db)).items() if key in places]
    return [
        Credit(
            source,
            source.year is not None and not any(other.precedes(source) for other in finders),
            *places[source.key],
        )
        for source in finders
    ]


def sources_behind(db: Connection, query: Query) -> list[Source]:
    """Return the sources of the query's classes, and of the claims and runs on its sets."""
    tables, values = query.sql()
    sets = "0" if query.label else query.sets_sql("p")[0]
    keys = db.exec_driver_sql(
        f"""SELECT key FROM source s JOIN import i ON i.source_id = s.id WHERE i.id IN (
            SELECT import_id FROM occurrence WHERE class_id IN (SELECT c.id FROM {tables})
            UNION SELECT import_id FROM (SELECT import_id, parameter_set_id FROM claim
                UNION SELECT import_id, parameter_set_id FROM run)
            JOIN parameter_set p ON p.id = parameter_set_id WHERE {sets})""",
        values,
    )
    used = set(keys.scalars())
    return [s for key, s in all_sources(db).items() if key in used and query.source in (None, key)]
