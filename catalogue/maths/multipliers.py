"""The multipliers of a class: the automorphisms that map every block to a translate of itself."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalogue.maths.automorphisms import automorphisms, multiples
from catalogue.maths.canonical import slices
from catalogue.maths.classes import FamilyClass, Listed
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of, mask_of, subgroup
from catalogue.maths.masks import (
    Indices,
    Masks,
    as_masks,
    identity,
    least,
    overlaps,
    preimages,
)
from catalogue.maths.twists import twisted_form

_PAIRS_AT_ONCE = 1 << 17
_SIEVING_SHIFTS = 6  # each lets about one stranger in twenty through


def _pairs(group: Group, forms: Masks) -> tuple[Indices, Indices]:
    """List each multiplier but 1, with its family. Difference counts sieve the automorphisms."""
    maps, blocks = automorphisms(group), np.ascontiguousarray(forms.T)
    counts = np.empty((group.order, len(forms)), np.int16)
    outer = blocks[::3].copy()
    minus = multiples(group, -1)
    steps = np.flatnonzero(np.arange(group.order) <= minus).tolist()
    pairs = overlaps(group, outer, outer, steps)
    counts[steps] = counts[minus[steps]] = 41 * pairs[:, 0] + pairs[:, 1]
    alive = np.ones((len(maps), len(forms)), bool)
    alive[identity(group)] = False
    for s in {*group.generators, *range(1, group.order)[:_SIEVING_SHIFTS]}:
        alive &= counts[maps[:, s]] == counts[s]
    numbers, owners = np.nonzero(alive)
    for block in blocks[::-1]:  # each is its own least translate
        kept = least(group, preimages(group, block[owners], numbers)) == block[owners]
        numbers, owners = numbers[kept], owners[kept]
    return numbers, owners


def count_multipliers(group: Group, forms: Masks) -> Indices:
    """Return the order of the group of multipliers, for each canonical form."""
    orders = np.ones(len(forms), np.intp)
    for some in slices(len(forms), max(1, _PAIRS_AT_ONCE // len(automorphisms(group)))):
        orders[some] += np.bincount(_pairs(group, forms[some])[1], minlength=len(orders[some]))
    return orders


def multipliers_of(found: FamilyClass) -> list[tuple[int, ...]]:
    """Return the multipliers of the representative, each as the images of the generators.

    >>> from catalogue import Family
    >>> multipliers_of(Family(7, [[1, 2, 4], [1, 2, 4], [0]]).family_class)
    [(1,), (2,), (4,)]
    """
    group = found.group
    numbers = [identity(group), *_pairs(group, as_masks(group, [found.form]))[0]]
    return sorted(map(tuple, automorphisms(group)[numbers][:, group.generators].tolist()))


def _fixed_translates(group: Group, block: int, maps: Sequence[Sequence[int]]) -> Iterator[int]:
    """Yield the translates of the block that each map fixes. A map lists its images."""
    for moved in group.translates(block):
        members = elements_of(moved)
        if all(moved >> image[g] & 1 for image in maps for g in members):
            yield moved


def orbit_form(member: Listed | FamilyClass) -> tuple[tuple[int, ...], list[list[int]]]:
    """Return a group H of units, and for a translate of each block the least of each of its orbits.

    A symmetric block stays symmetric, and a twisted class comes in twisted form. H is all the
    multipliers that are units, unless no translate is fixed by them all; then it is the largest
    cyclic group of them that will do.
    """
    found = member if isinstance(member, FamilyClass) else member.family_class
    blocks = member.representative() if isinstance(member, FamilyClass) else member.masks
    group, exponent = found.group, found.group.factors[-1]
    units = tuple(
        images[-1]
        for images in multipliers_of(found)
        if list(images) == [group.multiply(images[-1], g) for g in group.generators]
    )
    cyclic = sorted({subgroup([u], exponent) for u in units}, key=lambda h: (-len(h), h))
    minus = multiples(group, -1).tolist()
    kept = [[minus] if group.negate(x) == x else [] for x in blocks]
    if twisted := twisted_form(found):
        twist, blocks = list(twisted.twist), twisted.blocks
        kept = [[[minus[g] for g in twist]], [], [], [twist]]
    for h in [tuple(sorted(units)), *cyclic]:
        maps = [multiples(group, u).tolist() for u in h if u != 1]
        fixed = [
            next(_fixed_translates(group, x, maps + own), None)
            for x, own in zip(blocks, kept, strict=True)
        ]
        if None not in fixed:
            break
    if twisted:
        fixed[2] = mask_of(twist[g] for g in elements_of(fixed[1] or 0))
    return h, [
        sorted({min(group.multiply(u, g) for u in h) for g in elements_of(x or 0)}) for x in fixed
    ]
