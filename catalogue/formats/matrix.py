"""A whole matrix in the GS or Propus array, which is one family although each row is one too."""

from collections.abc import Sequence

import numpy as np

from catalogue.formats.pieces import Candidate, Piece
from catalogue.maths.matrices import Matrix, is_hadamard


def are_orthogonal(first: Piece, second: Piece) -> bool:
    return first.length == second.length == 2 * (first.signs ^ second.signs).bit_count()


def is_second_row(family: Candidate, first: Piece, second: Piece) -> bool:
    """Whether `second` follows `first` as in an array, with its first block shifted."""
    group = family.group
    shifted = group.translate(first.signs & group.full, 1) == second.signs & group.full
    return first.length == 4 * group.order and shifted


def as_matrix(rows: Sequence[Piece]) -> Matrix:
    text = "".join(map(str, rows)).encode()
    return (
        np.where(np.frombuffer(text, np.uint8) == ord("-"), -1, 1)
        .astype(np.int8)
        .reshape(len(rows), -1)
    )


def matrix_blocks(family: Candidate, rows: Sequence[Piece]) -> Candidate | str:
    """Return the blocks that the matrix was built from, or why it is not a Hadamard matrix."""
    order, matrix = rows[0].length, as_matrix(rows)
    if len(rows) < order:
        return f"this matrix of order {order} has only {len(rows)} whole rows"
    if not is_hadamard(matrix):
        a, b = next(
            (a, b) for i, a in enumerate(rows) for b in rows[:i] if not are_orthogonal(a, b)
        )
        return f"not a Hadamard matrix: its rows on lines {b.line} and {a.line} are not orthogonal"
    group, (first, *others) = family.group, family.blocks
    if (matrix == matrix.T).all():  # the Propus array starts with -A
        first ^= group.full
    shift = group.order - 1 if group.is_cyclic else 0  # undo R
    blocks = (first, *(group.translate(group.negate(block), shift) for block in others))
    return family._replace(blocks=blocks)
