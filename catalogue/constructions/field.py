"""Just enough of GF(p^n): products and powers of a primitive element."""

from dataclasses import dataclass
from itertools import count

from catalogue.maths.integers import factorise

Element = tuple[int, ...]
"""The coefficients of a polynomial in the generator, from the constant term up."""


@dataclass(frozen=True)
class Field:
    """GF(p)[x] modulo x^n + `lower`, for n ≥ 2."""

    p: int
    lower: Element

    @staticmethod
    def primitive(p: int, n: int) -> "Field":
        """Return GF(p^n), by the first polynomial from x^n + x on whose root is primitive.

        >>> Field.primitive(13, 2).lower
        (2, 1)
        """
        order = p**n - 1
        divisors = [order // prime for prime in factorise(order)]
        fields = (Field(p, tuple(k // p**i % p for i in range(n))) for k in count(p))
        return next(
            field
            for field in fields
            if field.power(order) == field.power(0) not in map(field.power, divisors)
        )

    def multiply(self, a: Element, b: Element) -> Element:
        n = len(self.lower)
        terms = [0] * (2 * n - 1)
        for i, x in enumerate(a):
            for j, y in enumerate(b):
                terms[i + j] += x * y
        while len(terms) > n:
            top = terms.pop() % self.p
            for i, c in enumerate(self.lower, len(terms) - n):
                terms[i] -= top * c
        return tuple(term % self.p for term in terms)

    def add(self, a: Element, b: Element) -> Element:
        return tuple((x + y) % self.p for x, y in zip(a, b, strict=True))

    def power(self, k: int) -> Element:
        """Return x^k."""
        zeros = (0,) * (len(self.lower) - 2)
        result: Element = (1, 0, *zeros)
        for bit in bin(k)[2:]:
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, (0, 1, *zeros))
        return result

    def progression(self, first: int, step: int, length: int) -> list[Element]:
        """Return x^first, x^(first + step), and so on."""
        powers, ratio = [self.power(first)], self.power(step)
        while len(powers) < length:
            powers.append(self.multiply(powers[-1], ratio))
        return powers
