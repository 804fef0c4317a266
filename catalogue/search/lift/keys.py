"""Pools of the images that meet some linear conditions.

Each head and tail gets a key, and a head meets only the tails whose keys complete its own.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from catalogue.search.kernels.bits import ONE, ZERO, Array, Words, kernel, lowest_bit, word
from catalogue.search.kernels.draws import Draws, draw_halves
from catalogue.search.lift.pools import Sieve, products, sift

PLACE_BITS = 26  # the low bits of a key, which hold the place of its head or tail while they sort
_PLACES = word((1 << PLACE_BITS) - 1)


class Keys(NamedTuple):
    """The keys of an image's bits must add up to the target: as numbers, or else bit by bit."""

    per_bit: Words
    target: np.uint64
    is_binary: bool


@kernel
def _keys(halves: Words, start: Any, per_bit: Words, is_binary: bool) -> Words:
    keys = np.empty(len(halves), np.uint64)
    for n in range(len(halves)):
        keys[n] = start + word(n)
        for w in range(halves.shape[1]):
            rest = halves[n, w]
            while rest:
                key = per_bit[64 * w + lowest_bit(rest)]
                keys[n] = keys[n] ^ key if is_binary else keys[n] + key
                rest &= rest - ONE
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
    s: Sieve, heads: Words, tails: Words, meetings: Array, threshold: float, pool: Words, count: int
) -> int:
    for at in meetings:
        count = sift(s, heads[at[0] : at[1]], tails[at[2] : at[3]], threshold, pool, count)
    return count


def meetings(
    d: Draws, s: Sieve, keys: Keys, parent: Array, wanted: float, state: Words
) -> Iterator[tuple[Words, Words, Array, int]]:
    """Yield heads and tails in the order of their keys, their meetings, and the pairs in those."""
    per_head, per_tail = np.split(keys.per_bit, [s.middle])
    rules = (ZERO, per_head), (keys.target, per_tail if keys.is_binary else -per_tail)
    for part, numbers in enumerate(products(d, parent, wanted, float(_PLACES), state)):
        halves, ordered = [], []
        for half, rule in enumerate(rules if numbers[0] else ()):
            drawn = draw_halves(d, parent, part, half, numbers[half], state)
            ordered.append(np.sort(_keys(drawn, *rule, keys.is_binary)))
            halves.append(drawn[ordered[-1] & _PLACES])
        if halves:
            at = _meetings(*ordered)
            yield halves[0], halves[1], at, int((at[:, 1] - at[:, 0]) @ (at[:, 3] - at[:, 2]))


def fill_keyed(
    keys: Keys,
    d: Draws,
    s: Sieve,
    parent: Array,
    wanted: float,
    threshold: float,
    state: Words,
    pool: Words,
) -> tuple[int, int]:
    """Like `fill`, but only the pairs of halves that meet count as tried."""
    count = tried = 0
    for heads, tails, at, pairs in meetings(d, s, keys, parent, wanted, state):
        count, tried = _sift_each(s, heads, tails, at, threshold, pool, count), tried + pairs
    return count, tried
