"""GF(q) for odd q as tables, and the matrices of its quadratic character χ."""

import numpy as np
from numpy.typing import NDArray

from catalogue.constructions.field import Field
from catalogue.maths.integers import factorise
from catalogue.maths.matrices import Matrix

Elements = NDArray[np.int64]
"""Elements of GF(p^n), one to a row, as their n coefficients."""


def _powers(p: int, n: int) -> Elements:
    if n > 1:
        return np.array(Field.primitive(p, n).progression(0, 1, p**n - 1))
    divisors = [(p - 1) // prime for prime in factorise(p - 1)]
    g = next(g for g in range(2, p) if all(pow(g, d, p) != 1 for d in divisors))
    return np.array([[pow(g, k, p)] for k in range(p - 1)])


class Residues:
    """GF(q), with a primitive element g.

    >>> field = Residues(7)
    >>> field.character(field.elements).tolist()
    [0, 1, 1, -1, 1, -1, -1]
    """

    def __init__(self, q: int) -> None:
        ((p, n),) = factorise(q).items()
        self.q, self._p, self._places = q, p, p ** np.arange(n)
        self.elements: Elements = np.arange(q)[:, None] // self._places % p
        self._powers = _powers(p, n)
        self._character = np.zeros(q, np.int8)
        self._character[self._powers @ self._places] = 1 - np.arange(q - 1) % 2 * 2

    def power(self, exponents: NDArray[np.int64]) -> Elements:
        """Return g^k for each k."""
        return self._powers[exponents % (self.q - 1)]

    def character(self, x: Elements) -> Matrix:
        """Return χ of each element. Coefficients need not be reduced."""
        return self._character.take(x % self._p @ self._places)

    def of_sums(self, x: Elements, y: Elements) -> Matrix:
        """Return the matrix χ(x_i + y_j), a row at a time so that only bytes are held."""
        return np.array([self.character(element + y) for element in x])
