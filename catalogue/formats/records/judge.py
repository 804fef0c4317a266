"""Decide what one record is: a family, perhaps with a warning, or a rejection."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from catalogue.formats.pieces import SAFE_V, SURE_V, Candidate, Options, Outcome, Piece
from catalogue.formats.records.messages import Rejecter
from catalogue.formats.records.readings import choose, orders_of_halves, readings
from catalogue.formats.records.warnings import heading_warning, other_order
from catalogue.formats.scanning.hints import orders_meant
from catalogue.limits import MAX_V
from catalogue.records import Problem

Verdict = Candidate | str | None
"""The family, or why it is refused although it verifies, or None if it does not."""

_NEAR_LINES = 3
"""Short lists that lie further apart than one to a line are a coincidence."""
_FIRST_RECORDS = 16
"""Records from which to learn whether the leading numbers are v."""


class Judge:
    """Judges the records of one file, and learns whether their leading numbers are v."""

    def __init__(self, file: str, options: Options) -> None:
        self._file, self._options = file, options
        self.rejecter = Rejecter(file, options)
        self._agreed = self._disagreed = 0
        self._last_lead = 0
        self._doubts: list[Problem] = []  # warnings that wait until the numbers prove to be v

    def _said(self, pieces: Sequence[Piece]) -> Sequence[int]:
        """Return what the file says of v here. A leading number counts if it can be meant so."""
        first = pieces[0]
        said = first.context.orders
        if first.lead:
            trusted = self._agreed > self._disagreed
            leads = [v for number in reversed(first.lead) for v in orders_meant("n", number)]
            fitting = [v for v in leads if _fits(v, pieces)]
            if not trusted and (self._disagreed > _NEAR_LINES or all(p.weak for p in pieces)):
                fitting = [v for v in fitting if v == first.length or _holds_zero(pieces)]
            if fitting and first.length and len(pieces) > 1 and first.length not in fitting:
                if first.length < SAFE_V and not first.context.multipliers:
                    return fitting  # these are halves, whatever an earlier line said
            said = tuple(dict.fromkeys([*said, *(fitting or (leads[:1] if trusted else ()))]))
        return said and [v for v in said if 2 <= v <= MAX_V]

    def verdict(self, pieces: Sequence[Piece], *, framed: bool) -> Verdict:
        """Read one, three or four pieces. Framed ones are alone on a line or in a bracket."""
        first, stated, said = pieces[0], self._options.group_of(pieces[0]), self._said(pieces)
        if any([piece.weak for piece in pieces]):  # noqa: C419 - a list is quicker
            if framed and first.line == pieces[-1].line and _holds_zero(pieces):
                pieces = [replace(piece, weak=False) for piece in pieces]
            elif not framed and not said and pieces[-1].line - first.line > _NEAR_LINES:
                return None
        for tier in readings(pieces, stated, said):
            if result := choose(tier, first.line):
                if isinstance(result, str):
                    return None if len(pieces) == 1 and 0 < first.length < 4 * SURE_V else result
                if stated or result.group.order in said:
                    return result
                by_chance = _may_be_chance(result.group.order, pieces, said, framed=framed)
                return None if by_chance else result
        return None

    def outcomes(self, pieces: Sequence[Piece], verdict: Verdict) -> Iterator[Outcome]:
        """Yield a record's family with its warnings, or else its rejection."""
        if not isinstance(verdict, Candidate):
            yield self.rejecter.reject(pieces, verdict, self._said(pieces))
            return
        first, v = pieces[0], verdict.group.order
        agrees = v in first.lead or 4 * v in first.lead
        if first.context.orders and (first.context.heading or not agrees):
            if warning := heading_warning(verdict, pieces):
                yield Problem(self._file, verdict.line, "warning", warning)
        if first.lead:
            yield from self._weigh_lead(first, v, agrees=agrees)
        yield verdict

    def _weigh_lead(self, first: Piece, v: int, *, agrees: bool) -> Iterator[Problem]:
        """The numbers are v if most records agree. Those that do not then get a warning."""
        lead, previous, self._last_lead = first.lead[-1], self._last_lead, first.lead[-1]
        is_early = self._agreed + self._disagreed < _FIRST_RECORDS
        self._agreed += agrees
        trusted = self._agreed > self._disagreed
        if not agrees:
            self._disagreed += 1
            counts_on = lead == previous + 1 and self._agreed < 2
            if (trusted or is_early) and not counts_on and v not in first.context.orders:
                warning = other_order(v, lead)
                self._doubts.append(Problem(self._file, first.line, "warning", warning))
        if trusted:
            yield from self._doubts
        if trusted or not is_early:
            self._doubts = []


def _fits(v: int, pieces: Sequence[Piece]) -> bool:
    """Whether the pieces could be blocks for v: whole, halved, or end to end."""
    if length := pieces[0].length:
        if len(pieces) == 1:
            return length in (3 * v, 4 * v)
        return v == length or v in orders_of_halves(length) or bool(pieces[0].context.multipliers)
    top = max(map(abs, chain(*(piece.numbers or () for piece in pieces))), default=0)
    return top <= v and (v <= 2 * top + SURE_V or bool(pieces[0].context.multipliers))


def _holds_zero(pieces: Sequence[Piece]) -> bool:
    """Citations and counters start from 1."""
    return any(0 in (piece.numbers or ()) for piece in pieces)


def _may_be_chance(v: int, pieces: Sequence[Piece], said: Sequence[int], *, framed: bool) -> bool:
    """Whether a family that verifies for a v that was not given is too small to be believed."""
    length = pieces[0].length
    if len(pieces) == 1:
        return v < (SAFE_V if length == 3 * v else SURE_V)
    if framed and pieces[0].numbers is not None and not length:
        return False
    evidence = length if pieces[0].numbers is None else v  # halves have fewer signs than v
    return evidence < (SAFE_V if said and v < SAFE_V else SURE_V)
