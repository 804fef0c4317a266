"""A verified family."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import index
from typing import TYPE_CHECKING

from catalogue.errors import CatalogueError, NotAFamilyError
from catalogue.maths.borders import border_for, border_of
from catalogue.maths.check import fault, is_family
from catalogue.maths.classes import Blocks, FamilyClass, Listed
from catalogue.maths.group import Group, GroupSpec, parse_factors, renumber
from catalogue.maths.integers import elements_of, mask_of
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.shapes import Border

if TYPE_CHECKING:
    from catalogue.maths.edges import Edge


def _mask(block: Iterable[int], number: int, v: int) -> int:
    try:
        elements = [index(g) for g in block]
    except TypeError:
        raise NotAFamilyError(f"block {number} is not a list of integers") from None
    for g in elements:
        if not 0 <= g < v:
            raise NotAFamilyError(f"block {number}: element {g} is outside 0..{v - 1}")
    if len(set(elements)) < len(elements):
        raise NotAFamilyError(
            f"block {number}: element {max(elements, key=elements.count)} is repeated"
        )
    return mask_of(elements)


@dataclass(frozen=True, init=False, repr=False)
class Family:
    """A GS family: four blocks in which every non-zero difference occurs equally often.

    `group` is v, or factors such as "5x5". Three blocks mean (A, B, B, D). Blocks that fail the
    check raise `NotAFamilyError`, so a Family that exists has been verified. With `bordered`,
    a bordered family is accepted as well.

    >>> family = Family(9, [[0, 1, 8], [0, 2, 5], [0, 1, 4]])
    >>> print(*family.parameter_sets, *family.kinds)
    (9;3,3,3,3;3) propus
    >>> print(Family(3, [[0], [0], [0]], bordered=True).border)
    1/1
    """

    group: Group
    masks: Blocks

    def __init__(
        self, group: GroupSpec, blocks: Iterable[Iterable[int]], *, bordered: bool = False
    ) -> None:
        factors = parse_factors(group)
        group = Group.of(factors)
        masks = [renumber(_mask(b, i, group.order), factors) for i, b in enumerate(blocks, 1)]
        if len(masks) == 3:
            masks.insert(2, masks[1])
        if len(masks) != 4:
            raise NotAFamilyError(
                f"a family has four blocks, or three as A, B, D; not {len(masks)}"
            )
        if not is_family(group, masks):
            if not border_of(group, masks):
                raise NotAFamilyError(fault(group, masks))
            if not bordered:
                raise NotAFamilyError(f"{fault(group, masks)}; pass bordered=True to accept it")
        object.__setattr__(self, "group", group)
        object.__setattr__(self, "masks", tuple(masks))

    def __repr__(self) -> str:
        group = self.v if self.group.is_cyclic else self.group.name
        option = ", bordered=True" if self.border else ""
        return f"Family({group!r}, {[list(block) for block in self.blocks]}{option})"

    @property
    def v(self) -> int:
        return self.group.order

    @property
    def blocks(self) -> tuple[tuple[int, ...], ...]:
        """The four blocks, each in increasing order."""
        return tuple(map(elements_of, self.masks))

    @property
    def border(self) -> Border | None:
        """The type of a bordered family, with its `width` and number of `cosets`."""
        return border_for(self.v, tuple(map(int.bit_count, self.masks)))

    @cached_property
    def given_edge(self) -> "Edge | None":
        """The edge that came with a bordered family in its file, if one did."""
        return None

    @cached_property
    def family_class(self) -> FamilyClass:
        from catalogue.maths.properties import classify

        return next(c for c in classify(self.group, [self.masks]) if c)

    @property
    def label(self) -> str:
        """The name of the class. Two families are equivalent just when their labels agree."""
        return self.family_class.label

    @property
    def parameter_sets(self) -> list[ParameterSet]:
        """The propus parameter sets of the class. There is none if it is not propus."""
        return [placement.parameters for placement in self.family_class.placements]

    @property
    def kinds(self) -> list[str]:
        """What the class is: bordered, propus, twisted, Williamson and so on."""
        return self.family_class.kinds

    def representative(self) -> "Family":
        """Return the member of the class that its label stands for."""
        return family_of(self.family_class)


def family_of(
    family_class: FamilyClass, blocks: Blocks | None = None, edge: "Edge | None" = None
) -> Family:
    """Return a member of a class whose canonical form is known: `blocks`, or its representative."""
    masks = blocks or family_class.representative()
    family = Family(family_class.group, map(elements_of, masks), bordered=True)
    vars(family).update(family_class=family_class, given_edge=edge)
    return family


def as_family(value: Family | Listed) -> Family:
    """Return a family itself, or the blocks of a listing."""
    if isinstance(value, Listed):
        return family_of(value.family_class, value.masks)
    if not isinstance(value, Family):
        raise CatalogueError(
            f"expected a Family or a listing, not {type(value).__name__}; "
            "Family(v, blocks) makes one from blocks, and catalogue.family(label) from a label"
        )
    return value
