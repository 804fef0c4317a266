"""Pools: the flattest of many images that all lie over one image in a lower quotient.

Heads and tails are drawn apart, and every head is tried with every tail, so a candidate costs a
few vector additions. A pool has a column for each image: its hash, the words of its head and of
its tail and, if there is one more row, its score.
"""

from typing import Any, NamedTuple

import numpy as np

from catalogue.search.kernels.bits import (
    ONE,
    ZERO,
    Array,
    Words,
    inner_kernel,
    kernel,
    lowest_bit,
    signed,
    word,
)
from catalogue.search.kernels.draws import (
    BY_BLOCKS,
    DISTINCT,
    Draws,
    count_halves,
    count_parts,
    draw_halves,
    uniform,
)
from catalogue.search.kernels.lanes import LANES, above, larger, load, spread, store

_TILE = 1024  # tails in hand at once
_GANG = 16  # heads that meet one vector of tails while it is in the nearest cache
_MAX_HALVES = 2.0**17  # of one product, whose heads' transforms are all held
_BOUND = 1.002  # on a power, as a share of the whole; single precision errs by a tenth of the slack
_FAR = 1e6  # a transform that no bound lets through


class Sieve(NamedTuple):
    """The tables that judge and hash images, at the characters that are new in a step."""

    middle: int  # the first bit of a tail
    transforms: Array  # [bit, parts * class + part], scaled so that a family's powers add up to 1
    parts: int
    slopes: Array  # [class]: a score is the sum of the squares of slope * power + offset
    offsets: Array
    terms: Words  # [bit a, bit b ≥ a]: the hash of the difference counts is their sum


@inner_kernel
def _list_bits(half: Words, first: int, bits: Words) -> int:
    count = 0
    for w in range(len(half)):
        rest = half[w]
        while rest:
            bits[count] = first + 64 * w + lowest_bit(rest)
            count, rest = count + 1, rest & rest - ONE
    return count


@inner_kernel
def _describe(s: Sieve, half: Words, first: int, bits: Words, transform: Array) -> Any:
    """Return the hash of a head or a tail, and write its transform."""
    for j in range(len(transform)):
        transform[j] = 0
    total, count = ZERO, _list_bits(half, first, bits)
    for n in range(count):
        row, terms = s.transforms[bits[n]], s.terms[bits[n]]
        for j in range(len(transform)):
            transform[j] += row[j]
        for m in range(n, count):
            total += terms[bits[word(m)]]
    return total


@inner_kernel
def _tabulate_cross(s: Sieve, head: Words, bits: Words, cross: Words, nibbles: Words) -> None:
    """nibbles[16d + x] gets what the hash gains between this head and a tail with x as nibble d."""
    for b in range(len(cross)):
        cross[b] = ZERO
    for n in range(_list_bits(head, 0, bits)):
        row = s.terms[bits[n], s.middle :]
        for b in range(len(row)):
            cross[b] += row[b]
    for d in range((len(s.terms) - s.middle + 3) >> 2):
        for bit in range(4):
            for x in range(16 * d, 16 * d + (1 << bit)):
                nibbles[word(x + (1 << bit))] = nibbles[word(x)] + cross[4 * d + bit]


@inner_kernel
def _flat(s: Sieve, head: Array, tile: Array, at: int, threshold: float) -> Any:
    """Score one head with the next LANES tails, and mark those that are flat enough."""
    score, peak, j = spread(0.0), spread(0.0), 0
    for c in range(len(s.slopes)):
        x = spread(head[word(j)]) + load(tile, at + j * LANES)
        y = spread(head[word(j + 1)]) + load(tile, at + (j + 1) * LANES)
        power = x * x + y * y
        if s.parts == 4:
            x = spread(head[word(j + 2)]) + load(tile, at + (j + 2) * LANES)
            y = spread(head[word(j + 3)]) + load(tile, at + (j + 3) * LANES)
            power = power + x * x + y * y
        off = power * spread(s.slopes[c]) + spread(s.offsets[c])
        score, peak = score + off * off, larger(peak, power)
        j += s.parts
    return score, above(spread(threshold), score) & above(spread(_BOUND), peak)


@inner_kernel
def _mark(s: Sieve, heads: Array, tile: Array, length: int, threshold: float, flat: Words) -> None:
    for t in range(0, length, LANES):
        for h in range(len(heads)):
            flat[h, t // LANES] = _flat(s, heads[h], tile, t * heads.shape[1], threshold)[1]


@kernel
def sift(s: Sieve, heads: Words, tails: Words, threshold: float, pool: Words, count: int) -> int:
    """Add the flat images of a product to the pool, until it is full. Return the new count."""
    width, words, last = s.transforms.shape[1], heads.shape[1], (len(s.terms) - s.middle + 3) >> 2
    spectra, own = np.empty((len(heads), width), np.float32), np.empty(len(heads), np.uint64)
    bits, cross = np.empty(64 * words, np.uint64), np.empty(64 * words, np.uint64)
    for h in range(len(heads)):
        own[h] = _describe(s, heads[h], 0, bits, spectra[h])
    room = np.empty(min(_TILE, len(tails) + LANES) * width + 16, np.float32)
    tile = room[-np.int64(room.ctypes.data >> 2) & 15 :]  # starts on a cache line
    row, scores = np.empty(width, np.float32), np.empty(LANES, np.float32)
    hashes, nibbles = np.empty(_TILE, np.uint64), np.zeros(256 * words, np.uint64)
    flat, is_scored = np.empty((_GANG, _TILE // LANES), np.uint64), len(pool) % 2 == 0
    for start in range(0, len(tails), _TILE):
        length = min(_TILE, len(tails) - start)
        for t in range(-(-length // LANES) * LANES):
            if t < length:
                hashes[t] = _describe(s, tails[start + t], s.middle, bits, row)
            for j in range(width):
                tile[(t // LANES * width + j) * LANES + t % LANES] = row[j] if t < length else _FAR
        for h in range(len(heads)):
            if h % _GANG == 0:
                _mark(s, spectra[h : h + _GANG], tile, length, threshold, flat)
            ready = False
            for t in range(0, length, LANES):
                marks = flat[h % _GANG, t // LANES]
                if marks and is_scored:
                    store(scores, 0, _flat(s, spectra[h], tile, t * width, threshold)[0])
                if marks and not ready:
                    _tabulate_cross(s, heads[h], bits, cross, nibbles)
                    ready = True
                while marks:
                    if count == pool.shape[1]:
                        return count
                    lane, column = lowest_bit(marks), word(count)
                    total = own[h] + hashes[word(t + lane)]
                    for w in range(words):
                        tail = tails[word(start + t + lane), w]
                        pool[1 + w, column], pool[1 + words + w, column] = heads[h, w], tail
                        for d in range(16 * w, min(last, 16 * w + 16)):
                            total += nibbles[word(16 * d) + (tail & word(15))]
                            tail >>= word(4)
                    pool[0, column] = total
                    if is_scored:
                        pool[-1, column] = scores[lane]
                    count, marks = count + 1, marks & marks - ONE
    return count


@kernel
def products(d: Draws, image: Array, wanted: float, most: float, state: Words) -> Array:
    """Share some pairs among the parts that a head can take. Return the heads and tails of each."""
    blocks, found = count_parts(d, signed(BY_BLOCKS), image), np.zeros((image[d.cut - 1] + 1, 2))
    is_whole, scale = wanted >= count_parts(d, signed(DISTINCT), image).sum(), wanted / blocks.sum()
    for part in range(len(blocks)):
        heads = min(most, count_halves(d, signed(DISTINCT), image, part, signed(0)))
        tails = min(most, count_halves(d, signed(DISTINCT), image, part, signed(1)))
        pairs = heads * tails if is_whole else np.floor(blocks[part] * scale + uniform(state))
        if pairs:
            side = np.ceil(pairs**0.5 / LANES) * LANES if pairs > LANES**2 else np.ceil(pairs**0.5)
            found[part, 1] = min(tails, max(side, np.ceil(pairs / heads)))
            found[part, 0] = min(heads, np.ceil(pairs / found[part, 1]))
    return found


@kernel
def fill(
    d: Draws, s: Sieve, image: Array, wanted: float, threshold: float, state: Words, pool: Words
) -> tuple[int, int]:
    """Try about `wanted` images over one. Return how many were kept, and tried."""
    count, tried, numbers = signed(0), 0, products(d, image, wanted, _MAX_HALVES, state)
    for part in range(len(numbers)):
        if numbers[part, 0]:
            heads = draw_halves(d, image, part, signed(0), numbers[part, 0], state)
            tails = draw_halves(d, image, part, signed(1), numbers[part, 1], state)
            count = sift(s, heads, tails, threshold, pool, count)
            tried += len(heads) * len(tails)
    return count, tried
