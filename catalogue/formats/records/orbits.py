"""Blocks that are unions of orbits of a group H of multipliers, and the ways to abridge them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import gcd

from catalogue.formats.pieces import Context
from catalogue.limits import MAX_V
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of, mask_of, subgroup

_ENOUGH_ORBITS = 12
"""With fewer, a block may be one orbit, and a guess at their numbers may verify by chance."""
_TIMES = r"\s*+(?:[*·]|\\cdot)?\s*+"
_ENTRY = re.compile(
    rf"""(?<![\w\\])\\?[^\W\d]{{1,12}}+(?P<number>[0-9]{{1,4}})\s*+&?[=:]&?\s*+(?:
        (?:(?P<left>-?[0-9]{{1,4}}){_TIMES})?H(?:{_TIMES}(?P<right>[0-9]{{1,4}}))?\b
        | [\[{{]\s*+(?P<set>[0-9]{{1,4}}(?:\s*,\s*[0-9]{{1,4}})*+)\s*+[\]}}])""",
    re.VERBOSE,
)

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
    units, orbits = subgroup(multipliers, group.order), [0] * group.order
    for g in range(group.order):
        if not orbits[g]:
            orbit = mask_of(group.multiply(h, g) for h in units)
            for member in elements_of(orbit):
                orbits[member] = orbit
    return orbits


def closed(block: int, orbits: Sequence[int]) -> int:
    """Return the union of the orbits that meet the block."""
    return sum({orbits[g] for g in elements_of(block)})


def in_order(orbits: Sequence[int]) -> list[int]:
    """Return each orbit once, in the order of their least elements."""
    return list(dict.fromkeys(orbits))


def own_numbering(orbits: Sequence[int], context: Context) -> Numbering:
    """Return the file's numbering. If it has only even numbers, 2i + 1 is the negative of 2i."""
    v, entries = len(orbits), dict(context.orbits)
    if not any(number % 2 for number in entries):
        entries |= {number + 1: tuple(-g for g in some) for number, some in entries.items()}
    return {n: sum({orbits[g % v] for g in entries[n]}) for n in sorted(entries)}


def usual_numberings(orbits: Sequence[int]) -> Iterator[Numbering]:
    """By their least elements: from 0 or 1, or from 0 without the orbit {0}."""
    listed = in_order(orbits)
    if len(listed) >= _ENOUGH_ORBITS:
        yield from (
            dict(enumerate(listed)),
            dict(enumerate(listed, 1)),
            dict(enumerate(listed[1:])),
        )


def take_numbering(text: str, context: Context) -> tuple[str, Context]:
    """Move the definitions of orbits, such as α_3 = 5H or C3 = {5, 30, 8}, into the context."""
    entries: dict[int, tuple[int, ...]] = {}

    def is_an_orbit(elements: list[int]) -> bool:
        for v in context.orders:
            if max(1, *elements) < v <= MAX_V:
                orbits = orbit_of(Group.of(v), context.multipliers)
                if orbits and orbits[elements[0]] == mask_of(elements):
                    return len(set(orbits)) >= _ENOUGH_ORBITS
        return False

    def take(entry: re.Match[str]) -> str:
        written = entry["set"] or entry["left"] or entry["right"] or "1"
        elements = list(map(int, written.split(",")))
        if entry["set"] and not is_an_orbit(elements):
            return entry[0]
        entries[int(entry["number"])] = tuple(elements[:1])
        return " _ "

    text = _ENTRY.sub(take, text)
    if not entries:
        return text, context
    earlier = dict(context.orbits)
    if not earlier.keys().isdisjoint(entries):  # a new numbering has begun
        earlier = {}
    return text, context._replace(orbits=tuple((earlier | entries).items()))
