"""Blocks with given images in two quotients at once, like a table with given row and column sums.

The first image is drawn as in any pool. The second, in the *side* quotient, is linear in the atoms,
so each head and tail gets a key, and a head meets only the tails whose keys complete its own.
"""

from collections.abc import Iterator
from math import ceil, exp, prod, sqrt

import numpy as np

from catalogue.search.kernels.bits import ONE, Array, Words, kernel, lowest_bit, signed, word
from catalogue.search.lift.pools import Sieve, draw, sift
from catalogue.search.lift.setting import Quotient
from catalogue.search.lift.source import Source

_PLACE_BITS = 26  # the low bits of a key, which hold the place of its head or tail while they sort
_PLACES = word((1 << _PLACE_BITS) - 1)
_COUNTED = 256  # blocks that a sample should meet, to count them all


@kernel
def _keys(halves: Words, start: Words, atoms: Words) -> Words:
    keys = np.empty(len(halves), np.uint64)
    for n in range(len(halves)):
        key, half = start[0] + word(n), halves[n]
        while half:
            key += atoms[lowest_bit(half)]
            half &= half - ONE
        keys[n] = key
    return keys


@kernel
def _meetings(left: Words, right: Words) -> Array:
    """For each key in both sorted lists, return its start and end in the first and the second."""
    found = np.empty((min(len(left), len(right)), 4), np.int64)
    count = i = j = 0
    while i < len(left) and j < len(right):
        last = min(left[i], right[j]) | _PLACES
        found[count, 0], found[count, 2] = i, j
        while i < len(left) and left[i] <= last:
            i += 1
        while j < len(right) and right[j] <= last:
            j += 1
        found[count, 1], found[count, 3] = i, j
        count += i > found[count, 0] and j > found[count, 2]
    return found[:count]


@kernel
def _sift_each(
    s: Sieve,
    middle: int,
    heads: Words,
    tails: Words,
    meetings: Array,
    threshold: float,
    pool: Words,
    count: int,
) -> int:
    for at in meetings:
        count = sift(s, middle, heads[at[0] : at[1]], tails[at[2] : at[3]], threshold, pool, count)
    return count


def _pairs(meetings: Array) -> int:
    return int((meetings[:, 1] - meetings[:, 0]) @ (meetings[:, 3] - meetings[:, 2]))


class SidedSource(Source):
    """An image here is three in a row: in `lower`, in `side`, and in the quotient of both."""

    def __init__(self, lower: Quotient, side: Quotient, upper: Quotient, role: int) -> None:
        super().__init__(lower, upper, role, side)
        self.views = [quotient.fibres[role] for quotient in (lower, side, lower.meet(side))]
        self.ends = np.cumsum([len(fibres.counts) for fibres in self.views[:-1]])
        fibres = side.fibres[role]
        self.weights = np.random.PCG64(0).random_raw(len(fibres.counts)) & ~_PLACES
        self.keys = (self.weights[fibres.fibre] * fibres.weight.astype(np.uint64))[self.order]

    def images(self, blocks: Array) -> Array:
        return np.hstack([fibres.images(blocks) for fibres in self.views])

    def _logs(self, images: Array) -> list[Array]:
        parts = np.split(images, self.ends, axis=-1)
        return [fibres.log_blocks(part) for fibres, part in zip(self.views, parts, strict=True)]

    def log_blocks(self, images: Array) -> Array:
        """As if the two images were independent, apart from what they share."""
        own, side, shared = self._logs(images)
        return np.asarray(own + side - shared)

    def count(self, image: Array, state: Words) -> tuple[float, float]:
        """Count in a sample, which is all of them if they are few."""
        own, side, shared = map(float, self._logs(image))
        share = min(1.0, max(_COUNTED * exp(shared - side), 1 << 16) / exp(own))
        met = sum(_pairs(at) / part for *_, at, part in self._products(image, share, state))
        total = met or exp(max(0, own + side - shared))
        return total, max(1.0, exp(own) / total)

    def _products(
        self, image: Array, share: float, state: Words
    ) -> Iterator[tuple[Words, Words, Array, float]]:
        """Yield heads and tails in the order of their keys, their meetings, and their share."""
        own, side, _ = np.split(image, self.ends)
        d, target = self.draws, side.astype(np.uint64)[None] @ self.weights
        spans, middle = ((0, d.cut), (d.cut, len(own) + 1)), d.starts[d.cut]
        sums, shared = np.insert(own, d.cut, 0), own[d.cut - 1]
        rules = (0 * target, self.keys[:middle]), (target, -self.keys[middle:])
        for part in range(shared + 1):
            sums[d.cut - 1 : d.cut + 1] = part, shared - part
            ways = d.totals[np.arange(len(sums)), sums].tolist()
            heads, tails = (prod(ways[first:last]) for first, last in spans)
            if not (wanted := heads * tails * share):
                continue
            many = min(tails, ceil(max(sqrt(wanted), wanted / heads)), int(_PLACES))
            numbers = min(heads, ceil(wanted / many), int(_PLACES)), many
            halves, keys = [], []
            for span, number, rule in zip(spans, numbers, rules, strict=True):
                drawn = draw(d, sums, *span, int(number), state)
                keys.append(np.sort(_keys(drawn, *rule)))
                halves.append(drawn[keys[-1] & _PLACES])
            yield halves[0], halves[1], _meetings(*keys), prod(numbers) / (heads * tails)

    def fill(
        self, image: Array, share: float, threshold: float, state: Words, pool: Words
    ) -> tuple[int, int]:
        count = tried = 0
        middle = self.draws.starts[self.draws.cut]
        for heads, tails, at, _ in self._products(image, share, state):
            count = _sift_each(self.sieve, middle, heads, tails, at, threshold, pool, signed(count))
            tried += _pairs(at)
        return count, tried
