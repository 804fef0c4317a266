"""Set aside the pieces that their labels or their neighbours show to be no blocks."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from catalogue.formats.pieces import SAFE_V, SHORT_LIST, SURE_V, Piece, Role

_NEAR = 4
"""Pieces. One list for each block may follow the last named block."""


def sifted(queue: Sequence[Piece]) -> list[Piece]:
    """Return the pieces as they are taken in their company."""
    pieces = list(queue)
    rows = [i for i, piece in enumerate(pieces) if piece.length > SAFE_V]
    for i, j in pairwise(rows):  # in numbered rows of ±1, only the 2 shows that the 1 was no sign
        first, second = pieces[i], pieces[j]
        if 2 in second.lead and first.length == second.length + 1 and not first.signs & 1:
            pieces[i] = first._replace(length=second.length, signs=first.signs >> 1)
            pieces[j] = second._replace(lead=())
    places = [i for i, piece in enumerate(pieces) if not piece.aside]
    for rule in _named_otherwise, _slight:
        for i in list(rule([pieces[place] for place in places])):
            pieces[places[i]] = pieces[places[i]]._replace(aside=True)
    return pieces


def _is_other(piece: Piece) -> bool:
    """A word of signs is a block whatever is said of it, as in "zero PAF: ++-+ …"."""
    if piece.numbers is None:
        return piece.signs in (0, (1 << piece.length) - 1)
    return not piece.is_sure or len(set(piece.numbers)) < piece.size


def _named_otherwise(pieces: list[Piece]) -> Iterator[int]:
    """Where blocks are named as such, a list with another name of its own is no block."""
    since_block, named = _NEAR, list[int]()
    for i, piece in enumerate(pieces):
        if piece.role is Role.OTHER and _is_other(piece):
            yield i
            continue
        if piece.role is Role.BLOCK:
            yield from named if len(named) < SHORT_LIST else ()
            since_block = -1
        if piece.name and piece.role is not Role.BLOCK:
            named.append(i)
            shared = any(x.role is piece.role and not x.name for x in pieces[i + 1 : i + 2])
            if since_block < _NEAR and (piece.weak or not shared):  # or it labels a whole record
                yield i
        elif named:
            named = []
        since_block += 1


def _slight(pieces: list[Piece]) -> Iterator[int]:
    """Some are too slight to be in a family with their neighbour."""
    for i, (first, second) in enumerate(pairwise(pieces)):
        if first.weak or second.weak or first.length != second.length or first.role != second.role:
            yield from [i] if _is_slight(first, second) else ()
            yield from [i + 1] if _is_slight(second, first) else ()


def _is_slight(piece: Piece, neighbour: Piece) -> bool:
    if neighbour.weak or neighbour.aside or neighbour.size < SURE_V or piece.context.multipliers:
        return False
    if piece.weak:
        return piece.length != neighbour.length or not piece.length
    if piece.numbers is None or piece.is_sure:
        return False
    if piece.name and piece.role is Role.UNKNOWN and neighbour.role is not Role.UNKNOWN:
        return neighbour.size > 2 * piece.size
    return neighbour.numbers is None and piece.line == neighbour.line
