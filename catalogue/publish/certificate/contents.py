"""What a certificate holds: a family in the form that fills its array, and who is to be cited."""

from dataclasses import dataclass
from typing import Any

from catalogue.errors import CatalogueError
from catalogue.maths import maps
from catalogue.maths.arrays import fill_gs, fill_twisted, signs
from catalogue.maths.automorphisms import addition
from catalogue.maths.classes import FamilyClass, Listed
from catalogue.maths.edges import Edge
from catalogue.maths.fitting import fitted
from catalogue.maths.group import Group
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import Matrix, skew_first
from catalogue.store.sources import Source


@dataclass(frozen=True)
class Core:
    """A family in the twisted array, or with no twist in the GS array. R is always g -> -g."""

    member: Listed
    twist: maps.Map | None
    edge: Edge | None = None

    @staticmethod
    def of_edge(edge: Edge) -> "Core":
        member = Listed.of(edge.family_class)._replace(masks=edge.blocks)
        twist = edge.twist and tuple(edge.twist[g] for g in edge.group.generators)
        return Core(member, twist, edge)

    @staticmethod
    def of(found: FamilyClass, kind: Kind) -> "Core":
        """Arrange a class with no border. A propus one has σ = 1, or -1 if only D is symmetric."""
        listed, group = Listed.of(found), found.group
        if kind is Kind.ANY:
            return Core(listed, None)
        if kind is Kind.SKEW:
            return Core(listed._replace(masks=skew_first(found)), None)
        if not found.shape:
            raise CatalogueError(
                f"{found.label} is not propus or twisted, so it gives no symmetric matrix"
            )
        if found.twisted:
            form = fitted(listed)
            return Core(form.member, form.twist)
        a, b, _, d = listed.masks
        if found.placements[0].a_symmetric:
            return Core(listed, maps.scalar(group, 1))
        return Core(listed._replace(masks=(a, b, group.negate(b), d)), maps.scalar(group, -1))

    @property
    def group(self) -> Group:
        return self.member.family_class.group

    @property
    def order(self) -> int:
        return self.member.family_class.order

    def matrix(self) -> Matrix:
        """Return its matrix, unchecked."""
        if self.edge:
            return self.edge.matrix()
        add, functions = addition(self.group), signs(self.group.order, self.member.masks)
        if self.twist:
            return fill_twisted(add, maps.table(self.group, self.twist), functions)
        return fill_gs(add, functions)

    def to_json(self) -> dict[str, Any]:
        if self.edge:
            return self.edge.to_json()
        return {
            "order": self.order,
            "v": self.group.order,
            "group": list(self.group.factors),
            "twist": self.twist and list(self.twist),
            "blocks": self.member.blocks,
        }


@dataclass(frozen=True)
class Certificate:
    """A core, perhaps multiplied by a small Hadamard matrix, and then perhaps doubled."""

    core: Core
    kind: Kind
    finders: list[Source]
    """The sources of the family, earliest first."""
    known_from: list[Source]
    """Others that report or give a matrix of this order and kind."""
    unreported: bool
    doublings: int = 0
    factor: tuple[str, ...] = ()
    """The rows of the left factor of a Kronecker product."""

    @property
    def order(self) -> int:
        return self.core.order * max(len(self.factor), 1) << self.doublings

    def to_json(self) -> dict[str, Any]:
        """Return what certificate.json holds."""
        claim = {"order": self.order, "kind": self.kind.value, "label": self.core.member.label}
        factor = {"factor": list(self.factor)} if self.factor else {}
        return claim | self.core.to_json() | claim | factor | {"doublings": self.doublings}
