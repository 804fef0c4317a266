"""Each recipe at its small cases, checked by plain code."""

import numpy as np
import pytest
from places import ROOT

from catalogue import Family, read_families
from catalogue.constructions import assembly
from catalogue.constructions.planner import Derivation, Planner, build
from catalogue.constructions.recipes import RECIPES
from catalogue.constructions.residues import Residues
from catalogue.constructions.series import construct

PUBLISHED = ROOT / "data" / "published"
PAIRS = {
    2: Family(2, [[], [], [0], [0]]),
    4: Family("2x2", [[0], [0], [0], [0]]),
    8: Family(8, [[3, 6], [3, 6], [3, 4, 5, 7], [3, 4, 5, 7]]),
}

# The fields of 9, 25, 27, 49, 81, 125 and 243 elements are among these.
CASES = {
    ("Unit", "symmetric"): [1],
    ("Unit", "skew"): [1],
    ("Unit", "any"): [1],
    ("Unit", "two-circulant"): [1],
    ("Paley I", "symmetric"): [4, 8, 28, 44, 244],
    ("Paley II", "symmetric"): [12, 20, 52, 100, 452],
    ("Family", "symmetric"): [12, 20],
    ("Series T", "symmetric"): [12, 20, 52],
    ("Series X", "symmetric"): [12, 28],
    ("Twisted family", "symmetric"): [],  # with the other tests of twisted families
    ("Doubling", "symmetric"): [2, 24],
    ("Kronecker", "symmetric"): [16, 144, 240],
    ("Design", "symmetric"): [12, 56, 756, 28, 88, 460, 868],
    ("Spence", "symmetric"): [60, 180, 612],
    ("Miyamoto", "plug"): [36, 68, 100, 164, 196, 324, 356],
    ("Miyamoto", "symmetric"): [36, 100],
    ("Seberry–Balonin", "plug"): [44, 76, 108, 204],
    ("Yamada–Kiyasu", "symmetric"): [28, 60, 156, 220, 252, 508],
    ("Golay", "symmetric"): [20, 36, 68, 404, 596, 1556],
    ("Series T in plug form", "plug"): [12, 20, 28, 52],
    ("Conference product", "symmetric"): [72, 200, 616, 952],
    ("Paley conference", "conference"): [6, 10, 26, 82],
    ("Skew square", "conference"): [10, 50, 226],
    ("Paley skew", "skew"): [4, 12, 28],
    ("Family", "skew"): [12, 20],
    ("Series X", "skew"): [12, 28],
    ("Doubling", "skew"): [2, 24],
    ("Family", "any"): [12, 20],
    ("Series T", "any"): [20],
    ("Series X", "any"): [28],
    ("Doubling", "any"): [24],
    ("Kronecker", "any"): [144],
    ("Family", "two-circulant"): [4, 8, 100],
    ("Doubling", "two-circulant"): [32],
}


def assert_kind(matrix, kind, order):
    """Rows are compared as Python integers, with a bit for each entry."""
    assert matrix.shape == (order, order)
    assert (abs(matrix) == 1 - np.eye(order) * (kind == "conference")).all()
    minus = [int.from_bytes(np.packbits(row < 0, bitorder="little"), "little") for row in matrix]
    for i, row in enumerate(minus):
        if kind == "conference":
            unlike = {((row ^ minus[j]) & ~(2**i + 2**j)).bit_count() + 1 for j in range(i)}
        else:
            unlike = {(row ^ other).bit_count() for other in minus[:i]}
        assert unlike <= {order // 2}
    if kind == "skew":
        assert (matrix + matrix.T == 2 * np.eye(order)).all()
    if kind in ("symmetric", "plug", "conference"):
        assert (matrix == matrix.T).all()


@pytest.fixture(scope="module")
def pairs():
    files = PUBLISHED / "kishan2026.jsonl", PUBLISHED / "djokovic2015.jsonl"
    return PAIRS | {f.v: f for path in files for f in read_families(path) if f.v % 2 == 0}


def test_every_row_of_the_table_has_cases():
    assert {(recipe.name, recipe.gives) for recipe in RECIPES} == set(CASES)


@pytest.mark.parametrize(
    ("name", "gives", "order"), [(*row, n) for row, orders in CASES.items() for n in orders]
)
def test_a_recipe_gives_what_it_promises(pairs, name, gives, order):
    def family(kind, v):
        return (pairs[v] if "Golay" in kind else construct("X", v)).family_class

    planner = Planner({"golay": pairs, "propus": {3, 5}, "skew": {3, 5}, "gs": {3, 5}})
    derivations = [
        Derivation(gives, order, recipe, inputs)
        for recipe in RECIPES
        if (recipe.name, recipe.gives) == (name, gives)
        for needs in recipe.ways(order)
        if all(inputs := tuple(planner.plan(*need) for need in needs))
    ]
    assert derivations
    for derivation in derivations:
        matrix = build(derivation, family)
        assert matrix.dtype == "int8"
        assert_kind(matrix, gives, order)
    if gives == "plug" and order < 120:
        product = assembly.conference_product(assembly.paley_conference(5), matrix)
        assert_kind(product, "symmetric", 6 * order)


@pytest.mark.parametrize("q", [9, 17, 25, 41])
def test_miyamoto_takes_a_matrix_that_is_not_symmetric(q):
    assert_kind(assembly.miyamoto(q, assembly.paley_skew((q - 3) // 2)), "symmetric", 4 * q)


def test_design_takes_a_symmetric_matrix_with_either_corner():
    for sign in 1, -1:
        assert_kind(assembly.design(7, sign * assembly.paley_one(11)), "symmetric", 88)


def test_the_plain_check_can_fail():
    matrix = assembly.paley_one(11)
    for wrong, kind in (matrix, "skew"), (matrix[::-1], "symmetric"), (abs(matrix), "any"):
        with pytest.raises(AssertionError):
            assert_kind(wrong, kind, 12)


@pytest.mark.parametrize("p", [3, 5, 13, 41, 191])
def test_the_character_of_a_prime_field_marks_the_squares(p):
    field, squares = Residues(p), {x * x % p for x in range(p)}
    expected = [0] + [1 if x in squares else -1 for x in range(1, p)]
    assert field.character(field.elements).tolist() == expected
