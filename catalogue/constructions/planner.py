"""Find a derivation of a matrix by arithmetic alone, and then carry it out."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from math import isqrt
from typing import NamedTuple

from catalogue.constructions.recipes import FAMILIES, KINDS, RECIPES, Need, Recipe
from catalogue.constructions.series import construct
from catalogue.limits import MAX_V
from catalogue.maths.classes import FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.integers import factorise
from catalogue.maths.matrices import Matrix
from catalogue.maths.parameters import SERIES, series_at

Holdings = Mapping[str, Container[int]]
"""For each value of `FAMILIES`, the v at which such a family is at hand."""


class Derivation(NamedTuple):
    """How one thing is had. A field or a family has no recipe and no inputs."""

    kind: str
    order: int
    recipe: Recipe | None = None
    inputs: tuple["Derivation", ...] = ()

    def parts(self) -> Iterator["Derivation"]:
        """Yield everything in the derivation, inputs first."""
        for part in self.inputs:
            yield from part.parts()
        yield self


def _is_two_squares(n: int) -> bool:
    return any(isqrt(n - a * a) ** 2 == n - a * a for a in range(isqrt(n) + 1))


def _could_exist(kind: str, n: int) -> bool:
    """Whether a missing family or conference matrix passes the tests on sums of squares."""
    if kind == "conference":
        return _is_two_squares(n - 1)
    if kind not in FAMILIES or not 2 <= n <= MAX_V:
        return False
    if kind == "periodic Golay pair":
        return n % 2 == 0 and _is_two_squares(n)
    if kind == "family with a skew block":
        return n % 2 == 1
    twos = (n & -n).bit_length() - 1  # no parameter set has v = 2^(2k+1)·(8m+7)
    return kind == "GS family" or twos % 2 == 0 or (n >> twos) % 8 != 7


class Planner:
    """Derivations from some recipes and the families at hand.

    >>> [(d.recipe.name, d.order) for d in Planner({}).plan("symmetric", 356).parts() if d.recipe]
    [('Paley I', 44), ('Miyamoto', 356)]
    >>> Planner({}).plan("symmetric", 92), Planner({"propus": {23}}).plan("symmetric", 92).inputs
    (None, (Derivation(kind='propus family', order=23, recipe=None, inputs=()),))
    """

    def __init__(
        self, holdings: Holdings, recipes: Iterable[Recipe] = RECIPES, group: Group | None = None
    ) -> None:
        """With a group, every derivation starts from a family in it."""
        table = [r for r in recipes if r.name != "Unit" or not group]
        self._rows = {kind: [r for r in table if r.gives in fit] for kind, fit in KINDS.items()}
        self._holdings, self._group = holdings, group
        self._plans: dict[Need, Derivation | None] = {}

    def _is_at_hand(self, kind: str, n: int) -> bool:
        if kind == "field":
            return len(factorise(n)) == 1
        if kind in SERIES:
            return kind in series_at(n) and self._group in (None, Group.of(n))
        return n in self._holdings.get(FAMILIES[kind], ())

    def _ways(self, kind: str, n: int) -> Iterator[tuple[Recipe, Iterable[Need]]]:
        if kind == "conference" or n in (1, 2) or n % 4 == 0:
            for recipe in self._rows[kind]:
                yield from ((recipe, needs) for needs in recipe.ways(n))

    def _find(self, kind: str, n: int) -> Derivation | None:
        if kind not in KINDS:
            return Derivation(kind, n) if self._is_at_hand(kind, n) else None
        for recipe, needs in self._ways(kind, n):
            if all(self.plan(*need) for need in needs):
                inputs = filter(None, (self.plan(*need) for need in needs))
                return Derivation(kind, n, recipe, tuple(inputs))
        return None

    def plan(self, kind: str, n: int) -> Derivation | None:
        """Return the derivation by the first recipe whose inputs can all be had, if any."""
        if (kind, n) not in self._plans:
            self._plans[kind, n] = self._find(kind, n)
        return self._plans[kind, n]

    def wanted(self, kind: str, n: int) -> list[Need]:
        """Return the families and conference matrices of which any one would complete a derivation.

        >>> Planner({}).wanted("symmetric", 940)
        [('propus family', 235), ('twisted family', 235), ('conference', 118)]
        """
        if self.plan(kind, n):
            return []
        found: list[Need] = []
        for _, needs in self._ways(kind, n) if kind in KINDS else ():
            missing = {need for need in needs if not self.plan(*need)}
            if len(missing) == 1:
                found += self.wanted(*missing.pop())
        own = [(kind, n)] if _could_exist(kind, n) else []
        return list(dict.fromkeys(own + found))


def build(derivation: Derivation, family: Callable[[str, int], FamilyClass]) -> Matrix:
    """Carry out a derivation, unchecked. `family` hands over one of `FAMILIES` at a given v."""

    def made(part: Derivation) -> Matrix | FamilyClass | int:
        if part.kind in SERIES:
            return construct(part.kind, part.order).family_class
        if part.kind in FAMILIES:
            return family(part.kind, part.order)
        return build(part, family) if part.recipe else part.order

    if not derivation.recipe:
        raise ValueError(f"{derivation.kind} is not a kind of matrix")
    return derivation.recipe.make(*map(made, derivation.inputs))
