"""The Turyn series T and the series X of Xia, Xia, Seberry and Wu.

Let g be primitive in GF(q²), and s(k) the quadratic character of g^k + g^(kq) in GF(q).

- T, for q = 2v - 1: a_i = s(4i + v) and b_i = s(4i). The family is a, b, b, a with a_0 = +1, -1.
- X, for q = 4v - 1: a_i = s(8i + 2v), b_i = s(8i + v), d_i = s(8i). The family is a, b, b, d.
"""

from catalogue.constructions.field import Field
from catalogue.maths.family import Family
from catalogue.maths.integers import factorise
from catalogue.maths.parameters import SERIES


def sequences(series: str, v: int) -> list[list[int]]:
    """Return a and b of the series T, or a, b and d of the series X. In both, a_0 = 0.

    >>> sequences("T", 3)
    [[0, -1, -1], [-1, 1, 1]]
    """
    q, step = SERIES[series] * v - 1, 2 * SERIES[series]
    ((p, n),) = factorise(q).items()
    field = Field.primitive(p, 2 * n)
    non_squares = set(field.progression(q + 1, 2 * (q + 1), (q - 1) // 2))

    def signs(offset: int) -> list[int]:
        powers = field.progression(offset, step, v)
        conjugates = field.progression(offset * q, step * q, v)
        return [-1 if t in non_squares else int(any(t)) for t in map(field.add, powers, conjugates)]

    return [signs(offset) for offset in ((v, 0) if series == "T" else (2 * v, v, 0))]


def construct(series: str, v: int) -> Family:
    """Return the family of one of `series_at(v)`, with no block larger than v/2.

    >>> construct("T", 7).blocks
    ((0, 3, 4), (1, 6), (1, 6), (3, 4))
    """
    blocks = [{i for i, sign in enumerate(row) if sign < 0} for row in sequences(series, v)]
    if series == "T":
        blocks.append(blocks[0] | {0})
    return Family(v, [x if 2 * len(x) < v else set(range(v)) - x for x in blocks])
