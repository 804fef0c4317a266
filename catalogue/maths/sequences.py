"""Sequences that give a GS family. Rows of signs are masks, in which a set bit is -1."""

from collections.abc import Sequence
from operator import itemgetter

from catalogue.maths.borders import border_of
from catalogue.maths.check import is_family
from catalogue.maths.group import Group
from catalogue.maths.integers import mask_of

Row = tuple[int, int]
"""A mask, and its number of signs."""

_SIGNED_SUMS = (1, 1, 1, 1), (1, 1, -1, -1), (1, -1, 1, -1), (1, -1, -1, 1)


def is_pair(group: Group, first: int, second: int) -> bool:
    """Say whether (P, P, Q, Q) is a family, as for a Golay pair, or bordered, as for Legendre's.

    >>> is_pair(Group.of(4), 0b1, 0b10), is_pair(Group.of(4), 0b1, 0b101)
    (True, False)
    """
    blocks = first, first, second, second
    return is_family(group, blocks) or bool(border_of(group, blocks))


def from_t_sequences(rows: Sequence[Sequence[int]]) -> tuple[int, ...]:
    """Return the four signed sums of rows of 0 and ±1, of which just one is not 0 at each place.

    >>> from_t_sequences([[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]])
    (0, 4, 2, 6)
    """
    places = list(enumerate(zip(*rows, strict=True)))
    return tuple(
        mask_of(g for g, column in places if sum(map(int.__mul__, signs, column)) < 0)
        for signs in _SIGNED_SUMS
    )


def _both_ways(first: Row, second: Row) -> list[Row]:
    """Return X|Y and X|-Y."""
    (x, m), (y, n) = first, second
    return [(x | tail << m, m + n) for tail in (y, y ^ (1 << n) - 1)]


def from_base_sequences(rows: Sequence[Row]) -> list[Row] | None:
    """Return (A|C, A|-C, B|D, B|-D), if the rows have lengths m, m, n, n.

    Sequences X, Y, Z, W of Turyn's type, with lengths n, n, n, n - 1, stand for the base sequences
    Z|W, Z|-W, X, Y. Two Golay pairs are base sequences too, but are left as they are.

    >>> from_base_sequences([(0b000, 3), (0b010, 3), (0b01, 2), (0b00, 2)])
    [(8, 5), (16, 5), (2, 5), (26, 5)]
    """
    a, b, c, d = sorted(rows, key=itemgetter(1), reverse=True)
    if a[1] == c[1] == d[1] + 1:
        (a, b), c, d = _both_ways(c, d), a, b
    if not a[1] == b[1] > c[1] == d[1] or is_pair(Group.of(a[1]), a[0], b[0]):
        return None
    return _both_ways(a, c) + _both_ways(b, d)
