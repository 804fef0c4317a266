"""Draw vectors of digits whose weighted sums over some fibres are given.

The digits are sorted by fibre and cut into a head and a tail, which are drawn apart. The fibre at
the cut is two *pieces*, and any other is one. A half is held in binary, as a row of words.
A value of a digit stands for a number of blocks, and the tables count in two ways: each vector
once, which lists them, and each as often as it has blocks, which samples them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from catalogue.search.kernels.bits import Array, Words, inner_kernel, kernel, mix, signed, word

DISTINCT, BY_BLOCKS = 0, 1
_ROUNDING = 2.0**-50  # the relative error of a place among the vectors
_TOLERANCE = 2.0**-20  # a place that is less sure than this is drawn afresh
_FAIR_CUT = 1 / 8  # a cut between fibres saves a loop, so it may be this far from the middle


class Draws(NamedTuple):
    weights: Array  # [digit]
    ranges: Array  # [digit]: one more than its greatest value
    places: Array  # [digit]: its first bit, counting through the head and then the tail
    starts: Array  # [piece]: its first digit
    cut: int  # the first piece of the tail; it shares a fibre with the piece before
    words: int  # of a half
    repeats: Array  # [count, digit, value]
    totals: Array  # [count, piece, sum]
    ways: Array  # [count, digit, sum]: the same, for the later digits of its piece


@kernel
def _tabulate(d: Draws) -> None:
    for count in range(2):
        for piece in range(len(d.starts) - 1):
            total = d.totals[count, piece]
            total[0] = 1
            for a in range(d.starts[piece + 1] - 1, d.starts[piece] - 1, -1):
                for n in range(len(total)):
                    d.ways[count, a, n], total[n] = total[n], 0
                for x in range(d.ranges[a]):
                    for n in range(x * d.weights[a], len(total)):
                        total[n] += d.repeats[count, a, x] * d.ways[count, a, n - x * d.weights[a]]


def draws(fibre: Array, fibres: int, weights: Array, blocks: Sequence[Array]) -> Draws:
    """Build the tables. `blocks` has, for each digit, the number that each value stands for."""
    ranges = np.array([len(row) for row in blocks])
    places = np.cumsum([0, *(int(n - 1).bit_length() for n in ranges)])
    edges = np.searchsorted(fibre, np.arange(fibres + 1))
    lopsided = abs(places / places[-1] - 0.5)
    middle = edges[lopsided[edges].argmin()]
    middle = min(middle if lopsided[middle] <= _FAIR_CUT else lopsided.argmin(), len(fibre) - 1)
    cut = int(fibre[middle]) + 1
    repeats = np.zeros((2, len(fibre), ranges.max()))
    repeats[BY_BLOCKS][np.arange(ranges.max()) < ranges[:, None]] = np.concatenate(blocks)
    repeats[DISTINCT] = repeats[BY_BLOCKS] > 0
    sums = int(np.bincount(fibre, weights * (ranges - 1)).max()) + 1
    words = -(-int(max(places[middle], places[-1] - places[middle])) // 64)
    totals, ways = np.zeros((2, fibres + 1, sums)), np.zeros((2, len(fibre), sums))
    starts = np.insert(edges, cut, middle)
    tables = Draws(weights, ranges, places, starts, cut, words, repeats, totals, ways)
    _tabulate(tables)
    return tables


@inner_kernel
def uniform(state: Words) -> float:
    state[0] += word(0x9E3779B97F4A7C15)
    return float(mix(state[0]) >> word(11)) * 2.0**-53


@inner_kernel
def _sum_of(d: Draws, image: Array, part: int, piece: int) -> int:
    """The head takes `part` of the sum of the fibre at the cut."""
    whole = signed(image[piece - (piece >= d.cut)])
    return part if piece == d.cut - 1 else whole - part if piece == d.cut else whole


@inner_kernel
def _pieces(d: Draws, half: int) -> tuple[int, int]:
    return (d.cut, len(d.starts) - 1) if half else (0, d.cut)


@inner_kernel
def count_halves(d: Draws, count: int, image: Array, part: int, half: int) -> float:
    """Count the heads, if `half` is 0, or the tails."""
    total, (first, last) = 1.0, _pieces(d, half)
    for piece in range(first, last):
        total *= d.totals[count, piece, _sum_of(d, image, part, piece)]
    return total


@kernel
def count_parts(d: Draws, count: int, image: Array) -> Array:
    """Count the vectors for each part that the head can take."""
    found = np.empty(image[d.cut - 1] + 1)
    for part in range(len(found)):
        found[part] = count_halves(d, count, image, part, signed(0))
        found[part] *= count_halves(d, count, image, part, signed(1))
    return found


@inner_kernel
def _decode(
    d: Draws, count: int, image: Array, part: int, half: int, place: float, state: Words, out: Words
) -> None:
    """Write the half that stands at a place from 0 to 1, by arithmetic decoding."""
    error, (first, last) = _ROUNDING, _pieces(d, half)
    for piece in range(first, last):
        left = _sum_of(d, image, part, piece)
        total = d.totals[count, piece, left]
        place, error = place * total, error * total
        for a in range(d.starts[piece], d.starts[piece + 1]):
            if error > _TOLERANCE * total:
                place, error = uniform(state) * total, _ROUNDING * total
            value, low, below = 0, 0.0, 0.0
            for x in range(d.ranges[a]):
                rest = left - x * d.weights[a]
                mass = d.repeats[count, a, x] * d.ways[count, a, max(rest, 0)] * (rest >= 0)
                taken = (mass > 0) & (below <= place)
                value, low = (x if taken else value), (below if taken else low)
                below += mass
            left -= value * d.weights[a]
            total, scale = d.ways[count, a, left], 1 / d.repeats[count, a, value]
            place, error = (place - low) * scale, error * scale
            at = d.places[a] - d.places[d.starts[first]]
            out[at >> 6] |= word(value) << word(at & 63)
            if (at & 63) + d.places[a + 1] - d.places[a] > 64:
                out[(at >> 6) + 1] |= word(value) >> word(-at & 63)


@kernel
def draw_halves(d: Draws, image: Array, part: int, half: int, number: float, state: Words) -> Words:
    """Return distinct halves: all of them, or one from each of `number` strata of the blocks."""
    distinct = count_halves(d, signed(DISTINCT), image, part, half)
    count, strata = (DISTINCT, distinct) if number >= distinct else (BY_BLOCKS, number)
    found, length = np.zeros((int(strata), d.words), np.uint64), 0
    for n in range(len(found)):
        place = (n + (0.5 if count == DISTINCT else uniform(state))) / len(found)
        _decode(d, signed(count), image, part, half, place, state, found[length])
        is_new = length == 0
        for w in range(d.words):
            is_new |= found[length, w] != found[length - 1, w]
        if not is_new:
            found[length] = 0
        length += is_new
    return found[:length]


@kernel
def unpack(d: Draws, halves: Words) -> Array:
    """Turn rows that hold a head and a tail into rows of bits."""
    middle, bits = d.places[d.starts[d.cut]], np.empty((len(halves), d.places[-1]), np.float32)
    for n in range(len(halves)):
        for b in range(d.places[-1]):
            at = b if b < middle else b - middle + 64 * d.words
            bits[n, b] = halves[n, at >> 6] >> word(at & 63) & word(1)
    return bits


@kernel
def sample(d: Draws, image: Array, number: int, state: Words) -> Array:
    """Return the vectors of independent, uniform blocks, as rows of bits."""
    by_blocks, halves = signed(BY_BLOCKS), np.zeros((number, 2 * d.words), np.uint64)
    parts = count_parts(d, by_blocks, image)
    total = parts.sum()
    for n in range(number):
        place, part = uniform(state) * total * (1 - _TOLERANCE), 0
        while place >= parts[part]:
            place, part = place - parts[part], part + 1
        for half in range(2):
            out = halves[n, half * d.words :]
            _decode(d, by_blocks, image, part, half, uniform(state), state, out)
    return unpack(d, halves)


@kernel
def sums_over(bits: Array, rows: Array) -> Array:
    """Return bits @ rows. BLAS would start threads for it, which cost more than they save."""
    sums = np.zeros((len(bits), rows.shape[1]), np.float32)
    for n in range(len(bits)):
        for b in range(len(rows)):
            bit, row, total = bits[n, b], rows[b], sums[n]
            for j in range(len(row)):
                total[j] += bit * row[j]
    return sums
