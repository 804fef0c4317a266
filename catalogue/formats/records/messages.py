"""Say what is wrong with a record that gives no family."""

from collections.abc import Sequence
from itertools import chain, islice
from math import prod

from catalogue.errors import LimitError
from catalogue.formats.pieces import SHORT_LIST, Options, Piece
from catalogue.formats.records.readings import HALVES, Reading, Tier, arrangements, choose, readings
from catalogue.formats.scanning.trail import level
from catalogue.limits import MAX_V
from catalogue.maths.check import fault, orders_for, repairs
from catalogue.records import Problem

_REPAIRS = 50
"""Looking for a repair is slow, so only the first rejections of a file get one."""


def _misfit(reading: Reading) -> int:
    """How far the sizes are from Σ(v - 2k)² = 4v, in the best arrangement."""
    v = reading.group.order
    return min(
        abs(sum((v - 2 * block.bit_count()) ** 2 for block in blocks) - 4 * v)
        for blocks in arrangements(reading.blocks)
    )


def explain(tried: Tier, said: Sequence[int] = (), *, repair: bool = True) -> str:
    """Say why the likeliest reading fails, and suggest a one-element repair if there is one."""
    possible = [x for x in tried if isinstance(x, Reading)]
    meant = [x for x in possible if x.group.order in said]
    if not meant and (not possible or isinstance(tried[0], str)):
        return str(next(iter(tried), "these are not the blocks of a family"))
    if not meant and (sound := next((x for x in possible if choose([x], 0)), None)):
        v, how = sound.group.order, f", read as {sound.how}," * bool(sound.how)
        return f"a family for v = {v}{how} may arise by chance; if this is one, give --v {v}"
    reading = min(meant or [x for x in possible if x.how != HALVES] or possible, key=_misfit)
    three = len(reading.blocks) == 3
    options = [reading._replace(blocks=blocks) for blocks in arrangements(reading.blocks)]
    which = next((i for i, option in enumerate(options) if not _misfit(option)), 0)
    blocks, how = options[which].blocks, f", read as {reading.how}" * bool(reading.how)
    message = f"not a family in {reading.group}{how}: {fault(reading.group, blocks)}"
    for i, out, into in islice(repairs(reading.group, blocks), int(repair)):
        number = arrangements((1, 2, 3))[which][i] if three else i + 1
        if out is None or into is None:
            change = f"{'removing' if into is None else 'adding'} {out if into is None else into}"
        else:
            change = f"changing {out} to {into}"
        message += f". In block {number}, {change} would make it one (not applied)"
    return message


class Rejecter:
    def __init__(self, file: str, options: Options) -> None:
        self._file, self._options, self._count = file, options, 0

    def looks_like_a_family(self, pieces: Sequence[Piece]) -> bool:
        """Short lists may be citations, unless there are enough of them or their sizes fit v."""
        firm = [piece for piece in pieces if not piece.weak]
        if len(firm) >= SHORT_LIST or any(piece.is_sure for piece in firm):
            return True
        if len(firm) == 2 and level(firm[0].mark) > level(firm[1].mark) < 0:  # in one bracket
            return True
        stated = self._options.group_of(pieces[0])
        given = [prod(stated)] if stated else (pieces[0].context.heading or ())[:1]
        sizes = [len(piece.numbers) for piece in pieces if piece.numbers is not None]
        return len(sizes) > 2 and not set(given).isdisjoint(orders_for([*sizes, sizes[1]][:4]))

    def reject(self, pieces: Sequence[Piece], message: str | None, said: Sequence[int]) -> Problem:
        """Reject one record, with the evidence unless `message` already says what is wrong."""
        self._check_limit(pieces)
        self._count += 1
        stated = self._options.group_of(pieces[0])
        orders = [prod(stated)] if stated else said
        if not message and len(pieces) in (1, 3, 4):
            if tried := list(chain(*readings(pieces, stated, said))):
                message = explain(tried, orders, repair=self._count <= _REPAIRS)
        count = f"{len(pieces)} block{'s' * (len(pieces) > 1)}"
        doubt = "; has a stray character split one?" * (len(pieces) == 5)
        message = message or f"{count} here, but a family has four, or three as A, B, D{doubt}"
        return Problem(self._file, pieces[0].line, "error", message, _as_text(pieces, orders))

    def _check_limit(self, pieces: Sequence[Piece]) -> None:
        sizes = [len(piece.numbers or ()) for piece in pieces]
        orders = orders_for(sizes) if len(sizes) == 4 else []
        longest = max(piece.length // (1 if 1 < len(pieces) <= 4 else 4) for piece in pieces)
        if (v := max(longest, min(orders, default=0))) > MAX_V:
            raise LimitError(
                f"{self._file}:{pieces[0].line}: v = {v} is past the limit of v ≤ {MAX_V:,}"
            )


def _as_text(pieces: Sequence[Piece], orders: Sequence[int]) -> str:
    """The pieces as one line that can be corrected and imported again."""
    context = pieces[0].context
    hints = [f"v={orders[0]}"] if len(orders) == 1 else []
    if multipliers := context.multipliers or context.former:
        hints.append(f"H={list(multipliers)}")
        hints += [f"orbit{number}={some[0]}H," for number, some in context.orbits]
    return " ".join([*hints, *map(str, pieces)])
