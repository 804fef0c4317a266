"""The parity shortcut: the symmetric block S, from the other unrepeated block F.

Modulo 2, n_S(s) = λ - n_F(s) for each shift s. The left side is linear in a symmetric S and
the right side is quadratic in F. Solving once and for all gives a quadratic map from F to a
word: its low bits are one solution S, and its high bits are zero just when there is one.
For odd v the solutions differ only in the element 0. For even v they fill a larger subspace.
"""

from typing import Any, NamedTuple

import numpy as np

from catalogue.maths.integers import elements_of, mask_of
from catalogue.search.kernels.bits import (
    ONE,
    ZERO,
    Array,
    Words,
    inner_kernel,
    kernel,
    piece_sums,
    subset_sums,
    word,
)
from catalogue.search.two_pass.layout import Layout
from catalogue.search.two_pass.spectrum import padded


class Parity(NamedTuple):
    """The quadratic map, and tables of symmetric blocks cut into three pieces."""

    constant: np.uint64
    terms: Words  # [byte, value, a]: the terms that atom a has with those atoms b ≥ a
    unsolvable: np.uint64  # the high bits
    counted: np.uint64  # atoms of one size that all solutions share ...
    counts: np.uint64  # ... and the numbers of them that allow S its size
    free: Words  # the differences between solutions
    order: int
    size: int
    piece_bits: int
    sizes: Array  # [piece, value]
    transforms: Array  # [piece, value, frequency]
    unfolded: Words  # [piece, value]: as a word of ordinary atoms


def _solve(layout: Layout) -> tuple[list[int], list[int]]:
    """Return the word that each shift's parity adds, and a basis of the free choices."""
    pivots: dict[int, tuple[int, int]] = {}

    def reduce(parities: int, block: int) -> tuple[int, int]:
        for bit in sorted(pivots, reverse=True):
            if parities >> bit & 1:
                parities, block = parities ^ pivots[bit][0], block ^ pivots[bit][1]
        return parities, block

    free = []
    for i, members in enumerate(map(np.flatnonzero, layout.pairing)):
        odd = layout.differences[np.ix_(members, members)].sum(axis=(0, 1)) % 2
        parities, block = reduce(mask_of(np.flatnonzero(odd).tolist()), 1 << i)
        if parities:
            pivots[parities.bit_length() - 1] = parities, block
        else:
            free.append(block)
    unmet = [s for s in range(len(layout.shifts)) if s not in pivots]
    words = []
    for s in range(len(layout.shifts)):
        parities, block = reduce(1 << s, 0)
        high = mask_of(unmet.index(bit) for bit in elements_of(parities))
        words.append(block | high << len(layout.symmetric_atoms))
    return words, free


def free_choices(layout: Layout) -> int:
    """Return d, where F leaves 2^d choices of S. The word has d - 1 high bits."""
    return len(_solve(layout)[1])


def parity(layout: Layout, size: int, lam: int) -> Parity:
    """Build the tables for a symmetric block of this size. F must lie in the first 64 atoms."""
    solved, free = _solve(layout)
    words = np.array(solved, np.uint64)
    n = layout.differences[:64, :64]
    both_ways = n + n.transpose(1, 0, 2) * ~np.eye(len(n), dtype=bool)[:, :, None]
    pairs = np.bitwise_xor.reduce((both_ways % 2).astype(np.uint64) * words, axis=2)

    weights = [len(atom) for atom in layout.symmetric_atoms]
    loose = {i for block in free for i in elements_of(block)}
    counted = [i for i, w in enumerate(weights) if w == max(weights) and i not in loose]
    others = {0}
    for i in set(range(len(weights))) - set(counted):
        others |= {total + weights[i] for total in others}
    counts = [c for c in range(len(counted) + 1) if size - c * max(weights) in others]

    bits = -(-len(weights) // 3)
    return Parity(
        constant=np.bitwise_xor.reduce(words) * np.uint64(lam % 2),
        terms=piece_sums(np.pad(np.tril(pairs), [(0, 0), (0, 64 - len(n))]), 8, 8, np.bitwise_xor),
        unsolvable=np.uint64(2**64 - 2 ** len(weights)),
        counted=np.uint64(mask_of(counted)),
        counts=np.uint64(mask_of(counts)),
        free=subset_sums(np.array(free, np.uint64), np.bitwise_xor),
        order=layout.group.order,
        size=size,
        piece_bits=bits,
        sizes=piece_sums(np.array(weights, np.int16), 3, bits),
        transforms=piece_sums(padded(layout.transforms(layout.symmetric_atoms).real), 3, bits),
        unfolded=piece_sums(layout.unfolded, 3, bits),
    )


@inner_kernel
def quadratic(terms: Words, block: Any, cross: Words) -> Any:
    """Return the parity map of a block, less its constant. `cross` gets each atom's terms."""
    for a in range(len(cross)):
        cross[a] = ZERO
    for byte in range(8):
        value = block >> word(8 * byte) & word(255)
        for a in range(len(cross) if value else 0):
            cross[a] ^= terms[byte, value, a]
    total = ZERO
    for a in range(len(cross)):
        total ^= cross[a] * (block >> word(a) & ONE)
    return total


@kernel
def solutions(p: Parity, blocks: Words) -> Words:
    """Return the map at each block."""
    solved, cross = np.empty(len(blocks), np.uint64), np.empty(64, np.uint64)
    for n in range(len(blocks)):
        solved[n] = p.constant ^ quadratic(p.terms, blocks[n], cross)
    return solved
