"""What a catalogue remembers of shipped data: which files, of which edition, and their sources."""

import json
from dataclasses import asdict, replace
from typing import Any

from sqlalchemy import Connection, update
from sqlmodel import col, select

from catalogue.store.database import settings
from catalogue.store.sources import (
    Source,
    all_sources,
    checked,
    remove_unused_sources,
    save_source,
    unused_key,
)
from catalogue.store.tables import ImportRow, SourceRow, fetch


def wants_data(db: Connection) -> bool:
    return settings(db).get("shipped") == "1"


def edition_of(db: Connection) -> int:
    return int(settings(db).get("edition", 0))


def loaded_files(db: Connection) -> dict[str, str]:
    """Return the SHA-256 of each shipped file, as it was when it was loaded."""
    return {key: value for key, value in settings(db).items() if key.startswith("data/")}


def note_setting(db: Connection, key: str, value: str | None) -> None:
    db.exec_driver_sql("DELETE FROM setting WHERE key = ?", (key,))
    if value is not None:
        db.exec_driver_sql("INSERT INTO setting VALUES (?, ?)", (key, value))


def imports_by_file(db: Connection) -> dict[str, list[int]]:
    """Return the imports of each shipped file."""
    imports: dict[str, list[int]] = {}
    for name, number in fetch(db, select(ImportRow.file, ImportRow.id).where(ImportRow.shipped)):
        imports.setdefault(name, []).append(number)
    return imports


def _as_shipped(db: Connection) -> dict[str, dict[str, Any]]:
    rows = fetch(db, select(SourceRow.key, SourceRow.as_shipped))
    return {key: json.loads(text) for key, text in rows if text is not None}


def local_keys(db: Connection) -> dict[str, str]:
    """Return the key that each shipped source has here. It differs if the user had that key."""
    return {given["key"]: key for key, given in _as_shipped(db).items()}


def update_sources(db: Connection, sources: dict[str, Source]) -> list[str]:
    """Add and correct the shipped sources, but keep the user's own, and their changes to ours.

    Return what the user should be told.
    """
    ours, earlier, keys, notices = all_sources(db), _as_shipped(db), local_keys(db), []
    for source in map(checked, sources.values()):
        key = keys.get(source.key, source.key)
        if key in ours and key not in earlier and not ours[key].is_same_work(source):
            key = unused_key(ours, f"{source.key}@shipped")
            notices.append(
                f"This release has a source {source.key}, and so do you. Yours is unchanged, and "
                f"the release's is {key}: {source.citation}"
            )
        fields = {
            name: getattr(source, name) if value == earlier.get(key, {}).get(name) else value
            for name, value in asdict(ours.get(key, Source(key))).items()
        }
        shipped = json.dumps({k: x for k, x in asdict(source).items() if x is not None})
        save_source(db, replace(Source(**fields), key=key), implicit=False, shipped=shipped)
    return notices


def withdraw_sources(db: Connection, sources: dict[str, Source]) -> None:
    """A source that no longer ships goes, unless the user has used it or changed it."""
    ours = all_sources(db)
    for key, given in _as_shipped(db).items():
        if given["key"] not in sources:
            untouched = ours[key] == replace(Source(**given), key=key)
            own = update(SourceRow).where(col(SourceRow.key) == key)
            db.execute(own.values(as_shipped=None, implicit=untouched))
    remove_unused_sources(db)
