"""Cut pieces into records, in the way that leaves least to explain.

Every way has a cost, and the cheapest wins. A sound record in the file's layout costs nothing.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from catalogue.formats.pieces import HARD, JOINED, SAFE_V, SHORT_LIST, Piece, level
from catalogue.formats.records.judge import Verdict, is_two_pairs
from catalogue.formats.records.readings import Reading

LAYOUTS = (4, 3, 2, 1)
"""Pieces in a record: four blocks, three, a pair, or one row of 4v. A tie goes to the first."""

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

_FIRM, _WEAK, _ASIDE = range(3)
"""The doubt about a piece."""

Members = tuple[int, ...]


class Record(NamedTuple):
    """Some pieces that go together, or none if a piece is passed over."""

    end: int
    pieces: tuple[Piece, ...]
    verdict: Verdict
    cost: int
    """In a file whose records have so many pieces."""
    cost_elsewhere: int

    def cost_in(self, layout: int | None) -> int:
        return self.cost if layout == len(self.pieces) else self.cost_elsewhere


class _Outline(NamedTuple):
    """The marks in and round some pieces."""

    inner: list[int]
    outer: int
    """The weaker of those at the two ends."""
    is_level: bool
    """Whether the pieces share their brackets, as the blocks of a record do."""
    is_marked: bool
    """Whether both ends are stronger than any mark inside."""
    is_frame: bool
    """Whether they are alone in a bracket, under a heading or on a line."""


class Cutter:
    """Cuts some pieces that follow each other."""

    def __init__(
        self, pieces: Sequence[Piece], judge: Callable[[Sequence[Piece], bool], Verdict]
    ) -> None:
        self._pieces, self._judge = pieces, judge
        self._marks = [piece.mark for piece in pieces] + [HARD]
        self._doubts = [_ASIDE if piece.aside else int(piece.weak) for piece in pieces]
        self._firm = [i for i, doubt in enumerate(self._doubts) if not doubt]
        self._before, self._after = self._marks[:], self._marks[:]
        asides = [i for i, doubt in enumerate(self._doubts) if doubt == _ASIDE]
        for i, j in zip(asides, reversed(asides), strict=True):  # they are no part of any edge
            self._before[i + 1] = max(self._before[i : i + 2])
            self._after[j] = max(self._after[j : j + 2])
        self._outlines: dict[Members, _Outline] = {}
        self._records: dict[Members, Record | None] = {}
        self._pairs = set(self._whole_pairs())
        self._frames: set[Members] = set()
        self._in_marked: set[int] = set()  # the places that a marked record has on both sides
        self._in_frame: set[int] = set()
        for members in (*self._marked(3), *self._marked(4)):
            if self._pairs.isdisjoint(pairwise(members)):
                self._in_marked.update(inside := range(members[0] + 1, members[-1] + 1))
                if self._outline(members).is_frame:
                    self._frames.add(members)
                    self._in_frame.update(inside)

    def _outline(self, members: Members) -> _Outline:
        if members not in self._outlines:
            first, last, marks = members[0], members[-1], self._marks
            inner = [max(marks[a + 1 : b + 1]) for a, b in pairwise(members)]
            if _ASIDE in [self._doubts[i] for i in members]:
                outer = min(marks[first], marks[last + 1])
            else:
                outer = min(self._before[first], self._after[last + 1])
            top = max(inner)
            is_level = level(min(inner)) == level(top)
            on_a_line = top % HARD == JOINED and self._pieces[first].line == self._pieces[last].line
            is_frame = is_level and (level(outer) > level(top) or (outer > top and on_a_line))
            self._outlines[members] = _Outline(inner, outer, is_level, top < outer, is_frame)
        return self._outlines[members]

    def _marked(self, width: int) -> Iterator[Members]:
        """Yield each run of so many firm pieces that the marks set off."""
        firm, before, after = self._firm, self._before, self._after
        for k, (first, last) in enumerate(zip(firm, firm[width - 1 :], strict=False)):
            if (
                before[first] > before[last] < after[last + 1]
                and _WEAK not in self._doubts[first:last]
            ):
                outline = self._outline(members := tuple(firm[k : k + width]))
                if outline.is_level and outline.is_marked:
                    yield members

    def _whole_pairs(self) -> Iterator[Members]:
        """Yield the sound pairs that marks or names set off. A, B, C, D are no two pairs."""
        firm, named, found = self._firm, set[Members](), set(self._marked(2))
        names = [self._pieces[i].name for i in firm]
        for k, four in enumerate(zip(names, names[1:], names[2:], names[3:], strict=False)):
            if all(four) and len(set(four)) == 4:
                named.update(pairwise(firm[k : k + 4]))
            elif all(four) and four[:2] == four[2:] != four[2:0:-1] and four[0] == names[0]:
                found.update([(firm[k], firm[k + 1]), (firm[k + 2], firm[k + 3])])
        for members in found - named:
            if isinstance(self._judge([self._pieces[i] for i in members], False), Reading):
                yield members

    def _record(self, members: Members) -> Record | None:
        if members not in self._records:
            one = len(members) == 1
            self._records[members] = self._single(*members) if one else self._several(members)
        return self._records[members]

    def _single(self, place: int) -> Record:
        piece = self._pieces[place]
        if not piece.weak and (verdict := self._judge((piece,), False)):
            return Record(place + 1, (piece,), verdict, 0, _MISFIT)
        if self._doubts[place]:
            return Record(place + 1, (), None, 0, 0)
        near = self._pieces[max(place - 1, 0) : place + 2]
        large = [other for other in near if other.dwarfs(piece)]
        peers = [x for x in near if x.line == piece.line and not (x in large or x.weak or x.aside)]
        cost = _SLIGHT if large and len(peers) == 1 and not piece.is_sure else _LEFT_OVER
        return Record(place + 1, (piece,), None, _FAILED_ROW if piece.is_sure else cost, cost)

    def _several(self, members: Members) -> Record | None:
        outline, end = self._outline(members), members[-1] + 1
        doubts = [self._doubts[i] for i in members]
        splits_frame = members[0] in self._in_frame or end in self._in_frame
        if not outline.is_level or (splits_frame and not any(doubts)):
            return None
        pieces = tuple([self._pieces[i] for i in members])
        if len(members) == 2:
            return self._pair(members, pieces, outline)
        if not self._pairs.isdisjoint(pairwise(members)):  # a whole record is never joined
            return None
        if verdict := self._judge(pieces, outline.is_frame):
            # A marked one is never given up to make a neighbour's faults look fewer.
            cost = -_MISFIT if outline.is_marked and not any(doubts) else is_two_pairs(verdict)
            return _priced(end, pieces, verdict, cost, outline, anywhere=all(doubts))
        if splits_frame or _ASIDE in doubts or self._overruns_frame(members, outline.inner):
            return None
        cost = _FAILED * doubts.count(_FIRM) + any(doubts) + _MISFIT * _are_unlike(pieces)
        return _priced(end, pieces, None, cost, outline)

    def _pair(self, members: Members, pieces: tuple[Piece, ...], outline: _Outline) -> Record:
        """Two pieces are a pair, or else left over. Half of a marked record is no pair."""
        end, misfit = members[-1] + 1, _MISFIT * (max(outline.inner) > outline.outer)
        if members[0] in self._in_marked or end in self._in_marked:
            return Record(end, pieces, None, _LEFT_OVER + misfit, _LEFT_OVER + misfit)
        if verdict := self._judge(pieces, outline.is_frame):
            cost = -_MISFIT if members in self._pairs else 0
            return _priced(end, pieces, verdict, cost, outline, anywhere=members in self._pairs)
        return Record(
            end, pieces, None, 2 * _FAILED - outline.is_marked + misfit, _LEFT_OVER + misfit
        )

    def _overruns_frame(self, members: Members, inner: list[int]) -> bool:
        """Whether four pieces are a frame of three, and one from beyond its mark."""
        ahead, behind = members[:3] in self._frames, members[1:] in self._frames
        return len(inner) == 3 and (
            (ahead and inner[2] > inner[1]) or (behind and inner[0] > inner[1])
        )

    def _ways(self, start: int, stop: int) -> Iterator[Record]:
        """Yield each way to go on from a piece."""
        doubts, tried = self._doubts, dict[Members, None]()
        for tolerance in sorted({x for x in doubts[start:stop] if x >= doubts[start]}):
            ahead = tuple(islice((i for i in range(start, stop) if doubts[i] <= tolerance), 4))
            tried |= {ahead[:width]: None for width in range(len(ahead), 2 if tolerance else 1, -1)}
        return filter(None, map(self._record, [*tried, (start,)]))

    def _free(self, start: int, layout: int | None) -> Record | None:
        """Return the next record if it costs nothing, and passes over nothing that might."""
        k = bisect_left(self._firm, start)
        for width in layout or 4, 4, 3:
            members = tuple(self._firm[k : k + width])
            if len(members) < width or members[0] > start + SHORT_LIST:
                continue
            record = self._record(members)
            if record and isinstance(record.verdict, Reading) and record.cost_in(layout) <= 0:
                if record.end - start == width and record.cost < 0:
                    return record
                if (
                    record.verdict.group.order >= SAFE_V
                    and _WEAK not in self._doubts[start : record.end]
                ):
                    return record
        return None

    def evident(self, start: int, layout: int | None) -> Record | None:
        """Return a record that no other way can beat, since it and the next cost nothing."""
        record = self._free(start, layout)
        if record and (
            record.end == len(self._pieces) or self._free(record.end, len(record.pieces))
        ):
            return record
        return None

    def cheapest(
        self, start: int, stop: int, layout: int | None, *, goes_on: bool
    ) -> tuple[int, list[Record]]:
        """Return the layout and the records. To change the file's layout is one more misfit.

        If the file goes on, the last few pieces may be left for the next passage.
        """
        ways = {place: list(self._ways(place, stop)) for place in reversed(range(start, stop))}
        likely = {
            len(x.pieces)
            for found in ways.values()
            for x in found
            if x.cost < _FAILED * len(x.pieces)
        }
        results = []
        for width in filter({4, 3, layout, *likely}.__contains__, LAYOUTS):
            totals, best = {stop: 0}, dict[int, Record]()
            for place, found in ways.items():
                passed = [_PASSED_OVER * (x.end - place - len(x.pieces)) for x in found]
                costs = [
                    x.cost_in(width) + y + totals[x.end] for x, y in zip(found, passed, strict=True)
                ]
                totals[place] = min(costs)
                firm = self._doubts[place:stop].count(_FIRM) if goes_on and place > start else 4
                if firm < 4 and _FAILED * firm < totals[place]:
                    totals[place] = _FAILED * firm
                else:
                    best[place] = found[costs.index(totals[place])]
            results.append((totals[start] + _MISFIT * (layout not in (None, width)), width, best))
        _, width, best = min(results, key=lambda result: (result[0], result[1] != layout))
        return width, _followed(best, start)


def _priced(
    end: int,
    pieces: tuple[Piece, ...],
    verdict: Verdict,
    cost: int,
    outline: _Outline,
    *,
    anywhere: bool = False,
) -> Record:
    """A record that the marks set off fits any layout. Another may also go against them."""
    if anywhere or outline.is_marked:
        return Record(end, pieces, verdict, cost, cost)
    cost += _MISFIT * (max(outline.inner) > outline.outer)
    return Record(end, pieces, verdict, cost, cost + _MISFIT)


def _followed(best: dict[int, Record], start: int) -> list[Record]:
    """Two records that fail are one, if they are four blocks that a stray character has split."""
    records = [best[start]]
    while record := best.get(records[-1].end):
        pieces = records[-1].pieces + record.pieces
        if not (records[-1].verdict or record.verdict) and len(pieces) == 5:
            if len({piece.line for piece in pieces}) in (1, 4):
                record = record._replace(pieces=records.pop().pieces + record.pieces)
        records.append(record)
    return records


def _are_unlike(pieces: Sequence[Piece]) -> bool:
    """Whether there are both lists and words, or a short list beside a much longer one."""
    if len({piece.numbers is None for piece in pieces}) > 1:
        return True
    return any(other.dwarfs(piece) for piece in pieces if piece.weak for other in pieces)
