"""Hadamard matrices from families: the GS, Propus and two-circulant arrays, and doubling."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from catalogue.errors import CatalogueError
from catalogue.maths.automorphisms import addition, multiples
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.group import Group

Matrix = NDArray[np.int8]
Array = Literal["propus", "gs", "skew", "two-circulant"]


def _developed(group: Group, block: int) -> Matrix:
    """C[g][h] = a(h - g), where a is -1 on the block: a circulant if the group is cyclic."""
    signs = np.array([1 - 2 * (block >> g & 1) for g in range(group.order)], np.int8)
    return signs[addition(group)[multiples(group, -1)]]


def gs_array(group: Group, blocks: Blocks) -> Matrix:
    """Return the Goethals-Seidel array of the blocks as given.

    R is the back-diagonal matrix for a cyclic group, and the matrix of g -> -g for the others.
    """
    r = np.arange(group.order)[::-1] if group.is_cyclic else multiples(group, -1)
    a, b, c, d = (_developed(group, block) for block in blocks)
    return np.block(
        [
            [a, b[:, r], c[:, r], d[:, r]],
            [-b[:, r], a, -d[r], c[r]],
            [-c[:, r], d[r], a, -b[r]],
            [-d[:, r], -c[r], b[r], a],
        ]
    )


def propus_array(group: Group, blocks: Blocks) -> Matrix:
    """Return the GS array with its first block column negated and its middle block rows swapped.

    It is symmetric when the first block is symmetric and the middle two are equal.
    """
    matrix = gs_array(group, blocks)
    matrix[:, : group.order] *= -1
    first, second, third, fourth = np.split(matrix, 4)
    return np.vstack([first, third, second, fourth])


def default_array(found: FamilyClass) -> Array:
    return "propus" if found.placements else "gs"


def matrix_of(found: FamilyClass, array: Array) -> Matrix:
    """Return the class's matrix in one of the arrays, or say what the class lacks."""
    group, blocks = found.group, found.representative()
    if array == "gs":
        return gs_array(group, blocks)
    if array == "propus" and found.placements:
        return propus_array(group, blocks if found.placements[0].a_symmetric else blocks[::-1])
    if array == "skew" and found.skew:
        i = found.skew.bit_length() - 1
        return gs_array(group, (found.centred(i, skew=True), *found.form[:i], *found.form[i + 1 :]))
    if array == "two-circulant" and found.is_golay:
        p, q = _developed(group, found.form[3]), _developed(group, found.form[0])
        return np.block([[p, q], [-q.T, p.T]])
    lack = {
        "propus": "is not propus, so it gives no symmetric matrix",
        "skew": "has no skew block",
        "two-circulant": "is not a periodic Golay pair",
    }
    raise CatalogueError(f"{found.label} {lack[array]}")


def doubled(matrix: Matrix, *, skew: bool) -> Matrix:
    """Return a Hadamard matrix of twice the order that keeps skewness, or else symmetry."""
    lower = [-matrix.T, matrix.T] if skew else [matrix, -matrix]
    return np.block([[matrix, matrix], lower])


def is_hadamard(matrix: Matrix) -> bool:
    """Check HH^T = nI. Single precision is exact here: every sum is an integer below 2^24."""
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1] or (abs(matrix) != 1).any():
        return False
    rows = matrix.astype(np.float32)
    return int(np.count_nonzero(rows @ rows.T)) == len(matrix)


def check(matrix: Matrix, array: Array) -> Matrix:
    """Return the matrix if it is Hadamard, and symmetric or skew as its array promises."""
    if not is_hadamard(matrix):
        raise CatalogueError("the matrix is not Hadamard; run catalogue verify")
    if array == "propus" and (matrix != matrix.T).any():
        raise CatalogueError("the matrix is not symmetric; run catalogue verify")
    if array == "skew" and (matrix + matrix.T != 2 * np.eye(len(matrix), dtype=np.int8)).any():
        raise CatalogueError("the matrix is not skew; run catalogue verify")
    return matrix
