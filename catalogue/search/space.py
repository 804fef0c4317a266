"""Where families are sought: a group, a shape, its twist σ, multipliers H, and the block sizes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.maths import maps
from catalogue.maths.automorphisms import addition, multiples
from catalogue.maths.group import Group
from catalogue.maths.integers import subgroup, units
from catalogue.maths.maps import Map, firsts
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.shapes import TWISTED, Move, Shape
from catalogue.maths.subgroups import Marks, generators_of, span, subgroups
from catalogue.search.kernels.bits import Array, Words, word
from catalogue.search.orbits import Orbits
from catalogue.search.request import SearchOptions

Identity = tuple[str, int, tuple[tuple[str, int], ...]]
"""Of a space: its group, a hash of how the twist and H act, and the size of each role."""

_REFINEMENTS = 2  # of the colours


_shared_orbits = lru_cache(maxsize=64)(Orbits)


def _scrambled(values: Words) -> Words:
    values = (values ^ values >> word(31)) * word(0xBF58476D1CE4E5B9)
    return np.asarray(values ^ values >> word(29))


@lru_cache(maxsize=8)
def _unit_multiples(group: Group) -> Array:
    return np.column_stack([multiples(group, u) for u in units(group.factors[-1])])


@lru_cache(maxsize=4096)
def _signature(space: "Space", twist: Move) -> int:
    """Hash what an automorphism of the group leaves alone. In Z_v that is just H and σH.

    Each orbit has a colour: first, which of its multiples it holds or σ takes it to. Then, again
    and again, the colours of the pairs that add up to its members.
    """
    group, labels = space.group, space.orbits.orbit_of
    chosen, twisting = firsts(labels), space.orbits.table(twist)
    own, twisted = (labels[g][:, None] == labels for g in (chosen, twisting[chosen]))
    relation = (own + 2 * twisted + 4 * space.border_subgroup + 8 * (labels == 0)).astype(word)
    marks = np.take_along_axis(relation, _unit_multiples(group)[chosen], axis=1)
    colours = _scrambled(marks + word(16) * np.arange(marks.shape[1], dtype=word)).sum(axis=1)
    others = labels[addition(group)[chosen][:, multiples(group, -1)]]
    relation += word(16) * (others == labels) + word(32) * (others == labels[twisting])
    for _ in range(0 if group.is_cyclic else _REFINEMENTS):
        colours += _scrambled(_scrambled(colours[labels] + relation) + colours[others]).sum(axis=1)
    return int(_scrambled(colours)[labels].sum())


@dataclass(frozen=True)
class Space:
    """`checked` builds one from what a user gave."""

    group: Group
    shape: Shape
    twist: Map
    multipliers: tuple[Map, ...] = ()
    """Generators of H."""
    sizes: tuple[int, ...] = ()
    """One for each role."""
    cosets: tuple[int, ...] = ()
    """Generators of the subgroup on whose cosets a border lies."""

    @staticmethod
    def checked(
        group: Group,
        twist: int | Map = 1,
        multipliers: Iterable[int | Map] = (),
        sizes: tuple[int, ...] = (),
        shape: Shape = TWISTED,
    ) -> "Space":
        sigma, one = maps.automorphism(group, twist, "twist"), maps.scalar(group, 1)
        if (square := maps.compose(group, sigma, sigma)) != one:
            raise CatalogueError(
                f"the twist {maps.written(sigma)} is no involution of {group}: its square is "
                f"{maps.written(square)}, not {maps.written(one)}"
            )
        generators = [maps.automorphism(group, h, "multiplier") for h in multipliers]
        for h in generators:
            if maps.compose(group, h, sigma) != maps.compose(group, sigma, h):
                raise CatalogueError(
                    f"the multiplier {maps.written(h)} does not commute with the twist "
                    f"{maps.written(sigma)}"
                )
        return Space(group, shape, sigma, tuple(h for h in generators if h != one), tuple(sizes))

    @staticmethod
    def of(subject: ParameterSet | int, options: SearchOptions) -> "Space":
        """Return the space that the command of a plan names."""
        p = subject
        v, sizes = (p, options.sizes or ()) if isinstance(p, int) else (p.v, (p.x, p.y, p.z))
        group, twist = Group.of(options.group or v), options.twist_or_one
        space = Space.checked(group, twist, options.multipliers, sizes, options.shapes[0])
        return replace(space, cosets=options.cosets or ())

    @property
    def options(self) -> SearchOptions:
        """Undo `of`."""
        return SearchOptions(
            group=None if self.group.is_cyclic else self.group,
            shape=None if self.shape.name == TWISTED.name else self.shape.name,
            border=str(self.shape.border) if self.shape.border else None,
            cosets=self.cosets or None,
            twist=self.twist if self.shape.has_twist else None,
            multipliers=self.multipliers or (1,),
            sizes=self.sizes,
        )

    def with_each_border(self) -> list["Space"]:
        """Return the space on the cosets of each subgroup that suits its type of border."""
        if not self.shape.border or self.shape.border.cosets == 1:
            return [self]
        every, kept = subgroups(self.group), self.orbits.kept_subgroups
        fitting = every.members[kept[every.indices[kept] == self.shape.border.cosets]]
        return [replace(self, cosets=generators_of(self.group, members)) for members in fitting]

    @property
    def orbits(self) -> Orbits:
        return _shared_orbits(self.group, self.shape.roles, self.twist, self.multipliers)

    @property
    def order(self) -> int:
        """Of the matrix that a find gives."""
        return self.shape.order(self.group.order)

    @cached_property
    def units(self) -> tuple[int, ...] | None:
        """H as a group of units, if it is one."""
        if any(h != maps.scalar(self.group, h[-1]) for h in self.multipliers):
            return None
        return subgroup([h[-1] for h in self.multipliers], self.group.factors[-1])

    @property
    def parameters(self) -> ParameterSet | None:
        """The parameter set, if the families are propus."""
        if self.shape != TWISTED or not self.orbits.is_untwisted:
            return None
        a, b, d = self.sizes
        return ParameterSet(self.group.order, max(a, d), b, min(a, d))

    @cached_property
    def border_subgroup(self) -> Marks:
        return span(self.group, self.cosets or self.group.generators)

    @cached_property
    def powers(self) -> Array:
        """What the powers of a family add up to, at each class of characters."""
        v, place = self.group.order, subgroups(self.group).place(self.border_subgroup)
        at_border = self.orbits.characters_of(place)
        powers = np.where(at_border, self.shape.power(v, True), self.shape.power(v)).astype(float)
        roles = zip(self.shape.roles, self.sizes, strict=False)
        powers[0] = sum(len(role.blocks) * size**2 for role, size in roles)
        return powers

    @cached_property
    def identity(self) -> Identity:
        """What equivalent spaces share. Outside cyclic groups, a few inequivalent ones do too.

        With -σ for σ, the roles that the two fix change places.
        """
        bare, names = replace(self, sizes=()), []
        for twist in Move.TWIST, Move.NEGATED_TWIST:
            kinds = (
                f"{role.skew} {len(role.blocks)} {role.fixed_by.twists} {role.fixed_by == twist}"
                for role in self.shape.roles
            )
            roles = zip(kinds, self.sizes, strict=False)
            names.append((_signature(bare, twist), tuple(sorted(roles))))
        return f"{self.group.name} {self.shape.name} {self.shape.border}", *min(names)
