"""What the classes of a batch are: symmetric and skew blocks, propus sets, twists, multipliers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.canonical import symmetries
from catalogue.maths.classes import FamilyClass, Placement, placements_of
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
    twisted: NDArray[np.bool_]
    multipliers: Indices
    placements: list[tuple[Placement, Indices]]
    """Each way of being propus, with the rows that have it."""

    def classes(self) -> list[FamilyClass]:
        columns = self.forms, self.symmetric, self.skew, self.twisted, self.multipliers
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [FamilyClass(self.group, tuple(form), *marks) for form, *marks in rows]


def _placements(
    group: Group, forms: Masks, symmetric: NDArray[np.int64]
) -> Iterator[tuple[Placement, Indices]]:
    """A batch has few patterns of sizes, equal blocks and symmetry, so each is worked out once."""
    sizes, equal = sizes_of(forms), forms[:, 1:] == forms[:, :-1]
    patterns = np.column_stack([sizes, equal, symmetric]) @ 2 ** np.r_[0:48:12, 48:52]
    for pattern in set(patterns.tolist()):
        rows = np.flatnonzero(patterns == pattern)
        facts = tuple(sizes[rows[0]].tolist()), tuple(equal[rows[0]].tolist())
        for placement in placements_of(group.order, *facts, int(symmetric[rows[0]])):
            yield placement, rows


def properties(group: Group, forms: Masks) -> Properties:
    """Describe the classes that have these canonical forms."""
    symmetric, skew = symmetries(group, forms)
    placements = list(_placements(group, forms, symmetric))
    propus, twisted = np.zeros((2, len(forms)), bool)
    for _, rows in placements:
        propus[rows] = True
    if not propus.all():
        twisted[~propus] = are_twisted(group, forms[~propus])
    multipliers = count_multipliers(group, forms)
    return Properties(group, forms, symmetric, skew, propus, twisted, multipliers, placements)
