"""Find a Hadamard matrix for a family or an order, and say where it came from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray
from sqlalchemy import Connection

from catalogue.api import literature
from catalogue.api.derivations import StoredDeriver, wanted_texts
from catalogue.api.orders import check_order
from catalogue.constructions.planner import Derivation, build
from catalogue.constructions.recipes import FAMILIES
from catalogue.constructions.series import construct
from catalogue.errors import CatalogueError
from catalogue.maths.classes import Blocks, FamilyClass, Listed
from catalogue.maths.family import Family
from catalogue.maths.group import Group
from catalogue.maths.matrices import (
    Array,
    Matrix,
    Watch,
    check,
    default_array,
    matrix_as_given,
    matrix_of,
)
from catalogue.publish.orders import Order, Step
from catalogue.store.classes import find_class

_ARRAYS: dict[str, tuple[str, Array]] = {
    "symmetric": ("symmetric", "propus"),
    "propus": ("symmetric", "propus"),
    "twisted": ("symmetric", "twisted"),
    "gs": ("any", "gs"),
    "skew": ("skew", "skew"),
    "two-circulant": ("two-circulant", "two-circulant"),
}
"""What can be asked for: the kind of matrix that it means for an order, and the usual array."""


@dataclass(frozen=True)
class HadamardMatrix:
    """A checked matrix of ±1, and how it was made.

    `entries` are bytes, whose products overflow. `np.asarray(matrix)` is safe to multiply.
    """

    entries: Matrix
    array: str
    """The array that a family fills; or, if a recipe made it, symmetric, skew or any."""
    label: str | None
    origin: str
    doublings: int = 0
    steps: list[Step] = field(default_factory=list)
    known_from: list[str] = field(default_factory=list)
    """For a symmetric matrix, other sources that report or give one of this order."""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.entries, np.int64 if dtype is None else dtype, copy=copy)

    def __str__(self) -> str:
        kind, _ = _ARRAYS.get(self.array, ("any", "gs"))
        adjective = f"{kind} " * (kind in ("symmetric", "skew"))
        order = len(self.entries)
        times = {0: "", 1: ", doubled once"}.get(
            self.doublings, f", doubled {self.doublings} times"
        )
        return f"A {adjective}Hadamard matrix of order {order}, from {self.origin}{times}"

    def to_json(self) -> dict[str, Any]:
        fields = {name: x for name, x in vars(self).items() if name != "entries"}
        return {"order": len(self.entries), **fields, "steps": [s.to_json() for s in self.steps]}


def _refusal(deriver: StoredDeriver, kind: str, order: int, group: Group | None) -> CatalogueError:
    wanted = deriver.planner.wanted(kind, order)
    if group:
        if not (wanted := [need for need in wanted if need[1] == group.order]):
            return CatalogueError(
                f"no family in {group} gives order {order}, even doubled; leave out the group"
            )
        standing = f"It has no such family in {group}, and with a group no other recipe is tried."
    elif kind == "symmetric":
        standing = Order(order, [], literature.reports(order)).standing
    elif kind == "any" and (reports := literature.reports(order)):
        standing = f"A symmetric one is reported by {', '.join(reports)}."
    elif not wanted:
        standing = "No family could give it by the recipes here."
    else:
        standing = "It may well exist: we hold the literature's table only for symmetric matrices."
    adjective = "" if kind == "any" else f"{kind} "
    advice = f" It would be settled by {'; or by '.join(wanted_texts(wanted))}." * bool(wanted)
    return CatalogueError(
        f"the catalogue cannot build a {adjective}Hadamard matrix of order {order}. "
        f"{standing}{advice}"
    )


def _origin(deriver: StoredDeriver, base: Derivation, step: Step) -> tuple[str | None, str]:
    """Return the label of the family that a matrix is an array of, if any, and its story."""
    if not base.inputs:
        return None, "the matrix [1]"
    kind, v, *_ = base.inputs[0]
    if not (base.recipe and base.recipe.array):
        return None, f"the recipe {step.recipe}"
    if kind in FAMILIES:
        return step.label, f"the stored family {step.label}"
    return construct(kind, v).label, f"the series {kind} at v = {v}"


def _of_order(
    db: Connection, order: int, asked: str, group: Group | None, watch: Watch | None
) -> HadamardMatrix:
    (kind, usual), deriver = _ARRAYS[asked], StoredDeriver(db, group)
    derivation = deriver.derive(kind, check_order(order))
    if derivation is None:
        raise _refusal(deriver, kind, order, group)
    base, doublings = derivation, 0
    while base.recipe and base.recipe.name == "Doubling":
        base, doublings = base.inputs[0], doublings + 1
    array = (base.recipe and base.recipe.array) or (kind if base.inputs else usual)
    steps = deriver.steps(derivation)
    known = deriver.earlier(order, steps) + deriver.keys(literature.reports(order))
    return HadamardMatrix(
        check(build(derivation, deriver.family), kind, watch),
        array,
        *_origin(deriver, base, deriver.steps(base)[-1]),
        doublings,
        steps,
        list(dict.fromkeys(known)) if kind == "symmetric" else [],
    )


def _of_family(
    found: FamilyClass, blocks: Blocks | None, asked: str | None, watch: Watch | None
) -> HadamardMatrix:
    """Blocks are used as given if they fit the array. Otherwise the class's representative is."""
    array = _ARRAYS[asked][1] if asked else default_array(found)
    if array == "propus" and found.twisted:
        array = "twisted"
    entries, origin = None, f"the {'family' if blocks else 'stored family'} {found.label}"
    if blocks and blocks != found.representative():
        entries = matrix_as_given(found.group, blocks, array)
        origin += ", rearranged to fit the array" if entries is None else ", as given"
    entries = check(matrix_of(found, array) if entries is None else entries, array, watch)
    reports = literature.reports(len(entries)) if array in ("propus", "twisted") else []
    return HadamardMatrix(entries, array, found.label, origin, known_from=reports)


def find_matrix(
    db: Connection,
    what: str | int | Family | Listed,
    array: str | None,
    group: Group | None,
    watch: Watch | None = None,
) -> HadamardMatrix:
    """Return the matrix of a family or a label, or one of an order: by default, a symmetric one."""
    if array and array not in _ARRAYS:
        raise CatalogueError(f"unknown array {array!r}; choose from {', '.join(_ARRAYS)}")
    if isinstance(what, Family | Listed):
        return _of_family(what.family_class, what.masks, array, watch)
    if not is_order(str(what)):
        return _of_family(find_class(db, str(what)), None, array, watch)
    if array == "twisted":
        raise CatalogueError("the twisted array needs a label or a file; an order needs no array")
    return _of_order(db, int(what), array or "symmetric", group, watch)


def is_order(text: str) -> bool:
    """Say whether the text is a whole number, and so no label or file."""
    return text.isascii() and text.removeprefix("-").isdigit() and len(text) < 100
