"""The GS and twisted arrays of any four integer functions on a group, given by its addition table.

A family fills them with its signs, and its image in a quotient with its sums over the cosets.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[Any]


def signs(v: int, blocks: Sequence[int]) -> NDArray[np.int8]:
    """Return for each mask the function that is -1 on the block, and +1 off it."""
    return np.array([[1 - 2 * (x >> g & 1) for g in range(v)] for x in blocks], np.int8)


def negatives(add: Integers) -> Integers:
    """Return -g for each element g."""
    return np.asarray(add.argmin(axis=1))


def fill_gs(add: Integers, functions: Integers, r: Integers | None = None) -> Integers:
    """Return the Goethals-Seidel array. R is the matrix of `r`, which by default is g -> -g."""
    minus = negatives(add)
    r = minus if r is None else r
    a, b, c, d = (f[add[minus]] for f in functions)
    return np.block(
        [
            [a, b[:, r], c[:, r], d[:, r]],
            [-b[:, r], a, -d[r], c[r]],
            [-c[:, r], d[r], a, -b[r]],
            [-d[:, r], -c[r], b[r], a],
        ]
    )


def fill_twisted(add: Integers, twist: Sequence[int] | Integers, functions: Integers) -> Integers:
    """Return the symmetric array of Russo and Vincent, for (A, B, σB, D) with -σA = A and σD = D.

    In row x and column y, T(f), F(f) and R(f) are f(σy - x), f(-σy - x) and f(σy + x).
    """
    minus, sums = negatives(add), add[:, list(twist)]
    a, b, c, d = functions
    ta = a[sums[minus]]
    fb, fc, fd = (f[minus][sums] for f in (b, c, d))
    rb, rc, rd = (f[sums] for f in (b, c, d))
    return np.block([[-ta, fb, fc, fd], [fc, rd, ta, -rb], [fb, ta, -rd, rc], [fd, -rc, rb, ta]])
