"""Blocks that are unions of orbits of a group of units, and the ways to number the orbits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import gcd

from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of, mask_of, subgroup, units

ENOUGH_ORBITS = 12
"""With fewer, a block may be one orbit, and a guess at their numbers may verify by chance."""

Numbering = dict[int, int]
"""The mask of the orbit that each number stands for."""


@lru_cache(maxsize=16)
def orbit_of(group: Group, multipliers: tuple[int, ...]) -> list[int] | None:
    """Return the mask of each element's orbit, or None if a multiplier is no unit.

    >>> [elements_of(orbit) for orbit in orbit_of(Group.of(7), (2,))[:4]]
    [(0,), (1, 2, 4), (1, 2, 4), (3, 5, 6)]
    """
    if any(gcd(h, group.order) > 1 for h in multipliers):
        return None
    members, orbits = subgroup(multipliers, group.order), [0] * group.order
    for g in range(group.order):
        if not orbits[g]:
            orbit = mask_of(group.multiply(h, g) for h in members)
            for member in elements_of(orbit):
                orbits[member] = orbit
    return orbits


def closed(block: int, orbits: Sequence[int]) -> int:
    """Return the union of the orbits that meet the block."""
    return sum({orbits[g] for g in elements_of(block)})


def in_order(orbits: Sequence[int]) -> list[int]:
    """Return each orbit once, in the order of their least elements."""
    return list(dict.fromkeys(orbits))


def given_numbering(orbits: Sequence[int], given: Sequence[tuple[int, Sequence[int]]]) -> Numbering:
    """Number the orbits of the given elements. If all numbers are even, 2i + 1 negates 2i."""
    v, entries = len(orbits), dict(given)
    if not any(number % 2 for number in entries):
        entries |= {number + 1: tuple(-g for g in some) for number, some in entries.items()}
    return {n: sum({orbits[g % v] for g in entries[n]}) for n in sorted(entries)}


def usual_numberings(orbits: Sequence[int]) -> Iterator[Numbering]:
    """By their least elements: from 0 or 1, or from 0 without the orbit {0}."""
    listed = in_order(orbits)
    if len(listed) >= ENOUGH_ORBITS:
        yield from (
            dict(enumerate(listed)),
            dict(enumerate(listed, 1)),
            dict(enumerate(listed[1:])),
        )


@lru_cache(maxsize=16)
def generators_by_orbits(v: int) -> dict[int, list[int]]:
    """Return a generator of each cyclic group of units of Z_v but {1}, by its number of orbits.

    >>> generators_by_orbits(7)
    {3: [2], 2: [3], 4: [6]}
    """
    found: dict[int, list[int]] = defaultdict(list)
    seen = {1}
    for h in units(v):
        if h not in seen:
            members = subgroup([h], v)
            seen.update(pow(h, k, v) for k in range(len(members)) if gcd(k, len(members)) == 1)
            found[sum(gcd(u - 1, v) for u in members) // len(members)].append(h)  # Burnside
    return dict(found)
