"""Verification, canonical forms and symmetry, for many families of one group at once.

Blocks are bit masks in NumPy arrays: machine words up to order 64 and Python integers above,
so one algorithm serves every group. docs/mathematics.md defines the canonical form.
"""

from functools import lru_cache, partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.automorphisms import automorphisms, multiples
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of

Masks = NDArray[Any]

_MAX_TABULATED = 100_000  # automorphisms times elements
_IMAGES_AT_ONCE = 16_384  # few enough to stay in the processor's cache


def as_masks(group: Group, masks: Any) -> Masks:
    """Return nested sequences of masks as an array of the type that holds this group's blocks."""
    return np.array(masks, np.uint64 if group.order <= 64 else object)


def _sizes(masks: Masks) -> NDArray[np.int64]:
    count = np.frompyfunc(int.bit_count, 1, 1) if masks.dtype == object else np.bitwise_count
    return np.asarray(count(masks), np.int64)


@lru_cache(maxsize=4)
def _weights(group: Group) -> Masks:
    """2^f(g) for each element g and automorphism f: a block's image is a sum of these."""
    return as_masks(group, [1 << g for g in range(group.order)])[automorphisms(group).T]


@lru_cache(maxsize=4)
def _byte_images(group: Group) -> Masks:
    """[byte of a word, its value, automorphism]: the image of those elements."""
    bits = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(np.uint64)
    weights = np.pad(_weights(group), [(0, -group.order % 8), (0, 0)])
    return np.asarray(bits @ weights.reshape(-1, 8, weights.shape[1]))


def _images(group: Group, masks: Masks, maps: Any = slice(None)) -> Masks:
    """Return the image of each block under every automorphism, or under its own one in `maps`."""
    if masks.dtype != object and _weights(group).size <= _MAX_TABULATED:
        octets = np.ascontiguousarray(masks, "<u8").view(np.uint8).reshape(*masks.shape, 8)
        parts = (table[octets[..., i], maps] for i, table in enumerate(_byte_images(group)))
        return np.asarray(reduce(np.bitwise_or, parts))
    bits = masks[..., None] >> as_masks(group, range(group.order)) & 1
    if isinstance(maps, slice):
        return np.asarray(bits @ _weights(group))
    return np.asarray((bits * _weights(group).T[maps]).sum(axis=-1))


@lru_cache(maxsize=4)
def _negation(group: Group) -> int:
    """The index of g -> -g among the automorphisms."""
    return int((automorphisms(group) == multiples(group, -1)).all(axis=1).argmax())


def are_families(group: Group, families: Masks) -> NDArray[np.bool_]:
    """Say for each row of four blocks whether every non-zero difference occurs λ times."""
    blocks = np.ascontiguousarray(families.T)
    lam = _sizes(blocks).sum(axis=0) - group.order
    valid = np.ones(len(families), bool)
    for s, minus_s in enumerate(multiples(group, -1).tolist()):
        if 0 < s <= minus_s:
            valid &= _sizes(blocks & group.translate(blocks, s)).sum(axis=0) == lam
    return valid


def _least_rotations(group: Group, masks: Masks) -> Masks:
    """A word with 64 - v spare bits holds 65 - v rotations, so most cost one shift each."""
    spare = 64 - group.order
    least, shifted = np.full_like(masks, 2**64 - 1), np.empty_like(masks)
    for t in range(0, group.order, spare + 1):
        word = group.translate(masks, t) << spare
        word |= word >> group.order
        for shift in range(min(spare + 1, group.order - t)):
            np.minimum(least, np.left_shift(word, shift, out=shifted), out=least)
    return least >> spare


def _least_long_rotation(group: Group, mask: int) -> int:
    """The least rotation has a longest run of non-members at its top, so few need trying."""
    v, tops = group.order, mask ^ group.full
    while mask and (longer := tops & (tops << 1 | tops >> v - 1)):
        tops = longer
    return min((group.translate(mask, v - 1 - top) for top in elements_of(tops)), default=mask)


def _least(group: Group, masks: Masks) -> Masks:
    if not group.is_cyclic:
        return np.asarray(reduce(np.minimum, group.translates(masks)))
    if masks.dtype == object:
        return np.asarray(np.frompyfunc(partial(_least_long_rotation, group), 1, 1)(masks))
    return _least_rotations(group, masks)


def least_translates(group: Group, masks: Masks) -> Masks:
    """The least translate of each block, or of its complement if the two have one size."""
    least = _least(group, masks)
    if group.order % 2 == 0 and (halves := 2 * _sizes(masks) == group.order).any():
        least[halves] = np.minimum(least[halves], _least(group, masks[halves] ^ group.full))
    return least


def _is_least(values: Masks, owners: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Mark the least values of each owner. Owners are 0, 1, 2, ... in runs."""
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    return np.asarray(values == np.minimum.reduceat(values, starts)[owners])


def _leading_automorphisms(
    group: Group, families: Masks, sizes: NDArray[np.int64]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The pairs (family, automorphism) that give the canonical form's first block."""
    smallest = sizes == sizes.min(axis=1, keepdims=True)
    smallest[:, 1:] &= families[:, 1:] != families[:, :-1]
    owners, blocks = np.nonzero(smallest)[0], families[smallest]
    step = max(1, _IMAGES_AT_ONCE // len(automorphisms(group)))
    chunks = (_images(group, blocks[i : i + step]) for i in range(0, len(blocks), step))
    keys = np.concatenate([least_translates(group, chunk) for chunk in chunks])
    least = keys.min(axis=1)
    winners, maps = np.nonzero((keys == least[:, None]) & _is_least(least, owners)[:, None])
    return owners[winners], maps


def canonical_forms(group: Group, families: Masks) -> tuple[Masks, NDArray[np.intp]]:
    """Return each family's canonical form, and the index of an automorphism that leads to it."""
    families = np.where(2 * _sizes(families) > group.order, families ^ group.full, families)
    sizes = _sizes(families)
    owners, maps = _leading_automorphisms(group, families, sizes)
    moved = _images(group, families[owners], maps[:, None])
    negatives = _images(group, moved, _negation(group))
    forms = np.minimum(least_translates(group, moved), least_translates(group, negatives))
    sizes = sizes[owners]
    for i, j in (0, 1), (2, 3), (0, 2), (1, 3), (1, 2):  # sort by size, then by mask
        swap = (sizes[:, i] > sizes[:, j]) | (
            (sizes[:, i] == sizes[:, j]) & (forms[:, i] > forms[:, j])
        )
        for table in forms, sizes:
            table[swap, i], table[swap, j] = table[swap, j], table[swap, i]
    for column in range(1, 4):
        keep = _is_least(forms[:, column], owners)
        forms, owners, maps = forms[keep], owners[keep], maps[keep]
    first = np.flatnonzero(np.diff(owners, prepend=-1))
    return forms[first], maps[first]


def symmetries(group: Group, forms: Masks) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return which blocks have a symmetric translate, and which a skew one, as four bits each.

    X + t is symmetric when X + 2t = -X. It is skew when those two are disjoint and miss one
    element between them.
    """
    negatives = _images(group, forms, _negation(group))
    symmetric, skew = np.zeros((2, *forms.shape), bool)
    for double in np.unique(multiples(group, 2)).tolist():
        translate = group.translate(forms, double)
        symmetric |= translate == negatives
        skew |= translate & negatives == 0
    skew &= 2 * _sizes(forms) + 1 == group.order
    return symmetric @ (1 << np.arange(4)), skew @ (1 << np.arange(4))
