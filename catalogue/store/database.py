"""One catalogue file: creating it, its format version, its transactions, and copies of it."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine

from catalogue.errors import CatalogueError
from catalogue.files import application_id, shipped_folder
from catalogue.store.connections import (
    BusyError,
    Onlooker,
    check_sqlite,
    connect,
    connect_to_read,
    explaining,
    is_writable,
)
from catalogue.store.journal import is_unborn, logs_of, required_journal

REVISIONS = ("0001", "0002", "0003")
"""Every format version, oldest first. The last is the head of the migrations."""

MIGRATIONS = Path(__file__).with_name("migrations")
SCHEMA = shipped_folder("schemas") / "catalogue.sql"
_APPLICATION_ID = int.from_bytes(b"PROP")
_WAIT_SECONDS = 30

Tracker = Callable[[dict[str, int]], Iterator[str]]
"""Given the size of each part of some work, yields their names, perhaps behind a progress bar."""


def default_path() -> Path:
    """Return CATALOGUE_DB, or else a file in the user's data directory."""
    if chosen := os.environ.get("CATALOGUE_DB"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("propus-catalogue", appauthor=False) / "catalogue.db"


def path_for(given: Path | str | None) -> Path:
    path = Path(given).expanduser() if given else default_path()
    if path.is_dir():
        raise CatalogueError(f"{path}: not a catalogue: it is a directory")
    return path


def is_absent(path: Path) -> bool:
    """Whether nothing is there, or only what a killed or unfinished creation has written."""
    return not path.exists() or (path.is_file() and (not path.stat().st_size or is_unborn(path)))


def settings(db: Connection) -> dict[str, str]:
    return dict(db.connection.cursor().execute("SELECT key, value FROM setting").fetchall())


class Database:
    """The file at `path`. Errors call it `name`, which differs for a private copy."""

    def __init__(self, path: Path, name: Path | None = None) -> None:
        check_sqlite()
        self.path, self.name = path, name or path
        self._reader = create_engine("sqlite://", creator=self.connect_to_read, poolclass=NullPool)
        self._writer = create_engine("sqlite://", creator=self.connect, poolclass=NullPool)
        self._keepsake: object = None

    @cached_property
    def _onlooker(self) -> Onlooker:
        return Onlooker(self.path)

    def connect(self) -> sqlite3.Connection:
        return connect(self.path, "rw", _WAIT_SECONDS)

    def connect_to_read(self) -> sqlite3.Connection:
        if self.path.exists() and not is_writable(self.path):
            return self._onlooker.connect(_WAIT_SECONDS)
        try:
            return connect_to_read(self.path, _WAIT_SECONDS)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname != "SQLITE_CANTOPEN" or not self.path.exists():
                raise
        return self._onlooker.connect(_WAIT_SECONDS)  # the disk has no room even for an empty log

    def pragma(self, name: str) -> int | str:
        with explaining(self.name), closing(self.connect_to_read()) as raw:
            value: int | str = raw.execute(f"PRAGMA {name}").fetchone()[0]
        return value

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Yield a connection that sees one moment of the catalogue, and takes no write lock."""
        with explaining(self.name), self._reader.connect() as db:
            db.exec_driver_sql("BEGIN")
            yield db

    @contextmanager
    def writing(self, *, wait: bool = True, bounded: bool = False) -> Iterator[Connection]:
        """Yield a connection whose changes land together at the end, or not at all.

        If the work is `bounded`, the pages that a savepoint would restore are kept in memory.
        """
        if not is_writable(self.path):
            raise CatalogueError(f"{self.name}: it is read-only, or its folder is")
        with explaining(self.name), self._writer.connect() as db:
            db.exec_driver_sql("PRAGMA cache_size = -100000")
            db.exec_driver_sql(f"PRAGMA temp_store = {'MEMORY' if bounded else 'DEFAULT'}")
            db.exec_driver_sql(f"PRAGMA busy_timeout = {1000 * _WAIT_SECONDS * wait}")
            db.exec_driver_sql("BEGIN IMMEDIATE")
            db.exec_driver_sql(f"PRAGMA busy_timeout = {1000 * _WAIT_SECONDS}")
            yield db
            db.commit()

    def begin_anew(self, db: Connection) -> bool:
        """If the locked file is still empty, part it from the logs of a former file of that name.

        SQLite itself drops a log beside an empty file, but not the log's index, which a process
        that still reads the former file would keep alive.
        """
        if db.exec_driver_sql("SELECT 1 FROM sqlite_master").first():
            return False
        if db.exec_driver_sql("PRAGMA journal_mode").scalar() != "wal":
            for log in logs_of(self.path)[:2]:
                log.unlink(missing_ok=True)
        return True

    def touch(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with explaining(self.name):
            connect(self.path, "rwc", _WAIT_SECONDS).close()

    def create(self, *, shipped: bool) -> bool:
        """Make an empty catalogue. Return False if another process has just made it."""
        from uuid import uuid4

        journal = required_journal(self.path) or "wal"
        self.touch()
        while is_absent(self.path):
            try:
                with self.writing(wait=False) as db:
                    if not self.begin_anew(db):
                        break
                    db.exec_driver_sql(f"PRAGMA application_id = {_APPLICATION_ID}")
                    for statement in SCHEMA.read_text(encoding="utf-8").split(";\n"):
                        db.exec_driver_sql(statement)
                    db.exec_driver_sql("INSERT INTO alembic_version VALUES (?)", REVISIONS[-1:])
                    db.exec_driver_sql(
                        "REPLACE INTO setting VALUES ('shipped', ?), ('identity', ?)",
                        (int(shipped), uuid4().hex),
                    )
                    db.exec_driver_sql(
                        "PRAGMA locking_mode = EXCLUSIVE"
                    )  # so no rival gets between
                    db.commit()
                    db.exec_driver_sql(f"PRAGMA journal_mode = {journal}")
                return True
            except BusyError:
                pause()
        return False

    def set_journal(self, mode: str) -> None:
        """Change the journal mode. That needs the file to itself, if only for a moment."""
        if self.pragma("journal_mode") == mode:
            return
        for attempts_left in range(10 * min(_WAIT_SECONDS, 2), -1, -1):
            try:
                with explaining(self.name), closing(self.connect()) as raw:
                    raw.execute(f"PRAGMA journal_mode = {mode}")
                return
            except BusyError:  # SQLite does not always wait for this lock
                if not attempts_left:
                    raise CatalogueError(
                        f"{self.name}: its journal must change to {mode}, to be safe on this file "
                        "system; try again when no other program has it open"
                    ) from None
                pause()

    def revision(self) -> str:
        """Return the format version. Refuse, untouched, a file that this release cannot read."""
        if not os.access(self.path, os.R_OK):
            self.path.open("rb").close()  # for the system's own words
        if application_id(self.path) not in (_APPLICATION_ID, -1):
            raise CatalogueError(f"{self.name}: not a catalogue, so it was left untouched")
        with self.reading() as db:
            revision = revision_of(db)
        if revision not in REVISIONS:
            raise CatalogueError(
                f"{self.name}: a newer release wrote it (format {revision}), so it was left "
                "untouched; upgrade propus-catalogue"
            )
        return revision

    def check_pages(self, advice: str) -> None:
        """Refuse a file with damage anywhere in it."""
        with explaining(self.name):
            try:
                with closing(self.connect_to_read()) as raw:
                    verdict = raw.execute("PRAGMA quick_check(1)").fetchone()[0]
            except sqlite3.DatabaseError as error:
                if not error.sqlite_errorname.startswith("SQLITE_CORRUPT"):
                    raise
                verdict = "damaged"
        if verdict != "ok":
            raise CatalogueError(f"{self.name}: the file is damaged; {advice}")

    def private_copy(self) -> "Database":
        """Return a copy in this release's format, which lasts as long as it is referred to."""
        from tempfile import TemporaryDirectory

        revision, folder = self.revision(), TemporaryDirectory(ignore_cleanup_errors=True)
        copy = Database(Path(folder.name) / "copy.db", self.name)
        copy._keepsake = folder
        with (
            explaining(self.name),
            closing(self.connect_to_read()) as source,
            closing(connect(copy.path, "rwc", 0)) as target,
        ):
            source.backup(target)
        copy.check_pages("ask for another copy, or restore a backup")
        if is_old(revision):
            with copy.writing() as db:
                migrate(db, iter)
        return copy


def pause() -> None:
    from time import sleep

    sleep(0.1)


def is_old(revision: str) -> bool:
    return revision != REVISIONS[-1]


def revision_of(db: Connection) -> str:
    return str(db.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())


def migrate(db: Connection, track: Tracker) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
    if db.exec_driver_sql("DELETE FROM setting WHERE key = 'underived'").rowcount:
        from catalogue.store.derived import derive_columns

        derive_columns(db, track)
