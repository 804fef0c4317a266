"""A whole matrix, which is one record although each of its rows may read as a family."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, groupby, islice, takewhile
from statistics import mode

import numpy as np

from catalogue.formats.pieces import GAP, HARD, SAFE_V, SURE_V, Candidate, Options, Piece, Square
from catalogue.limits import MAX_ROW
from catalogue.maths.group import Group
from catalogue.maths.matrices import is_hadamard
from catalogue.maths.properties import classify
from catalogue.maths.recognition import families_of

_LEAST_ORDER = 8
"""Four words of length 4 are taken for four blocks."""
_FEW_ROWS, _TESTED_ROWS = 12, 16
"""Two unrelated rows are orthogonal half the time at most. From a dozen on, it is no chance if
three quarters of the pairs are, and that leaves room for a misprinted row."""
_BROKEN = 3
"""Pieces into which a misprint may break a row."""

Rows = list[tuple[int, Piece]]
"""Each row, and before it the place of the piece that follows it."""


def _are_orthogonal(first: Piece, second: Piece) -> bool:
    """Rows of odd length are as nearly so as they can be."""
    differing = (first.signs ^ second.signs).bit_count()
    return first.length == second.length and abs(first.length - 2 * differing) < 2


def _are_rows(rows: Rows) -> bool:
    """Whether the first rows are too often orthogonal for chance, or start an array."""
    tested = [row for _, row in rows[:_TESTED_ROWS]]
    if len(tested) < min(tested[0].length, _FEW_ROWS):
        return _is_shifted(*tested[:2]) and _are_orthogonal(*tested[:2])
    allowed = len(tested) * (len(tested) - 1) // 8 if len(tested) >= _FEW_ROWS else 0
    misses = (1 for pair in combinations(tested, 2) if not _are_orthogonal(*pair))
    return not next(islice(misses, allowed, None), False)


def _is_shifted(first: Piece, second: Piece) -> bool:
    """Whether the second row has the first block of the first, shifted."""
    v = -(-first.length // 4)
    return v >= SURE_V and not (first.signs ^ second.signs >> 1) & (1 << v - 1) - 1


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


def _lines(queue: Sequence[Piece], start: int) -> Iterator[tuple[int, Piece]]:
    """Yield the place after each line, and its signs as one row."""
    for _, places in groupby(range(start, len(queue)), lambda place: queue[place].line):
        signs = length = 0
        for place in (line := list(places)):
            signs |= queue[place].signs << length
            length += queue[place].length
        yield line[-1] + 1, queue[line[0]]._replace(numbers=None, length=length, signs=signs)


def _whole_rows_at(queue: Sequence[Piece], start: int) -> Rows:
    order = queue[start].length
    if order % 4 or not _LEAST_ORDER <= order <= MAX_ROW:
        return []
    rows = _rows(queue, start, order)
    found = list(islice(rows, 4))
    if not any(
        _are_orthogonal(a, b) for (_, a), (_, b) in zip(found[::2], found[1::2], strict=False)
    ):
        return []
    found += islice(rows, min(order, _TESTED_ROWS) - 4)
    if not _are_rows(found):
        return []
    found += islice(rows, order - len(found))
    end, last = found[-1]
    if len(found) < order and len(queue) - end <= _BROKEN:
        if all(piece.weak or piece.aside for piece in queue[end:]):
            found[-1] = len(queue), last
    return found


def _after_a_start(queue: Sequence[Piece], start: int) -> Rows:
    """What comes before the first whole row may be its number, or a row that is broken."""
    first = queue[start]
    for place, row in enumerate(queue[start + 1 : start + _BROKEN + 1], start + 1):
        if first.weak and not row.weak:
            return _whole_rows_at(queue, place) if place == start + 1 else []
        if row.line != first.line:
            rows = _whole_rows_at(queue, place) if row.length != first.length else []
            if not 0 < len(rows) < row.length or first.aside:
                return []
            entries = sum(piece.size for piece in queue[start:place])
            return [(place, first), *rows] if abs(entries - row.length) <= _BROKEN else []
    return []


def _square(
    rows: Iterator[tuple[int, Piece]], is_one: Callable[[Rows], bool], open_end: int | None
) -> Rows:
    """Return rows that are as many as their signs, or lack a column, and then stop.

    Rows that reach `open_end` may yet prove to be so.
    """
    found = [next(rows)]
    length = found[0][1].length
    alike = takewhile(lambda row: row[1].length == length, rows)
    found += islice(alike, min(length, _TESTED_ROWS) - 1)
    if not (len(found) >= SAFE_V and length <= MAX_ROW and is_one(found)):
        return []
    found += islice(alike, length + 2 - len(found))
    inner = min(row.mark for _, row in found)
    for count in length, length + (length % 4 == 3):
        if len(found) == count or (len(found) > count and found[count][1].mark > inner):
            return found[:count]
    return found if open_end and found[-1][0] >= open_end else []


def matrix_at(
    queue: Sequence[Piece], start: int, holds_family: Callable[[list[Piece]], bool], *, ended: bool
) -> Rows:
    """Return the rows of a matrix that starts here: of a Hadamard one, or any square of signs."""
    first, following = queue[start], queue[start + 1 : start + SAFE_V]
    if not any(piece.length for piece in (first, *following[: _BROKEN + 1])):
        return []
    if found := _whole_rows_at(queue, start) or _after_a_start(queue, start):
        return found
    open_end, marks = None if ended else len(queue) - SAFE_V, sorted(x.mark for x in following)
    if not first.length or len(marks) < 2:
        return []
    if first.mark > marks[0] == marks[-2] and first.length >= SAFE_V:  # but for one empty line
        return _square(_rows(queue, start, first.length), partial(_is_one, holds_family), open_end)
    if following[0].line == first.line and (first.mark == HARD or first.mark % HARD == GAP):
        return _square(_lines(queue, start), _are_rows, open_end)  # rules may part its blocks
    return []


def _is_one(holds_family: Callable[[list[Piece]], bool], found: Rows) -> bool:
    rows = [row for _, row in found]
    return _are_rows(found) or _is_shifted(*rows[:2]) or not holds_family(rows)


def _as_matrix(rows: Sequence[Piece]) -> Square | str:
    """Return a square matrix, or say why the rows are none."""
    order = mode(row.length for row in rows)
    if broken := next((row for row in rows if row.length != order), None):
        return f"this matrix of order {order} has no row of {order} signs on line {broken.line}"
    if len(rows) < order:
        return f"this matrix of order {order} has only {len(rows)} whole rows"
    if len(rows) > order:
        return (
            f"not a Hadamard matrix: its {len(rows)} rows have {order} signs, so it lacks a column"
        )
    packed = b"".join(row.signs.to_bytes(-(-order // 8), "little") for row in rows)
    octets = np.frombuffer(packed, np.uint8).reshape(order, -1)
    matrix = 1 - 2 * np.unpackbits(octets, axis=1, count=order, bitorder="little").view(np.int8)
    if is_hadamard(matrix):
        return Square(matrix, rows[0].line)
    return Square(matrix, rows[0].line, _fault(rows))


def _fault(rows: Sequence[Piece]) -> str:
    if (order := len(rows)) % 4:
        return f"not a Hadamard matrix: a square of order {order}, which is no multiple of 4"
    i, j = next(
        (i, j) for j in range(order) for i in range(j) if not _are_orthogonal(rows[i], rows[j])
    )
    first, second = rows[i].line, rows[j].line
    which = f"on lines {first} and {second}" if first < second else f"{i + 1} and {j + 1}"
    return (
        f"not a Hadamard matrix: a square of order {order}, whose rows {which} are not orthogonal"
    )


def read_matrix(rows: Sequence[Piece], options: Options) -> tuple[Candidate | Square | None, str]:
    """Return the matrix or its family, with any warning, or else nothing and the cause."""
    square, factors = _as_matrix(rows), options.group_of(rows[0])
    if isinstance(square, str):
        return None, square
    if square.fault:
        return (square, "") if options.any_square else (None, square.fault)
    found = families_of(square.entries, factors) or families_of(square.entries, options.factors)
    if options.matrices:
        return square._replace(family=found[0] if found else None), ""
    if not found:
        given = f" for {Group.of(options.factors)}" if options.factors else ""
        advice = "" if given else ". An array over a group that is not cyclic needs --group"
        return None, (
            f"a Hadamard matrix of order {len(rows)}, but in no known array{given} (GS, Propus, "
            f"twisted, Williamson or two-circulant), so it gives no family{advice}"
        )
    family = Candidate(*found[0], square.line)
    if len(set(classify(family.group, [blocks for _, blocks in found]))) == 1:
        return family, ""
    return family, (
        "with its rows and columns negated, this matrix also comes from another class: "
        "that of the same blocks with every second sign changed"
    )
