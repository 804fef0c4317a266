"""The methods of `Catalogue` that answer questions.

Methods import what they need when they are called, so that `status` starts quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from catalogue.api import shipped
from catalogue.api.literature import in_print_beside, with_literature
from catalogue.api.reader import Reader, class_named, query_for
from catalogue.errors import CatalogueError
from catalogue.maths.classes import FamilyClass, Listed
from catalogue.maths.group import Group, GroupSpec
from catalogue.maths.kinds import Kind
from catalogue.maths.labels import encode
from catalogue.maths.parameters import ParameterSet, Selection, select
from catalogue.store import classes as stored
from catalogue.store import sources
from catalogue.store.rows import class_ids
from catalogue.store.sets import sets_flagged_by
from catalogue.store.shipped import local_keys
from catalogue.store.sources import Import, Source
from catalogue.store.status import Status, statuses

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from catalogue.api.held import Identity, Inequivalent, StageWatch
    from catalogue.api.matrices import HadamardMatrix
    from catalogue.api.orders import Orders
    from catalogue.api.reader import Named
    from catalogue.maths.edge_search import EdgeWatch
    from catalogue.maths.edges import Edge
    from catalogue.maths.family import Family
    from catalogue.publish.orders import Order
    from catalogue.store.audit import Audit


PAPER_RANGE = range(3, 50, 2)


def _differing(
    db: Connection, source: str, sets: list[ParameterSet] | None, group: Group | None
) -> list[Status]:
    key = sources.get_source(db, source).key
    flagged = list(dict.fromkeys(p for p, _ in sets_flagged_by(db, key)))
    if not flagged:
        raise CatalogueError(f"{key} has no table of flags to differ from; try --source {key}")
    rows = statuses(db, flagged if sets is None else sets, group, None)
    return [row for row in rows if row.differs_from(key)]


class Questions(Reader):
    def status(
        self,
        selection: Selection | None = None,
        *,
        source: str | None = None,
        group: GroupSpec | None = None,
        differs: str | None = None,
    ) -> list[Status]:
        """Return what is known of each set: by default, of those with odd v < 50.

        `differs` keeps the sets whose flags are not those of that source's table, at any v.
        """
        chosen = Group.of(group) if group else None
        default = chosen.order if chosen else PAPER_RANGE
        sets = select(default if selection is None else selection)
        if differs and source:
            raise CatalogueError("--differs cannot go with --source: it compares one with all")
        if chosen and sets and not (sets := [p for p in sets if p.v == chosen.order]):
            raise CatalogueError(
                f"{chosen} has order {chosen.order}, so ask for v = {chosen.order}"
            )
        with self._file.reading() as db:
            if differs:
                rows = _differing(db, differs, sets if selection or chosen else None, chosen)
            else:
                rows = statuses(db, sets, chosen, source and sources.get_source(db, source).key)
        return rows if source else with_literature(rows)

    def classes(
        self,
        selection: Selection | None = None,
        *,
        source: str | None = None,
        group: GroupSpec | None = None,
        kind: str | None = None,
        symmetric: str | None = None,
        min_multipliers: int | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> Iterator[Listed]:
        """Yield the stored classes that pass the filters, by v and label.

        Bordered ones come only with the kind "bordered" or "any".
        """
        with self._file.reading() as db:
            query = query_for(db, selection, source, group, kind, symmetric, min_multipliers)
            self._mention_group(query)
            self._mention_bordered(db, query)
            yield from stored.list_classes(db, query, limit, offset)

    def count(
        self,
        selection: Selection | None = None,
        *,
        source: str | None = None,
        group: GroupSpec | None = None,
        kind: str | None = None,
        symmetric: str | None = None,
        min_multipliers: int | None = None,
        propus: bool | None = None,
    ) -> int:
        """Count what `classes` yields. `propus` keeps only those that are propus, or are not."""
        with self._file.reading() as db:
            query = query_for(db, selection, source, group, kind, symmetric, min_multipliers)
            query = query._replace(propus=propus)
            self._mention_bordered(db, query)
            return stored.count_classes(db, query)

    def count_by_group(
        self,
        selection: Selection | None = None,
        *,
        source: str | None = None,
        group: GroupSpec | None = None,
        kind: str | None = None,
        symmetric: str | None = None,
        min_multipliers: int | None = None,
    ) -> dict[str, int]:
        """Count what `classes` yields, for each group by its name."""
        with self._file.reading() as db:
            query = query_for(db, selection, source, group, kind, symmetric, min_multipliers)
            self._mention_bordered(db, query)
            return stored.count_by_group(db, query)

    def family(self, label: Named) -> Family:
        """Return the representative of a class. One that is named by a label must be stored."""
        from catalogue.maths.family import family_of

        with self._file.reading() as db:
            return family_of(class_named(db, label))

    def edge(self, label: Named) -> Edge | None:
        """Return the stored edge of a bordered class, if it has one."""
        from catalogue.store.edges import edge_of

        with self._file.reading() as db:
            return edge_of(db, class_named(db, label))

    def credits(self, label: Named) -> list[stored.Credit]:
        """Return everyone who found a class, earliest first: nobody, if it is not stored.

        Nobody is first where a family is in print, earlier, whose blocks we lack. The shipped
        literature is older than the shipped runs, even where its month is not known.
        """
        with self._file.reading() as db:
            found, keys = class_named(db, label), local_keys(db)
            credits = stored.credits_of(db, found)
        ours = {keys.get(key) for key in shipped.OWN_SOURCES}
        unseen = [shipped.known_sources()[key] for key in in_print_beside(found)]
        preceded = unseen or any(c.source.key in set(keys.values()) - ours for c in credits)
        return [
            replace(credit, first=False)
            if (preceded and credit.source.key in ours)
            or any(s.key != credit.source.key and not credit.source.precedes(s) for s in unseen)
            else credit
            for credit in credits
        ]

    def lacking(self, classes: list[FamilyClass]) -> list[bool]:
        """Say of each class whether it is missing from the catalogue."""
        labels, forms = [c.label for c in classes], [encode(c.form) for c in classes]
        with self._file.reading() as db:
            return [not number for number in class_ids(db, labels, forms)]

    def sources(self) -> list[Source]:
        """Return the sources, oldest first."""
        with self._file.reading() as db:
            return list(sources.all_sources(db).values())

    def source(self, key: str) -> Source:
        with self._file.reading() as db:
            return sources.get_source(db, key)

    def imports(self, source: str) -> list[Import]:
        """Return the imports that are credited to a source."""
        with self._file.reading() as db:
            return sources.imports_of(db, sources.get_source(db, source).key)

    def orders(self, selection: Orders | None = None, *, kind: str = Kind.SYMMETRIC) -> list[Order]:
        """Say of each order whether a symmetric, skew or any matrix is built, reported or open."""
        from catalogue.api.orders import orders

        with self._file.reading() as db:
            return orders(db, selection, Kind.of(kind))

    def matrix(
        self,
        label_or_order: Named | int,
        *,
        array: str | None = None,
        kind: str | None = None,
        normalised: bool = False,
        group: GroupSpec | None = None,
        watch: Callable[[float], None] | None = None,
        watch_edges: EdgeWatch | None = None,
    ) -> HadamardMatrix:
        """Return a checked matrix. `array` is propus (symmetric), gs, skew or two-circulant.

        `kind` is symmetric, skew or any. `watch` is told what share of the check is done, and
        `watch_edges` the label of a bordered class and the share of the search for its edge.
        """
        from catalogue.api.inputs import read_one
        from catalogue.api.matrices import Request, find_matrix

        what = label_or_order
        what = read_one(what, group=group) if isinstance(what, Path) else what
        with self._file.reading() as db:
            request = Request.of(array, kind, normalised, watch)
            return find_matrix(db, what, Group.of(group) if group else None, request, watch_edges)

    def identify(
        self, matrix: ArrayLike, *, time: float | None = None, watch: StageWatch | None = None
    ) -> Identity:
        """Describe a square matrix of ±1, and look for one of ours that is equivalent to it.

        `time` is in seconds, and by default 60. `watch` is told each stage, and the share done.
        """
        from catalogue.api.held import identify
        from catalogue.maths.hadamard import as_square

        with self._file.reading() as db:
            return identify(db, as_square(matrix), time, watch)

    def inequivalent(
        self,
        order: int,
        *,
        kind: str = Kind.SYMMETRIC,
        time: float | None = None,
        watch: StageWatch | None = None,
    ) -> Inequivalent:
        """Sort our matrices of an order into Hadamard classes, for at most `time` seconds."""
        from catalogue.api.held import inequivalent
        from catalogue.api.orders import check_order

        with self._file.reading() as db:
            return inequivalent(db, check_order(order), Kind.of(kind), time, watch)

    def verify(self, watch: Callable[[int], None] | None = None) -> Audit:
        """Recheck the whole catalogue, and compare its evidence with what sources claim."""
        from catalogue.constructions.series import construct
        from catalogue.store.audit import verify

        with self._file.reading() as db:
            audit = verify(db, construct, watch)
        audit.damage += [f"shipped data: {fault}" for fault in self._file.damage]
        return audit
