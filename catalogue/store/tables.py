"""The tables. A change here needs a migration, and a test holds the two together.

Sources, imports, claims and runs are read and written as these models. Classes and their finds
come by the million, and go through `rows`.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from sqlalchemy import Connection, Index, Insert, UniqueConstraint, insert
from sqlalchemy.orm import registry
from sqlmodel import Field, Session, SQLModel


class Table(SQLModel, registry=registry()):
    """Keeps these tables out of the metadata of a program that uses SQLModel itself."""


@cache
def _inserting(model: type[Table]) -> Insert:
    """To make the statement, and the key that it is compiled under, costs more than to run it."""
    return insert(Table.metadata.tables[str(model.__tablename__)])


def add(db: Connection, model: type[Table], **values: Any) -> int:
    """Insert a row, and return its id. To make an instance first would take three times as long."""
    return int(db.execute(_inserting(model), values).lastrowid)


def fetch(db: Connection, query: Any) -> Sequence[Any]:
    """Run a query inside the connection's transaction, which stays open."""
    with Session(db, join_transaction_mode="rollback_only") as session:
        return list(session.exec(query))


class Setting(Table, table=True):
    """The catalogue's identity; whether it wants shipped data, and the edition and files loaded."""

    __tablename__ = "setting"
    key: str = Field(primary_key=True)
    value: str


class SourceRow(Table, table=True):
    __tablename__ = "source"
    id: int = Field(default=None, primary_key=True)
    key: str = Field(unique=True)
    authors: str | None = None
    title: str | None = None
    year: int | None = None
    month: int | None = None
    arxiv: str | None = None
    doi: str | None = None
    url: str | None = None
    note: str | None = None
    implicit: bool = False
    """Made by an import, and so removed with the last of its imports."""
    journal: str | None = None
    volume: str | None = None
    pages: str | None = None
    as_shipped: str | None = None
    """The source as a release last gave it, in JSON. The user's own sources have none."""


class ImportRow(Table, table=True):
    __tablename__ = "import"
    __table_args__ = ({"sqlite_autoincrement": True},)
    id: int = Field(default=None, primary_key=True)
    source_id: int = Field(foreign_key="source.id")
    kind: str
    """file, merge, search, or the name of a series."""
    file: str
    sha256: str
    options: str
    shipped: bool
    time: str
    version: str


class RetractionRow(Table, table=True):
    """An import of the user's that was undone, so that a backup which holds it may be replaced."""

    __tablename__ = "retraction"
    id: int = Field(primary_key=True)
    sha256: str | None = None
    time: str | None = None


class ParameterSetRow(Table, table=True):
    """A parameter set in one group."""

    __tablename__ = "parameter_set"
    __table_args__ = (UniqueConstraint("v", "x", "y", "z", "group_name"),)
    id: int = Field(default=None, primary_key=True)
    v: int
    x: int
    y: int
    z: int
    lam: int
    group_name: str


class ClassRow(Table, table=True):
    """A class is its group and form. The label is only an index, so a clash would lose nothing."""

    __tablename__ = "class"
    __table_args__ = (Index("ix_class_v", "v", "propus", "border"),)
    id: int = Field(default=None, primary_key=True)
    label: str = Field(index=True)
    group_name: str
    v: int
    form: str
    symmetric: int
    skew: int
    propus: bool
    twisted: bool
    multipliers: int
    border: int


class EdgeRow(Table, table=True):
    """An edge that has been checked. It stays for as long as its class does."""

    __tablename__ = "edge"
    class_id: int = Field(foreign_key="class.id", primary_key=True)
    symmetric: bool
    record: str


class MembershipRow(Table, table=True):
    """A class in a parameter set. Flags and checksums are sums over these rows."""

    __tablename__ = "membership"
    __table_args__ = ({"sqlite_with_rowid": False},)
    parameter_set_id: int = Field(foreign_key="parameter_set.id", primary_key=True)
    class_id: int = Field(foreign_key="class.id", primary_key=True)
    a_symmetric: bool
    d_symmetric: bool
    digest: int


class OccurrenceRow(Table, table=True):
    __tablename__ = "occurrence"
    id: int = Field(default=None, primary_key=True)
    class_id: int = Field(foreign_key="class.id", index=True)
    import_id: int = Field(foreign_key="import.id", index=True)
    line: int
    blocks: str


class ClaimRow(Table, table=True):
    __tablename__ = "claim"
    id: int = Field(default=None, primary_key=True)
    parameter_set_id: int = Field(foreign_key="parameter_set.id")
    import_id: int = Field(foreign_key="import.id")
    line: int
    flags: str
    complete: bool


class RunRow(Table, table=True):
    __tablename__ = "run"
    id: int = Field(default=None, primary_key=True)
    parameter_set_id: int | None = Field(foreign_key="parameter_set.id", index=True)
    import_id: int = Field(foreign_key="import.id")
    group_name: str
    method: str
    multipliers: str
    seed: int
    shards: int
    shards_done: int
    finished: bool
    blocks: int
    classes: int
    checksum: int
    core_seconds: float
    version: str
    details: str
