"""A row of the table of recipes, and the arithmetic that says where it applies."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from math import isqrt

from catalogue.constructions.ingredients import Edges, Form, Ingredient, Need
from catalogue.constructions.recipes.blocks import ones
from catalogue.maths.integers import divisors
from catalogue.maths.matrices import Array, Matrix, doubled, matrix_of

Ways = Callable[[int], Iterable[Sequence[Need]]]
"""For an order, each list of inputs that would give it."""


@dataclass(frozen=True, eq=False)
class Recipe:
    name: str
    """For people only. Several rows may share one."""
    gives: Form
    ways: Ways
    make: Callable[..., Matrix]
    """It is given the inputs of one way: q for a field, a class for a family, or an array."""
    sources: tuple[str, ...] = ()
    array: Array | None = None
    """The array that it fills, if its input is a family."""
    doubles: bool = False
    is_unit: bool = False


def when(modulus: int, residue: int, inputs: Callable[[int], list[Need]]) -> Ways:
    """One way, for the orders in a residue class."""
    return lambda n: [inputs(n)] if n % modulus == residue else []


def oblong(gap: int, modulus: int, residue: int, inputs: Callable[[int], list[Need]]) -> Ways:
    """One way, for the orders m(m + gap) with m in a residue class. `inputs` is given m."""

    def ways(n: int) -> list[list[Need]]:
        m = (isqrt(4 * n + gap * gap) - gap) // 2
        return [inputs(m)] if m * (m + gap) == n and m % modulus == residue else []

    return ways


def products(first: Form, least: int, second: Form, times: int = 1) -> Ways:
    """Each split of `times` the order into `least` plus a multiple of 4, and a multiple of 4."""

    def ways(n: int) -> list[list[Need]]:
        whole = times * n
        if n % 8:
            return []
        return [
            [(first, m), (second, whole // m)]
            for m in divisors(whole // 4)
            if m >= least and (m - least) % 4 == 0 and (first is not second or m * m <= whole)
        ]

    return ways


def unit(form: Form) -> Recipe:
    return Recipe("Unit", form, lambda n: [[]] if n == 1 else [], ones, is_unit=True)


def doubling(form: Form) -> Recipe:
    ways = when(2, 0, lambda n: [(form, n // 2)])
    return Recipe("Doubling", form, ways, partial(doubled, skew=form is Form.SKEW), doubles=True)


def filling(name: str, form: Form, family: Ingredient, array: Array, *sources: str) -> Recipe:
    """The row that fills an array with a family."""
    blocks = 2 if form is Form.TWO_CIRCULANT else 4
    ways = when(blocks, 0, lambda n: [(family, n // blocks)])
    return Recipe(name, form, ways, partial(matrix_of, array=array), sources, array)


def bordering(form: Form, edges: Edges, array: Array, *sources: str) -> Recipe:
    """The row that puts an edge round the array of a bordered family."""
    ways = when(4, 0, lambda n: [(edges, n)])
    return Recipe("Bordered family", form, ways, lambda edge: edge.matrix(), sources, array)
