"""The ways to read some pieces as a family, in tiers: first what the file says, then guesses."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from math import isqrt, prod

from catalogue.formats.pieces import SAFE_V, SLIPS, SURE_V, Context, Factors, Piece
from catalogue.formats.records.choice import Reading, Tier, arrangements
from catalogue.limits import MAX_V
from catalogue.maths.borders import border_for
from catalogue.maths.check import orders_for
from catalogue.maths.group import Group, renumber
from catalogue.maths.integers import elements_of
from catalogue.maths.orbits import (
    Numbering,
    closed,
    generators_by_orbits,
    given_numbering,
    in_order,
    orbit_of,
    usual_numberings,
)
from catalogue.maths.sequences import from_base_sequences, from_t_sequences

HALVES = "halves of symmetric rows"
SKEW_HALVES = "halves of good matrices, with one row skew and three symmetric"
BASE_SEQUENCES = "base sequences, which give the family (A|C, A|-C, B|D, B|-D)"
T_SEQUENCES = "T-sequences, whose four signed sums are a family"
CONVERSIONS = SKEW_HALVES, BASE_SEQUENCES, T_SEQUENCES


Lists = Sequence[Sequence[int]]


@lru_cache(maxsize=64)
def _group(factors: Factors) -> Group:
    return Group.of(factors)


@lru_cache(maxsize=64)
def _bits(factors: Factors, first: int = 0) -> dict[int, int]:
    """The bit of each way to write an element. Residues may be signed, or run from 1 to v."""
    v = prod(factors)
    written = range(1 - v, v + 1) if len(factors) == 1 else range(first, v + first)
    return {g: renumber(1 << (g - first) % v, factors) for g in written}


def _sets(lists: Lists, factors: Factors, first: int = 0) -> Reading | str:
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
    return Reading(_group(factors), tuple(blocks))


def _as_representatives(plain: Tier, multipliers: tuple[int, ...]) -> Tier:
    how = "representatives of orbits"
    return [
        Reading(x.group, tuple(closed(block, orbits) for block in x.blocks), how=how)
        for x in plain
        if isinstance(x, Reading) and (orbits := orbit_of(x.group, multipliers))
    ]


def _as_numbers(lists: Lists, groups: list[Factors], context: Context) -> Iterator[Reading]:
    """The numbers of orbits: the file's own, or else the usual ones."""
    for group in map(_group, groups):
        orbits = orbit_of(group, context.multipliers or context.former)
        for numbering in _numberings(orbits, context) if orbits else ():
            if all(len(set(x)) == len(x) and numbering.keys() >= set(x) for x in lists):
                blocks = tuple(sum({numbering[n] for n in numbers}) for numbers in lists)
                if max(blocks) <= group.full:  # or else the file's orbits overlap
                    yield Reading(group, blocks, how="the numbers of orbits")


def _numberings(orbits: list[int], context: Context) -> Iterable[Numbering]:
    return [given_numbering(orbits, context.orbits)] if context.orbits else usual_numberings(orbits)


def _list_tiers_in(lists: Lists, groups: list[Factors], context: Context) -> Iterator[Tier]:
    plain = [_sets(lists, x, first) for x in groups for first in ((0, 1) if x[1:] else (0,))]
    if not context.multipliers and (context.former or not context.orbits):
        yield plain
    if context.multipliers or context.former or context.orbits:
        if context.orbits:
            yield list(_as_numbers(lists, groups, context))
        yield _as_representatives(plain, context.multipliers or context.former)
        yield plain
        if context.multipliers and context.former:
            yield _as_representatives(plain, context.former)
        if not context.orbits:
            yield list(_as_numbers(lists, groups, context))


def _list_tiers_by_sizes(lists: Lists, said: Sequence[int]) -> Iterator[Tier]:
    """The sizes allow two values of v. With a border, v is little more than the elements span."""
    sizes = list(map(len, lists))
    fours, top = arrangements(sizes), max(map(abs, chain(*lists)), default=0)
    orders = dict.fromkeys(v for four in fours for v in orders_for(four) if v <= MAX_V)
    if not orders:
        yield [f"the block sizes {', '.join(map(str, sizes))} fit no v; --v may show more"]
    likely = [v for v in orders if v not in said]
    yield [_sets(lists, (v,)) for v in [v for v in likely if v >= top] or likely[:1]]
    span = max(chain([0], *lists)) - min(chain([0], *lists))
    near = range(max(span, SURE_V + 1), min(span + isqrt(span) + SLIPS, MAX_V) + 1)
    yield [_sets(lists, (v,)) for v in near if any(border_for(v, four) for four in fours)]


def _list_tiers(
    lists: Lists, best: Piece, stated: Factors | None, said: Sequence[int]
) -> Iterator[Tier]:
    if stated or said:
        yield from _list_tiers_in(lists, [stated] if stated else [(v,) for v in said], best.context)
    if not (stated or best.weak):  # "[1], [2], [3]" is a family in Z4, so it needs v to be given
        yield from _list_tiers_by_sizes(lists, said)


def _as_signs(words: Sequence[int], length: int, factors: Factors, how: str = "") -> Reading | str:
    if prod(factors) != length:
        return f"the words have length {length}, but v is {prod(factors)}"
    if not 2 <= length <= MAX_V:
        return f"words of length {length} are outside the limit of 2 ≤ v ≤ {MAX_V:,}"
    blocks = words if len(factors) == 1 else [renumber(word, factors) for word in words]
    return Reading(_group(factors), tuple(blocks), "", how)


def _per_orbit(words: list[int], best: Piece, group: Group) -> Iterator[Tier]:
    """One sign for each orbit. That of {0} may be left out, and is then +.

    Where no multiplier is named, any may be meant that has so many orbits.
    """
    length, context = best.length, best.context
    named = context.multipliers or context.former
    tried = [named] if named or context.orbits else []
    if not tried and SURE_V <= length < group.order // 2 and group.is_cyclic:
        by_count = generators_by_orbits(group.order)
        tried = [(h,) for count in (length, length + 1) for h in by_count.get(count, ())]
    for orbits in filter(None, (orbit_of(group, multipliers) for multipliers in tried)):
        for listed in list(given_numbering(orbits, context.orbits).values()), in_order(orbits):
            yield _on_orbits(words, length, group, listed)


def _on_orbits(words: list[int], length: int, group: Group, listed: list[int]) -> Tier:
    if len(listed) == length + 1 and listed[0] == 1:
        listed = listed[1:]
    if len(listed) != length:
        return []
    blocks = tuple(sum({listed[i] for i in elements_of(word)}) for word in words)
    return (
        [Reading(group, blocks, how="one sign for each orbit")] if max(blocks) <= group.full else []
    )


def orders_of_halves(length: int) -> range:
    """The v whose symmetric rows have halves of this length, with or without entry 0."""
    return range(max(2 * length - 2, length + 1), min(2 * length + 1, MAX_V) + 1)


def _as_halves(words: list[int], length: int, orders: Iterable[int]) -> list[Reading]:
    readings = []
    for v in filter(orders_of_halves(length).__contains__, orders):
        group, start = _group((v,)), v // 2 + 1 - length
        blocks = tuple(word << start | group.negate(word << start) for word in words)
        readings.append(Reading(group, blocks, how=HALVES))
    return readings


def _as_good(words: list[int], length: int, orders: Iterable[int]) -> Iterator[Tier]:
    """The first of four rows is skew, or else the last: its second half is negated."""
    halves = _as_halves(words, length, [v for v in orders if v % 2]) if len(words) == 4 else []
    for skew in 0, 3:
        tier: Tier = []
        for group, blocks, *_ in halves:
            upper = group.full >> group.order // 2 + 1 << group.order // 2 + 1
            rows = (*blocks[:skew], blocks[skew] ^ upper, *blocks[skew + 1 :])
            tier.append(Reading(group, rows, how=SKEW_HALVES))
        yield tier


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
    length, groups = best.length, [stated] if stated else [(v,) for v in said]
    if own := [factors for factors in groups if prod(factors) == length]:
        yield [_as_signs(words, length, own[0])]
    for factors in groups:
        yield from _per_orbit(words, best, _group(factors))
    cyclic = [factors[0] for factors in groups if len(factors) == 1]
    if cyclic:
        yield list(_as_halves(words, length, cyclic))
    if not own and (stated or not best.weak):
        yield [_as_signs(words, length, stated or (length,))]
        if not stated:
            yield list(_as_halves(words, length, _orders_by_sums(words, length)))
            cyclic += [2 * length - 1, 2 * length + 1]
    yield from _as_good(words, length, cyclic)


def _uneven_tier(pieces: Sequence[Piece], stated: Factors | None) -> Tier:
    """Words of several lengths are base sequences, or one is cut short."""
    lengths = [piece.length for piece in pieces]
    tier: Tier = [f"the words have lengths {', '.join(map(str, lengths))}; is one cut short?"]
    if len(pieces) == 4 and max(lengths) <= MAX_V // 2:
        if rows := from_base_sequences([(piece.signs, piece.length) for piece in pieces]):
            words, (v, *_) = zip(*rows, strict=True)
            reading = _as_signs(words, v, stated or (v,), BASE_SEQUENCES)
            tier.insert(0 if lengths.count(max(lengths)) == 2 else 1, reading)
    return tier


def t_sequences(pieces: Sequence[Piece], stated: Factors | None) -> Reading | str | None:
    """Read four rows of 0 and ±1, if at nearly every place just one is not 0."""
    if len(pieces) != 4 or not any(x.numbers.count(0) > 1 for x in pieces if x.numbers):
        return None
    rows = [x.numbers or [x.signs >> i & 1 for i in range(x.length)] for x in pieces]
    if len(set(map(len, rows))) > 1 or set(chain(*rows)) != {-1, 0, 1}:
        return None
    wrong = [g for g, column in enumerate(zip(*rows, strict=True), 1) if column.count(0) != 3]
    if wrong:
        message = f"not T-sequences: at place {wrong[0]}, just one of the four must differ from 0"
        return message if len(wrong) <= SLIPS and len(rows[0]) >= SAFE_V else None
    return _as_signs(from_t_sequences(rows), len(rows[0]), stated or (len(rows[0]),), T_SEQUENCES)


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
    """Yield the tiers for one to four pieces. `stated` binds, and `said` is tried first."""
    if len(pieces) == 1:
        yield from _row_tiers(pieces[0], stated, said)
        return
    best = pieces[0] if not pieces[0].weak else min(pieces, key=lambda p: p.weak)
    lists = [piece.numbers for piece in pieces if piece.numbers is not None]
    if len(lists) == len(pieces):
        yield from _list_tiers(lists, best, stated, said)
    if lists and (ternary := t_sequences(pieces, stated)):
        yield [ternary]
    lengths = [piece.length for piece in pieces]
    if lengths[0] and lengths.count(lengths[0]) == len(lengths):
        yield from _sign_tiers([piece.signs for piece in pieces], best, stated, said)
    elif all(lengths) and len(lists) < len(pieces):
        yield _uneven_tier(pieces, stated)
    elif len(lists) < len(pieces):
        yield ["some of the blocks are lists of elements, and some are rows of signs"]
