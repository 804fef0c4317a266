"""Hadamard matrices that need be neither symmetric nor skew."""

import numpy as np

from catalogue.constructions.ingredients import (
    Edges,
    Families,
    Form,
    Formula,
    Ingredient,
    Need,
    Table,
)
from catalogue.constructions.recipes.blocks import J2, P, core, eye, kron, row_of_ones
from catalogue.constructions.recipes.rows import (
    Recipe,
    bordering,
    doubling,
    filling,
    products,
    unit,
    when,
)
from catalogue.maths.classes import FamilyClass
from catalogue.maths.group import Group, renumber
from catalogue.maths.integers import divisors, mask_of
from catalogue.maths.matrices import Matrix, gs_array, signs_of

UNIT = unit(Form.ANY)
DOUBLING = doubling(Form.ANY)
KRONECKER = Recipe("Kronecker", Form.ANY, products(Form.ANY, 4, Form.ANY), kron)

FAMILY = filling("Family", Form.ANY, Families.GS, "gs")
SERIES_T = filling("Series T", Form.ANY, Formula.SERIES_T, "gs", "turyn1972")
SERIES_X = filling("Series X", Form.ANY, Formula.SERIES_X, "gs", "xia2005", "dimatteo2015")
BORDERED_FAMILY = bordering(Form.ANY, Edges.ANY, "gs", "wallis1972", "spence1975a", "jones2026")

PAIR_UNIT = unit(Form.TWO_CIRCULANT)
PAIR = filling("Family", Form.TWO_CIRCULANT, Families.GOLAY, "two-circulant")
PAIR_DOUBLING = doubling(Form.TWO_CIRCULANT)

WILLIAMSON_SIGNS = np.array([[1, 1, 1, 1], [-1, 1, 1, -1], [-1, -1, 1, 1], [-1, 1, -1, 1]], np.int8)
"""Williamson's array has this sign times block j XOR k in row j and column k."""


def miyamoto(conference: Matrix, hadamard: Matrix) -> Matrix:
    """Order 4q, from a conference matrix of order q + 1 and a Hadamard matrix of order q - 1."""
    n, half, w = len(hadamard), len(hadamard) // 2, WILLIAMSON_SIGNS
    normalised = core(conference)
    points = 1 + np.argsort(-normalised[0, 1:], kind="stable")
    e, k = normalised[np.ix_(points, points)], hadamard.copy()
    e[:half, :half] *= -1
    k[half:, :half] *= -1
    t = kron(kron(eye(2), e), J2) + kron(np.block([[eye(n), k], [k.T, eye(n)]]), P)
    signed = (t.reshape(4, n, 4, n) * w[:, None, :, None]).reshape(t.shape)
    edge = w - 2 * eye(4)
    return np.block([[w, kron(edge, row_of_ones(n))], [kron(edge, row_of_ones(n).T), signed]])


MIYAMOTO = Recipe(
    "Plain Miyamoto",
    Form.ANY,
    when(16, 4, lambda n: [(Form.CONFERENCE, n // 4 + 1), (Form.ANY, n // 4 - 1)]),
    miyamoto,
    ("miyamoto1991",),
)


def cooper_wallis(sequences: Matrix, williamson: FamilyClass | Matrix | None = None) -> Matrix:
    """Order 4tw, from T-sequences of length t and a Williamson family of order w, or else 1."""
    factors: tuple[int, ...] = (sequences.shape[1],)
    rows = np.ones((4, 1), np.int8)
    if isinstance(williamson, np.ndarray):
        factors, rows = (*factors, williamson.shape[1]), williamson
    elif williamson:
        factors += williamson.group.factors
        rows = np.array([signs_of(williamson.group, x) for x in williamson.representative()])
    blocks = []
    for j, signs in enumerate(WILLIAMSON_SIGNS):
        block = sequences.T @ (signs[:, None] * rows[j ^ np.arange(4)])
        blocks.append(renumber(mask_of(np.flatnonzero(block < 0).tolist()), factors))
    return gs_array(Group.of(factors), tuple(blocks))


def _cooper_wallis_row(williamson: Ingredient, *sources: str) -> Recipe:
    def ways(n: int) -> list[list[Need]]:
        lengths = [t for t in divisors(n // 4)[1:-1] if t % 2]
        return [[(Form.T_SEQUENCES, t), (williamson, n // 4 // t)] for t in lengths]

    return Recipe("Cooper–Wallis", Form.ANY, ways, cooper_wallis, ("cooper1972", *sources))


T_SEQUENCES = Recipe(
    "Cooper–Wallis",
    Form.ANY,
    when(8, 4, lambda n: [(Form.T_SEQUENCES, n // 4)]),
    cooper_wallis,
    ("cooper1972",),
)
COOPER_WALLIS_SERIES = _cooper_wallis_row(Formula.SERIES_T, "turyn1972")
COOPER_WALLIS = _cooper_wallis_row(Families.WILLIAMSON)
COOPER_WALLIS_TABLE = _cooper_wallis_row(Table.WILLIAMSON)
