"""Fourier transforms of blocks, and fingerprints of their difference counts.

At each frequency a propus family has |S|² + |F|² + 2|B|² = v, where |X|² is the power of X's
0/1 indicator. Single precision errs by far less than the margin that every bound is given.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from catalogue.search.kernels.bits import (
    Array,
    Words,
    aligned_zeros,
    inner_kernel,
    kernel,
    mix,
    piece_sums,
    word,
)
from catalogue.search.kernels.lanes import LANES, load, spread, store
from catalogue.search.two_pass.layout import Layout

BATCH = 256


def margin(v: int) -> float:
    return 0.01 + 1e-4 * v


def padded(rows: Array) -> Array:
    """Return rows of frequencies in single precision, padded with zeros."""
    padding = [(0, 0)] * (rows.ndim - 1) + [(0, -rows.shape[-1] % LANES)]
    return np.pad(rows, padding).astype(np.float32)


def byte_places(layout: Layout) -> tuple[int, ...]:
    """Number the bytes of a block, at least 8. To a kernel, a tuple's length is a constant."""
    return tuple(range(max(8, -(-len(layout.atoms) // 8))))


@lru_cache(maxsize=4)
def byte_transforms(layout: Layout) -> Array:
    """Return [byte of a block, its value]: the real parts of the transform, then the imaginary."""
    transforms = layout.transforms(layout.atoms)
    rows = np.hstack([padded(transforms.real), padded(transforms.imag)])
    return piece_sums(rows, len(byte_places(layout)), 8)


@lru_cache(maxsize=4)
def coarse_transforms(layout: Layout) -> tuple[Array, float]:
    """Return the first LANES frequencies of `byte_transforms` as bytes, and their scale.

    Sums wrap round, but only where the power is above v.
    """
    table, scale = byte_transforms(layout), 126 / layout.group.order**0.5
    coarse = aligned_zeros((len(table), 256, 2, LANES), np.int8)
    coarse[...] = np.rint(scale * table.reshape(len(table), 256, 2, -1)[..., :LANES]).astype(
        np.int64
    )
    return coarse, scale


@inner_kernel
def transform(table: Array, block: Any, out: Array, row: int) -> None:
    """Write the Fourier transform of a block into a row of `out`."""
    width = out.shape[1]
    for j in range(0, width, LANES):
        total = spread(0.0)
        for byte in range(8):
            value = np.int64(block >> word(8 * byte) & word(255))
            if value:
                total = total + load(table, (256 * byte + value) * width + j)
        store(out, row * width + j, total)


class Fingerprinter(NamedTuple):
    """What turns a power spectrum into a hash that automorphisms leave alone."""

    inverse: Array  # [shift, frequency]: the inverse transform
    offset: float  # the term of frequency 0, plus enough to make truncation round to nearest
    related: Array  # [shift]: the places of 2s, 3s and 5s
    salts: Words  # [shift]: equal for shifts that an automorphism links


def fingerprinter(layout: Layout, size: int) -> Fingerprinter:
    """Build the tables for blocks of this size."""
    group, place = layout.group, layout.shift_index
    related = [[place[group.multiply(k, s)] for k in (2, 3, 5)] for s in layout.shifts]
    return Fingerprinter(
        inverse=(layout.transforms(layout.symmetric_atoms[1:]).real.T / group.order).astype(
            np.float32, order="C"
        ),
        offset=size**2 / group.order + 2 * group.order + 0.5,
        related=np.array(related, np.int64),
        salts=place[layout.automorphisms[:, layout.shifts]].min(axis=0).astype(np.uint64)
        << word(56),
    )


@kernel
def fingerprints(f: Fingerprinter, powers: Array, prints: Words) -> None:
    """Hash the difference counts n of each column: the sum of mix(n(s), n(2s), n(3s), n(5s)).

    The block is the inner index, so every loop runs on vectors. The counts are integers, and
    the transform is far closer to them than the 1/2 that rounding needs.
    """
    shifts = len(f.inverse)
    counts = np.zeros((shifts + 1, BATCH), np.uint32)
    total = np.empty(BATCH, np.float32)
    for s in range(shifts):
        total[:] = f.offset
        for j in range(shifts):
            factor, row = f.inverse[s, j], powers[j]
            for n in range(BATCH):
                total[n] += factor * row[n]
        for n in range(BATCH):
            counts[s, n] = np.int32(total[n])
    sums = np.zeros(BATCH, np.uint64)
    for s in range(shifts):
        a, b, c = counts[f.related[s, 0]], counts[f.related[s, 1]], counts[f.related[s, 2]]
        own, salt = counts[s], f.salts[s]
        for n in range(BATCH):
            others = word(a[n]) << word(14) | word(b[n]) << word(28) | word(c[n]) << word(42)
            sums[n] += mix(salt | others | word(own[n]))
    for n in range(len(prints)):
        prints[n] = sums[n]
