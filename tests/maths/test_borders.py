import random
from itertools import permutations

import plain
import plain_borders
import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogue import Family, NotAFamilyError
from catalogue.maths.arrangements import member_of
from catalogue.maths.borders import border_of, cosets_of
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of
from catalogue.maths.properties import classify
from catalogue.maths.shapes import PAIRED_SKEW, TWISTED, TWISTED_SKEW, Border

SMALL = [(4,), (6,), (7,), (8,), (9,), (2, 2), (2, 4), (3, 3)]
PROTOTYPE = plain_borders.records("bordered")


@pytest.mark.parametrize("factors", SMALL)
def test_every_small_bordered_family_is_recognised_in_disguise(factors):
    g, rng = plain.group(*factors), random.Random(1)
    families = plain_borders.all_bordered_families(g)
    masks = [list(map(plain.mask, plain.disguise(g, blocks, rng))) for blocks, _ in families]
    assert families
    for (blocks, kind), found in zip(families, classify(Group.of(factors), masks), strict=True):
        assert (found.border, found.order) == (Border(*kind), 4 * (g.v + kind[0]))
        assert found.form == plain.canonical(g, blocks)
        assert (found.placements, found.is_golay, found.kinds[0]) == ((), False, "bordered")
        member = member_of(found, TWISTED)
        assert bool(found.shape) == bool(member) == plain.has_twist(g, blocks)
        if member:
            assert plain.is_twisted_by(g, member.twist, map(elements_of, member.blocks))
            assert plain.canonical(g, list(map(elements_of, member.blocks))) == found.form


@given(st.sampled_from(SMALL), st.randoms(use_true_random=False))
def test_the_check_agrees_with_summing_pafs_on_near_misses(factors, rng):
    g = plain.group(*factors)
    blocks, _ = rng.choice(plain_borders.all_bordered_families(g))
    for i in range(4):
        changed = [*blocks[:i], rng.sample(range(g.v), len(blocks[i])), *blocks[i + 1 :]]
        kind = plain_borders.type_of(g, changed)
        found = border_of(Group.of(factors), list(map(plain.mask, changed)))
        assert found == (kind and Border(*kind))


@pytest.mark.parametrize("record", PROTOTYPE, ids=lambda record: record["order"])
def test_a_large_family_keeps_its_label_in_disguise(record):
    group = plain_borders.factors(record)
    family = Family(group, record["blocks"], bordered=True)
    other = Family(group, plain_borders.disguise(record, random.Random(2)), bordered=True)
    assert other.label == family.label
    assert (other.border.width, other.family_class.order) == (record["border"], record["order"])
    assert other.kinds[:2] == ["bordered", "propus" if record["twist"] == [1] else "twisted"]
    numbers = cosets_of(family.group, family.masks)
    assert len(set(zip(numbers, record["cosets"], strict=True))) == other.border.cosets


def test_a_family_is_bordered_only_when_asked_to_be():
    blocks = [[1, 2, 4]] * 4
    with pytest.raises(NotAFamilyError, match=r"of type 1/1.*bordered=True"):
        Family(7, blocks)
    family = Family(7, blocks, bordered=True)
    assert "Legendre pair" in family.kinds
    assert eval(repr(family)) == family
    assert Family(7, [[1, 2, 4], [1, 2, 4], [0]], bordered=True).border is None
    with pytest.raises(
        NotAFamilyError, match="type 1/1, but difference 1 occurs 5 times, expected 4"
    ):
        Family(7, [[0, 1, 2], *blocks[1:]], bordered=True)


def plays_skew_roles(g, f, blocks, shape):
    a, b, c, d = map(set, blocks)
    is_skew = sorted([0, *a, *(g.neg[x] for x in a)]) == list(range(g.v))
    images = [{f[x] for x in block} for block in (a, c, d)]
    if shape is PAIRED_SKEW:
        return is_skew and images[:2] == [b, d]
    return is_skew and images == [b, {g.neg[x] for x in c}, d]


def has_skew_shape(g, blocks, shape):
    """Try every involution, order and translate."""
    for f in (f for f in plain.automorphisms(g) if all(f[f[x]] == x for x in range(g.v))):
        for a, b, c, d in set(permutations(blocks)):
            firsts = [(x, frozenset(f[y] for y in x)) for x in plain.translates(g, a)]
            lasts = [(c, frozenset(f[y] for y in c))]
            if shape is TWISTED_SKEW:
                lasts = [(x, y) for x in plain.translates(g, c) for y in plain.translates(g, d)]
            if plain.least(g, firsts[0][1]) == plain.least(g, b) and any(
                plain.least(g, last[1]) == plain.least(g, d)
                and plays_skew_roles(g, f, first + last, shape)
                for first in firsts
                for last in lasts
            ):
                return True
    return False


@pytest.mark.parametrize("shape", [TWISTED_SKEW, PAIRED_SKEW], ids=lambda shape: shape.name)
def test_the_twisted_skew_shapes_are_those_that_trying_everything_finds(shape):
    """No GS family this small is paired, but a border leaves the roles as they are."""
    verdicts = set()
    for g in (plain.group(*factors) for factors in [(7,), (9,), (3, 3)]):
        families = plain.all_gs_families(g) + [x for x, _ in plain_borders.all_bordered_families(g)]
        classes = classify(Group.of(g.factors), [list(map(plain.mask, x)) for x in families])
        for found, blocks in dict(zip(classes, families, strict=True)).items():
            member = member_of(found, shape)
            verdicts.add(bool(member))
            assert bool(member) == (bool(found.skew) and has_skew_shape(g, blocks, shape))
            if member:
                arranged = list(map(elements_of, member.blocks))
                assert plays_skew_roles(g, member.twist, arranged, shape)
                assert plain.canonical(g, arranged) == found.form
    assert verdicts == {True, False}
