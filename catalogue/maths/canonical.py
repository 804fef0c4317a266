"""Verification, canonical forms and symmetry, for many families of one group at once.

Families come and go as rows of four masks. Inside, the family is the last axis, so that every
step is a long loop. docs/mathematics.md defines the canonical form.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.automorphisms import automorphisms, multiples
from catalogue.maths.group import Group
from catalogue.maths.masks import (
    Indices,
    Masks,
    every_translate,
    least,
    least_shapes,
    negated,
    opposites,
    overlaps,
    sizes_of,
)

_FAMILIES_AT_ONCE = 8192  # few enough that their arrays stay in the processor's cache
_PAIRS_AT_ONCE = 65_536  # likewise, for pairs of a block and an automorphism


def slices(count: int, step: int = _FAMILIES_AT_ONCE) -> Iterator[slice]:
    return (slice(start, start + step) for start in range(0, count, step))


def are_families(group: Group, families: Masks) -> NDArray[np.bool_]:
    """Say for each row of four blocks whether every non-zero difference occurs λ times."""
    valid = np.empty(len(families), bool)
    steps = [s for s, minus_s in enumerate(multiples(group, -1).tolist()) if 0 < s <= minus_s]
    for some in slices(len(families)):
        blocks = np.ascontiguousarray(families[some].T)
        lam = sizes_of(blocks).sum(axis=0, dtype=np.int16) - group.order
        sound = ((blocks & group.full) == blocks).all(axis=0)
        counts = overlaps(group, blocks, blocks, steps).sum(axis=1, dtype=np.int16)
        valid[some] = sound & (counts == lam).all(axis=0)
    return valid


@lru_cache(maxsize=64)
def _contenders(group: Group) -> tuple[Indices, NDArray[np.int16]]:
    """The automorphisms f to try, and f(g) for each g from the top of a mask down.

    In Z_v the top of a mask is a progression, which reads alike both ways, so f stands for -f.
    """
    maps = np.arange(len(automorphisms(group)))
    maps = maps[maps <= opposites(group)] if group.is_cyclic else maps
    return maps, np.ascontiguousarray(automorphisms(group)[maps, ::-1].T)


def _top_gaps(group: Group, blocks: Masks) -> NDArray[np.uint8]:
    """[contender, block]: a score that rises with the most zeros on top of a translate of f⁻¹(X).

    All translates are followed at once, as the bits of a mask. A tie costs only time, so the
    first log v zeros, which nearly all have, do not count, and counting stops when few are left.
    """
    maps, steps = _contenders(group)
    outside = every_translate(group, blocks ^ group.full)
    gaps, alive = np.zeros((len(maps), len(blocks)), np.uint8), outside.take(steps[0], axis=0)
    for zeros, step in enumerate(steps[1:256], 2):
        alive &= outside.take(step, axis=0)
        if zeros > group.order.bit_length():
            gaps += (marks := alive != 0).view(np.uint8)
            if 2 * np.count_nonzero(marks) <= len(blocks):
                break
    return gaps


def _starts(owners: Indices) -> Indices:
    """Owners are 0, 1, 2, ... in runs."""
    return np.flatnonzero(np.concatenate([[True], owners[1:] != owners[:-1]]))


def _is_least(values: Masks, owners: Indices) -> NDArray[np.bool_]:
    """Mark the least values of each owner."""
    return np.asarray(values == np.minimum.reduceat(values, _starts(owners))[owners])


def _leading_maps(group: Group, blocks: Masks, sizes: Masks) -> tuple[Indices, Indices]:
    """The pairs (family, automorphism) that give the canonical form's first block."""
    owners, places = np.nonzero((sizes == sizes.min(axis=0)).T)
    smallest, contenders = blocks[places, owners], _contenders(group)[0]
    parts = slices(len(smallest), max(1, _PAIRS_AT_ONCE // len(contenders)))
    gaps = np.hstack([_top_gaps(group, smallest[some]) for some in parts])
    widest = np.maximum.reduceat(gaps.max(axis=0), _starts(owners))[owners]
    rows, columns = np.divmod(np.flatnonzero((gaps == widest).T), len(contenders))
    owners, maps = owners[rows], contenders[columns]
    best = _is_least(least_shapes(group, smallest[rows], maps), owners)
    owners, maps = owners[best], np.minimum(maps, opposites(group)[maps])[best]
    fresh = (np.diff(owners, prepend=-1) != 0) | (np.diff(maps, prepend=-1) != 0)
    return owners[fresh], maps[fresh]


def _forms(group: Group, blocks: Masks) -> tuple[Masks, Indices]:
    blocks = np.where(2 * sizes_of(blocks) > group.order, blocks ^ group.full, blocks)
    sizes = sizes_of(blocks)
    owners, maps = _leading_maps(group, blocks, sizes)
    forms, sizes = least_shapes(group, blocks.take(owners, 1), maps), sizes.take(owners, 1)
    for i, j in (0, 1), (2, 3), (0, 2), (1, 3), (1, 2):  # sort by size, then by mask
        swap = (sizes[i] > sizes[j]) | ((sizes[i] == sizes[j]) & (forms[i] > forms[j]))
        for table in forms, sizes:
            change = (table[i] ^ table[j]) * swap
            table[i] ^= change
            table[j] ^= change
    for i in range(1, 4):
        keep = _is_least(forms[i], owners)
        forms, owners, maps = forms.compress(keep, 1), owners[keep], maps[keep]
    return forms.T[_starts(owners)], maps[_starts(owners)]


def canonical_forms(group: Group, families: Masks) -> tuple[Masks, Indices]:
    """Return each family's canonical form, and an automorphism whose preimages lead to it."""
    forms, maps = np.empty(families.shape, families.dtype), np.empty(len(families), np.intp)
    step = max(1, min(_FAMILIES_AT_ONCE, 8 * _PAIRS_AT_ONCE // len(automorphisms(group))))
    for some in slices(len(families), step):
        forms[some], maps[some] = _forms(group, np.ascontiguousarray(families[some].T))
    return forms, maps


def symmetries(group: Group, forms: Masks) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return which blocks of canonical forms can be symmetric, and which skew, as four bits each.

    X + t is symmetric when X + 2t = -X. It is skew when those two are disjoint and miss one
    element between them.
    """
    symmetric, skew = np.zeros((2, forms.size), bool)
    doubles = sorted(set(multiples(group, 2).tolist()))
    for some in slices(forms.size, 2 * _FAMILIES_AT_ONCE):
        blocks = forms.ravel()[some]
        negatives = negated(group, blocks)
        halves = 2 * sizes_of(blocks) + 1 == group.order
        rows = np.flatnonzero(
            halves | (least(group, negatives) == blocks)
        )  # no other can be either
        counts = overlaps(group, blocks[rows], negatives[rows], doubles)
        symmetric[some][rows] = (counts == sizes_of(blocks[rows])).any(axis=0)
        skew[some][rows] = (counts == 0).any(axis=0) & halves[rows]
    weights = 1 << np.arange(4)
    return symmetric.reshape(-1, 4) @ weights, skew.reshape(-1, 4) @ weights
