"""What a kind of family looks like: its free blocks, and the powers that they must add up to.

The *power* of a block at a character is the squared size of the character's sum over it.
"""

import re
from dataclasses import dataclass, replace
from enum import Enum
from itertools import product
from math import isqrt

from catalogue.errors import CatalogueError


class Move(Enum):
    """An automorphism that a shape names: its sign, and whether it applies the twist σ."""

    SAME = 1, False
    NEGATE = -1, False
    TWIST = 1, True
    NEGATED_TWIST = -1, True

    @property
    def sign(self) -> int:
        return int(self.value[0])

    @property
    def twists(self) -> bool:
        return bool(self.value[1])


@dataclass(frozen=True)
class Role:
    """A free block, the move that fixes it, and the moves that make other blocks of it."""

    name: str
    fixed_by: Move = Move.SAME
    skew: bool = False
    images: tuple[Move, ...] = ()

    @property
    def blocks(self) -> tuple[Move, ...]:
        """The moves that give its blocks of the family, itself first."""
        return Move.SAME, *self.images


@dataclass(frozen=True, order=True)
class Border:
    """The type (s, w): a border of width s, on the w cosets of a subgroup K.

    The *border characters* are those of G/K, less the trivial one if s = w - 1.

    >>> str(Border.parse("3/4")), Border(3, 4).has_trivial_character
    ('3/4', False)
    """

    width: int
    cosets: int

    def __post_init__(self) -> None:
        s, w = self.width, self.cosets
        if s < 1 or not (s == w or (s == w - 1 and w % 2 == 0)):
            raise CatalogueError(
                f"{s}/{w} is no type of border: the types are w/w, such as 1/1 and 3/3, and "
                "(w-1)/w for even w, such as 3/4 and 5/6"
            )

    @staticmethod
    def parse(text: str) -> "Border":
        parts = re.fullmatch(r"\s*([0-9]{1,4})\s*[/,]\s*([0-9]{1,4})\s*", text)
        if not parts:
            raise CatalogueError(f"{text!r} is not a type of border, such as 1/1 or 3/4")
        return Border(int(parts[1]), int(parts[2]))

    def __str__(self) -> str:
        return f"{self.width}/{self.cosets}"

    @property
    def has_trivial_character(self) -> bool:
        return self.width == self.cosets


@dataclass(frozen=True)
class Shape:
    """Roles whose blocks, taken in turn, are the four of a family. It may have a border."""

    name: str
    roles: tuple[Role, ...]
    border: Border | None = None

    def bordered(self, border: Border | None) -> "Shape":
        return replace(self, border=border)

    @property
    def has_twist(self) -> bool:
        return any(move.twists for role in self.roles for move in (role.fixed_by, *role.images))

    @property
    def is_skew(self) -> bool:
        """Whether its matrix is skew. That of any other shape here is symmetric."""
        return any(role.skew for role in self.roles)

    @property
    def width(self) -> int:
        return self.border.width if self.border else 0

    def order(self, v: int) -> int:
        """Return the order of the matrix that a family in a group of order v gives."""
        return 4 * (v + self.width)

    def power(self, v: int, at_border: bool = False) -> int:
        """Return what the powers of the four blocks add up to, at a non-trivial character."""
        return self.width if at_border else v + self.width

    def squares(self, v: int) -> int:
        """Return what the squares of the four row sums, v - 2|X|, add up to."""
        return 4 * self.power(v, bool(self.border and self.border.has_trivial_character))

    def sizes(self, v: int) -> list[tuple[int, ...]]:
        """Return the sizes that the roles can have, none above v/2.

        >>> TWISTED.bordered(Border(1, 1)).sizes(22)
        [(11, 11, 10), (10, 11, 11)]
        """
        total = self.squares(v)
        free = range(v % 2, min(isqrt(total), v) + 1, 2)
        *firsts, last = ([1] * (v % 2) if role.skew else free for role in self.roles)
        *copies, last_copies = (len(role.blocks) for role in self.roles)
        closing = {last_copies * r * r: r for r in last}
        found = []
        for sums in product(*firsts):
            left = total - sum(n * r * r for n, r in zip(copies, sums, strict=True))
            if left in closing:
                found.append(tuple((v - r) // 2 for r in (*sums, closing[left])))
        return found


PROPUS = Shape("propus", (Role("A", Move.NEGATE), Role("B", images=(Move.SAME,)), Role("D")))
TWISTED = Shape(
    "twisted",
    (Role("A", Move.NEGATED_TWIST), Role("B", images=(Move.TWIST,)), Role("D", Move.TWIST)),
)
SKEW = Shape("skew", (Role("A", skew=True), Role("B"), Role("C"), Role("D")))
TWISTED_SKEW = Shape(
    "twisted-skew",
    (
        Role("A", skew=True, images=(Move.TWIST,)),
        Role("C", Move.NEGATED_TWIST),
        Role("D", Move.TWIST),
    ),
)
PAIRED_SKEW = Shape(
    "paired-skew", (Role("A", skew=True, images=(Move.TWIST,)), Role("B", images=(Move.TWIST,)))
)

SHAPES = {shape.name: shape for shape in (PROPUS, TWISTED, SKEW, TWISTED_SKEW, PAIRED_SKEW)}
