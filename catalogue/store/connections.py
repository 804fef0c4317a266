"""Connecting to SQLite, with or without the right to write, and saying what its errors mean."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from catalogue.errors import CatalogueError
from catalogue.files import sqlite_uri
from catalogue.store.journal import FileState, logs_of, state_of

OLDEST_SQLITE = (3, 32)
_DAMAGED = "the file is damaged; restore a backup"
_CAUSES = {
    "SQLITE_BUSY": "another command is writing to it; try again when that ends",
    "SQLITE_READONLY": "it is read-only",
    "SQLITE_CANTOPEN": "it cannot be opened; check the permissions on it and on its folder",
    "SQLITE_FULL": "the disk is full; nothing was stored",
    "SQLITE_IOERR": "the disk is full or failing; nothing was stored",
    "SQLITE_IOERR_LOCK": "its file system has no locks; use --db or CATALOGUE_DB for a local disk",
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_NOTADB": _DAMAGED,
}
_COPY_ATTEMPTS = 20


class BusyError(CatalogueError):
    """Another process holds the lock."""


@cache
def check_sqlite() -> None:
    """Refuse an SQLite that lacks iif(), room for 32,766 values in a statement, or JSON."""
    fits = sqlite3.sqlite_version_info >= OLDEST_SQLITE
    try:
        with closing(sqlite3.connect(":memory:")) as db:
            db.execute("SELECT * FROM json_each('[]')")
        has = ""
    except sqlite3.OperationalError:
        fits, has = False, " without JSON"
    if not fits:
        raise CatalogueError(
            f"this Python has SQLite {sqlite3.sqlite_version}{has}, but the catalogue needs "
            "{}.{} or later, with JSON; use a newer Python, such as conda's".format(*OLDEST_SQLITE)
        )


@contextmanager
def explaining(name: Path) -> Iterator[None]:
    """Turn SQLite's errors into ones that name this file and the cause."""
    try:
        yield
    except (DBAPIError, sqlite3.Error) as error:
        cause = getattr(error, "orig", error)
        code = getattr(cause, "sqlite_errorname", "")
        kind = "_".join(code.split("_")[:2])
        message = f"{name}: {_CAUSES.get(code) or _CAUSES.get(kind, cause)}"
        raise (BusyError if kind == "SQLITE_BUSY" else CatalogueError)(message) from error


def connect(path: Path, mode: str, wait: float) -> sqlite3.Connection:
    uri = sqlite_uri(path.resolve(), f"mode={mode}")
    return sqlite3.connect(uri, wait, isolation_level=None, uri=True)


def _opened(db: sqlite3.Connection) -> sqlite3.Connection:
    """Make SQLite open the file and its logs now."""
    try:
        db.execute("PRAGMA schema_version")
    except BaseException:
        db.close()
        raise
    return db


def connect_to_read(path: Path, wait: float) -> sqlite3.Connection:
    """Connect to a file that we may write, even if its disk has no room for the log's index.

    Told that the index is read-only, SQLite builds one in memory, and still takes its locks.
    """
    try:
        return _opened(connect(path, "rw", wait))
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith("SQLITE_IOERR_SHM"):
            raise
    db = _opened(connect(path, "ro&readonly_shm=1", wait))
    db.execute("PRAGMA temp_store = MEMORY")  # a long sort would go to a disk, perhaps this one
    return db


def is_writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)


class Onlooker:
    """Reads a file that it may not write, and that its owner may change at any time.

    While the owner has the file open there is a log, and SQLite's locks protect a reader. Without
    one they do not, and a log that we made would lock the owner out. So we read a private copy.
    """

    def __init__(self, path: Path) -> None:
        from tempfile import TemporaryDirectory

        self._path, self._folder = path, TemporaryDirectory(ignore_cleanup_errors=True)
        self._copied: FileState = []
        self._copies = 0

    def connect(self, wait: float) -> sqlite3.Connection:
        log, index, journal = logs_of(self._path)
        for _ in range(_COPY_ATTEMPTS):
            if journal.exists() or (log.exists() and index.exists()):
                with suppress(sqlite3.OperationalError):  # the log has just gone, or needs mending
                    return _opened(connect(self._path, "ro", wait))
            if (state := state_of(self._path)) != self._copied:
                self._copy(state)
            if state_of(self._path) == self._copied:
                return connect(self._copy_of(self._path.resolve()), "rw", wait)
        raise CatalogueError(f"{self._path}: it keeps changing, and you have no right to lock it")

    def _copy_of(self, part: Path) -> Path:
        return Path(self._folder.name, str(self._copies), part.name)

    def _copy(self, state: FileState) -> None:
        shutil.rmtree(self._copy_of(self._path).parent, ignore_errors=True)
        self._copies += 1
        self._copy_of(self._path).parent.mkdir()
        with suppress(FileNotFoundError):
            for part, *_ in state:
                shutil.copyfile(part, self._copy_of(part))
            self._copied = state
