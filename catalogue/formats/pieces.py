"""What a layout's reader finds: pieces that may be blocks, and what the text says around them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isqrt, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.limits import MAX_V
from catalogue.maths.canonical import Masks
from catalogue.maths.group import Group
from catalogue.maths.integers import word_of
from catalogue.records import Problem, Statement

MAX_ROW = 4 * MAX_V
_SIGN_BITS = str.maketrans("+-", "01")
_SIGNS, _BITS = frozenset((1, -1)), frozenset((0, 1))


@dataclass(frozen=True)
class Options:
    """What the user says of a file."""

    factors: tuple[int, ...] | None = None
    """The group, from --v or --group."""
    format: str | None = None

    def group_of(self, piece: "Piece") -> tuple[int, ...] | None:
        """The group that a record states, unless the user names one. --v keeps one of its order."""
        own = piece.context.factors
        return own if not self.factors or (own and self.factors == (prod(own),)) else self.factors

    def allows(self, group: Group) -> bool:
        return self.factors is None or self.factors == group.factors


class Context(NamedTuple):
    """What the file says of the blocks at some place."""

    factors: tuple[int, ...] | None = None
    """The group that a record or a heading states. The blocks must be a family there."""
    orders: tuple[int, ...] = ()
    """What the nearby text suggests for v. The blocks may overrule it."""
    heading: tuple[int, ...] | None = None
    """v and the four sizes of the last parameter set in the text."""
    multipliers: tuple[int, ...] = ()
    whole: bool = False
    """Whether the pieces are known to be exactly one family."""


class Piece(NamedTuple):
    """A list of numbers, a word of signs, or a list that can be read as signs."""

    line: int
    context: Context
    numbers: Sequence[int] | None
    length: int = 0
    """The number of signs, or 0."""
    signs: int = 0
    """Their mask: bit i is set if sign i is minus."""
    weak: bool = False
    """Whether it may well be something else, such as a citation or a tuple of sizes."""

    def __str__(self) -> str:
        if self.numbers is None:
            return word_of(self.signs, self.length)
        return str(list(self.numbers))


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

BREAK = None
"""No family reaches across this event."""

GAP = False
"""A family probably ends here. It only guides how failed pieces are reported."""

Event = Piece | Outcome | bool | None


def word_piece(word: str, line: int, context: Context) -> Piece:
    """Read a word of + and -, or of 0 and 1."""
    signs = int(word.translate(_SIGN_BITS)[::-1], 2)
    if word[0] in "01":  # it could be a number, unless it is balanced like a block or a row
        weak = len(word) < 5 or (len(word) - 2 * signs.bit_count()) ** 2 > 4 * len(word)
    else:
        weak = ("+" not in word and len(word) > 4) or len(word) < 3
    return Piece(line, context, None, len(word), signs, weak)


def list_piece(numbers: Sequence[int], line: int, context: Context, *, bare: bool = False) -> Piece:
    """Read a list of integers. A bare one had no brackets or label to mark it out."""
    count = len(numbers)
    if count > 6 and not -1 <= numbers[2] * numbers[3] <= 1 and not bare:
        return Piece(line, context, numbers)
    values = set(numbers)
    if count > 1 and (values <= _SIGNS or values <= _BITS):
        minus = -1 if values <= _SIGNS else 1
        signs = int("".join(["1" if x == minus else "0" for x in reversed(numbers)]), 2)
        return Piece(line, context, numbers if count < 5 else None, count, signs, count < 5)
    weak = count < 3 or len(values) < count <= 6 or (bare and is_sparse(numbers, context))
    return Piece(line, context, numbers, weak=weak)


def is_sparse(numbers: Sequence[int], context: Context) -> bool:
    """Whether the numbers are too few to be a block that holds all but the largest of them."""
    top = sorted(map(abs, numbers))[-2] if len(numbers) > 1 else 0
    return top > MAX_V or (not context.multipliers and 2 * len(numbers) < top - 2 * isqrt(top) - 4)
