"""`Catalogue`: everything that a command does with the database, for notebooks and scripts.

The methods that only read are in `questions` and `exports`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial
from logging import getLogger
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from catalogue.api.exports import Exports
from catalogue.api.opening import OpenFile
from catalogue.api.questions import Questions
from catalogue.errors import CatalogueError
from catalogue.maths.classes import Listed
from catalogue.maths.group import GroupSpec
from catalogue.maths.parameters import ParameterSet, Selection, parse_selection
from catalogue.maths.run_record import RunRecord
from catalogue.records import Problem
from catalogue.search.request import SearchOptions
from catalogue.store import sources
from catalogue.store.classes import last_class
from catalogue.store.connections import is_writable
from catalogue.store.database import Database, Tracker, path_for
from catalogue.store.runs import stored_runs
from catalogue.store.sources import Source

if TYPE_CHECKING:
    from catalogue.api.prospects import ProspectRow
    from catalogue.api.searches import Agenda, SearchReport
    from catalogue.maths.edge_search import EdgeWatch
    from catalogue.maths.family import Family
    from catalogue.search.run.tasks import Observer
    from catalogue.store.door import Delivery
    from catalogue.store.report import ImportReport
    from catalogue.store.retract import Retraction


class Catalogue(Questions, Exports):
    """A catalogue file. Opening one that does not exist creates it, with the shipped data.

    With no path it is CATALOGUE_DB, or else a file in the user's data directory. `empty` makes
    a new catalogue one that never receives shipped data. `notify` hears what opening it did,
    and of bordered classes that an answer leaves out; without it, those are logged as a warning.
    """

    def __init__(
        self,
        path: Path | str | None = None,
        *,
        empty: bool = False,
        notify: Callable[[str], None] | None = None,
        track: Tracker = iter,
    ) -> None:
        self.path = path_for(path)
        self._file = OpenFile(
            self.path, empty=empty, notify=notify or (lambda message: None), track=track
        )
        self._notify = cache(notify or getLogger("catalogue").warning)  # each notice comes once

    def _admit(
        self,
        deliveries: Callable[[Connection], Iterable[Delivery]],
        *,
        dry_run: bool = False,
        strict: bool = False,
        watch: Callable[[int | Problem], None] | None = None,
        watch_edges: EdgeWatch | None = None,
    ) -> ImportReport:
        from catalogue.api.derivations import edges_held, families_held
        from catalogue.api.orders import settled
        from catalogue.store.door import Door
        from catalogue.store.report import ImportReport

        report = ImportReport(watch=watch)
        with self._file.writing() as db:
            door, last = Door(db, report, watch_edges=watch_edges), last_class(db)
            edges = edges_held(db)  # an edge can reach a class that was stored before
            for delivery in deliveries(db):
                door.admit(delivery)
            door.close()
            if report.new or report.bordered:
                report.settle = partial(
                    settled, families_held(db, last) | edges, families_held(db) | edges_held(db)
                )
            if dry_run or (strict and report.rejected):
                db.rollback()
                report.stored, report.imports = False, []
        return report

    def import_files(
        self,
        *paths: Path | str,
        source: str | None = None,
        v: int | None = None,
        group: GroupSpec | None = None,
        format: str | None = None,
        dry_run: bool = False,
        strict: bool = False,
        watch: Callable[[int | Problem], None] | None = None,
        watch_edges: EdgeWatch | None = None,
    ) -> ImportReport:
        """Verify and store the families and claims of files, or merge other catalogues.

        It is all one transaction. With `strict`, one rejected family means nothing is stored.
        `watch_edges` is told the label of a class whose edge is sought, and the share done.
        """
        from catalogue.api.deliveries import of_files
        from catalogue.api.inputs import options_for

        options = options_for(v, group, format)
        return self._admit(
            lambda db: of_files(db, paths, source, options),
            dry_run=dry_run,
            strict=strict,
            watch=watch,
            watch_edges=watch_edges,
        )

    def add(
        self, families: Iterable[Family | Listed] | Family | Listed, *, source: str
    ) -> ImportReport:
        """Store families or listings from Python, as one import."""
        from catalogue.api.deliveries import of_families

        return self._admit(lambda db: [of_families(families, source)])

    def construct(self, selection: Selection) -> ImportReport:
        """Build and store the families of the series T and X."""
        from catalogue.api.deliveries import of_series

        chosen = parse_selection(selection)
        orders = [chosen.v] if isinstance(chosen, ParameterSet) else chosen
        return self._admit(lambda db: of_series(orders))

    def search(
        self,
        selection: Selection | Agenda | None = None,
        options: SearchOptions | None = None,
        *,
        source: str | None = None,
        observer: Observer | None = None,
    ) -> SearchReport:
        """Search, and store each run with its finds as soon as it ends."""
        from catalogue.api.deliveries import of_run
        from catalogue.api.searches import search_into

        key = source or sources.LOCAL_SEARCH
        if not is_writable(self.path):  # now, and not when the finds are in
            raise CatalogueError(f"{self.path}: it is read-only, or its folder is; use -o OUT")
        return search_into(
            selection,
            options,
            self.path.with_name(f"{self.path.name}.state"),
            lambda title, run, found: self._admit(lambda db: [of_run(title, run, found, key)]),
            observer,
            tried=self._runs(),
        )

    def _runs(self) -> list[RunRecord]:
        with self._file.reading() as db:
            return [run for _, run in stored_runs(db)]

    def prospects(
        self,
        selection: Selection | None = None,
        *,
        only_open: bool = False,
        open_sets: bool = False,
        group: GroupSpec | None = None,
        memory: int = SearchOptions.memory,
        order: int | None = None,
        kind: str | None = None,
        border: str | None = None,
        track: Callable[[list[int]], Iterable[int]] = iter,
    ) -> list[ProspectRow]:
        """Rank search spaces by the expected time to a find, given what has been tried."""
        from catalogue.api.orders import EVERY_ORDER
        from catalogue.api.prospects import prospects

        def unsettled(chosen: Selection) -> list[ParameterSet]:
            return [row.parameters for row in self.status(chosen, group=group) if row.open]

        def open_orders() -> set[int]:
            rows = self.orders(EVERY_ORDER, kind=kind or "symmetric")
            return {row.order for row in rows if row.status == "open"}

        return prospects(
            selection,
            SearchOptions(group=group, memory=memory, order=order, kind=kind, border=border),
            tried=self._runs(),
            open_orders=open_orders if only_open else None,
            open_sets=unsettled if open_sets else None,
            track=track,
        )

    def retract(self, import_id: int) -> Retraction:
        """Undo one import. Classes that other imports also found are kept."""
        from catalogue.store.retract import retract

        with self._file.writing() as db:
            return retract(db, import_id)

    def reload(self) -> None:
        """Load the shipped data again, and so bring back any of it that was retracted."""
        self._file.reload()

    def add_source(self, source: Source) -> Source:
        """Create a source, or update the fields that are given of an existing one."""
        with self._file.writing() as db:
            sources.save_source(db, source, implicit=False)
            return sources.get_source(db, source.key)

    def backup(self, out: Path | str, *, force: bool = False) -> None:
        """Write a consistent copy. Without `force`, only an earlier copy is replaced."""
        from catalogue.store.backups import backup

        backup(Database(self.path), Path(out), force=force)

    @staticmethod
    def restore(backup: Path | str, path: Path | str | None = None) -> Path | None:
        """Put a backup in a catalogue's place, and return where the replaced file is kept."""
        from catalogue.store.backups import restore

        return restore(Database(Path(backup)), Database(path_for(path)))
