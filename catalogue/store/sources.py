"""Sources, and the imports that are credited to them."""

import re
from collections.abc import Container, Sequence
from dataclasses import asdict, dataclass, fields, replace
from difflib import get_close_matches
from itertools import count
from typing import Any

from sqlalchemy import Connection, delete, func, text
from sqlalchemy.dialects.sqlite import insert
from sqlmodel import col, select

from catalogue.errors import CatalogueError
from catalogue.store.tables import ImportRow, OccurrenceRow, SourceRow, fetch

LOCAL_SEARCH = "local-search"
"""The source of a catalogue's own searches, unless another is named."""

_ARXIV = re.compile(
    r"(?i:arxiv: ?|\S*arxiv\.org/(?:abs|pdf)/)?(?P<number>(?:[\w.-]+/)?"
    r"(?P<year>[0-9]{2})(?P<month>0[1-9]|1[0-2])(?:\.[0-9]{4,5}|[0-9]{3})(?:v[0-9]+)?)"
)
DATE = "coalesce(year, 9999) * 13 + coalesce(month, 0)"
BY_DATE = f"ORDER BY {DATE}, key"
"""The order of sources, wherever they are listed: oldest first, and the undated last."""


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
    journal: str | None = None
    volume: str | None = None
    pages: str | None = None

    @property
    def date(self) -> str:
        if self.year is None:
            return "undated"
        return f"{self.year}-{self.month:02}" if self.month else str(self.year)

    @property
    def citation(self) -> str:
        arxiv, doi = self.arxiv and f"arXiv:{self.arxiv}", self.doi and f"doi:{self.doi}"
        year = self.year and (f"({self.year})" if self.journal else self.year)
        printed = self.journal, self.volume, year, self.pages
        parts = [
            self.authors,
            self.title,
            " ".join(str(part) for part in printed if part),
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

    def is_same_work(self, other: "Source") -> bool:
        """Whether the citations show that the two are one work. A shared key does not."""
        marks = (
            (s.arxiv and s.arxiv.partition("v")[0], s.doi, s.title and (s.title, s.authors))
            for s in (self, other)
        )
        return any(ours and ours == theirs for ours, theirs in zip(*marks, strict=True))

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


def source_rows(db: Connection) -> Sequence[SourceRow]:
    """Return the rows of the sources, oldest first."""
    return fetch(db, select(SourceRow).order_by(text(DATE), col(SourceRow.key)))


def all_sources(db: Connection) -> dict[str, Source]:
    """Return the sources by key, oldest first."""
    names = [field.name for field in fields(Source)]
    return {row.key: Source(*(getattr(row, name) for name in names)) for row in source_rows(db)}


def source_id(db: Connection, key: str) -> int | None:
    return next(iter(fetch(db, select(SourceRow.id).where(SourceRow.key == key))), None)


def get_source(db: Connection, key: str) -> Source:
    sources = all_sources(db)
    if key not in sources:
        near = get_close_matches(key, sources, 1)
        advice = f"did you mean {near[0]}?" if near else "see catalogue source list"
        raise CatalogueError(f"no source has the key {key!r}; {advice}")
    return sources[key]


def imports_of(db: Connection, key: str) -> list[Import]:
    finds = select(func.count()).where(OccurrenceRow.import_id == ImportRow.id).scalar_subquery()
    query = select(ImportRow, finds).join(SourceRow).where(SourceRow.key == key)
    return [
        Import(source=key, families=count, **row.model_dump(exclude={"source_id", "options"}))
        for row, count in fetch(db, query.order_by(col(ImportRow.id)))
    ]


def unused_key(taken: Container[str], key: str) -> str:
    return next(x for n in count(1) if (x := f"{key}-{n}" if n > 1 else key) not in taken)


def checked(source: Source) -> Source:
    """Return the source with the date that its arXiv number gives, or say what is wrong with it."""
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


def save_source(
    db: Connection, source: Source, *, implicit: bool, shipped: str | None = None
) -> int:
    """Create the source or update the fields that it has, and return its id.

    For a shipped source, `shipped` is its text as shipped, and an empty field counts too.
    """
    given = asdict(source if shipped else checked(source)) | {"implicit": implicit}
    if shipped:
        given["as_shipped"] = shipped
    else:
        given = {name: value for name, value in given.items() if value is not None}
    upsert = insert(SourceRow).values(given)
    db.execute(upsert.on_conflict_do_update(index_elements=["key"], set_=given))
    return source_id(db, source.key) or 0


def remove_unused_sources(db: Connection) -> None:
    """Remove the sources that an import made, once the last of their imports has gone."""
    unused = col(SourceRow.id).not_in(select(ImportRow.source_id))
    db.execute(delete(SourceRow).where(col(SourceRow.implicit), unused))
