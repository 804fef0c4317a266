"""Looking up stored classes, and who found them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.maths.classes import FamilyClass, decode
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.records import Listed
from catalogue.store.sources import Source, all_sources

_COLUMNS = "c.group_name, c.form, c.symmetric, c.skew"
_DATE = "coalesce(year, 9999) * 13 + coalesce(month, 0)"
_FINDERS = """FROM occurrence o CROSS JOIN import i ON i.id = o.import_id
    CROSS JOIN source s ON s.id = i.source_id WHERE o.class_id = c.id"""
_EARLIEST = f"(SELECT min({_DATE}) {_FINDERS})"
_LISTED = f"{_COLUMNS}, c.label, (SELECT s.key {_FINDERS} ORDER BY {_DATE}, s.key LIMIT 1)"
_OF_SOURCE = f"EXISTS (SELECT 1 {_FINDERS} AND s.key = :source)"
_OF_SET = """parameter_set p CROSS JOIN membership m ON m.parameter_set_id = p.id
    CROSS JOIN class c ON c.id = m.class_id WHERE (p.v, x, y, z) = (:v, :x, :y, :z)"""
_BLOCK = """json_extract('["' || replace(c.form, ',', '","') || '"]', '$[{}]')"""
_KINDS = {
    "propus": "c.propus = 1",
    "other": "c.propus = 0",
    "skew": "c.skew",
    "two-circulant": " AND ".join(f"{_BLOCK.format(i)} = {_BLOCK.format(i + 1)}" for i in (0, 2)),
}
_WITNESS = {"A": "a_symmetric", "D": "d_symmetric", "AD": "a_symmetric AND d_symmetric"}


class Query(NamedTuple):
    """Which classes: those of one set or of a range of v, perhaps in one group or source."""

    selection: ParameterSet | range
    group: Group | None = None
    source: str | None = None
    kind: str | None = None
    """One of the keys of `_KINDS`."""

    def sql(self) -> tuple[str, dict[str, Any]]:
        """Return what follows FROM, with the class as c, and its values."""
        values: dict[str, Any] = {"source": self.source, "group": self.group and self.group.name}
        if isinstance(self.selection, range):
            terms = ["class c WHERE c.v BETWEEN :first AND :last"]
            values |= {"first": self.selection.start, "last": self.selection.stop - 1}
        else:
            terms = [_OF_SET]
            values |= vars(self.selection)
        terms += ["c.group_name = :group"] * bool(self.group) + [_OF_SOURCE] * bool(self.source)
        if self.kind:
            terms.append(_KINDS[self.kind])
        return " AND ".join(terms), values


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


def class_of(group: str, form: str, symmetric: int, skew: int) -> FamilyClass:
    """Return the class that a row describes."""
    try:
        blocks = decode(form)
    except ValueError:
        raise CatalogueError(f"the stored form {form!r} is damaged; run catalogue verify") from None
    return FamilyClass(Group.of(group), blocks, symmetric, skew)


def class_ids(db: Connection, labels: list[str]) -> dict[tuple[str, str], int]:
    """Return the id of each stored class with one of these labels, by label and form."""
    marks = ",".join("?" * len(labels))
    rows = db.connection.cursor().execute(
        f"SELECT label, form, id FROM class WHERE label IN ({marks})", labels
    )
    return {(label, form): number for label, form, number in rows.fetchall()}


def count_classes(db: Connection, query: Query) -> int:
    tables, values = query.sql()
    return int(db.exec_driver_sql(f"SELECT count(*) FROM {tables}", values).scalar_one())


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
    if flag in _WITNESS:
        backs = _WITNESS["A" if p.x == p.z and flag == "D" else flag]
    else:
        backs = "c.id IN (SELECT class_id FROM construction WHERE series = :flag)"
    row = db.exec_driver_sql(
        f"SELECT {_LISTED} FROM {tables} AND {backs} ORDER BY {_EARLIEST}, c.label LIMIT 1",
        values | {"flag": flag},
    ).first()
    return Listed.of(class_of(*row[:4]), p, *row[4:]) if row else None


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


def credits_of(db: Connection, found: FamilyClass) -> list[Credit]:
    """Return everyone who found the class, by the sources' dates."""
    rows = db.exec_driver_sql(
        """SELECT source, count(*), min(import_id), file, line FROM credit WHERE label = ?
        GROUP BY source""",
        (found.label,),
    )
    places = {key: place for key, *place in rows}
    finders = [source for key, source in all_sources(db).items() if key in places]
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
    one = isinstance(query.selection, ParameterSet)
    sets = "(v, x, y, z) = (:v, :x, :y, :z)" if one else "v BETWEEN :first AND :last"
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
