"""The method of Section 5 of Balonin et al. (2017): two crowns of random blocks.

A crown is 2^m bins of at most w leaves. A leaf goes into the bin that a hash of its difference
counts names, and only bins with the same name are compared. For propus families the leaves are
pairs (A, D) on one side and blocks B on the other; for periodic Golay pairs, P and Q.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isqrt
from typing import Any

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.maths.batch import Batch
from catalogue.search.kernels.bits import ONE, ZERO, Array, Words, kernel, mix, popcount, word
from catalogue.search.plan import Estimate, Output, Plan
from catalogue.search.request import SearchOptions
from catalogue.search.space import Space
from catalogue.search.two_pass.layout import layout
from catalogue.search.two_pass.methods import check_order

_LEAVES = 8  # the paper's w
_MAX_BIN_BITS = 18  # the paper's m
_BATCH = 256
_MAX_FINDS = 4096  # in one shard; short lengths repeat their few classes without end


def golay_sizes(v: int) -> list[tuple[int, int]]:
    """Return the sizes that a periodic Golay pair of length v can have.

    >>> golay_sizes(10)
    [(4, 3)]
    """
    if v % 2:
        raise CatalogueError(f"no periodic Golay pair has length {v}: the length must be even")
    sums = range(0, isqrt(2 * v) + 1, 2)
    sizes = [
        ((v - a) // 2, (v - b) // 2)
        for a in sums
        for b in sums
        if a <= b and a * a + b * b == 2 * v
    ]
    if not sizes:
        raise CatalogueError(
            f"no periodic Golay pair has length {v}: the length must be a sum of two squares"
        )
    return sizes


@kernel
def _draw(atoms: Words, size: int, state: Any, blocks: Words) -> Any:
    """Fill `blocks` with random unions of atoms of this size. Return the generator's state."""
    for n in range(len(blocks)):
        block = ZERO
        while popcount(block) != size:
            state += word(0x9E3779B97F4A7C15)
            random = mix(state)
            for _ in range(4):
                atom = atoms[(random & word(0xFFFF)) * word(len(atoms)) >> word(16)]
                random >>= word(16)
                if popcount(block) != size:
                    block = block | atom if popcount(block) < size else block & ~atom
        blocks[n] = block
    return state


@kernel
def _hash(v: int, blocks: Words, constant: int, factor: int, names: Array, digests: Words) -> None:
    """Hash constant + factor * n(s), where n sums over the two rows of blocks.

    `names` gets the paper's rotate-and-mix hash, and `digests` a stronger one for comparing
    leaves. The shift is the outer loop, so that the inner one runs on vector popcounts.
    """
    first, second, full = blocks[0], blocks[1], (ONE << word(v)) - ONE
    names[:], digests[:] = 0, 0
    for s in range(1, v // 2 + 1):
        up, down, salt = word(s), word(v - s), mix(word(s))
        for n in range(len(names)):
            x, y = first[n], second[n]
            pairs = popcount(x & (x << up | x >> down) & full)
            pairs += popcount(y & (y << up | y >> down) & full)
            value = constant + factor * pairs
            names[n] = (names[n] << 1 | names[n] >> 31) ^ value
            digests[n] += salt * word(value)


@kernel
def _grow(
    v: int, atoms: tuple[Words, Words], sizes: tuple[int, int], line: tuple[int, int], seed: int
) -> tuple[Words, Array]:
    """Return a crown, as [bin, leaf, (digest, block, block)], and the leaves in each bin."""
    bins = 1 << min(v // 2 + 1, _MAX_BIN_BITS)
    crown, filled = np.empty((bins, _LEAVES, 3), np.uint64), np.zeros(bins, np.uint8)
    blocks, state = np.empty((2, _BATCH), np.uint64), mix(word(seed))
    names, digests = np.empty(_BATCH, np.uint32), np.empty(_BATCH, np.uint64)
    for _ in range(-(-bins * _LEAVES // _BATCH)):
        state = _draw(atoms[1], sizes[1], _draw(atoms[0], sizes[0], state, blocks[0]), blocks[1])
        _hash(v, blocks, line[0], line[1], names, digests)
        for n in range(_BATCH):
            name = names[n] % bins
            if filled[name] < _LEAVES:
                leaf = crown[name, filled[name]]
                leaf[0], leaf[1], leaf[2] = digests[n], blocks[0, n], blocks[1, n]
                filled[name] += 1
    return crown, filled


@kernel
def _compare(left: Words, in_left: Array, right: Words, in_right: Array) -> Words:
    finds, count = np.empty((_MAX_FINDS, 3), np.uint64), 0
    for name in range(len(left)):
        for a in left[name, : in_left[name]]:
            for b in right[name, : in_right[name]]:
                if a[0] == b[0] and count < _MAX_FINDS:
                    finds[count, 0], finds[count, 1], finds[count, 2] = a[1], b[1], a[2]
                    count += 1
    return finds[:count]


@dataclass(frozen=True)
class Crown(Plan):
    """Each shard grows two fresh crowns. With no parameter set, it looks for Golay pairs."""

    @property
    def shards(self) -> int:
        return 0

    def estimate(self) -> Estimate:
        return Estimate(inf, 2 * 24 * _LEAVES << min(self.group.order // 2 + 1, _MAX_BIN_BITS), 0)

    def work(self, shard: int) -> tuple[Words, int]:
        v, p = self.group.order, self.parameters
        points = ONE << np.arange(v, dtype=np.uint64)
        if p:
            outer = (p.z, p.x) if shard % 2 else (p.x, p.z)
            atoms, inner, lam, copies = layout(self.group).unfolded, p.y, p.lam, 2
        else:
            choices = golay_sizes(v)
            size, inner = choices[shard % len(choices)]
            atoms, outer, lam, copies = points, (size, 0), size + inner - v // 2, 1
        seed = (self.seed << 32) % 2**62 + 2 * shard
        left = _grow(v, (atoms, points), outer, (lam, -1), seed)
        right = _grow(v, (points, points), (inner, 0), (0, copies), seed + 1)
        return np.unique(_compare(*left, *right), axis=0), (1 + copies) * len(left[0]) * _LEAVES

    def families(self, outputs: Sequence[Output], memory: int) -> Batch:
        rows = np.concatenate([np.empty((0, 3), np.uint64), *(h.rows() for h in outputs)])
        columns = [0, 1, 1, 2 if self.parameters else 0]
        return Batch.of(self.group, np.unique(rows[:, columns], axis=0))


def crown(space: Space, options: SearchOptions) -> Crown:
    """A space with no sizes is one of Golay pairs."""
    check_order("crown", space.group)
    if not space.group.is_cyclic:
        raise CatalogueError(
            f"--method crown takes cyclic groups; for {space.group}, use exhaustive"
        )
    return Crown("crown", space.group, space.parameters if space.sizes else None, seed=options.seed)
