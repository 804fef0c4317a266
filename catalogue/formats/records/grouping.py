"""Group a stream of pieces into records, and have each one judged.

The front of the stream is a matrix, or else a plain record: one that the marks or the file's layout
show, and that verifies. Anything else is for `partition` to cut.
"""

from collections.abc import Iterable, Iterator, Sequence

from catalogue.formats.pieces import SAFE_V, SHORT_LIST, Candidate, Event, Options, Outcome, Piece
from catalogue.formats.records.cutting import Passage
from catalogue.formats.records.judge import Judge, Verdict
from catalogue.formats.records.matrix import matrix_at, matrix_outcomes
from catalogue.formats.scanning.trail import HARD, WEAKEST, is_frame, level
from catalogue.records import Problem

_PASSAGE = 24
"""Blocks that are cut at once: six records of four, or eight of three. Two thirds are kept."""
_LOOKAHEAD = 4 * _PASSAGE
"""Pieces, so that there is room for three other lists beside each block."""


class _Grouper:
    def __init__(self, file: str, options: Options, *, only_sure: bool) -> None:
        self._file, self._options, self._only_sure = file, options, only_sure
        self._judge = Judge(file, options)
        self._queue: list[Piece] = []
        self._due = 2 * _LOOKAHEAD  # how long the queue may grow
        self._layout: int | None = None  # the number of pieces in a record
        self._verdicts: dict[tuple[tuple[Piece, ...], bool], Verdict] = {}

    def group(self, events: Iterable[Event]) -> Iterator[Outcome]:
        queue = self._queue
        for event in events:
            if isinstance(event, Piece):
                if event.mark == HARD and queue:
                    yield from self._drain(ended=True)
                queue.append(event)
                if len(queue) >= self._due:
                    yield from self._drain(ended=False)
                continue
            if queue and not (isinstance(event, Problem) and event.severity == "warning"):
                yield from self._drain(ended=True)
            if isinstance(event, list):
                verdict = None
                if len(event) in (1, 3, 4):
                    verdict = self._judge.verdict(event, framed=True)
                yield from self._judge.outcomes(event, verdict)
            else:
                yield event
        yield from self._drain(ended=True)

    def _drain(self, *, ended: bool) -> Iterator[Outcome]:
        """Take records off the front, for as long as enough can be seen beyond them."""
        queue, start, self._due = self._queue, 0, 2 * _LOOKAHEAD
        while start < len(queue) - (0 if ended else _LOOKAHEAD):
            if matrix := matrix_at(queue, start):
                rows, end = matrix
                if end == len(queue) and not ended:
                    self._due = 2 * (end - start) + _LOOKAHEAD
                    break
                yield from matrix_outcomes(rows, self._file, self._options, self._judge.rejecter)
                start = end
            elif plain := self._plain_record(start):
                start, pieces, verdict = plain
                yield from self._outcomes(pieces, verdict)
            else:
                start, records = self._cut(start, ended=ended)
                for pieces, verdict in records:
                    yield from self._outcomes(pieces, verdict)
        del queue[:start]
        self._verdicts.clear()

    def _verdict(self, pieces: tuple[Piece, ...], framed: bool) -> Verdict:
        key = pieces, framed
        if key not in self._verdicts:
            self._verdicts[key] = self._judge.verdict(pieces, framed=framed)
        return self._verdicts[key]

    def _outcomes(self, pieces: Sequence[Piece], verdict: Verdict) -> Iterable[Outcome]:
        if not verdict:
            if self._only_sure and sum(piece.is_sure for piece in pieces) < SHORT_LIST:
                return ()
            if not self._judge.rejecter.looks_like_a_family(pieces):
                return ()
        return self._judge.outcomes(pieces, verdict)

    def _front(self, start: int, count: int) -> tuple[list[Piece], list[int], list[int]]:
        """Return the next few firm pieces, the place after each, and the marks round them."""
        queue, ends, marks, mark = self._queue, list[int](), [], WEAKEST
        pieces: list[Piece] = []
        for place in range(start, min(start + _LOOKAHEAD, len(queue))):
            piece = queue[place]
            if piece.mark > mark:
                mark = piece.mark
            if piece.aside:
                continue
            marks.append(mark)
            if piece.weak or len(pieces) == count:
                return pieces, ends, marks
            pieces.append(piece)
            ends.append(place + 1)
            mark = WEAKEST
        return pieces, ends, [*marks, HARD if start + _LOOKAHEAD >= len(queue) else WEAKEST]

    def _plain_record(self, start: int) -> tuple[int, Sequence[Piece], Verdict] | None:
        """A shortcut: return the record at the front, if no other cut could be cheaper."""
        front, ends, marks = self._front(start, 4)
        if not front or ends[0] - start > SHORT_LIST:  # what is set aside may be a family
            return None
        for width in 4, 3:
            if len(front) >= width and max(marks[1:width]) < min(marks[0], marks[width]):
                marked = True
                break
        else:
            marked, width = False, self._layout or len(front) + 1
        if len(front) < width:
            return None
        pieces, inner, end = tuple(front[:width]), marks[1:width], ends[width - 1]
        outer = min(marks[0], marks[width])
        if inner and (max(inner) > outer or level(min(inner)) != level(max(inner))):
            return None
        framed = marked and is_frame(pieces[0], pieces[-1], max(inner), outer)
        verdict = self._verdict(pieces, framed)
        if not isinstance(verdict, Candidate):
            if width != self._layout or end - start > width:
                return None
            on_a_line = framed and pieces[0].line == pieces[-1].line
            return (end, pieces, verdict) if on_a_line or self._is_sound(end, width) else None
        if verdict.group.order < SAFE_V and (width == 1 or end - start > width or not marked):
            return None
        if width == 3 and level(marks[3]) == level(marks[2]):  # a fourth block may belong to it
            following, _, later = self._front(end, 3)
            if len(following) < 3 or (marked and max(later[1:3]) >= marks[3]):
                return None
            if not marked and not self._is_sound(end, 3):
                return None
        self._layout = width
        return end, pieces, verdict

    def _is_sound(self, start: int, width: int) -> bool:
        following = tuple(self._front(start, width)[0])
        return len(following) == width and bool(self._verdict(following, False))

    def _cut(self, start: int, *, ended: bool) -> tuple[int, list[tuple[Sequence[Piece], Verdict]]]:
        """Cut the passage at the front, and return the end and the records that are kept."""
        queue, stop, blocks, at_matrix = self._queue, start, 0, False
        while stop < min(len(queue), start + _LOOKAHEAD) and blocks < _PASSAGE:
            if at_matrix := stop > start and bool(matrix_at(queue, stop)):
                break
            blocks += not queue[stop].aside
            stop += 1
        goes_on = not at_matrix and (stop < len(queue) or not ended)
        pieces = queue[start:stop]
        keep = len(pieces) * 2 // 3 if goes_on else len(pieces)
        if not self._options.factors and all(map(_is_idle, pieces)):
            return start + keep, []
        last_mark = queue[stop].mark if goes_on and stop < len(queue) else HARD
        passage = Passage(pieces, last_mark, self._verdict)
        layout, records = passage.cheapest(self._layout, goes_on=goes_on)
        kept = [record for record in records if record.end <= keep] or records[:1]
        if widths := [len(record.pieces) for record in kept if record.verdict]:
            self._layout = layout if layout in widths else widths[-1]
        elif self._layout is None and all(len(record.pieces) == layout for record in kept):
            self._layout = layout
        return start + kept[-1].end, [(x.pieces, x.verdict) for x in kept if x.pieces]


def _is_idle(piece: Piece) -> bool:
    """Whether a piece cannot be in a family unless a longer one is, or one with a 0."""
    said = piece.context.orders or piece.context.factors or piece.lead
    return piece.weak and not said and 0 not in (piece.numbers or ())


def group(
    events: Iterable[Event], file: str, options: Options, *, only_sure: bool = False
) -> Iterator[Outcome]:
    """Yield the families, rejections and warnings of the pieces, and pass all else on.

    With `only_sure`, a record that fails is reported only if its blocks are unmistakable.
    """
    return _Grouper(file, options, only_sure=only_sure).group(events)
