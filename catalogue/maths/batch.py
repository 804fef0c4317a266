"""Candidates travel in batches: one group, an array of masks and an array of lines."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.canonical import Masks, as_masks
from catalogue.maths.group import Group


class Batch(NamedTuple):
    """Quadruples of blocks that are offered as families. Nothing has been checked."""

    group: Group
    masks: Masks
    """[candidate, block], of the type that `as_masks` gives."""
    lines: NDArray[np.int64]

    @staticmethod
    def of(
        group: Group, families: Sequence[Sequence[int]], lines: Iterable[int] | None = None
    ) -> "Batch":
        """Pack quadruples of masks. With no lines, each gets line 0."""
        numbers = np.zeros(len(families), np.int64) if lines is None else np.fromiter(lines, int)
        return Batch(group, as_masks(group, families).reshape(-1, 4), numbers)


def batches(candidates: Iterable[tuple[Group, Sequence[int], int]]) -> list[Batch]:
    """Pack triples of group, blocks and line, as one batch for each group."""
    by_group: dict[Group, tuple[list[Sequence[int]], list[int]]] = {}
    for group, blocks, line in candidates:
        families, lines = by_group.setdefault(group, ([], []))
        families.append(blocks)
        lines.append(line)
    return [Batch.of(group, *columns) for group, columns in by_group.items()]
