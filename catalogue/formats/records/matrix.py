"""A whole matrix, which is one record although each of its rows may read as a family."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from statistics import mode

import numpy as np

from catalogue.formats.pieces import SURE_V, Candidate, Options, Outcome, Piece
from catalogue.formats.records.messages import Rejecter
from catalogue.formats.records.readings import Reading, choose, readings
from catalogue.limits import MAX_ROW
from catalogue.maths.group import Group
from catalogue.maths.integers import mask_of
from catalogue.maths.matrices import Matrix, is_hadamard, matrix_as_given
from catalogue.maths.properties import classify
from catalogue.records import Problem

_LEAST_ORDER = 8
"""Four words of length 4 are taken for four blocks."""
_FEW_ROWS, _TESTED_ROWS = 12, 16
"""Two unrelated rows are orthogonal half the time at most. From a dozen on, it is no chance if
three quarters of the pairs are, and that leaves room for a misprinted row."""
_BROKEN = 3
"""Pieces into which a misprint may break a row."""


def are_orthogonal(first: Piece, second: Piece) -> bool:
    return first.length == second.length == 2 * (first.signs ^ second.signs).bit_count()


def as_matrix(rows: Sequence[Piece]) -> Matrix:
    width = -(-rows[0].length // 8)
    packed = b"".join(row.signs.to_bytes(width, "little") for row in rows)
    octets = np.frombuffer(packed, np.uint8).reshape(len(rows), width)
    return 1 - 2 * np.unpackbits(octets, axis=1, count=rows[0].length, bitorder="little").view(
        np.int8
    )


def _rows(queue: Sequence[Piece], start: int, order: int) -> Iterator[tuple[int, Piece]]:
    """Yield the place after each row, and the row, or a piece of it if it is broken."""
    odd: list[tuple[int, Piece]] = []
    for place in range(start, len(queue)):
        piece = queue[place]
        if piece.length == order:
            yield from {broken[1].line: broken for broken in odd}.values()
            yield place + 1, piece
            odd = []
        elif not (piece.aside or piece.weak):
            odd.append((place + 1, piece))
            if len(odd) > _BROKEN:
                return
    if odd and odd[0][1].line == odd[-1][1].line:
        yield odd[-1]


def _starts_an_array(first: Piece, second: Piece) -> bool:
    """Whether the second row has the first block of the first, shifted."""
    v = first.length // 4
    group = Group.of(v)
    shifted = group.translate(first.signs & group.full, 1) == second.signs & group.full
    return v >= SURE_V and shifted and are_orthogonal(first, second)


def matrix_at(queue: Sequence[Piece], start: int) -> tuple[list[Piece], int] | None:
    """Return the rows of a matrix that starts here, and their end.

    What comes before the first whole row may be its number, or a row that is broken.
    """
    first = queue[start]
    if found := _whole_rows_at(queue, start):
        return found
    for place in range(start + 1, min(start + _BROKEN + 1, len(queue))):
        row = queue[place]
        if first.weak and not row.weak:
            return _whole_rows_at(queue, place) if place == start + 1 else None
        if row.line != first.line:
            if row.length != first.length and (found := _whole_rows_at(queue, place)):
                rows, end = found
                is_short = len(rows) < row.length and not first.aside
                entries = sum(piece.size for piece in queue[start:place])
                if is_short and abs(entries - row.length) <= _BROKEN:
                    return [first, *rows], end
            break
    return None


def _whole_rows_at(queue: Sequence[Piece], start: int) -> tuple[list[Piece], int] | None:
    order = queue[start].length
    if order % 4 or not _LEAST_ORDER <= order <= MAX_ROW:
        return None
    first = [row for _, row in islice(_rows(queue, start, order), 4)]
    if not any(map(are_orthogonal, first[::2], first[1::2])):
        return None
    tested = [row for _, row in islice(_rows(queue, start, order), min(order, _TESTED_ROWS))]
    if len(tested) < min(order, _FEW_ROWS):
        if not _starts_an_array(*tested[:2]):
            return None
    else:
        allowed = len(tested) * (len(tested) - 1) // 8 if order >= _FEW_ROWS else 0
        misses = (1 for pair in combinations(tested, 2) if not are_orthogonal(*pair))
        if next(islice(misses, allowed, None), False):
            return None
    found = list(islice(_rows(queue, start, order), order))
    if len(found) < order and len(queue) - found[-1][0] <= _BROKEN:
        if all(piece.weak or piece.aside for piece in queue[found[-1][0] :]):
            return [row for _, row in found], len(queue)
    return [row for _, row in found], found[-1][0]


def _flaw(rows: Sequence[Piece], matrix: Matrix | None) -> str | None:
    """Say why the rows are not a Hadamard matrix."""
    order = mode(row.length for row in rows)
    if broken := next((row for row in rows if row.length != order), None):
        return f"this matrix of order {order} has no row of {order} signs on line {broken.line}"
    if matrix is None:
        return f"this matrix of order {order} has only {len(rows)} whole rows"
    if is_hadamard(matrix):
        return None
    i, j = next(
        (i, j) for j in range(order) for i in range(j) if not are_orthogonal(rows[i], rows[j])
    )
    if rows[i].line == rows[j].line:
        return f"not a Hadamard matrix: its rows {i + 1} and {j + 1} are not orthogonal"
    lines = f"lines {rows[i].line} and {rows[j].line}"
    return f"not a Hadamard matrix: its rows on {lines} are not orthogonal"


def _as_written(rows: Sequence[Piece], matrix: Matrix, options: Options) -> Candidate | None:
    """Return the blocks that the GS or the Propus array was built from."""
    first, second = rows[:2]
    for tier in readings([first], options.group_of(first), [first.length // 4]):
        family = choose(tier, first.line)
        if isinstance(family, Candidate) and first.length == 4 * family.group.order:
            group, (a, *others) = family.group, family.blocks
            if group.translate(first.signs & group.full, 1) != second.signs & group.full:
                return None
            if group.is_cyclic and not _is_developed(matrix[: group.order]):
                return None
            if (matrix == matrix.T).all():  # the Propus array starts with -A
                a ^= group.full
            shift = group.order - 1 if group.is_cyclic else 0  # undo R
            blocks = (a, *(group.translate(group.negate(block), shift) for block in others))
            return family._replace(blocks=blocks)
    return None


def _as_twisted(matrix: Matrix, line: int, options: Options) -> Candidate | None:
    """Return the blocks of a twisted array, whose first row is -A, σB, B and D, read backwards."""
    group = Group.of(options.factors or len(matrix) // 4)
    if 4 * group.order != len(matrix) or (matrix != matrix.T).any():
        return None
    a, c, b, d = (
        group.negate(mask_of(np.flatnonzero(row < 0).tolist())) for row in np.split(matrix[0], 4)
    )
    blocks = a ^ group.full, b, c, d
    rebuilt = matrix_as_given(group, blocks, "twisted")
    return None if rebuilt is None or (rebuilt != matrix).any() else Candidate(group, blocks, line)


def _is_developed(strip: Matrix) -> bool:
    """Whether each square of a strip is a circulant or a back-circulant."""
    return all(
        any((np.roll(square, (1, step), (0, 1)) == square).all() for step in (1, -1))
        for square in np.hsplit(strip, strip.shape[1] // len(strip))
    )


def _unsigned(square: Matrix, second_sign: int) -> tuple[Matrix, Matrix] | None:
    """Negate columns, and then rows, to make a square a circulant or a back-circulant.

    Return its first row and the signs of the rows. If entry (i, j) is r_i c_j a(j - i), the first
    two rows give each c_j c_(j+1), once r_1 is chosen.
    """
    for step in 1, -1:
        shifted = square[0] * np.roll(square[1], -step) * second_sign
        links = shifted if step == 1 else np.roll(shifted, -1)
        columns = np.cumprod(np.append(1, links[:-1])).astype(np.int8)
        plain = square * columns
        rows = plain[:, 0] * plain[0, -step * np.arange(len(square)) % len(square)]
        if rows[1] == second_sign and _is_developed(plain * rows[:, None]):
            return plain[0], rows
    return None


def _up_to_signs(matrix: Matrix, line: int, options: Options) -> list[Candidate]:
    """Return the families of an array of four or two circulants, up to negating lines."""
    found = []
    for count in 4, 2:
        v = len(matrix) // count
        if options.factors not in (None, (v,)) or v > MAX_ROW // 4:
            continue
        for second_sign in 1, -1:
            squares = [_unsigned(x, second_sign) for x in np.hsplit(matrix[:v], count)]
            blocks = [mask_of(np.flatnonzero(x[0] < 0).tolist()) for x in squares if x]
            if len(blocks) == count:
                reading = Reading(Group.of(v), sorted(blocks * 2) if count == 2 else blocks)
                if isinstance(family := choose([reading], line), Candidate):
                    found.append(family)
        if found:
            return found[:1] if _is_developed(matrix[:v]) else found
    return []


def matrix_outcomes(
    rows: Sequence[Piece], file: str, options: Options, rejecter: Rejecter
) -> Iterator[Outcome]:
    """Yield the family of a matrix, or one rejection."""
    order, line = rows[1].length, rows[0].line
    whole = len(rows) == order and all(row.length == order for row in rows)
    matrix = as_matrix(rows) if whole else None
    if not (message := _flaw(rows, matrix)) and matrix is not None:
        written = _as_written(rows, matrix, options) or _as_twisted(matrix, line, options)
        if families := [written] if written else _up_to_signs(matrix, line, options):
            if len(set(classify(families[0].group, [x.blocks for x in families]))) > 1:
                warning = (
                    "with its rows and columns negated, this matrix also comes from another class: "
                    "that of the same blocks with every second sign changed"
                )
                yield Problem(file, line, "warning", warning)
            yield families[0]
            return
        given = f" for {Group.of(options.factors)}" if options.factors else ""
        message = (
            f"a Hadamard matrix of order {order}, but in no known array{given} (GS, Propus, "
            "twisted, Williamson or two-circulant), so it gives no family"
        )
        message += ". An array over a group that is not cyclic needs --group" * (not given)
    yield rejecter.reject(rows, message, ())
