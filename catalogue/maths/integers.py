"""Small number theory, and sets of integers held as bit masks."""

from collections.abc import Iterable
from itertools import compress, count
from math import gcd, isqrt


def factorise(n: int) -> dict[int, int]:
    """Return the exponent of each prime in n.

    >>> factorise(45)
    {3: 2, 5: 1}
    """
    exponents: dict[int, int] = {}
    p = 2
    while n > 1:
        if p * p > n:
            p = n
        while n % p == 0:
            exponents[p] = exponents.get(p, 0) + 1
            n //= p
        p += 1
    return exponents


def divisors(n: int) -> list[int]:
    """Return the divisors of n, in increasing order.

    >>> divisors(36)
    [1, 2, 3, 4, 6, 9, 12, 18, 36]
    """
    small = [d for d in range(1, isqrt(n) + 1) if n % d == 0]
    return small + [n // d for d in reversed(small) if d * d != n]


def units(n: int) -> list[int]:
    """Return the units of Z_n.

    >>> units(12)
    [1, 5, 7, 11]
    """
    return [u for u in range(1, max(n, 2)) if gcd(u, n) == 1]


def subgroup(generators: Iterable[int], n: int) -> tuple[int, ...]:
    """Return the group of units of Z_n that the given units generate.

    >>> subgroup([6], 43)
    (1, 6, 36)
    """
    found = {1 % n}
    for generator in generators:
        coset = {generator * h % n for h in found}
        while not coset <= found:
            found |= coset
            coset = {generator * h % n for h in coset}
    return tuple(sorted(found))


def mask_of(elements: Iterable[int]) -> int:
    """Return the sum of 2^g over the distinct elements g.

    >>> mask_of([0, 3])
    9
    """
    return sum(1 << g for g in set(elements))


def elements_of(mask: int) -> tuple[int, ...]:
    """Return the positions of the set bits.

    >>> elements_of(9)
    (0, 3)
    """
    return tuple(compress(count(), bin(mask)[:1:-1].encode().replace(b"0", b"\0")))


def word_of(mask: int, length: int) -> str:
    """Return the signs of a block: minus at its elements.

    >>> word_of(9, 5)
    '-++-+'
    """
    return f"{mask:0{length}b}"[::-1].replace("0", "+").replace("1", "-")
