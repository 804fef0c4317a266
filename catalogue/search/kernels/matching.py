"""Find x + y = z among three lists of 64-bit hashes.

The low bits of a hash name its bucket. One bucket of z at a time goes into a filter of bits that
fits in the processor's cache, and each x then meets just one bucket of y: a vector loop of one
addition and one probe for each pair.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from catalogue.search.kernels.bits import (
    ONE,
    Array,
    Words,
    inner_kernel,
    kernel,
    lowest_bit,
    mix,
    signed,
    word,
)
from catalogue.search.kernels.lanes import PROBES, probe

_BITS_PER_KEY = 128
_PENDING = 4096


@kernel
def _partition(hashes: Words, bits: int) -> tuple[Words, Array]:
    """Return the hashes in the order of their buckets, and where each bucket starts."""
    mask, starts = word((1 << bits) - 1), np.zeros((1 << bits) + 2, np.int64)
    for value in hashes:
        starts[(value & mask) + word(2)] += 1
    for bucket in range(1 << bits):
        starts[bucket + 2] += starts[bucket + 1]
    ordered = np.empty(len(hashes), np.uint64)
    for value in hashes:
        ordered[word(starts[(value & mask) + ONE])] = value
        starts[(value & mask) + ONE] += 1
    return ordered, starts


@inner_kernel
def _probe_pairs(
    xs: Words,
    first: int,
    keys: Array,
    starts: Array,
    bucket: int,
    bits: int,
    sieve: Array,
    pending: Array,
) -> tuple[int, int]:
    """List the vectors of pairs that the filter lets through, from xs[first] until the list is
    long. No branch depends on the filter. Return the next x, and the length of the list."""
    count, mask, low = 0, np.uint32(32 * len(sieve) - 1), word((1 << bits) - 1)
    while first < len(xs) and count < _PENDING:
        partner = word(bucket) - xs[first] & low
        shift = np.uint32(xs[first] + partner >> word(bits))
        for at in range(starts[partner], starts[partner + ONE], 2 * PROBES):
            marks = probe(keys, at, shift, sieve, mask)
            marks |= probe(keys, at + PROBES, shift, sieve, mask) << word(PROBES)
            pending[word(count)] = word(first) << word(42) | word(at) << word(16) | marks
            count += marks != 0
        first += 1
    return first, count


@kernel
def _match(x: Words, y: Words, z: Words, bits: int, turn: int, hits: Words) -> int:
    xs, _ = _partition(x, bits)
    ys, starts = _partition(y, bits)
    zs, z_starts = _partition(z, bits)
    keys = np.zeros(len(ys) + 2 * PROBES, np.uint32)
    for n in range(len(ys)):
        keys[n] = ys[n] >> word(bits)
    fullest = 1
    for bucket in range(1 << bits):
        fullest = max(fullest, z_starts[bucket + 1] - z_starts[bucket])
    room = 32
    while room < 2 * fullest:
        room *= 2
    sieve = np.empty(room * _BITS_PER_KEY // 64, np.uint32)
    slots, pending = np.empty(2 * room, np.uint32), np.empty(_PENDING + len(ys), np.uint64)
    found, slot_mask, sieve_mask = 0, word(len(slots) - 1), word(32 * len(sieve) - 1)
    for step in range(1 << bits):
        bucket = step + turn & (1 << bits) - 1
        members = zs[z_starts[bucket] : z_starts[bucket + 1]]
        if not len(members):
            continue
        sieve[:], slots[:] = 0, 0
        for n in range(len(members)):
            place, slot = members[n] >> word(bits) & sieve_mask, members[n] >> word(38) & slot_mask
            sieve[place >> word(5)] |= word(1 << 31) >> (place & word(31))
            while slots[slot] and members[slots[slot] - 1] != members[n]:
                slot = slot + ONE & slot_mask
            slots[slot] = n + 1
        first = signed(0)
        while first < len(xs):
            first, count = _probe_pairs(xs, first, keys, starts, bucket, bits, sieve, pending)
            for entry in pending[:count]:
                marks, left = entry & word(0xFFFF), xs[entry >> word(42)]
                while marks:
                    at = signed(entry >> word(16) & word((1 << 26) - 1)) + lowest_bit(marks)
                    marks &= marks - ONE
                    right = ys[min(at, len(ys) - 1)]
                    slot = left + right >> word(38) & slot_mask
                    while slots[slot] and members[slots[slot] - 1] != left + right:
                        slot = slot + ONE & slot_mask
                    if slots[slot] and at < len(ys):
                        hits[found, 0], hits[found, 1] = left, right
                        found += 1
                        if found == len(hits):
                            return found
    return found


def _pairs(x: Words, y: Words, z: Words, most: int, turn: int) -> Words:
    """The shorter of x and y may have 2^22 entries, and the longer 2^26."""
    if len(x) > len(y):
        return _pairs(y, x, z, most, turn)[:, ::-1]
    buckets = max(len(z) >> 15, min(len(z) >> 9, len(y) >> 6), 1)
    hits = np.empty((most, 2), np.uint64)
    return hits[: _match(x, y, z, buckets.bit_length() - 1, turn, hits)]


@inner_kernel
def _slot_of(value: Any, wanted: Words, slots: Array) -> int:
    slot = signed(value >> word(40)) & len(slots) - 1
    while slots[slot] >= 0 and wanted[slots[slot]] != value:
        slot = slot + 1 & len(slots) - 1
    return int(slot)


@kernel
def places(hashes: Words, wanted: Words, turn: int) -> Array:
    """Return a place in `hashes` for each of a few that are there. `turn` picks among equals."""
    room = 1024
    while room < 4 * len(wanted):
        room *= 2
    slots, found = np.full(room, -1), np.zeros(len(wanted), np.int64)
    for n in range(len(wanted)):
        slots[_slot_of(wanted[n], wanted, slots)] = n
    ranks = np.zeros(len(wanted), np.uint64)
    for n in range(len(hashes)):
        owner = slots[_slot_of(hashes[n], wanted, slots)]
        if owner >= 0 and mix(word(n + (turn << 32))) >= ranks[owner]:
            found[owner], ranks[owner] = n, mix(word(n + (turn << 32)))
    for n in range(len(wanted)):
        found[n] = found[slots[_slot_of(wanted[n], wanted, slots)]]
    return found


def match(lists: Sequence[Words], target: Any, most: int, turn: int = 0) -> list[Words]:
    """Find up to `most` ways to take a hash from each of 2 to 4 lists so that they add up to the
    target. Return what each list gives. The last should be the longest; `turn` varies the choice.

    >>> lists = np.array([[1, 2], [10, 30], [100, 300]], np.uint64)
    >>> np.hstack(match(list(lists), np.uint64(312), most=5)).tolist()
    [2, 10, 300]
    """
    if not all(map(len, lists)):
        return [hashes[:0] for hashes in lists]
    *firsts, second, last = lists
    sums = np.zeros(1, np.uint64)
    for hashes in firsts:
        sums = (sums[:, None] + hashes).ravel()
    hits = _pairs(np.roll(target - sums, turn), -second, last, most, turn)
    found = [-hits[:, 1], hits.sum(axis=1)]
    if firsts:
        at = np.unravel_index(places(sums, target - hits[:, 0], turn), [len(x) for x in firsts])
        found[:0] = [hashes[n] for hashes, n in zip(firsts, at, strict=True)]
    return found
