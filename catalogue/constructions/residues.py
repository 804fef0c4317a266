"""GF(q) for odd q as tables, and the matrices of its quadratic character χ."""

from collections.abc import Sequence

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
        self._logarithms = np.zeros(q, np.int64)
        self._logarithms[self._numbers(self._powers)] = np.arange(q - 1)
        self._character = self._cyclotomic((1, -1))

    def reduced(self, x: Elements) -> Elements:
        return x % self._p

    def _numbers(self, x: Elements) -> NDArray[np.int64]:
        return self.reduced(x) @ self._places

    def _cyclotomic(self, signs: Sequence[int]) -> Matrix:
        """Return the table of the function that is 0 at 0, and signs[k mod their number] at g^k."""
        table = np.array(signs, np.int8)[self._logarithms % len(signs)]
        table[0] = 0
        return table

    def power(self, exponents: NDArray[np.int64]) -> Elements:
        """Return g^k for each k."""
        return self._powers[exponents % (self.q - 1)]

    def product(self, x: Elements, y: Elements) -> Elements:
        first, second = self._numbers(x), self._numbers(y)
        powers = self.power(self._logarithms[first] + self._logarithms[second])
        return np.where((first * second > 0)[..., None], powers, 0)

    def character(self, x: Elements) -> Matrix:
        """Return χ of each element. Coefficients need not be reduced."""
        return self._character.take(self._numbers(x))

    def of_sums(self, x: Elements, y: Elements, signs: Sequence[int] = (1, -1)) -> Matrix:
        """Return the matrix χ(x_i + y_j), a row at a time so that only bytes are held.

        In place of χ, `signs` may give the values at g^0, g^1, …, which then repeat.
        """
        table = self._cyclotomic(signs)
        return np.array([table.take(self._numbers(element + y)) for element in x])
