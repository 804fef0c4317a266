"""The data that the catalogue ships with, and keeping a catalogue up to date with it."""

from collections.abc import Callable, Iterator
from functools import cache
from hashlib import sha256
from pathlib import Path

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.store.database import Database
from catalogue.store.sources import Source, save_source

OWN_SOURCES = ("census", "searches")
SERIES_SOURCES = {"T": "turyn1972", "X": "xia2005"}

_PACKAGED = Path(__file__).parents[1] / "data"
DATA = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "data"
_SOURCES = "sources.yaml"
_FOLDERS = ("published", "series", *OWN_SOURCES)


@cache
def known_sources() -> dict[str, Source]:
    import yaml

    listed = yaml.safe_load((DATA / _SOURCES).read_text(encoding="utf-8"))
    return {key: Source(key, **fields) for key, fields in listed.items()}


def _pending(db: Connection) -> dict[str, str]:
    """Return the hash of each shipped file that the catalogue has not seen in this form."""
    seen = {row.key: row.value for row in db.exec_driver_sql("SELECT key, value FROM setting")}
    if seen.get("shipped") != "1":
        return {}
    paths = [DATA / _SOURCES, *(p for name in _FOLDERS for p in sorted(DATA.glob(f"{name}/[!.]*")))]
    names = {
        f"data/{p.relative_to(DATA).as_posix()}": sha256(p.read_bytes()).hexdigest() for p in paths
    }
    return {name: digest for name, digest in names.items() if seen.get(name) != digest}


def _load(db: Connection, name: str, digest: str) -> list[str]:
    """Send one file through the door, in place of its earlier form. Return what went wrong."""
    from catalogue import formats
    from catalogue.formats.pieces import Options
    from catalogue.formats.run_files import read_runs
    from catalogue.formats.stream import open_text
    from catalogue.maths.group import Group
    from catalogue.records import Candidate
    from catalogue.store.door import Delivery, Door
    from catalogue.store.report import ImportReport
    from catalogue.store.retract import retract

    for (number,) in db.exec_driver_sql(
        "SELECT id FROM import WHERE shipped AND file = ?", (name,)
    ).all():
        retract(db, number)
    path, door = DATA.parent / name, Door(db, ImportReport(), track_flags=False)
    folder = path.parent.name
    if name.endswith(_SOURCES):
        for source in known_sources().values():
            save_source(db, source, implicit=False)
    elif path.suffix == ".xz":
        try:
            runs = read_runs(path)
        except CatalogueError as error:
            return [str(error)]
        for i, (run, families) in enumerate(runs):
            group = Group.of(run.group)
            items = [Candidate(group, blocks) for blocks in families]
            door.admit(
                Delivery(
                    Source(folder), "search", name, items, lambda: digest, f"run {i}", True, run
                )
            )
    else:
        kind, key = (
            (path.stem, SERIES_SOURCES[path.stem]) if folder == "series" else ("file", path.stem)
        )
        with open_text(path) as text:
            door.admit(
                Delivery(
                    Source(key),
                    kind,
                    name,
                    formats.read(text, Options()),
                    text.sha256,
                    shipped=True,
                )
            )
    return [str(problem) for problem in door.report.problems if problem.severity == "error"]


Tracker = Callable[[dict[str, int]], Iterator[str]]
"""Given the size of each file to load, yields their names, perhaps behind a progress bar."""


def bring_up_to_date(database: Database, notify: Callable[[str], None], track: Tracker) -> None:
    """Load the shipped files that are new or changed. With none, it takes no write lock."""
    with database.reading() as db:
        if not _pending(db):
            return
        was_filled = db.exec_driver_sql("SELECT 1 FROM import LIMIT 1").first()
    try:
        with database.writing() as db:
            pending = _pending(db)
            for name in track({name: (DATA.parent / name).stat().st_size for name in pending}):
                for fault in _load(db, name, pending[name]):
                    notify(f"Damaged shipped data, so reinstall: {fault}")
                db.exec_driver_sql("REPLACE INTO setting VALUES (?, ?)", (name, pending[name]))
    except CatalogueError as error:
        if not was_filled:
            raise
        notify(f"This release has new data, which is not loaded yet: {error}")
