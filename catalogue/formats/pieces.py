"""What the steps of reading hand to each other."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isqrt, prod
from operator import le
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.limits import MAX_V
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
_RULER = 9
"""So many numbers in a row from 0 or 1 head columns. No block holds such a run and no more."""
_SLIPS = 2
"""A row of signs with so few other entries is a misprinted row, and not another kind of list."""

_SIGN_BITS = str.maketrans("+-", "01")
_SIGNS, _BITS = frozenset((1, -1)), frozenset((0, 1))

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
    heading: tuple[int, ...] | None = None
    """v and the four sizes of the last parameter set in the text."""
    multipliers: tuple[int, ...] = ()
    former: tuple[int, ...] = ()
    """Multipliers from before the last heading, for blocks that are no family as they stand."""
    orbits: tuple[tuple[int, tuple[int, ...]], ...] = ()
    """The file's own numbering of orbits: each number with some of the orbit's elements."""
    header: Header | None = None


@dataclass(slots=True, eq=False)
class Piece:
    """A list of numbers, a word of signs, or a list that can be read as signs."""

    line: int
    context: Context
    numbers: Sequence[int] | None
    length: int = 0
    """The number of signs, or 0."""
    signs: int = 0
    """Their mask: bit i is set if sign i is minus."""
    weak: bool = False
    """Whether it is so short that it may well be something else, such as a citation."""
    aside: bool = False
    """Whether its label or its entries show that it is something else, such as a PAF."""
    mark: int = 0
    """How strongly the file parts it from the piece before. See `trail`."""
    lead: tuple[int, ...] = ()
    """The numbers that stand alone before it, or as its key. One of them may be v."""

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
        if self.numbers is None:
            return word_of(self.signs, self.length)
        return str(list(self.numbers))


@dataclass(frozen=True)
class Options:
    """What the user says of a file."""

    factors: Factors | None = None
    """The group, from --v or --group."""
    format: str | None = None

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
    """Candidates in cyclic groups of order below 64, as arrays with a row for each."""

    orders: NDArray[np.int64]
    masks: Masks
    lines: NDArray[np.int64]


Outcome = Candidate | Families | Statement | Problem
Event = Piece | list[Piece] | Outcome
"""What a layout's reader yields. A list of pieces is known to be exactly one record."""


def word_piece(word: str, line: int, context: Context) -> Piece:
    """Read a word of + and -, or of 0 and 1."""
    signs, length = int(word.translate(_SIGN_BITS)[::-1], 2), len(word)
    if word[0] in "01":  # it could be a number, unless it is balanced like a block or a row
        excess = abs(length - 2 * signs.bit_count()) - 2 * _SLIPS * (length > SAFE_V + 1)
        weak = length < SHORT_ROW or excess > isqrt(4 * length)
        return Piece(line, context, None, length, signs, weak)
    is_rule = "+" not in word and length >= SHORT_ROW
    return Piece(line, context, None, length, signs, is_rule or length < SHORT_LIST, is_rule)


def list_piece(numbers: Sequence[int], line: int, context: Context, *, bare: bool = False) -> Piece:
    """Read a list of integers. A bare one had no brackets or label to mark it out."""
    count, values = len(numbers), set(numbers)
    if count > 1 and (values <= _SIGNS or values <= _BITS):
        minus, short = -1 if values <= _SIGNS else 1, count < SHORT_ROW
        signs = int("".join(["1" if x == minus else "0" for x in reversed(numbers)]), 2)
        return Piece(line, context, numbers if short else None, count, signs, short)
    weak = count < SHORT_LIST or (bare and is_sparse(numbers, context))
    if len(values) < count:
        weak = weak or count <= SURE_LIST
        return Piece(line, context, numbers, 0, 0, weak, _is_no_set(numbers, len(values)))
    is_ruler = count >= _RULER and numbers[-1] - numbers[0] == count - 1
    is_ruler = is_ruler and numbers[0] in _BITS and list(numbers) == sorted(numbers)
    return Piece(line, context, numbers, 0, 0, weak, is_ruler)


def _is_no_set(numbers: Sequence[int], distinct: int) -> bool:
    """Whether a list repeats too much for a misprint, and is not signs or blocks end to end."""
    if len(numbers) - distinct <= _SLIPS:
        return False
    ones, others = numbers.count(1), max(numbers.count(-1), numbers.count(0))
    if ones and others and len(numbers) - ones - others <= _SLIPS:
        return False
    return sum(map(le, numbers[1:], numbers)) > 3


def is_sparse(numbers: Sequence[int], context: Context) -> bool:
    """Whether the numbers are too few to be a block that holds all but the largest of them."""
    top = sorted(map(abs, numbers))[-2] if len(numbers) > 1 else 0
    if context.multipliers or context.former:
        return top > MAX_V
    return top > MAX_V or 2 * (len(numbers) + isqrt(top) + _SLIPS) < top
