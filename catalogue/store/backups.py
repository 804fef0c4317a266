"""Copying a catalogue and putting a copy back, without losing what the other file holds."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.files import check_writable, replacing
from catalogue.store.connections import BusyError, connect, explaining, is_writable
from catalogue.store.database import (
    REVISIONS,
    Database,
    Tracker,
    is_absent,
    is_old,
    migrate,
    revision_of,
    settings,
)
from catalogue.store.journal import (
    is_unborn,
    logs_of,
    required_journal,
    save_stale_log,
    state_of,
    unused_name,
)


def identity_of(db: Connection) -> str | None:
    """What a catalogue shares with its copies. The first format has only its first import."""
    first = "SELECT time || ' ' || sha256 FROM import ORDER BY id LIMIT 1"
    return settings(db).get("identity") or db.exec_driver_sql(first).scalar()


def _own_imports(db: Connection) -> set[tuple[int, str, str]]:
    rows = db.exec_driver_sql("SELECT id, sha256, time FROM import WHERE NOT shipped")
    return {(row.id, row.sha256, row.time) for row in rows}


def _own_sources(db: Connection) -> set[str]:
    """The keys that were given with `source add`. Nothing removes one."""
    made = "as_shipped IS NULL" if revision_of(db) != REVISIONS[0] else "1"
    return set(
        db.exec_driver_sql(f"SELECT key FROM source WHERE NOT implicit AND {made}").scalars()
    )


def _objection(ours: Database, target: Database) -> str | None:
    """Say what would be lost with the target, unless it is an earlier copy of ours."""
    try:
        target.revision()
        with target.reading() as db:
            identity, imports, sources = identity_of(db), _own_imports(db), _own_sources(db)
    except BusyError:
        raise
    except CatalogueError:
        return "it is not a catalogue that this release can read"
    with ours.reading() as db:
        if identity not in (None, identity_of(db)):
            return "it is another catalogue"
        retracted = set(map(tuple, db.exec_driver_sql("SELECT * FROM retraction")))
        lost = {x for x in imports - _own_imports(db) if not {x, (x[0], None, None)} & retracted}
        if lost or sources - set(db.exec_driver_sql("SELECT key FROM source").scalars()):
            return "it holds imports or sources that this catalogue never had"
    return None


def _fill(draft: Path, source: Database, out: Path, *, page_size: int | None = None) -> None:
    """Copy into an empty file that nobody else knows of, and that is to be `out`."""
    with (
        explaining(out),
        closing(source.connect_to_read()) as original,
        closing(connect(draft, "rw", 0)) as copy,
    ):
        copy.execute("PRAGMA locking_mode = EXCLUSIVE")  # which needs no shared memory
        original.backup(copy)
        if page_size:
            copy.executescript(f"PRAGMA journal_mode = OFF; PRAGMA page_size = {page_size}; VACUUM")
        copy.execute(f"PRAGMA journal_mode = {required_journal(out) or 'wal'}")


def _copy_anew(source: Database, out: Path, *, keep_as: Path | None = None) -> None:
    """Make a new file, which gets its name only when it is whole. Remove or keep the former."""
    before = state_of(out)
    with replacing(out, database=True) as draft:
        _fill(draft, source, out)
        if state_of(out) != before:
            raise CatalogueError(f"{out}: another command is using it, so it was left untouched")
        if keep_as:
            moves = zip(logs_of(out), logs_of(keep_as), strict=True)
            for old, new in (*moves, (out.resolve(), keep_as)):
                with suppress(FileNotFoundError):
                    old.rename(new)
        elif is_unborn(out):  # without its journal it would pass for a damaged catalogue
            out.resolve().unlink(missing_ok=True)
        save_stale_log(out)
        for log in logs_of(out):
            log.unlink(missing_ok=True)


@contextmanager
def _with_page_size(source: Database, size: int) -> Iterator[Database]:
    """Yield the source or a copy: a file with a write-ahead log takes only pages of its size."""
    if source.pragma("page_size") == size:
        yield source
        return
    with TemporaryDirectory() as folder:
        (draft := Path(folder) / "copy.db").touch()
        _fill(draft, source, draft, page_size=size)
        yield Database(draft, source.name)


def _copy_into(source: Database, target: Database, *, keep_as: Path | None = None) -> None:
    """SQLite writes the target in one transaction, so its log and its readers stay true to it.

    It must begin that transaction itself, so we cannot hold the lock from the copy that is kept.
    What a rival wrote in between would be in neither file, so then we stop.
    """
    rival = BusyError(f"{target.name}: another command is using it, so it was left untouched")

    def stop_if_busy(status: int, _remaining: int, _total: int) -> None:
        if status == sqlite3.SQLITE_BUSY:
            raise rival

    with (
        _with_page_size(source, int(target.pragma("page_size"))) as fitting,
        explaining(target.name),
        closing(fitting.connect_to_read()) as original,
        closing(target.connect()) as copy,
    ):
        with target.writing():  # waits for a writer that is at work already
            seen = copy.execute("PRAGMA data_version").fetchone()
        if keep_as:
            _copy_anew(target, keep_as)
        copy.execute("BEGIN EXCLUSIVE")
        if copy.execute("PRAGMA data_version").fetchone() != seen:
            raise rival
        copy.execute("PRAGMA busy_timeout = 0")
        copy.execute("ROLLBACK")
        original.backup(copy, progress=stop_if_busy)
    target.set_journal(required_journal(target.path) or "wal")


def _is_sound(database: Database) -> bool:
    try:
        database.revision()
        database.check_pages("")
    except BusyError:
        raise
    except CatalogueError:
        return False
    return True


def _is_in_use(path: Path) -> bool:
    """The last connection to close removes the logs, and we have just closed ours."""
    return any(log.exists() for log in logs_of(path))


def _check_target(source: Database, out: Path) -> None:
    check_writable(out, database=True)
    if out.exists() and not out.is_file():
        raise CatalogueError(f"{out}: a catalogue must be a regular file")
    if out.exists() and out.samefile(source.path):
        raise CatalogueError(f"{out}: a copy cannot replace the catalogue itself")


def backup(source: Database, out: Path, *, force: bool = False) -> None:
    """Write a consistent copy, even while another command writes."""
    _check_target(source, out)
    target = Database(out)
    if not is_absent(out) and not force:
        if objection := _objection(source, target):
            raise CatalogueError(
                f"{out}: {objection}, so it was left untouched; choose another name, or --force"
            )
        source.check_pages(f"{out} was left untouched, so restore that")
    if not is_absent(out) and is_writable(out) and _is_sound(target) and _is_in_use(out):
        _copy_into(source, target)
    else:
        _copy_anew(source, out)


def restore(copy: Database, target: Database) -> Path | None:
    """Put a copy in the catalogue's place. Return where the file that was there is kept."""
    copy.revision()
    copy.check_pages(f"{target.name} was left untouched")
    target.path.parent.mkdir(parents=True, exist_ok=True)
    _check_target(copy, target.path)
    kept = None if is_absent(target.path) else unused_name(target.path, "before-restore")
    if kept and _is_sound(target):
        _copy_into(copy, target, keep_as=kept)
    else:
        _copy_anew(copy, target.path, keep_as=kept)
    return kept


def upgrade(database: Database, track: Tracker, *, wait: bool) -> Path | None:
    """Bring an older file up to date, and return the backup that was taken first."""
    kept = None
    try:
        with database.writing(wait=wait) as db:
            if is_old(revision := revision_of(db)):
                kept = unused_name(database.path, f"format-{revision}")
                _copy_anew(database, kept)
                migrate(db, track)
    except (CatalogueError, KeyboardInterrupt):
        if kept and _is_sound(database) and database.revision() == revision:
            kept.unlink(missing_ok=True)  # nothing has changed, and each attempt would leave a copy
        raise
    return kept
