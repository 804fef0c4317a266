"""Opening, creating, migrating and copying the SQLite file, and its transactions."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from catalogue.errors import CatalogueError
from catalogue.files import SQLITE_MAGIC, replacing

REVISIONS = ("0001",)
"""Every format version, oldest first. The last is the head of the migrations."""

MIGRATIONS = Path(__file__).with_name("migrations")
_APPLICATION_ID = b"PROP"
_WAIT_SECONDS = 30
_CAUSES = {
    "SQLITE_BUSY": "another command is writing to it; try again when that ends",
    "SQLITE_READONLY": "it is read-only",
    "SQLITE_FULL": "the disk is full; nothing was stored",
    "SQLITE_IOERR": "the disk is full or failing; nothing was stored",
    "SQLITE_CORRUPT": "the file is damaged; restore a backup",
    "SQLITE_NOTADB": "the file is damaged; restore a backup",
}


def default_path() -> Path:
    """Return CATALOGUE_DB, or else a file in the user's data directory."""
    if chosen := os.environ.get("CATALOGUE_DB"):
        return Path(chosen)
    from platformdirs import user_data_path

    return user_data_path("propus-catalogue", appauthor=False) / "catalogue.db"


def is_absent(path: Path) -> bool:
    return not path.exists() or (path.is_file() and path.stat().st_size == 0)


class Database:
    """One catalogue file. It is in WAL mode, so that readers never wait for a writer."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._engine = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)

    @staticmethod
    def create(path: Path, *, shipped: bool) -> bool:
        """Make an empty catalogue. Return False if another process has just made it."""
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = Database(path.with_name(f".{os.getpid()}.{path.name}"))
        try:
            draft.path.write_bytes(b"")
            with draft.writing() as db:
                db.exec_driver_sql(f"PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)}")
                _migrate(db)
                db.exec_driver_sql("INSERT INTO setting VALUES ('shipped', ?)", (int(shipped),))
            with closing(draft._connect()) as raw:
                raw.execute("PRAGMA journal_mode = WAL")
            try:
                os.link(draft.path, path)  # unlike a rename, it never replaces a rival's file
            except OSError:
                if not is_absent(path):
                    return False
                draft.path.replace(path)
            return True
        finally:
            draft.path.unlink(missing_ok=True)

    def revision(self) -> str:
        """Return the format version. Refuse, untouched, a file that this release cannot read."""
        with self.path.open("rb") as file:
            header = file.read(72)
        if not header.startswith(SQLITE_MAGIC) or header[68:] != _APPLICATION_ID:
            raise CatalogueError(f"{self.path}: not a catalogue, so it was left untouched")
        with self.reading() as db:
            revision = str(db.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
        if revision not in REVISIONS:
            raise CatalogueError(
                f"{self.path}: a newer release wrote it (format {revision}), so it was left "
                "untouched; upgrade propus-catalogue"
            )
        return revision

    def upgrade(self) -> Path | None:
        """Bring an older file up to date, and return the backup that was taken first."""
        if (revision := self.revision()) == REVISIONS[-1]:
            return None
        backup = self.path.with_name(f"{self.path.name}.format-{revision}.bak")
        self.backup(backup)
        with self.writing() as db:
            _migrate(db)
        return backup

    def backup(self, out: Path) -> None:
        """Write a consistent copy, even while another command writes."""
        if out.exists() and out.samefile(self.path):
            raise CatalogueError(f"{out}: a backup cannot replace the catalogue itself")
        with (
            self._explaining(),
            replacing(out, database=True) as temporary,
            closing(self._connect()) as source,
            closing(sqlite3.connect(temporary)) as copy,
        ):
            source.backup(copy)

    def _connect(self) -> sqlite3.Connection:
        path = self.path.resolve()
        writable = os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)
        # A read-only file with no log beside it has no writer, and must not be given a log.
        frozen = not writable and not Path(f"{path}-wal").exists()
        mode = "immutable=1" if frozen else "mode=rw"
        return sqlite3.connect(
            f"{path.as_uri()}?{mode}", _WAIT_SECONDS, isolation_level=None, uri=True
        )

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = getattr(error, "orig", error)
            name = "_".join(getattr(cause, "sqlite_errorname", "").split("_")[:2])
            raise CatalogueError(f"{self.path}: {_CAUSES.get(name, cause)}") from error

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Yield a connection that sees one moment of the catalogue, and takes no write lock."""
        with self._explaining(), self._engine.connect() as db:
            db.exec_driver_sql("BEGIN")
            yield db

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Yield a connection whose changes land together at the end, or not at all."""
        with self._explaining(), self._engine.connect() as db:
            db.exec_driver_sql("PRAGMA cache_size = -100000")
            db.exec_driver_sql("BEGIN IMMEDIATE")
            yield db
            db.commit()


def _migrate(db: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")
