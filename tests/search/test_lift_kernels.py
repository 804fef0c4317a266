"""The kernels and pools of the lift, against plain twins."""

from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pytest
from plain_lifts import Plain

from catalogue.maths.group import Group
from catalogue.maths.shapes import SKEW, TWISTED, TWISTED_SKEW, Border
from catalogue.search.density import random_blocks
from catalogue.search.kernels.lattice import local_index, log_chance_of_zero
from catalogue.search.kernels.matching import match, places
from catalogue.search.lift.effort import Quota
from catalogue.search.lift.parity import Parity
from catalogue.search.lift.sides import SidedSource
from catalogue.search.lift.source import Source, hash_weights
from catalogue.search.quotients import quotients
from catalogue.search.space import Space

EVERYTHING = Quota(1e6, 1e6)


def state():
    return np.zeros(1, np.uint64)


@pytest.mark.parametrize(
    "lengths", [(1, 1, 1), (40, 9, 300), (60, 700, 5000), (50, 90), (5, 6, 7, 80)]
)
def test_matching_finds_just_the_choices_that_add_up(lengths):
    rng, target = np.random.default_rng(0), np.uint64(12345)
    *lists, z = (rng.integers(2**64, size=n, dtype=np.uint64) for n in lengths)
    z[::3] = target - sum(rng.choice(x, len(z[::3])) for x in lists)
    z[1::3] = (z[::3] ^ np.uint64(1 << 63))[: len(z[1::3])]  # near misses, which pass the filter
    listed, choices = set(z.tolist()), product(*(x.tolist() for x in lists))
    expected = {(*x, last) for x in choices if (last := (12345 - sum(x)) % 2**64) in listed}
    found = np.transpose(match([*lists, z], target, 10_000, turn=5))
    assert set(map(tuple, found.tolist())) == expected
    assert len(match([*lists, z], target, 1)[0]) == 1


def test_each_of_equal_hashes_gets_its_turn():
    hashes = np.array([5, 7, 5, 9, 5], np.uint64) << np.uint64(50)
    found = {tuple(places(hashes, hashes[[3, 0]], turn).tolist()) for turn in range(30)}
    assert found == {(3, 0), (3, 2), (3, 4)}


def test_the_index_of_a_lattice():
    mixed = np.array([[1, 2, 0], [0, 1, 5], [3, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    basis = np.array([[4.0, 1, 7], [0, 6, 2], [0, 0, 9]])  # the determinant is 2³·3³
    inside, outside = basis[0] - 5 * basis[2], basis[0] + [0, 0, 3]
    assert [local_index(np.vstack([mixed @ basis, inside]), p) for p in (2, 3, 5)] == [3, 3, 0]
    assert [local_index(np.vstack([mixed @ basis, outside]), p) for p in (2, 3)] == [3, -1]


def test_the_chance_of_zero_is_that_of_a_count():
    """The second column is even, and the third depends on the others."""
    a, b = np.random.default_rng(0).binomial(40, 0.5, (2, 20_000)) - [[19], [22]]
    samples, primes = np.column_stack([a, 2 * b, a + b]).astype(float), np.array([2, 3])
    counted = np.mean(a == 0) * np.mean(b == 0)
    assert np.exp(log_chance_of_zero(samples, primes)) == pytest.approx(counted, rel=0.1)
    for shift in [1, 1, 1.5], [0, 0, 1]:
        assert log_chance_of_zero(samples + np.array(shift), primes) == -inf


def by_order(space, *orders):
    return ({q.order: q for q in quotients(space.orbits)}[order] for order in orders)


def images(blocks, order):
    return blocks.reshape(len(blocks), -1, order).sum(axis=1)


def parent(source, block):
    numbers = (np.bincount(view.cosets, block)[view.cosets[view.chosen]] for view in source.views)
    leads = np.hstack([view.leads for view in source.views])
    return (np.hstack(list(numbers)) * leads).astype(np.int64)


def within_bound(space, role, blocks, new):
    plain = Plain(space)
    moves = space.shape.roles[role].blocks
    powers = sum(abs(np.fft.fft(blocks[:, plain.move(move)])) ** 2 for move in moves)
    wanted = np.fft.fft(plain.target([0, 0, 0, 0][: len(space.shape.roles)])).real
    return (powers[:, new] < wanted[new] + 0.001).all(axis=1)


BORDERED = replace(
    Space.checked(Group.of(12), 5, shape=TWISTED.bordered(Border(3, 4))), cosets=(4,)
)
STEPS = [
    *((Space.checked(Group.of(15), 4), orders) for orders in [(1, 5), (1, 15), (3, 15)]),
    *((Space.checked(Group.of(15), 4, shape=TWISTED_SKEW), x) for x in [(1, 5), (5, 15), (3, 15)]),
    (Space.checked(Group.of(21), 1, [4], shape=SKEW), (7, 21)),
    *((BORDERED, orders) for orders in [(2, 4), (6, 12)]),
]


@pytest.mark.parametrize("role", range(3))
@pytest.mark.parametrize(("space", "orders"), STEPS)
def test_a_pool_has_each_bounded_image_over_a_parent_once_with_its_hash(space, orders, role):
    plain, v, (lower, upper) = Plain(space), space.group.order, by_order(space, *orders)
    source, blocks = Source(space, role, upper, lower), plain.blocks(space.shape.roles[role])
    new = [t for t in range(v) if t * upper.order % v == 0 and t * lower.order % v]
    bounded = within_bound(space, role, blocks, new)
    chosen = blocks[np.random.default_rng(role).choice(np.flatnonzero(bounded))]
    alike = (images(blocks, lower.order) == images(chosen[None], lower.order)).all(axis=1)
    weights = hash_weights(upper)[np.arange(v) % upper.order]
    hashes = plain.counts(space.shape.roles[role], blocks).astype(np.uint64) @ weights
    rows = zip(images(blocks, upper.order).tolist(), hashes.tolist(), alike & bounded, strict=True)
    expected = {(*image, value) for image, value, is_kept in rows if is_kept}

    candidates = source.over(parent(source, chosen), state())
    assert np.exp(source.log_blocks(candidates.parent)) == pytest.approx(alike.sum())
    pool, tried = candidates.pool(EVERYTHING, state())
    found = zip(source.digits.blocks(source.bits(pool)).tolist(), pool[0].tolist(), strict=True)
    assert sorted((*image, value) for image, value in found) == sorted(expected)
    assert (
        tried
        == candidates.supply.images
        == len(np.unique(images(blocks[alike], upper.order), axis=0))
    )


@pytest.mark.parametrize("role", range(3))
@pytest.mark.parametrize(
    ("v", "twist", "orders"), [(15, 4, (5, 3)), (15, 11, (3, 5)), (12, 5, (6, 4))]
)
def test_a_sided_pool_has_each_bounded_block_of_two_images_once(role, v, twist, orders):
    space = Space.checked(Group.of(v), twist)
    source = SidedSource(space, role, *by_order(space, v, *orders))
    every = Plain(space).blocks(space.shape.roles[role])
    counts = np.hstack([images(every, order) for order in orders])
    bounded = within_bound(
        space, role, every, [t for t in range(v) if all(t * n % v for n in orders)]
    )
    for chosen in np.random.default_rng(role).choice(np.flatnonzero(bounded), 8):
        alike = (counts == counts[chosen]).all(axis=1)
        candidates = source.over(parent(source, every[chosen]), state())
        pool, tried = candidates.pool(EVERYTHING, state())
        found = source.digits.blocks(source.bits(pool)).tolist()
        assert sorted(found) == sorted(every[alike & bounded].tolist())
        assert tried == alike.sum() == pytest.approx(candidates.supply.images)


@pytest.mark.parametrize(("twist", "multipliers"), [(9, ()), (1, ()), (1, (9,)), (11, (9,))])
def test_parities_keep_just_the_pairs_that_have_them(twist, multipliers):
    space = Space.checked(Group.of(20), twist, multipliers, (9, 7, 8))
    plain, (lower, upper), rng = Plain(space), by_order(space, 10, 20), np.random.default_rng(0)
    roles = [space.shape.roles[n] for n in (0, 2)]
    sources = [Source(space, n, upper, lower) for n in (0, 2)]
    for source in sources:
        source.sieve = source.sieve._replace(transforms=0 * source.sieve.transforms)
    orbits = [{sign * u * s % 20 for u in space.units for sign in (1, -1)} for s in range(20)]
    kept = [s for s in range(20) if s == min(orbits[s]) and twist * s % 20 in orbits[s]]
    every, verdicts = [plain.blocks(role).astype(int) for role in roles], set()

    def sums(pair):
        a, d = (plain.counts(x, y.astype(int))[:, kept] for x, y in zip(roles, pair, strict=True))
        return a[:, None] + d

    below = [images(blocks, 10) for blocks in every]
    for trial in range(30):
        chosen = [rng.choice(blocks, 1) for blocks in every]
        alike = [
            x[(own == images(y, 10)).all(axis=1)]
            for x, own, y in zip(every, below, chosen, strict=True)
        ]
        over = [x.over(parent(x, y[0]), state()) for x, y in zip(sources, chosen, strict=True)]
        target = sums(chosen)[0, 0] + trial % 2 * rng.integers(2, size=len(kept))
        parity, expected = (
            Parity(space, upper, sources),
            ((sums(alike) - target) % 2 == 0).all(axis=2).sum(),
        )
        parity._target = int(parity._packed(target))
        verdicts.add(bool(expected))
        for pairs in 1e-9, 1e9:
            restricted = parity.restricted(over, pairs, rng.bit_generator.random_raw(1))
            assert bool(restricted) == bool(expected)
            if restricted:
                pools = (x.source.bits(x.pool(EVERYTHING, state())[0]) for x in restricted[0])
                blocks = [x.digits.blocks(y) for x, y in zip(sources, pools, strict=True)]
                fits = ((sums(blocks) - target) % 2 == 0).all(axis=2)
                assert fits.sum() == restricted[1] * expected
                assert fits.all() if pairs < 1 else restricted[1] == 1
    assert verdicts == {True, False}


@pytest.mark.parametrize("v", [127, 129, 257, 399])
def test_a_sampled_pool_keeps_the_flattest_whatever_the_number_of_orbits(v):
    space, size = Space.checked(Group.of(v)), v // 2 - 4
    lower, upper = by_order(space, 1, v)
    source = Source(space, 1, upper, lower)
    scale = np.float32(0.1)  # so that no power is above the bound
    source.sieve = source.sieve._replace(
        transforms=source.sieve.transforms * scale, slopes=source.sieve.slopes / scale**2
    )

    def pool(threshold):
        room = np.empty((2 + 2 * source.draws.words, 20_000), np.uint64)
        return source.over(np.array([size]), state()).fill(1e4, threshold, state(), room)[0]

    rows = pool(inf)
    blocks = source.digits.blocks(source.bits(rows[:-1])).astype(int)
    assert set(blocks.sum(axis=1)) == {size}
    assert abs(blocks.mean(axis=0) - size / v).max() < 0.15
    some, plain = slice(None, None, 200), Plain(space)
    counts = plain.counts(space.shape.roles[1], blocks[some]).astype(np.uint64)
    assert np.array_equal(rows[0, some], counts @ hash_weights(upper))
    distances = ((2 * abs(np.fft.fft(blocks[some])[:, 1:]) ** 2 / v - 0.5) ** 2).sum(axis=1)
    assert np.allclose(rows[-1, some] / distances, rows[-1, 0] / distances[0], rtol=0.01)
    threshold = float(np.median(rows[-1]).round())
    assert np.array_equal(pool(threshold), rows[:, rows[-1] < threshold])


def test_random_blocks_are_uniform():
    space = Space.checked(Group.of(15), 1, [2], (7, 7, 7))
    every = Plain(space).blocks(space.shape.roles[1])
    drawn = np.vstack([random_blocks(space, 1, seed) for seed in range(6)])
    found, counts = np.unique(drawn, axis=0, return_counts=True)
    assert found.tolist() == sorted(every[every.sum(axis=1) == 7].tolist())
    assert np.allclose(counts, counts.mean(), rtol=0.15)
