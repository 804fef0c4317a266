"""The ways to read some pieces as a family. Exact verification chooses among them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice, pairwise
from math import gcd, prod
from typing import NamedTuple

from catalogue.formats.pieces import Candidate, Piece
from catalogue.limits import MAX_V
from catalogue.maths.check import fault, is_family, orders_for, repairs
from catalogue.maths.classes import classify
from catalogue.maths.group import Group, renumber
from catalogue.maths.integers import elements_of, mask_of, subgroup

Factors = tuple[int, ...]


class Reading(NamedTuple):
    """Three or four blocks in a group, and the option that would ask for this reading."""

    group: Group
    blocks: Sequence[int]
    option: str = ""


@lru_cache(maxsize=64)
def _group(factors: Factors) -> Group:
    return Group.of(factors)


@lru_cache(maxsize=16)
def _bits(factors: Factors, first: int = 0) -> dict[int, int]:
    """The bit of each way to write an element. Residues may be signed, or run from 1 to v."""
    v = prod(factors)
    written = range(1 - v, v + 1) if len(factors) == 1 else range(first, v + first)
    return {g: renumber(1 << (g - first) % v, factors) for g in written}


def _sets(lists: list[Sequence[int]], factors: Factors, first: int = 0) -> Reading | str:
    bits, blocks = _bits(factors, first), []
    for i, numbers in enumerate(lists, 1):
        try:
            block = sum(map(bits.__getitem__, numbers))
        except KeyError as error:
            return f"block {i}: element {str(error)[:20]} is outside {_group(factors)}"
        if block.bit_count() != len(numbers):
            masks = [bits[g] for g in numbers]
            repeated = next(g for j, g in enumerate(numbers) if masks.index(bits[g]) < j)
            return f"block {i}: element {repeated} is repeated in {_group(factors)}"
        blocks.append(block)
    return Reading(_group(factors), blocks)


def _closed(reading: Reading, multipliers: Sequence[int]) -> Reading:
    """Take the elements as representatives of orbits."""
    group = reading.group
    units = subgroup(multipliers, group.order)
    blocks = [
        mask_of(group.multiply(h, g) for g in elements_of(block) for h in units)
        for block in reading.blocks
    ]
    return Reading(group, blocks)


def _set_readings(
    lists: list[Sequence[int]], piece: Piece, stated: Factors | None
) -> Iterator[Reading | str]:
    hinted = [v for v in piece.context.orders if 2 <= v <= MAX_V]
    if stated:
        groups = [stated]
    elif piece.weak:  # "[1], [2], [3]" is a family in Z4, so it needs v to be given
        groups = [(v,) for v in hinted]
    else:
        sizes = list(map(len, lists))
        orders = [v for four in _arrangements(sizes) for v in orders_for(four) if v <= MAX_V]
        top = max(map(abs, chain(*lists)), default=0)
        likely = sorted(orders, key=lambda v: v < top)
        groups = [(v,) for v in dict.fromkeys(hinted + likely)]
        if not groups:
            yield f"the block sizes {', '.join(map(str, sizes))} fit no v; --v may show more"
    for factors in groups:
        reading, multipliers = _sets(lists, factors), piece.context.multipliers
        if multipliers and not isinstance(reading, str):
            if all(gcd(h, reading.group.order) == 1 for h in multipliers):
                yield _closed(reading, multipliers)
        yield reading
        if len(factors) > 1:
            yield _sets(lists, factors, first=1)


def _word_reading(words: list[int], length: int, stated: Factors | None) -> Reading | str:
    if stated and prod(stated) != length:
        return f"the words have length {length}, but v is {prod(stated)}"
    if not 2 <= length <= MAX_V:
        return f"words of length {length} are outside the limit of 2 ≤ v ≤ {MAX_V:,}"
    factors = stated or (length,)
    return Reading(_group(factors), [renumber(w, factors) for w in words] if stated else words)


def _row_readings(piece: Piece, stated: Factors | None) -> Iterator[Reading | str]:
    """One piece that holds the blocks end to end."""
    for count in 4, 3:
        v, rest = divmod(piece.length, count)
        if v > 2 and not rest:
            words = [piece.signs >> i * v & (1 << v) - 1 for i in range(count)]
            yield _word_reading(words, v, stated)
    if numbers := piece.numbers:
        cuts = [i for i in range(1, len(numbers)) if numbers[i] <= numbers[i - 1]]
        if len(cuts) in (2, 3):
            lists = [numbers[a:b] for a, b in pairwise([0, *cuts, len(numbers)])]
            yield from _set_readings(lists, piece, stated)


def readings(pieces: Sequence[Piece], stated: Factors | None) -> Iterator[Reading | str]:
    """Yield the plausible readings, likeliest first. A string says why one is not possible."""
    if len(pieces) == 1:
        yield from _row_readings(pieces[0], stated)
        return
    lengths = [piece.length for piece in pieces]
    best = pieces[0] if not pieces[0].weak else min(pieces, key=lambda p: p.weak)
    credible = stated or not best.weak or lengths[0] in best.context.orders
    if lengths[0] and lengths.count(lengths[0]) == len(lengths) and credible:
        yield _word_reading([piece.signs for piece in pieces], lengths[0], stated)
    lists = [piece.numbers for piece in pieces if piece.numbers is not None]
    if len(lists) == len(pieces):
        yield from _set_readings(lists, best, stated)
    elif lists:
        yield "some of the blocks are lists of elements, and some are rows of signs"
    elif len(set(lengths)) > 1:
        yield f"the words have lengths {', '.join(map(str, lengths))}; is one cut short?"


def _arrangements(blocks: Sequence[int]) -> list[tuple[int, ...]]:
    """Three blocks stand for four. It is usually the middle one that is repeated."""
    if len(blocks) == 4:
        return [tuple(blocks)]
    a, b, c = blocks
    return [(a, b, b, c), (a, c, c, b), (b, a, a, c)]


def choose(options: Iterable[Reading | str], line: int) -> Candidate | str | None:
    """Return the reading that verifies, None if none does, or a message if two differ."""
    found: list[tuple[Candidate, str]] = []
    for reading in options:
        if not isinstance(reading, str):
            for blocks in _arrangements(reading.blocks):
                if is_family(reading.group, blocks):
                    found.append((Candidate(reading.group, blocks, line), reading.option))
                    break
    if len(found) > 1 and len({classify(c.group, [c.blocks])[0] for c, _ in found}) > 1:
        deciding = " or ".join(option or f"--v {c.group.order}" for c, option in found)
        return f"two readings verify, and give different classes; choose with {deciding}"
    return found[0][0] if found else None


def explain(options: Iterable[Reading | str], *, repair: bool = True) -> str:
    """Say why the likeliest reading fails, and suggest a one-element repair if there is one."""
    listed = list(options)
    fitting = (
        reading
        for reading in listed
        if not isinstance(reading, str)
        and reading.group.order
        in orders_for([b.bit_count() for b in _arrangements(reading.blocks)[0]])
    )
    likeliest = listed[0] if listed and isinstance(listed[0], str) else next(fitting, None)
    reading = likeliest or next(iter(listed), "these are not the blocks of a family")
    if isinstance(reading, str):
        return reading
    blocks = _arrangements(reading.blocks)[0]
    if is_family(reading.group, blocks):
        v = reading.group.order
        return f"a family for v = {v} may arise by chance; if this is one, give --v {v}"
    message = f"not a family in {reading.group}: {fault(reading.group, blocks)}"
    for i, out, into in islice(repairs(reading.group, blocks), int(repair)):
        number = i + 1 - (len(reading.blocks) == 3 and i > 1)
        if out is None or into is None:
            change = f"{'removing' if into is None else 'adding'} {out if into is None else into}"
        else:
            change = f"changing {out} to {into}"
        message += f". In block {number}, {change} would make it one (not applied)"
    return message
