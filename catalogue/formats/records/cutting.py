"""Cut a passage of pieces into records, in the way that leaves least to explain.

Every way has a cost, and the cheapest wins. A sound record in the file's layout costs nothing.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from catalogue.formats.pieces import Piece
from catalogue.formats.records.judge import Verdict
from catalogue.formats.scanning.trail import is_frame, level

WIDTHS = (4, 3, 1)
"""Pieces in a record: four blocks, three, or one row of 4v signs. A tie goes to the first."""

_PASSED_OVER = 2
"""A short list, or one that is set aside: just enough that a family with it is preferred."""
_FAILED = 10
"""Each block of a rejected record."""
_SLIGHT = 15
"""A small list left over beside large ones. One is clutter, and three are a failed record."""
_FAILED_ROW = 20
"""Two rows that fail outweigh two that verify, since one block may read as a row by chance."""
_MISFIT = 20
"""Each departure from the layout or the marks. It is cheaper than rejecting three blocks."""
_LEFT_OVER = 50
"""One or two blocks. It is dearer than rejecting four, so no record is split three and one."""

_ASIDE = 2
"""The doubt about a piece that is set aside. That about a weak one is 1, and otherwise it is 0."""


class Record(NamedTuple):
    """Some pieces that go together, or none if a piece is passed over."""

    end: int
    pieces: tuple[Piece, ...]
    verdict: Verdict
    costs: tuple[int, ...]
    """In each layout of `WIDTHS`."""


class Passage:
    """Pieces in a row, with the mark after the last."""

    def __init__(
        self,
        pieces: Sequence[Piece],
        last_mark: int,
        judge: Callable[[tuple[Piece, ...], bool], Verdict],
    ) -> None:
        self._pieces, self._judge = pieces, judge
        self._marks = [piece.mark for piece in pieces] + [last_mark]
        self._doubts = [_ASIDE if piece.aside else int(piece.weak) for piece in pieces]
        self._before, self._after = self._marks[:], self._marks[:]
        for i, piece in enumerate(pieces):  # what is set aside is no part of any edge
            if piece.aside:
                self._before[i + 1] = max(self._before[i : i + 2])
            if pieces[~i].aside:
                self._after[~i - 1] = max(self._after[~i - 1], self._after[~i])
        self._firm = [i for i, doubt in enumerate(self._doubts) if not doubt]
        self._frames = {
            members
            for width in (3, 4)
            for start in range(len(self._firm) - width + 1)
            if self._shape(members := tuple(self._firm[start : start + width]))[2]
            and 1 not in self._doubts[members[0] : members[-1]]
        }
        self._in_frame = {place for x in self._frames for place in range(x[0] + 1, x[-1] + 1)}

    def _shape(self, members: Sequence[int]) -> tuple[list[int], int, bool]:
        """Return the marks inside, the weaker one at the ends, and whether this is a frame."""
        first, last, marks = members[0], members[-1], self._marks
        inner = [max(marks[a + 1 : b + 1]) for a, b in pairwise(members)]
        if any(self._doubts[i] == _ASIDE for i in members):
            outer = min(marks[first], marks[last + 1])
        else:
            outer = min(self._before[first], self._after[last + 1])
        ends = self._pieces[first], self._pieces[last]
        framed = level(min(inner)) == level(max(inner)) and is_frame(*ends, max(inner), outer)
        return inner, outer, framed

    def _records(self, start: int) -> Iterator[Record]:
        """Yield each way to go on from a piece."""
        doubts, tried = self._doubts, set()
        for tolerance in range(doubts[start], _ASIDE + 1):
            if tolerance not in doubts:
                continue
            ahead = [i for i in range(start, len(doubts)) if doubts[i] <= tolerance][:4]
            for width in range(len(ahead), 2 if tolerance else 1, -1):
                if (members := tuple(ahead[:width])) not in tried:
                    tried.add(members)
                    if record := self._several(members):
                        yield record
        yield self._single(start)

    def _single(self, place: int) -> Record:
        piece = self._pieces[place]
        if not piece.weak and (verdict := self._judge((piece,), False)):
            return Record(place + 1, (piece,), verdict, (_MISFIT, _MISFIT, 0))
        if self._doubts[place]:
            return Record(place + 1, (), None, (_PASSED_OVER,) * 3)
        near = self._pieces[max(place - 1, 0) : place + 2]
        large = [other for other in near if other.dwarfs(piece)]
        peers = [x for x in near if x.line == piece.line and not (x in large or x.weak or x.aside)]
        slight = large and peers == [piece] and not piece.is_sure
        cost = _SLIGHT if slight else _LEFT_OVER
        return Record(
            place + 1, (piece,), None, (cost, cost, _FAILED_ROW if piece.is_sure else cost)
        )

    def _several(self, members: tuple[int, ...]) -> Record | None:
        inner, outer, framed = self._shape(members)
        if level(min(inner)) != level(max(inner)):  # the blocks of a record share their brackets
            return None
        pieces, end = tuple([self._pieces[i] for i in members]), members[-1] + 1
        doubts = [self._doubts[i] for i in members]
        splits_frame = members[0] in self._in_frame or end in self._in_frame
        if splits_frame and not any(doubts):
            return None
        verdict = self._judge(pieces, framed) if len(pieces) > 2 else None
        if verdict:
            cost = 0
        elif splits_frame or _ASIDE in doubts or self._overruns_frame(members, inner):
            return None
        elif len(pieces) == 2:
            return Record(end, pieces, None, (_LEFT_OVER + _MISFIT * (max(inner) > outer),) * 3)
        else:
            cost = _FAILED * doubts.count(0) + any(doubts) + _MISFIT * _are_unlike(pieces)
        cost += _PASSED_OVER * (end - members[0] - len(members))
        if verdict and max(inner) < outer and not any(doubts):
            cost -= _MISFIT  # never give it up to make a neighbour's faults look fewer
        if max(inner) < outer or (verdict and all(doubts)):
            return Record(end, pieces, verdict, (cost,) * 3)
        cost += _MISFIT * (max(inner) > outer)
        costs = tuple([cost + _MISFIT * (width != len(pieces)) for width in WIDTHS])
        return Record(end, pieces, verdict, costs)

    def _overruns_frame(self, members: tuple[int, ...], inner: list[int]) -> bool:
        """Whether four pieces are a frame of three, and one from beyond its mark."""
        if len(members) < 4:
            return False
        ahead, behind = members[:3] in self._frames, members[1:] in self._frames
        return (ahead and inner[2] > inner[1]) or (behind and inner[0] > inner[1])

    def cheapest(self, layout: int | None, *, goes_on: bool) -> tuple[int, list[Record]]:
        """Return the layout and the records. To change the file's layout is one more misfit.

        If the file goes on, the last few pieces may be left for the next passage.
        """
        count = len(self._pieces)
        options = [list(self._records(start)) for start in range(count)]
        ways = []
        has_rows = layout == 1 or any(found[-1].verdict for found in options)
        for column, width in enumerate(WIDTHS if has_rows else WIDTHS[:-1]):
            totals, best = [0] * (count + 1), dict[int, Record]()
            for start in reversed(range(count)):
                costs = [record.costs[column] + totals[record.end] for record in options[start]]
                totals[start] = min(costs)
                firm = self._doubts[start:].count(0) if goes_on else count
                if goes_on and firm < max(WIDTHS) and _FAILED * firm < totals[start] and start:
                    totals[start] = _FAILED * firm
                else:
                    best[start] = options[start][costs.index(totals[start])]
            ways.append((totals[0] + _MISFIT * (layout not in (None, width)), width, best))
        _, width, best = min(ways, key=lambda way: (way[0], way[1] != layout))
        records = [best[0]]
        while records[-1].end in best:
            record = best[records[-1].end]
            if _is_one_mistake(records[-1], record):
                record = record._replace(pieces=records.pop().pieces + record.pieces)
            records.append(record)
        return width, records


def _is_one_mistake(first: Record, second: Record) -> bool:
    """Whether two records that fail are four blocks, one of which a stray character has split."""
    pieces = first.pieces + second.pieces
    if first.verdict or second.verdict or len(pieces) != max(WIDTHS) + 1:
        return False
    return len({piece.line for piece in pieces}) in (1, max(WIDTHS))


def _are_unlike(pieces: Sequence[Piece]) -> bool:
    """Whether there are both lists and words, or a short list beside a much longer one."""
    if len({piece.numbers is None for piece in pieces}) > 1:
        return True
    return any(other.dwarfs(piece) for piece in pieces if piece.weak for other in pieces)
