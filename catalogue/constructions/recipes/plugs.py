"""Symmetric matrices in plug form or in quaternary form, and the products that these allow."""

import numpy as np

from catalogue.constructions.ingredients import Form, Formula
from catalogue.constructions.recipes.blocks import (
    J2,
    P,
    border,
    circulant,
    core,
    eye,
    kron,
    plug,
    skew_core,
)
from catalogue.constructions.recipes.rows import Recipe, products, when
from catalogue.constructions.residues import Residues
from catalogue.constructions.series import sequences
from catalogue.maths.matrices import Matrix


def _turyn(q: int) -> tuple[Matrix, Matrix]:
    """Return the symmetric circulants M and N of order (q + 1)/2. M has a zero diagonal."""
    m, n = sequences("T", (q + 1) // 2)
    return circulant(m), circulant(n)


def turyn_plug(q: int) -> Matrix:
    """The series T in plug form, which it can take because all its blocks are symmetric."""
    m, n = _turyn(q)
    return plug(m + eye(len(m)), n, m - eye(len(m)))


SERIES_T = Recipe(
    "Series T in plug form",
    Form.PLUG,
    when(8, 4, lambda n: [(Formula.FIELD, n // 2 - 1)]),
    turyn_plug,
    ("turyn1972", "seberry2017"),
)


def _miyamoto_filling(k: Matrix) -> Matrix:
    """Return the symmetric V that fills the zeros of Miyamoto's array."""
    n = len(k)
    i, zero = eye(n), np.zeros_like(k)
    if np.array_equal(k, k.T):
        return plug(i, k, zero)
    a, b = np.hsplit(k, 2)
    x, y = np.vstack([a.T, a.T]), np.hstack([b, b])
    signs = np.repeat(np.array([1, -1], np.int8), n // 2)
    e, ex, ye = np.diag(signs), signs[:, None] * x, y * signs
    return np.block(
        [[e, x, -ex, zero], [x.T, zero, i, y], [-ex.T, i, zero, -ye], [zero, y.T, -ye.T, e]]
    )


def miyamoto(q: int, hadamard: Matrix) -> Matrix:
    """Order 4q, from a matrix of order (q - 1)/2. It is in plug form if that is symmetric."""
    field, i = Residues(q), np.arange((q - 1) // 2)
    s, t = field.power(2 * i), field.power(1 - 2 * i)
    matrix = plug(
        border(1, -1, kron(-field.of_sums(s, -s), J2)),
        border(1, 1, np.zeros((q - 1, q - 1), np.int8)),
        border(1, 1, kron(field.of_sums(s, -t), J2)),
    )
    filling = kron(_miyamoto_filling(hadamard), P)
    matrix.reshape(4, q, 4, q)[:, 1:, :, 1:] += filling.reshape(4, q - 1, 4, q - 1)
    return matrix


def _miyamoto_row(gives: Form, takes: Form) -> Recipe:
    ways = when(32, 4, lambda n: [(Formula.FIELD, n // 4), (takes, n // 8)])
    return Recipe("Miyamoto", gives, ways, miyamoto, ("kishan2026", "seberry1990"))


MIYAMOTO = _miyamoto_row(Form.PLUG, Form.SYMMETRIC)
MIYAMOTO_FROM_ANY = _miyamoto_row(Form.SYMMETRIC, Form.ANY)


def seberry_balonin(q: int, conference: Matrix) -> Matrix:
    """Order 4(q + 2), from a conference matrix of order (q + 3)/2."""
    m, n = _turyn(q)
    i = eye(len(m))
    return plug(
        border(1, -1, kron(i, J2) + kron(m, P)),
        border(1, 1, kron(core(conference), J2) + kron(i, P)),
        border(-1, -1, kron(n, P)),
    )


SEBERRY_BALONIN = Recipe(
    "Seberry–Balonin",
    Form.PLUG,
    when(32, 12, lambda n: [(Formula.FIELD, n // 4 - 2), (Form.CONFERENCE, n // 8 + 1)]),
    seberry_balonin,
    ("seberry2017",),
)


def conference_product(conference: Matrix, plugged: Matrix) -> Matrix:
    first, second, third, fourth = np.split(plugged, 4)
    turned = np.vstack([fourth, -third, second, -first])
    return kron(conference, plugged) + kron(eye(len(conference)), turned)


CONFERENCE_PRODUCT = Recipe(
    "Conference product",
    Form.SYMMETRIC,
    products(Form.CONFERENCE, 6, Form.PLUG),
    conference_product,
)


def _real(x: Matrix, y: Matrix) -> Matrix:
    """Return the matrix in quaternary form that stands for X + iY."""
    plus, minus = x + y, x - y
    return np.block([[plus, minus], [minus, -plus]])


def _complex(quaternary: Matrix) -> tuple[Matrix, Matrix]:
    """Return X and Y."""
    plus, minus = np.hsplit(quaternary[: len(quaternary) // 2], 2)
    return (plus + minus) // 2, (plus - minus) // 2


def yamada_kiyasu(q: int, skew: Matrix) -> Matrix:
    """Order 4(q + 2), from a skew matrix of order (q + 3)/2."""
    m, n = _turyn(q)
    pairs, signs = kron(eye(len(m)), J2), kron(eye(len(m)), P)
    m, n, s = kron(m, P), kron(n, P), kron(skew_core(skew), J2)
    plus = np.block(
        [
            [border(-1, -1, pairs + m), border(-1, 1, -signs - s, side=-1)],
            [border(-1, -1, -signs + s, side=1), border(1, 1, n)],
        ]
    )
    minus = np.block(
        [
            [border(-1, -1, n), border(-1, -1, signs - s, side=1)],
            [border(-1, 1, signs + s, side=-1), border(1, 1, m - pairs)],
        ]
    )
    return np.block([[plus, minus], [minus, -plus]])


YAMADA_KIYASU = Recipe(
    "Yamada–Kiyasu",
    Form.QUATERNARY,
    when(32, 28, lambda n: [(Formula.FIELD, n // 4 - 2), (Form.SKEW, n // 8 + 1)]),
    yamada_kiyasu,
    ("kishan2026", "yamada1989"),
)


def quaternary_of_conference(conference: Matrix) -> Matrix:
    return _real(conference, eye(len(conference)))


def quaternary_of_plug(plugged: Matrix) -> Matrix:
    a, b, _, d = np.hsplit(plugged[: len(plugged) // 4], 4)
    mean = (a + d) // 2
    return _real(np.block([[mean, b], [b, -mean]]), kron(eye(2), (a - d) // 2))


def quaternary_product(first: Matrix, second: Matrix) -> Matrix:
    """Order mn/2, from the Kronecker product of the two complex matrices."""
    (a, b), (c, d) = _complex(first), _complex(second)
    return _real(kron(a, c) - kron(b, d), kron(a, d) + kron(b, c))


QUATERNARY_OF_CONFERENCE = Recipe(
    "Quaternary form",
    Form.QUATERNARY,
    when(8, 4, lambda n: [(Form.CONFERENCE, n // 2)]),
    quaternary_of_conference,
)
QUATERNARY_OF_PLUG = Recipe(
    "Quaternary form", Form.QUATERNARY, when(4, 0, lambda n: [(Form.PLUG, n)]), quaternary_of_plug
)
QUATERNARY_PRODUCT = Recipe(
    "Quaternary product",
    Form.QUATERNARY,
    products(Form.QUATERNARY, 12, Form.QUATERNARY, times=2),
    quaternary_product,
)
