"""For which orders a symmetric Hadamard matrix is built here, only reported, or open."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from catalogue.api import literature
from catalogue.api.shipped import known_sources
from catalogue.errors import CatalogueError, LimitError
from catalogue.limits import MAX_V
from catalogue.publish import render_orders
from catalogue.publish.orders import Order
from catalogue.store.classes import holdings
from catalogue.store.sources import Source, all_sources

if TYPE_CHECKING:
    from catalogue.api.derivations import Deriver

MAX_ORDER = 4 * MAX_V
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


def described(
    deriver: Deriver, numbers: Iterable[int], sources: Mapping[str, Source]
) -> Iterator[Order]:
    """Yield what is known of each order. `sources` adds to the shipped citations."""
    from catalogue.api.derivations import wanted_texts
    from catalogue.constructions.planner import Planner

    known = known_sources()
    citations = known | {key: s for key, s in sources.items() if s.authors or key not in known}
    reported = {v for v in range(2, MAX_V + 1) if literature.reports(4 * v)}
    in_print = Planner({**deriver.held, "propus": reported, "twisted": reported})
    for n in numbers:
        reports = deriver.keys(literature.reports(n))
        if derivation := deriver.derive("symmetric", n):
            ours = not reports and (n % 8 == 4 or not in_print.plan("symmetric", n))
            steps = deriver.steps(derivation)
            also = [key for key in deriver.earlier(n, steps) if key not in reports]
            row = Order(n, steps, reports, also, unreported=ours and not also)
        else:
            row = Order(n, [], reports, wanted=wanted_texts(deriver.planner.wanted("symmetric", n)))
        keys = [*(key for step in row.steps for key in step.sources + step.others), *row.known_from]
        yield replace(row, citations=[citations[key] for key in dict.fromkeys(keys)])


def orders(db: Connection, selection: Orders | None = None) -> list[Order]:
    """Return each order's status. A derivation is the one that `matrix` carries out and checks."""
    from catalogue.api.derivations import StoredDeriver

    numbers = select_orders(selection)
    deriver = StoredDeriver(db, held=holdings(db) if len(numbers) > 1 else None)
    return list(described(deriver, numbers, all_sources(db)))


def settled(before: Mapping[str, set[int]], after: Mapping[str, set[int]]) -> list[Order]:
    """Return the orders that are built from the later `holdings`, but not from the earlier.

    >>> [row.order for row in settled({}, {"propus": {107}})]
    [428, 856, 1712, 3424, 3428, 6848, 6856]
    """
    if before == after:
        return []
    from catalogue.api.derivations import Deriver

    old, new = Deriver(before), Deriver(after)
    gained = [
        n for n in EVERY_ORDER if not old.derive("symmetric", n) and new.derive("symmetric", n)
    ]
    return list(described(new, gained, {})) if gained else []


def export(
    db: Connection, selection: Orders | None, format: str, standalone: bool
) -> Iterator[str]:
    """Yield the text of a table of orders."""
    return render_orders(orders(db, selection), format, standalone)
