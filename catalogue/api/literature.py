"""What the literature reports but we cannot check: the tables of data/literature.

A report is never evidence. It sets no flag, and it builds no order.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from catalogue.api.tables import table
from catalogue.limits import MAX_ORDER
from catalogue.maths.kinds import Kind
from catalogue.maths.parameters import ParameterSet

if TYPE_CHECKING:
    from catalogue.maths.classes import FamilyClass
    from catalogue.store.status import Status

_TABLE = "census2025"
"""The source that has a matrix of order 4v for each odd v that its table of the kind leaves out."""
_TABLE_LIMIT = 2500
_PLAIN_TABLE = "math74"
"""The source that has a matrix of each order that its table leaves out."""


def families_in_print(v: int, kind: str = "propus") -> list[str]:
    """Return the sources with a propus, or twisted, family at this v whose blocks we lack.

    >>> families_in_print(59), families_in_print(247), families_in_print(247, "twisted")
    (['abuzin2019'], [], ['vxvware2026'])
    """
    rows = table("literature/families.tsv")
    return [source for at, sort, source, _ in rows if (int(at), sort) == (v, kind)]


def sets_in_print(p: ParameterSet) -> list[str]:
    """Return those of `families_in_print` whose family is known to have this very set.

    >>> [sets_in_print(p) for p in ParameterSet.all(59)]
    [[], [], ['abuzin2019']]
    """
    return [source for *_, source, name in table("literature/families.tsv") if name == str(p)]


def in_print_beside(found: FamilyClass) -> list[str]:
    """The sources whose family at this v may be of this class, for all that we know."""
    if found.border or not found.shape or not found.group.is_cyclic:
        return []
    return families_in_print(found.group.order, found.shape.name)


def with_literature(rows: list[Status]) -> list[Status]:
    in_print = {v: families_in_print(v) for v in {row.parameters.v for row in rows}}
    for row in rows:
        if in_print[row.parameters.v] and row.is_cyclic:
            row.in_print_at_v = in_print[row.parameters.v]
            row.in_print = sets_in_print(row.parameters)
    return rows


def searches_in_print(v: int) -> list[str]:
    """Return the sources that report a systematic search for propus families at this v.

    >>> searches_in_print(63), searches_in_print(62), searches_in_print(65)
    (['djokovic2022'], [], [])
    """
    rows = table("literature/searches.tsv")
    return [source for first, last, source in rows if v % 2 and int(first) <= v <= int(last)]


def conference_in_print() -> dict[int, str]:
    """Return the orders of the conference matrices that we lack, each with where it is in print."""
    return {int(order): where for order, where in table("literature/conference.tsv")}


@cache
def _undecided(name: str) -> dict[int, list[str]]:
    """Return what a table leaves undecided, each with the sources of later reports."""
    rows = table(f"literature/{name}-orders.tsv")
    return {int(n): [] if sources == "-" else sources.split(",") for n, sources in rows}


def _plain_reports(order: int) -> list[str]:
    own = _undecided("plain").get(order, [_PLAIN_TABLE]) if order <= MAX_ORDER else []
    halved = _plain_reports(order // 2) if order % 8 == 0 else []
    return own or halved or reports(order, Kind.SYMMETRIC) or reports(order, Kind.SKEW)


def reports(order: int, kind: Kind = Kind.SYMMETRIC) -> list[str]:
    """Return the sources that report a Hadamard matrix of this order and kind.

    A report for 4v, with v odd, covers 8v, 16v and so on.

    >>> reports(236), reports(712), reports(668)
    (['abuzin2019', 'census2025'], ['kishan2026'], [])
    >>> reports(356, Kind.SKEW), reports(668, Kind.ANY), reports(2396, Kind.ANY)
    (['vxvware2026'], ['math74'], [])
    """
    if kind is Kind.ANY:
        return _plain_reports(order)
    v = order // (order & -order)
    if v > _TABLE_LIMIT:
        return []
    tabled = _undecided(kind.value).get(v, [_TABLE])
    if kind is Kind.SKEW:
        return tabled
    return list(dict.fromkeys(families_in_print(v) + families_in_print(v, "twisted") + tabled))
