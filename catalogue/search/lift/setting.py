"""Where twisted families are sought: a group, a twist σ, and multipliers H that commute with it.

A is a union of orbits of ⟨H, -σ⟩, B of H, and D of ⟨H, σ⟩: these orbits are the block's *atoms*.
The conditions on (A, B, σB, D) are constant on the orbits of K = ⟨H, σ, -1⟩.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.maths import maps
from catalogue.maths.automorphisms import automorphisms
from catalogue.maths.group import Group
from catalogue.maths.integers import subgroup
from catalogue.maths.maps import Map, Table, firsts, orbit_labels
from catalogue.search.kernels.bits import Array

MAX_ORBITS = 128
A, B, D = ROLES = range(3)

Sizes = tuple[int, int, int]
"""The sizes of A, B and D."""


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


@dataclass(frozen=True, eq=False)
class Fibres:
    """How one block's atoms lie over a quotient. A fibre is the atoms over one orbit of cosets."""

    fibre: Table  # [atom]
    weight: Table  # [atom]: its elements in each of those cosets
    of_coset: Table
    counts: list[Array]  # [fibre][sum]: the ways to put that many elements in each coset

    @cached_property
    def _logs(self) -> Array:
        logs = np.zeros((len(self.counts), max(map(len, self.counts))))
        for row, counts in zip(logs, self.counts, strict=True):
            row[: len(counts)] = np.log(np.maximum(counts, 1))
        return logs

    def log_blocks(self, images: Array) -> Array:
        """Return the logarithm of the number of blocks with each image."""
        return np.asarray(self._logs[np.arange(images.shape[-1]), images].sum(axis=-1))

    def images(self, blocks: Array) -> Array:
        """Return the images of blocks that are rows of atoms."""
        spread = self.fibre[:, None] == np.arange(len(self.counts))
        return np.asarray(blocks * self.weight @ spread)


@dataclass(frozen=True, eq=False)
class Quotient:
    """G/N, for a subgroup N that K keeps. A block's *image* counts its elements in each coset."""

    setting: "Setting"
    cosets: Table  # [element]

    @cached_property
    def order(self) -> int:
        return int(self.cosets.max()) + 1

    def is_below(self, other: "Quotient") -> bool:
        """Whether this is a proper quotient of the other."""
        return self.order < other.order and not self.cosets[other.cosets == 0].any()

    def meet(self, other: "Quotient") -> "Quotient":
        """Return the largest quotient of both, where neither is below the other."""
        shared = (q for q in self.setting.quotients if q.is_below(self) and q.is_below(other))
        return max(shared, key=lambda quotient: quotient.order)

    def new_characters(self, *solved: "Quotient") -> Array:
        """Mark the classes of its characters that none of the others has."""
        return np.asarray(self.characters & ~np.any([q.characters for q in solved], axis=0))

    def _orbits(self, labels: Table) -> Table:
        least = np.full(self.order, len(labels))
        np.minimum.at(least, self.cosets, labels)
        return np.unique(least, return_inverse=True)[1]

    @cached_property
    def characters(self) -> Array:
        """Mark the classes of characters that are trivial on N."""
        return np.asarray(abs(self.setting.characters[self.cosets == 0, :, 0] - 1).max(0) < 1e-6)

    @cached_property
    def shifts(self) -> Table:
        """One coset from each orbit of K."""
        return firsts(self._orbits(self.setting.shifts))

    @cached_property
    def folding(self) -> Array:
        """[class of shifts, coset in `shifts`]: turns difference counts into those of the image."""
        s = self.setting
        counts = np.zeros((s.conditions + 1, self.order), np.int64)
        np.add.at(counts, (s.shifts, self.cosets), 1)
        return counts[:, self.shifts]

    @cached_property
    def fibres(self) -> list[Fibres]:
        found = []
        for labels in self.setting.atoms:
            orbits = self._orbits(labels)
            fibre = orbits[self.cosets[firsts(labels)]]
            weight = np.bincount(labels) // np.bincount(orbits)[fibre]
            members = (sorted(weight[fibre == f].tolist()) for f in range(fibre.max() + 1))
            found.append(Fibres(fibre, weight, orbits, [subset_counts(tuple(w)) for w in members]))
        return found


@dataclass(frozen=True)
class Setting:
    """A group, a twist and generators of H. `checked` builds one from what a user gave."""

    group: Group
    twist: Map
    generators: tuple[Map, ...] = ()

    @staticmethod
    def checked(group: Group, twist: int | Map, multipliers: Iterable[int | Map] = ()) -> "Setting":
        sigma, one = maps.automorphism(group, twist, "twist"), maps.scalar(group, 1)
        if (square := maps.compose(group, sigma, sigma)) != one:
            raise CatalogueError(
                f"the twist {maps.written(sigma)} is no involution of {group}: its square is "
                f"{maps.written(square)}, not {maps.written(one)}"
            )
        generators = [maps.automorphism(group, h, "multiplier") for h in multipliers]
        setting = Setting(group, sigma, tuple(h for h in generators if h != one))
        for h in generators:
            if maps.compose(group, h, sigma) != maps.compose(group, sigma, h):
                raise CatalogueError(
                    f"the multiplier {maps.written(h)} does not commute with the twist "
                    f"{maps.written(sigma)}"
                )
        return setting

    @cached_property
    def opposite(self) -> Map:
        """-σ. With it as the twist, A and D change places."""
        return maps.compose(self.group, maps.scalar(self.group, -1), self.twist)

    @property
    def is_propus(self) -> bool:
        return maps.scalar(self.group, 1) in (self.twist, self.opposite)

    @cached_property
    def units(self) -> tuple[int, ...] | None:
        """H as a group of units, if it is one."""
        exponent = self.group.factors[-1]
        if any(h != maps.scalar(self.group, h[-1]) for h in self.generators):
            return None
        return subgroup([h[-1] for h in self.generators], exponent)

    @property
    def multipliers(self) -> str:
        """The generators, as the command line takes them."""
        return ",".join(map(maps.written, self.generators)) or "1"

    def _labels(self, *more: Map) -> Table:
        moves = [maps.table(self.group, f) for f in (*self.generators, *more)]
        return orbit_labels(self.group.order, moves)

    @cached_property
    def atoms(self) -> tuple[Table, Table, Table]:
        """For A, B and D, the atom of each element."""
        return self._labels(self.opposite), self.orbit_of, self._labels(self.twist)

    @cached_property
    def orbit_of(self) -> Table:
        return self._labels()

    @cached_property
    def orbits(self) -> int:
        return int(self.orbit_of.max()) + 1

    @cached_property
    def shifts(self) -> Table:
        """The orbit under K of each element."""
        return self._labels(self.twist, self.opposite)

    @cached_property
    def conditions(self) -> int:
        return int(self.shifts.max())

    @cached_property
    def character_classes(self) -> Table:
        moves = (*self.generators, self.twist, self.opposite)
        return orbit_labels(self.group.order, [maps.dual_table(self.group, f) for f in moves])

    @cached_property
    def characters(self) -> Array:
        """[element, class, 0 or 1]: the value of one character t of the class, and of t∘σ."""
        at, chosen = maps.points(self.group), firsts(self.character_classes)
        values = np.exp(2j * np.pi * (at / self.group.factors @ at[chosen].T))
        return np.stack([values, values[maps.table(self.group, self.twist)]], axis=2)

    @cached_property
    def transforms(self) -> list[Array]:
        """For each role, [atom, class, part]: parts whose squares add up to the block's power.

        The power of B includes that of σB, so the three powers of a family add up to v.
        """
        found = []
        for role, labels in enumerate(self.atoms):
            starts = np.cumsum([0, *np.bincount(labels)[:-1]])
            sums = np.add.reduceat(self.characters[np.argsort(labels)], starts)
            if role != B or self.is_propus:
                sums = sums[:, :, :1] * (2**0.5 if role == B else 1)
            found.append(np.concatenate([sums.real, sums.imag], axis=2))
        return found

    @cached_property
    def inverse(self) -> Array:
        """[class of characters, class of shifts]: turns powers into difference counts."""
        values = self.characters[:, :, 0].real
        sums = values.T @ (self.shifts[:, None] == np.arange(self.conditions + 1))
        weights = np.bincount(self.character_classes)[:, None] / np.bincount(self.shifts)
        return np.asarray(sums * weights / self.group.order)

    def target(self, sizes: Sizes) -> Table:
        """The difference counts of a family, at each class of shifts."""
        total = sum(sizes) + sizes[B]
        return np.array([total] + [total - self.group.order] * self.conditions)

    @cached_property
    def quotients(self) -> list[Quotient]:
        """Those that K acts on, from the trivial one up to G."""
        within = np.bincount(self.shifts)
        return [
            Quotient(self, cosets)
            for cosets in maps.subgroups(self.group)
            if within[np.unique(self.shifts[cosets == 0])].sum() == (cosets == 0).sum()
        ]

    def blocks(self, role: int, size: int) -> float:
        """Count the blocks of one size."""
        return float(self.quotients[0].fibres[role].counts[0][size])

    @cached_property
    def symmetries(self) -> float:
        """How many triples of this setting a class has, if nothing else fixes it."""
        group, every = self.group, automorphisms(self.group)
        axes = list(maps.scalar(group, 1))
        kept = np.arange(len(every))
        for some in np.array([*axes, *range(1, group.order, 29)]), np.arange(group.order):
            for labels in self.atoms:  # a few elements first, since they rule out most maps
                own, other = (every[np.ix_(kept, g)] for g in (some, firsts(labels)[labels[some]]))
                kept = kept[(labels[own] == labels[other]).all(axis=1)]
        count = len(kept) / (self.atoms[B][every[kept]] == self.atoms[B]).all(axis=1).sum()
        signs = [maps.table(group, f) for f in (maps.scalar(group, -1), self.twist, self.opposite)]
        for role, labels in enumerate(self.atoms):
            count *= (np.bincount(labels) == 1).sum()  # translations
            if role != B:  # negating a block; for B the automorphisms above do it
                count *= 4 / (1 + sum((labels[move] == labels).all() for move in signs))
        return float(count)
