"""Getting a file ready: creating it, migrating it, and bringing its shipped data up to date."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from sqlalchemy import Connection

from catalogue.api import shipped
from catalogue.errors import CatalogueError
from catalogue.store.connections import BusyError, is_writable
from catalogue.store.database import Database, Tracker, is_absent, is_old, pause
from catalogue.store.journal import required_journal, save_stale_log
from catalogue.store.shipped import loaded_files, wants_data


class OpenFile:
    """A catalogue in use. A reader never waits for it to be updated; a writer updates it first."""

    def __init__(
        self, path: Path, *, empty: bool, notify: Callable[[str], None], track: Tracker
    ) -> None:
        self._file, self._notify, self._track = Database(path), notify, track
        self._migrated_copy: Database | None = None
        """What is read while the file itself cannot be migrated. A backup does without it."""
        self.damage: list[str] = []
        """The shipped files that could not be loaded, and why."""
        if is_absent(path):
            self._create(empty=empty)
        self._is_old = is_old(self._file.revision())
        if is_writable(path) and (journal := required_journal(path)):
            self._file.set_journal(journal)
        with self._file.reading() as db:
            self._is_behind = self._is_old or bool(shipped.pending(db))
            is_unfilled = wants_data(db) and not loaded_files(db)
        if is_unfilled:
            self._await_first_fill()
        elif self._is_behind:
            try:
                self._catch_up(wait=False)
            except CatalogueError as error:
                notify(f"This release has new data, which is not loaded yet: {error}")

    def _create(self, *, empty: bool) -> None:
        path = self._file.path
        if saved := save_stale_log(path):
            self._notify(f"A former {path.name} left its log behind. It is kept as {saved}")
        if self._file.create(shipped=not empty):
            self._notify(f"Created {'an empty' if empty else 'a'} catalogue at {path}")

    def _await_first_fill(self) -> None:
        """Until the first fill ends, every answer would be wrong."""
        told = False
        while self._is_behind:
            try:
                self._catch_up(wait=False)
            except BusyError:
                if not told:
                    self._notify("Waiting for another command to load the shipped data.")
                told = True
                pause()

    def _tracking(self, work: str) -> Tracker:
        def track(sizes: dict[str, int]) -> Iterator[str]:
            self._notify(f"{work}. This happens once.")
            return self._track(sizes)

        return track

    def _catch_up(self, *, wait: bool, again: bool = False) -> None:
        from catalogue.store.backups import upgrade

        if self._is_old:
            track = self._tracking("Upgrading the catalogue to this release's format")
            if kept := upgrade(self._file, track, wait=wait):
                self._notify(f"Upgraded {self._file.path}; the old file is {kept}")
            self._is_old, self._migrated_copy = False, None
        with self._file.reading() as db:
            self._is_behind = bool(shipped.pending(db))
        if self._is_behind or again:
            with self._file.writing(wait=wait, bounded=True) as db:
                track = self._tracking("Verifying and loading shipped data")
                self.damage = shipped.update(db, self._notify, track, again=again)
            self._is_behind = False
        for fault in self.damage:
            self._notify(f"Damaged shipped data, so answers may be incomplete; reinstall: {fault}")

    def reload(self) -> None:
        """Load every shipped file again, in one transaction."""
        path = self._file.path
        with self._file.reading() as db:
            if not wants_data(db):
                raise CatalogueError(f"{path} was made with --empty: it has no shipped data")
            if not shipped.pending(db, again=True):
                raise CatalogueError(f"{path} has the data of a newer release; reload with that")
        self._catch_up(wait=True, again=True)

    def reading(self) -> AbstractContextManager[Connection]:
        if self._is_old and not self._migrated_copy:
            self._migrated_copy = self._file.private_copy()
        return (self._migrated_copy or self._file).reading()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        if self._is_behind:
            self._catch_up(wait=True)
        with self._file.writing() as db:
            yield db
