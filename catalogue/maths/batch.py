"""Candidates travel in batches: one group, an array of masks and an array of lines."""

from collections.abc import Container, Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.borders import border_of
from catalogue.maths.canonical import are_families, canonical_forms
from catalogue.maths.group import Group
from catalogue.maths.masks import Masks, as_masks

_KEPT_BYTES = 1 << 24
"""Once a block this large has been freed, glibc keeps smaller ones, and stops faulting them in."""


class Batch(NamedTuple):
    """Quadruples of blocks that are offered as families. Nothing has been checked."""

    group: Group
    masks: Masks
    """[candidate, block], of the type that `as_masks` gives."""
    lines: NDArray[np.int64]

    @staticmethod
    def of(
        group: Group, families: Sequence[Sequence[int]] | Masks, lines: Iterable[int] | None = None
    ) -> "Batch":
        """Pack quadruples of masks. With no lines, each gets line 0."""
        numbers = np.zeros(len(families), np.int64) if lines is None else np.fromiter(lines, int)
        try:
            masks = as_masks(group, families)
        except OverflowError:  # what no word holds stands as the whole word, and fails the check
            whole = [2**64 - 1] * 4
            masks = as_masks(
                group, [x if 0 <= min(x) <= max(x) < 2**64 else whole for x in families]
            )
        return Batch(group, masks.reshape(-1, 4), numbers)


def batches(candidates: Iterable[tuple[Group, Sequence[int], int]]) -> list[Batch]:
    """Pack triples of group, blocks and line, as one batch for each group."""
    by_group: dict[Group, tuple[list[Sequence[int]], list[int]]] = {}
    for group, blocks, line in candidates:
        families, lines = by_group.setdefault(group, ([], []))
        families.append(blocks)
        lines.append(line)
    return [Batch.of(group, *columns) for group, columns in by_group.items()]


class Finds(NamedTuple):
    """Families that have passed the exact check, with their canonical forms."""

    group: Group
    masks: Masks
    lines: NDArray[np.int64]
    forms: Masks

    def keys(self) -> list[Hashable]:
        """Return small values that are equal just when the classes are, within the group."""
        if self.forms.dtype == object:
            return list(map(tuple, self.forms.tolist()))
        return list(np.ascontiguousarray(self.forms).view("V32").ravel().tolist())

    @staticmethod
    def first_rows(keys: list[Hashable], known: Container[Hashable]) -> list[int]:
        """Return, in order, the first row of each key that is not known."""
        rows = dict(zip(reversed(keys), range(len(keys) - 1, -1, -1), strict=True))
        return sorted([row for key, row in rows.items() if key not in known])


def verify(batch: Batch) -> tuple[Finds, NDArray[np.intp]]:
    """Check every candidate exactly. Return the families, bordered or not, and the other rows."""
    group, masks, lines = batch
    np.empty(_KEPT_BYTES, np.uint8)
    valid = are_families(group, masks)
    if not valid.all():
        valid[~valid] = [bool(border_of(group, blocks)) for blocks in masks[~valid].tolist()]
        masks, lines = masks[valid], lines[valid]
    forms = canonical_forms(group, masks)[0] if len(masks) else masks
    return Finds(group, masks, lines, forms), np.flatnonzero(~valid)
