"""Finite abelian groups, and their action on blocks held as bit masks."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from math import prod
from operator import index
from typing import Any

from catalogue.errors import CatalogueError
from catalogue.limits import check_order
from catalogue.maths.integers import elements_of, factorise, mask_of


@dataclass(frozen=True)
class Group:
    """Z_m1 x ... x Z_mr, where each m divides the next. Elements are mixed-radix indices.

    Build one with `Group.of`, which accepts any factors.

    >>> Group.of("3x5").name, Group.of([6, 4]).name
    ('15', '2x12')
    """

    factors: tuple[int, ...]

    @staticmethod
    def of(spec: "GroupSpec") -> "Group":
        """Return the group with this order (cyclic), these factors, or a name such as 5x5."""
        return spec if isinstance(spec, Group) else _with_factors(parse_factors(spec))

    @cached_property
    def order(self) -> int:
        return prod(self.factors)

    @cached_property
    def name(self) -> str:
        return "x".join(map(str, self.factors))

    @cached_property
    def full(self) -> int:
        """The mask of the whole group."""
        return (1 << self.order) - 1

    @cached_property
    def _ones(self) -> int:
        return self.index([1] * len(self.factors))

    @cached_property
    def is_cyclic(self) -> bool:
        return len(self.factors) == 1

    def __str__(self) -> str:
        return " × ".join(f"Z{m}" for m in self.factors)

    @cached_property
    def coordinates(self) -> list[tuple[int, ...]]:
        """The coordinates of each element."""
        return list(product(*map(range, self.factors)))

    @cached_property
    def generators(self) -> list[int]:
        """The elements (1, 0, ...), (0, 1, ...) and so on."""
        return [prod(self.factors[i + 1 :]) for i in range(len(self.factors))]

    def index(self, coordinates: Sequence[int]) -> int:
        """Return the element with these coordinates, each taken modulo its factor."""
        element = 0
        for c, m in zip(coordinates, self.factors, strict=True):
            element = element * m + c % m
        return element

    def multiply(self, k: int, g: int) -> int:
        """Return kg."""
        if self.is_cyclic:
            return k * g % self.order
        return self.index([k * c for c in self.coordinates[g]])

    def negate(self, mask: int) -> int:
        """Return -X. X is symmetric when this equals X.

        >>> elements_of(Group.of(7).negate(mask_of({1, 3})))
        (4, 6)
        """
        mirrored = int(f"{mask:0{self.order}b}"[::-1], 2)
        return int(self.translate(mirrored, self._ones))

    def translate(self, mask: Any, t: int) -> Any:
        """Return X + t, for one mask or for a NumPy array of masks.

        >>> elements_of(Group.of(7).translate(mask_of({1, 5}), 3))
        (1, 4)
        """
        for stays, up, down in self._shifts[t]:
            low = mask & stays
            mask = low << up | (mask ^ low) >> down
        return mask

    def translates(self, mask: Any) -> Iterator[Any]:
        """Yield X + t for each element t in turn."""
        return (self.translate(mask, t) for t in range(self.order))

    @cached_property
    def _shifts(self) -> list[list[tuple[int, int, int]]]:
        """For each element and factor: the bits that do not wrap round, and the two shifts."""
        axes = []
        for i, m in enumerate(self.factors):
            stride = prod(self.factors[i + 1 :])
            starts = mask_of(range(0, self.order, stride * m))
            axes.append(
                [
                    (starts * ((1 << (m - c) * stride) - 1), c * stride, (m - c) * stride)
                    for c in range(m)
                ]
            )
        return [[shift for shift in shifts if shift[1]] for shifts in product(*axes)]


GroupSpec = Group | int | str | Sequence[int]


def parse_factors(spec: GroupSpec) -> tuple[int, ...]:
    """Return the factors of a group as they were written.

    >>> parse_factors("Z3 x Z5")
    (3, 5)
    """
    if isinstance(spec, Group):
        return spec.factors
    if isinstance(spec, str):
        parts = [re.fullmatch(r"\s*[ZC]?_?([0-9]{1,9})\s*", p) for p in re.split("[x×,]", spec)]
        factors = [int(part[1]) if part else 0 for part in parts]
    else:
        factors = [*spec] if isinstance(spec, Iterable) else [index(spec)]
    if not factors or not all(type(m) is int and m > 0 for m in factors):
        raise CatalogueError(f"{spec!r} is not a group: expected an order, or factors such as 5x5")
    check_order(prod(factors))
    return tuple(factors)


def _prime_parts(factors: tuple[int, ...]) -> list[tuple[int, int, int]]:
    """Split into cyclic parts: (written axis, prime power, invariant axis from the last)."""
    parts = sorted(
        ((p, p**e, axis) for axis, m in enumerate(factors) for p, e in factorise(m).items()),
        reverse=True,
    )
    return [
        (axis, power, sum(other == p for other, _, _ in parts[:i]))
        for i, (p, power, axis) in enumerate(parts)
    ]


@cache
def _with_factors(factors: tuple[int, ...]) -> Group:
    parts = _prime_parts(factors)
    rank = 1 + max((place for _, _, place in parts), default=0)
    return Group(
        tuple(prod(q for _, q, place in parts if place == i) for i in reversed(range(rank)))
    )


@cache
def _isomorphism(factors: tuple[int, ...]) -> list[int]:
    """Map Z_m1 x ... as written onto its invariant form, by the Chinese remainder theorem."""
    group, parts = _with_factors(factors), _prime_parts(factors)
    images = []
    for written in product(*map(range, factors)):
        coordinates = [0] * len(group.factors)
        for axis, power, place in parts:
            cofactor = group.factors[-1 - place] // power
            coordinates[-1 - place] += written[axis] * cofactor * pow(cofactor, -1, power)
        images.append(group.index(coordinates))
    return images


def renumber(mask: int, factors: tuple[int, ...]) -> int:
    """Carry a block of the group as written into `Group.of(factors)`.

    >>> elements_of(renumber(mask_of([5 * 1 + 2]), (3, 5)))
    (7,)
    """
    if _with_factors(factors).factors == factors:
        return mask
    return mask_of(_isomorphism(factors)[g] for g in elements_of(mask))
