"""The twists and multipliers of a group, with a rough price for each choice."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from math import inf, log2
from random import Random

import numpy as np

from catalogue.maths import maps
from catalogue.maths.automorphisms import centraliser, conjugacy_classes, involutions
from catalogue.maths.group import Group
from catalogue.maths.integers import factorise
from catalogue.maths.maps import Map
from catalogue.maths.shapes import TWISTED, Shape
from catalogue.maths.subgroups import subgroups, unit_groups
from catalogue.search.lift.plan import MAX_ORBITS
from catalogue.search.orbits import Orbits
from catalogue.search.space import Identity, Space
from catalogue.search.two_pass.plan import most_atoms

_PAIRS = 200  # of multipliers drawn for each twist, in a group that is not cyclic
_MAX_CONDITIONS = 110
_MAX_BITS = 78  # of one step; the rough count reaches this at some years of one core

# A difference count has a standard deviation near √v / 2, so it is right once in 1.25 √v. The
# corrections are what the fine estimate showed, over the spaces of the orders below 2000.
_SPARE_BITS = 0.3  # that the choices must have for each condition
_FIXED_BITS = 1.5  # of a condition, for each doubling of the multipliers that fix its shift
_SURE_BITS = 28  # of choices beyond the conditions; the sizes and the symmetries take most
_SIEVED_BITS = 1.1  # of each condition, which flat blocks gain
_PARITY_BITS = 0.5  # of each condition, in a step of index 2


def twists(group: Group, shape: Shape) -> Iterator[Map]:
    """Yield the involutions up to conjugacy and sign, with 1 first."""
    seen = set[Identity]()
    for table in involutions(group)[: None if shape.has_twist else 1]:
        twist = tuple(table[group.generators].tolist())
        if (key := Space(group, TWISTED, twist).identity) not in seen:
            seen.add(key)
            yield twist


def _order(table: maps.Table, group: Group) -> int:
    images, order = table[group.generators], 1
    while (images != group.generators).any():
        images, order = table[images], order + 1
    return order


def multipliers(group: Group, twist: Map) -> Iterator[tuple[Map, ...]]:
    """Yield every group of units, every cyclic group up to conjugacy, and some others."""
    for _, generators in unit_groups(group.factors[-1]):
        yield tuple(maps.scalar(group, u) for u in generators)
    if group.is_cyclic:
        return
    commuting = centraliser(group, maps.table(group, twist))
    classes, rng = conjugacy_classes(group, commuting, commuting), Random(0)
    named = list(map(tuple, commuting[:, group.generators].tolist()))
    yield from ((named[rows[0]],) for rows in classes)
    orders = [_order(commuting[rows[0]], group) for rows in classes]
    prime = [rows for rows, n in zip(classes, orders, strict=True) if factorise(n) == {n: 1}]
    for _ in range(_PAIRS):
        first = rng.choices(classes, [1 / n for n in orders])[0]
        yield named[first[0]], named[rng.choice(rng.choice(prime))]


def rough_bits(orbits: Orbits) -> float:
    """Count the bits of the hardest step of the easiest chain, and those that the space lacks
    to be sure of a family. It is infinite where it lacks too many, or no method could reach."""
    v = orbits.group.order
    if len(orbits) > MAX_ORBITS or orbits.conditions > _MAX_CONDITIONS or not orbits.allows_roles:
        return inf
    per_condition = log2(1.25 * v**0.5)
    roles = zip(orbits.roles, orbits.atoms, strict=True)
    choices = sum((labels.max() + 1) / (2 if role.skew else 1) for role, labels in roles)
    lengths = np.bincount(orbits.orbit_of)
    fixed = np.log2(lengths.max() / lengths[orbits.orbit_of[maps.firsts(orbits.shifts)[1:]]]).sum()
    spare = choices - orbits.conditions * (per_condition + _SPARE_BITS) - _FIXED_BITS * fixed
    if spare < 0:
        return inf
    every, kept = subgroups(orbits.group), orbits.kept_subgroups
    characters, indices = orbits.characters_of(kept), every.indices[kept]
    solved, each = characters.sum(axis=1), per_condition - _SIEVED_BITS
    steps = (solved - solved[:, None]) * (each - _PARITY_BITS * (indices == 2 * indices[:, None]))
    steps[~every.contains[np.ix_(kept, kept)]] = inf
    bits = np.zeros(len(kept))
    for n in range(1, len(kept)):
        bits[n] = np.maximum(bits[:n], steps[:n, n]).min()
    price = float(bits[-1] + max(0, _SURE_BITS - spare))
    if bits[-1] < _MAX_BITS or (orbits.is_untwisted and len(orbits) <= most_atoms(v)):
        return price
    largest = combinations_with_replacement(characters[-9:-1], 2)  # a lower quotient and a side
    sided = (orbits.conditions + 1 - max((a | b).sum() for a, b in largest)) * each
    return price if sided < _MAX_BITS else inf


def priced(
    group: Group, shape: Shape, twist: Map, given: tuple[Map, ...] | None = None
) -> Iterator[tuple[float, Space]]:
    """Yield the spaces of one twist, without sizes, each with its rough bits."""
    seen = set()
    for chosen in multipliers(group, twist) if given is None else [given]:
        one = maps.scalar(group, 1)
        space = Space(group, shape, twist, tuple(dict.fromkeys(h for h in chosen if h != one)))
        commutes = given is None or all(
            maps.compose(group, h, twist) == maps.compose(group, twist, h) for h in given
        )
        if commutes and (key := space.orbits.orbit_of.tobytes()) not in seen:
            seen.add(key)
            bits = rough_bits(space.orbits)
            yield from ((bits, x) for x in (space.with_each_border() if bits < inf else [space]))
