"""A Bloom filter of fingerprints, with the four bits of each in one word: one cache miss."""

from typing import Any

import numpy as np

from catalogue.search.kernels.bits import ONE, Words, kernel, word

BYTES_PER_KEY = 2  # lets about one stranger in 200 through


def empty_filter(keys: int) -> Words:
    return np.zeros(max(1, keys * BYTES_PER_KEY // 8), np.uint64)


@kernel
def _locate(key: Any, words: int) -> tuple[Any, Any]:
    bits = word(0)
    for shift in (0, 6, 12, 18):
        bits |= ONE << (key >> word(shift) & word(63))
    return (key >> word(32)) * word(words) >> word(32), bits


@kernel
def add_keys(bloom: Words, keys: Words) -> None:
    for key in keys:
        at, bits = _locate(key, len(bloom))
        bloom[at] |= bits


@kernel
def may_hold(bloom: Words, keys: Words) -> Any:
    """Mark the keys that may have been added. No branch waits for memory, so misses overlap."""
    marks = np.empty(len(keys), np.bool_)
    for n in range(len(keys)):
        at, bits = _locate(keys[n], len(bloom))
        marks[n] = bloom[at] & bits == bits
    return marks
