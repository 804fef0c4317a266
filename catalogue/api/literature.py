"""What the literature reports but we cannot check: the tables of data/literature.

A report is never evidence. It sets no flag, and it builds no order.
"""

from functools import cache

from catalogue.files import shipped_folder
from catalogue.maths.parameters import ParameterSet

CENSUS = "census2025"
"""The source that has a symmetric matrix of order 4v for each odd v that its table leaves out."""
_CENSUS_LIMIT = 2500


@cache
def table(name: str) -> list[list[str]]:
    """Return the rows of a shipped table, without its comments and its header."""
    lines = (shipped_folder("data") / name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if line and not line.startswith("#")][1:]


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


def searches_in_print(v: int) -> list[str]:
    """Return the sources that report a systematic search for propus families at this v.

    >>> searches_in_print(63), searches_in_print(62), searches_in_print(65)
    (['djokovic2022'], [], [])
    """
    rows = table("literature/searches.tsv")
    return [source for first, last, source in rows if v % 2 and int(first) <= v <= int(last)]


@cache
def _undecided() -> dict[int, list[str]]:
    rows = table("literature/symmetric-orders.tsv")
    return {int(v): [] if sources == "-" else sources.split(",") for v, sources in rows}


def reports(order: int) -> list[str]:
    """Return the sources that report a symmetric Hadamard matrix of this order.

    A report for 4v, with v odd, covers 8v, 16v and so on.

    >>> reports(236), reports(712), reports(668)
    (['abuzin2019', 'census2025'], ['kishan2026'], [])
    """
    v = order // (order & -order)
    if v > _CENSUS_LIMIT:
        return []
    families = families_in_print(v) + families_in_print(v, "twisted")
    return list(dict.fromkeys(families + _undecided().get(v, [CENSUS])))
