"""Symmetric matrices from families, from Paley's characters, and from products."""

from math import isqrt

import numpy as np

from catalogue.constructions.ingredients import Edges, Families, Form, Formula, Need
from catalogue.constructions.recipes.blocks import (
    H2,
    J2,
    P,
    border,
    circulant,
    core,
    eye,
    kron,
    ones,
    row_of_ones,
)
from catalogue.constructions.recipes.rows import (
    Recipe,
    bordering,
    doubling,
    filling,
    products,
    unit,
    when,
)
from catalogue.constructions.residues import Residues
from catalogue.maths.automorphisms import addition, multiples
from catalogue.maths.classes import FamilyClass
from catalogue.maths.matrices import Matrix, matrix_of

UNIT = unit(Form.SYMMETRIC)
DOUBLING = doubling(Form.SYMMETRIC)
KRONECKER = Recipe("Kronecker", Form.SYMMETRIC, products(Form.SYMMETRIC, 4, Form.SYMMETRIC), kron)

FAMILY = filling("Family", Form.SYMMETRIC, Families.PROPUS, "propus", "seberry2017")
SERIES_T = filling(
    "Series T", Form.SYMMETRIC, Formula.SERIES_T, "propus", "turyn1972", "seberry2017"
)
SERIES_X = filling(
    "Series X", Form.SYMMETRIC, Formula.SERIES_X, "propus", "xia2005", "dimatteo2015", "seberry2017"
)
TWISTED_FAMILY = filling(
    "Twisted family", Form.SYMMETRIC, Families.TWISTED, "twisted", "vxvware2026"
)
BORDERED_FAMILY = bordering(
    Form.SYMMETRIC,
    Edges.SYMMETRIC,
    "twisted",
    *("vxvware2026", "kishan2026", "alpoge2026", "jones2026"),
)


def paley_one(q: int) -> Matrix:
    """Order q + 1, for q ≡ 3 (mod 4)."""
    field = Residues(q)
    sums = field.of_sums(field.elements, field.elements)
    sums[sums == 0] = -1
    return border(1, 1, sums)


PALEY_ONE = Recipe(
    "Paley I",
    Form.SYMMETRIC,
    when(4, 0, lambda n: [(Formula.FIELD, n - 1)]),
    paley_one,
    ("paley1933",),
)


def paley_two(conference: Matrix) -> Matrix:
    """Twice the order of the conference matrix."""
    diagonal = np.array([[1, -1], [-1, -1]], np.int8)
    return kron(conference, H2) + kron(eye(len(conference)), diagonal)


PALEY_TWO = Recipe(
    "Paley II",
    Form.SYMMETRIC,
    when(8, 4, lambda n: [(Form.CONFERENCE, n // 2)]),
    paley_two,
    ("paley1933",),
)


def _halved(pair: FamilyClass) -> Matrix:
    """Return the two-circulant matrix, with index i + n as index i moved by an involution."""
    n = pair.group.order
    moved = addition(pair.group)[np.flatnonzero(multiples(pair.group, 2) == 0)[1]]
    first = np.flatnonzero(np.arange(n) < moved)
    order = np.concatenate([first, first + n, moved[first], moved[first] + n])
    return matrix_of(pair, "two-circulant").take(order, axis=0).take(order, axis=1)


def golay(q: int, pair: FamilyClass) -> Matrix:
    """Order 4q, from a periodic Golay pair of length (q - 1)/2."""
    field, n = Residues(q), (q - 1) // 2
    x, swap = field.power(np.arange(q - 1)), np.roll(eye(q - 1), n, axis=0)
    f = kron(field.of_sums(x, x), J2) + kron(swap, P)
    repeated = np.column_stack([np.ones(q - 1, np.int8), field.character(x)]).repeat(2, axis=0)
    side = np.hstack([repeated, kron(_halved(pair), P[:, :1])])
    r = np.pad(-swap, (2, 0))
    r[0, 1] = r[1, 0] = 1
    # y is 0, and then g to these exponents. A product with 0 has χ(0 - g) = -1.
    exponents = np.concatenate([np.arange(1, n + 1), -np.arange(n)])
    of_products = field.character(x - x[1])[(exponents + exponents[:, None]) % (q - 1)]
    v = border(1, 0, border(-1, -1, of_products))
    v[0, 2:] = v[2:, 0] = field.character(field.power(exponents))
    return np.block([[f, side, side], [side.T, r + v, r - v], [side.T, r - v, r + v]])


GOLAY = Recipe(
    "Golay",
    Form.SYMMETRIC,
    when(16, 4, lambda n: [(Formula.FIELD, n // 4), (Families.GOLAY, n // 8)]),
    golay,
    ("kishan2026",),
)


def wallis_whiteman(p: int, conference: Matrix) -> Matrix:
    """Order (p - 1)², for p ≡ 3 (mod 4) and a conference matrix of order p - 1."""
    field, n, m = Residues(p), (p - 1) // 2, p - 2
    squares, w = field.power(2 * np.arange(n)), core(conference)
    s = circulant(field.character(squares - squares[0]))
    b = circulant(field.character(squares + squares[0]))
    x = kron(s, w) + kron(eye(n), ones(m)) + kron(eye(n) - ones(n), eye(m))
    minus, plus = kron(row_of_ones(n), w - eye(m)), kron(row_of_ones(n), w + eye(m))
    diagonals, bw = kron(ones(n), eye(m)), kron(b, w)
    inner = np.block(
        [[ones(m), minus, plus], [minus.T, diagonals - bw, x], [plus.T, x.T, diagonals + bw]]
    )
    matrix = border(1, 1, inner)
    matrix[0, -n * m :] = matrix[-n * m :, 0] = -1
    return matrix


def _squares(n: int) -> list[list[Need]]:
    root = isqrt(n)
    if root * root != n or root % 4 != 2:
        return []
    return [[(Formula.FIELD, root + 1), (Form.CONFERENCE, root)]]


WALLIS_WHITEMAN = Recipe(
    "Wallis–Whiteman", Form.SYMMETRIC, _squares, wallis_whiteman, ("wallis1972",)
)
