"""Visit about one block of each orbit of x -> ux + t, as products of two short lists.

The key of a block is its size and its first three power sums modulo v. The maps act on keys,
so it is enough to visit the blocks whose key is the least of its orbit. Keys add: a block is a
head (its first atoms) and a tail (the rest), and all the tails with one key go with the same
heads. A *unit* of work is one list of tails, sorted by their third sum, with those heads.

Other groups and restricted spaces use the modulus 1, which makes the key the size alone. But a
restricted space of Z_v has a third sum: of a power that its multipliers fix and the others do not.
"""

from functools import lru_cache
from math import gcd, isqrt
from typing import Any, NamedTuple

import numpy as np

from catalogue.maths.integers import units
from catalogue.search.kernels.bits import ONE, Array, Words, kernel, subset_sums, word
from catalogue.search.two_pass.layout import Layout

TAILS = 512  # the most tails in hand at once: their tables stay in the processor's cache
_UNIT_BLOCKS = 30_000_000
_MOST_SHARE = 0.3  # a key that saves less is not worth its short loops


class Half(NamedTuple):
    """The subsets of some atoms, as a small low part and a high part indexed by key."""

    low: Words
    low_keys: Array  # [subset]: size, p1, p2, p3
    high: Words  # sorted by size, p1, p2
    high_third: Array
    starts: Array  # [flat index of size, p1, p2]: the first such entry of `high`


class Enumeration(NamedTuple):
    """The blocks of one size in a space, cut into `units` units."""

    size: int
    modulus: int
    third_modulus: int
    head_atoms: int
    heads: Half
    tails: Half
    wanted: Array  # rows p1, p2, first p3, number of p3: the least keys
    stripes: int  # a long list is cut into this many, by its low part
    units: int


def modulus_of(layout: Layout) -> int:
    v = layout.group.order
    return v if layout.group.is_cyclic and len(layout.atoms) == v else 1


def _third_modulus(v: int) -> int:
    """If 3 divides v, cubes are defined modulo 3v. They need to be, since p3 = p1 modulo 3."""
    return v if v % 3 else 3 * v


@lru_cache(maxsize=64)
def least_keys(v: int, size: int) -> tuple[Array, float]:
    """Return the least (p1, p2, p3) of each orbit in runs of p3, and their share of all keys.

    >>> least_keys(7, 3)[0].tolist()
    [[0, 0, 0, 4], [0, 1, 0, 4], [0, 3, 0, 4]]
    """
    u, t, top = np.array(units(v))[:, None], np.arange(v), _third_modulus(v)
    step = top // v
    unseen = np.repeat((np.arange(top) - t[:, None, None]) % step == 0, v, axis=1)
    runs: list[list[int]] = []
    orbits = 0
    while unseen.any():
        p1, p2, p3 = map(int, np.unravel_index(unseen.argmax(), unseen.shape))
        unseen[
            (u * p1 + size * t) % v,
            (u**2 * p2 + 2 * u * t * p1 + size * t**2) % v,
            (u**3 * p3 + 3 * u**2 * t * p2 + 3 * u * t**2 * p1 + size * t**3) % top,
        ] = False
        orbits += 1
        if runs and runs[-1][:2] == [p1, p2] and sum(runs[-1][2:]) == p3:
            runs[-1][3] += step
        else:
            runs.append([p1, p2, p3, step])
    return np.array(runs), orbits / v**3


class Keys(NamedTuple):
    """The third sum of a space, and the keys to visit."""

    thirds: list[int]  # [atom]
    top: int  # its modulus
    wanted: Array
    share: float


@lru_cache(maxsize=64)
def _restricted_keys(layout: Layout) -> Keys:
    """Of the sums of x^e, take the one that has the fewest orbits for its number of values."""
    v, best = layout.group.order, Keys([0] * len(layout.atoms), 1, np.array([[0, 0, 0, 1]]), 1.0)
    for e in range(1, v) if layout.group.is_cyclic else ():
        if len(units(v)) % e == 0:
            sums = [sum(pow(x, e, v) for x in atom) % v for atom in layout.atoms]
            top = v // gcd(v, *sums)
            factors = list({pow(u, e, top) for u in units(v)})
            least = np.unique((np.outer(factors, np.arange(top)) % top).min(axis=0))
            if len(least) / top < min(best.share, _MOST_SHARE):
                wanted = np.array([[0, 0, third, 1] for third in least])
                best = Keys([x * top // v for x in sums], top, wanted, len(least) / top)
    return best


def _wanted(layout: Layout, size: int) -> tuple[int, Array, float]:
    q = modulus_of(layout)
    return (_third_modulus(q), *least_keys(q, size)) if q > 1 else _restricted_keys(layout)[1:]


@lru_cache(maxsize=8)
def _half(layout: Layout, first: int, last: int) -> Half:
    q, cut = modulus_of(layout), max(last - 16, min(last, first + 3))
    cubes = [x**3 for x in range(q)], _third_modulus(q)
    thirds, top = cubes if q > 1 else _restricted_keys(layout)[:2]
    keys = np.array(
        [[len(a), a[0], a[0] ** 2, t] for a, t in zip(layout.atoms, thirds, strict=True)]
    )
    words = ONE << np.arange(len(keys), dtype=np.uint64)
    low, high = subset_sums(keys[first:cut]), subset_sums(keys[cut:last])
    low[:, 1:] %= q, q, top
    high[:, 1:] %= q, q, top
    flat = (high[:, 0] * q + high[:, 1]) * q + high[:, 2]
    order = np.argsort(flat, kind="stable")
    starts = np.searchsorted(flat[order], np.arange((high[-1, 0] + 1) * q * q + 1))
    return Half(
        subset_sums(words[first:cut]),
        low,
        subset_sums(words[cut:last])[order],
        high[order, 3],
        starts,
    )


def enumeration(layout: Layout, size: int) -> Enumeration:
    """Build the tables for the blocks of this size."""
    m, q = len(layout.atoms), modulus_of(layout)
    h = (m - 1) // 2
    heads, tails = _half(layout, 0, h), _half(layout, h, m)
    top, wanted, share = _wanted(layout, size)
    blocks = 2**m // q**4 if q > 1 else int(2**m * share)
    stripes = min(isqrt(blocks // (m * _UNIT_BLOCKS)) | 1, len(heads.low))
    count = (size + 1) * q * q * stripes * stripes
    return Enumeration(size, q, top, h, heads, tails, wanted, stripes, count)


def blocks_to_visit(layout: Layout, size: int) -> float:
    """Estimate the blocks in all units, taking keys to be evenly spread."""
    return layout.blocks_of_size(size) * _wanted(layout, size)[2]


@kernel
def _subsets(
    half: Half, e: Enumeration, size: int, p1: int, p2: int, stripe: int
) -> tuple[Words, Array]:
    """Return one stripe of the subsets with this size, p1 and p2, and the p3 of each."""
    keys, starts, high, high_third = half.low_keys, half.starts, half.high, half.high_third
    q, top = e.modulus, e.third_modulus
    spans = np.zeros((len(keys), 2), np.int64)
    count, p1, p2 = 0, p1 % q, p2 % q
    for n in range(stripe, len(keys), e.stripes):
        first, second = p1 - keys[n, 1], p2 - keys[n, 2]
        at = ((size - keys[n, 0] + (first < 0)) * q + first + (second < 0)) * q + second
        if 0 <= at < len(starts) - 1:
            spans[n, 0], spans[n, 1] = starts[at], starts[at + 1]
            count += starts[at + 1] - starts[at]
    words, thirds = np.empty(count, np.uint64), np.empty(count, np.int64)
    for n in range(stripe, len(keys), e.stripes):
        for at in range(spans[n, 0], spans[n, 1]):
            count -= 1
            third = keys[n, 3] + high_third[at]
            words[count], thirds[count] = half.low[n] | high[at], third - top * (third >= top)
    return words, thirds


@kernel
def open_unit(e: Enumeration, unit: int) -> tuple[Words, Words, Array]:
    """Return the unit's tails, its heads, and for each head the span of tails that go with it."""
    top, wanted = e.third_modulus, e.wanted
    rest, tail_stripe = divmod(unit, e.stripes)
    rest, head_stripe = divmod(rest, e.stripes)
    rest, p2 = divmod(rest, e.modulus)
    size, p1 = divmod(rest, e.modulus)
    unsorted, thirds = _subsets(e.tails, e, size, p1, p2, tail_stripe)
    starts = np.zeros(top + 2, np.int64)
    for third in thirds:
        starts[third + 2] += 1
    for third in range(top):
        starts[third + 2] += starts[third + 1]
    tails = np.empty_like(unsorted)
    for n in range(len(tails)):  # a counting sort, which leaves starts[p3] at the first such tail
        tails[starts[thirds[n] + 1]] = unsorted[n]
        starts[thirds[n] + 1] += 1

    lists = [
        _subsets(e.heads, e, e.size - size, wanted[r, 0] - p1, wanted[r, 1] - p2, head_stripe)
        for r in range(len(wanted) if len(tails) else 0)
    ]
    room = 2 * sum([len(words) for words, _ in lists])
    heads, spans, count = np.empty(room, np.uint64), np.empty((room, 2), np.int64), 0
    for r, (words, thirds) in enumerate(lists):
        length = wanted[r, 3]
        for n in range(len(words)):
            first = 0 if length == top else wanted[r, 2] - thirds[n]
            first += top * (first < 0)
            for a, b in ((first, min(first + length, top)), (0, max(first + length - top, 0))):
                heads[count], spans[count, 0], spans[count, 1] = words[n], starts[a], starts[b]
                count += starts[a] < starts[b]
    return tails, heads[:count], spans[:count]


@kernel
def are_least(blocks: Words, symmetries: Array) -> Any:
    """Mark the blocks that no symmetry makes smaller. Most are beaten within a few tries."""
    marks = np.ones(len(blocks), np.bool_)
    for n in range(len(blocks)):
        for g in range(len(symmetries)):
            own = other = ONE
            for a in range(symmetries.shape[1]):
                own, other = blocks[n] >> word(a) & ONE, blocks[n] >> word(symmetries[g, a]) & ONE
                if own != other:
                    break
            if other < own:
                marks[n] = False
                break
    return marks
