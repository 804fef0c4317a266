"""Find the family that a Hadamard matrix was built from, if it is in a known array."""

from collections.abc import Iterator
from math import prod

import numpy as np

from catalogue.limits import MAX_V
from catalogue.maths.borders import border_of
from catalogue.maths.check import is_family
from catalogue.maths.group import Group, renumber
from catalogue.maths.integers import mask_of
from catalogue.maths.matrices import Matrix, matrix_as_given

WIDEST_BORDER = 11
"""No wider one is known to have an edge."""

Found = tuple[Group, tuple[int, ...]]


def _mask(row: Matrix) -> int:
    return mask_of(np.flatnonzero(row < 0).tolist())


def _fits(group: Group, blocks: tuple[int, ...], width: int) -> bool:
    """Whether the blocks are a family with a border of this width, which may be 0."""
    if not width:
        return is_family(group, blocks)
    border = border_of(group, blocks)
    return border is not None and border.width == width


def _as_written(matrix: Matrix, factors: tuple[int, ...], width: int) -> Found | None:
    """Return the blocks that the GS or the Propus array was built from."""
    group, words = Group.of(factors), list(map(_mask, np.split(matrix[0], 4)))
    a, *others = blocks = tuple(renumber(word, factors) for word in words)
    if group.order < 3 or not _fits(group, blocks, width):
        return None
    if group.translate(words[0], 1) != _mask(matrix[1, : group.order]):
        return None
    if group.is_cyclic and not _is_developed(matrix[: group.order]):
        return None
    if (matrix == matrix.T).all():  # the Propus array starts with -A
        a ^= group.full
    shift = group.order - 1 if group.is_cyclic else 0  # undo R
    return group, (a, *(group.translate(group.negate(block), shift) for block in others))


def _as_twisted(matrix: Matrix, factors: tuple[int, ...], width: int) -> Found | None:
    """Return the blocks of a twisted array, whose first row is -A, σB, B and D, read backwards."""
    group = Group.of(factors)
    a, c, b, d = (group.negate(_mask(row)) for row in np.split(matrix[0], 4))
    blocks = a ^ group.full, b, c, d
    if not _fits(group, blocks, width) or (matrix != matrix.T).any():
        return None
    rebuilt = matrix_as_given(group, blocks, "twisted")
    return None if rebuilt is None or (rebuilt != matrix).any() else (group, blocks)


def _is_developed(strip: Matrix) -> bool:
    """Whether each square of a strip is a circulant or a back-circulant."""
    return all(
        any((np.roll(square, (1, step), (0, 1)) == square).all() for step in (1, -1))
        for square in np.hsplit(strip, strip.shape[1] // len(strip))
    )


def _unsigned(square: Matrix, second_sign: int) -> Matrix | None:
    """Negate columns, and then rows, to make a square a circulant or a back-circulant.

    Return its first row. If entry (i, j) is r_i c_j a(j - i), the first
    two rows give each c_j c_(j+1), once r_1 is chosen.
    """
    for step in 1, -1:
        shifted = square[0] * np.roll(square[1], -step) * second_sign
        links = shifted if step == 1 else np.roll(shifted, -1)
        columns = np.cumprod(np.append(1, links[:-1])).astype(np.int8)
        plain = square * columns
        rows = plain[:, 0] * plain[0, -step * np.arange(len(square)) % len(square)]
        if rows[1] == second_sign and _is_developed(plain * rows[:, None]):
            return np.asarray(plain[0])
    return None


def _up_to_signs(matrix: Matrix, count: int) -> list[Found]:
    """Return the families of an array of four or two circulants, up to negating lines."""
    group, found = Group.of(len(matrix) // count), []
    strip = matrix[: group.order]
    for second_sign in 1, -1:
        squares = [_unsigned(square, second_sign) for square in np.hsplit(strip, count)]
        blocks = [_mask(square) for square in squares if square is not None]
        if len(blocks) == count:
            four = tuple(sorted(blocks * 2) if count == 2 else blocks)
            found += [(group, four)] if is_family(group, four) else []
    return found[:1] if _is_developed(strip) else found


def _exact(matrix: Matrix, factors: tuple[int, ...] | None, width: int) -> list[Found]:
    core = matrix[4 * width :, 4 * width :]
    factors = factors or (len(core) // 4,)
    if 4 * prod(factors) != len(core) or prod(factors) < 2:
        return []
    found = _as_written(core, factors, width) or _as_twisted(core, factors, width)
    return [found] if found else []


def families_of(matrix: Matrix, factors: tuple[int, ...] | None = None) -> list[Found]:
    """Return the family of a Hadamard matrix, in the given group or else a cyclic one.

    A border comes first, as 4s rows and columns. With lines negated there may be two families.

    >>> from catalogue.maths.matrices import gs_array
    >>> families_of(gs_array(Group.of(3), (1, 1, 1, 0)))[0][1]
    (1, 1, 1, 0)
    """

    def attempts() -> Iterator[list[Found]]:
        yield _exact(matrix, factors, 0)
        for count in 4, 2:
            if factors in (None, (len(matrix) // count,)) and len(matrix) <= count * MAX_V:
                yield _up_to_signs(matrix, count)
        yield from (_exact(matrix, factors, width) for width in range(1, WIDEST_BORDER + 1))

    return next(filter(None, attempts()), [])
