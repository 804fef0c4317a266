"""Recognising a shape: the members of a class whose blocks play its roles."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, permutations
from typing import NamedTuple

import numpy as np

from catalogue.maths.automorphisms import automorphisms, multiples
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of, mask_of
from catalogue.maths.masks import as_masks, identity, least_shapes
from catalogue.maths.shapes import Move, Role, Shape
from catalogue.maths.twists import Twisted, involutions


def moved(group: Group, twist: Sequence[int], move: Move, block: int) -> int:
    """Return the image of a block under a move, where `twist` lists the images under σ."""
    if move.twists:
        block = mask_of(twist[g] for g in elements_of(block))
    return block if move.sign > 0 else group.negate(block)


def _candidates(group: Group, twist: Sequence[int], role: Role, block: int) -> list[int]:
    """List what the moves on one block make of it, if that can play the role.

    A move f fixes X + t just when f(X) + f(t) = X + t. A skew block lacks 0, so it is the smaller
    of a block and its complement.
    """
    images = np.array(twist) if role.fixed_by.twists else np.arange(group.order)
    steps = multiples(group, role.fixed_by.sign)[images].tolist()
    found = []
    for start in block, group.negate(block):
        image = moved(group, twist, role.fixed_by, start)
        found += [
            translate
            for translate, step in zip(group.translates(start), steps, strict=True)
            if group.translate(image, step) == translate
        ]
    if role.skew:
        found = [x for x in found if x ^ group.negate(x) == group.full - 1 and not x & 1]
    else:
        found += [x ^ group.full for x in found]
    return list(dict.fromkeys(found))


class Arrangement(NamedTuple):
    """A twist, and the blocks that can play each role. Any choice of them is in the class."""

    group: Group
    shape: Shape
    twist: tuple[int, ...]
    candidates: list[list[int]]

    def member(self, chosen: Sequence[int]) -> Twisted:
        """Return the family in which these blocks, one for each role, are the free ones."""
        blocks = (
            moved(self.group, self.twist, move, block)
            for role, block in zip(self.shape.roles, chosen, strict=True)
            for move in role.blocks
        )
        return Twisted(self.twist, tuple(blocks))


def _free_blocks(shape: Shape, form: Blocks, twisted: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield a block of the form for each role, where the others are the images that it needs.

    `twisted` has the least shape of each block's image under σ. Negation leaves that shape alone.
    """
    for order in permutations((3, 2, 1, 0)):
        places, free, fits = iter(order), [], True
        for role in shape.roles:
            i = next(places)
            free.append(form[i])
            fits &= not role.fixed_by.twists or twisted[i] == form[i]
            for move in role.images:
                fits &= form[next(places)] == (twisted[i] if move.twists else form[i])
        if fits:
            yield tuple(free)


def arrangements(found: FamilyClass, shape: Shape) -> Iterator[Arrangement]:
    """Yield every way in which a class has a shape's roles, with σ = 1 first. σ may be ±1."""
    group = found.group
    if shape.is_skew and not found.skew:
        return
    for number in involutions(group) if shape.has_twist else [identity(group)]:
        twist = tuple(automorphisms(group)[number].tolist())
        twisted = least_shapes(group, as_masks(group, found.form), number).tolist()
        for free in dict.fromkeys(_free_blocks(shape, found.form, twisted)):
            pairs = zip(shape.roles, free, strict=True)
            candidates = [_candidates(group, twist, role, block) for role, block in pairs]
            if all(candidates):
                yield Arrangement(group, shape, twist, candidates)


def twists_of(group: Group, shape: Shape, blocks: Blocks) -> Iterator[tuple[int, ...]]:
    """Yield each σ under which these very blocks are fixed and paired as the shape's roles ask."""
    starts = accumulate((len(role.blocks) for role in shape.roles[:-1]), initial=0)
    free = [blocks[start] for start in starts]
    for number in involutions(group):
        twist = tuple(automorphisms(group)[number].tolist())
        pairs = zip(shape.roles, free, strict=True)
        if Arrangement(group, shape, twist, []).member(free).blocks == tuple(blocks) and all(
            moved(group, twist, role.fixed_by, block) == block for role, block in pairs
        ):
            yield twist


def member_of(found: FamilyClass, shape: Shape) -> Twisted | None:
    """Return a member of the class whose blocks play the shape's roles, with its twist.

    >>> from catalogue import Family
    >>> from catalogue.maths.shapes import PAIRED_SKEW, TWISTED_SKEW
    >>> found = Family(7, [[1, 2, 4], [1, 2, 4], [0]]).family_class
    >>> [elements_of(x) for x in member_of(found, TWISTED_SKEW).blocks]
    [(1, 2, 4), (1, 2, 4), (0,), (0, 1, 3)]
    >>> member_of(found, PAIRED_SKEW) is None
    True
    """
    for arrangement in arrangements(found, shape):
        return arrangement.member([blocks[0] for blocks in arrangement.candidates])
    return None
