"""The notation of docs/orders.md, as functions.

Entries are bytes throughout, since order 10,000 has 10^8 of them.
"""

import numpy as np
from numpy.typing import ArrayLike

from catalogue.maths.matrices import Matrix

J2 = np.ones((2, 2), np.int8)
P = np.array([[1, -1], [-1, 1]], np.int8)
H2 = np.array([[1, 1], [1, -1]], np.int8)


def ones(n: int = 1) -> Matrix:
    return np.ones((n, n), np.int8)


def eye(n: int) -> Matrix:
    return np.eye(n, dtype=np.int8)


def row_of_ones(n: int) -> Matrix:
    return np.ones((1, n), np.int8)


def kron(a: Matrix, b: Matrix) -> Matrix:
    return np.kron(a, b).astype(np.int8, copy=False)


def circulant(first_row: ArrayLike) -> Matrix:
    row = np.asarray(first_row, np.int8)
    places = np.arange(len(row))
    return row[(places - places[:, None]) % len(row)]


def border(corner: int, top: int, inner: Matrix, side: int | None = None) -> Matrix:
    """Return ⟨corner, top | inner⟩. The side is as the top, unless it is given."""
    matrix = np.pad(inner, (1, 0), constant_values=((top, 0), (top if side is None else side, 0)))
    matrix[0, 0] = corner
    return matrix


def plug(a: Matrix, b: Matrix, d: Matrix) -> Matrix:
    return np.block([[a, b, b, d], [b, d, -a, -b], [b, -a, -d, b], [d, -b, b, -a]])


def core(matrix: Matrix) -> Matrix:
    """Negate rows and the same columns until the first row is +1, and delete the border."""
    signs = matrix[0, 1:]
    return matrix[1:, 1:] * signs * signs[:, None]


def symmetric_core(symmetric: Matrix) -> Matrix:
    """The core of a symmetric Hadamard matrix, with its corner first made +1."""
    return core(symmetric * symmetric[0, 0])


def skew_core(skew: Matrix) -> Matrix:
    return core(skew - eye(len(skew)))
