"""Symmetric matrices from orthogonal designs, whose variables are replaced by J and a core."""

import numpy as np

from catalogue.constructions.ingredients import Families, Form, Formula, Need
from catalogue.constructions.recipes.blocks import (
    H2,
    border,
    core,
    eye,
    kron,
    ones,
    symmetric_core,
)
from catalogue.constructions.recipes.rows import Recipe, oblong
from catalogue.constructions.residues import Residues
from catalogue.maths.classes import FamilyClass
from catalogue.maths.matrices import Matrix, propus_array


def design(q: int, symmetric: Matrix | None = None) -> Matrix:
    """Order q(q + 1); or (q + 1)(q + 4), given a symmetric matrix of order q + 5."""
    field = Residues(q)
    sums = field.of_sums(field.elements, field.elements)
    w, r = border(0, 1, sums), border(1, 0, abs(sums) - 1)
    if symmetric is None:
        return kron(r, ones(q)) + kron(w, core(r + w))
    return kron(r, ones(q + 4) - 2 * eye(q + 4)) + kron(w, symmetric_core(symmetric))


DJOKOVIC = Recipe(
    "Design",
    Form.SYMMETRIC,
    oblong(-1, 8, 4, lambda m: [(Formula.FIELD, m - 1)]),
    design,
    ("djokovic2025",),
)
KISHAN = Recipe(
    "Design",
    Form.SYMMETRIC,
    oblong(-1, 8, 0, lambda m: [(Formula.FIELD, m - 1)]),
    design,
    ("kishan2026",),
)
WITH_MATRIX = Recipe(
    "Design",
    Form.SYMMETRIC,
    oblong(3, 4, 0, lambda m: [(Formula.FIELD, m - 1), (Form.SYMMETRIC, m + 4)]),
    design,
    ("kishan2026",),
)


def propus_design(found: FamilyClass) -> Matrix:
    """Order m(m - 1) with m = 4v, from a propus family whose A is symmetric and whose D is skew."""
    a, b, _, d = found.placements[0].order
    if not (found.symmetric >> a & 1 and found.skew >> d & 1):
        a, d = d, a
    others = found.centred(a, skew=False), found.form[b], found.form[b]
    skew = found.centred(d, skew=True)
    whole = propus_array(found.group, (*others, skew))
    # Putting 0 into the block turns D into D - 2I.
    p = (whole - propus_array(found.group, (*others, skew | 1))) // 2
    return kron(p, ones(len(p) - 1)) + kron(whole - p, symmetric_core(whole))


WITH_FAMILY = Recipe(
    "Propus design",
    Form.SYMMETRIC,
    oblong(-1, 8, 4, lambda m: [(Families.PROPUS_SKEW, m // 4)]),
    propus_design,
    ("kishan2026",),
)


def kline(q: int, symmetric: Matrix, rounds: int) -> Matrix:
    """Order (q + 1)(q + 4)q^rounds, given a symmetric matrix of order q + 5."""
    field = Residues(q)
    differences = field.of_sums(-field.elements, field.elements)
    z = 1 - abs(field.of_sums(field.elements, field.elements))
    x, y = ones(q + 4) - 2 * eye(q + 4), symmetric_core(symmetric)
    for _ in range(rounds):
        x, y = kron(ones(q), y), kron(z, x) + kron(differences @ z, y)
    c, p = border(0, 1, differences, side=-1), border(-1, 0, z)
    return kron(p, x) + kron(c @ p, y)


def _kline_ways(n: int) -> list[list[Need]]:
    found: list[list[Need]] = []
    q = 3
    while (order := (q + 1) * (q + 4) * q) <= n:
        rounds = 1
        while order < n:
            order, rounds = order * q, rounds + 1
        if order == n:
            found.append([(Formula.FIELD, q), (Form.SYMMETRIC, q + 5), (Formula.ROUNDS, rounds)])
        q += 4
    return found


KLINE = Recipe("Kline", Form.SYMMETRIC, _kline_ways, kline, ("kline2026",))


def spence(conference: Matrix) -> Matrix:
    """Order 2n(n - 1), from a conference matrix of order n."""
    q, n = core(conference), len(conference)
    plus, minus = q + eye(n - 1), q - eye(n - 1)
    inner = np.block([[plus, minus], [minus, -plus]])
    return kron(eye(n), kron(H2, ones(n - 1))) + kron(conference, inner)


_HALF_SPENCE = oblong(-1, 4, 2, lambda m: [(Form.CONFERENCE, m)])
SPENCE = Recipe(
    "Spence",
    Form.SYMMETRIC,
    lambda n: _HALF_SPENCE(n // 2) if n > 4 else [],
    spence,
    ("spence1977",),
)
