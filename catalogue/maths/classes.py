"""Classes of families: their labels, their kind, and the member that stands for each."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from catalogue.maths.borders import border_for
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of
from catalogue.maths.labels import encode, name_forms
from catalogue.maths.parameters import ParameterSet, written
from catalogue.maths.shapes import PROPUS, TWISTED, Border, Shape

Blocks = tuple[int, ...]
"""Four blocks, as bit masks."""


class Placement(NamedTuple):
    """One way in which a class is propus: the set, and where A, B, C, D are in the form."""

    parameters: ParameterSet
    order: tuple[int, int, int, int]
    a_symmetric: bool
    d_symmetric: bool


class PropusOrder(NamedTuple):
    """Where A, B, B, D are in a canonical form, and which of A and D can be symmetric."""

    order: tuple[int, int, int, int]
    a_symmetric: bool
    d_symmetric: bool


@cache
def propus_orders(
    sizes: tuple[int, ...], equal: tuple[bool, ...], symmetric: int
) -> tuple[PropusOrder, ...]:
    """Return the ways in which a canonical form is propus. `equal` compares its neighbours."""
    found = []
    for b in range(3):
        d, a = (i for i in range(4) if i not in (b, b + 1))
        if sizes[a] == sizes[d] and not symmetric >> a & 1:
            a, d = d, a
        marks = bool(symmetric >> a & 1), bool(symmetric >> d & 1)
        if equal[b] and any(marks):
            found.append(PropusOrder((a, b, b + 1, d), *marks))
    return tuple(found)


@cache
def placements_of(
    v: int, sizes: tuple[int, ...], equal: tuple[bool, ...], symmetric: int
) -> tuple[Placement, ...]:
    """Return the parameter sets in which a canonical form is propus. A bordered one has none."""
    found: dict[ParameterSet, Placement] = {}
    for way in () if border_for(v, sizes) else propus_orders(sizes, equal, symmetric):
        a, b, _, d = way.order
        parameters = ParameterSet(v, sizes[a], sizes[b], sizes[d])
        found.setdefault(parameters, Placement(parameters, *way))
    return tuple(sorted(found.values()))


class FamilyClass(NamedTuple):
    """An equivalence class: its canonical form, and which blocks can be symmetric or skew."""

    group: Group
    form: Blocks
    symmetric: int
    skew: int
    twisted: bool
    """Whether it has a twist, and is not propus."""
    multipliers: int
    """The order of its group of multipliers."""

    @property
    def label(self) -> str:
        return name_forms(self.group, [encode(self.form)])[0][0]

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(map(int.bit_count, self.form))

    @property
    def border(self) -> Border | None:
        """The type of a bordered class. A class of GS families has none."""
        return border_for(self.group.order, self.sizes)

    @property
    def order(self) -> int:
        """The order of its matrix. A bordered class needs an edge to give one."""
        return PROPUS.bordered(self.border).order(self.group.order)

    @property
    def _equal_neighbours(self) -> tuple[bool, ...]:
        p, q, r, s = self.form
        return p == q, q == r, r == s

    @property
    def _propus_orders(self) -> tuple[PropusOrder, ...]:
        return propus_orders(self.sizes, self._equal_neighbours, self.symmetric)

    @property
    def placements(self) -> tuple[Placement, ...]:
        """The propus parameter sets of the class: none, one, or two for some (P, P, Q, Q)."""
        return placements_of(self.group.order, self.sizes, self._equal_neighbours, self.symmetric)

    @property
    def shape(self) -> Shape | None:
        """The shape by which the class gives a symmetric matrix, with its border, if it has one."""
        if self._propus_orders:
            return PROPUS.bordered(self.border)
        return TWISTED.bordered(self.border) if self.twisted else None

    @property
    def is_golay(self) -> bool:
        """Whether it is a GS family (P, P, Q, Q), which makes (P, Q) a periodic Golay pair."""
        return self._is_two_pairs and not self.border

    @property
    def _is_two_pairs(self) -> bool:
        return self.form[0] == self.form[1] and self.form[2] == self.form[3]

    @property
    def kinds(self) -> list[str]:
        """What the class is, in the field's words."""
        border, shape = self.border, self.shape
        facts = {
            "bordered": bool(border),
            **({shape.name: True} if shape else {}),
            "Williamson": self.symmetric == 15 and not border,
            "periodic Golay pair": self.is_golay,
            "Legendre pair": self._is_two_pairs and border == Border(1, 1),
            "with a skew block": bool(self.skew),
        }
        return [kind for kind, holds in facts.items() if holds] or ["plain GS"]

    def representative(self, parameters: ParameterSet | None = None) -> Blocks:
        """Return the member that the label stands for, in propus form if there is one.

        Each block of the canonical form moves to its first symmetric translate, or else to its
        first skew one. `parameters` chooses between two propus forms.
        """
        chosen = [p for p in self.placements if parameters in (None, p.parameters)]
        ways = chosen or (self._propus_orders if self.border else ())
        order = ways[0].order if ways else (3, 2, 1, 0)
        return tuple([self.centred(i, skew=not self.symmetric >> i & 1) for i in order])

    def centred(self, i: int, *, skew: bool) -> int:
        """Return block i's first skew or symmetric translate, or the block if it has none."""
        block, group = self.form[i], self.group
        if not (self.skew if skew else self.symmetric) >> i & 1:
            return block
        negative = group.negate(block)
        v, twice = group.order, block << group.order | block
        for t, double in enumerate(_doubles(group)):
            if group.is_cyclic:  # the hot loop of every listing
                moved = twice >> v - double & group.full
            else:
                moved = group.translate(block, double)
            if (not moved & negative) if skew else moved == negative:
                return int(group.translate(block, t))
        return block


@cache
def _doubles(group: Group) -> list[int]:
    return [group.multiply(2, t) for t in range(group.order)]


def checksum(classes: Sequence[FamilyClass]) -> int:
    """Return the sum of the classes' 36-bit hashes, which SQL can recompute."""
    return sum(name_forms(c.group, [encode(c.form)])[1][0] for c in classes)


class Listed(NamedTuple):
    """A class as it is shown and exported: its blocks, its set, and its earliest source."""

    family_class: FamilyClass
    masks: Blocks
    parameters: ParameterSet | None
    label: str
    source: str | None

    @staticmethod
    def of(
        found: FamilyClass,
        parameters: ParameterSet | None = None,
        label: str | None = None,
        source: str | None = None,
    ) -> "Listed":
        """List a class by its representative, as a family of `parameters` or of its first set."""
        parameters = parameters or next((p.parameters for p in found.placements), None)
        return Listed(
            found, found.representative(parameters), parameters, label or found.label, source
        )

    @property
    def group(self) -> str:
        """The name of the group, such as 43 or 5x5."""
        return self.family_class.group.name

    @property
    def blocks(self) -> list[list[int]]:
        return [list(elements_of(mask)) for mask in self.masks]

    @property
    def written(self) -> str:
        """The sizes of the blocks as a parameter set. A bordered family has no λ."""
        v, sizes = self.family_class.group.order, [mask.bit_count() for mask in self.masks]
        if self.family_class.border:
            return f"({v};{','.join(map(str, sizes))})"
        return written(v, sizes)

    @property
    def heading(self) -> str:
        """The sizes of the blocks, with the group unless it is cyclic, and any border."""
        group, border = self.family_class.group, self.family_class.border
        place = "" if group.is_cyclic else f" in {group}".replace("×", "x")
        return self.written + place + (f", border {border}" if border else "")

    def to_json(self) -> dict[str, Any]:
        """Return the record that JSON Lines holds."""
        group, border = self.family_class.group, self.family_class.border
        factors = {} if group.is_cyclic else {"group": list(group.factors)}
        width = {"border": border.width} if border else {}
        return {"v": group.order, **factors, **width, "blocks": self.blocks, "label": self.label}
