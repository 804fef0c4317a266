"""Twists and multipliers are listed in full, and equivalent spaces are known as such."""

from itertools import combinations

import numpy as np
import pytest

from catalogue.maths.automorphisms import automorphism_count, automorphisms, involutions
from catalogue.maths.group import Group
from catalogue.maths.shapes import TWISTED
from catalogue.maths.subgroups import generators_of, span, subgroups
from catalogue.search.prospects.listing import priced, twists
from catalogue.search.space import Space


@pytest.mark.parametrize("name", ["12", "2x4", "3x9", "2x2x2", "5x5", "2x12"])
def test_automorphisms_are_counted_without_a_list(name):
    assert automorphism_count(Group.of(name)) == len(automorphisms(Group.of(name)))


@pytest.mark.parametrize(("name", "count"), [("12", 6), ("2x4", 8), ("2x2x2", 16), ("4x4", 15)])
def test_every_subgroup_is_listed_and_named(name, count):
    group = Group.of(name)
    every = subgroups(group).members
    assert len(every) == count
    assert all((span(group, generators_of(group, members)) == members).all() for members in every)


def conjugates(group, tables):
    """Yield the tables under each automorphism."""
    for f in automorphisms(group):
        yield [f[table[np.argsort(f)]] for table in tables]


@pytest.mark.parametrize("name", ["2x4", "4x4", "2x2x4", "2x12", "3x3"])
def test_there_is_one_involution_of_each_class(name):
    group = Group.of(name)
    classes = [{x.tobytes() for (x,) in conjugates(group, [f])} for f in involutions(group)]
    every = [f.tobytes() for f in automorphisms(group) if (f[f] == np.arange(group.order)).all()]
    assert sorted(x for members in classes for x in members) == sorted(every)


def listed(group):
    return [space for twist in twists(group, TWISTED) for _, space in priced(group, TWISTED, twist)]


def test_in_a_cyclic_group_every_space_is_listed():
    def key(s):
        return s.units, min(s.twist[0] * h * sign % 21 for h in s.units for sign in (1, -1))

    group, units = Group.of(21), [u for u in range(21) if np.gcd(u, 21) == 1]
    every = {key(Space.checked(group, t, h)) for t in (1, 8) for h in combinations(units, 2)}
    distinct = {space.identity: space for space in listed(group)}.values()
    assert sorted(map(key, distinct)) == sorted(every | {((1,), 1), ((1,), 8)})


@pytest.mark.parametrize("name", ["2x8", "4x4", "2x12", "3x9"])
def test_conjugate_spaces_share_an_identity_and_few_others_do(name):
    group, pairs = Group.of(name), set()

    def form(labels, twist):
        same = labels[:, None] == labels
        moved = (np.ix_(f, f) for f in automorphisms(group))
        return min((same[at].tobytes(), same[twist][at].tobytes()) for at in moved)

    for space in listed(group):
        tables = (space.orbits.table(role.fixed_by) for role in TWISTED.roles[::2])
        pairs.add((space.identity, min(form(space.orbits.orbit_of, table) for table in tables)))
    assert len(pairs) == len({exact for _, exact in pairs}) > 10
    assert len({key for key, _ in pairs}) > 0.94 * len(pairs)


def test_the_opposite_twist_swaps_two_sizes():
    group, sizes = Group.of("7x7"), (1, 2, 3)
    one, conjugate, other, swapped = (
        Space.checked(group, twist, [h], given).identity
        for twist, h, given in [
            ((7, 6), (14, 1), sizes),
            ((42, 1), (7, 2), sizes),
            ((7, 6), (7, 2), sizes),
            ((7, 6), (7, 2), sizes[::-1]),
        ]
    )
    assert one == conjugate == swapped != other
