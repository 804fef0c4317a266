"""The methods of `Catalogue` that export. They import what they need when they are called."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, cast

from sqlalchemy import Connection

from catalogue.api.reader import EVERY_V, Reader, class_named, query_for
from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.classes import Listed
from catalogue.maths.group import GroupSpec
from catalogue.maths.kinds import Kind
from catalogue.maths.labels import looks_like_label
from catalogue.maths.parameters import Selection, parse_selection, select
from catalogue.store import classes as stored
from catalogue.store.sets import sets_in_use

if TYPE_CHECKING:
    from catalogue.api.orders import Orders
    from catalogue.api.reader import Named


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


class Exports(Reader):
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
            query = query_for(db, None, source, group, kind, symmetric, min_multipliers)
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
            subject = class_named(db, cast("Named", what)) if named else cast("Orders", what)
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
            return export_site(db, Path(out), sets, program)
