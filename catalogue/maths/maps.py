"""Automorphisms, written as the images of the generators, and their orbits."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group

Map = tuple[int, ...]
"""The images of (1,0,...), (0,1,...), ..., as elements. In Z_v it is (u,) for a unit u."""

Table = NDArray[np.intp]


@lru_cache(maxsize=32)
def points(group: Group) -> Table:
    """Return the coordinates of each element."""
    return np.array(group.coordinates)


def elements(group: Group, coordinates: NDArray[Any]) -> Table:
    """Undo `points`, reducing each coordinate."""
    return np.asarray(coordinates % group.factors @ group.generators)


@lru_cache(maxsize=512)
def scalar(group: Group, u: int) -> Map:
    """Return g -> ug."""
    return tuple(elements(group, u * np.eye(len(group.factors), dtype=int)).tolist())


@lru_cache(maxsize=512)
def table(group: Group, f: Map) -> Table:
    """Return the image of each element.

    >>> table(Group.of("2x2"), (1, 2)).tolist()
    [0, 2, 1, 3]
    """
    return elements(group, points(group) @ points(group)[list(f)])


@lru_cache(maxsize=512)
def dual_table(group: Group, f: Map) -> Table:
    """Return t∘f for each character t, where t(g) = exp(2πi Σ t_j g_j / m_j)."""
    m = np.array(group.factors)
    return elements(group, points(group) @ (points(group)[list(f)] * m[:, None] // m).T)


def compose(group: Group, f: Map, g: Map) -> Map:
    """Return f after g."""
    return tuple(elements(group, points(group)[list(g)] @ points(group)[list(f)]).tolist())


def written(f: Map) -> str:
    """Write a map as the command line takes it."""
    return ":".join(map(str, f))


def automorphism(group: Group, given: int | Iterable[int], name: str) -> Map:
    """Read a unit, or the images of the generators. `name` says what it is for."""
    f = scalar(group, given) if isinstance(given, int) else tuple(given)
    shown = given if isinstance(given, int) else written(f)
    if len(f) != len(group.factors) or not all(0 <= g < group.order for g in f):
        raise CatalogueError(
            f"the {name} {shown} must be a unit, or one element of {group} for each factor, "
            f"such as {written(scalar(group, -1))}"
        )
    additive = not any(group.multiply(m, g) for m, g in zip(group.factors, f, strict=True))
    if not additive or not table(group, f)[1:].all():
        kind = f"a unit modulo {group.factors[-1]}"
        kind = kind if isinstance(given, int) else f"an automorphism of {group}"
        raise CatalogueError(f"the {name} {shown} is not {kind}")
    return f


def orbit_labels(size: int, permutations: Iterable[Table]) -> Table:
    """Number the orbits in the order of their least elements, and give each element its own.

    >>> orbit_labels(7, [np.arange(7) * 2 % 7]).tolist()
    [0, 1, 1, 2, 1, 2, 2]
    """
    least, moves = np.arange(size), list(permutations)
    while True:
        before = least
        for move in moves:
            least = np.minimum(least, least[move])
        least = least[least]
        if (least == before).all():
            return np.asarray((np.cumsum(least == np.arange(size)) - 1)[least])


def firsts(labels: Table) -> Table:
    """Return the least element with each label."""
    return np.unique(labels, return_index=True)[1]
