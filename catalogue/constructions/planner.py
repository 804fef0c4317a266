"""Find a derivation of a matrix by arithmetic alone, and then carry it out."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from functools import cache
from math import isqrt
from typing import NamedTuple

from catalogue.constructions.ingredients import (
    Edges,
    Families,
    Form,
    Formula,
    Ingredient,
    Need,
    Stock,
    Table,
)
from catalogue.constructions.recipes import RECIPES
from catalogue.constructions.recipes.rows import Recipe
from catalogue.constructions.recipes.sequences import golay_factors
from catalogue.constructions.series import construct
from catalogue.limits import MAX_V
from catalogue.maths.group import Group
from catalogue.maths.integers import factorise
from catalogue.maths.matrices import Matrix
from catalogue.maths.parameters import series_at

Holdings = Mapping[Stock, Container[int]]
"""The sizes at which each sort of family, edge or table is at hand."""

Supply = Callable[[Stock, int], object]
"""Hands over a family, an edge or a table's entry of a given size."""


class Derivation(NamedTuple):
    """How one thing is had. Only a `Form` has a recipe and inputs."""

    ingredient: Ingredient
    size: int
    recipe: Recipe | None = None
    inputs: tuple["Derivation", ...] = ()

    def parts(self) -> Iterator["Derivation"]:
        """Yield everything in the derivation, inputs first."""
        for part in self.inputs:
            yield from part.parts()
        yield self

    def undoubled(self) -> "Derivation":
        """Return what remains without the doublings at the end."""
        return self.inputs[0].undoubled() if self.recipe and self.recipe.doubles else self


@cache
def _is_prime_power(n: int) -> bool:
    return len(factorise(n)) == 1


def _is_two_squares(n: int) -> bool:
    return any(isqrt(n - a * a) ** 2 == n - a * a for a in range(isqrt(n) + 1))


def _could_exist(ingredient: Ingredient, n: int) -> bool:
    """Whether a missing family or conference matrix passes the tests on sums of squares."""
    if ingredient is Form.CONFERENCE:
        return n > 2 and _is_two_squares(n - 1)
    if isinstance(ingredient, Edges):
        return n >= 12
    if not isinstance(ingredient, Families) or not 2 <= n <= MAX_V:
        return False
    match ingredient:
        case Families.GOLAY:
            return n % 2 == 0 and _is_two_squares(n)
        case Families.SKEW | Families.PROPUS_SKEW:
            return n % 2 == 1
        case Families.PROPUS | Families.TWISTED:
            twos = (n & -n).bit_length() - 1  # no parameter set has v = 2^(2k+1)·(8m+7)
            return twos % 2 == 0 or (n >> twos) % 8 != 7
    return True


class Planner:
    """Derivations from some recipes and the stock at hand.

    >>> parts = Planner({}).plan(Form.SYMMETRIC, 356).parts()
    >>> [(part.recipe.name, part.size) for part in parts if part.recipe]
    [('Paley I', 44), ('Miyamoto', 356)]
    >>> Planner({}).plan(Form.SYMMETRIC, 172) is None
    True
    >>> Planner({Families.PROPUS: {43}}).plan(Form.SYMMETRIC, 172).recipe.name
    'Family'
    """

    def __init__(
        self, holdings: Holdings, recipes: Sequence[Recipe] = RECIPES, group: Group | None = None
    ) -> None:
        """With a group, a series is at hand only if its family is in that group."""
        self._rows = {form: [r for r in recipes if r.gives.serves_as(form)] for form in Form}
        self._holdings, self._group = holdings, group
        self._plans: dict[Need, Derivation | None] = {}
        self._wanted: dict[Need, list[Need]] = {}

    def _is_at_hand(self, ingredient: Stock | Formula, n: int) -> bool:
        match ingredient:
            case Families() | Edges() | Table():
                return n in self._holdings.get(ingredient, ())
            case Formula.FIELD:
                return _is_prime_power(n)
            case Formula.SERIES_T | Formula.SERIES_X:
                return ingredient.value in series_at(n) and self._group in (None, Group.of(n))
            case Formula.GOLAY_LENGTH:
                return golay_factors(n) is not None
            case Formula.ROUNDS:
                return True

    def _ways(self, form: Form, n: int) -> Iterator[tuple[Recipe, Iterable[Need]]]:
        if form in (Form.CONFERENCE, Form.T_SEQUENCES) or n in (1, 2) or n % 4 == 0:
            for recipe in self._rows[form]:
                for needs in recipe.ways(n):
                    yield recipe, needs

    def _derivations(self, form: Form, n: int) -> Iterator[Derivation]:
        for recipe, needs in self._ways(form, n):
            if all(self.plan(*need) for need in needs):
                inputs = filter(None, (self.plan(*need) for need in needs))
                yield Derivation(form, n, recipe, tuple(inputs))

    def alternatives(self, form: Form, n: int) -> list[Derivation]:
        """Return a derivation for each recipe that can be the last step.

        >>> [x.recipe.name for x in Planner({}).alternatives(Form.SYMMETRIC, 12)][:2]
        ['Paley I', 'Paley II']
        """
        first: dict[Recipe | None, Derivation] = {}
        for derivation in self._derivations(form, n):
            first.setdefault(derivation.recipe, derivation)
        return list(first.values())

    def _find(self, ingredient: Ingredient, n: int) -> Derivation | None:
        if not isinstance(ingredient, Form):
            return Derivation(ingredient, n) if self._is_at_hand(ingredient, n) else None
        return next(self._derivations(ingredient, n), None)

    def plan(self, ingredient: Ingredient, n: int) -> Derivation | None:
        """Return the derivation by the first recipe whose inputs can all be had, if any."""
        if (ingredient, n) not in self._plans:
            self._plans[ingredient, n] = self._find(ingredient, n)
        return self._plans[ingredient, n]

    def _find_wanted(self, ingredient: Ingredient, n: int) -> list[Need]:
        found: list[Need] = [(ingredient, n)] if _could_exist(ingredient, n) else []
        for _, needs in self._ways(ingredient, n) if isinstance(ingredient, Form) else ():
            missing = {need for need in needs if not self.plan(*need)}
            if len(missing) == 1:
                found += self.wanted(*missing.pop())
        return list(dict.fromkeys(found))

    def wanted(self, ingredient: Ingredient, n: int) -> list[Need]:
        """Return the families and conference matrices of which any one would complete a derivation.

        >>> [(sort.value, size) for sort, size in Planner({}).wanted(Form.SKEW, 808)]
        [('skew', 101)]
        """
        if self.plan(ingredient, n):
            return []
        if (ingredient, n) not in self._wanted:
            self._wanted[ingredient, n] = self._find_wanted(ingredient, n)
        return self._wanted[ingredient, n]


def build(derivation: Derivation, supply: Supply) -> Matrix:
    """Carry out a derivation, unchecked."""

    def made(part: Derivation) -> object:
        match part.ingredient:
            case Form():
                return build(part, supply)
            case Families() | Edges() | Table():
                return supply(part.ingredient, part.size)
            case Formula.SERIES_T | Formula.SERIES_X:
                return construct(part.ingredient.value, part.size).family_class
        return part.size

    if not derivation.recipe:
        raise ValueError(f"no recipe makes {derivation.ingredient}")
    return derivation.recipe.make(*map(made, derivation.inputs))
