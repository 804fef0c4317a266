"""Invariants of a Hadamard matrix under permuting and negating rows and columns.

The 4-profile counts the values |Σ abcd| over all sets of four rows a, b, c, d, which takes some n⁵
steps. The part of it that holds two given rows takes n³, and is one product of matrices: by
orthogonality, Σ abcd is twice the product of c and d over the columns in which a and b agree.
"""

from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.matrices import Matrix

Columns = NDArray[np.float32]
"""A matrix transposed, for BLAS. Single precision is exact: no product's square passes 2²⁴."""


def columns_of(matrix: Matrix) -> Columns:
    return np.ascontiguousarray(matrix.T, np.float32)


def pair_profile(columns: Columns, a: int, b: int) -> int:
    """Return a hash of the numbers Σ_d (Σ abcd)⁴, of which there is one for each row c."""
    half = columns[columns[:, a] == columns[:, b]]
    products = half.T @ half
    squares = np.square(products, out=products).astype(np.uint32)
    moments = np.einsum("cd,cd->c", squares, squares)  # it may wrap round, as a hash may
    return hash(np.sort(moments).tobytes())


def four_profile(matrix: Matrix, watch: Callable[[float], None] | None = None) -> dict[int, int]:
    """Return how many sets of four rows have each value of |Σ abcd|.

    >>> four_profile(np.kron([[1, 1], [1, -1]], 1 - 2 * np.eye(4, dtype=np.int8)))
    {0: 56, 8: 14}
    """
    columns, n, counts = columns_of(matrix), len(matrix), Counter[int]()
    for b in range(1, n - 2):
        later, found = columns[:, b + 1 :], np.zeros(n // 2 + 1, np.int64)
        for a in range(b):
            half = later[columns[:, a] == columns[:, b]]
            found += np.bincount(abs(half.T @ half).astype(np.intp).ravel(), minlength=len(found))
        found[-1] -= b * later.shape[1]  # where c = d
        counts.update({2 * half: count // 2 for half, count in enumerate(found.tolist()) if count})
        if watch:
            rest = 1 - b / n
            watch(1 - rest**3 * (4 - 3 * rest))
    return dict(sorted(counts.items()))


def binary_rank(matrix: Matrix) -> int:
    """Return the rank over GF(2) of the normalised matrix, with 0 for +1 and 1 for -1.

    >>> binary_rank(np.kron([[1, 1], [1, -1]], 1 - 2 * np.eye(4, dtype=np.int8)))
    3
    """
    bits = np.packbits(matrix * matrix[0] * matrix[:, :1] != matrix[0, 0], axis=1)
    basis: dict[int, int] = {}
    for row in map(int.from_bytes, map(bytes, bits)):
        while row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        if row:
            basis[row.bit_length()] = row
    return len(basis)
