"""The abelian groups of one order, the subgroups of one group, and the groups of units."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.automorphisms import addition
from catalogue.maths.group import Group
from catalogue.maths.integers import factorise, subgroup, units
from catalogue.maths.maps import Table, elements, points

Marks = NDArray[np.bool_]


def _partitions(n: int, most: int) -> Iterator[tuple[int, ...]]:
    if not n:
        yield ()
    for part in range(min(n, most), 0, -1):
        yield from ((part, *rest) for rest in _partitions(n - part, part))


def groups_of_order(v: int) -> list[Group]:
    """Return the abelian groups of order v, the cyclic one first.

    >>> [group.name for group in groups_of_order(343)]
    ['343', '7x49', '7x7x7']
    """
    splits = ([[p**k for k in part] for part in _partitions(e, e)] for p, e in factorise(v).items())
    return [Group.of([q for part in parts for q in part]) for parts in product(*splits)]


def unit_groups(n: int) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Yield every group of units modulo n, with a few generators. There can be thousands.

    >>> list(unit_groups(7))
    [((1,), ()), ((1, 2, 3, 4, 5, 6), (3,)), ((1, 2, 4), (2,)), ((1, 6), (6,))]
    """
    cyclic = {subgroup([u], n): u for u in reversed(units(n))}
    found: dict[tuple[int, ...], tuple[int, ...]] = {(1,): ()}
    yield from found.items()
    for whole, u in sorted(cyclic.items(), key=lambda item: (-len(item[0]), item[1])):
        for members, generators in list(found.items()):
            if u not in members:
                joined = tuple(np.unique(np.outer(members, whole) % n).tolist())
                if joined not in found:
                    found[joined] = (*generators, u)
                    yield joined, found[joined]


def _cycle(group: Group, g: int) -> Table:
    return np.unique(elements(group, np.arange(group.factors[-1])[:, None] * points(group)[g]))


def _join(group: Group, members: Marks, others: Table) -> Marks:
    joined = np.zeros(group.order, bool)
    joined[addition(group)[np.ix_(np.flatnonzero(members), others)]] = True
    return joined


def span(group: Group, generators: Iterable[int]) -> Marks:
    """Mark the members of the subgroup that some elements generate.

    >>> np.flatnonzero(span(Group.of(12), [6, 8])).tolist()
    [0, 2, 4, 6, 8, 10]
    """
    members: Marks = np.arange(group.order) == 0
    for g in generators:
        members = _join(group, members, _cycle(group, g))
    return members


def generators_of(group: Group, members: Marks) -> tuple[int, ...]:
    """Undo `span`: take the least of the missing elements of greatest order, until none is left."""
    factors = np.array(group.factors)
    orders = np.lcm.reduce(factors // np.gcd(points(group), factors), axis=1)
    found: list[int] = []
    while (missing := members & ~span(group, found)).any():
        found.append(int((orders * missing).argmax()))
    return tuple(found) or (0,)


@dataclass(frozen=True, eq=False)
class Subgroups:
    """Every subgroup N of a group, from the whole of it down to {0}. Build it with `subgroups`."""

    group: Group
    members: Marks  # [subgroup, element]

    @cached_property
    def indices(self) -> Table:
        return np.asarray(self.group.order // self.members.sum(axis=1))

    @cached_property
    def contains(self) -> Marks:
        """[i, j]: whether subgroup i contains subgroup j."""
        return np.asarray((~self.members).astype(np.float32) @ self.members.T == 0)

    @cached_property
    def annihilators(self) -> Marks:
        """[subgroup, character]: whether the character is trivial on the subgroup."""
        at, factors = points(self.group), np.array(self.group.factors)
        angles = at @ (at * (factors[-1] // factors)).T % factors[-1]
        return np.asarray(self.members @ angles.astype(np.float32) == 0)

    def cosets(self, n: int) -> Table:
        """Number the cosets in the order of their least elements, and give each element its own."""
        least = addition(self.group)[self.members[n]].min(axis=0)
        return np.unique(least, return_inverse=True)[1]

    def place(self, members: Marks) -> int:
        return int((self.members == members).all(axis=1).argmax())


@lru_cache(maxsize=32)
def subgroups(group: Group) -> Subgroups:
    """Join the cyclic subgroups of prime-power order in every way.

    >>> subgroups(Group.of("2x4")).indices.tolist()
    [1, 2, 2, 2, 4, 4, 4, 8]
    """
    cycles = {cycle.tobytes(): cycle for g in range(group.order) if len(cycle := _cycle(group, g))}
    found = {(trivial := span(group, [])).tobytes(): trivial}
    for cycle in cycles.values():
        for members in list(found.values()) if len(factorise(len(cycle))) == 1 else ():
            if not members[cycle].all():
                joined = _join(group, members, cycle)
                found.setdefault(joined.tobytes(), joined)
    ordered = sorted(found.values(), key=lambda members: (-members.sum(), (~members).tobytes()))
    return Subgroups(group, np.array(ordered))
