"""Group a stream of pieces into families. Whatever is left goes to `rejections`."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import attrgetter

from catalogue.formats.matrix import are_orthogonal, is_second_row, matrix_blocks
from catalogue.formats.pieces import BREAK, GAP, Candidate, Event, Families, Options, Outcome, Piece
from catalogue.formats.readings import choose, readings
from catalogue.formats.rejections import Rejecter
from catalogue.formats.warnings import heading_warning
from catalogue.limits import MAX_V
from catalogue.records import Problem

_IS_WEAK = attrgetter("weak")
_LOOKAHEAD = 16
_SURE_ROW = 28  # a shorter word often reads as a whole family by chance
_ASIDE = 1024  # finished items that may wait behind the queue


class Grouper:
    """Reads events in order, looking a few pieces ahead but never past a break."""

    def __init__(self, events: Iterable[Event], file: str, options: Options) -> None:
        self._events, self._file, self._options = iter(events), file, options
        self._queue: deque[Piece] = deque()
        self._gaps: set[int] = set()  # ids of the queued pieces that follow a gap
        self._aside: list[Outcome] = []
        self._failed: list[list[Piece]] = [[]]
        self._at_break = self._ended = self._after_gap = False
        self._width = 0  # the number of pieces in the last good family
        self._rejecter = Rejecter(file, options)

    def __iter__(self) -> Iterator[Outcome]:
        while not self._ended:
            self._at_break = False
            self._fill(_LOOKAHEAD)
            if self._queue and self._aside and _line(self._aside[-1]) < self._queue[0].line:
                yield from self._aside
                self._aside.clear()
            if self._at_break and (whole := self._whole()):
                self._queue.clear()
                self._gaps.clear()
                yield from self._outcome(whole, self._try(whole, whole=True))
            elif self._queue:
                yield from self._segment()
            if self._aside:
                yield from self._aside
                self._aside.clear()

    def _fill(self, count: int) -> None:
        queue = self._queue
        if self._at_break or len(queue) >= count:
            return
        for event in self._events:
            if type(event) is Piece:
                queue.append(event)
                if self._after_gap:
                    self._gaps.add(id(event))
                    self._after_gap = False
                if len(queue) >= count:
                    return
            elif event is BREAK:
                if queue or self._aside:
                    self._at_break = True
                    return
            elif event is GAP:
                self._after_gap = True
            elif not isinstance(event, bool | Piece):
                self._aside.append(event)
                if len(self._aside) >= _ASIDE or type(event) is Families:
                    self._at_break = True
                    return
        self._at_break = self._ended = True

    def _whole(self) -> list[Piece] | None:
        """Return the queue if it is one family, right or wrong, that must not be taken apart."""
        queue = self._queue
        if queue and queue[0].context.whole:
            return list(queue)
        if not 2 <= len(queue) <= 4:
            return None
        one_line = queue[0].line == queue[-1].line
        if any(map(_IS_WEAK, queue)) and one_line and _holds_zero(queue):
            firm = [piece._replace(weak=False) for piece in queue]
            if len(firm) > 2 and self._try(firm, whole=True):
                return firm
        if queue[0].weak or queue[1].weak:
            return None
        if queue[0].length > 8 and (not one_line or self._is_row(queue[0], queue)):
            return None
        if len(queue) == 4:
            return None if any(map(_IS_WEAK, queue)) else list(queue)
        return list(queue) if one_line and not queue[0].length else None

    def _is_row(self, piece: Piece, ahead: Iterable[Piece]) -> bool:
        """Whether a piece is a whole family. One block may read so by chance, but not most."""
        if not self._try([piece]):
            return False
        nearby = chain(self._failed[-1][-3:], islice(ahead, 4))
        peers = [other for other in nearby if other.length == piece.length]
        rows = sum(bool(self._try([other])) for other in peers)
        if piece.length < _SURE_ROW:
            return rows == len(peers)
        return 2 * rows > len(peers) or len(peers) <= 2

    def _segment(self) -> Iterator[Outcome]:
        """Take families off the front. What fails is set aside until something succeeds."""
        queue = self._queue
        while queue:
            if id(queue[0]) in self._gaps:
                self._failed.append([])
            window, result = self._front()
            if result is None:
                self._failed[-1] += window
            if result is not None or sum(map(len, self._failed)) >= 12 * _LOOKAHEAD:
                yield from self._reject_failed()
            if result is not None:
                yield from self._outcome(window, result)
            while self._pop() is not window[-1]:
                pass
            self._fill(_LOOKAHEAD)
        yield from self._reject_failed()

    def _pop(self) -> Piece:
        self._gaps.discard(id(self._queue[0]))
        return self._queue.popleft()

    def _front(self) -> tuple[list[Piece], Candidate | str | None]:
        """Return the pieces at the front that go together, and their family if they have one."""
        ahead = list(islice(self._queue, _LOOKAHEAD))
        first, strong = ahead[0], [piece for piece in ahead if not piece.weak]
        if first.length > 4 and ahead[1:] and (matrix := self._matrix(first, ahead[1])):
            return matrix
        for count in (3, 4) if self._width == 3 and len(ahead) != 4 else (4, 3):
            for pieces in [ahead] if first.weak or len(strong) == len(ahead) else [strong, ahead]:
                if len(pieces) >= count and (result := self._try(pieces[:count])):
                    self._width = count
                    return pieces[:count], result
        if first.weak:
            return [first], None
        if (self._width == 1 or self._is_row(first, ahead)) and (result := self._try([first])):
            self._width = 1
            return [first], result
        width = self._width  # stay in step with the file, if its next family is where it is due
        if width > 1 and len(strong) >= 2 * width and self._try(strong[width : 2 * width]):
            return strong[:width], None
        return [first], None

    def _matrix(self, first: Piece, second: Piece) -> tuple[list[Piece], Candidate | str] | None:
        """Return the rows of a matrix that starts here, and its family or its fault."""
        if not are_orthogonal(first, second):
            return None
        family = choose(readings([first], self._options.group_of(first)), first.line)
        if not isinstance(family, Candidate) or not is_second_row(family, first, second):
            return None
        self._fill(first.length)
        rows = [row for row in islice(self._queue, first.length) if row.length == first.length]
        result = matrix_blocks(family, rows)
        by_chance = isinstance(result, str) and first.length < _SURE_ROW
        return None if by_chance else (rows, result)

    def _try(self, pieces: Sequence[Piece], *, whole: bool = False) -> Candidate | str | None:
        first = pieces[0]
        if len(pieces) not in (1, 3, 4):
            return None
        stated, hinted = self._options.group_of(first), first.context.orders
        if pieces[-1].line - first.line > 3 and not whole:
            if any(piece.weak for piece in pieces) and not hinted:
                return None  # short lists that lie far apart are a coincidence
        result = choose(readings(pieces, stated), first.line)
        if isinstance(result, str) and len(hinted) == 1 and hinted[0] <= MAX_V and not stated:
            return choose(readings(pieces, hinted), first.line) or result
        if isinstance(result, Candidate) and not stated and result.group.order not in hinted:
            return None if _may_be_chance(result.group.order, pieces, whole=whole) else result
        return result

    def _outcome(self, pieces: list[Piece], result: Candidate | str | None) -> Iterator[Outcome]:
        if not isinstance(result, Candidate):
            yield self._rejecter.reject(pieces, result)
            return
        if pieces[0].context.orders and (warning := heading_warning(result, pieces)):
            yield Problem(self._file, result.line, "warning", warning)
        yield result

    def _reject_failed(self) -> Iterator[Problem]:
        failed, self._failed = self._failed, [[]]
        return self._rejecter.leftovers(failed, self._width)


def _line(outcome: Outcome) -> int:
    return int(outcome.lines[0]) if isinstance(outcome, Families) else outcome.line


def _holds_zero(pieces: Iterable[Piece]) -> bool:
    """Citations and counters start from 1."""
    return any(0 in (piece.numbers or ()) for piece in pieces)


def _may_be_chance(v: int, pieces: Sequence[Piece], *, whole: bool) -> bool:
    """Scraps of damaged input often form a tiny family. Without a stated v, it needs a frame."""
    if len(pieces) == 1:
        return v < (11 if pieces[0].length == 3 * v else 7)
    if whole and not pieces[0].length:
        return False
    return v < 7 or (v < 11 and bool(pieces[0].context.orders))
