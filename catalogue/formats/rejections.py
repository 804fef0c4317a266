"""Report the pieces that gave no family: which of them go together, and what is wrong."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import prod

from catalogue.errors import LimitError
from catalogue.formats.pieces import Options, Piece, is_sparse
from catalogue.formats.readings import explain, readings
from catalogue.limits import MAX_V
from catalogue.maths.check import orders_for
from catalogue.records import Problem

_REPAIRS = 50  # looking for a repair is slow, so only the first rejections of a file get it


def _looks_like_a_block(piece: Piece) -> bool:
    if piece.weak:
        return False
    if piece.numbers is None:
        return piece.length >= 7
    return len(piece.numbers) >= 6 and not is_sparse(piece.numbers, piece.context)


class Rejecter:
    def __init__(self, file: str, options: Options) -> None:
        self._file, self._options, self._count = file, options, 0

    def leftovers(self, stretches: list[list[Piece]], width: int) -> Iterator[Problem]:
        """Reject the pieces between gaps, one family at a time as far as the layout shows.

        `width` is the number of pieces in the file's last good family, or 0.
        """
        runs: list[list[Piece]] = []
        for stretch in stretches:
            strong = [p for p in stretch if not p.weak]
            near = {p.line for p in strong or stretch[-1:]}
            run = strong if len(strong) > 2 else [p for p in stretch if p.line in near][-4:]
            if runs and run and len(runs[-1]) + len(run) <= (width or 4):
                runs[-1] += run
            elif run:
                runs.append(run)
        for run in runs:
            step = width or (3 if len(run) % 4 and not len(run) % 3 else 4)
            step = len(run) if len(run) <= 4 and step > 1 else step
            for start, end in pairwise([*range(0, len(run), step), len(run)]):
                if self._looks_like_a_family(run[start:end]):
                    yield self.reject(run[start:end])

    def _looks_like_a_family(self, pieces: list[Piece]) -> bool:
        """Short lists may be citations, unless there are enough of them or their sizes fit v."""
        if any(map(_looks_like_a_block, pieces)) or sum(not piece.weak for piece in pieces) > 2:
            return True
        stated = self._options.group_of(pieces[0])
        given = [prod(stated)] if stated else (pieces[0].context.heading or ())[:1]
        sizes = [len(piece.numbers) for piece in pieces if piece.numbers is not None]
        return len(sizes) > 2 and not set(given).isdisjoint(orders_for([*sizes, sizes[1]][:4]))

    def reject(self, pieces: Sequence[Piece], message: str | None = None) -> Problem:
        """Reject one family, with the evidence unless `message` already says what is wrong."""
        self._check_limit(pieces)
        self._count += 1
        if not message and len(pieces) in (1, 3, 4):
            if tried := list(readings(pieces, self._options.group_of(pieces[0]))):
                message = explain(tried, repair=self._count <= _REPAIRS)
        count = f"{len(pieces)} block{'s' * (len(pieces) > 1)}"
        message = message or f"{count} here, but a family has four, or three as A, B, D"
        return Problem(self._file, pieces[0].line, "error", message, self._as_text(pieces))

    def _check_limit(self, pieces: Sequence[Piece]) -> None:
        sizes = [len(piece.numbers or ()) for piece in pieces]
        orders = orders_for(sizes) if len(sizes) == 4 else []
        longest = max(piece.length // (1 if 1 < len(pieces) <= 4 else 4) for piece in pieces)
        if (v := max(longest, min(orders, default=0))) > MAX_V:
            raise LimitError(
                f"{self._file}:{pieces[0].line}: v = {v} is past the limit of v ≤ {MAX_V:,}"
            )

    def _as_text(self, pieces: Sequence[Piece]) -> str:
        """The pieces as one line that can be corrected and imported again."""
        context, stated = pieces[0].context, self._options.group_of(pieces[0])
        orders = [prod(stated)] if stated else context.orders
        hints = [f"v={orders[0]}"] if len(orders) == 1 else []
        hints += [f"H={list(context.multipliers)}"] if context.multipliers else []
        return " ".join([*hints, *map(str, pieces)])
