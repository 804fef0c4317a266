"""Decide what one record is: a family, perhaps with a warning, or a rejection."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from catalogue.formats.pieces import (
    LINE,
    SAFE_V,
    SHORT_ROW,
    SURE_V,
    Candidate,
    Options,
    Outcome,
    Piece,
    Role,
    orders_meant,
)
from catalogue.formats.records.choice import Reading, choose
from catalogue.formats.records.messages import (
    Rejecter,
    Rejection,
    explain,
    heading_warning,
    other_order,
)
from catalogue.formats.records.readings import (
    BASE_SEQUENCES,
    CONVERSIONS,
    HALVES,
    SKEW_HALVES,
    T_SEQUENCES,
    orders_of_halves,
    readings,
    t_sequences,
)
from catalogue.limits import MAX_V
from catalogue.maths.sequences import is_pair
from catalogue.records import Problem

Verdict = Reading | str | None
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
        self._noted: set[str] = set()

    def _said(self, pieces: Sequence[Piece]) -> Sequence[int]:
        """Return what the file says of v here. A leading number counts if it can be meant so."""
        first = pieces[0]
        said = first.context.orders
        if first.lead:
            leads = [v for number in reversed(first.lead) for v in orders_meant("n", number)]
            fitting = self._fitting(leads, pieces)
            if fitting and len(pieces) > 1 and 0 < first.length < SAFE_V:
                if first.length not in fitting and not first.context.multipliers:
                    return fitting  # these are halves, whatever an earlier line said
            trusted = leads[:1] if self._agreed > self._disagreed else []
            said = tuple(dict.fromkeys([*said, *(fitting or trusted)]))
        return said and _possible(said)

    def _fitting(self, leads: list[int], pieces: Sequence[Piece]) -> list[int]:
        fitting = [v for v in leads if _fits(v, pieces)]
        if self._agreed <= self._disagreed:
            if self._disagreed > _NEAR_LINES or all(piece.weak for piece in pieces):
                return [v for v in fitting if v == pieces[0].length or _holds_zero(pieces)]
        return fitting

    def verdict(self, pieces: Sequence[Piece], framed: bool, *, promised: bool = False) -> Verdict:
        """Read one to four pieces. Framed ones are alone on a line or in a bracket.

        Promised ones are under a key that says that they are blocks.
        """
        first, stated, said = pieces[0], self._options.group_of(pieces[0]), self._said(pieces)
        firm = _as_meant(pieces, framed=framed, has_v=bool(said))
        found = firm and choose(readings(firm, stated, said))
        guesses = first.context.guesses
        if firm and guesses and not (found or stated):
            found = choose(readings(firm, None, _possible(guesses)))
        if not found:  # a misprint in T-sequences must not pass for other lists
            return explain([ternary]) if (ternary := t_sequences(pieces, stated)) else None
        if isinstance(found, str):
            return None if _is_scrap(pieces) else found
        return found if stated else _believed(found, pieces, said, framed=framed, promised=promised)

    def outcomes(
        self, pieces: Sequence[Piece], verdict: Verdict, *, promised: bool = False
    ) -> Iterator[Outcome | Rejection]:
        """Yield a record's family with its warnings and notes, or else its rejection."""
        first = pieces[0]
        if not isinstance(verdict, Reading):
            said = self._said(pieces) or _possible(
                first.context.multipliers and first.context.guesses
            )
            yield self.rejecter.reject(pieces, verdict, said, promised=promised)
            return
        v = verdict.group.order
        if (note := _note(verdict, pieces)) and note not in self._noted:
            self._noted.add(note)
            yield Problem(self._file, first.line, "note", note)
        if not verdict.doubtful:
            agrees = v in first.lead or 4 * v in first.lead
            if warning := self._warning(verdict, pieces, agrees=agrees):
                yield Problem(self._file, first.line, "warning", warning)
            if first.lead:
                yield from self._weigh_lead(first, v, agrees=agrees)
            yield Candidate(verdict.group, verdict.blocks, first.line)

    def _warning(self, family: Reading, pieces: Sequence[Piece], *, agrees: bool) -> str | None:
        first, context, v = pieces[0], pieces[0].context, family.group.order
        if context.heading:
            return heading_warning(family, pieces, context.heading)
        has_own = agrees or (first.lead and self._agreed > self._disagreed)
        if context.orders and not (v in context.orders or context.factors or has_own):
            return None if family.how == BASE_SEQUENCES else other_order(v, context.orders[-1])
        is_loose = len(pieces) == 4 and pieces[1].mark == pieces[2].mark == LINE and not first.name
        if is_loose and is_two_pairs(family):
            return "read as one family; if these are two pairs, give each pair a line of its own"
        return None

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


def is_two_pairs(verdict: Verdict) -> bool:
    """Whether a family is a Golay or Legendre pair, followed by another."""
    if not isinstance(verdict, Reading) or len(set(verdict.blocks)) < 3:
        return False
    may_be = verdict.border or verdict.group.order % 2 == 0
    return bool(may_be) and is_pair(verdict.group, *verdict.blocks[:2])


def _possible(orders: Sequence[int]) -> list[int]:
    return [v for v in orders if 2 <= v <= MAX_V]


def _note(found: Reading, pieces: Sequence[Piece]) -> str | None:
    if found.doubtful:
        v = found.group.order
        return (
            f"short lists are passed over, though they are a family; if one is meant, give --v {v}"
        )
    if len(pieces) == 2:
        kind = "Legendre" if found.border else "Golay"
        return f"converted: a {kind} pair (P, Q) is read as the family (P, P, Q, Q)"
    return f"converted: read as {found.how}" if found.how in CONVERSIONS else None


def _is_scrap(pieces: Sequence[Piece]) -> bool:
    """Whether one or two pieces are too short for it to matter that they have two readings."""
    if len(pieces) == 1:
        return 0 < pieces[0].length < 4 * SURE_V
    return len(pieces) == 2 and not pieces[0].is_sure


def _as_meant(pieces: Sequence[Piece], *, framed: bool, has_v: bool) -> Sequence[Piece] | None:
    """Short lists count in full if they fill a line, and not at all if they lie far apart."""
    if not any([piece.weak for piece in pieces]):  # noqa: C419 - a list is quicker
        return pieces
    lines = pieces[-1].line - pieces[0].line
    if framed and not lines and _holds_zero(pieces):
        return [piece._replace(weak=False) for piece in pieces]
    return pieces if framed or has_v or lines <= _NEAR_LINES else None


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


def _believed(
    found: Reading, pieces: Sequence[Piece], said: Sequence[int], *, framed: bool, promised: bool
) -> Reading | None:
    """Return a family unless it is so small that it may well be chance."""
    first, v = pieces[0], found.group.order
    if v >= SAFE_V and not 0 < first.length < SAFE_V:
        return found
    is_firm = not all(piece.weak for piece in pieces)
    is_given = v in said or (is_firm and v in first.context.guesses)
    if first.numbers is None or found.how in (HALVES, SKEW_HALVES, T_SEQUENCES):
        return (
            found if is_given or _evidence(found, pieces) >= _needed(found, pieces, said) else None
        )
    if len(pieces) == 2 or found.border:  # these are far commoner than GS families
        is_given = v in said or (is_given and v > SURE_V)  # a passing "v = 4" vouches for none
        return found if is_given and is_firm and _are_tidy(pieces, framed) else None
    is_framed = framed and not first.length
    if not (is_given or is_framed or v >= _needed(found, pieces, said)):
        return None
    is_meant = promised or (_are_tidy(pieces, framed) and (is_given or _need_no_v(v, pieces)))
    return found._replace(doubtful=not is_meant)


def _are_tidy(pieces: Sequence[Piece], framed: bool) -> bool:
    """Whether short lists stand together as blocks do, and not among the words of a program."""
    if not framed and any(b.line - a.line > _NEAR_LINES for a, b in pairwise(pieces)):
        return False
    names = [piece.name for piece in pieces]
    if all(piece.role is Role.BLOCK for piece in pieces) and all(names):
        return names in (sorted(names), sorted(names, reverse=True)) or set(names) <= set("abcd")
    return not any(names[1:]) or len(set(names)) == 1


def _need_no_v(v: int, pieces: Sequence[Piece]) -> bool:
    """Whether tidy lists were meant as blocks. Any four of one element verify in Z4."""
    if v >= SURE_V or (v >= SHORT_ROW and len(pieces) == 4) or pieces[0].role is Role.FAMILY:
        return True
    if pieces[0].role:
        return all(piece.role is Role.BLOCK and piece.name for piece in pieces)
    return len({piece.numbers for piece in pieces if piece.size == 1}) < len(pieces)


def _evidence(found: Reading, pieces: Sequence[Piece]) -> int:
    """The signs in each block that were written, and could have been others."""
    is_abridged = len(pieces) > 1 and pieces[0].length and found.how != BASE_SEQUENCES
    return pieces[0].length if is_abridged else found.group.order


def _needed(found: Reading, pieces: Sequence[Piece], said: Sequence[int]) -> int:
    v = found.group.order
    if len(pieces) == 1 and pieces[0].length == 3 * v:
        return SAFE_V
    if said and v < SAFE_V and len(pieces) > 1:
        return SAFE_V
    return SURE_V + (len(pieces) == 2 or bool(found.border) or found.how == BASE_SEQUENCES)
