"""Sources, and the imports that are credited to them."""

import re
from dataclasses import asdict, dataclass, replace
from difflib import get_close_matches
from typing import Any

from sqlalchemy import Connection

from catalogue.errors import CatalogueError

LOCAL_SEARCH = "local-search"
"""The source of a catalogue's own searches, unless another is named."""

_ARXIV = re.compile(
    r"(?i:arxiv: ?|\S*arxiv\.org/(?:abs|pdf)/)?(?P<number>(?:[\w.-]+/)?"
    r"(?P<year>[0-9]{2})(?P<month>0[1-9]|1[0-2])(?:\.[0-9]{4,5}|[0-9]{3})(?:v[0-9]+)?)"
)
_COLUMNS = "key, authors, title, year, month, arxiv, doi, url, note"


@dataclass(frozen=True)
class Source:
    """A paper, a program or a person's search. The year and month decide who had a class first."""

    key: str
    authors: str | None = None
    title: str | None = None
    year: int | None = None
    month: int | None = None
    arxiv: str | None = None
    doi: str | None = None
    url: str | None = None
    note: str | None = None

    @property
    def date(self) -> str:
        if self.year is None:
            return "undated"
        return f"{self.year}-{self.month:02}" if self.month else str(self.year)

    @property
    def citation(self) -> str:
        arxiv, doi = self.arxiv and f"arXiv:{self.arxiv}", self.doi and f"doi:{self.doi}"
        parts = [
            self.authors,
            self.title,
            self.year and str(self.year),
            arxiv,
            doi,
            self.url,
            self.note,
        ]
        return ", ".join(str(part) for part in parts if part) or self.key

    def precedes(self, other: "Source") -> bool:
        """Whether the dates show that this source came before the other."""
        if self.year is None or other.year is None:
            return False
        return (self.year, self.month or 12) < (other.year, other.month or 1)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


@dataclass(frozen=True)
class Import:
    """One file, series or run that went through the door."""

    id: int
    source: str
    kind: str
    file: str
    sha256: str
    time: str
    version: str
    shipped: bool
    families: int

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def all_sources(db: Connection) -> dict[str, Source]:
    """Return the sources by key, oldest first."""
    rows = db.exec_driver_sql(
        f"SELECT {_COLUMNS} FROM source ORDER BY year IS NULL, year, month, key"
    )
    return {row.key: Source(*row) for row in rows}


def get_source(db: Connection, key: str) -> Source:
    sources = all_sources(db)
    if key not in sources:
        near = get_close_matches(key, sources, 1)
        advice = f"did you mean {near[0]}?" if near else "see catalogue source list"
        raise CatalogueError(f"no source has the key {key!r}; {advice}")
    return sources[key]


def imports_of(db: Connection, key: str) -> list[Import]:
    rows = db.exec_driver_sql(
        """SELECT i.id, s.key, kind, file, sha256, time, version, shipped,
            (SELECT count(*) FROM occurrence WHERE import_id = i.id)
        FROM import i JOIN source s ON s.id = i.source_id WHERE s.key = ? ORDER BY i.id""",
        (key,),
    )
    return [replace(Import(*row), shipped=bool(row.shipped)) for row in rows]


def _checked(source: Source) -> Source:
    if not source.key.strip():
        raise CatalogueError("a source needs a key, such as smith2026")
    if source.arxiv:
        number = _ARXIV.fullmatch(source.arxiv.strip())
        if not number:
            raise CatalogueError(f"{source.arxiv!r} is not an arXiv number such as 1708.05098")
        year = 1991 + (int(number["year"]) - 91) % 100
        source = replace(source, arxiv=number["number"])
        if source.year in (None, year):
            source = replace(source, year=year, month=source.month or int(number["month"]))
    if source.year is not None and not 1000 <= source.year <= 9999:
        raise CatalogueError(f"source {source.key}: the year {source.year} needs four digits")
    if source.month is not None and not 1 <= source.month <= 12:
        raise CatalogueError(f"source {source.key}: the month {source.month} is not 1 to 12")
    return source


def save_source(db: Connection, source: Source, *, implicit: bool) -> int:
    """Create the source and return its id. Unless `implicit`, also update the fields it has."""
    from sqlmodel import Session, select

    from catalogue.store.tables import SourceRow

    fields = {name: x for name, x in asdict(_checked(source)).items() if x is not None}
    with Session(db) as session:
        row = session.exec(select(SourceRow).where(SourceRow.key == source.key)).first()
        if row is None or not implicit:
            row = row or SourceRow(key=source.key)
            session.add(row.sqlmodel_update(fields | {"implicit": implicit}))
            session.flush()
        number = row.id
        session.commit()
    return number
