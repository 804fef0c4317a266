"""What the classes of a batch are: symmetric and skew blocks, propus sets, twists, multipliers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.batch import Batch, verify
from catalogue.maths.borders import border_for
from catalogue.maths.canonical import symmetries
from catalogue.maths.classes import FamilyClass, Placement, placements_of, propus_orders
from catalogue.maths.group import Group
from catalogue.maths.masks import Indices, Masks, sizes_of
from catalogue.maths.multipliers import count_multipliers
from catalogue.maths.twists import are_twisted


class Properties(NamedTuple):
    """One entry for each canonical form, in every array."""

    group: Group
    forms: Masks
    symmetric: NDArray[np.int64]
    skew: NDArray[np.int64]
    propus: NDArray[np.bool_]
    """Whether it is in a parameter set, as no bordered class is."""
    twisted: NDArray[np.bool_]
    multipliers: Indices
    border: Indices
    """The width, or 0 for a GS family."""
    placements: list[tuple[Placement, Indices]]
    """Each way of being propus, with the rows that have it."""

    def classes(self) -> list[FamilyClass]:
        columns = self.forms, self.symmetric, self.skew, self.twisted, self.multipliers
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [FamilyClass(self.group, tuple(form), *marks) for form, *marks in rows]


def _patterns(
    forms: Masks, symmetric: NDArray[np.int64]
) -> Iterator[tuple[Indices, tuple[int, ...], tuple[bool, ...], int]]:
    """A batch has few patterns of sizes, equal blocks and symmetry. Yield each after its rows."""
    sizes, equal = sizes_of(forms), forms[:, 1:] == forms[:, :-1]
    patterns = np.column_stack([sizes, equal, symmetric]) @ 2 ** np.r_[0:48:12, 48:52]
    for pattern in set(patterns.tolist()):
        rows = np.flatnonzero(patterns == pattern)
        row = rows[0]
        yield rows, tuple(sizes[row].tolist()), tuple(equal[row].tolist()), int(symmetric[row])


def properties(group: Group, forms: Masks) -> Properties:
    """Describe the classes that have these canonical forms."""
    symmetric, skew = symmetries(group, forms)
    propus, twisted = np.zeros((2, len(forms)), bool)
    widths = np.zeros(len(forms), np.intp)
    placements = []
    for rows, sizes, equal, marks in _patterns(forms, symmetric):
        placements += [(p, rows) for p in placements_of(group.order, sizes, equal, marks)]
        propus[rows] = bool(propus_orders(sizes, equal, marks))
        if border := border_for(group.order, sizes):
            widths[rows] = border.width
    if not propus.all():
        twisted[~propus] = are_twisted(group, forms[~propus])
    propus &= widths == 0
    multipliers = count_multipliers(group, forms)
    return Properties(
        group, forms, symmetric, skew, propus, twisted, multipliers, widths, placements
    )


def classify(group: Group, families: Sequence[Sequence[int]]) -> list[FamilyClass | None]:
    """Verify each quadruple of masks exactly, and return its class, or None if it fails."""
    finds, _ = verify(Batch.of(group, families, range(len(families))))
    found = properties(group, finds.forms).classes() if len(finds.forms) else []
    by_row = dict(zip(finds.lines.tolist(), found, strict=True))
    return [by_row.get(row) for row in range(len(families))]
