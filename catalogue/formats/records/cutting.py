"""Cut pieces into records, in the way that leaves least to explain.

Every way has a cost, and the cheapest wins. A sound record in the file's layout costs nothing.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from catalogue.formats.pieces import HARD, JOINED, LINE, SAFE_V, SHORT_LIST, Piece, level
from catalogue.formats.records.choice import Reading
from catalogue.formats.records.judge import Verdict, is_two_pairs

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
    """The marks in and round some pieces that share their brackets, as a record's blocks do."""

    inner: int
    """The strongest mark between them."""
    outer: int
    """The weaker of those at the two ends. If it is the stronger, the pieces are *marked*."""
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
        self._records: dict[Members, Record | None] = {}
        self._marked = dict(self._marked_runs())
        self._pairs = self._whole_pairs()
        self._in_frame: dict[int, bool] = {}  # for each place that a marked record has inside it
        for members, outline in self._marked.items():
            if len(members) > 2 and not self._holds_pair(members):
                for place in range(members[0] + 1, members[-1] + 1):
                    self._in_frame[place] = outline.is_frame or self._in_frame.get(place, False)

    def _outline(self, members: Members) -> _Outline | None:
        first, last, marks = members[0], members[-1], self._marks
        inner, outer = marks[first + 1 : last + 1], min(self._before[first], self._after[last + 1])
        if len(inner) >= len(members):
            inner = [max(marks[a + 1 : b + 1]) for a, b in pairwise(members)]
        if _ASIDE in map(self._doubts.__getitem__, members):
            outer = min(marks[first], marks[last + 1])
        if level(min(inner)) != (depth := level(top := max(inner))):
            return None
        on_a_line = top % HARD == JOINED and self._pieces[first].line == self._pieces[last].line
        return _Outline(top, outer, level(outer) > depth or (outer > top and on_a_line))

    def _marked_runs(self) -> Iterator[tuple[Members, _Outline]]:
        """Yield each run of two to four firm pieces that is marked."""
        firm, before, after = self._firm, self._before, self._after
        for k in [k for k, (a, b) in enumerate(pairwise(firm)) if before[a] > before[b]]:
            for width, last in enumerate(firm[k + 1 : k + 4], 2):
                if before[last] < after[last + 1] and _WEAK not in self._doubts[firm[k] : last]:
                    outline = self._outline(members := tuple(firm[k : k + width]))
                    if outline and outline.inner < outline.outer:
                        yield members, outline

    def _whole_pairs(self) -> set[Members]:
        """Return the sound pairs that marks or names set off. A, B, C, D are no two pairs."""
        firm, found = self._firm, {members for members in self._marked if len(members) == 2}
        names = [self._pieces[i].name for i in firm]
        for k in [k for k, name in enumerate(names[:-3]) if name]:
            a, b, c, d = names[k : k + 4]
            if a == c < b == d:
                found.update([(firm[k], firm[k + 1]), (firm[k + 2], firm[k + 3])])
            elif found and a < b < c < d:
                found.difference_update(pairwise(firm[k : k + 4]))
        pairs: set[Members] = set(filter(self._is_sound, found))
        for members, outline in self._marked.items() if pairs else ():
            halves = members[:2], members[2:]  # among pairs, four lines of two pairs are two more
            if len(members) == 4 and outline.inner == LINE and all(map(self._is_sound, halves)):
                pairs.update(halves)
        return pairs

    def _is_sound(self, members: Members) -> bool:
        return isinstance(self._judge([self._pieces[i] for i in members], False), Reading)

    def _holds_pair(self, members: Members) -> bool:
        return bool(self._pairs) and not self._pairs.isdisjoint(pairwise(members))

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
        outline, end = self._marked.get(members) or self._outline(members), members[-1] + 1
        doubts = [self._doubts[i] for i in members]
        splits_frame = self._in_frame.get(members[0]) or self._in_frame.get(end)
        if not outline or (splits_frame and not any(doubts)):
            return None
        pieces = tuple([self._pieces[i] for i in members])
        if len(members) == 2:
            return self._pair(members, pieces, outline)
        if self._holds_pair(members):  # a whole record is never joined to another
            return None
        if verdict := self._judge(pieces, outline.is_frame):
            # A marked one is never given up to make a neighbour's faults look fewer.
            cost = -_MISFIT if members in self._marked else is_two_pairs(verdict)
            return _priced(Record(end, pieces, verdict, cost, cost), outline, all(doubts))
        if splits_frame or _ASIDE in doubts or self._overruns_frame(members):
            return None
        cost = _FAILED * doubts.count(_FIRM) + any(doubts) + _MISFIT * _are_unlike(pieces)
        return _priced(Record(end, pieces, None, cost, cost), outline, False)

    def _pair(self, members: Members, pieces: tuple[Piece, ...], outline: _Outline) -> Record:
        """Two pieces are a pair, or else left over. Half of a marked record is no pair."""
        end, misfit = members[-1] + 1, _MISFIT * (outline.inner > outline.outer)
        failed = 2 * _FAILED - (members in self._marked)  # less than half of four that are not
        if members[0] in self._in_frame or end in self._in_frame:
            failed = _LEFT_OVER
        elif verdict := self._judge(pieces, outline.is_frame):
            cost = -_MISFIT * (members in self._pairs)
            return _priced(Record(end, pieces, verdict, cost, cost), outline, cost < 0)
        return Record(end, pieces, None, failed + misfit, _LEFT_OVER + misfit)

    def _overruns_frame(self, members: Members) -> bool:
        """Whether four pieces are a frame of three, and one from beyond its mark."""
        threes = map(self._marked.get, (members[:3], members[1:]) if members[3:] else ())
        return any(outline and outline.is_frame for outline in threes)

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
            is_near = len(members) == width and members[0] <= start + SHORT_LIST
            record = self._record(members) if is_near else None
            if record and isinstance(record.verdict, Reading) and record.cost_in(layout) <= 0:
                passed = self._doubts[start : record.end]
                is_safe = record.verdict.group.order >= SAFE_V and _WEAK not in passed
                return record if is_safe or (record.cost < 0 and len(passed) == width) else None
        return None

    def evident(self, start: int, layout: int | None) -> Iterator[Record]:
        """Yield records while no other way can beat them: they and the next cost nothing."""
        record = self._free(start, layout)
        while record:
            following = self._free(record.end, len(record.pieces))
            if following or record.end == len(self._pieces):
                yield record
            record = following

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


def _priced(record: Record, outline: _Outline, fits_anywhere: bool) -> Record:
    """A marked record fits any layout. Another may also go against the marks."""
    if fits_anywhere or outline.inner < outline.outer:
        return record
    cost = record.cost + _MISFIT * (outline.inner > outline.outer)
    return Record(record.end, record.pieces, record.verdict, cost, cost + _MISFIT)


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
