"""The walks give only what the uniform passes would, and find classes of the census."""

import numpy as np
import plain
import pytest

from catalogue import Family, ParameterSet, SearchOptions
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of
from catalogue.maths.properties import classify
from catalogue.search.agenda import tasks_for
from catalogue.search.kernels.bits import words_of
from catalogue.search.plan import Output
from catalogue.search.two_pass import guided
from catalogue.search.two_pass.guided import Guided
from catalogue.search.two_pass.join import join
from catalogue.search.two_pass.layout import layout
from catalogue.search.two_pass.plan import TwoPass
from catalogue.search.two_pass.walks import unit_tables


@pytest.fixture(autouse=True)
def _short_shards(monkeypatch):
    for name, value in {"_MOVES": 12, "_ROUNDS": 1, "_STEPS": 2000, "_CHOICE": 10}.items():
        monkeypatch.setattr(guided, name, value)


def plan_for(text, multipliers=(1,), seconds=0):
    p = ParameterSet.parse(text)
    return Guided("sample", Group.of(p.v), p, multipliers, 0, seconds)


def blocks_of(s, words):
    return [elements_of(mask) for mask in s.expand(words).tolist()]


def power(block, v):
    return abs(np.fft.fft([x in block for x in range(v)]))[1:] ** 2


@pytest.mark.parametrize(
    ("name", "h"), [(21, (1,)), (63, (1,)), (75, (1,)), ("3x9", (1,)), (57, (1, 7, 49))]
)
def test_a_unit_moves_a_block_and_keeps_the_parity_of_its_counts(name, h):
    s = layout(Group.of(name), h)
    g = plain.group(*s.group.factors)
    words = list(words_of(np.random.default_rng(0).integers(2, size=(1, len(s.atoms)))))
    for table in unit_tables(s).transpose(1, 2, 0)[:8]:
        values = words[-1].view(np.uint8)[: len(table) // 256]
        words.append(np.bitwise_xor.reduce(table[256 * np.arange(len(values)) + values]))
    blocks = blocks_of(s, np.array(words))
    assert len(set(blocks)) > 4
    assert len({tuple(np.array(plain.counts(g, block)) % 2) for block in blocks}) == 1


@pytest.mark.parametrize(
    ("text", "h"), [("59:27,25,26", (1,)), ("127:60,60,54", (1, 19, 107)), ("67:31,29,29", (1,))]
)
def test_each_row_meets_the_plain_conditions(text, h):
    plan = plan_for(text, h)
    p, s, g = plan.parameters, plan.uniform.layout, plain.group(plan.group.order)
    offers, targets = (plan.work(shard)[0] for shard in (0, 1))
    assert min(len(offers), len(targets)) > 200
    for b in blocks_of(s, offers[:: len(offers) // 20, 1:]):
        assert (len(b), 2 * power(b, p.v).max() < p.v + 0.1) == (p.y, True)
    some = targets[:: len(targets) // 20]
    for f, a in zip(*(blocks_of(s, x) for x in np.hsplit(some[:, 1:], 2)), strict=True):
        assert (len(a), len(f), plain.is_symmetric(g, a)) == (p.x, p.z, True)
        assert not ((p.lam - np.add(plain.counts(g, f), plain.counts(g, a))) % 2).any()
        assert (power(f, p.v) + power(a, p.v)).max() < p.v + 0.1


def test_the_fingerprints_are_those_of_the_uniform_passes():
    plan = plan_for("23:10,11,7")
    for shard in range(3):
        walked, uniform = (set(x.work(shard)[0][:, 0].tolist()) for x in (plan, plan.uniform))
        assert walked <= uniform
        assert len(walked) > len(uniform) / 4


def classes(plan):
    rows = [plan.work(shard)[0] for shard in range(3)]
    outputs = [Output(n, len(x), lambda x=x: x) for n, x in enumerate(rows)]
    return rows[0].shape[1], set(classify(plan.group, plan.families(outputs, 1 << 30).masks))


@pytest.mark.parametrize("text", ["37:15,17,14", "26:11,10,11"])
def test_walks_find_classes_of_the_census_whether_or_not_rows_are_lean(shipped, text):
    (full, found), (keeps_only_prints, again) = (
        classes(plan_for(text, seconds=s)) for s in (0, 1e6)
    )
    assert (full, keeps_only_prints, found) == (2, 1, again)
    assert found
    assert not any(shipped.lacking(list(found)))


def test_blocks_of_two_words_are_joined(shipped):
    """The series T at v = 69, with B under a multiplier, among rows that do not match."""
    blocks = next(shipped.classes(69, kind="williamson")).blocks
    s = layout(Group.of(69))

    def row(*parts):
        bits = np.array([[x in part for x in range(69)] for part in parts])
        return np.append(np.uint64(7), words_of(bits))

    a, b, _, d = blocks
    targets = np.array([row(d, a), row(b, a)])
    offers = np.array([row(a), row([2 * x % 69 for x in b])])
    sides = ([Output(0, 2, lambda x=x: x)] for x in (targets, offers))
    found = join(s, sum(map(len, blocks)) - 69, *sides, 1 << 20)
    assert {Family(69, map(elements_of, x)).label for x in found} == {Family(69, blocks).label}


def test_walks_are_the_default_only_where_the_time_covers_little():
    def kind(text, **options):
        return type(tasks_for(text, SearchOptions(jobs=1, **options))[0].plan)

    assert kind("59:27,25,26") is kind("163:79,73,78", multipliers=(58,)) is Guided
    assert kind("59:27,25,26", method="exhaustive", time=1) is TwoPass
    assert kind("67:31,29,29", method="sample", time=1e9) is Guided
    assert kind("31:13,13,12", method="sample") is TwoPass


def test_a_long_search_takes_in_less_flat_blocks(monkeypatch):
    monkeypatch.undo()
    s = layout(Group.of(139), (1, 42, 96))
    first, later, last = (guided.choice_at(s, turn) for turn in (0, 50, 10**6))
    assert first > later > last > 1
