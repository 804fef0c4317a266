"""Take matrices and records off the front of a stream of pieces, and have each one judged."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from catalogue.formats.pieces import GAP, HARD, SAFE_V, SHORT_LIST, Event, Options, Outcome, Piece
from catalogue.formats.records.choice import Reading
from catalogue.formats.records.cutting import LAYOUTS, Cutter, Record
from catalogue.formats.records.judge import Judge
from catalogue.formats.records.matrix import Rows, matrix_at, read_matrix
from catalogue.formats.records.messages import Rejection, looks_like_a_family, summarised
from catalogue.formats.records.sifting import sifted
from catalogue.maths.recognition import WIDEST_BORDER
from catalogue.records import Problem

_PASSAGE = 24
"""Blocks that are cut at once: six records of four, or eight of three. Two thirds are kept."""
_SIGHT = 4 * _PASSAGE
"""Pieces in view on each side, so that there is room for three other lists beside each block."""
_QUEUE = 16 * _SIGHT
"""Pieces that are gathered, so that few are sifted twice."""
_BORDER_LENGTHS = {4 * (width + 1) for width in range(WIDEST_BORDER + 1)}

Judged = Iterator[Outcome | Rejection]


class _Grouper:
    def __init__(self, file: str, options: Options, *, only_sure: bool) -> None:
        self._file, self._options, self._only_sure = file, options, only_sure
        self._judge = Judge(file, options)
        self._queue: list[Piece] = []
        self._pieces: list[Piece] = []  # the same, sifted
        self._done, self._due, self._ended = 0, _QUEUE, False
        self._layout: int | None = None  # the number of pieces in a record

    def group(self, events: Iterable[Event]) -> Judged:
        queue = self._queue
        for event in events:
            if isinstance(event, Piece):
                if event.mark == HARD and queue:
                    yield from self._drain(ended=True)
                queue.append(event)
                if len(queue) >= self._due:
                    yield from self._drain(ended=False)
                continue
            if queue and not (isinstance(event, Problem) and event.severity != "error"):
                yield from self._drain(ended=True)
            if isinstance(event, list):
                verdict = (
                    self._judge.verdict(event, True, promised=True) if len(event) <= 4 else None
                )
                yield from self._judge.outcomes(event, verdict, promised=True)
            else:
                yield event
        yield from self._drain(ended=True)

    def _drain(self, *, ended: bool) -> Judged:
        """Take records off the front, for as long as enough can be seen beyond them."""
        self._pieces = pieces = sifted(self._queue)
        cutter = Cutter(pieces, self._judge.verdict)
        start, self._due, self._ended = self._done, _QUEUE, ended
        last = len(pieces) - (0 if ended else _SIGHT)
        while start < last:
            if rows := self._matrix_at(start):
                if not ended and rows[-1][0] > len(pieces) - _PASSAGE:
                    self._due = 2 * len(pieces)
                    break
                start = rows[-1][0]
                yield from self._matrix([row for _, row in rows], start)
                continue
            for record in self._records(cutter, start, last):
                start = record.end
                if record.verdict or self._is_reported(record):
                    yield from self._judge.outcomes(record.pieces, record.verdict)
        self._done = 0 if ended else min(start, _SIGHT)
        del self._queue[: start - self._done]

    def _matrix_at(self, start: int) -> Rows:
        """The sequences of Golay pairs are often orthogonal to each other, and yet no matrix."""
        found = matrix_at(self._pieces, start, self._holds_family, ended=self._ended)
        if len(found) > SAFE_V and found[0][1].length % 2 == 0:
            sound = [
                self._judge.verdict((a, b), False) for (_, a), (_, b) in pairwise(found[:SAFE_V])
            ]
            return [] if all(sound[::2]) or all(sound[1::2]) else found
        return found

    def _holds_family(self, rows: list[Piece]) -> bool:
        records = (rows[i : i + n] for n in LAYOUTS for i in range(0, len(rows) - n + 1, n))
        return any(self._judge.verdict(record, False) for record in records)

    def _matrix(self, rows: list[Piece], end: int) -> Judged:
        if not self._is_border_table(rows, end):
            found, message = read_matrix(rows, self._options)
            if not found:
                yield self._judge.rejecter.reject(rows, message, (), promised=True)
            elif message:
                yield Problem(self._file, found.line, "warning", message)
            yield from [found] if found else ()

    def _records(self, cutter: Cutter, start: int, last: int) -> Iterator[Record]:
        """Yield the evident records, up to where a matrix may start, or else cut a passage."""
        record = None
        for record in cutter.evident(start, self._layout):
            self._layout = len(record.pieces)
            yield record
            if (
                record.end >= last
                or self._layout < 3
                or self._pieces[record.end].mark % HARD == GAP
            ):
                return
        yield from () if record else self._cut(cutter, start)

    def _cut(self, cutter: Cutter, start: int) -> list[Record]:
        stop, goes_on = self._passage(start)
        keep = start + (stop - start) * 2 // 3 if goes_on else stop
        if not self._options.factors and all(map(_is_idle, self._pieces[start:stop])):
            return [Record(keep, (), None, 0, 0)]
        layout, records = cutter.cheapest(start, stop, self._layout, goes_on=goes_on)
        kept = [record for record in records if record.end <= keep] or records[:1]
        if widths := [len(record.pieces) for record in kept if record.verdict]:
            self._layout = layout if layout in widths else widths[-1]
        elif self._layout is None and all(len(record.pieces) == layout for record in kept):
            self._layout = layout
        return kept

    def _passage(self, start: int) -> tuple[int, bool]:
        """Return where a passage stops, and whether more records follow it."""
        last, blocks = min(len(self._pieces), start + _SIGHT), 0
        for stop in range(start + 1, last):
            blocks += not self._pieces[stop - 1].aside
            if blocks == _PASSAGE:
                return stop, True
            if self._matrix_at(stop):
                return stop, False
        return last, last < len(self._pieces) or not self._ended

    def _is_reported(self, record: Record) -> bool:
        pieces = record.pieces
        if not pieces or (self._only_sure and sum(x.is_sure for x in pieces) < SHORT_LIST):
            return False
        stated = self._options.group_of(pieces[0])
        return looks_like_a_family(pieces, stated) and not self._is_border_table(pieces, record.end)

    def _is_border_table(self, rows: Sequence[Piece], end: int) -> bool:
        """Whether they have 4s or 4w signs each, and lie beside a family of type s/w."""
        lengths = {row.length for row in rows}
        if not lengths <= _BORDER_LENGTHS:
            return False
        near = self._pieces[max(end - _SIGHT, 0) : end + _SIGHT]
        blocks = [x for x in near if x.is_sure and not x.aside and x.length not in lengths]
        starts = [
            i
            for i, x in enumerate(blocks)
            if not i or x.length != blocks[i - 1].length or x.mark > blocks[i - 1].mark
        ]
        found = (self._judge.verdict(blocks[i : i + n], False) for i in starts for n in LAYOUTS)
        borders = (x.border for x in found if isinstance(x, Reading) and x.border)
        return any(lengths <= {4 * border.width, 4 * border.cosets} for border in borders)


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
    return summarised(_Grouper(file, options, only_sure=only_sure).group(events))
