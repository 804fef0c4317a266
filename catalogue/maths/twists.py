"""Twisted families: (A, B, σB, D) with -σA = A and σD = D, for an automorphism with σ² = 1.

For σ = ±1 that is a propus family, and is only ever called one.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.automorphisms import addition, automorphisms, multiples
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.masks import Masks, as_masks, identity, least_shapes, opposites, preimages


class Twisted(NamedTuple):
    """A member of a class in twisted form."""

    twist: tuple[int, ...]
    """The image of each element under σ."""
    blocks: Blocks


@lru_cache(maxsize=64)
def involutions(group: Group) -> list[int]:
    """Return the numbers of the automorphisms with σ² = 1, the identity first."""
    maps = automorphisms(group)
    squares = np.take_along_axis(maps, maps[:, group.generators].astype(np.intp), axis=1)
    numbers = np.flatnonzero((squares == group.generators).all(axis=1)).tolist()
    return sorted(numbers, key=lambda number: number != identity(group))


def _proper_twists(group: Group) -> list[int]:
    """The twists but ±1. Of σ and -σ one is enough: they differ by exchanging A and D."""
    return [n for n in involutions(group) if n <= opposites(group)[n] != identity(group) != n]


def _fixed_translate(group: Group, block: int, number: int) -> int | None:
    """The first X + t that the involution f fixes: it needs X + t - f(t) = f(X)."""
    image = int(preimages(group, as_masks(group, [block]), number)[0])
    opposite = multiples(group, -1)[automorphisms(group)[number]]
    for t, step in enumerate(addition(group)[np.arange(group.order), opposite].tolist()):
        if group.translate(block, step) == image:
            return int(group.translate(block, t))
    return None


def _arranged(group: Group, form: list[int], b: int, c: int, number: int) -> Twisted | None:
    for a, d in permutations(i for i in (3, 2, 1, 0) if i not in (b, c)):
        first = _fixed_translate(group, form[a], int(opposites(group)[number]))
        last = _fixed_translate(group, form[d], number)
        if first is not None and last is not None:
            third = int(preimages(group, as_masks(group, [form[b]]), number)[0])
            twist = tuple(automorphisms(group)[number].tolist())
            return Twisted(twist, (first, form[b], third, last))
    return None


def _twisted_forms(group: Group, forms: Masks) -> Iterator[tuple[int, Twisted]]:
    """Yield the row of each canonical form that has a twist, with its first twisted member."""
    waiting = np.ones(len(forms), bool)
    for number in _proper_twists(group) if len(forms) else ():
        images = least_shapes(group, forms, number)
        for b, c in combinations(range(4), 2):
            exchanged = [{b: c, c: b}.get(i, i) for i in range(4)]
            for row in np.flatnonzero(waiting & (images == forms[:, exchanged]).all(axis=1)):
                if twisted := _arranged(group, forms[row].tolist(), b, c, number):
                    waiting[row] = False
                    yield int(row), twisted


def are_twisted(group: Group, forms: Masks) -> NDArray[np.bool_]:
    """Say of each canonical form whether its class has a twist other than ±1."""
    marks = np.zeros(len(forms), bool)
    marks[[row for row, _ in _twisted_forms(group, forms)]] = True
    return marks


def twisted_form(found: FamilyClass) -> Twisted | None:
    """Return a twisted class's twist, and its blocks A, B, σB and D."""
    if not found.twisted:
        return None
    forms = as_masks(found.group, [found.form])
    return next((twisted for _, twisted in _twisted_forms(found.group, forms)), None)
