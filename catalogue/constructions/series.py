"""The Turyn series T and the series X of Xia, Xia, Seberry and Wu.

Let g be primitive in GF(q²), and s(k) the quadratic character of g^k + g^(kq) in GF(q).

- T, for q = 2v - 1: a_i = s(4i + v) and b_i = s(4i). The family is a, b, b, a with a_0 = +1, -1.
- X, for q = 4v - 1: a_i = s(8i + 2v), b_i = s(8i + v), d_i = s(8i). The family is a, b, b, d.
"""

from functools import lru_cache

from catalogue.constructions.field import Element, Field
from catalogue.maths.family import Family
from catalogue.maths.integers import factorise
from catalogue.maths.parameters import SERIES


@lru_cache(maxsize=1)
def _extension(q: int) -> tuple[Field, set[Element]]:
    """Return GF(q²), and the non-squares of GF(q) in it."""
    ((p, n),) = factorise(q).items()
    field = Field.primitive(p, 2 * n)
    return field, set(field.progression(q + 1, 2 * (q + 1), (q - 1) // 2))


def trace_characters(q: int, first: int, step: int, length: int) -> list[int]:
    """Return s(first), s(first + step), and so on."""
    field, non_squares = _extension(q)
    first %= q * q - 1
    powers = field.progression(first, step, length)
    conjugates = field.progression(first * q, step * q, length)
    return [-1 if t in non_squares else int(any(t)) for t in map(field.add, powers, conjugates)]


def sequences(series: str, v: int) -> list[list[int]]:
    """Return a and b of the series T, or a, b and d of the series X. In both, a_0 = 0.

    >>> sequences("T", 3)
    [[0, -1, -1], [-1, 1, 1]]
    """
    q, step = SERIES[series] * v - 1, 2 * SERIES[series]
    offsets = (v, 0) if series == "T" else (2 * v, v, 0)
    return [trace_characters(q, offset, step, v) for offset in offsets]


def construct(series: str, v: int) -> Family:
    """Return the family of one of `series_at(v)`, with no block larger than v/2.

    >>> construct("T", 7).blocks
    ((0, 3, 4), (1, 6), (1, 6), (3, 4))
    """
    blocks = [{i for i, sign in enumerate(row) if sign < 0} for row in sequences(series, v)]
    if series == "T":
        blocks.append(blocks[0] | {0})
    return Family(v, [x if 2 * len(x) < v else set(range(v)) - x for x in blocks])
