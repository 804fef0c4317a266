"""Lifting: its kernels against plain twins, and the whole against brute force."""

import json
import shlex
from dataclasses import replace
from itertools import combinations, product
from math import inf
from pathlib import Path

import numpy as np
import plain
import pytest
from places import ROOT

from catalogue import Family, ParameterSet, SearchOptions, read_families
from catalogue.formats.run_files import read_runs
from catalogue.maths import maps
from catalogue.maths.automorphisms import automorphisms
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of
from catalogue.search.kernels.lattice import local_index
from catalogue.search.kernels.matching import match
from catalogue.search.lift.choices import automorphism_count, identity, settings
from catalogue.search.lift.effort import Quota
from catalogue.search.lift.images import is_too_lumpy, unsolvable_quotient
from catalogue.search.lift.plan import Lift
from catalogue.search.lift.pools import fill
from catalogue.search.lift.ranking import sizes_of
from catalogue.search.lift.setting import Setting
from catalogue.search.lift.sides import SidedSource
from catalogue.search.lift.source import Source, hash_weights
from catalogue.search.plan import Output


@pytest.mark.parametrize("lengths", [(1, 1, 1), (40, 9, 300), (60, 700, 5000)])
def test_matching_finds_just_the_pairs_whose_sums_are_listed(lengths):
    rng = np.random.default_rng(0)
    x, y, z = (rng.integers(2**64, size=n, dtype=np.uint64) for n in lengths)
    z[::3] = rng.choice(x, len(z[::3])) + rng.choice(y, len(z[::3]))
    z[1::3] = (z[::3] ^ np.uint64(1 << 63))[: len(z[1::3])]  # near misses, which pass the filter
    listed = set(z.tolist())
    expected = {(a, b) for a in x.tolist() for b in y.tolist() if (a + b) % 2**64 in listed}
    assert set(map(tuple, match(x, y, z, 10_000, turn=5).tolist())) == expected
    assert len(match(x, y, z, 1)) == 1


def test_the_index_of_a_lattice():
    mixed = np.array([[1, 2, 0], [0, 1, 5], [3, 1, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    basis = np.array([[4, 1, 7], [0, 6, 2], [0, 0, 9]])  # the determinant is 2³·3³
    inside, outside = basis[0] - 5 * basis[2], basis[0] + [0, 0, 3]
    assert [local_index(np.vstack([mixed @ basis, inside]), p) for p in (2, 3, 5)] == [3, 3, 0]
    assert [local_index(np.vstack([mixed @ basis, outside]), p) for p in (2, 3)] == [3, -1]


def unions(v, moves):
    """Every block that the permutations keep, as rows of 0 and 1."""
    orbits = []
    for g in range(v):
        orbit = {g}
        for _ in range(v):
            orbit |= {move[x] for x in orbit for move in moves}
        if min(orbit) == g:
            orbits.append([x in orbit for x in range(v)])
    return np.array(list(product((0, 1), repeat=len(orbits)))) @ np.array(orbits)


@pytest.mark.parametrize("role", range(3))
@pytest.mark.parametrize("orders", [(1, 5), (1, 15), (3, 15)])
def test_a_pool_has_each_bounded_block_of_an_image_once_with_its_hash(role, orders):
    setting, g = Setting.checked(Group.of(15), 4), plain.group(15)
    lower, upper = ({q.order: q for q in setting.quotients}[order] for order in orders)
    source, twisted = Source(lower, upper, role), [4 * x % 15 for x in range(15)]
    blocks = unions(15, [[[-x % 15 for x in twisted]], [], [twisted]][role])
    counts = blocks @ (np.arange(15)[:, None] % lower.order == np.arange(lower.order))
    chosen = np.random.default_rng(role).choice(np.flatnonzero(blocks.sum(axis=1) == 6))
    blocks = blocks[(counts == counts[chosen]).all(axis=1)]
    new = [t for t in range(15) if t * upper.order % 15 == 0 and t * lower.order % 15]
    powers = abs(np.fft.fft(blocks)) ** 2
    powers = (powers + powers[:, twisted] * (role == 1))[:, new]
    expected = sorted(map(tuple, blocks[powers.max(axis=1) < 15.001].tolist()))

    image = counts[chosen][maps.firsts(lower.fibres[role].of_coset)]
    assert np.exp(source.log_blocks(image)) == pytest.approx(len(blocks))
    rows, tried = source.pool(image, len(blocks), Quota(1e4, 1e4), np.zeros(1, np.uint64))
    found = source.blocks(*rows[1:])[:, setting.atoms[role]].tolist()
    assert (sorted(map(tuple, found)), tried) == (expected, len(blocks))
    weights = hash_weights(upper).tolist()
    for value, block in list(zip(rows[0].tolist(), found, strict=True))[::40]:
        sets = [np.flatnonzero(block), np.flatnonzero(np.array(block)[twisted])][: 1 + (role == 1)]
        n = np.sum([[len(x), *plain.counts(g, x.tolist())] for x in sets], axis=0).tolist()
        assert value == sum(weights[s % upper.order] * n[s] for s in range(15)) % 2**64


@pytest.mark.parametrize("role", range(3))
@pytest.mark.parametrize(
    ("v", "twist", "orders"), [(15, 4, (5, 3)), (15, 11, (3, 5)), (12, 5, (6, 4))]
)
def test_a_sided_pool_has_each_bounded_block_of_two_images_once(role, v, twist, orders):
    setting, twisted = Setting.checked(Group.of(v), twist), np.arange(v) * twist % v
    lower, side = ({q.order: q for q in setting.quotients}[order] for order in orders)
    source = SidedSource(lower, side, setting.quotients[-1], role)
    every = unions(v, [[-twisted % v], [], [twisted]][role])
    counts = np.hstack([every @ (np.arange(v)[:, None] % n == np.arange(n)) for n in orders])
    new = [t for t in range(v) if all(t * n % v for n in orders)]
    powers = abs(np.fft.fft(every)) ** 2
    bounded = (powers + powers[:, twisted] * (role == 1))[:, new].max(axis=1) < v + 0.001
    state = np.zeros(1, np.uint64)
    for chosen in np.random.default_rng(role).choice(np.flatnonzero(bounded), 8):
        alike = (counts == counts[chosen]).all(axis=1)
        (image,) = source.images(every[[chosen]][:, maps.firsts(setting.atoms[role])])
        total, _ = source.count(image, state)
        rows, tried = source.pool(image, total, Quota(1e4, 1e4), state)
        found = source.blocks(*rows[1:])[:, setting.atoms[role]].tolist()
        assert sorted(found) == sorted(every[alike & bounded].tolist())
        assert total == tried == alike.sum()


def test_a_sampled_pool_keeps_the_flattest_and_takes_128_orbits():
    setting = Setting.checked(Group.of(128), 1)
    source = Source(setting.quotients[0], setting.quotients[-1], 1)
    source.sieve = source.sieve._replace(bound=np.float32(1e6))
    tables, share = (source.draws, source.sieve, np.array([60])), 4e4 / setting.blocks(1, 60)

    def pool(threshold):
        rows = np.empty((4, 100_000), np.uint64)
        return rows[:, : fill(*tables, share, threshold, np.zeros(1, np.uint64), rows)[0]]

    rows = pool(inf)
    blocks = source.blocks(*rows[1:3])
    assert set(blocks.sum(axis=1)) == {60}
    assert abs(blocks.mean(axis=0) - 60 / 128).max() < 0.1
    distances = ((2 * abs(np.fft.fft(blocks[:200])[:, 1:]) ** 2 - 64) ** 2).sum(axis=1)
    assert np.allclose(rows[3, :200], 32 * distances, rtol=0.02)
    threshold = float(np.median(rows[3]).round())
    assert np.array_equal(pool(threshold), rows[:, rows[3] < threshold])


def brute_force(setting):
    """The twisted families of a setting, as masks, by their sizes."""
    group, v = setting.group, setting.group.order
    points = list(product(*map(range, group.factors)))

    def moved(f):
        images = [np.array(points[g]) for g in f]
        return [points.index(tuple(np.dot(x, images) % group.factors)) for x in points]

    twist, fixing = moved(setting.twist), list(map(moved, setting.generators))
    minus = [points.index(tuple(-np.array(x) % group.factors)) for x in points]
    sums = [[points.index(tuple(np.add(x, s) % group.factors)) for x in points] for s in points]
    a, b, d = (unions(v, fixing + more) for more in ([np.take(minus, twist)], [], [twist]))

    def counts(blocks):
        return np.stack([(blocks * blocks[:, shift]).sum(axis=1) for shift in sums], axis=1)

    masks, inner = 1 << np.arange(v), {}
    for n, mask, image in zip(
        counts(b) + counts(b[:, twist]), b @ masks, b[:, twist] @ masks, strict=True
    ):
        inner.setdefault(n.tobytes(), []).append((int(mask), int(image)))
    found = {}
    for x, y, z in sizes_of(ParameterSet.all(v)):
        target = x + 2 * y + z - v * (np.arange(v) > 0)
        outer = (rows[rows.sum(axis=1) == size] for rows, size in ((a, x), (d, z)))
        sides = (zip(counts(rows), (rows @ masks).tolist(), strict=True) for rows in outer)
        found[x, y, z] = {
            (first, *pair, last)
            for (m, first), (n, last) in product(*sides)
            for pair in inner.get((target - m - n).tobytes(), ())
        }
    return found


SMALL = [
    *((v, 1, ()) for v in (2, 3, 5, 7, 9)),
    *((12, 5, ()), (15, 4, ()), (21, 8, (4,)), (25, 1, (6,)), (33, 10, (4,)), (39, 14, (16,))),
    *((15, 1, (4,)), (19, 1, (7,)), (28, 13, (9,))),  # with multipliers, only these have families
    *(("3x3", (3, 2), ()), ("2x4", (4, 3), ()), ("5x5", (5, 4), ((10, 1),))),
]


@pytest.mark.parametrize(("group", "twist", "multipliers"), SMALL)
def test_lifting_finds_a_family_just_where_brute_force_does(group, twist, multipliers):
    compare_with_brute_force(Setting.checked(Group.of(group), twist, multipliers))


@pytest.mark.parametrize(
    ("v", "twist", "multipliers", "orders"),
    [(15, 4, (), (1, 5, 3, 15)), (28, 13, (9,), (1, 7, 14, 4, 28)), (12, 5, (), (1, 3, 6, 4, 12))],
)
def test_so_does_a_chain_with_a_side(v, twist, multipliers, orders):
    setting = Setting.checked(Group.of(v), twist, multipliers)
    chain = tuple(map([q.order for q in setting.quotients].index, orders))
    assert compare_with_brute_force(setting, chain=chain)


def test_a_side_is_taken_only_where_it_pays():
    def orders(v, twist, multipliers, sizes):
        setting = Setting.checked(Group.of(v), twist, multipliers)
        chain = Lift.of(setting, sizes, SearchOptions()).chain
        return [setting.quotients[n].order for n in chain]

    assert orders(119, 50, (), (59, 52, 57)) == [1, 17, 7, 119]
    assert orders(213, 70, (199,), (95, 101, 102)) == [1, 71, 213]


def compare_with_brute_force(setting, **changes):
    """Return the number of families that lifting found."""
    count = 0
    for sizes, expected in brute_force(setting).items():
        if unsolvable_quotient(setting, sizes) or is_too_lumpy(setting):
            assert not expected
            continue
        plan = replace(Lift.of(setting, sizes, SearchOptions()), **changes)
        shards = (plan.work(shard)[0] for shard in range(9 if expected else 1))
        rows = next((rows for rows in shards if len(rows)), [])
        found = plan.families([Output(0, len(rows), lambda rows=rows: rows)], 0).masks.tolist()
        assert set(map(tuple, found)) <= expected
        assert bool(found) == bool(expected), sizes
        count += len(found)
    return count


def test_a_quotient_rules_out_blocks_that_exist():
    setting, sizes = Setting.checked(Group.of(287), 83, [141]), (142, 132, 139)
    assert all(map(setting.blocks, range(3), sizes))
    assert unsolvable_quotient(setting, sizes) == 7
    assert unsolvable_quotient(Setting.checked(Group.of(213), 70, [199]), (95, 101, 102)) is None


@pytest.mark.parametrize("name", ["12", "2x4", "3x9", "2x2x2", "5x5", "2x12"])
def test_automorphisms_are_counted_without_a_list(name):
    assert automorphism_count(Group.of(name)) == len(automorphisms(Group.of(name)))


def test_equivalent_settings_come_once():
    def key(s):
        return s.units, min(s.twist[0] * h * sign % 21 for h in s.units for sign in (1, -1))

    units = [u for u in range(21) if np.gcd(u, 21) == 1]
    group = Group.of(21)
    every = {key(Setting.checked(group, t, h)) for t in (1, 8) for h in combinations(units, 2)}
    assert sorted(map(key, settings(group))) == sorted(every | {((1,), 1), ((1,), 8)})
    group, sizes = Group.of("7x7"), (1, 2, 3)
    one, conjugate, other = (
        Setting.checked(group, twist, [h])
        for twist, h in (((7, 6), (14, 1)), ((42, 1), (7, 2)), ((7, 6), (7, 2)))
    )
    assert identity(one, sizes) == identity(conjugate, sizes) != identity(other, sizes)
    assert identity(one, sizes) == identity(other, sizes[::-1])
    assert {identity(one), identity(other)} <= set(map(identity, settings(group)))


def test_a_find_is_stored_with_a_command_that_repeats_it(empty, run):
    result = run("search", 213, "--twist", 70, "--multipliers", 199, "--first", "--jobs", 1)
    (listed,) = empty.classes(213)
    assert "twisted" in listed.family_class.kinds
    assert not empty.status(213)[0].classes
    command = result.out.split("To repeat it: catalogue ")[1].splitlines()[0]
    assert run(*shlex.split(command), "--jobs", 1, "-o", "again.jsonl").status == 0
    assert [family.label for family in read_families("again.jsonl")] == [listed.label]
    (record,) = json.loads(Path("again.jsonl.run.json").read_text())["runs"]
    assert (record["twist"], record["parameters"], record["finished"]) == ("70", None, False)
    assert empty.verify().ok


def test_with_no_twist_it_finds_propus_families_and_proves_nothing(empty):
    report = empty.search("35:16,15,13", SearchOptions(method="lift", twist=1, first=True))
    (row,) = empty.status("35:16,15,13")
    assert (row.classes, row.open, row.complete) == (len(report.families()), False, False)
    assert not empty.search("5:1,2,1", SearchOptions(method="lift")).families()
    assert empty.status("5:1,2,1")[0].open


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("213 --twist 2", "the twist 2 is no involution of Z213: its square is 4"),
        ("213 --twist 3", "the twist 3 is not a unit modulo 213"),
        ("213 --twist 1,70", "one automorphism"),
        ("213 --twist x", "not a list of units"),
        ("213 --twist 1:2", "one element of Z213 for each factor"),
        ("213 --twist 70 --multipliers 1", "213 orbits, and the limit is 128"),
        ("213 --twist 70 --sizes 1,2,3", "choose from"),
        ("213 --twist 70 --method orbits", "go with --method lift"),
        ("49 --group 7x7 --twist 7:6 --multipliers 8:1", "8:1 does not commute with the twist 7:6"),
        ("49 --group 7x7 --twist 7:14", "7:14 is not an automorphism of Z7 × Z7"),
        ("27 --group 3x9 --twist 1:9", "1:9 is not an automorphism"),
        ("49 --group 7x7 --multipliers 8:1", "--method lift takes"),
        ("343 --group 7x7x7 --method lift", "too many automorphisms"),
    ],
)
def test_a_bad_twist_or_multiplier_is_named(run, tmp_path, arguments, message):
    result = run("search", *arguments.split())
    assert (result.status, message in " ".join(result.err.split())) == (2, True), result.err
    assert not list(tmp_path.iterdir())


def shipped_lifts():
    runs = (run for path in ROOT.glob("data/searches/lift-*.xz") for run in read_runs(path))
    return {4 * Group.of(r.group).order: (r, blocks[0]) for r, blocks in runs if blocks}


def test_every_order_that_our_searches_settled_has_its_matrix(shipped):
    assert {476, 836, 852, 980, 988, 1036, 1068, 1612} <= set(shipped_lifts())
    new = {row.order for row in shipped.orders("4-10000") if row.unreported and row.order % 8}
    assert 652 in new
    for order in new | set(shipped_lifts()):
        matrix = shipped.matrix(order).entries.astype(np.float32)  # exact below 2^24
        assert (abs(matrix) == 1).all()
        assert (matrix == matrix.T).all()
        product = matrix @ matrix.T
        assert (product.diagonal() == order).all()
        assert np.count_nonzero(product) == order


@pytest.mark.parametrize("order", [852, 980, 988, 1612])
def test_a_shipped_command_repeats_its_find(run, order):
    record, blocks = shipped_lifts()[order]
    assert run(*record.command.split()[1:], "--jobs", 1, "-o", "again.jsonl").status == 0
    (again,) = read_families("again.jsonl")
    assert again.label == Family(record.group, map(elements_of, blocks)).label
