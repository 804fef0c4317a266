"""The matrices that the recipes make. docs/orders.md gives the formulas and their notation.

Entries are bytes throughout, since order 10,000 has 10^8 of them. Nothing here is trusted: whoever
hands a matrix over checks it first.
"""

import numpy as np

from catalogue.constructions.residues import Residues
from catalogue.constructions.series import sequences
from catalogue.maths.automorphisms import addition, multiples
from catalogue.maths.classes import FamilyClass
from catalogue.maths.matrices import Matrix, matrix_of

_J2 = np.ones((2, 2), np.int8)
_P = np.array([[1, -1], [-1, 1]], np.int8)
_H2 = np.array([[1, 1], [1, -1]], np.int8)


def ones(n: int = 1) -> Matrix:
    return np.ones((n, n), np.int8)


def _eye(n: int) -> Matrix:
    return np.eye(n, dtype=np.int8)


def _kron(a: Matrix, b: Matrix) -> Matrix:
    return np.kron(a, b).astype(np.int8, copy=False)


def _border(corner: int, top: int, inner: Matrix, side: int | None = None) -> Matrix:
    """Return ⟨corner, top | inner⟩. The side is as the top, unless it is given."""
    matrix = np.pad(inner, (1, 0), constant_values=((top, 0), (top if side is None else side, 0)))
    matrix[0, 0] = corner
    return matrix


def _plug(a: Matrix, b: Matrix, d: Matrix) -> Matrix:
    return np.block([[a, b, b, d], [b, d, -a, -b], [b, -a, -d, b], [d, -b, b, -a]])


def _core(matrix: Matrix) -> Matrix:
    """Negate rows and the same columns until the first row is +1, and delete the border."""
    signs = matrix[0, 1:]
    return matrix[1:, 1:] * signs * signs[:, None]


def _skew_core(skew: Matrix) -> Matrix:
    return _core(skew - _eye(len(skew)))


def _turyn(q: int) -> tuple[Matrix, Matrix]:
    """Return the symmetric circulants M and N of order (q + 1)/2. M has a zero diagonal."""
    v = (q + 1) // 2
    m, n = (np.array(row, np.int8) for row in sequences("T", v))
    differences = (np.arange(v) - np.arange(v)[:, None]) % v
    return m[differences], n[differences]


def _differences(q: int) -> Matrix:
    field = Residues(q)
    return field.of_sums(field.elements, -field.elements)


def paley_conference(q: int) -> Matrix:
    return _border(0, 1, _differences(q))


def squared_conference(skew: Matrix) -> Matrix:
    s = _skew_core(skew)
    i, j = _eye(len(s)), ones(len(s))
    return _border(0, 1, _kron(s, s) + _kron(i, j) - _kron(j, i))


def paley_skew(q: int) -> Matrix:
    return _border(1, 1, _differences(q) + _eye(q), side=-1)


def paley_one(q: int) -> Matrix:
    field = Residues(q)
    sums = field.of_sums(field.elements, field.elements)
    sums[sums == 0] = -1
    return _border(1, 1, sums)


def paley_two(conference: Matrix) -> Matrix:
    diagonal = np.array([[1, -1], [-1, -1]], np.int8)
    return _kron(conference, _H2) + _kron(_eye(len(conference)), diagonal)


def kronecker(first: Matrix, second: Matrix) -> Matrix:
    return _kron(first, second)


def design(q: int, symmetric: Matrix | None = None) -> Matrix:
    """Order q(q + 1); or (q + 1)(q + 4), given a symmetric matrix of order q + 5."""
    field = Residues(q)
    sums = field.of_sums(field.elements, field.elements)
    w, r = _border(0, 1, sums), _border(1, 0, abs(sums) - 1)
    if symmetric is None:
        return _kron(r, ones(q)) + _kron(w, _core(r + w))
    return _kron(r, ones(q + 4) - 2 * _eye(q + 4)) + _kron(w, _core(symmetric * symmetric[0, 0]))


def spence(conference: Matrix) -> Matrix:
    core, n = _core(conference), len(conference)
    plus, minus = core + _eye(n - 1), core - _eye(n - 1)
    inner = np.block([[plus, minus], [minus, -plus]])
    return _kron(_eye(n), _kron(_H2, ones(n - 1))) + _kron(conference, inner)


def _miyamoto_filling(k: Matrix) -> Matrix:
    """Return the symmetric V that fills the zeros of Miyamoto's array."""
    n = len(k)
    i, zero = _eye(n), np.zeros_like(k)
    if np.array_equal(k, k.T):
        return _plug(i, k, zero)
    a, b = np.hsplit(k, 2)
    x, y = np.vstack([a.T, a.T]), np.hstack([b, b])
    signs = np.repeat(np.array([1, -1], np.int8), n // 2)
    e, ex, ye = np.diag(signs), signs[:, None] * x, y * signs
    return np.block(
        [[e, x, -ex, zero], [x.T, zero, i, y], [-ex.T, i, zero, -ye], [zero, y.T, -ye.T, e]]
    )


def miyamoto(q: int, hadamard: Matrix) -> Matrix:
    """It is in plug form if the input is symmetric."""
    field, i = Residues(q), np.arange((q - 1) // 2)
    s, t = field.power(2 * i), field.power(1 - 2 * i)
    matrix = _plug(
        _border(1, -1, _kron(-field.of_sums(s, -s), _J2)),
        _border(1, 1, np.zeros((q - 1, q - 1), np.int8)),
        _border(1, 1, _kron(field.of_sums(s, -t), _J2)),
    )
    filling = _kron(_miyamoto_filling(hadamard), _P)
    matrix.reshape(4, q, 4, q)[:, 1:, :, 1:] += filling.reshape(4, q - 1, 4, q - 1)
    return matrix


def seberry_balonin(q: int, conference: Matrix) -> Matrix:
    """It is in plug form."""
    m, n = _turyn(q)
    i = _eye(len(m))
    return _plug(
        _border(1, -1, _kron(i, _J2) + _kron(m, _P)),
        _border(1, 1, _kron(_core(conference), _J2) + _kron(i, _P)),
        _border(-1, -1, _kron(n, _P)),
    )


def yamada_kiyasu(q: int, skew: Matrix) -> Matrix:
    """The sum and the difference of the real and imaginary parts of a complex matrix X + iY."""
    m, n = _turyn(q)
    pairs, signs = _kron(_eye(len(m)), _J2), _kron(_eye(len(m)), _P)
    m, n, s = _kron(m, _P), _kron(n, _P), _kron(_skew_core(skew), _J2)
    plus = np.block(
        [
            [_border(-1, -1, pairs + m), _border(-1, 1, -signs - s, side=-1)],
            [_border(-1, -1, -signs + s, side=1), _border(1, 1, n)],
        ]
    )
    minus = np.block(
        [
            [_border(-1, -1, n), _border(-1, -1, signs - s, side=1)],
            [_border(-1, 1, signs + s, side=-1), _border(1, 1, m - pairs)],
        ]
    )
    return np.block([[plus, minus], [minus, -plus]])


def _halved(pair: FamilyClass) -> Matrix:
    """Return the two-circulant matrix, with index i + n as index i moved by an involution."""
    n = pair.group.order
    moved = addition(pair.group)[np.flatnonzero(multiples(pair.group, 2) == 0)[1]]
    first = np.flatnonzero(np.arange(n) < moved)
    order = np.concatenate([first, first + n, moved[first], moved[first] + n])
    return matrix_of(pair, "two-circulant").take(order, axis=0).take(order, axis=1)


def golay(q: int, pair: FamilyClass) -> Matrix:
    field, n = Residues(q), (q - 1) // 2
    x, swap = field.power(np.arange(q - 1)), np.roll(_eye(q - 1), n, axis=0)
    f = _kron(field.of_sums(x, x), _J2) + _kron(swap, _P)
    repeated = np.column_stack([np.ones(q - 1, np.int8), field.character(x)]).repeat(2, axis=0)
    side = np.hstack([repeated, _kron(_halved(pair), _P[:, :1])])
    r = np.pad(-swap, (2, 0))
    r[0, 1] = r[1, 0] = 1
    # y is 0, and then g to these exponents. A product with 0 has χ(0 - g) = -1.
    exponents = np.concatenate([np.arange(1, n + 1), -np.arange(n)])
    products = field.character(x - x[1])[(exponents + exponents[:, None]) % (q - 1)]
    v = _border(1, 0, _border(-1, -1, products))
    v[0, 2:] = v[2:, 0] = field.character(field.power(exponents))
    return np.block([[f, side, side], [side.T, r + v, r - v], [side.T, r - v, r + v]])


def turyn_plug(q: int) -> Matrix:
    """The series T in plug form, which it can take because all its blocks are symmetric."""
    m, n = _turyn(q)
    return _plug(m + _eye(len(m)), n, m - _eye(len(m)))


def conference_product(conference: Matrix, plugged: Matrix) -> Matrix:
    first, second, third, fourth = np.split(plugged, 4)
    turned = np.vstack([fourth, -third, second, -first])
    return _kron(conference, plugged) + _kron(_eye(len(conference)), turned)
