"""Hadamard matrices from families: the arrays, doubling, and the exact check."""

from collections.abc import Callable, Sequence
from typing import Literal, cast

import numpy as np
from numpy.typing import NDArray

from catalogue.errors import CatalogueError
from catalogue.maths.arrangements import twists_of
from catalogue.maths.arrays import fill_gs, fill_twisted, signs
from catalogue.maths.automorphisms import addition, multiples
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.kinds import Kind
from catalogue.maths.shapes import TWISTED
from catalogue.maths.twists import twisted_form

Matrix = NDArray[np.int8]
Array = Literal["propus", "twisted", "gs", "skew", "two-circulant"]
Watch = Callable[[float], None]
"""Is told what share of a check is done."""

_ROWS_AT_ONCE = 512


def signs_of(group: Group, block: int) -> Matrix:
    """Return the function that is -1 on the block, and +1 off it."""
    return np.asarray(signs(group.order, [block])[0])


def _developed(group: Group, block: int) -> Matrix:
    """C[g][h] = a(h - g), where a is -1 on the block: a circulant if the group is cyclic."""
    return signs_of(group, block)[addition(group)[multiples(group, -1)]]


def gs_array(group: Group, blocks: Blocks) -> Matrix:
    """Return the Goethals-Seidel array of the blocks as given.

    R is the back-diagonal matrix for a cyclic group, and the matrix of g -> -g for the others.
    """
    r = np.arange(group.order)[::-1] if group.is_cyclic else multiples(group, -1)
    return fill_gs(addition(group), signs(group.order, blocks), r)


def propus_array(group: Group, blocks: Blocks) -> Matrix:
    """Return the GS array with its first block column negated and its middle block rows swapped.

    It is symmetric when the first block is symmetric and the middle two are equal.
    """
    matrix = gs_array(group, blocks)
    matrix[:, : group.order] *= -1
    first, second, third, fourth = np.split(matrix, 4)
    return np.vstack([first, third, second, fourth])


def twisted_array(group: Group, twist: Sequence[int], blocks: Blocks) -> Matrix:
    """Return the symmetric array of (A, B, σB, D), where -σA = A and σD = D."""
    return fill_twisted(addition(group), twist, signs(group.order, blocks))


def _two_circulant(group: Group, first: int, second: int) -> Matrix:
    p, q = _developed(group, first), _developed(group, second)
    return np.block([[p, q], [-q.T, p.T]])


def default_array(found: FamilyClass) -> Array:
    """A symmetric array, if the class fits one."""
    return cast(Array, found.shape.name) if found.shape else "gs"


def skew_first(found: FamilyClass) -> Blocks:
    """Return a member of the class whose first block is skew."""
    if not found.skew:
        raise CatalogueError(f"{found.label} has no skew block")
    i = found.skew.bit_length() - 1
    return found.centred(i, skew=True), *found.form[:i], *found.form[i + 1 :]


def matrix_of(found: FamilyClass, array: Array) -> Matrix:
    """Return the class's matrix in one of the arrays, or say what the class lacks."""
    group, blocks = found.group, found.representative()
    if array == "gs":
        return gs_array(group, blocks)
    if array == "propus" and found.placements:
        return propus_array(group, blocks if found.placements[0].a_symmetric else blocks[::-1])
    if array == "twisted" and (twisted := twisted_form(found)):
        return twisted_array(group, twisted.twist, twisted.blocks)
    if array == "skew":
        return gs_array(group, skew_first(found))
    if array == "two-circulant" and found.is_golay:
        return _two_circulant(group, found.form[3], found.form[0])
    lack = {
        "propus": "is not propus or twisted, so it gives no symmetric matrix",
        "twisted": "is not twisted",
        "two-circulant": "is not a periodic Golay pair",
    }
    raise CatalogueError(f"{found.label} {lack[array]}")


def matrix_as_given(group: Group, blocks: Blocks, array: Array) -> Matrix | None:
    """Return the array of these very blocks, if they have the shape that it needs."""
    a, b, c, d = blocks
    if array == "gs" or (array == "skew" and a ^ group.negate(a) == group.full - 1 and a % 2 == 0):
        return gs_array(group, blocks)
    if array == "propus" and b == c and (a == group.negate(a) or d == group.negate(d)):
        return propus_array(group, blocks if a == group.negate(a) else blocks[::-1])
    if array == "twisted" and (twist := next(twists_of(group, TWISTED, blocks), None)):
        return twisted_array(group, twist, blocks)
    if array == "two-circulant" and (a, c) == (b, d):
        return _two_circulant(group, a, c)
    return None


def doubled(matrix: Matrix, *, skew: bool) -> Matrix:
    """Return a Hadamard matrix of twice the order that keeps skewness, or else symmetry."""
    lower = [-matrix.T, matrix.T] if skew else [matrix, -matrix]
    return np.block([[matrix, matrix], lower])


def is_hadamard(matrix: Matrix, watch: Watch | None = None) -> bool:
    """Check HH^T = nI. Single precision is exact here: every sum is an integer below 2^24."""
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1] or (abs(matrix) != 1).any():
        return False
    rows, n = matrix.astype(np.float32), len(matrix)
    for start in range(0, n, _ROWS_AT_ONCE):
        if watch:
            watch(1 - (1 - start / n) ** 2)
        some = rows[start : start + _ROWS_AT_ONCE]
        if np.count_nonzero(some @ rows[start:].T) != len(some):
            return False
    return True


def normalised(matrix: Matrix, kind: Kind) -> Matrix:
    """Negate rows and columns until the first row is +1, and keep the kind.

    The first column becomes +1 too, but in a skew matrix it is -1 below the corner.

    >>> normalised(np.array([[-1, 1], [1, 1]], np.int8), Kind.SYMMETRIC).tolist()
    [[1, 1], [1, -1]]
    """
    rows = matrix[0] if kind is Kind.SKEW else matrix[:, 0] * matrix[0, 0]
    return np.asarray(matrix * matrix[0] * rows[:, None], np.int8)


def is_of_kind(matrix: Matrix, kind: Kind) -> bool:
    """Whether a square matrix is symmetric or skew as it stands, if the kind asks for that."""
    if kind is Kind.SKEW:
        return bool((matrix + matrix.T == 2 * np.eye(len(matrix), dtype=np.int8)).all())
    return kind is Kind.ANY or bool((matrix == matrix.T).all())


def check(matrix: Matrix, kind: Kind, watch: Watch | None = None) -> Matrix:
    """Return the matrix if it is a Hadamard matrix of this kind."""
    if not is_hadamard(matrix, watch):
        raise CatalogueError("the matrix is not Hadamard; run catalogue verify")
    if not is_of_kind(matrix, kind):
        raise CatalogueError(f"the matrix is not {kind}; run catalogue verify")
    return matrix
