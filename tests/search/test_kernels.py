"""Each kernel against a plain twin."""

import random
from itertools import combinations
from math import gcd

import numpy as np
import plain
import pytest

from catalogue import ParameterSet
from catalogue.maths.group import Group
from catalogue.search import crown
from catalogue.search.kernels import filters
from catalogue.search.kernels.bits import bits_of
from catalogue.search.two_pass.enumeration import are_least, enumeration, open_unit
from catalogue.search.two_pass.join import difference_counts
from catalogue.search.two_pass.layout import layout
from catalogue.search.two_pass.plan import TwoPass


def visited(s, size):
    e, blocks = enumeration(s, size), []
    for unit in range(e.units):
        tails, heads, spans = open_unit(e, unit)
        blocks += [int(h | t) for h, (a, b) in zip(heads, spans, strict=True) for t in tails[a:b]]
    return blocks


def members(mask, v):
    return [x for x in range(v) if mask >> x & 1]


def orbit(block, v):
    units = [u for u in range(1, v) if gcd(u, v) == 1]
    return {plain.mask((u * x + t) % v for x in block) for u in units for t in range(v)}


@pytest.mark.parametrize(
    ("v", "size"),
    [
        (2, 1),
        (7, 3),
        (9, 3),
        (12, 6),
        (13, 6),
        (15, 5),
        (15, 6),
        (16, 8),
        (18, 6),
        (21, 6),
        (25, 5),
        (27, 3),
        (33, 3),
    ],
)
def test_the_enumeration_misses_no_orbit(v, size):
    blocks = visited(layout(Group.of(v)), size)
    assert len(blocks) == len(set(blocks))
    reached = set().union(*(orbit(members(block, v), v) for block in blocks))
    assert reached == set(map(plain.mask, combinations(range(v), size)))


@pytest.mark.parametrize(
    ("v", "multipliers", "size", "most"),
    [
        (21, (1, 4, 16), 9, 1),
        (37, (1, 10, 26), 15, 0.2),
        (39, (1, 16, 22), 13, 1),
        (133, (1, 11, 20, 26, 87, 121), 19, 1),
    ],
)
def test_a_restricted_space_is_visited_up_to_multipliers(v, multipliers, size, most):
    s = layout(Group.of(v), multipliers)
    blocks = s.expand(np.array(visited(s, size), np.uint64)).tolist()
    unions = {frozenset()}
    for atom in {frozenset(h * x % v for h in multipliers) for x in range(v)}:
        unions |= {union | atom for union in unions if len(union | atom) <= size}
    expected = {plain.mask(union) for union in unions if len(union) == size}
    units = [u for u in range(v) if gcd(u, v) == 1]
    reached = {plain.mask(u * x % v for x in members(b, v)) for b in blocks for u in units}
    assert (reached, s.blocks_of_size(size)) == (expected, len(expected))
    assert len(set(blocks)) == len(blocks) <= most * len(expected)


@pytest.mark.parametrize(
    ("v", "size"), [(38, 19), (40, 16), (43, 18), (45, 18), (45, 20), (49, 21)]
)
def test_at_full_size_an_image_of_a_random_block_is_visited(v, size):
    e, rng = enumeration(layout(Group.of(v)), size), random.Random(v)
    assert e.stripes == 1
    pairs = {(p1, p2) for p1, p2, _, _ in e.wanted.tolist()}

    def sums(block):
        return sum(block) % v, sum(x * x for x in block) % v

    def is_visited(image):
        tail = image >> e.head_atoms << e.head_atoms
        p1, p2 = sums(members(tail, v))
        tails, heads, spans = open_unit(e, (tail.bit_count() * v + p1) * v + p2)
        return any(tail in tails[a:b] for a, b in spans[heads == image ^ tail])

    for _ in range(8):
        images = orbit(rng.sample(range(v), size), v)
        assert any(is_visited(x) for x in images if sums(members(x, v)) in pairs)


def test_stripes_cover_a_unit_once():
    e, blocks = enumeration(layout(Group.of("3x3")), 4), []
    e = e._replace(stripes=3, units=9 * e.units)
    for unit in range(e.units):
        tails, heads, spans = open_unit(e, unit)
        blocks += [int(h | t) for h, (a, b) in zip(heads, spans, strict=True) for t in tails[a:b]]
    assert sorted(blocks) == sorted(map(plain.mask, combinations(range(9), 4)))


def test_one_block_of_each_orbit_is_least():
    blocks = list(map(plain.mask, combinations(range(12), 5)))
    marks = are_least(np.array(blocks, np.uint64), layout(Group.of(12)).symmetries)
    kept = [min(orbit(members(b, 12), 12)) for b, mark in zip(blocks, marks, strict=True) if mark]
    assert sorted(kept) == sorted({min(orbit(members(b, 12), 12)) for b in blocks})


def power(block, v):
    return abs(np.fft.fft([x in block for x in range(v)]))[1:] ** 2


@pytest.mark.parametrize("text", ["21:9,8,8", "18:8,7,6", "16:6,6,6"])
def test_the_passes_keep_just_the_blocks_that_can_be_in_a_family(text):
    p = ParameterSet.parse(text)
    v, g, plan = p.v, plain.group(p.v), TwoPass("exhaustive", Group.of(p.v), p)
    offers, targets = plan.work(0)[0].tolist(), plan.work(1)[0].tolist()
    inner = [b for b in visited(plan.layout, p.y) if 2 * power(members(b, v), v).max() < v + 1e-6]
    assert set(inner) <= {b for _, b, _ in offers}
    assert all(2 * power(members(b, v), v).max() < v + 0.1 for _, b, _ in offers)

    symmetric = [s for s in combinations(range(v), p.x) if plain.is_symmetric(g, s)]
    sides = [(s, np.array(plain.counts(g, s))) for s in symmetric]
    expected = set()
    for f in visited(plan.layout, p.z):
        rest = p.lam - np.array(plain.counts(g, members(f, v)))
        for s, own in sides:
            if not ((rest - own) % 2).any():
                if (power(s, v) + power(members(f, v), v)).max() < v + 1e-6:
                    expected.add((f, plain.mask(s)))
    assert expected
    assert expected <= {(f, s) for _, f, s in targets}

    def shape(n):
        return min(tuple(n[u * s % v - 1] for s in range(1, v)) for u in range(v) if gcd(u, v) == 1)

    prints = {(mark, shape(plain.counts(g, members(b, v)))) for mark, b, _ in offers}
    for mark, f, s in targets:
        n = p.lam - np.add(plain.counts(g, members(f, v)), plain.counts(g, members(s, v)))
        assert not (n % 2).any()
        prints.add((mark, shape((n // 2).tolist())))
    assert len(prints) == len({n for _, n in prints})  # equivalent counts get one fingerprint
    assert len({mark for mark, _ in prints}) > 0.9 * len(prints)


def test_difference_counts():
    rng, s, g = random.Random(0), layout(Group.of("3x6")), plain.group(3, 6)
    blocks = [rng.getrandbits(18) for _ in range(50)]
    expected = [[plain.counts(g, members(b, 18))[k - 1] for k in s.shifts] for b in blocks]
    assert (
        difference_counts(s.differences, bits_of(np.array(blocks, np.uint64))).tolist() == expected
    )


def test_the_bloom_filter_forgets_nothing_and_stops_most_strangers():
    keys, strangers = np.random.default_rng(0).integers(2**64, size=(2, 10_000), dtype=np.uint64)
    words = filters.empty_filter(len(keys))
    filters.add_keys(words, keys)
    assert filters.may_hold(words, keys).all()
    assert filters.may_hold(words, strangers).mean() < 0.01


def test_the_crown_hash_rotates_and_mixes():
    rng, g = random.Random(0), plain.group(63)
    blocks = [[rng.getrandbits(63) for _ in range(9)] for _ in range(2)]
    names, digests = np.empty(9, np.uint32), np.empty(9, np.uint64)
    crown._hash(63, np.array(blocks, np.uint64), 70, -1, names, digests)
    for x, y, name in zip(*blocks, names.tolist(), strict=True):
        expected = 0
        for n in np.add(plain.counts(g, members(x, 63)), plain.counts(g, members(y, 63)))[:31]:
            expected = ((expected << 1 | expected >> 31) ^ (70 - int(n))) % 2**32
        assert name == expected
