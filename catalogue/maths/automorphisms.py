"""The addition table and the automorphisms of a group, as NumPy arrays."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from catalogue.errors import LimitError
from catalogue.limits import MAX_AUTOMORPHISM_TABLE
from catalogue.maths.group import Group
from catalogue.maths.integers import units

Elements = NDArray[np.int16]


@lru_cache(maxsize=4)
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


@lru_cache(maxsize=32)
def automorphisms(group: Group) -> Elements:
    """Return one row per automorphism, holding the image of each element.

    >>> automorphisms(Group.of(4)).tolist(), len(automorphisms(Group.of("5x5")))
    ([[0, 1, 2, 3], [0, 3, 2, 1]], 480)
    """
    v = group.order
    if group.is_cyclic:
        return (np.outer(units(v), np.arange(v)) % v).astype(np.int16)
    add = addition(group)
    # Extend each embedding of the last few factors by every image of one more generator.
    maps = np.zeros((1, 1), np.int16)
    for m in reversed(group.factors):
        extended = []
        steps = np.array([multiples(group, k) for k in range(m)])
        for g in np.flatnonzero(multiples(group, m) == 0):
            images = add[steps[:, g][None, :, None], maps[:, None, :]].reshape(len(maps), -1)
            extended.append(images[(images[:, 1:] != 0).all(axis=1)])
            if sum(map(len, extended)) * v > MAX_AUTOMORPHISM_TABLE:
                raise LimitError(
                    f"{group} has too many automorphisms: the limit is "
                    f"|Aut(G)|·|G| ≤ {MAX_AUTOMORPHISM_TABLE:,}"
                )
        maps = np.concatenate(extended)
    return maps
