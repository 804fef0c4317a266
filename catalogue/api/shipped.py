"""The files that the catalogue ships with, and loading those that a catalogue has not seen."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.files import shipped_folder
from catalogue.publish.citation import Release
from catalogue.store import shipped as ledger
from catalogue.store.database import Tracker
from catalogue.store.sources import Source
from catalogue.version import __version__

if TYPE_CHECKING:
    from catalogue.formats.run_files import Runs
    from catalogue.records import Item
    from catalogue.store.door import Delivery, Door

OWN_SOURCES = ("census", "searches")
SERIES_SOURCES = {"T": "turyn1972", "X": "xia2005"}

DATA = shipped_folder("data")
_SOURCES = "data/sources.yaml"
_FOLDERS = ("published", "series", *OWN_SOURCES)

Reader = Callable[[Path], "Runs"]


@cache
def _sources_in(path: Path, _changed: int) -> dict[str, Source]:
    import yaml

    try:
        listed = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        return {key: Source(key, **fields) for key, fields in listed.items()}
    except (yaml.YAMLError, AttributeError, TypeError):
        raise CatalogueError(f"{path}: not a readable list of sources") from None


def known_sources() -> dict[str, Source]:
    path = DATA.parent / _SOURCES
    return _sources_in(path, path.stat().st_mtime_ns)


def digests() -> dict[str, str]:
    """Return the SHA-256 of each file that is there to load, with the sources first."""
    names, found = [_SOURCES], {}
    for folder in filter(lambda name: (DATA / name).is_dir(), _FOLDERS):
        listed = sorted(path.name for path in (DATA / folder).iterdir())
        names += [f"data/{folder}/{x}" for x in listed if x[0] != "."]
    for name in names:
        with suppress(FileNotFoundError, IsADirectoryError):
            found[name] = sha256((DATA.parent / name).read_bytes()).hexdigest()
    return found


class Manifest(NamedTuple):
    """What tools/manifest.py saw. The edition rises with each change, so it orders releases."""

    edition: int
    sha256: str
    sizes: dict[str, int]


def manifest() -> Manifest:
    try:
        return Manifest(**json.loads((DATA / "manifest.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        raise CatalogueError(f"{DATA / 'manifest.json'}: missing or damaged; reinstall") from None


def release() -> Release:
    return Release(__version__, manifest().edition)


def cite() -> str:
    """Return BibTeX for the catalogue itself, with its version and the edition of its data."""
    return release().bibtex()


def pending(db: Connection, *, again: bool = False) -> dict[str, str | None]:
    """Return each file to load with its hash, and with None each that is no longer there.

    With `again`, that includes the files that have not changed since they were loaded.
    """
    if not ledger.wants_data(db) or ledger.edition_of(db) > (listed := manifest()).edition:
        return {}
    loaded, present = ledger.loaded_files(db), digests()
    names = present | loaded | listed.sizes
    current = set() if again else {x for x in present if present[x] == loaded.get(x)}
    return {x: present.get(x) for x in names if x not in current}


def _deliveries(name: str, digest: str, keys: dict[str, str], read: Reader) -> Iterator["Delivery"]:
    from catalogue.maths.edges import Edge, EdgeError
    from catalogue.maths.run_record import RunRecord
    from catalogue.store.door import Delivery

    def delivery(
        key: str, kind: str, items: Iterable["Item"], run: RunRecord | None, n: int
    ) -> Delivery:
        source, options = Source(keys.get(key, key)), f"run {n}" if run else ""
        # Shipped files bring their edges, so that a first use does not wait for a search.
        return Delivery(
            source, kind, name, items, lambda: digest, options, True, run, edge_attempts=0
        )

    path = DATA.parent / name
    if path.parent.name in OWN_SOURCES:
        for n, (run, batch, edges) in enumerate(read(path)):
            items: list[Item] = [[batch]] if len(batch.lines) else []
            try:
                items += map(Edge.from_json, edges)
            except EdgeError as error:
                raise CatalogueError(f"{path}: {error}") from None
            yield delivery(path.parent.name, "search", items, run, n)
        return
    from catalogue import formats
    from catalogue.formats.pieces import Options
    from catalogue.formats.stream import open_text

    series = path.stem if path.parent.name == "series" else None
    with open_text(path) as text:
        key = SERIES_SOURCES[series] if series else path.stem
        yield delivery(key, series or "file", formats.read(text, Options()), None, 0)


def _load(door: "Door", name: str, digest: str, keys: dict[str, str], read: Reader) -> None:
    """Send a file through the door, or say how it is damaged."""
    from catalogue.store.audit import run_faults

    path, first, rejected = DATA.parent / name, len(door.report.imports), door.report.rejected
    for delivery in _deliveries(name, digest, keys, read):
        door.admit(delivery)
    if door.report.rejected > rejected:
        raise CatalogueError(f"{path}: it holds blocks that are not a family")
    if path.parent.name in OWN_SOURCES and run_faults(door.db, door.report.imports[first]):
        raise CatalogueError(f"{path}: its classes do not match the record of their run")


def _check_whole(name: str, digest: str | None, size: int | None) -> None:
    """Text that is cut short at the end of a line reads well, so only its size gives it away."""
    path = DATA.parent / name
    if size is not None and digest is None:
        raise CatalogueError(f"{path}: it is missing")
    if size is not None and path.suffix != ".xz" and path.stat().st_size < size:
        raise CatalogueError(f"{path}: it is cut short")


def update(
    db: Connection, notify: Callable[[str], None], track: Tracker, *, again: bool = False
) -> list[str]:
    """Add, replace and withdraw files. Return the damaged ones, whose earlier data stays."""
    from catalogue.formats.run_files import reading_ahead

    if not (changes := pending(db, again=again)):
        return []
    paths = (DATA.parent / name for name, digest in changes.items() if digest)
    with reading_ahead(path for path in paths if path.parent.name in OWN_SOURCES) as read:
        return _apply(db, changes, notify, track, read)


def _apply(
    db: Connection,
    changes: dict[str, str | None],
    notify: Callable[[str], None],
    track: Tracker,
    read: Reader,
) -> list[str]:
    from catalogue.store.door import Door
    from catalogue.store.report import ImportReport
    from catalogue.store.retract import retract
    from catalogue.store.sets import list_small_sets

    listed, damage, withdrawn, keys = manifest(), [], [], ledger.local_keys(db)
    door = Door(db, ImportReport(), track_flags=False)
    sizes = {x: (DATA.parent / x).stat().st_size if changes[x] else 0 for x in changes}
    imports = ledger.imports_by_file(db)
    for name in track(sizes):
        digest, earlier = changes[name], imports.get(name, [])
        db.exec_driver_sql("SAVEPOINT file")
        try:
            _check_whole(name, digest, listed.sizes.get(name))
            if name == _SOURCES:
                for notice in ledger.update_sources(db, known_sources()):
                    notify(notice)
                keys = ledger.local_keys(db)
            elif digest:
                _load(door, name, digest, keys, read)
            else:
                withdrawn.append(name)
            for number in earlier:
                retract(db, number, track_flags=False)
            ledger.note_setting(db, name, digest)
        except CatalogueError as error:
            db.exec_driver_sql("ROLLBACK TO file")
            damage.append(str(error))
            if name == _SOURCES:  # without them, credit could go to a user's source
                return damage
        db.exec_driver_sql("RELEASE file")
        if earlier or damage:  # rows have gone that the door remembers
            door = Door(db, ImportReport(), track_flags=False)
    ledger.withdraw_sources(db, known_sources())
    list_small_sets(db)
    ledger.note_setting(db, "edition", str(listed.edition))
    if withdrawn:
        notify(f"This release withdraws {', '.join(withdrawn)}. Your own imports are unchanged.")
    return damage
