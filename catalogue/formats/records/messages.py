"""Say what is wrong with a record that gives no family, or how a family differs from the text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from math import prod
from typing import NamedTuple

from catalogue.errors import LimitError
from catalogue.formats.pieces import SHORT_LIST, Factors, Options, Outcome, Piece, level
from catalogue.formats.records.choice import Reading, Tier, arrangements, choose
from catalogue.formats.records.readings import HALVES, SKEW_HALVES, readings
from catalogue.limits import MAX_V
from catalogue.maths.check import fault, orders_for, repairs
from catalogue.maths.parameters import written
from catalogue.maths.properties import classify
from catalogue.records import Problem

_REPAIRS = 50
"""Looking for a repair is slow, so only the first rejections of a file get one."""
_MANY = 8
"""So many rejections in a row, most of them no records at all, are a layout that is not known."""
_HELD = 100_000
"""Rejections that one message may stand for, to bound memory."""


class Rejection(NamedTuple):
    problem: Problem
    is_stray: bool
    """Whether the pieces do not even have the shape of a record."""


def _misfit(reading: Reading) -> int:
    """How far the sizes are from Σ(v - 2k)² = 4v, in the best arrangement."""
    v = reading.group.order
    return min(
        abs(sum((v - 2 * block.bit_count()) ** 2 for block in blocks) - 4 * v)
        for blocks in arrangements(reading.blocks)
    )


def _read_as(reading: Reading) -> str:
    return f", read as {reading.how}" if reading.how else ""


def _evidence(reading: Reading, *, repair: bool) -> str:
    """Say why a reading fails, and suggest a one-element repair if there is one."""
    group, options = reading.group, arrangements(reading.blocks)
    which = next((i for i, x in enumerate(options) if not _misfit(reading._replace(blocks=x))), 0)
    message = f"not a family in {group}{_read_as(reading)}: {fault(group, options[which])}"
    for i, out, into in islice(repairs(group, options[which]), int(repair)):
        number = arrangements(range(1, len(reading.blocks) + 1))[which][i]
        if out is None or into is None:
            change = f"removing {out}" if into is None else f"adding {into}"
        else:
            change = f"changing {out} to {into}"
        message += f". In block {number}, {change} would make it one (not applied)"
    return message


def _by_chance(found: Reading) -> str:
    v, how = found.group.order, f"{_read_as(found)}," if found.how else ""
    what = (
        f"{fault(found.group, found.blocks)}. So small a bordered one"
        if found.border
        else f"a family for v = {v}"
    )
    return f"{what}{how} may arise by chance; if this is one, give --v {v}"


def explain(tried: Tier, said: Sequence[int] = (), *, repair: bool = True) -> str:
    """Say why the likeliest reading gives no family."""
    possible = [x for x in tried if isinstance(x, Reading)]
    meant = [x for x in possible if x.group.order in said]
    if isinstance(sound := choose([x] for x in meant or possible), Reading):
        return _by_chance(sound)
    if meant:
        return _evidence(min(meant, key=_misfit), repair=repair)
    if not possible or isinstance(tried[0], str):
        return str(next(iter(tried), "these are not the blocks of a family"))
    whole = [x for x in possible if x.how not in (HALVES, SKEW_HALVES)]
    return _evidence(min(whole or possible, key=_misfit), repair=repair)


def looks_like_a_family(pieces: Sequence[Piece], stated: Factors | None) -> bool:
    """Short lists may be citations, unless there are enough of them or their sizes fit v."""
    firm = [piece for piece in pieces if not piece.weak]
    if len(firm) >= SHORT_LIST or any(piece.is_sure for piece in firm):
        return True
    if len(firm) == 2 and level(firm[0].mark) > level(firm[1].mark) < 0:  # in one bracket
        return True
    given = [prod(stated)] if stated else (pieces[0].context.heading or ())[:1]
    sizes = [len(piece.numbers) for piece in pieces if piece.numbers is not None]
    return len(sizes) > 2 and not set(given).isdisjoint(orders_for([*sizes, sizes[1]][:4]))


class Rejecter:
    def __init__(self, file: str, options: Options) -> None:
        self._file, self._options, self._count = file, options, 0

    def reject(
        self, pieces: Sequence[Piece], message: str | None, said: Sequence[int], *, promised: bool
    ) -> Rejection:
        """Reject one record, with the evidence unless `message` already says what is wrong."""
        self._check_limit(pieces)
        self._count += 1
        stated, count = self._options.group_of(pieces[0]), len(pieces)
        orders = [prod(stated)] if stated else said
        tried = [] if message or count > 4 else list(chain(*readings(pieces, stated, said)))
        reason = tried and explain(tried, orders, repair=self._count <= _REPAIRS)
        if count == 2 or not reason:
            reason = _miscounted(count, reason or "")
        is_shaped = (
            any(isinstance(x, Reading) for x in tried[:1]) or pieces[0].line == pieces[-1].line
        )
        is_stray = not (promised or message or (tried and count != 2 and is_shaped))
        text = _as_text(pieces, orders)
        return Rejection(
            Problem(self._file, pieces[0].line, "error", message or reason, text), is_stray
        )

    def _check_limit(self, pieces: Sequence[Piece]) -> None:
        sizes = [len(piece.numbers or ()) for piece in pieces]
        orders = orders_for(sizes) if len(sizes) == 4 else []
        longest = max(piece.length // (1 if 1 < len(pieces) <= 4 else 4) for piece in pieces)
        if (v := max(longest, min(orders, default=0))) > MAX_V:
            raise LimitError(
                f"{self._file}:{pieces[0].line}: v = {v} is past the limit of v ≤ {MAX_V:,}"
            )


def _miscounted(count: int, as_pair: str) -> str:
    blocks = "1 block" if count == 1 else f"{count} blocks"
    message = f"{blocks} here, but a family has four, or three as A, B, D"
    if as_pair:
        return f"{message}. As a Golay or Legendre pair (P, P, Q, Q): {as_pair}"
    return f"{message}; has a stray character split one?" if count == 5 else message


def summarised(outcomes: Iterable[Outcome | Rejection]) -> Iterator[Outcome]:
    """Give one message for a long stretch in which no record can be made out."""
    held: list[Rejection] = []
    for outcome in outcomes:
        if isinstance(outcome, Rejection) and (held or outcome.is_stray) and len(held) < _HELD:
            held.append(outcome)
            continue
        if held:
            yield from _summary(held)
            held = []
        yield outcome.problem if isinstance(outcome, Rejection) else outcome
    yield from _summary(held)


def _summary(held: list[Rejection]) -> list[Problem]:
    problems = [rejection.problem for rejection in held]
    if len(held) < _MANY or 2 * sum(rejection.is_stray for rejection in held) < len(held):
        return problems
    message = (
        f"{len(held):,} sets of lists, from here to line {problems[-1].line}, make no family. The "
        "blocks of one must stand together, and not in separate tables. The first: "
    )
    text = "\n\n".join(problem.text for problem in problems)
    return [replace(problems[0], message=message + problems[0].message, text=text)]


def _as_text(pieces: Sequence[Piece], orders: Sequence[int]) -> str:
    """The pieces as one line that can be corrected and imported again."""
    context = pieces[0].context
    hints = [f"v={orders[0]}"] if len(orders) == 1 else []
    if multipliers := context.multipliers or context.former:
        hints.append(f"H={list(multipliers)}")
        hints += [f"orbit{number}={some[0]}H," for number, some in context.orbits]
    return " ".join([*hints, *map(str, pieces)])


def other_order(v: int, said: int) -> str:
    return f"this is a family for v = {v}, though the text says {said}"


def heading_warning(family: Reading, pieces: Sequence[Piece], heading: Sequence[int]) -> str | None:
    """Return how the family differs from the parameter set above it."""
    (order, *expected), v = heading, family.group.order
    sizes, named = [block.bit_count() for block in family.blocks], written(order, expected)
    if v == order and sizes == expected:
        return None
    found = next(filter(None, classify(family.group, [family.blocks])))
    sets, due = [p.parameters for p in found.placements], [min(k, v - k) for k in expected]
    repeats_another = sets and due[1] == due[2] and due[1] not in [p.y for p in sets]
    if (order, sorted(due)) != (v, list(found.sizes)) or repeats_another:
        return (
            f"this is a {sets[0] if sets else written(v, sizes)} family, under the heading {named}"
        )
    first, last = pieces[0].line, pieces[-1].line
    place = f"lines {first}–{last} print" if last > first else "the line prints"
    return (
        f"{place} the blocks of {named} in the order D, B, A" if sizes == expected[::-1] else None
    )
