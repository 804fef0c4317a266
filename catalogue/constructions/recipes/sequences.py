"""T-sequences: four rows of 0 and ±1, just one non-zero at each place, whose PAFs sum to 0."""

import numpy as np

from catalogue.constructions.ingredients import Form, Formula, Table
from catalogue.constructions.recipes.rows import Recipe, when
from catalogue.maths.matrices import Matrix

_KERNELS = {
    26: ("++++-++--+-+-+--+-+++--+++", "++++-++--+-+++++-+---++---"),
    10: ("++-+-+--++", "++-+++++--"),
    2: ("++", "+-"),
}
"""The Golay pairs of which Turyn's product makes those of every length 2^a 10^b 26^c."""


def golay_factors(n: int) -> list[int] | None:
    """Return lengths of kernels whose product is n, if there are such.

    >>> golay_factors(520), golay_factors(50)
    ([26, 10, 2], None)
    """
    factors = []
    for length in _KERNELS:
        while n % length == 0 and n > 1:
            factors.append(length)
            n //= length
    return factors if n == 1 else None


def golay_pair(n: int) -> tuple[Matrix, Matrix]:
    """Return two rows of n signs whose aperiodic autocorrelations sum to 0.

    >>> [row.tolist() for row in golay_pair(2)]
    [[1, 1], [1, -1]]
    """
    a = b = np.ones(1, np.int8)
    for length in golay_factors(n) or ():
        c, d = (np.array([1 if x == "+" else -1 for x in row], np.int8) for row in _KERNELS[length])
        plus, minus = (c + d) // 2, (c - d) // 2
        a, b = (
            (np.outer(plus, a) + np.outer(minus, b[::-1])).ravel(),
            (np.outer(plus, b) - np.outer(minus, a[::-1])).ravel(),
        )
    return a, b


def from_golay(n: int) -> Matrix:
    """Length n + 1."""
    a, b = golay_pair(n)
    sequences = np.zeros((4, n + 1), np.int8)
    sequences[0, 0] = 1
    sequences[1:3, 1:] = (a + b) // 2, (a - b) // 2
    return sequences


FROM_GOLAY = Recipe(
    "Golay sequences",
    Form.T_SEQUENCES,
    when(2, 1, lambda t: [(Formula.GOLAY_LENGTH, t - 1)]),
    from_golay,
)
FROM_TABLE = Recipe(
    "Table", Form.T_SEQUENCES, when(2, 1, lambda t: [(Table.T_SEQUENCES, t)]), np.asarray
)
