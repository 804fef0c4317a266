"""Find a Hadamard matrix for a label or an order, and say where it came from."""

from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
from sqlalchemy import Connection

from catalogue.constructions.series import construct
from catalogue.errors import CatalogueError, LimitError
from catalogue.limits import MAX_V
from catalogue.maths.classes import FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.matrices import Array, Matrix, check, default_array, doubled, matrix_of
from catalogue.maths.parameters import series_at
from catalogue.store.classes import Query, find_class, list_classes

_NEEDS = {
    "propus": "propus family",
    "gs": "GS family",
    "skew": "family with a skew block",
    "two-circulant": "periodic Golay pair",
}


@dataclass(frozen=True)
class HadamardMatrix:
    """A checked matrix of ±1, and how it was made."""

    entries: Matrix
    array: str
    label: str | None
    origin: str
    doublings: int = 0

    def __str__(self) -> str:
        kind = {"propus": "symmetric ", "skew": "skew "}.get(self.array, "")
        times = {0: "", 1: ", doubled once"}.get(
            self.doublings, f", doubled {self.doublings} times"
        )
        return f"A {kind}Hadamard matrix of order {len(self.entries)}, from {self.origin}{times}"

    def to_json(self) -> dict[str, Any]:
        return {"order": len(self.entries)} | {
            k: x for k, x in vars(self).items() if k != "entries"
        }


def _family(
    db: Connection, v: int, array: Array, group: Group | None
) -> tuple[FamilyClass, str] | None:
    query = Query(range(v, v + 1), group, kind=None if array == "gs" else array)
    for listed in list_classes(db, query, 1):
        return listed.family_class, f"the stored family {listed.label}"
    cyclic = group in (None, Group.of(v))
    for series in series_at(v) if cyclic and array != "two-circulant" else ():
        if array != "skew" or series == "X":
            return construct(series, v).family_class, f"the series {series} at v = {v}"
    return None


def _of_order(db: Connection, order: int, array: Array, group: Group | None) -> HadamardMatrix:
    if order > 4 * MAX_V:
        raise LimitError(f"order {order} is past the limit of {4 * MAX_V:,}")
    if order < 1 or (order > 2 and order % 4):
        raise CatalogueError(
            f"the order of a Hadamard matrix is 1, 2 or a multiple of 4, not {order}"
        )
    blocks = 2 if array == "two-circulant" else 4
    orders = [order // (blocks << k) for k in range(14) if order % (blocks << k) == 0]
    entries, label, origin = np.ones((1, 1), np.int8), None, "the matrix [1]"
    for v in orders:
        if 2 <= v <= MAX_V and (found := _family(db, v, array, group)):
            entries, label, origin = matrix_of(found[0], array), found[0].label, found[1]
            break
    if label is None and (group or order.bit_count() > 1):
        where = " or ".join(map(str, orders)) + f" in {group}" * bool(group)
        raise CatalogueError(
            f"the catalogue cannot build order {order}: it has no {_NEEDS[array]}, stored or from "
            f"a series, with v = {where}. Such a matrix may well exist; import a family, or "
            "search for one"
        )
    doublings = (order // len(entries)).bit_length() - 1
    for _ in range(doublings):
        entries = doubled(entries, skew=array == "skew")
    return HadamardMatrix(check(entries, array), array, label, origin, doublings)


def find_matrix(
    db: Connection, what: str | int, array: str | None, group: Group | None
) -> HadamardMatrix:
    """Return the matrix of a label, or one of an order: symmetric unless `array` says otherwise."""
    chosen: Array | None = next((name for name in get_args(Array) if name == array), None)
    if array and not chosen:
        raise CatalogueError(f"unknown array {array!r}; choose from {', '.join(_NEEDS)}")
    if str(what).isascii() and str(what).removeprefix("-").isdigit():
        return _of_order(db, int(what), chosen or "propus", group)
    found = find_class(db, str(what))
    chosen = chosen or default_array(found)
    entries = check(matrix_of(found, chosen), chosen)
    return HadamardMatrix(entries, chosen, found.label, f"the stored family {found.label}")
