"""Find a Hadamard matrix for a family or an order, and say where it came from."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from sqlalchemy import Connection

from catalogue.api import literature
from catalogue.api.derivations import Deriver
from catalogue.api.edges import edge_for
from catalogue.api.orders import check_order
from catalogue.api.wanted import wanted_texts
from catalogue.constructions.ingredients import Edges, Families, Form
from catalogue.constructions.planner import Derivation, build
from catalogue.constructions.series import construct
from catalogue.errors import CatalogueError
from catalogue.maths.classes import Blocks, FamilyClass, Listed
from catalogue.maths.edge_search import EdgeWatch
from catalogue.maths.edges import Edge
from catalogue.maths.factored import FactoredMatrix, Factors
from catalogue.maths.family import Family
from catalogue.maths.group import Group
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import (
    Array,
    Matrix,
    Watch,
    check,
    default_array,
    matrix_as_given,
    matrix_of,
    normalised,
)
from catalogue.maths.shapes import TWISTED
from catalogue.publish.orders import Order, Step
from catalogue.store.classes import find_class

_ARRAYS: dict[str, tuple[Kind, Array]] = {
    "symmetric": (Kind.SYMMETRIC, "propus"),
    "propus": (Kind.SYMMETRIC, "propus"),
    "twisted": (Kind.SYMMETRIC, "twisted"),
    "gs": (Kind.ANY, "gs"),
    "skew": (Kind.SKEW, "skew"),
    "two-circulant": (Kind.ANY, "two-circulant"),
}
"""What `array` can be: the kind of matrix that it gives, and the array that it means."""
_USUAL: dict[Kind, Array] = {Kind.SYMMETRIC: "propus", Kind.SKEW: "skew", Kind.ANY: "gs"}
_TRANSPOSE = "transposing that of "


class Request(NamedTuple):
    """What is asked of a matrix. With no array, a family takes the one that suits it."""

    kind: Kind | None
    array: Array | None
    normalised: bool
    watch: Watch | None

    @staticmethod
    def of(array: str | None, kind: str | None, normalised: bool, watch: Watch | None) -> "Request":
        asked = None if kind is None else Kind.of(kind)
        if not array:
            usual = None if asked is None or asked is Kind.ANY else _USUAL[asked]
            return Request(asked, usual, normalised, watch)
        if array not in _ARRAYS:
            raise CatalogueError(f"unknown array {array!r}; choose from {', '.join(_ARRAYS)}")
        if asked not in (None, Kind.ANY, _ARRAYS[array][0]):
            raise CatalogueError(f"the array {array} does not give a {asked} matrix")
        return Request(*_ARRAYS[array], normalised, watch)

    def checked(self, matrix: "HadamardMatrix") -> "HadamardMatrix":
        """Return the matrix, normalised if that was asked for, once it has passed the check."""
        if self.normalised:
            entries = normalised(matrix.entries, matrix.kind)
            matrix = replace(matrix, entries=entries, normalised=True)
        check(matrix.entries, matrix.kind, self.watch)
        return matrix


@dataclass(frozen=True)
class HadamardMatrix:
    """A checked matrix of ±1, and how it was made.

    `entries` are bytes, whose products overflow. `@` and `np.asarray(matrix)` are safe.
    """

    entries: Matrix
    array: str
    """The array that a family fills; or, if a recipe made it, symmetric, skew or any."""
    label: str | None
    origin: str
    doublings: int = 0
    steps: list[Step] = field(default_factory=list)
    known_from: list[str] = field(default_factory=list)
    """For an order or a symmetric matrix, other sources that report or give one like it."""
    normalised: bool = False

    @property
    def kind(self) -> Kind:
        return _ARRAYS[self.array][0] if self.array in _ARRAYS else Kind.ANY

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.entries), len(self.entries)

    @property
    def T(self) -> "HadamardMatrix":
        """The transpose. Its label and steps are those of the matrix."""
        if self.kind is Kind.SYMMETRIC:
            return self
        again = self.origin.startswith(_TRANSPOSE)
        origin = self.origin.removeprefix(_TRANSPOSE) if again else _TRANSPOSE + self.origin
        still = self.normalised and self.kind is not Kind.SKEW
        return replace(self, entries=self.entries.T, origin=origin, normalised=still)

    def __matmul__(self, operand: ArrayLike) -> NDArray[Any]:
        return FactoredMatrix(Factors(self.entries, 1), Kind.ANY) @ operand

    def __rmatmul__(self, operand: ArrayLike) -> NDArray[Any]:
        return FactoredMatrix(Factors(self.entries.T, 1), Kind.ANY).apply(operand)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.entries, np.int64 if dtype is None else dtype, copy=copy)

    def __str__(self) -> str:
        noun = f"normalised {self.kind.noun}" if self.normalised else self.kind.noun
        times = {0: "", 1: ", doubled once"}.get(
            self.doublings, f", doubled {self.doublings} times"
        )
        return f"A {noun} of order {len(self.entries)}, from {self.origin}{times}"

    def to_json(self) -> dict[str, Any]:
        fields = {name: x for name, x in vars(self).items() if name != "entries"}
        steps = [step.to_json() for step in self.steps]
        return {"order": len(self.entries), "kind": self.kind.value, **fields, "steps": steps}


def _refusal(deriver: Deriver, form: Form, order: int, group: Group | None) -> CatalogueError:
    wanted = deriver.planner.wanted(form, order)
    if group:
        wanted = [(x, v) for x, v in wanted if isinstance(x, Families) and v == group.order]
        if not wanted:
            return CatalogueError(
                f"no family in {group} gives order {order}, even doubled; leave out the group"
            )
        standing = f"It has no such family in {group}, and with a group no other recipe is tried."
    elif form is not Form.TWO_CIRCULANT:
        kind = Kind(form.value)
        standing = Order(order, kind, [], literature.reports(order, kind)).standing
    elif wanted:
        standing = "It may well exist: we hold no table of the literature for this array."
    else:
        standing = "No family could give it by the recipes here."
    adjective = "" if form is Form.ANY else f"{form.value} "
    advice = f" It would be settled by {'; or by '.join(wanted_texts(wanted))}." if wanted else ""
    return CatalogueError(
        f"the catalogue cannot build a {adjective}Hadamard matrix of order {order}. "
        f"{standing}{advice}"
    )


def _origin(base: Derivation, step: Step) -> tuple[str | None, str]:
    """Return the label of the family that a matrix is an array of, if any, and its story."""
    if not base.inputs:
        return None, "the matrix [1]"
    ingredient, v, *_ = base.inputs[0]
    if not (base.recipe and base.recipe.array):
        return None, f"the recipe {step.recipe}"
    if isinstance(ingredient, Families | Edges):
        return step.label, f"the stored family {step.label}"
    return construct(ingredient.value, v).label, f"the series {ingredient.value} at v = {v}"


def _of_order(db: Connection, order: int, group: Group | None, request: Request) -> HadamardMatrix:
    kind, deriver = request.kind or Kind.SYMMETRIC, Deriver(db, group)
    usual = request.array or _USUAL[kind]
    form = Form.TWO_CIRCULANT if usual == "two-circulant" else Form.of(kind)
    derivation = deriver.derive(form, check_order(order))
    if derivation is None:
        raise _refusal(deriver, form, order, group)
    base = derivation.undoubled()
    array = (base.recipe and base.recipe.array) or (form.value if base.inputs else usual)
    known = []
    if form is not Form.TWO_CIRCULANT:
        known = deriver.other_ways(derivation) + deriver.keys(literature.reports(order, kind))
    return HadamardMatrix(
        build(derivation, deriver.supply),
        array,
        *_origin(base, deriver.steps(base)[-1]),
        (order // base.size).bit_length() - 1,
        deriver.steps(derivation),
        list(dict.fromkeys(known)),
    )


def _of_family(found: FamilyClass, blocks: Blocks | None, asked: Array | None) -> HadamardMatrix:
    """Blocks are used as given if they fit the array. Otherwise the class's representative is."""
    wants_symmetric = asked == _USUAL[Kind.SYMMETRIC] and found.shape
    array = default_array(found) if wants_symmetric or not asked else asked
    entries, origin = None, f"the {'family' if blocks else 'stored family'} {found.label}"
    if blocks and blocks != found.representative():
        entries = matrix_as_given(found.group, blocks, array)
        origin += ", rearranged to fit the array" if entries is None else ", as given"
    entries = matrix_of(found, array) if entries is None else entries
    reports = literature.reports(len(entries)) if _ARRAYS[array][0] is Kind.SYMMETRIC else []
    return HadamardMatrix(entries, array, found.label, origin, known_from=reports)


def _of_edge(edge: Edge, blocks: Blocks | None) -> HadamardMatrix:
    found, array = edge.family_class, TWISTED.name if edge.is_symmetric else "gs"
    origin = f"the {'family' if blocks else 'stored family'} {found.label}"
    origin += f" with a border of type {found.border}"
    if blocks and blocks != found.representative():
        origin += ", as given" if blocks == edge.blocks else ", rearranged to fit the array"
    reports = literature.reports(edge.order) if edge.is_symmetric else []
    return HadamardMatrix(edge.matrix(), array, found.label, origin, known_from=reports)


def find_matrix(
    db: Connection,
    what: str | int | Family | Listed,
    group: Group | None,
    request: Request,
    watch_edges: EdgeWatch | None = None,
) -> HadamardMatrix:
    """Return the matrix of a family or a label, or one of an order: by default, a symmetric one."""

    def of_class(found: FamilyClass, blocks: Blocks | None) -> HadamardMatrix:
        if found.border:
            given = what.given_edge if isinstance(what, Family) else None
            return _of_edge(edge_for(db, found, blocks, request.array, watch_edges, given), blocks)
        return _of_family(found, blocks, request.array)

    if isinstance(what, Family | Listed):
        matrix = of_class(what.family_class, what.masks)
    elif not is_order(str(what)):
        matrix = of_class(find_class(db, str(what)), None)
    elif request.array == "twisted":
        raise CatalogueError("the twisted array needs a label or a file; an order needs no array")
    else:
        matrix = _of_order(db, int(what), group, request)
    return request.checked(matrix)


def is_order(text: str) -> bool:
    """Say whether the text is a whole number, and so no label or file."""
    return text.isascii() and text.removeprefix("-").isdigit() and len(text) < 100
