"""`Catalogue`: everything that a command does with the database, for notebooks and scripts.

Methods import what they need when they are called, so that `status` starts quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from catalogue.api import shipped
from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.classes import FamilyClass, encode
from catalogue.maths.group import Group, GroupSpec
from catalogue.maths.parameters import ParameterSet, Selection, parse_selection, select
from catalogue.records import Listed, Problem
from catalogue.store import classes as stored
from catalogue.store import sources
from catalogue.store.database import Database, default_path, is_absent
from catalogue.store.sources import Import, Source
from catalogue.store.status import Status, statuses

if TYPE_CHECKING:
    from catalogue.api.matrices import HadamardMatrix
    from catalogue.api.searches import SearchReport
    from catalogue.maths.family import Family
    from catalogue.search.campaign import Observer
    from catalogue.search.request import SearchOptions
    from catalogue.store.audit import Audit
    from catalogue.store.door import Delivery
    from catalogue.store.report import ImportReport
    from catalogue.store.retract import Retraction

EVERY_V = range(2, MAX_V + 1)
PAPER_RANGE = range(3, 50, 2)


class Catalogue:
    """A catalogue file. Opening one that does not exist creates it, with the shipped data.

    With no path it is CATALOGUE_DB, or else a file in the user's data directory. `empty` makes
    a new catalogue one that never receives shipped data. `notify` hears what opening it did.
    """

    def __init__(
        self,
        path: Path | str | None = None,
        *,
        empty: bool = False,
        notify: Callable[[str], None] = lambda message: None,
        track: shipped.Tracker = iter,
    ) -> None:
        self.path = Path(path).expanduser() if path else default_path()
        if self.path.is_dir():
            raise CatalogueError(f"{self.path}: not a catalogue: it is a directory")
        if is_absent(self.path) and Database.create(self.path, shipped=not empty):
            notify(f"Created {'an empty' if empty else 'a'} catalogue at {self.path}")
        self._database = Database(self.path)
        if backup := self._database.upgrade():
            notify(f"Upgraded {self.path} to this release's format; the old file is {backup}")
        shipped.bring_up_to_date(self._database, notify, track)

    def status(
        self,
        selection: Selection | None = None,
        *,
        source: str | None = None,
        group: GroupSpec | None = None,
    ) -> list[Status]:
        """Return what is known of each set: by default, of those with odd v < 50."""
        chosen = Group.of(group) if group else None
        default = chosen.order if chosen else PAPER_RANGE
        sets = select(default if selection is None else selection)
        if chosen and sets and not (sets := [p for p in sets if p.v == chosen.order]):
            raise CatalogueError(
                f"{chosen} has order {chosen.order}, so ask for v = {chosen.order}"
            )
        with self._database.reading() as db:
            return statuses(db, sets, chosen, source and sources.get_source(db, source).key)

    def _query(
        self,
        db: Connection,
        selection: Selection | None,
        source: str | None,
        group: GroupSpec | None,
    ) -> stored.Query:
        return stored.Query(
            EVERY_V if selection is None else parse_selection(selection),
            Group.of(group) if group else None,
            source and sources.get_source(db, source).key,
        )

    def classes(
        self,
        selection: Selection | None = None,
        *,
        source: str | None = None,
        group: GroupSpec | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> Iterator[Listed]:
        """Yield the stored classes, by v and label."""
        with self._database.reading() as db:
            yield from stored.list_classes(
                db, self._query(db, selection, source, group), limit, offset
            )

    def count(
        self,
        selection: Selection | None = None,
        *,
        source: str | None = None,
        group: GroupSpec | None = None,
        propus: bool | None = None,
    ) -> int:
        """Count the stored classes: all of them, or only those that are propus or are not."""
        with self._database.reading() as db:
            kind = None if propus is None else "propus" if propus else "other"
            return stored.count_classes(
                db, self._query(db, selection, source, group)._replace(kind=kind)
            )

    def family(self, label: str) -> Family:
        """Return the representative of the class with this label, or unique prefix of one."""
        from catalogue.maths.family import family_of

        with self._database.reading() as db:
            return family_of(stored.find_class(db, label))

    def credits(self, label: str) -> list[stored.Credit]:
        """Return everyone who found a class, earliest first."""
        with self._database.reading() as db:
            return stored.credits_of(db, stored.find_class(db, label))

    def lacking(self, classes: list[FamilyClass]) -> list[bool]:
        """Say of each class whether it is missing from the catalogue."""
        keys = [(found.label, encode(found.form)) for found in classes]
        with self._database.reading() as db:
            known = stored.class_ids(db, [label for label, _ in keys])
        return [key not in known for key in keys]

    def _admit(
        self,
        deliveries: Callable[[Connection], Iterable[Delivery]],
        *,
        dry_run: bool = False,
        strict: bool = False,
        watch: Callable[[int | Problem], None] | None = None,
    ) -> ImportReport:
        from catalogue.store.door import Door
        from catalogue.store.report import ImportReport

        report = ImportReport(watch=watch)
        with self._database.writing() as db:
            door = Door(db, report)
            for delivery in deliveries(db):
                door.admit(delivery)
            door.close()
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
    ) -> ImportReport:
        """Verify and store the families and claims of files, or merge other catalogues.

        It is all one transaction. With `strict`, one rejected family means nothing is stored.
        """
        from catalogue.api.deliveries import of_files
        from catalogue.api.inputs import options_for

        options = options_for(v, group, format)
        return self._admit(
            lambda db: of_files(db, paths, source, options),
            dry_run=dry_run,
            strict=strict,
            watch=watch,
        )

    def add(self, families: Iterable[Family], *, source: str) -> ImportReport:
        """Store families from Python, as one import."""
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
        selection: Selection,
        options: SearchOptions | None = None,
        *,
        source: str | None = None,
        observer: Observer | None = None,
    ) -> SearchReport:
        """Search, and store each run with its finds as soon as it ends."""
        from catalogue.api.deliveries import of_run
        from catalogue.api.searches import search_into

        key = source or sources.LOCAL_SEARCH
        return search_into(
            selection,
            options,
            self.path.with_name(f"{self.path.name}.state"),
            lambda title, run, found: self._admit(lambda db: [of_run(title, run, found, key)]),
            observer,
        )

    def retract(self, import_id: int) -> Retraction:
        """Undo one import. Classes that other imports also found are kept."""
        from catalogue.store.retract import retract

        with self._database.writing() as db:
            return retract(db, import_id)

    def sources(self) -> list[Source]:
        """Return the sources, oldest first."""
        with self._database.reading() as db:
            return list(sources.all_sources(db).values())

    def source(self, key: str) -> Source:
        with self._database.reading() as db:
            return sources.get_source(db, key)

    def imports(self, source: str) -> list[Import]:
        """Return the imports that are credited to a source."""
        with self._database.reading() as db:
            return sources.imports_of(db, sources.get_source(db, source).key)

    def add_source(self, source: Source) -> Source:
        """Create a source, or update the fields that are given of an existing one."""
        with self._database.writing() as db:
            sources.save_source(db, source, implicit=False)
            return sources.get_source(db, source.key)

    def matrix(
        self, label_or_order: str | int, *, array: str | None = None, group: GroupSpec | None = None
    ) -> HadamardMatrix:
        """Return a checked matrix. `array` is propus (symmetric), gs, skew or two-circulant."""
        from catalogue.api.matrices import find_matrix

        with self._database.reading() as db:
            return find_matrix(db, label_or_order, array, Group.of(group) if group else None)

    def verify(self, watch: Callable[[int], None] | None = None) -> Audit:
        """Recheck the whole catalogue, and compare its evidence with what sources claim."""
        from catalogue.store.audit import verify

        with self._database.reading() as db:
            return verify(db, watch)

    def backup(self, out: Path | str) -> None:
        """Write a consistent copy of the catalogue."""
        self._database.backup(Path(out))

    def export(
        self,
        what: str,
        selection: Selection | None = None,
        *,
        format: str = "latex",
        source: str | None = None,
        group: GroupSpec | None = None,
        even: bool = False,
        counts: bool = False,
        every_family: bool = False,
        standalone: bool = False,
    ) -> Iterator[str]:
        """Yield the text of the "table", the "appendix" or the "families", piece by piece."""
        from catalogue.publish import render
        from catalogue.publish.gathering import Scope

        default = EVERY_V if what == "families" else range(2, 50)
        with self._database.reading() as db:
            query = self._query(db, default if selection is None else selection, source, group)
            scope = Scope(query, even or what == "families", counts, every_family, standalone)
            yield from render(db, what, scope, format)

    def export_site(self, out: Path | str, selection: Selection | None = None) -> int:
        """Write the static web site into a directory. Return the number of parameter sets."""
        from catalogue.publish.site import build_site

        with self._database.reading() as db:
            return build_site(db, Path(out), None if selection is None else select(selection))
