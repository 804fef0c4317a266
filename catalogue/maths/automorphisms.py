"""The addition table and the automorphisms of a group, as NumPy arrays, and their classes."""

from functools import lru_cache
from math import gcd, prod

import numpy as np
from numpy.typing import NDArray

from catalogue.errors import LimitError
from catalogue.limits import MAX_AUTOMORPHISM_TABLE
from catalogue.maths.group import Group
from catalogue.maths.integers import factorise, units

Elements = NDArray[np.int16]


@lru_cache(maxsize=8)
def addition(group: Group) -> Elements:
    """Return the table of g + h."""
    table = np.zeros((group.order, group.order), np.int16)
    for axis, m in zip(np.array(group.coordinates, np.int16).T, group.factors, strict=True):
        table = table * m + (axis[:, None] + axis) % m
    return table


@lru_cache(maxsize=256)
def multiples(group: Group, k: int) -> Elements:
    """Return kg for each element g."""
    images = np.indices(group.factors).reshape(len(group.factors), -1) * (k % group.factors[-1])
    return np.asarray(group.generators @ (images % np.array(group.factors)[:, None]), np.int16)


def automorphism_count(group: Group) -> int:
    """Count the endomorphisms, and the share that is invertible on each run of equal factors.

    >>> automorphism_count(Group.of("7x35")), automorphism_count(Group.of("2x4"))
    (8064, 8)
    """
    parts = sorted(part for m in group.factors for part in factorise(m).items())
    count = prod(gcd(a, b) for a in group.factors for b in group.factors)
    for n, part in enumerate(parts):
        power = part[0] ** parts[: n + 1].count(part)
        count = count // power * (power - 1)
    return count


def is_listable(group: Group) -> bool:
    """Whether the automorphisms fit in a table, which canonical forms need."""
    return automorphism_count(group) * group.order <= MAX_AUTOMORPHISM_TABLE


def listable(group: Group) -> Group:
    """Return the group, or refuse it."""
    if not is_listable(group):
        raise LimitError(
            f"{group} has too many automorphisms: the limit is "
            f"|Aut(G)|·|G| ≤ {MAX_AUTOMORPHISM_TABLE:,}"
        )
    return group


@lru_cache(maxsize=32)
def automorphisms(group: Group) -> Elements:
    """Return one row per automorphism, holding the image of each element.

    >>> automorphisms(Group.of(4)).tolist(), len(automorphisms(Group.of("5x5")))
    ([[0, 1, 2, 3], [0, 3, 2, 1]], 480)
    """
    v = group.order
    if group.is_cyclic:
        return (np.outer(units(v), np.arange(v)) % v).astype(np.int16)
    add = addition(listable(group))
    # Extend each embedding of the last few factors by every image of one more generator.
    maps = np.zeros((1, 1), np.int16)
    for m in reversed(group.factors):
        extended = []
        steps = np.array([multiples(group, k) for k in range(m)])
        for g in np.flatnonzero(multiples(group, m) == 0):
            images = add[steps[:, g][None, :, None], maps[:, None, :]].reshape(len(maps), -1)
            extended.append(images[(images[:, 1:] != 0).all(axis=1)])
        maps = np.concatenate(extended)
    return maps


def centraliser(group: Group, f: NDArray[np.integer]) -> Elements:
    """Return the automorphisms that commute with one."""
    every, axes = automorphisms(group), group.generators
    return np.asarray(every[(f[every[:, axes]] == every[:, f[axes]]).all(axis=1)])


def conjugacy_classes(group: Group, among: Elements, under: Elements) -> list[NDArray[np.intp]]:
    """Split some automorphisms into classes under a group of them, as lists of their rows."""
    axes, rows = group.generators, np.arange(len(under))[:, None]
    digits = group.order ** np.arange(len(axes))
    inverses = np.column_stack([(under == axis).argmax(axis=1) for axis in axes])
    names, waiting, classes = among[:, axes] @ digits, np.ones(len(among), bool), []
    while waiting.any():
        conjugates = under[rows, among[waiting.argmax()][inverses]] @ digits
        classes.append(np.flatnonzero(np.isin(names, conjugates)))
        waiting[classes[-1]] = False
    return classes


def involutions(group: Group) -> Elements:
    """Return one automorphism of order 1 or 2 from each conjugacy class, the identity first.

    >>> involutions(Group.of(8))[:, 1].tolist(), len(involutions(Group.of("2x4")))
    ([1, 3, 5, 7], 4)
    """
    every, axes = automorphisms(group), group.generators
    found = every[(np.take_along_axis(every, every[:, axes], axis=1) == axes).all(axis=1)]
    found = found[np.argsort((found[:, axes] != axes).sum(axis=1), kind="stable")]
    return np.asarray(found[[rows[0] for rows in conjugacy_classes(group, found, every)]])
