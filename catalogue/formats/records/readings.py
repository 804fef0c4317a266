"""The ways to read some pieces as a family. Exact verification chooses among them.

Readings come in tiers, and a tier is tried only if no earlier one verifies. What the file says
comes first, and what must be guessed last.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from math import prod
from typing import NamedTuple

from catalogue.formats.pieces import Candidate, Context, Factors, Piece
from catalogue.formats.records.orbits import (
    Numbering,
    closed,
    in_order,
    orbit_of,
    own_numbering,
    usual_numberings,
)
from catalogue.limits import MAX_V
from catalogue.maths.check import is_family, orders_for
from catalogue.maths.group import Group, renumber
from catalogue.maths.integers import elements_of
from catalogue.maths.properties import classify

HALVES = "halves of symmetric rows"


class Reading(NamedTuple):
    """Three or four blocks in a group."""

    group: Group
    blocks: Sequence[int]
    option: str = ""
    """The option that would ask for this reading, unless it is --v."""
    how: str = ""
    """What the pieces were taken for, unless it is whole blocks."""


Tier = list[Reading | str]
"""A string says why a reading is not possible."""


@lru_cache(maxsize=64)
def _group(factors: Factors) -> Group:
    return Group.of(factors)


@lru_cache(maxsize=64)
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


def _as_elements(lists: list[Sequence[int]], factors: Factors) -> Tier:
    if len(factors) == 1:
        return [_sets(lists, factors)]
    return [_sets(lists, factors), _sets(lists, factors, first=1)]


def _as_representatives(plain: Tier, multipliers: tuple[int, ...]) -> Tier:
    return [
        Reading(x.group, [closed(b, orbits) for b in x.blocks], how="representatives of orbits")
        for x in plain
        if isinstance(x, Reading) and (orbits := orbit_of(x.group, multipliers))
    ]


def _as_numbers(lists: list[Sequence[int]], group: Group, numbering: Numbering) -> Tier:
    if not all(len(set(x)) == len(x) and numbering.keys() >= set(x) for x in lists):
        return []
    blocks = [sum({numbering[n] for n in numbers}) for numbers in lists]
    if any(block > group.full for block in blocks):  # the file's orbits overlap
        return []
    return [Reading(group, blocks, how="the numbers of orbits")]


def _list_tiers_in(
    lists: list[Sequence[int]], groups: list[Factors], context: Context
) -> Iterator[Tier]:
    plain = [reading for factors in groups for reading in _as_elements(lists, factors)]
    multipliers = context.multipliers or context.former
    if not multipliers and not context.orbits:
        yield plain
        return
    if not context.multipliers and context.former:
        yield plain
    acting = [(g, o) for g in map(_group, groups) if (o := orbit_of(g, multipliers))]
    if context.orbits:
        yield [x for g, o in acting for x in _as_numbers(lists, g, own_numbering(o, context))]
    yield _as_representatives(plain, multipliers)
    yield plain
    if context.multipliers and context.former:
        yield _as_representatives(plain, context.former)
    if not context.orbits:
        yield [x for g, o in acting for n in usual_numberings(o) for x in _as_numbers(lists, g, n)]


def _list_tiers(
    lists: list[Sequence[int]], best: Piece, stated: Factors | None, said: Sequence[int]
) -> Iterator[Tier]:
    if stated or said:
        yield from _list_tiers_in(lists, [stated] if stated else [(v,) for v in said], best.context)
    if stated or best.weak:  # "[1], [2], [3]" is a family in Z4, so it needs v to be given
        return
    sizes = list(map(len, lists))
    orders = [v for four in arrangements(sizes) for v in orders_for(four) if v <= MAX_V]
    if not orders:
        yield [f"the block sizes {', '.join(map(str, sizes))} fit no v; --v may show more"]
        return
    top = max(map(abs, chain(*lists)), default=0)
    likely = sorted((v for v in dict.fromkeys(orders) if v not in said), key=lambda v: v < top)
    possible = [v for v in likely if v >= top] or likely[:1]
    yield [_sets(lists, (v,)) for v in possible]


def _as_signs(words: list[int], length: int, factors: Factors) -> Reading | str:
    if prod(factors) != length:
        return f"the words have length {length}, but v is {prod(factors)}"
    if not 2 <= length <= MAX_V:
        return f"words of length {length} are outside the limit of 2 ≤ v ≤ {MAX_V:,}"
    blocks = words if len(factors) == 1 else [renumber(word, factors) for word in words]
    return Reading(_group(factors), blocks)


def _per_orbit(words: list[int], length: int, group: Group, listed: list[int], how: str) -> Tier:
    """One sign for each orbit. That of {0} may be left out, and is then +."""
    if len(listed) == length + 1 and listed[0] == 1:
        listed = listed[1:]
    if len(listed) != length:
        return []
    blocks = [sum({listed[i] for i in elements_of(word)}) for word in words]
    return [Reading(group, blocks, how=how)] if max(blocks) <= group.full else []


def orders_of_halves(length: int) -> range:
    """The v whose symmetric rows have halves of this length, with or without entry 0."""
    return range(max(2 * length - 2, length + 1), min(2 * length + 1, MAX_V) + 1)


def _as_halves(words: list[int], length: int, orders: Iterable[int]) -> Tier:
    tier: Tier = []
    for v in orders:
        if v in orders_of_halves(length):
            group, start = _group((v,)), v // 2 + 1 - length
            blocks = [word << start | group.negate(word << start) for word in words]
            tier.append(Reading(group, blocks, how=HALVES))
    return tier


def _orders_by_sums(words: list[int], length: int) -> list[int]:
    """Return the odd v for which the words have the right sums to be halves."""
    sums = [length - 2 * word.bit_count() for word in words]
    with_zero = [2 * total - 1 + 2 * (word & 1) for total, word in zip(sums, words, strict=True)]
    return [
        v
        for v, rows in ((2 * length - 1, with_zero), (2 * length + 1, [2 * x + 1 for x in sums]))
        if 4 * v in map(sum, arrangements([x * x for x in rows]))
    ]


def _sign_tiers(
    words: list[int], best: Piece, stated: Factors | None, said: Sequence[int]
) -> Iterator[Tier]:
    length, context = best.length, best.context
    groups = [stated] if stated else [(v,) for v in said]
    if own := [factors for factors in groups if prod(factors) == length]:
        yield [_as_signs(words, length, own[0])]
    if (multipliers := context.multipliers or context.former) or context.orbits:
        for group in map(_group, groups):
            if orbits := orbit_of(group, multipliers):
                for listed in list(own_numbering(orbits, context).values()), in_order(orbits):
                    yield _per_orbit(words, length, group, listed, "one sign for each orbit")
    if groups:
        yield _as_halves(words, length, [factors[0] for factors in groups if len(factors) == 1])
    if not own and (stated or not best.weak):
        yield [_as_signs(words, length, stated or (length,))]
        if not stated:
            yield _as_halves(words, length, _orders_by_sums(words, length))


def _row_tiers(piece: Piece, stated: Factors | None, said: Sequence[int]) -> Iterator[Tier]:
    """One piece that holds the blocks end to end."""
    tiers: tuple[Tier, Tier] = [], []
    for count in 4, 3:
        v, rest = divmod(piece.length, count)
        if v > 2 and not rest:
            words = [piece.signs >> i * v & (1 << v) - 1 for i in range(count)]
            tiers[v not in said].append(_as_signs(words, v, stated or (v,)))
    yield from tiers
    if numbers := piece.numbers:
        cuts = [i for i in range(1, len(numbers)) if numbers[i] <= numbers[i - 1]]
        if len(cuts) in (2, 3):
            lists = [numbers[a:b] for a, b in pairwise([0, *cuts, len(numbers)])]
            yield from _list_tiers(lists, piece, stated, said)


def readings(
    pieces: Sequence[Piece], stated: Factors | None, said: Sequence[int]
) -> Iterator[Tier]:
    """Yield the tiers for one, three or four pieces. `stated` binds, and `said` is tried first."""
    if len(pieces) == 1:
        yield from _row_tiers(pieces[0], stated, said)
        return
    best = pieces[0] if not pieces[0].weak else min(pieces, key=lambda p: p.weak)
    lists = [piece.numbers for piece in pieces if piece.numbers is not None]
    if len(lists) == len(pieces):
        yield from _list_tiers(lists, best, stated, said)
    lengths = [piece.length for piece in pieces]
    if lengths[0] and lengths.count(lengths[0]) == len(lengths):
        yield from _sign_tiers([piece.signs for piece in pieces], best, stated, said)
    elif all(lengths) and len(lists) < len(pieces):
        yield [f"the words have lengths {', '.join(map(str, lengths))}; is one cut short?"]
    elif len(lists) < len(pieces):
        yield ["some of the blocks are lists of elements, and some are rows of signs"]


def arrangements(blocks: Sequence[int]) -> list[tuple[int, ...]]:
    """Three blocks stand for four. It is usually the middle one that is repeated."""
    if len(blocks) == 4:
        return [tuple(blocks)]
    a, b, c = blocks
    return [(a, b, b, c), (a, c, c, b), (b, a, a, c)]


def choose(tier: Tier, line: int) -> Candidate | str | None:
    """Return the reading that verifies, None if none does, or a message if two differ."""
    found: list[tuple[Candidate, Reading]] = []
    for reading in tier:
        if not isinstance(reading, str):
            for blocks in arrangements(reading.blocks):
                if is_family(reading.group, blocks):
                    found.append((Candidate(reading.group, blocks, line), reading))
                    break
    if len(found) > 1 and len({classify(c.group, [c.blocks])[0] for c, _ in found}) > 1:
        options = dict.fromkeys(x.option or f"--v {x.group.order}" for _, x in found)
        advice = f"choose with {' or '.join(options)}"
        advice = advice if len(options) > 1 else "write the blocks out, with elements from 0"
        return f"two readings verify, and give different classes; {advice}"
    return found[0][0] if found else None
