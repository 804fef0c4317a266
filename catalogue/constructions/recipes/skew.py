"""Skew matrices."""

import numpy as np

from catalogue.constructions.ingredients import Families, Form, Formula, Need
from catalogue.constructions.recipes.blocks import border, circulant, eye, kron, row_of_ones
from catalogue.constructions.recipes.rows import Recipe, doubling, filling, unit, when
from catalogue.constructions.residues import Residues
from catalogue.constructions.series import trace_characters
from catalogue.maths.integers import divisors, factorise
from catalogue.maths.matrices import Matrix

UNIT = unit(Form.SKEW)
DOUBLING = doubling(Form.SKEW)
FAMILY = filling("Family", Form.SKEW, Families.SKEW, "skew")
SERIES_X = filling("Series X", Form.SKEW, Formula.SERIES_X, "skew", "xia2005", "dimatteo2015")


def paley(q: int) -> Matrix:
    """Order q + 1, for q ≡ 3 (mod 4)."""
    field = Residues(q)
    return border(1, 1, field.of_sums(field.elements, -field.elements) + eye(q), side=-1)


PALEY = Recipe(
    "Paley skew", Form.SKEW, when(4, 0, lambda n: [(Formula.FIELD, n - 1)]), paley, ("paley1933",)
)


def szekeres(q: int) -> Matrix:
    """Order 2(q + 1), for q = p^t with p ≡ 5 (mod 8) and t no multiple of 4."""
    field, e = Residues(q), row_of_ones(q)
    if q % 8 == 5:
        classes = [1, 1, -1, -1], [1, -1, -1, 1]
    else:
        classes = [1, 1, 1, 1, -1, -1, -1, -1], [1, 1, -1, -1, -1, -1, 1, 1]
    a, b = (field.of_sums(-field.elements, field.elements, signs) + eye(q) for signs in classes)
    corner, top = np.array([[1, 1], [-1, 1]], np.int8), np.block([[e, e], [e, -e]])
    return np.block([[corner, top], [-top.T, np.block([[a, b], [-b.T, a.T]])]])


def _szekeres_row(exponents: tuple[int, ...], *sources: str) -> Recipe:
    """The row for the t that leave one of these remainders modulo 4."""

    def ways(n: int) -> list[list[Need]]:
        q = n // 2 - 1
        if n % 8 == 4 and any(p % 8 == 5 and t % 4 in exponents for p, t in factorise(q).items()):
            return [[(Formula.FIELD, q)]]
        return []

    return Recipe("Szekeres–Whiteman", Form.SKEW, ways, szekeres, sources)


SZEKERES = _szekeres_row((1, 3), "szekeres1969")
WHITEMAN = _szekeres_row((2,), "whiteman1971", "szekeres1969")


def tripled(q: int) -> Matrix:
    """Order 3(q + 1), for q ≡ 3 (mod 4)."""
    s, offsets, reach = (q + 1) // 4, (0, 1, 2, -1), q + 1
    # With i = z^((q² - 1)/4), the imaginary part of an element is half the trace of its quotient
    # by i. The half changes at most the sign of every character, as taking -i for i does.
    f = np.array(trace_characters(q, -reach - (q * q - 1) // 4, 1, 2 * reach + 1), np.int8)
    steps = reach + 4 * (np.arange(s) - np.arange(s)[:, None])

    def n(k: int, j: int) -> Matrix:
        block: Matrix = f[offsets[j] - offsets[k] + steps]
        signed = -block if k % 2 else block
        return signed + eye(s) if k == j else signed

    u = circulant([0, 1, 0])
    a, b, c, d = (kron(eye(3), n(0, j)) + kron(u, n(1, j)) - kron(u.T, n(3, j)) for j in range(4))
    r = np.arange(3 * s).reshape(3, s)[[0, 2, 1], ::-1].ravel()
    br, cr, dr = b[:, r], c[:, r], d[:, r]
    btr, ctr, dtr = b.T[:, r], c.T[:, r], d.T[:, r]
    return np.block(
        [[a, br, cr, dr], [-br, a, dtr, -ctr], [-cr, -dtr, a, btr], [-dr, ctr, -btr, a]]
    )


TRIPLED = Recipe(
    "Tripled Paley",
    Form.SKEW,
    when(12, 0, lambda n: [(Formula.FIELD, n // 3 - 1)]),
    tripled,
    ("kishan2026",),
)


def amicable_product(skew: Matrix, q: int) -> Matrix:
    """Order n(q + 1), from a skew matrix of order n, for q ≡ 3 (mod 4).

    Paley's skew M, with its columns moved by x → -x, is a symmetric N for which MN = NMᵀ.
    """
    field, m = Residues(q), paley(q)
    negation = np.argmin(abs(field.of_sums(field.elements, field.elements)), axis=1)
    n = np.hstack([-m[:, :1], m[:, 1 + negation]])
    return kron(eye(len(skew)), m) + kron(skew - eye(len(skew)), n)


def _amicable_ways(n: int) -> list[list[Need]]:
    splits = divisors(n // 16) if n % 16 == 0 else ()
    return [[(Form.SKEW, n // (4 * d)), (Formula.FIELD, 4 * d - 1)] for d in splits]


AMICABLE_PRODUCT = Recipe("Amicable product", Form.SKEW, _amicable_ways, amicable_product)
