"""Pools: the flattest of many blocks that all have one image in a quotient.

The atoms are sorted by fibre and cut into a head and a tail of one word each. Heads and tails
are drawn apart, and every head is tried with every tail, so a candidate costs a few vector
additions. The fibre at the cut is two *pieces*, and each way to share its sum is a product.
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
    mix,
    signed,
    word,
)
from catalogue.search.kernels.lanes import LANES, above, larger, load, spread, store

_TILE = 1024  # tails in hand at once
_GANG = 16  # heads that meet one vector of tails while it is in the nearest cache
_MAX_HEADS = 1 << 17
_EXACT = 2.0**50  # counts below this are exact in floating point


class Draws(NamedTuple):
    """The tables that draw blocks with a given image."""

    weights: Array  # [atom]
    starts: Array  # [piece]: its first atom
    cut: int  # the first piece of the tail; it shares a fibre with the piece before
    totals: Array  # [piece, sum]: subsets of the piece
    ways: Array  # [atom, sum]: subsets of the later atoms of its piece


class Sieve(NamedTuple):
    """The tables that judge and hash blocks, at the characters that are new in a step."""

    transforms: Array  # [atom, parts * class + part]
    parts: int
    slopes: Array  # [class]: a score is the sum of the squares of slope * power + offset
    offsets: Array
    bound: np.float32
    terms: Words  # [atom a, atom b ≥ a]: the hash of the difference counts is their sum


def draws(fibres: Array, weights: Array) -> Draws:
    """Build the tables for atoms that are sorted by fibre."""
    atoms = len(fibres)
    edges = np.flatnonzero(np.diff(fibres, prepend=-1, append=-1))
    middle = int(edges[abs(edges - atoms // 2).argmin()])
    if abs(middle - atoms // 2) > atoms // 8 or max(middle, atoms - middle) > 64:
        middle = atoms // 2
    cut = int(fibres[middle]) + 1
    starts = np.insert(edges, cut, middle)
    width = int(np.bincount(fibres, weights).max()) + 1
    totals, ways = np.zeros((len(starts) - 1, width)), np.zeros((atoms, width))
    totals[:, 0] = 1
    for piece, total in enumerate(totals):
        for a in reversed(range(starts[piece], starts[piece + 1])):
            ways[a] = total
            total[weights[a] :] += ways[a, : -weights[a]]
    return Draws(weights, starts, cut, totals, ways)


@inner_kernel
def _uniform(state: Words) -> float:
    state[0] += word(0x9E3779B97F4A7C15)
    return float(mix(state[0]) >> word(11)) * 2.0**-53


@inner_kernel
def _count(d: Draws, sums: Array, first: int, last: int) -> float:
    count = 1.0
    for piece in range(first, last):
        count *= d.totals[piece, sums[piece]]
    return count


@kernel
def draw(d: Draws, sums: Array, first: int, last: int, number: int, state: Words) -> Words:
    """Return subsets of some pieces with these sums: one from each of `number` equal strata."""
    count, words = _count(d, sums, first, last), np.empty(number, np.uint64)
    for n in range(number):
        low, high = np.floor(n * count / number), np.floor((n + 1) * count / number)
        rank, block = low + np.floor(_uniform(state) * (high - low)), ZERO
        for piece in range(first, last):
            left, total = sums[piece], d.totals[piece, sums[piece]]
            place = _uniform(state) * total * (1 - 2.0**-40)
            if count < _EXACT:
                place, rank = rank - np.floor(rank / total) * total, np.floor(rank / total)
            for a in range(d.starts[piece], d.starts[piece + 1]):
                without = d.ways[a, left]
                taken = (place >= without) & (left >= d.weights[a])
                place, left = place - without * taken, left - d.weights[a] * taken
                block |= word(taken) << word(a - d.starts[first])
        words[n] = block
    return words


@inner_kernel
def _describe(s: Sieve, block: Any, first: int, transform: Array) -> Any:
    """Return the hash of a head or a tail, and write its transform."""
    for j in range(len(transform)):
        transform[j] = 0
    total = ZERO
    while block:
        a, rest = first + lowest_bit(block), block
        row = s.transforms[a]
        for j in range(len(transform)):
            transform[j] += row[j]
        while rest:
            total += s.terms[a, first + lowest_bit(rest)]
            rest &= rest - ONE
        block &= block - ONE
    return total


@inner_kernel
def _tabulate_cross(terms: Words, head: Any, middle: int, cross: Words, digits: Words) -> None:
    """digits[16d + x] gets what the hash gains between this head and a tail whose digit d is x."""
    for b in range(64):
        cross[b] = ZERO
    while head:
        row = terms[lowest_bit(head), middle:]
        for b in range(len(row)):
            cross[b] += row[b]
        head &= head - ONE
    for d in range((len(terms) - middle + 3) >> 2):
        for bit in range(4):
            for x in range(1 << bit):
                digits[word(16 * d + (1 << bit) + x)] = (
                    digits[word(16 * d + x)] + cross[4 * d + bit]
                )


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
    return score, above(spread(threshold), score) & above(spread(s.bound), peak)


@inner_kernel
def _mark(s: Sieve, heads: Array, tile: Array, length: int, threshold: float, flat: Words) -> None:
    for t in range(0, length, LANES):
        for h in range(len(heads)):
            flat[h, t // LANES] = _flat(s, heads[h], tile, t * heads.shape[1], threshold)[1]


@kernel
def sift(
    s: Sieve, middle: int, heads: Words, tails: Words, threshold: float, pool: Words, count: int
) -> int:
    """Add the flat blocks of a product to the pool, until it is full. Return the new count."""
    width, last = s.transforms.shape[1], (len(s.terms) - middle + 3) >> 2
    spectra, own = np.empty((len(heads), width), np.float32), np.empty(len(heads), np.uint64)
    for h in range(len(heads)):
        own[h] = _describe(s, heads[h], 0, spectra[h])
    room = np.empty(_TILE * width + 16, np.float32)
    tile = room[-np.int64(room.ctypes.data >> 2) & 15 :]  # starts on a cache line
    row, scores = np.empty(width, np.float32), np.empty(LANES, np.float32)
    hashes, cross = np.empty(_TILE, np.uint64), np.empty(64, np.uint64)
    digits, flat = np.zeros(256, np.uint64), np.empty((_GANG, _TILE // LANES), np.uint64)
    for start in range(0, len(tails), _TILE):
        length = min(_TILE, len(tails) - start)
        for t in range(-(-length // LANES) * LANES):
            if t < length:
                hashes[t] = _describe(s, tails[start + t], middle, row)
            for j in range(width):
                tile[(t // LANES * width + j) * LANES + t % LANES] = row[j] if t < length else 1e6
        for h in range(len(heads)):
            if h % _GANG == 0:
                _mark(s, spectra[h : h + _GANG], tile, length, threshold, flat)
            ready = False
            for t in range(0, length, LANES):
                marks = flat[h % _GANG, t // LANES]
                if len(pool) > 3:
                    store(scores, 0, _flat(s, spectra[h], tile, t * width, threshold)[0])
                if marks and not ready:
                    _tabulate_cross(s.terms, heads[h], middle, cross, digits)
                    ready = True
                while marks:
                    if count == pool.shape[1]:
                        return count
                    lane = lowest_bit(marks)
                    tail, total = tails[word(start + t + lane)], own[h] + hashes[word(t + lane)]
                    for d in range(last):
                        total += digits[word(16 * d) + (tail >> word(4 * d) & word(15))]
                    pool[0, count], pool[1, count], pool[2, count] = total, heads[h], tail
                    if len(pool) > 3:
                        pool[3, count] = scores[lane]
                    count += 1
                    marks &= marks - ONE
    return count


@kernel
def fill(
    d: Draws, s: Sieve, image: Array, share: float, threshold: float, state: Words, pool: Words
) -> tuple[int, int]:
    """Try this share of the blocks with an image. Return how many were kept, and tried.

    The rows of `pool` get hashes, heads, tails and, if there is a fourth, scores.
    """
    sums, pieces = np.empty(len(image) + 1, np.int64), len(image) + 1
    for piece in range(pieces):
        sums[piece] = image[piece - (piece >= d.cut)]
    count = tried = 0
    for part in range(image[d.cut - 1] + 1):
        sums[d.cut - 1], sums[d.cut] = part, image[d.cut - 1] - part
        heads, tails = _count(d, sums, 0, d.cut), _count(d, sums, d.cut, pieces)
        wanted = np.floor(heads * tails * share + _uniform(state))
        if wanted:
            side = np.ceil(wanted**0.5 / LANES) * LANES if wanted > 1024 else np.ceil(wanted**0.5)
            tails = min(tails, max(side, np.ceil(wanted / min(heads, _MAX_HEADS))))
            heads = min(heads, _MAX_HEADS, np.ceil(wanted / tails))
            left = draw(d, sums, signed(0), d.cut, int(heads), state)
            right = draw(d, sums, d.cut, pieces, int(tails), state)
            count = sift(s, d.starts[d.cut], left, right, threshold, pool, signed(count))
            tried += len(left) * len(right)
    return count, tried
