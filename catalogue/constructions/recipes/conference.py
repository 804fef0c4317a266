"""Symmetric conference matrices."""

from itertools import permutations
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from catalogue.constructions.ingredients import Form, Formula, Need, Table
from catalogue.constructions.recipes.blocks import border, core, eye, kron, ones, skew_core
from catalogue.constructions.recipes.rows import Recipe, when
from catalogue.constructions.residues import Elements, Residues
from catalogue.maths.matrices import Matrix


def paley(q: int) -> Matrix:
    """Order q + 1, for q ≡ 1 (mod 4)."""
    field = Residues(q)
    return border(0, 1, field.of_sums(field.elements, -field.elements))


PALEY = Recipe(
    "Paley conference",
    Form.CONFERENCE,
    when(4, 2, lambda n: [(Formula.FIELD, n - 1)]),
    paley,
    ("paley1933",),
)


def skew_square(skew: Matrix) -> Matrix:
    """Order (n - 1)² + 1, from a skew matrix of order n."""
    s = skew_core(skew)
    i, j = eye(len(s)), ones(len(s))
    return border(0, 1, kron(s, s) + kron(i, j) - kron(j, i))


def _square_ways(n: int) -> list[list[Need]]:
    root = isqrt(n - 1)
    return [[(Form.SKEW, root + 1)]] if root * root + 1 == n and root % 4 == 3 else []


SKEW_SQUARE = Recipe("Skew square", Form.CONFERENCE, _square_ways, skew_square)


def _linear_forms(field: Residues) -> list[Elements]:
    """Return the values on GF(q)² of the forms x₂ + a·x₁ for each a, and then of x₁."""
    first, second = field.elements.repeat(field.q, axis=0), np.tile(field.elements, (field.q, 1))
    return [*(field.reduced(second + field.product(a, first)) for a in field.elements), first]


def _diagonal_block(forms: list[Elements]) -> Matrix:
    """D[x, y] sums, over the forms that agree at x and y, +1 for the first half and else -1."""
    agree = np.array([(form[:, None] == form).all(axis=2) for form in forms], np.int8)
    first, second = np.split(agree, 2)
    return np.asarray((first - second).sum(axis=0), np.int8)


def mathon(q: int, conference: Matrix) -> Matrix:
    """Order q²(q + 2) + 1, for q ≡ 3 (mod 4) and a conference matrix of order q + 3."""
    field, s, p = Residues(q), core(conference), q + 2
    forms = _linear_forms(field)
    by_difference = [_diagonal_block(forms)]
    for d in range(1, p):
        sums = field.of_sums(forms[d - 1], forms[p - d - 1])
        by_difference.append(sums + (sums == 0))
    signs = s + eye(p)
    blocks = [[signs[i, j] * by_difference[(j - i) % p] for j in range(p)] for i in range(p)]
    return border(0, 1, np.block(blocks))


def _mathon_ways(n: int) -> list[list[Need]]:
    q = int(n ** (1 / 3))
    if q % 4 != 3 or q * q * (q + 2) + 1 != n:
        return []
    return [[(Formula.FIELD, q), (Form.CONFERENCE, q + 3)]]


MATHON = Recipe("Mathon", Form.CONFERENCE, _mathon_ways, mathon, ("mathon1978",))


def from_cover(cover: NDArray[np.int8]) -> Matrix:
    """Order 118, with a block of order 9 for each pair of points of Z₁₃.

    A row of the cover has four points, their directions, and the offsets c₁₂, c₁₃ and c₂₃.
    """
    forms, thirteen = _linear_forms(Residues(3)), Residues(13)
    signs = thirteen.of_sums(thirteen.elements, -thirteen.elements)
    f = np.array([-1, 1, 1], np.int8)
    blocks = [[_diagonal_block(forms)] * 13 for _ in range(13)]
    for row in cover:
        points, directions, offsets = row[:4], row[4:8], np.zeros((4, 4), int)
        offsets[(1, 1, 2), (2, 3, 3)] = row[8:]
        offsets = offsets - offsets.T
        for a, b in permutations(range(4), 2):
            values = forms[directions[a]] - forms[directions[b]].T + offsets[a, b]
            blocks[points[a]][points[b]] = signs[points[a], points[b]] * f[values % 3]
    return border(0, 1, np.block(blocks))


FROM_COVER = Recipe(
    "Exact cover", Form.CONFERENCE, when(4, 2, lambda n: [(Table.COVER, n)]), from_cover
)
FROM_GRAPH = Recipe(
    "Conference graph",
    Form.CONFERENCE,
    when(4, 2, lambda n: [(Table.CORE, n)]),
    lambda seidel: border(0, 1, seidel),
)
