"""The matrices that a catalogue holds at an order: which is a given one, and how many differ."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from math import inf
from time import monotonic
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection

from catalogue.api.derivations import Deriver
from catalogue.constructions.ingredients import Edges, Families, Form
from catalogue.constructions.planner import build
from catalogue.errors import CatalogueError
from catalogue.maths.classes import FamilyClass
from catalogue.maths.hadamard import HadamardClasses, Profiled, check_comparable
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import (
    Array,
    Matrix,
    check,
    default_array,
    is_hadamard,
    is_of_kind,
    matrix_of,
)
from catalogue.maths.profiles import binary_rank, four_profile
from catalogue.maths.properties import classify
from catalogue.maths.recognition import families_of
from catalogue.store.classes import SORTS, Query, list_classes
from catalogue.store.edges import edges_of_order

StageWatch = Callable[[str, float], None]
"""Is told what is being done, and what share of that is done."""

QUICK_ORDER = 256
"""Up to here the invariants take a few seconds at most, and are always given."""
USUAL_SECONDS = 60


class Held(NamedTuple):
    """A matrix of a stored class or of a recipe. `build()` returns its entries."""

    build: Callable[[], Matrix]
    label: str | None = None
    array: str | None = None
    """The array that the class fills; or the kind of matrix that the recipe gives."""
    recipe: str | None = None
    """With its inputs, such as Paley I (GF(43))."""

    def __str__(self) -> str:
        if self.recipe:
            return f"the {Kind(str(self.array)).noun} of the recipe {self.recipe}"
        return f"the {self.array} array of the stored class {self.label}"

    def to_json(self) -> dict[str, Any]:
        return {"label": self.label, "array": self.array, "recipe": self.recipe}


def _arrays(found: FamilyClass, kind: Kind) -> Iterator[Array]:
    """The arrays that `catalogue matrix` fills with a class, less one that repeats another."""
    if found.shape and kind is not Kind.SKEW:
        yield default_array(found)
    if found.skew and kind is not Kind.SYMMETRIC:
        yield "skew"
    if kind is Kind.ANY and not (found.placements and found.placements[0].a_symmetric):
        yield "gs"


def _of_classes(db: Connection, order: int, kind: Kind) -> Iterator[Held]:
    def stored(v: int, sort: str) -> Iterator[tuple[FamilyClass, str]]:
        listings = list_classes(db, Query(range(v, v + 1), kind=sort))
        return ((listed.family_class, listed.label) for listed in listings)

    for sort in SORTS[kind] if order % 4 == 0 else ():
        for found, label in stored(order // 4, sort):
            for array in _arrays(found, kind):
                yield Held(partial(matrix_of, found, array), label, array)
    if kind is Kind.ANY:
        for found, label in stored(order // 2, "golay"):
            yield Held(partial(matrix_of, found, "two-circulant"), label, "two-circulant")
    if kind is not Kind.SKEW:
        for label, edge in edges_of_order(db, order, symmetric=kind is Kind.SYMMETRIC):
            yield Held(edge.matrix, label, "twisted" if edge.is_symmetric else "gs")


def held_at(db: Connection, order: int, kind: Kind, first: str | None = None) -> list[Held]:
    """Return the matrices of the stored classes, and one for each recipe that gives the order.

    The class `first` leads, then those that `catalogue matrix ORDER` uses, then the recipes.
    """
    deriver, leading = Deriver(db), [first]
    forms = [Form.of(x) for x in Kind if kind in (x, Kind.ANY)]
    usual = filter(None, (deriver.derive(form, order) for form in forms))
    by_entries: dict[bytes, Held] = {}
    for derivation in (*usual, *deriver.planner.alternatives(Form.of(kind), order)):
        step = deriver.steps(derivation)[-1]
        is_array = derivation.recipe and derivation.recipe.array
        if is_array and isinstance(derivation.inputs[0].ingredient, Families | Edges):
            leading.append(step.label)
        else:
            entries = build(derivation, deriver.supply)
            recipe = f"{step.recipe} ({', '.join(step.inputs)})" if step.inputs else step.recipe
            gives = step.kind if step.kind in tuple(Kind) else Kind.ANY.value
            by_entries.setdefault(entries.tobytes(), Held(entries.copy, None, gives, recipe))
    places = {label: leading.index(label) for label in leading if label}
    held = [*by_entries.values(), *_of_classes(db, order, kind)]
    return sorted(held, key=lambda x: places.get(x.label or "", len(leading)))


class _OutOfTime(Exception):
    pass


class _Clock:
    def __init__(self, seconds: float | None, watch: StageWatch | None) -> None:
        self.end, self._watch = inf if seconds is None else monotonic() + seconds, watch

    def tick(self) -> None:
        if monotonic() > self.end:
            raise _OutOfTime

    def at(self, stage: str, share: float = 0) -> None:
        self.tick()
        if self._watch:
            self._watch(stage, share)

    def each(self, held: list[Held]) -> Iterator[Held]:
        for done, one in enumerate(held):
            self.at(f"comparing {done + 1:,} of {len(held):,}", done / len(held))
            yield one


@dataclass
class Identity:
    """What is known of a square matrix of ±1. What was not worked out is None."""

    order: int
    hadamard: bool
    symmetric: bool
    skew: bool
    fault: str | None = None
    """Why it is not Hadamard."""
    binary_rank: int | None = None
    four_profile: dict[int, int] | None = None
    automorphisms: int | None = None
    match: Held | None = None
    """The first of the catalogue's matrices that proved equivalent to it."""
    compared: int = 0
    of_classes: int = 0
    of_recipes: int = 0
    """With `of_classes`, how many matrices there were to compare."""
    obstacle: str | None = None
    """Why the comparison did not start, or did not finish."""

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"match": self.match and self.match.to_json()}


def _fault(matrix: Matrix) -> str:
    rows = matrix.astype(np.float32)
    first, second = np.argwhere(np.triu(rows @ rows.T, 1))[0] + 1
    return f"rows {first} and {second} are not orthogonal"


def _own_label(matrix: Matrix) -> str | None:
    """The class of the blocks, if the matrix is in a known array. It is the likeliest to match."""
    families = families_of(matrix) if len(matrix) > 4 else []
    classes = (classify(group, [blocks])[0] for group, blocks in families)
    return next((found.label for found in classes if found), None)


def _search(identity: Identity, given: Profiled, held: list[Held], clock: _Clock) -> None:
    identity.of_recipes = sum(x.label is None for x in held)
    identity.of_classes = len(held) - identity.of_recipes
    if not held:
        return
    clock.at("profiling")
    classes = HadamardClasses(every_row=len(held) > identity.order)
    classes.keep(given)
    for one in clock.each(held):
        found = classes.find(Profiled(one.build(), clock.tick))
        identity.compared += 1
        if found.number is not None:
            identity.match = one
            return


def identify(
    db: Connection, matrix: Matrix, seconds: float | None, watch: StageWatch | None
) -> Identity:
    """Past `QUICK_ORDER`, the invariants get the time that is left.

    The 4-profile is then so slow that it is tried only if a time is given.
    """
    n, clock = len(matrix), _Clock(USUAL_SECONDS if seconds is None else seconds, watch)
    kinds = is_of_kind(matrix, Kind.SYMMETRIC), is_of_kind(matrix, Kind.SKEW)
    identity = Identity(n, is_hadamard(matrix), *kinds)
    if not identity.hadamard:
        identity.fault = _fault(matrix)
        return identity
    identity.binary_rank, given = binary_rank(matrix), None
    try:
        given = Profiled(matrix, clock.tick)
    except CatalogueError as error:
        identity.obstacle = str(error)
    else:
        try:
            _search(identity, given, held_at(db, n, Kind.ANY, _own_label(matrix)), clock)
        except _OutOfTime:
            identity.obstacle = "the time ran out"
    if n <= QUICK_ORDER:
        clock.end = inf
    with suppress(_OutOfTime):
        if given:
            clock.at("counting automorphisms")
            identity.automorphisms = given.automorphisms()
        if n <= QUICK_ORDER or seconds is not None:
            identity.four_profile = four_profile(matrix, partial(clock.at, "the 4-profile"))
    return identity


@dataclass
class Inequivalent:
    """The catalogue's matrices of one order and kind, sorted into Hadamard classes."""

    order: int
    kind: Kind
    of_classes: int
    of_recipes: int
    classes: list[list[Held]] = field(default_factory=list)

    @property
    def compared(self) -> int:
        return sum(map(len, self.classes))

    @property
    def complete(self) -> bool:
        """Whether every matrix was compared. If not, there may be more classes."""
        return self.compared == self.of_classes + self.of_recipes

    def matrices(self) -> Iterator[Matrix]:
        """Yield a checked matrix of each class."""
        return (check(members[0].build(), self.kind) for members in self.classes)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {
            "kind": self.kind.value,
            "count": len(self.classes),
            "compared": self.compared,
            "complete": self.complete,
            "classes": [[x.to_json() for x in members] for members in self.classes],
        }


def inequivalent(
    db: Connection, order: int, kind: Kind, seconds: float | None, watch: StageWatch | None
) -> Inequivalent:
    check_comparable(order)
    clock, held, seen = _Clock(seconds, watch), held_at(db, order, kind), HadamardClasses()
    recipes = sum(x.label is None for x in held)
    result = Inequivalent(order, kind, len(held) - recipes, recipes)
    with suppress(_OutOfTime):
        for one in clock.each(held):
            number = seen.add(Profiled(check(one.build(), kind), clock.tick))
            if number is None:
                result.classes.append([one])
            else:
                result.classes[number].append(one)
    return result
