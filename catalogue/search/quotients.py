"""Quotients G/N, and the *image* of a block in one: its number of elements in each coset.

The cosets of one orbit all get the same number. The atoms over such an orbit are a *fibre*.
A skew block has one atom of each opposite pair, so one fibre of each such pair *leads*, and an
image has 0 for the others.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from catalogue.maths.integers import factorise
from catalogue.maths.maps import Table, firsts
from catalogue.maths.shapes import Move
from catalogue.maths.subgroups import Marks, subgroups
from catalogue.search.kernels.bits import Array
from catalogue.search.kernels.draws import draws, sums_over
from catalogue.search.orbits import Orbits


@lru_cache(maxsize=4096)
def subset_counts(weights: tuple[int, ...]) -> Array:
    """Return the number of subsets with each sum, in floating point.

    >>> subset_counts((1, 2, 2)).tolist()
    [1.0, 1.0, 2.0, 2.0, 1.0, 1.0]
    """
    counts = np.zeros(sum(weights) + 1)
    counts[0] = 1
    for weight in weights:
        counts[weight:] += counts[:-weight].copy()
    return counts


@lru_cache(maxsize=4096)
def _entropy(weights: tuple[int, ...]) -> float:
    shares = subset_counts(weights)[subset_counts(weights) > 0] / 2.0 ** len(weights)
    return float(-shares @ np.log(shares))


class Fibres:
    """How the atoms of one role lie over a quotient."""

    def __init__(self, orbits: Orbits, role: int, cosets: Table, of_coset: Table) -> None:
        labels, self.is_skew = orbits.atoms[role], orbits.roles[role].skew
        self.cosets, self.of_element = cosets, of_coset[cosets]
        self.chosen = firsts(self.of_element)
        """An element over each fibre."""
        self.lengths = np.bincount(of_coset)
        """The cosets of each fibre."""
        self.opposite = self.of_element[orbits.table(Move.NEGATE)[self.chosen]]
        self.leads = (np.arange(len(self.chosen)) < self.opposite) | (not self.is_skew)
        fibre, atoms = self.of_element[firsts(labels)], [list[int]() for _ in self.chosen]
        weights = np.bincount(labels) // self.lengths[fibre]
        for weight, n in sorted(zip(weights.tolist(), fibre.tolist(), strict=True)):
            atoms[n].append(weight)
        self.atoms = list(map(tuple, atoms))
        """For each fibre, the elements that each of its atoms has in a coset."""

    @cached_property
    def _logs(self) -> Array:
        logs = np.zeros((len(self.atoms), sum(self.atoms[0]) + 1))
        for n in np.flatnonzero(self.leads):
            logs[n] = np.log(np.maximum(subset_counts(self.atoms[n]), 1))
        if self.is_skew:
            logs[0] = len(self.atoms[0]) // 2 * np.log(2)
        return logs

    def log_blocks(self, images: Array) -> Array:
        """Return the logarithm of the number of blocks with each image."""
        return np.asarray(self._logs[np.arange(len(self.atoms)), images].sum(axis=-1))

    @cached_property
    def entropy(self) -> float:
        """Of the image of a random block of any size."""
        return sum(_entropy(self.atoms[n]) for n in np.flatnonzero(self.leads))


@dataclass(frozen=True, eq=False)
class Quotient:
    """G/N, for a subgroup N that σ and H keep. Get them from `quotients`."""

    orbits: Orbits
    place: int
    """Of N, among the group's subgroups."""

    @cached_property
    def order(self) -> int:
        return int(subgroups(self.orbits.group).indices[self.place])

    @cached_property
    def cosets(self) -> Table:
        """The coset of each element."""
        return subgroups(self.orbits.group).cosets(self.place)

    @cached_property
    def characters(self) -> Marks:
        """Mark the classes of its characters."""
        return self.orbits.characters_of(self.place)

    def new_characters(self, *solved: "Quotient") -> Marks:
        """Mark those that none of the others has."""
        return np.asarray(self.characters & ~np.any([q.characters for q in solved], axis=0))

    def covers(self, other: "Quotient") -> bool:
        """Whether the other is this one or a quotient of it."""
        return bool(subgroups(self.orbits.group).contains[other.place, self.place])

    def meet(self, other: "Quotient") -> "Quotient":
        """Return the largest quotient of both."""
        return next(q for q in quotients(self.orbits)[::-1] if self.covers(q) and other.covers(q))

    def join(self, other: "Quotient") -> "Quotient":
        """Return the smallest that covers both."""
        return next(q for q in quotients(self.orbits) if q.covers(self) and q.covers(other))

    def _orbits_of_cosets(self, labels: Table) -> Table:
        least = np.full(self.order, len(labels))
        np.minimum.at(least, self.cosets, labels)
        return np.unique(least, return_inverse=True)[1]

    @cached_property
    def shifts(self) -> Table:
        """One coset from each class."""
        return firsts(self._orbits_of_cosets(self.orbits.shifts))

    @cached_property
    def inverse(self) -> Array:
        """[class of characters, coset in `shifts`]: turns powers into difference counts."""
        return np.asarray(self.orbits.inverse @ (self.cosets[:, None] == self.shifts))

    def counts(self, powers: Array) -> Table:
        """Return the difference counts at `shifts` of images with these powers."""
        return np.asarray(np.rint(powers[self.characters] @ self.inverse[self.characters]), int)

    @cached_property
    def kept_shifts(self) -> Marks:
        """Mark those of `shifts` that σ keeps, up to sign and H."""
        labels = self._orbits_of_cosets(self.orbits.labels(Move.NEGATE))
        twisted = self.cosets[self.orbits.table(Move.TWIST)[firsts(self.cosets)]]
        return np.asarray(labels == labels[twisted])[self.shifts]

    @cached_property
    def primes(self) -> Table:
        """Those that can divide the index of a lattice of difference counts."""
        lengths = {2, self.orbits.group.order, *np.bincount(self.orbits.shifts).tolist()}
        return np.array(sorted({p for n in lengths for p in factorise(n)}))

    @cached_property
    def fibres(self) -> list[Fibres]:
        return [
            Fibres(self.orbits, role, self.cosets, self._orbits_of_cosets(labels))
            for role, labels in enumerate(self.orbits.atoms)
        ]


@lru_cache(maxsize=16)
def quotients(orbits: Orbits) -> list[Quotient]:
    """Return those that σ and H act on, from the trivial one up to G."""
    return [Quotient(orbits, place) for place in orbits.kept_subgroups.tolist()]


class Digits:
    """The images in an upper quotient over one in a lower, as vectors of bits.

    A digit is the number of a fibre of the upper quotient. For a skew block, it takes as many
    elements from the opposite fibre as it gives to its own. The first digit is always 1, and
    stands for what the others leave out: the elements that they may take.
    """

    def __init__(self, lower: Fibres, upper: Fibres) -> None:
        below, own = lower.of_element[upper.chosen], np.arange(len(upper.chosen))
        unbound = upper.is_skew & (below == 0) & upper.leads  # no sum of the lower image binds them
        free = own[lower.leads[below] | unbound]
        free = free[np.argsort(below[free], kind="stable")]
        weights = (upper.lengths // lower.lengths[below] * ~unbound)[free]
        blocks = [np.array([0.0, 1.0]), *(subset_counts(upper.atoms[n]) for n in free)]
        self.draws = draws(
            np.append(0, below[free]), len(lower.chosen), np.append(0, weights), blocks
        )
        widths = np.diff(self.draws.places[1:])
        self._upper, self._fibre_of_bit = upper, np.repeat(free, widths)
        self._scales = 1 << np.concatenate([np.arange(width) for width in widths])
        self._base, coset = np.zeros(len(own), int), sum(upper.atoms[0])
        if upper.is_skew:
            self._base[upper.opposite[free]], self._base[0] = coset, coset // 2
        self.elements = firsts(upper.cosets)
        """One from each coset of the upper quotient."""

    def per_bit(self, rows: Array) -> Array:
        """Given a row for each of `elements`, return what each bit adds to a block's sum."""
        fibre = self._upper.of_element[self.elements]
        order = np.argsort(fibre, kind="stable")
        sums = np.add.reduceat(rows[order].reshape(len(rows), -1), firsts(fibre[order]))
        own = sums[self._fibre_of_bit]
        if self._upper.is_skew:
            own -= sums[self._upper.opposite[self._fibre_of_bit]]
        base, scales = (x.astype(sums.dtype) for x in (self._base, self._scales))
        return np.vstack([base @ sums, own * scales[:, None]])

    def onto(self, fibres: Fibres) -> Array:
        """Return the matrix that takes bits to the image in a quotient of the upper one."""
        inside = fibres.cosets[self.elements, None] == fibres.cosets[fibres.chosen]
        return self.per_bit((inside & fibres.leads).astype(np.float32))

    def blocks(self, bits: Array) -> Array:
        """Return the numbers in each coset. In G itself they are the blocks, as rows of 0 and 1."""
        return sums_over(bits, self.per_bit(np.eye(len(self.elements), dtype=np.float32)))
