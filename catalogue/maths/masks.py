"""Blocks in bulk: arrays of bit masks, and what the group does to them.

Masks are machine words up to order 64 and Python integers above, so one algorithm serves every
group.
"""

from binascii import hexlify
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial, reduce
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from catalogue.maths.automorphisms import automorphisms, multiples
from catalogue.maths.group import Group
from catalogue.maths.labels import encode_all

Masks = NDArray[Any]
Indices = NDArray[np.intp]

_DIGITS = bytes(b"0123456789abcdef".find(byte) % 17 for byte in range(256))  # 16 for the rest
_POWERS_OF_16 = np.array([16**k for k in range(1, 16)], np.uint64)
_MAX_TABULATED = 100_000  # automorphisms times elements; a table takes 256 bytes for each


def as_masks(group: Group, masks: Any) -> Masks:
    """Return nested sequences of masks as an array of the type that holds this group's blocks."""
    return np.array(masks, np.uint64 if group.order <= 64 else object)


def parse_masks(group: Group, text: bytes) -> tuple[Masks, bytes]:
    """Read hexadecimal masks that each end in one other character. Return those characters too.

    >>> parse_masks(Group.of(9), b"1a,0;")
    (array([26,  0], dtype=uint64), b',;')
    """
    digits = np.frombuffer(b"\x10" + text.translate(_DIGITS), np.uint8)
    ends = np.flatnonzero(digits == 16)
    lengths, marks = np.diff(ends) - 1, np.frombuffer(text, np.uint8)[ends[1:] - 1].tobytes()
    if not lengths.all() or digits[-1] != 16 or (group.order <= 64 and (lengths > 16).any()):
        raise ValueError("a mask is missing, or is too long")
    if group.order > 64:
        return as_masks(group, [int(text[a : b - 1], 16) for a, b in pairwise(ends)]), marks
    windows = sliding_window_view(np.pad(digits & 15, (16, 0)), 16)[ends[1:]]
    words = (windows[:, ::2] << 4 | windows[:, 1::2]).view(">u8").ravel().astype(np.uint64)
    unused = (64 - 4 * lengths).astype(np.uint64)
    return words << unused >> unused, marks


def encode_rows(families: Masks) -> list[str]:
    """`labels.encode` for each row of four masks.

    >>> encode_rows(np.array([[1, 2, 3, 26], [0, 0, 0, 256]], np.uint64))
    ['1,2,3,1a', '0,0,0,100']
    """
    if families.dtype == object:
        return encode_all(families.ravel().tolist())
    words = families.astype(">u8", order="C").ravel()
    text = np.empty((len(words), 17), np.uint8)
    text[:, :16] = np.frombuffer(hexlify(words.data), np.uint8).reshape(-1, 16)
    text.reshape(-1, 4, 17)[:, :, 16] = list(b",,, ")
    zeros = 15 - _POWERS_OF_16.searchsorted(families.ravel(), side="right").astype(np.int8)
    return text[np.arange(17, dtype=np.int8) >= zeros[:, None]].tobytes().decode().split()


def sizes_of(masks: Masks) -> NDArray[np.int16]:
    count = np.frompyfunc(int.bit_count, 1, 1) if masks.dtype == object else np.bitwise_count
    return np.asarray(count(masks), np.int16)


def translated(group: Group, masks: Masks, t: int) -> Masks:
    """`Group.translate`, in fewer passes over the array if the group is cyclic."""
    if not group.is_cyclic or not t:
        return np.asarray(group.translate(masks, t))
    moved = masks << t
    moved |= masks >> group.order - t
    moved &= group.full
    return moved


def moved_back(group: Group, masks: Masks, steps: Iterable[int]) -> Iterator[Masks]:
    """Yield X - s for each s, with stray bits above the block. Rising steps are the cheapest.

    In Z_v, a block written twice over gives as many as fit in its word, by one shift each.
    """
    v, start, twice = group.order, group.order, masks
    reach = v if masks.dtype == object else min(v, 64 - v)
    for s in steps:
        if not (group.is_cyclic and reach):
            yield translated(group, masks, _negatives(group)[s])
            continue
        if not start <= s <= start + reach:
            start, once = s, translated(group, masks, -s % v)
            twice = once | once << v
        yield twice >> s - start


def overlaps(group: Group, masks: Masks, others: Masks, steps: Sequence[int]) -> NDArray[np.int16]:
    """[s, *shape]: the size of X ∩ (Y - s), where X is from `masks` and Y from `others`."""
    counts = np.empty((len(steps), masks.size), np.int16)
    if masks.dtype != object:
        for i, moved in enumerate(moved_back(group, others.ravel(), steps)):
            counts[i] = np.bitwise_count(masks.ravel() & moved)
    else:  # long masks come a few at a time, so calls to NumPy would cost more than the work
        for i, (x, y) in enumerate(zip(masks.flat, others.flat, strict=True)):
            counts[:, i] = [(x & moved).bit_count() for moved in _long_moved_back(group, y, steps)]
    return counts.reshape(len(steps), *masks.shape)


def _long_moved_back(group: Group, mask: int, steps: Iterable[int]) -> list[int]:
    if group.is_cyclic:
        twice = mask << group.order | mask
        return [twice >> s for s in steps]
    negatives = _negatives(group)
    return [group.translate(mask, negatives[s]) for s in steps]


def every_translate(group: Group, masks: Masks) -> Masks:
    """[s, block]: X - s."""
    steps = range(group.order)
    if masks.dtype == object:
        columns = [_long_moved_back(group, mask, steps) for mask in masks.tolist()]
        return np.ascontiguousarray(as_masks(group, columns).T & group.full)
    table = np.empty((group.order, len(masks)), masks.dtype)
    for s, moved in enumerate(moved_back(group, masks, steps)):
        np.bitwise_and(moved, group.full, out=table[s])
    return table


def _to_bits(group: Group, masks: Masks) -> NDArray[np.uint8]:
    width = -(-group.order // 8)
    raw = b"".join([mask.to_bytes(width, "little") for mask in masks.ravel().tolist()])
    octets = np.frombuffer(raw, np.uint8).reshape(*masks.shape, width)
    return np.unpackbits(octets, axis=-1, count=group.order, bitorder="little")


def _from_bits(group: Group, bits: NDArray[np.uint8]) -> Masks:
    octets = np.packbits(bits.reshape(-1, group.order), axis=-1, bitorder="little")
    rows = np.ascontiguousarray(octets).view(f"V{octets.shape[1]}").ravel().tolist()
    masks = [int.from_bytes(row, "little") for row in rows]
    return as_masks(group, masks).reshape(bits.shape[:-1])


@lru_cache(maxsize=64)
def _byte_preimages(group: Group) -> Masks:
    """[byte of a word, 256 * automorphism + its value]: the preimage of those elements."""
    bits = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(np.uint64)
    weights = np.uint64(1) << automorphisms(group).argsort(axis=1).T.astype(np.uint64)
    weights = np.pad(weights, [(0, -group.order % 8), (0, 0)])
    table = bits @ weights.reshape(-1, 8, weights.shape[1])
    return np.asarray(table.transpose(0, 2, 1).reshape(len(table), -1))


def preimages(group: Group, masks: Masks, maps: Indices | int) -> Masks:
    """Return {g : f(g) ∈ X} for each X. `maps` numbers each f, along the last axis of `masks`."""
    if masks.dtype == object or automorphisms(group).size > _MAX_TABULATED:
        bits = _to_bits(group, masks)
        if not isinstance(maps, np.ndarray):
            return _from_bits(group, bits.take(automorphisms(group)[maps], axis=-1))
        places = automorphisms(group)[maps] + group.order * np.arange(len(maps))[:, None]
        rows_of_bits = bits.reshape(prod(masks.shape[:-1]), places.size)
        return _from_bits(group, rows_of_bits.take(places.ravel(), axis=1).reshape(bits.shape))
    octets = np.ascontiguousarray(masks, "<u8").view(np.uint8).reshape(*masks.shape, 8)
    rows, moved = np.intp(256) * maps, np.zeros(masks.shape, np.uint64)
    for i, table in enumerate(_byte_preimages(group)):
        moved |= table.take(octets[..., i] + rows)
    return moved


@lru_cache(maxsize=64)
def opposites(group: Group) -> Indices:
    """The number of -f, for each automorphism f."""
    images = automorphisms(group)[:, group.generators]
    number = {row.tobytes(): i for i, row in enumerate(images)}
    return np.array([number[row.tobytes()] for row in multiples(group, -1)[images]])


@lru_cache(maxsize=64)
def identity(group: Group) -> int:
    """The number of the automorphism that moves nothing."""
    return int((automorphisms(group)[:, group.generators] == group.generators).all(axis=1).argmax())


def negated(group: Group, masks: Masks) -> Masks:
    return preimages(group, masks, int(opposites(group)[identity(group)]))


def _least_rotations(group: Group, masks: Masks) -> Masks:
    """A word with 64 - v spare bits holds 65 - v rotations, so most cost one shift each."""
    spare = 64 - group.order
    least, shifted = np.full_like(masks, 2**64 - 1), np.empty_like(masks)
    for t in range(0, group.order, spare + 1):
        word = translated(group, masks, t) << spare
        word |= word >> group.order
        for shift in range(min(spare + 1, group.order - t)):
            np.minimum(least, np.left_shift(word, shift, out=shifted), out=least)
    return least >> spare


def _least_long_translate(group: Group, mask: int) -> int:
    """Settle the bits from the top, keeping as a mask those t for which X - t is least so far.

    The top bit of X - t, at the element g, is 0 just when t is in (G - X) - g.
    """
    alive, outside, negatives = group.full, mask ^ group.full, _negatives(group)
    for g in range(group.order - 1, -1, -1):
        alive = alive & group.translate(outside, negatives[g]) or alive
        if not alive & alive - 1:
            break
    return int(group.translate(mask, negatives[alive.bit_length() - 1]))


def _least_long_rotation(v: int, full: int, mask: int) -> int:
    """The same in Z_v, where the block written twice over gives each translate by one shift."""
    twice = mask << v | mask
    alive, outside = full, twice ^ (full << v | full)
    for g in range(v - 1, -1, -1):
        if kept := alive & outside >> g:
            alive = kept
            if kept.bit_count() == 1:
                break
    return twice >> alive.bit_length() - 1 & full


@lru_cache(maxsize=64)
def _negatives(group: Group) -> list[int]:
    return list(multiples(group, -1).tolist())


def least(group: Group, masks: Masks) -> Masks:
    """The least translate of each block."""
    if masks.dtype == object:
        least_of = partial(_least_long_translate, group)
        if group.is_cyclic:
            least_of = partial(_least_long_rotation, group.order, group.full)
        blocks = masks.ravel().tolist()
        found = {mask: least_of(mask) for mask in set(blocks)}  # multipliers repeat many
        return as_masks(group, list(map(found.get, blocks))).reshape(masks.shape)
    if group.is_cyclic:
        return _least_rotations(group, masks)
    return np.array(reduce(np.minimum, group.translates(masks)))


def least_translates(group: Group, masks: Masks) -> Masks:
    """The least translate of each block, or of its complement if the two have one size."""
    found = least(group, masks)
    if group.order % 2 == 0 and (halves := 2 * sizes_of(masks) == group.order).any():
        found[halves] = np.minimum(found[halves], least(group, masks[halves] ^ group.full))
    return found


def least_shapes(group: Group, masks: Masks, maps: Indices | int) -> Masks:
    """The least that the moves on one block make of its preimage, given that it is not large."""
    both = np.stack([preimages(group, masks, f) for f in (maps, opposites(group)[maps])])
    return np.asarray(np.minimum(*least_translates(group, both)))
