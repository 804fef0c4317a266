"""Bordered families: four blocks whose PAFs sum to -4s on a subgroup K, less 0.

Off K they sum to 0 in the type w/w, and to 4 in the type (w-1)/w, where w is the index of K.
"""

from collections.abc import Sequence
from functools import lru_cache

from catalogue.errors import NotAFamilyError
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of, mask_of
from catalogue.maths.shapes import Border


@lru_cache(maxsize=4096)
def border_for(v: int, sizes: tuple[int, ...]) -> Border | None:
    """Return the one type of border that four block sizes allow, if there is one.

    The squares of the row sums add to 4s in the type w/w, to 4(v + s) in the type (w-1)/w, and to
    4v in a GS family.

    >>> print(border_for(104, (49, 45, 45, 52)), border_for(43, (19, 18, 18, 18)))
    3/4 None
    """
    power = sum((v - 2 * k) ** 2 for k in sizes) // 4
    if 0 < power < v and v % power == 0:
        return Border(power, power)
    cosets = power - v + 1
    if cosets > 1 and cosets % 2 == 0 and v % cosets == 0:
        return Border(cosets - 1, cosets)
    return None


def excess(group: Group, blocks: Sequence[int], g: int) -> int:
    """Return a quarter of the summed PAF at g: its count as a difference, less k1 + … + k4 - v."""
    return group.order - sum(int.bit_count(x & ~group.translate(x, g)) for x in blocks)


def _subgroup(group: Group, blocks: Sequence[int], border: Border) -> int | None:
    """Return the mask of K, if the PAFs are those of this type."""
    members, outside = [0], border.cosets - border.width
    for g in range(1, group.order):
        found = excess(group, blocks, g)
        if found == -border.width:
            members.append(g)
        elif found != outside:
            return None
    subgroup = mask_of(members)
    closed = all(group.translate(subgroup, g) == subgroup for g in members)
    return subgroup if closed and len(members) * border.cosets == group.order else None


def border_of(group: Group, blocks: Sequence[int]) -> Border | None:
    """Check four masks exactly, and return their type if they are a bordered family.

    >>> print(border_of(Group.of(3), [0b1] * 4), border_of(Group.of(3), [0b1, 0b1, 0b1, 0]))
    1/1 None
    """
    border = border_for(group.order, tuple(map(int.bit_count, blocks)))
    if border and all(0 <= x <= group.full for x in blocks) and _subgroup(group, blocks, border):
        return border
    return None


def cosets_of(group: Group, blocks: Sequence[int]) -> tuple[int, ...]:
    """Number the coset of each element, for a bordered family. Cosets go by their least elements.

    >>> cosets_of(Group.of(4), [0b11, 0b11, 0b1, 0b1])
    (0, 1, 0, 1)
    """
    border = border_for(group.order, tuple(map(int.bit_count, blocks)))
    subgroup = border and _subgroup(group, blocks, border)
    if not subgroup:
        raise NotAFamilyError("the blocks are not a bordered family")
    numbers: dict[int, int] = {}
    for g in range(group.order):
        if g not in numbers:
            coset = elements_of(group.translate(subgroup, g))
            numbers |= dict.fromkeys(coset, len(numbers) // len(coset))
    return tuple(numbers[g] for g in range(group.order))
