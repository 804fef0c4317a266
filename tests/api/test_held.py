"""Matrices as matrices: their equivalence, their invariants, and which of ours one is."""

import json
import sys
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from places import INPUTS

from catalogue import (
    CatalogueError,
    LimitError,
    Tally,
    compare_matrices,
    dedupe,
    dedupe_matrices,
    hadamard,
    read_families,
    write_matrix,
)
from catalogue.api import held
from catalogue.constructions.recipes import skew
from catalogue.maths import hadamard as equivalence
from catalogue.maths.hadamard import HadamardClasses, Profiled
from catalogue.maths.profiles import binary_rank, four_profile

FIELD = INPUTS / "field"
EXPECTED = json.loads((FIELD / "expected.json").read_text())
DEDUPED = ["dedupe-matrices.txt", "dedupe-other.txt"]


def shuffled(matrix, seed=0):
    rng, n = np.random.default_rng(seed), len(np.asarray(matrix))
    signed = np.asarray(matrix) * rng.choice([1, -1], n) * rng.choice([1, -1], (n, 1))
    return signed[rng.permutation(n)][:, rng.permutation(n)].astype(np.int8)


def plain_profile(matrix):
    fours = np.array(list(combinations(range(len(matrix)), 4)))
    return Counter(abs(matrix[fours].prod(axis=1).sum(axis=1)).tolist())


def doubled_at_random(half, seed):
    """[A, B; A, -B] is Hadamard for any two, and its class varies with the order of their rows."""
    first, second = np.asarray(hadamard(half), np.int8), shuffled(hadamard(half), seed)
    return np.block([[first, second], [first, -second]])


def signs_in(path):
    rows = [line for line in Path(path).read_text().split() if set(line) <= set("+-")]
    entries = np.array([[int(sign + "1") for sign in row] for row in rows])
    return entries.reshape(-1, len(rows[0]), len(rows[0])).tolist()


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("name", DEDUPED)
@pytest.mark.parametrize("extension", ["txt", "csv", "jsonl", "json", "yaml", "g", "sage"])
def test_dedupe_writes_back_one_matrix_of_each_class(run, name, extension):
    expected, out = EXPECTED[name], f"kept.{extension}"
    report = run("dedupe", FIELD / name, *expected["options"], "-o", out, "--json").json
    assert (report["read"], report["rejected"], report["classes"]) == (
        expected["valid"],
        expected["rejected"],
        expected["classes"],
    )
    tally = Tally()
    again = [x.entries.tolist() for x in dedupe_matrices(out, tally=tally)]
    assert again == signs_in(FIELD / name)[:2] and tally.read == 2


def test_a_kept_matrix_in_a_known_array_keeps_its_blocks(run):
    path = FIELD / "dedupe-matrices.txt"
    records = [json.loads(line) for line in run("dedupe", path, "--hadamard").out.splitlines()]
    listings = list(dedupe(path, hadamard=True))
    assert [(x["v"], x["blocks"]) for x in records] == [(8, x.blocks) for x in listings]
    assert len(listings) == 2
    with pytest.raises(CatalogueError, match=r"no known array.*dedupe_matrices"):
        list(dedupe(FIELD / "dedupe-other.txt", hadamard=True))
    assert run("dedupe", path, "--hadamard", "-o", "kept.tex").status == 0
    assert [x.label for x in read_families("kept.tex")] == [x["label"] for x in records]
    refused = run("dedupe", FIELD / "dedupe-other.txt", "--hadamard", "-o", "kept.tex")
    assert refused.status == 2 and "not a format for the matrices" in words(refused.err)


@settings(max_examples=15)
@given(st.sampled_from([8, 12]), st.lists(st.integers(0, 30), min_size=2, max_size=5))
def test_shuffles_are_merged_and_different_4_profiles_never_are(half, seeds):
    originals = [doubled_at_random(half, seed) for seed in seeds]
    classes, kept, numbers = HadamardClasses(), [], []
    for i, original in enumerate(originals * 2):
        number = classes.add(Profiled(matrix := shuffled(original, i)))
        if number is None:
            kept.append(plain_profile(matrix))
        else:
            assert plain_profile(matrix) == kept[number]
        numbers.append(len(kept) - 1 if number is None else number)
    assert numbers[: len(seeds)] == numbers[len(seeds) :]


def test_order_16_has_its_five_classes_and_two_share_a_4_profile(monkeypatch):
    monkeypatch.setattr(equivalence, "_MERGED_AT_ONCE", 1)
    classes, matrices = HadamardClasses(), [doubled_at_random(8, seed) for seed in range(60)]
    matrices += [np.asarray(hadamard(16), np.int8), *(matrix.T for matrix in matrices)]
    kept = [matrix for matrix in matrices if classes.add(Profiled(matrix)) is None]
    orders = sorted(Profiled(shuffled(matrix)).automorphisms() for matrix in kept)
    assert orders == [49152, 86016, 86016, 294912, 10321920]
    assert len({tuple(four_profile(matrix).items()) for matrix in kept}) == 4


def test_the_graphs_decide_where_the_profiles_tell_nothing(monkeypatch):
    monkeypatch.setattr(equivalence, "pair_profile", lambda columns, a, b: 1)
    one, other = np.asarray(hadamard(16), np.int8), doubled_at_random(8, 0)
    assert plain_profile(one) != plain_profile(other)
    assert "not isomorphic" in compare_matrices(one, other).reason
    assert compare_matrices(other, shuffled(other)).equivalent


@pytest.mark.parametrize(("n", "count"), [(1, 2), (2, 8), (4, 192), (8, 21504), (12, 190080)])
def test_the_automorphisms_of_the_unique_small_matrices(n, count):
    assert Profiled(shuffled(hadamard(n))).automorphisms() == count


@pytest.mark.parametrize("half", [4, 8, 12])
def test_the_invariants_are_the_plain_ones_and_survive_a_shuffle(half):
    matrix = doubled_at_random(half, 1)
    assert four_profile(shuffled(matrix)) == plain_profile(matrix)
    span = {(1,) * len(matrix)}
    for row in (matrix * matrix[0] * matrix[:, :1] * matrix[0, 0]).tolist():
        span |= {tuple(a * b for a, b in zip(row, word, strict=True)) for word in span}
    assert 2 ** binary_rank(shuffled(matrix)) == len(span)


def test_what_cannot_be_compared_is_refused():
    with pytest.raises(CatalogueError, match="second matrix is not Hadamard"):
        compare_matrices(hadamard(4), np.ones((4, 4)))
    with pytest.raises(CatalogueError, match="not a square matrix of ±1"):
        compare_matrices(np.eye(4), hadamard(4))
    with pytest.raises(LimitError, match="limit of 2,000"):
        compare_matrices(*[hadamard(2048)] * 2)


def test_show_names_the_class_of_a_shuffled_matrix_of_order_92(shipped, run):
    label = list(shipped.classes(23))[-1].label
    write_matrix(shuffled(shipped.matrix(label)), "h.txt")
    shown = words(run("--db", shipped.path, "show", "h.txt").out)
    assert "A Hadamard matrix of order 92, neither symmetric nor skew as given." in shown
    assert f"array of the stored class {label}, up to" in shown


def test_many_held_matrices_are_searched_from_every_row_of_the_given_one(shipped):
    last = list(shipped.classes(25))[-1]
    found = shipped.identify(shuffled(shipped.matrix(last, array="gs")))
    assert found.of_classes > 100 and found.match.label == last.label


def test_show_names_a_recipe_and_gives_the_invariants(empty, run):
    write_matrix(matrix := skew.paley(31), "h.npy")
    found = run("show", "h.npy", "--json").json["as_matrix"]
    assert (found["hadamard"], found["symmetric"], found["skew"]) == (True, False, True)
    assert found["match"]["recipe"] == "Paley I (GF(31))"
    assert found["automorphisms"] == 31 * (31**2 - 1)  # SL(2, 31)
    assert found["four_profile"] == {str(x): n for x, n in plain_profile(matrix).items()}


def test_no_match_is_not_called_new(printed, run):
    write_matrix(doubled_at_random(20, 0), "h.txt")
    result = run("show", "h.txt")
    assert result.status == 0
    assert "None is equivalent. That does not make it new" in words(result.out)
    found = run("show", "h.txt", "--json").json["as_matrix"]
    assert found["compared"] == found["of_classes"] + found["of_recipes"] > 0


def test_running_out_of_time_is_not_taken_for_no_match(printed, run, monkeypatch):
    write_matrix(shuffled(printed.matrix(36)), "h.txt")
    monkeypatch.setattr(held, "QUICK_ORDER", 0)
    shown = words(run("show", "h.txt", "--time", 0).out)
    assert "Undecided: the time ran out after 0 of our" in shown
    assert "automorphism group: not worked out" in shown
    assert words(run("matrices", 36, "--time", 0).out).startswith("At least 0 inequivalent")


def test_show_says_why_a_square_is_not_hadamard(empty, run):
    matrix = np.asarray(hadamard(24, kind="symmetric"))
    matrix[5, 5] *= -1
    write_matrix(matrix, "h.txt")
    result = run("show", "h.txt")
    assert result.status == 1
    assert words(result.out) == (
        "A matrix of ±1 of order 24, symmetric as given. "
        "It is not Hadamard: rows 1 and 6 are not orthogonal."
    )


def test_a_matrix_in_a_known_array_also_shows_its_class_even_without_igraph(
    printed, run, monkeypatch
):
    monkeypatch.setitem(sys.modules, "igraph", None)
    write_matrix(matrix := printed.matrix(next(printed.classes(9))), "h.txt")
    found = run("show", "h.txt", "--json").json
    assert (found["label"], found["known"]) == (matrix.label, True)
    assert "needs igraph" in found["as_matrix"]["obstacle"]
    assert "It was not compared with our matrices" in words(run("show", "h.txt").out)


@pytest.mark.parametrize(("order", "kind"), [(36, "symmetric"), (28, "skew"), (20, "any")])
def test_the_count_is_that_of_comparing_every_two(shipped, run, order, kind):
    command = "--db", shipped.path, "matrices", order, "--kind", kind
    report, kept = run(*command, "--json", "-o", "kept.txt").json, signs_in("kept.txt")
    assert report["complete"] and report["count"] == len(kept) > 0
    assert not any(compare_matrices(*two).equivalent for two in combinations(kept, 2))
    labels = set()
    for first, members in zip(kept, report["classes"], strict=True):
        for member in (x for x in members if x["label"]):
            labels.add(member["label"])
            own = shipped.matrix(member["label"], array=member["array"])
            assert compare_matrices(own, first).equivalent
    sort = {"symmetric": "propus", "skew": "skew", "any": None}[kind]
    assert labels >= {x.label for x in shipped.classes(order // 4, kind=sort)} != set()
    assert words(run(*command).out).startswith(f"{len(kept)} inequivalent ")
