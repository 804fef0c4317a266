"""Every recipe, as a row of one table: what it gives, what it needs, and whom it credits.

To add one, write its matrix in `assembly.py` and add a row. The first row that applies is used.
"""

from collections.abc import Callable, Iterable
from functools import partial
from math import isqrt
from typing import NamedTuple

from catalogue.constructions import assembly
from catalogue.maths.matrices import Array, Matrix, doubled, matrix_of

Need = tuple[str, int]
"""A kind of thing and its order: one of `KINDS`, `FAMILIES` or `SERIES`, or "field" for GF(q)."""

KINDS = {
    "symmetric": ("symmetric", "plug"),
    "plug": ("plug",),
    "skew": ("skew",),
    "any": ("symmetric", "plug", "skew", "any"),
    "two-circulant": ("two-circulant",),
    "conference": ("conference",),
}
"""The kinds of matrix, each with the kinds that count as it."""

FAMILIES = {
    "propus family": "propus",
    "twisted family": "twisted",
    "GS family": "gs",
    "family with a skew block": "skew",
    "periodic Golay pair": "golay",
}
"""What a catalogue may hold, and the names that its queries use."""

Ways = Callable[[int], Iterable[Iterable[Need]]]
"""For an order, each list of inputs that would give it."""


class Recipe(NamedTuple):
    name: str
    gives: str
    ways: Ways
    make: Callable[..., Matrix]
    """It is given the inputs of one way: q for a field, a class for a family, or a matrix."""
    sources: tuple[str, ...] = ()
    array: Array | None = None
    """The array that it fills, if its input is a family."""


def _when(modulus: int, residue: int, inputs: Callable[[int], list[Need]]) -> Ways:
    """One way, for the orders in a residue class."""
    return lambda n: [inputs(n)] if n % modulus == residue else []


def _oblong(gap: int, modulus: int, residue: int, inputs: Callable[[int], list[Need]]) -> Ways:
    """One way, for the orders m(m + gap) with m in a residue class. `inputs` is given m."""

    def ways(n: int) -> list[list[Need]]:
        m = (isqrt(4 * n + gap * gap) - gap) // 2
        return [inputs(m)] if m * (m + gap) == n and m % modulus == residue else []

    return ways


def _spence(n: int) -> Iterable[Iterable[Need]]:
    return _oblong(-1, 4, 2, lambda m: [("conference", m)])(n // 2) if n > 4 else []


def _square(n: int) -> Iterable[Iterable[Need]]:
    root = isqrt(n - 1)
    return [[("skew", root + 1)]] if root * root + 1 == n and root % 4 == 3 else []


def _products(first: str, least: int, second: str) -> Ways:
    """Each split into two orders: `least` plus a multiple of 4, and a multiple of 4."""

    def ways(n: int) -> list[list[Need]]:
        last = isqrt(n) if first == second else n // 4
        factors = range(least, last + 1, 4) if n % 8 == 0 else ()
        return [[(first, m), (second, n // m)] for m in factors if n % (4 * m) == 0]

    return ways


def _unit(kind: str) -> Recipe:
    return Recipe("Unit", kind, lambda n: [[]] * (n == 1), assembly.ones)


def _doubling(kind: str) -> Recipe:
    ways = _when(2, 0, lambda n: [(kind, n // 2)])
    return Recipe("Doubling", kind, ways, partial(doubled, skew=kind == "skew"))


def _array(name: str, kind: str, needs: str, array: Array, *sources: str) -> Recipe:
    blocks = 2 if array == "two-circulant" else 4
    ways = _when(blocks, 0, lambda n: [(needs, n // blocks)])
    return Recipe(name, kind, ways, partial(matrix_of, array=array), sources, array)


def _miyamoto(gives: str, takes: str) -> Recipe:
    ways = _when(32, 4, lambda n: [("field", n // 4), (takes, n // 8)])
    return Recipe("Miyamoto", gives, ways, assembly.miyamoto, ("kishan2026", "seberry1990"))


RECIPES = (
    *map(_unit, ("symmetric", "skew", "any", "two-circulant")),
    Recipe(
        "Paley I",
        "symmetric",
        _when(4, 0, lambda n: [("field", n - 1)]),
        assembly.paley_one,
        ("paley1933",),
    ),
    Recipe(
        "Paley II",
        "symmetric",
        _when(8, 4, lambda n: [("conference", n // 2)]),
        assembly.paley_two,
        ("paley1933",),
    ),
    _array("Family", "symmetric", "propus family", "propus", "seberry2017"),
    _array("Series T", "symmetric", "T", "propus", "turyn1972", "seberry2017"),
    _array("Series X", "symmetric", "X", "propus", "xia2005", "dimatteo2015", "seberry2017"),
    _array("Twisted family", "symmetric", "twisted family", "twisted", "vxvware2026"),
    _doubling("symmetric"),
    Recipe("Kronecker", "symmetric", _products("symmetric", 4, "symmetric"), assembly.kronecker),
    Recipe(
        "Design",
        "symmetric",
        _oblong(-1, 8, 4, lambda m: [("field", m - 1)]),
        assembly.design,
        ("djokovic2025",),
    ),
    Recipe(
        "Design",
        "symmetric",
        _oblong(-1, 8, 0, lambda m: [("field", m - 1)]),
        assembly.design,
        ("kishan2026",),
    ),
    Recipe(
        "Design",
        "symmetric",
        _oblong(3, 4, 0, lambda m: [("field", m - 1), ("symmetric", m + 4)]),
        assembly.design,
        ("kishan2026",),
    ),
    Recipe("Spence", "symmetric", _spence, assembly.spence, ("spence1977",)),
    _miyamoto("plug", "symmetric"),
    _miyamoto("symmetric", "any"),
    Recipe(
        "Seberry–Balonin",
        "plug",
        _when(32, 12, lambda n: [("field", n // 4 - 2), ("conference", n // 8 + 1)]),
        assembly.seberry_balonin,
        ("seberry2017",),
    ),
    Recipe(
        "Yamada–Kiyasu",
        "symmetric",
        _when(32, 28, lambda n: [("field", n // 4 - 2), ("skew", n // 8 + 1)]),
        assembly.yamada_kiyasu,
        ("kishan2026", "yamada1989"),
    ),
    Recipe(
        "Golay",
        "symmetric",
        _when(16, 4, lambda n: [("field", n // 4), ("periodic Golay pair", n // 8)]),
        assembly.golay,
        ("kishan2026",),
    ),
    Recipe(
        "Series T in plug form",
        "plug",
        _when(8, 4, lambda n: [("field", n // 2 - 1)]),
        assembly.turyn_plug,
        ("turyn1972", "seberry2017"),
    ),
    Recipe(
        "Conference product",
        "symmetric",
        _products("conference", 6, "plug"),
        assembly.conference_product,
    ),
    Recipe(
        "Paley conference",
        "conference",
        _when(4, 2, lambda n: [("field", n - 1)]),
        assembly.paley_conference,
        ("paley1933",),
    ),
    Recipe("Skew square", "conference", _square, assembly.squared_conference),
    Recipe(
        "Paley skew",
        "skew",
        _when(4, 0, lambda n: [("field", n - 1)]),
        assembly.paley_skew,
        ("paley1933",),
    ),
    _array("Family", "skew", "family with a skew block", "skew"),
    _array("Series X", "skew", "X", "skew", "xia2005", "dimatteo2015"),
    _doubling("skew"),
    _array("Family", "any", "GS family", "gs"),
    _array("Series T", "any", "T", "gs", "turyn1972"),
    _array("Series X", "any", "X", "gs", "xia2005", "dimatteo2015"),
    _doubling("any"),
    Recipe("Kronecker", "any", _products("any", 4, "any"), assembly.kronecker),
    _array("Family", "two-circulant", "periodic Golay pair", "two-circulant"),
    _doubling("two-circulant"),
)


def of_families(kind: str) -> list[Recipe]:
    """Return the rows that fill an array with a family, or double, and give exactly this kind."""
    return [r for r in RECIPES if r.gives == kind and (r.array or r.name in ("Unit", "Doubling"))]
