"""For which orders a Hadamard matrix of some kind is built here, only reported, or open."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from catalogue.api import literature
from catalogue.api.shipped import known_sources
from catalogue.errors import CatalogueError, LimitError
from catalogue.limits import MAX_ORDER, MAX_V
from catalogue.maths.kinds import Kind
from catalogue.publish import render_orders
from catalogue.publish.orders import Order
from catalogue.store.classes import SORTS, Query, count_classes, find_class
from catalogue.store.edges import edges_of_order
from catalogue.store.report import SettledOrder

if TYPE_CHECKING:
    from catalogue.api.derivations import Deriver
    from catalogue.constructions.planner import Holdings, Planner

EVERY_ORDER = range(4, MAX_ORDER + 1, 4)
_USUAL = range(4, 1001, 4)

Orders = range | int | str
"""One order, a range of them, or the text N or N1-N2."""


def check_order(order: int) -> int:
    """Return the order if a Hadamard matrix could have it, and it is within the limit."""
    if order > MAX_ORDER:
        raise LimitError(f"order {order} is past the limit of {MAX_ORDER:,}")
    if order < 1 or (order > 2 and order % 4):
        raise CatalogueError(
            f"the order of a Hadamard matrix is 1, 2 or a multiple of 4, not {order}"
        )
    return order


def select_orders(selection: Orders | None) -> list[int]:
    """Return one order, or the multiples of 4 in a range: by default, up to 1000.

    >>> select_orders("1-13"), select_orders(2), select_orders(range(4, 30, 8))
    ([4, 8, 12], [2], [4, 12, 20, 28])
    """
    span = _USUAL if selection is None else selection
    if not isinstance(span, range):
        ends = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:(?:-|–|\.\.)\s*([0-9]{1,18})\s*)?", str(span))
        if not ends:
            raise CatalogueError(f"{span!r} is not N or N1-N2, such as 356 or 4-2000")
        if not ends[2]:
            return [check_order(int(ends[1]))]
        if int(ends[1]) > int(ends[2]):
            raise CatalogueError(f"{span!r} is an empty range: write {ends[2]}-{ends[1]}")
        span = range(int(ends[1]), int(ends[2]) + 1)
    if span and (last := max(span[0], span[-1])) >= MAX_ORDER + 4:
        raise LimitError(f"order {last} is past the limit of {MAX_ORDER:,}")
    return [n for n in EVERY_ORDER if n in span]


def _in_print(deriver: Deriver) -> Planner:
    """Plan from what the literature has. A reported order 4v counts as a family at v."""
    from catalogue.constructions.ingredients import Edges, Families
    from catalogue.constructions.planner import Planner

    def reported(kind: Kind) -> set[int]:
        return {v for v in range(2, MAX_V + 1) if literature.reports(4 * v, kind)}

    return Planner(
        {
            **deriver.held,
            Families.PROPUS: reported(Kind.SYMMETRIC),
            Families.TWISTED: (),
            Edges.SYMMETRIC: (),
            Edges.ANY: (),
            Families.SKEW: reported(Kind.SKEW),
            Families.GS: reported(Kind.ANY),
        }
    )


def described(deriver: Deriver, numbers: list[int], kind: Kind) -> Iterator[Order]:
    """Yield what is known of each order."""
    from catalogue.api.wanted import wanted_texts
    from catalogue.constructions.ingredients import Form

    known, form, in_print = known_sources(), Form.of(kind), _in_print(deriver)
    stored = {key: s for key, s in deriver.sources.items() if s.authors or key not in known}
    citations = known | stored
    for n in numbers:
        reports = deriver.keys(literature.reports(n, kind))
        if derivation := deriver.derive(form, n):
            also = [key for key in deriver.other_ways(derivation) if key not in reports]
            unreported = not (reports or also or in_print.plan(form, n))
            row = Order(n, kind, deriver.steps(derivation), reports, also, unreported)
        else:
            row = Order(n, kind, [], reports, wanted=wanted_texts(deriver.planner.wanted(form, n)))
        keys = [*(key for step in row.steps for key in step.sources + step.others), *row.known_from]
        yield replace(row, citations=[citations[key] for key in dict.fromkeys(keys)])


def _with_classes(db: Connection, row: Order) -> Order:
    """If the matrix is a class's array, perhaps doubled, count the classes that would do too."""
    if not row.steps or not (label := row.steps[0].label):
        return row
    order, v = row.steps[0].order, row.steps[0].order // 4
    if find_class(db, label).order != order or any(x.recipe != "Doubling" for x in row.steps[1:]):
        return row
    queries = (Query(range(v, v + 1), kind=sort) for sort in SORTS[row.kind])
    count = sum(count_classes(db, query) for query in queries)
    if row.kind is not Kind.SKEW:
        count += sum(1 for _ in edges_of_order(db, order, symmetric=row.kind is Kind.SYMMETRIC))
    return replace(row, classes=count)


def orders(db: Connection, selection: Orders | None, kind: Kind) -> list[Order]:
    """Return each order's status. A derivation is the one that `matrix` carries out and checks."""
    from catalogue.api.derivations import Deriver

    numbers = select_orders(selection)
    deriver = Deriver(db, many=len(numbers) > 1)
    rows = list(described(deriver, numbers, kind))
    return [_with_classes(db, rows[0])] if len(rows) == 1 else rows


def settled(before: Holdings, after: Holdings) -> dict[Kind, list[SettledOrder]]:
    """Return the orders that are built from the later holdings, but not from the earlier.

    >>> from catalogue.constructions.ingredients import Families
    >>> [row.order for row in settled({}, {Families.PROPUS: {107}})[Kind.SYMMETRIC]]
    [428, 856, 1712, 3424, 6848]
    """
    if before == after:
        return {kind: [] for kind in Kind}
    from catalogue.api.stock import tabled
    from catalogue.constructions.ingredients import Form
    from catalogue.constructions.planner import Planner

    old, new = Planner({**tabled(), **before}), Planner({**tabled(), **after})
    return {
        kind: [
            SettledOrder(n, "reported" if literature.reports(n, kind) else "open")
            for n in EVERY_ORDER
            if not old.plan(Form.of(kind), n) and new.plan(Form.of(kind), n)
        ]
        for kind in Kind
    }


def export(
    db: Connection, selection: Orders | None, kind: Kind, format: str, standalone: bool
) -> Iterator[str]:
    """Yield the text of a table of orders."""
    return render_orders(orders(db, selection, kind), format, standalone)
