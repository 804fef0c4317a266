"""The half of `Catalogue` that only reads.

Methods import what they need when they are called, so that `status` starts quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, cast

from sqlalchemy import Connection

from catalogue.api import literature, shipped
from catalogue.api.opening import OpenFile
from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.classes import FamilyClass, Listed
from catalogue.maths.group import Group, GroupSpec
from catalogue.maths.kinds import Kind
from catalogue.maths.labels import encode, looks_like_label
from catalogue.maths.parameters import ParameterSet, Selection, parse_selection, select
from catalogue.store import classes as stored
from catalogue.store import sources
from catalogue.store.rows import class_ids
from catalogue.store.sets import sets_flagged_by, sets_in_use
from catalogue.store.shipped import local_keys
from catalogue.store.sources import Import, Source
from catalogue.store.status import Status, statuses

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from catalogue.api.held import Identity, Inequivalent, StageWatch
    from catalogue.api.matrices import HadamardMatrix
    from catalogue.api.orders import Orders
    from catalogue.maths.edge_search import EdgeWatch
    from catalogue.maths.edges import Edge
    from catalogue.maths.family import Family
    from catalogue.publish.orders import Order
    from catalogue.store.audit import Audit

    Named = str | Path | Family | Listed
    """A label or a unique prefix of one, a file with one family, a family or a listing."""

EVERY_V = range(2, MAX_V + 1)
PAPER_RANGE = range(3, 50, 2)


def _query(
    db: Connection,
    selection: Selection | None,
    source: str | None,
    group: GroupSpec | None,
    kind: str | None,
    symmetric: str | None,
    min_multipliers: int | None,
) -> stored.Query:
    kind, symmetric = kind and kind.lower(), symmetric and symmetric.upper()
    for name, given, choices in (
        ("kind", kind, stored.KINDS),
        ("symmetric block", symmetric, stored.SYMMETRIC),
    ):
        if given is not None and given not in choices:
            raise CatalogueError(f"unknown {name} {given!r}; choose from {', '.join(choices)}")
    return stored.Query(
        EVERY_V if selection is None else parse_selection(selection),
        Group.of(group) if group else None,
        source and sources.get_source(db, source).key,
        kind,
        symmetric,
        min_multipliers and min(min_multipliers, 2**62),
    )


def _parts(selection: Selection | Sequence[Selection]) -> list[Selection]:
    """Split a list at its commas, but for those of a parameter set.

    >>> _parts(["119, 163-170", "43:19,18,18", 7])
    ['119', '163-170', '43:19,18,18', 7]
    """
    if isinstance(selection, list | tuple):
        if not selection:
            raise CatalogueError("the list of what to export is empty")
        return [part for item in selection for part in _parts(item)]
    if isinstance(selection, str) and not {";", ":"} & set(selection):
        return [part.strip() for part in selection.split(",")]
    return [cast("Selection", selection)]


def _narrowed(db: Connection, query: stored.Query, part: Selection) -> stored.Query:
    """Return the query for some parameter sets, or for one label."""
    if not (isinstance(part, str) and looks_like_label(part)):
        return query._replace(selection=parse_selection(part))
    found = stored.find_class(db, part)
    v = found.group.order
    return query._replace(selection=range(v, v + 1), label=found.label, kind=query.kind or "any")


def _class_named(db: Connection, what: Named) -> FamilyClass:
    if isinstance(what, str):
        return stored.find_class(db, what)
    from catalogue.api.inputs import read_one
    from catalogue.maths.family import as_family

    return (read_one(what) if isinstance(what, Path) else as_family(what)).family_class


def in_print_beside(found: FamilyClass) -> list[str]:
    """The sources whose family at this v may be of this class, for all that we know."""
    if found.border or not found.shape or not found.group.is_cyclic:
        return []
    return literature.families_in_print(found.group.order, found.shape.name)


def _with_literature(rows: list[Status]) -> list[Status]:
    in_print = {v: literature.families_in_print(v) for v in {row.parameters.v for row in rows}}
    for row in rows:
        if in_print[row.parameters.v] and row.is_cyclic:
            row.in_print_at_v = in_print[row.parameters.v]
            row.in_print = literature.sets_in_print(row.parameters)
    return rows


def _differing(
    db: Connection, source: str, sets: list[ParameterSet] | None, group: Group | None
) -> list[Status]:
    key = sources.get_source(db, source).key
    flagged = list(dict.fromkeys(p for p, _ in sets_flagged_by(db, key)))
    if not flagged:
        raise CatalogueError(f"{key} has no table of flags to differ from; try --source {key}")
    rows = statuses(db, flagged if sets is None else sets, group, None)
    return [row for row in rows if row.differs_from(key)]


class Questions:
    _file: OpenFile
    _notify: Callable[[str], None]

    def _mention_bordered(self, db: Connection, *queries: stored.Query) -> None:
        """Say how many bordered classes are left out, but for queries that chose their own kind."""
        plain = {q for q in queries if not (q.kind or q.symmetric or q.propus is not None)}
        if count := sum(stored.count_classes(db, q._replace(kind="bordered")) for q in plain):
            some = "1 bordered class is" if count == 1 else f"{count:,} bordered classes are"
            self._notify(f"{some} left out. Ask for them with --kind bordered, or --kind any.")

    def _mention_group(self, *queries: stored.Query) -> None:
        group = queries[0].group
        if group and not any(group.order in query.orders for query in queries):
            self._notify(
                f"warning: {group} has order {group.order}, which is not among the v asked for, "
                "so nothing fits."
            )

    def _usual(self, db: Connection, what: str, query: stored.Query) -> list[Selection]:
        """What an export covers when nothing is selected."""
        if what == "table" and query.source:
            own = dict.fromkeys(p for p, _ in sets_in_use(db, query.source))
            return list(own) or [range(0)]
        if what == "families" or query.source:
            return [EVERY_V]
        if query.group:
            return [query.group.order]
        self._notify(f"This is v < 50, the default. A range such as 2-{MAX_V} brings in the rest.")
        return [range(2, 50)]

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
        return rows if source else _with_literature(rows)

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
            query = _query(db, selection, source, group, kind, symmetric, min_multipliers)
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
            query = _query(db, selection, source, group, kind, symmetric, min_multipliers)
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
            query = _query(db, selection, source, group, kind, symmetric, min_multipliers)
            self._mention_bordered(db, query)
            return stored.count_by_group(db, query)

    def family(self, label: Named) -> Family:
        """Return the representative of a class. One that is named by a label must be stored."""
        from catalogue.maths.family import family_of

        with self._file.reading() as db:
            return family_of(_class_named(db, label))

    def edge(self, label: Named) -> Edge | None:
        """Return the stored edge of a bordered class, if it has one."""
        from catalogue.store.edges import edge_of

        with self._file.reading() as db:
            return edge_of(db, _class_named(db, label))

    def credits(self, label: Named) -> list[stored.Credit]:
        """Return everyone who found a class, earliest first: nobody, if it is not stored.

        Nobody is first where a family is in print, earlier, whose blocks we lack. The shipped
        literature is older than the shipped runs, even where its month is not known.
        """
        with self._file.reading() as db:
            found, keys = _class_named(db, label), local_keys(db)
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

    def export(
        self,
        what: str,
        selection: Selection | Sequence[Selection] | None = None,
        *,
        format: str = "latex",
        source: str | None = None,
        group: GroupSpec | None = None,
        kind: str | None = None,
        symmetric: str | None = None,
        min_multipliers: int | None = None,
        even: bool = False,
        counts: bool = False,
        every_family: bool = False,
        orbits: bool = False,
        standalone: bool = False,
    ) -> Iterator[str]:
        """Yield the text of the "table", "appendix", "families" or "orders", piece by piece.

        But for orders, the selection may be a list, and for families it may have labels.
        """
        from catalogue.api import orders
        from catalogue.publish import render
        from catalogue.publish.gathering import Scope, omissions

        with self._file.reading() as db:
            if what == "orders":
                span = selection if isinstance(selection, range | None) else str(selection)
                yield from orders.export(
                    db, span, Kind.of(kind or Kind.SYMMETRIC), format, standalone
                )
                return
            query = _query(db, None, source, group, kind, symmetric, min_multipliers)
            if what == "table" and query.is_filtered:
                raise CatalogueError(
                    "kind, symmetric and min_multipliers do not apply to the table"
                )
            parts = self._usual(db, what, query) if selection is None else _parts(selection)
            queries = [_narrowed(db, query, part) for part in parts]
            self._mention_group(*queries)
            if what == "table" and any(query.label for query in queries):
                raise CatalogueError("the table is of parameter sets; export families takes labels")
            if what == "families":
                self._mention_bordered(db, *queries)
            even |= what == "families" or (selection is None and bool(source))
            scope = Scope(queries, even, counts, every_family, standalone, orbits)
            pieces = render(db, what, scope, format)
            for omission in omissions(db, what, scope):
                self._notify(omission)
            yield from pieces

    def export_certificate(
        self, what: Named | Orders | Iterable[int], out: Path | str, *, kind: str | None = None
    ) -> list[int]:
        """Write a note, its data and two checkers into a directory. Return the orders covered.

        Several orders make one paper, and so does a range, of its orders that only we build.
        """
        from catalogue.api.certificates import certificates, write
        from catalogue.maths.family import Family

        is_label = isinstance(what, str) and looks_like_label(what.strip())
        with self._file.reading() as db:
            named = is_label or isinstance(what, Path | Family | Listed)
            subject = _class_named(db, cast("Named", what)) if named else cast("Orders", what)
            found, left_out = certificates(db, subject, None if kind is None else Kind.of(kind))
        write(found, Path(out))
        for order in left_out:
            self._notify(
                f"Order {order} is left out: it comes from a recipe. See catalogue matrix."
            )
        return [certificate.order for certificate in found]

    def export_site(
        self, out: Path | str, selection: Selection | None = None, *, program: str | None = None
    ) -> int:
        """Write the static web site into a directory. Return the number of parameter sets.

        `program` is the web address at which visitors can get this program.
        """
        from catalogue.api.site import export_site

        sets = None if selection is None else select(selection)
        with self._file.reading() as db:
            return export_site(db, Path(out), sets, program, _with_literature)
