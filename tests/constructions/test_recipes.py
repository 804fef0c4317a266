"""Each recipe at its small cases, checked by plain code."""

import numpy as np
import pytest
from places import FIXTURES, ROOT

from catalogue import Family, read_families
from catalogue.api.stock import tabled
from catalogue.constructions.ingredients import Edges, Families, Form, Table
from catalogue.constructions.planner import Derivation, Planner, build
from catalogue.constructions.recipes import (
    RECIPES,
    conference,
    designs,
    plain,
    plugs,
    sequences,
    skew,
    symmetric,
)
from catalogue.constructions.residues import Residues
from catalogue.constructions.series import construct
from catalogue.maths.edge_search import find_edge

PUBLISHED = ROOT / "data" / "published"
PAIRS = {
    2: Family(2, [[], [], [0], [0]]),
    4: Family("2x2", [[0], [0], [0], [0]]),
    8: Family(8, [[3, 6], [3, 6], [3, 4, 5, 7], [3, 4, 5, 7]]),
}
BORDERED = Family(3, [[0], [0], [0]], bordered=True).family_class
EDGES = {twisted: find_edge(BORDERED, plain=not twisted) for twisted in (True, False)}

# The fields of 9, 25, 27, 49, 81, 125, 169 and 243 elements are among these.
CASES = {
    symmetric.UNIT: [1],
    symmetric.PALEY_ONE: [4, 8, 28, 44, 244],
    symmetric.PALEY_TWO: [12, 20, 52, 92, 100, 132, 236, 452],
    symmetric.FAMILY: [12, 20],
    symmetric.SERIES_T: [12, 20, 52],
    symmetric.SERIES_X: [12, 28],
    symmetric.TWISTED_FAMILY: [476],
    symmetric.BORDERED_FAMILY: [EDGES[True].order],
    symmetric.DOUBLING: [2, 24],
    symmetric.KRONECKER: [16, 144, 240],
    symmetric.GOLAY: [20, 36, 68, 404, 596, 1556],
    symmetric.WALLIS_WHITEMAN: [36, 100, 324, 676],
    designs.DJOKOVIC: [12, 132, 756],
    designs.KISHAN: [56],
    designs.WITH_MATRIX: [28, 88, 460, 868],
    designs.WITH_FAMILY: [132, 380, 756],
    designs.KLINE: [84, 252, 616, 756],
    designs.SPENCE: [60, 180, 612],
    plugs.MIYAMOTO: [36, 68, 100, 164, 196, 324, 356],
    plugs.MIYAMOTO_FROM_ANY: [36, 100],
    plugs.SEBERRY_BALONIN: [44, 76, 108, 204],
    plugs.YAMADA_KIYASU: [28, 60, 156, 220, 252, 508],
    plugs.SERIES_T: [12, 20, 28, 52],
    plugs.CONFERENCE_PRODUCT: [72, 200, 616, 952],
    plugs.QUATERNARY_OF_CONFERENCE: [12, 20],
    plugs.QUATERNARY_OF_PLUG: [12, 36, 44],
    plugs.QUATERNARY_PRODUCT: [72, 168, 432, 616],
    conference.PALEY: [6, 10, 26, 82],
    conference.SKEW_SQUARE: [10, 50, 226],
    conference.MATHON: [46, 442],
    conference.FROM_GRAPH: [66],
    conference.FROM_COVER: [118],
    skew.UNIT: [1],
    skew.PALEY: [4, 12, 28],
    skew.FAMILY: [12, 20],
    skew.SERIES_X: [12, 28],
    skew.DOUBLING: [2, 24],
    skew.SZEKERES: [12, 28, 252, 556, 748],
    skew.WHITEMAN: [52, 340],
    skew.TRIPLED: [12, 24, 36, 84, 732, 996],
    skew.AMICABLE_PRODUCT: [16, 48, 112, 240],
    plain.UNIT: [1],
    plain.FAMILY: [12, 20],
    plain.SERIES_T: [20],
    plain.SERIES_X: [28],
    plain.DOUBLING: [24],
    plain.KRONECKER: [144],
    plain.BORDERED_FAMILY: [EDGES[False].order],
    plain.COOPER_WALLIS_TABLE: [132, 204, 276, 348, 1012],
    plain.MIYAMOTO: [20, 36, 52, 100, 180, 260],
    plain.T_SEQUENCES: [12, 92, 108, 428],
    plain.COOPER_WALLIS_SERIES: [36, 60, 108, 1196],
    plain.COOPER_WALLIS: [24, 36, 48, 140],
    plain.PAIR_UNIT: [1],
    plain.PAIR: [4, 8, 100],
    plain.PAIR_DOUBLING: [32],
    sequences.FROM_GOLAY: [3, 5, 11, 21, 27, 53, 101, 261],
    sequences.FROM_TABLE: list(tabled()[Table.T_SEQUENCES]),
}


def assert_t_sequences(rows, t):
    rows = rows.tolist()
    assert [sorted(map(abs, column)) for column in zip(*rows, strict=True)] == [[0, 0, 0, 1]] * t
    for shift in range(1, t):
        assert sum(row[i] * row[i - shift] for row in rows for i in range(t)) == 0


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
    if kind in ("symmetric", "plug", "quaternary", "conference"):
        assert (matrix == matrix.T).all()
    if kind == "quaternary":
        half = order // 2
        assert (matrix[:half, :half] == -matrix[half:, half:]).all()
        assert (matrix[:half, half:] == matrix[half:, :half]).all()


@pytest.fixture(scope="module")
def pairs():
    files = PUBLISHED / "kishan2026.jsonl", PUBLISHED / "djokovic2015.jsonl"
    return PAIRS | {f.v: f for path in files for f in read_families(path) if f.v % 2 == 0}


def test_every_row_of_the_table_has_cases():
    assert set(RECIPES) == {recipe for recipe, sizes in CASES.items() if sizes}


@pytest.mark.parametrize(
    ("recipe", "size"),
    [(recipe, n) for recipe, sizes in CASES.items() for n in sizes],
    ids=lambda x: getattr(x, "name", x),
)
def test_a_recipe_gives_what_it_promises(pairs, recipe, size):
    def supply(stock, v):
        if isinstance(stock, Table):
            return tabled()[stock][v].values
        if isinstance(stock, Edges):
            return EDGES[stock is Edges.SYMMETRIC]
        if stock is Families.TWISTED:
            return next(read_families(FIXTURES / "twisted-119.jsonl")).family_class
        if stock is Families.GOLAY or v % 2 == 0:
            return pairs[v].family_class
        return construct("T" if stock is Families.WILLIAMSON else "X", v).family_class

    held = dict.fromkeys([Families.PROPUS, Families.SKEW, Families.GS], (3, 5))
    held |= {Families.PROPUS_SKEW: (3, 5, 7), Families.WILLIAMSON: (2, 3, 4, 5)}
    held |= {Edges.SYMMETRIC: [EDGES[True].order], Edges.ANY: [EDGES[False].order]}
    held |= {Families.TWISTED: [119]}
    planner = Planner({**held, **tabled(), Families.GOLAY: pairs})
    derivations = [
        Derivation(recipe.gives, size, recipe, inputs)
        for needs in recipe.ways(size)
        if all(inputs := tuple(planner.plan(*need) for need in needs))
    ]
    assert derivations
    for derivation in derivations:
        matrix = build(derivation, supply)
        assert matrix.dtype == "int8"
        if recipe.gives is Form.T_SEQUENCES:
            assert_t_sequences(matrix, size)
        else:
            assert_kind(matrix, recipe.gives.value, size)
    if recipe.gives is Form.PLUG and size < 120:
        assert_kind(plugs.conference_product(conference.paley(5), matrix), "symmetric", 6 * size)


@pytest.mark.parametrize("q", [9, 27])
def test_products_in_a_field_distribute_and_have_no_zero_divisors(q):
    """Mathon's recipe rests on this, and its first field that is not prime gives order 21,142."""
    field = Residues(q)
    x, y, z = field.elements[:, None, None], field.elements[:, None], field.elements
    assert (
        field.product(x, y + z) == field.reduced(field.product(x, y) + field.product(x, z))
    ).all()
    assert field.product(y, z).any(axis=2).sum() == (q - 1) ** 2


@pytest.mark.parametrize("q", [9, 17, 25, 41])
def test_miyamoto_takes_a_matrix_that_is_not_symmetric(q):
    assert_kind(plugs.miyamoto(q, skew.paley((q - 3) // 2)), "symmetric", 4 * q)


def test_design_takes_a_symmetric_matrix_with_either_corner():
    for sign in 1, -1:
        assert_kind(designs.design(7, sign * symmetric.paley_one(11)), "symmetric", 88)


def test_the_plain_check_can_fail():
    matrix = symmetric.paley_one(11)
    for wrong, kind in (matrix, "skew"), (matrix[::-1], "symmetric"), (abs(matrix), "any"):
        with pytest.raises(AssertionError):
            assert_kind(wrong, kind, 12)


@pytest.mark.parametrize("p", [3, 5, 13, 41, 191])
def test_the_character_of_a_prime_field_marks_the_squares(p):
    field, squares = Residues(p), {x * x % p for x in range(p)}
    expected = [0] + [1 if x in squares else -1 for x in range(1, p)]
    assert field.character(field.elements).tolist() == expected
