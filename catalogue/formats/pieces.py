"""What the steps of reading hand to each other, and the thresholds that they share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from math import isqrt, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.limits import MAX_V
from catalogue.maths.edges import Edge
from catalogue.maths.group import Group
from catalogue.maths.integers import word_of
from catalogue.maths.masks import Masks
from catalogue.records import Problem, Statement

SHORT_LIST = 3
"""A list or word with fewer entries is more often a citation, a counter or a dash than a block."""
SHORT_ROW = 5
"""Fewer entries of 0 and 1 may be elements or a number, as well as signs."""
SURE_LIST = 6
"""So many elements are hardly a tuple of sizes or sums, which has four, or five with v."""
SURE_V = 7
"""Below it, scraps of damaged input often form a family by chance."""
SAFE_V = 11
"""From here on they hardly ever do, and no block is short."""
SLIPS = 2
"""A block with so few wrong entries is misprinted, and not another kind of list."""

JOINED, LINE, GAP = range(3)
"""Marks: the same line or a comma; a line break; an empty line, a line of prose or a full stop."""
HARD = 4
"""No record reaches across this mark. It stands at a heading, and at both ends of a file."""

Factors = tuple[int, ...]
Lines = Iterable[tuple[int, str]]


class Header(NamedTuple):
    """The header of a table."""

    separator: str
    width: int
    names: tuple[tuple[int, str], ...]
    """The columns that hold no blocks: the name of a hint, or nothing if they do not matter."""


class Context(NamedTuple):
    """What the file has said that bears on the blocks at some place."""

    factors: Factors | None = None
    """The group that a record or a heading states. The blocks must be a family there."""
    orders: tuple[int, ...] = ()
    """What the text says of v. The blocks may overrule it, with a warning."""
    in_sentence: bool = False
    """Whether it said so in a sentence, which no blocks have followed yet."""
    guesses: tuple[int, ...] = ()
    """Numbers that may be v, from a distant sentence or a short key. They are tried last."""
    heading: tuple[int, ...] | None = None
    """v and the four sizes of the last parameter set in the text."""
    multipliers: tuple[int, ...] = ()
    former: tuple[int, ...] = ()
    """Multipliers from before the last heading, for blocks that are no family as they stand."""
    orbits: tuple[tuple[int, tuple[int, ...]], ...] = ()
    """The file's own numbering of orbits: each number with some of the orbit's elements."""
    header: Header | None = None


class Role(Enum):
    BLOCK = "the name of a block, such as A, X1 or row 2"
    FAMILY = "a word for a whole record, such as blocks or solution"
    OTHER = "the name of another kind of list, such as a PAF"
    UNKNOWN = "any other words"


class Entries(NamedTuple):
    """A list of numbers, a word of signs, or a list that can be read as signs."""

    numbers: tuple[int, ...] | None
    length: int = 0
    """The number of signs, or 0."""
    signs: int = 0
    """Their mask: bit i is set if sign i is minus."""
    weak: bool = False
    """Whether it is so short that it may well be something else, such as a citation."""
    aside: bool = False
    """Whether it is taken for something else, such as a PAF, unless a family needs it."""


class Piece(NamedTuple):
    """The fields of `Entries`, and what lay between them and the piece before."""

    numbers: tuple[int, ...] | None
    length: int
    signs: int
    weak: bool
    aside: bool
    line: int
    context: Context
    mark: int = JOINED
    """How strongly the file parts the two. Each bracket that holds both takes `HARD` off it."""
    lead: tuple[int, ...] = ()
    """The numbers that stand alone before it, or as its key. One of them may be v."""
    role: Role | None = None
    """What the label that it stands under says of it."""
    name: str = ""
    """That label, less its digits, if this is the first piece under it."""

    @property
    def size(self) -> int:
        return self.length if self.numbers is None else len(self.numbers)

    @property
    def is_sure(self) -> bool:
        """Whether it looks like a block even on its own."""
        if self.numbers is None:
            return not self.weak and self.length >= SURE_V
        return len(self.numbers) >= SURE_LIST and not is_sparse(self.numbers, self.context)

    def dwarfs(self, other: "Piece") -> bool:
        """Whether no family holds both: each block has within √v of v/2 elements."""
        return self.size > 2 * other.size + SHORT_LIST

    def __str__(self) -> str:
        return word_of(self.signs, self.length) if self.numbers is None else str([*self.numbers])


@dataclass(frozen=True)
class Options:
    """What the user says of a file."""

    factors: Factors | None = None
    """The group, from --v or --group."""
    format: str | None = None
    matrices: bool = False
    """Whether a Hadamard matrix is wanted as it is written, in place of its family."""
    any_square: bool = False
    """Whether so is a square of signs that is not Hadamard."""

    def group_of(self, piece: Piece) -> Factors | None:
        """The group that a record states, unless the user names one. --v keeps one of its order."""
        own = piece.context.factors
        return own if not self.factors or (own and self.factors == (prod(own),)) else self.factors


class Candidate(NamedTuple):
    """Four blocks that are offered as a family, and the line of the first."""

    group: Group
    blocks: tuple[int, ...]
    line: int


class Families(NamedTuple):
    """Candidates in cyclic groups, as arrays with a row for each."""

    orders: NDArray[np.int64]
    masks: Masks
    lines: NDArray[np.int64]


class Square(NamedTuple):
    """A matrix as it is written, and the line of its first row."""

    entries: NDArray[np.int8]
    line: int
    fault: str = ""
    """Why it is not Hadamard."""
    family: tuple[Group, tuple[int, ...]] | None = None
    """The group and blocks of its array, if it is in a known one."""


Outcome = Candidate | Families | Square | Statement | Problem | Edge
Event = Piece | list[Piece] | Outcome
"""What a layout's reader yields. A list of pieces is known to be exactly one record."""


def level(mark: int) -> int:
    """Return the part of a mark that comes from brackets and headings."""
    return mark // HARD


def orders_meant(key: str, number: int) -> tuple[int, ...]:
    """Return what v may be, if the text gives this number: n and order may also mean 4v."""
    either = key.lower() in ("n", "order") and number % 4 == 0
    return (number // 4, number) if either else (number,)


def is_sparse(numbers: Sequence[int], context: Context) -> bool:
    """Whether the numbers are too few to be a block that holds all but the largest of them."""
    top = sorted(map(abs, numbers))[-2] if len(numbers) > 1 else 0
    if context.multipliers or context.former:
        return top > MAX_V
    return top > MAX_V or 2 * (len(numbers) + isqrt(top) + SLIPS) < top
