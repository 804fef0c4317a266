import json
import random
from hashlib import sha256

import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st
from places import FIXTURES, known_families

from catalogue import Family, LimitError, NotAFamilyError, compare
from catalogue.constructions.series import construct
from catalogue.maths.automorphisms import automorphisms
from catalogue.maths.check import is_family
from catalogue.maths.classes import Listed
from catalogue.maths.group import Group
from catalogue.maths.multipliers import multipliers_of, orbit_form
from catalogue.maths.properties import classify

SMALL = [(2,), (4,), (6,), (8,), (9,), (10,), (2, 2), (2, 4), (3, 3), (2, 2, 2)]


def classes_of(factors, families):
    return classify(Group.of(factors), [list(map(plain.mask, blocks)) for blocks in families])


@pytest.mark.parametrize(("v", "count"), [(3, 1), (5, 1), (7, 4), (9, 13), (11, 48), (13, 588)])
def test_brute_force_gives_the_known_numbers_of_gs_and_williamson_classes(v, count):
    found = set(classes_of((v,), plain.all_gs_families(plain.group(v))))
    assert len(found) == count
    williamson = {3: 1, 5: 1, 7: 2, 9: 3, 11: 1, 13: 4}
    assert sum("Williamson" in c.kinds for c in found) == williamson[v]


@pytest.mark.parametrize("factors", SMALL)
def test_forms_and_symmetry_marks_agree_with_the_plain_definitions(factors):
    g = plain.group(*factors)
    families = plain.all_gs_families(g)
    assert families
    for blocks, found in zip(families, classes_of(factors, families), strict=True):
        assert found.form == plain.canonical(g, blocks)
        for i, mask in enumerate(found.form):
            moved = plain.translates(g, [x for x in range(g.v) if mask >> x & 1])
            skew = [{*b, *(g.neg[x] for x in b)} == set(range(1, g.v)) for b in moved]
            assert found.symmetric >> i & 1 == any(plain.is_symmetric(g, b) for b in moved)
            assert found.skew >> i & 1 == (any(skew) and 2 * len(moved[0]) < g.v)


@pytest.mark.parametrize("factors", [*SMALL, (7,), (11,)])
def test_multipliers_agree_with_trying_every_automorphism(factors):
    g = plain.group(*factors)
    for found in classes_of(factors, plain.all_gs_families(g)):
        expected = plain.multipliers(g, Listed.of(found).blocks)
        assert found.multipliers == len(expected)
        assert multipliers_of(found) == sorted(
            tuple(f[x] for x in found.group.generators) for f in expected
        )


def test_orbit_representatives_give_back_the_class_with_its_symmetry():
    sizes = set()
    for factors, blocks in examples():
        g, listed = plain.group(*factors), Listed.of(Family(factors, blocks).family_class)
        units, representatives = orbit_form(listed)
        whole = [{g.combine((u, x)) for u in units for x in block} for block in representatives]
        assert Family(factors, whole).label == listed.label
        twisted = listed.family_class.twisted  # then it keeps its twist, which other tests check
        for block, shown in zip(whole, listed.blocks, strict=True):
            assert twisted or plain.is_symmetric(g, block) or not plain.is_symmetric(g, shown)
        assert listed.family_class.multipliers == len(plain.multipliers(g, listed.blocks))
        sizes.add(len(units))
    assert sizes >= {1, 2, 3}


def examples():
    small = [(f, blocks) for f in SMALL for blocks in plain.all_gs_families(plain.group(*f))[:4]]
    large = [((v,), construct(series, v).blocks) for series, v in [("X", 63), ("T", 69)]]
    frozen = map(json.loads, (FIXTURES / "labels.jsonl").read_text().splitlines())
    stored = [(tuple(r.get("group", [r["v"]])), r["blocks"]) for r in frozen if r["v"] < 67]
    return [*small, *large, *stored, *(((v,), blocks) for v, blocks in known_families()[::5])]


def test_moves_keep_the_label_and_the_printed_moves_link_two_families():
    rng = random.Random(1)
    for factors, blocks in examples():
        g = plain.group(*factors)
        start, goal = (plain.disguise(g, blocks, rng) for _ in range(2))
        first, second = Family(factors, start), Family(factors, goal)
        assert first.label == second.label == Family(factors, blocks).label
        assert first.family_class.form == plain.canonical(g, blocks)
        for move in compare(first, second).moves:
            start = plain.apply_move(g, start, move.to_json())
        assert list(map(sorted, start)) == goal


def test_a_propus_class_is_shown_in_propus_form_however_it_was_given():
    rng = random.Random(2)
    for factors, blocks in examples():
        g = plain.group(*factors)
        family = Family(factors, plain.disguise(g, blocks, rng))
        for p in family.parameter_sets:
            masks = family.family_class.representative(p)
            a, b, c, d = ([x for x in range(g.v) if m >> x & 1] for m in masks)
            assert (b, tuple(map(len, (a, b, c, d)))) == (c, p.sizes)
            assert plain.is_symmetric(g, a) or plain.is_symmetric(g, d)
            assert plain.canonical(g, [a, b, c, d]) == family.family_class.form


@given(st.sampled_from([*SMALL, (7,)]), st.randoms(use_true_random=False))
def test_both_checks_agree_with_counting_differences(factors, rng):
    g, group = plain.group(*factors), Group.of(factors)
    blocks = [set(block) for block in rng.choice(plain.all_gs_families(g))]
    for _ in range(rng.randrange(3)):
        blocks[rng.randrange(4)] ^= {rng.randrange(g.v)}
    masks = list(map(plain.mask, blocks))
    (found,) = classify(group, [masks])
    assert is_family(group, masks) == bool(found and not found.border) == plain.is_family(g, blocks)


def test_a_label_is_the_documented_hash():
    blocks = [[0, 1, 8], [0, 2, 5], [0, 2, 5], [0, 1, 4]]
    form = ",".join(f"{m:x}" for m in plain.canonical(plain.group(9), blocks))
    bits = f"{int(sha256(f'9:{form}'.encode()).hexdigest(), 16):0256b}"
    digits = ["0123456789abcdefghjkmnpqrstvwxyz"[int(bits[i : i + 5], 2)] for i in range(0, 60, 5)]
    assert Family(9, blocks).label == "9." + "".join(digits)


def test_labels_never_change():
    """The file is frozen. Add lines to it, but never edit one."""
    for record in map(json.loads, (FIXTURES / "labels.jsonl").read_text().splitlines()):
        assert Family(record.get("group", record["v"]), record["blocks"]).label == record["label"]


def test_the_traps_of_even_v():
    assert len(Family(8, [[0, 2], [0, 1, 3, 4], [0, 2]]).parameter_sets) == 2
    half_turn = Family(4, [[0, 1], [0, 1], [0, 2], []])
    assert half_turn.family_class.symmetric == 0b1001  # {0,1} = 1 - {0,1} is not symmetric


def test_z3_by_z5_is_z15():
    v, blocks = next(family for family in known_families() if family[0] == 15)
    written = [[5 * (x % 3) + x % 5 for x in block] for block in blocks]
    assert Family("3x5", written).label == Family(v, blocks).label


@pytest.mark.parametrize("factors", [(12,), (2, 6), (4, 4), (5, 5), (3, 9), (2, 2, 2)])
def test_automorphisms_agree_with_trying_all_images(factors):
    assert sorted(automorphisms(Group.of(factors)).tolist()) == sorted(
        plain.automorphisms(plain.group(*factors))
    )


def test_a_group_with_too_many_automorphisms_is_refused():
    with pytest.raises(LimitError, match="automorphisms"):
        automorphisms(Group.of("2x2x2x2x2"))


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ([[0, 1, 9], [0, 2, 5], [0, 1, 4]], "block 1: element 9 is outside 0..8"),
        ([[0, 1, 1], [0, 2, 5], [0, 1, 4]], "element 1 is repeated"),
        ([[0, 1], [0, 2, 5], [0, 1, 4]], "sizes 2, 3, 3, 3 do not fit v = 9"),
        ([[0, 1, 7], [0, 2, 5], [0, 1, 4]], "difference 1 occurs 2 times, expected 3"),
        ([[0, 1, 8], [0, 2, 5]], "four blocks"),
    ],
)
def test_a_wrong_family_is_refused_with_the_evidence(blocks, cause):
    with pytest.raises(NotAFamilyError, match=cause):
        Family(9, blocks)


def test_inequivalent_families_are_told_apart():
    one, other = (Family(v, blocks) for v, blocks in known_families() if v == 35)
    result = compare(one, other)
    assert not result.equivalent
    assert "differ" in result.reason
