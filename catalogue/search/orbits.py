"""How a twist σ and multipliers H act on a group and on its characters.

A block is a union of *atoms*: the orbits of H and of the move that fixes its role. The conditions
on a family are constant on the orbits of ⟨H, σ, -1⟩, which are the classes of shifts, and dually
the classes of characters.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalogue.maths import maps
from catalogue.maths.group import Group
from catalogue.maths.maps import Map, Table, firsts, orbit_labels
from catalogue.maths.shapes import Move, Role
from catalogue.maths.subgroups import Marks, subgroups
from catalogue.search.kernels.bits import Array


@dataclass(frozen=True)
class Orbits:
    """Spaces that differ only in their sizes or their border share these tables."""

    group: Group
    roles: tuple[Role, ...]
    twist: Map
    multipliers: tuple[Map, ...]

    def map_of(self, move: Move) -> Map:
        sign = maps.scalar(self.group, move.sign)
        return (
            tuple(maps.table(self.group, self.twist)[list(sign)].tolist()) if move.twists else sign
        )

    def table(self, move: Move) -> Table:
        return maps.table(self.group, self.map_of(move))

    def labels(self, *moves: Move) -> Table:
        """Number the orbits of H and some moves."""
        tables = [maps.table(self.group, h) for h in self.multipliers]
        return orbit_labels(self.group.order, [*tables, *map(self.table, moves)])

    @cached_property
    def orbit_of(self) -> Table:
        return self.labels()

    def __len__(self) -> int:
        return int(self.orbit_of.max()) + 1

    @cached_property
    def atoms(self) -> list[Table]:
        """For each role, the atom of each element."""
        return [self.labels(role.fixed_by) for role in self.roles]

    @cached_property
    def shifts(self) -> Table:
        """The class of each element."""
        return self.labels(Move.TWIST, Move.NEGATE)

    @property
    def conditions(self) -> int:
        return int(self.shifts.max())

    @property
    def is_untwisted(self) -> bool:
        """Whether σ is 1 or -1, so that a block and its image have the same difference counts."""
        return self.twist in (self.map_of(Move.SAME), self.map_of(Move.NEGATE))

    @cached_property
    def allows_roles(self) -> bool:
        """A skew block needs every orbit but {0} to differ from its negative."""
        negated = self.orbit_of[self.table(Move.NEGATE)]
        return not any(role.skew for role in self.roles) or (negated == self.orbit_of).sum() == 1

    @cached_property
    def character_classes(self) -> Table:
        moves = (*self.multipliers, self.twist, self.map_of(Move.NEGATE))
        return orbit_labels(self.group.order, [maps.dual_table(self.group, f) for f in moves])

    @cached_property
    def kept_subgroups(self) -> Table:
        """The places in `subgroups` of those that σ and H keep."""
        members = subgroups(self.group).members
        return np.flatnonzero((members == members[:, firsts(self.shifts)[self.shifts]]).all(axis=1))

    def characters_of(self, places: Table | int) -> Marks:
        """Mark the classes of characters that are trivial on a kept subgroup."""
        return subgroups(self.group).annihilators[places][..., firsts(self.character_classes)]

    @cached_property
    def characters(self) -> Array:
        """[element, class]: the value of one character of the class."""
        at = maps.points(self.group)
        angles = at / self.group.factors @ at[firsts(self.character_classes)].T
        return np.asarray(np.exp(2j * np.pi * angles))

    @cached_property
    def transforms(self) -> list[Array]:
        """For each role, [element, class, part]: sums over a block give parts whose squares add up
        to the power of all the role's blocks."""
        found = []
        for role in self.roles:
            values = np.stack([self.characters[self.table(move)] for move in role.blocks], axis=2)
            if self.is_untwisted:
                values = values[:, :, :1] * len(role.blocks) ** 0.5
            found.append(np.concatenate([values.real, values.imag], axis=2))
        return found

    @cached_property
    def shares(self) -> Array:
        """[role, class of characters]: the share of the power that a random block takes."""
        means = []
        for labels, transforms in zip(self.atoms, self.transforms, strict=True):
            starts = firsts(np.sort(labels))
            means.append((np.add.reduceat(transforms[np.argsort(labels)], starts) ** 2).sum((0, 2)))
        return np.asarray(means / np.sum(means, axis=0))

    @cached_property
    def inverse(self) -> Array:
        """[class of characters, element]: turns powers into difference counts."""
        sums = self.characters.real.T @ (self.shifts[:, None] == np.arange(self.conditions + 1))
        weights = np.bincount(self.character_classes)[:, None] / np.bincount(self.shifts)
        return np.asarray(sums * weights / self.group.order)[:, self.shifts]
