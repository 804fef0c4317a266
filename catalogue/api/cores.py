"""`hadamard(n)`: a matrix of any size, from the shipped data alone.

It loads no database, SQLAlchemy or Numba. Its families are those of data/cores.jsonl, which holds
one of each sort and size from the shipped catalogue.
"""

import json
from collections.abc import Iterator
from functools import cache, lru_cache
from operator import index
from typing import Any

from catalogue.api.stock import tabled
from catalogue.api.tables import lines_of
from catalogue.constructions.ingredients import Edges, Families, Form, Stock, Table
from catalogue.constructions.planner import Derivation, Planner, build
from catalogue.errors import CatalogueError, LimitError
from catalogue.limits import MAX_ORDER
from catalogue.maths import matrices
from catalogue.maths.edges import Edge
from catalogue.maths.factored import FactoredMatrix, Factors
from catalogue.maths.family import Family
from catalogue.maths.integers import elements_of
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import Matrix

_MAX_BITS = 62
"""No array has a longer axis."""


@cache
def _records() -> dict[Stock, dict[int, dict[str, Any]]]:
    sorts: dict[str, Stock] = {sort.value: sort for sort in Families}
    sorts |= {sort.value: sort for sort in Edges}
    records: dict[Stock, dict[int, dict[str, Any]]] = {sort: {} for sort in sorts.values()}
    for record in map(json.loads, lines_of("cores.jsonl")):
        for name in record["sorts"]:
            records[sorts[name]][record["size"]] = record
    return records


@cache
def _planner() -> Planner:
    return Planner({**tabled(), **_records()})


def _supply(stock: Stock, size: int) -> object:
    if isinstance(stock, Table):
        return tabled()[stock][size].values
    record = _records()[stock][size]
    if isinstance(stock, Edges):
        return Edge.from_json(record["edge"])
    blocks = (elements_of(int(mask, 16)) for mask in record["masks"])
    return Family(record["group"], blocks).family_class


def _least_core(order: int, kind: Kind) -> Derivation | None:
    """Return the derivation of the least core. Where any will do, a symmetric one comes first."""
    size = order // (order & -order)
    while size <= min(order, MAX_ORDER):
        if derivation := _planner().plan(Form.of(kind), size):
            symmetric = _planner().plan(Form.SYMMETRIC, size) if kind is Kind.ANY else None
            return symmetric or derivation
        size *= 2
    return None


@lru_cache(maxsize=8)
def _core(derivation: Derivation, kind: Kind, normalised: bool) -> Matrix:
    core = build(derivation, _supply)
    if normalised:
        core = matrices.normalised(core, kind)
    matrices.check(core, kind).flags.writeable = False
    return core


def _neighbours(order: int, kind: Kind) -> Iterator[int]:
    """Yield, for each core, its doublings that lie next to the order on either side."""
    for size in 1, *range(4, MAX_ORDER + 1, 4):
        if _planner().plan(Form.of(kind), size):
            above = size << (order // size).bit_length()
            yield from {above, max(size, above // 2)}


def _refusal(order: int, kind: Kind) -> CatalogueError:
    had = set(_neighbours(order, kind))
    nearest = max(n for n in had if n < order), min(n for n in had if n > order)
    advice = "The nearest orders that can be had are {} and {}.".format(*nearest)
    if order % 4:
        return CatalogueError(
            f"the order of a Hadamard matrix is 1, 2 or a multiple of 4, not {order}. {advice}"
        )
    if (least := 4 * order // (order & -order)) > MAX_ORDER:
        return LimitError(
            f"order {order} needs a core of order {least} or more, past the limit of "
            f"{MAX_ORDER:,}. {advice}"
        )
    return CatalogueError(f"the catalogue cannot build a {kind.noun} of order {order}. {advice}")


def hadamard(n: int, *, kind: Kind | str = Kind.ANY, normalised: bool = False) -> FactoredMatrix:
    """Return a Hadamard matrix of order n, as the least core that we have times Sylvester's matrix.

    `kind` is symmetric, skew or any. With `normalised`, the first row is all +1, and so is the
    first column unless the kind is skew. The core is checked exactly.

    >>> hadamard(18944)
    <Hadamard matrix of order 18944: a core of order 148 times Sylvester's 128>
    """
    kind = Kind.of(kind)
    try:
        order = index(n)
    except TypeError:
        raise CatalogueError(f"the order must be an integer, not {n!r}") from None
    if order < 1:
        raise CatalogueError(f"the order must be at least 1, not {order}")
    if order > 1 << _MAX_BITS:
        raise LimitError(f"the order is past the limit of 2^{_MAX_BITS}")
    derivation = _least_core(order, kind)
    if derivation is None:
        raise _refusal(order, kind)
    core = _core(derivation, kind, bool(normalised))
    return FactoredMatrix(Factors(core, order // len(core)), kind)
