"""Join the two passes: equal fingerprints first, then the exact check in integers."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalogue.maths.classes import Blocks
from catalogue.maths.masks import least_translates
from catalogue.search.kernels.bits import Array, Words, bits_of, kernel
from catalogue.search.kernels.filters import BYTES_PER_KEY, add_keys, empty_filter, may_hold
from catalogue.search.plan import Output
from catalogue.search.two_pass.layout import Layout

_CHECKS_AT_ONCE = 1 << 18


@kernel
def difference_counts(differences: Array, blocks: Array) -> Array:
    """Return n_X(s) for each shift, and each block as a row of bits."""
    counts = np.zeros((len(blocks), differences.shape[2]), np.int16)
    members = np.empty(len(differences) + 1, np.int64)
    for n in range(len(blocks)):
        size = 0
        for a in range(len(differences)):
            members[size] = a
            size += blocks[n, a]
        for a in members[:size]:
            for b in members[:size]:
                for s in range(differences.shape[2]):
                    counts[n, s] += differences[a, b, s]
    return counts


@kernel
def _agreements(wanted: Array, offered: Array, actions: Array) -> list[tuple[int, int]]:
    """List (row, automorphism) where the automorphism carries `offered` onto `wanted`."""
    found = []
    for n in range(len(wanted)):
        for g in range(len(actions)):
            s = 0
            while s < actions.shape[1] and wanted[n, actions[g, s]] == offered[n, s]:
                s += 1
            if s == actions.shape[1]:
                found.append((n, g))
    return found


def rounds(targets: Sequence[Output], memory: int) -> Iterator[list[Output]]:
    """Group the targets so that the filter of a round takes at most half of the memory."""
    taken: list[Output] = []
    keys = 0
    for output in targets:
        if taken and 2 * BYTES_PER_KEY * (keys + output.length) > memory:
            yield taken
            taken, keys = [], 0
        taken.append(output)
        keys += output.length
    yield taken


def _passing(bloom: Words, outputs: Sequence[Output]) -> Words:
    kept = []
    for output in outputs:
        rows = output.rows()
        kept.append(rows[may_hold(bloom, rows[:, 0].copy())])
    return np.concatenate(kept) if kept else np.empty((0, 3), np.uint64)


def _matches(
    targets: list[Output], offers: Sequence[Output], batch: int
) -> Iterator[tuple[Words, Words]]:
    """Yield targets and offers with equal fingerprints. Only filters and hits are in memory."""
    bloom = empty_filter(sum(output.length for output in targets))
    for output in targets:
        add_keys(bloom, output.rows()[:, 0].copy())
    right = _passing(bloom, offers)
    right = right[np.argsort(right[:, 0])]
    bloom = empty_filter(2 * len(right))
    add_keys(bloom, right[:, 0].copy())
    left = _passing(bloom, targets)
    firsts = np.searchsorted(right[:, 0], left[:, 0])
    counts = np.searchsorted(right[:, 0], left[:, 0], side="right") - firsts
    ends = np.cumsum(counts)
    for start in range(0, counts.sum(), batch):
        pairs = np.arange(start, min(start + batch, ends[-1]))
        owners = np.searchsorted(ends, pairs, side="right")
        yield left[owners], right[firsts[owners] + ends[owners] - 1 - pairs]


def common_fingerprints(targets: Sequence[Output], offers: Sequence[Output], memory: int) -> Words:
    """Return the fingerprints that both sides have."""
    found = [
        left[:, 0]
        for taken in rounds(targets, memory)
        for left, _ in _matches(taken, offers, _CHECKS_AT_ONCE)
    ]
    return np.unique(np.concatenate([np.empty(0, np.uint64), *found]))


def join(
    layout: Layout, lam: int, targets: Sequence[Output], offers: Sequence[Output], memory: int
) -> list[Blocks]:
    """Return every family (S, f(B), f(B), F) for an automorphism f, up to translation."""
    maps = layout.automorphisms
    actions = np.ascontiguousarray(layout.shift_index[maps[:, layout.shifts]])
    families: set[Blocks] = set()
    for taken in rounds(targets, memory):
        for left, right in _matches(taken, offers, max(1, _CHECKS_AT_ONCE // len(maps))):
            (f, s), b = np.hsplit(left[:, 1:], 2), right[:, 1 : 1 + layout.words]
            n_f, n_s, n_b = (difference_counts(layout.differences, bits_of(x)) for x in (f, s, b))
            if found := _agreements(lam - n_f - n_s, 2 * n_b, actions):
                rows, chosen = np.array(found).T
                inner = least_translates(layout.group, layout.expand(b[rows], maps[chosen]))
                symmetric = least_translates(layout.group, layout.expand(s[rows]))
                blocks = symmetric, inner, inner, layout.expand(f[rows])
                families.update(zip(*(column.tolist() for column in blocks), strict=True))
    return list(families)
