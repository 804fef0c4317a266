"""Derivations from what a catalogue holds: which is chosen, and whom each step credits."""

from collections.abc import Container, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.api import literature
from catalogue.api.shipped import OWN_SOURCES
from catalogue.api.stock import tabled
from catalogue.api.tables import table
from catalogue.constructions.ingredients import Families, Form, Formula, Ingredient, Stock, Table
from catalogue.constructions.planner import Derivation, Holdings, Planner
from catalogue.constructions.recipes import EARLIER_RECIPES, RECIPES, of_families
from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.classes import FamilyClass
from catalogue.maths.group import Group
from catalogue.publish.orders import Step
from catalogue.store.classes import Query, credits_of, find_class, list_classes
from catalogue.store.shipped import local_keys

_IMPORTED = """SELECT class_id FROM occurrence
    WHERE import_id IN (SELECT id FROM import WHERE NOT shipped)"""
_PUBLISHED = """SELECT DISTINCT c.v, s.key FROM import i CROSS JOIN source s ON s.id = i.source_id
    CROSS JOIN occurrence o ON o.import_id = i.id CROSS JOIN class c ON c.id = o.class_id
    WHERE i.shipped AND s.key NOT IN ({}) AND c.propus AND c.border = 0
    ORDER BY s.year, s.month, s.key"""
_INPUTS: dict[Ingredient, str] = {
    Formula.FIELD: "GF({})",
    Formula.SERIES_T: "v = {}",
    Formula.SERIES_X: "v = {}",
    Formula.GOLAY_LENGTH: "Golay pair of length {}",
    Formula.ROUNDS: "r = {}",
    Form.T_SEQUENCES: "T-sequences of length {}",
}
"""How an input is named, unless it is a matrix, a family or a table."""


def with_tables(families: Mapping[str, Container[int]]) -> Holdings:
    """Return what the recipes have, given the v at which the store has each sort of family."""
    return {**tabled(), **{Families(sort): sizes for sort, sizes in families.items()}}


class _Held:
    """The v at which a query finds a class, each looked up when it is asked about."""

    def __init__(self, db: Connection, query: Query) -> None:
        self._db, self._query = db, query

    def __contains__(self, v: object) -> bool:
        if not isinstance(v, int):
            return False
        tables, values = self._query._replace(selection=range(v, v + 1)).sql()
        return bool(self._db.exec_driver_sql(f"SELECT 1 FROM {tables} LIMIT 1", values).first())


class _Pinned:
    """For each v, the least label of a query that the user stored or that a release pinned."""

    def __init__(self, db: Connection, query: Query, release: int) -> None:
        self._db, self._query, self._release = db, query, release

    @cached_property
    def labels(self) -> dict[int, str]:
        pinned = [label for label, since in table("matrices.tsv") if int(since) <= self._release]
        listed = ", ".join(f"'{label}'" for label in pinned)
        tables, values = self._query.sql()
        rows = self._db.exec_driver_sql(
            f"""SELECT c.v, min(c.label) FROM {tables} AND c.id IN (
            SELECT id FROM class WHERE label IN ({listed}) UNION ALL {_IMPORTED}) GROUP BY c.v""",
            values,
        )
        return {row[0]: row[1] for row in rows}

    def __contains__(self, v: object) -> bool:
        return v in self.labels


class Choice(NamedTuple):
    """The family that the recipes use at some size, and its earliest source."""

    value: FamilyClass
    label: str
    finders: list[str]


class Deriver:
    """Derivations from the families of a catalogue. Given a group, only from arrays in that group.

    New shipped data and new recipes must change no matrix. So the recipes and families of each
    earlier release are tried first, together with whatever the user stored. The first release had
    only arrays and doubling, and no twisted families.
    """

    def __init__(
        self, db: Connection, group: Group | None = None, held: Holdings | None = None
    ) -> None:
        """Passing `held` saves queries if many orders are wanted."""
        self._db, self._group, self._keys = db, group, local_keys(db)
        queries = {sort: Query(range(MAX_V + 1), group, kind=sort.value) for sort in Families}
        self._queries = queries
        self._first: dict[Stock, _Pinned] = {
            sort: _Pinned(db, query, 1)
            for sort, query in queries.items()
            if sort is not Families.TWISTED
        }
        self._second: dict[Stock, _Pinned] = {
            sort: _Pinned(db, query, 2) for sort, query in queries.items()
        }
        self._choices: dict[tuple[Families, int], Choice] = {}
        self._earlier: dict[Form, list[Planner]] = {}
        self._without_families = Planner(tabled())
        self.held = held or with_tables({s.value: _Held(db, q) for s, q in queries.items()})
        self.planner = Planner(self.held, of_families(RECIPES) if group else RECIPES, group)

    def keys(self, shipped: list[str] | tuple[str, ...]) -> list[str]:
        """Return the keys that some shipped sources have in the catalogue."""
        return [self._keys.get(key, key) for key in shipped]

    def _earlier_planners(self, form: Form) -> list[Planner]:
        if form not in self._earlier:
            second = of_families(EARLIER_RECIPES) if self._group else EARLIER_RECIPES
            first = [r for r in second if r.gives is form and (r.array or r.doubles or r.is_unit)]
            self._earlier[form] = [
                Planner(self._first, first, self._group),
                Planner(self._second, second, self._group),
            ]
        return self._earlier[form]

    def derive(self, form: Form, order: int) -> Derivation | None:
        plans = (p.plan(form, order) for p in (*self._earlier_planners(form), self.planner))
        return next(filter(None, plans), None)

    def _candidates(self, sort: Families, v: int) -> Iterator[FamilyClass]:
        for pinned in self._first, self._second:
            if v in pinned.get(sort, ()):
                yield find_class(self._db, pinned[sort].labels[v])
        query = self._queries[sort]._replace(selection=range(v, v + 1))
        yield from (listed.family_class for listed in list(list_classes(self._db, query, 1)))

    def choice(self, sort: Families, v: int) -> Choice:
        if (sort, v) not in self._choices:
            found = next(self._candidates(sort, v), None)
            if found is None:
                raise CatalogueError(
                    f"the {sort.value} family with v = {v} is missing; run catalogue verify"
                )
            earliest = [credit.source.key for credit in credits_of(self._db, found)[:1]]
            self._choices[sort, v] = Choice(found, found.label, earliest)
        return self._choices[sort, v]

    def supply(self, stock: Stock, size: int) -> object:
        """Return what `build` asks for."""
        if isinstance(stock, Table):
            return tabled()[stock][size].values
        return self.choice(stock, size).value

    @cached_property
    def _shipped_finders(self) -> list[tuple[int, str]]:
        query = _PUBLISHED.format(", ".join("?" * len(OWN_SOURCES)))
        return [(v, key) for v, key in self._db.exec_driver_sql(query, (*self.keys(OWN_SOURCES),))]

    def _published(self, v: int) -> list[str]:
        """The sources with a propus or twisted family at this v, or else with a search there."""
        unseen = literature.families_in_print(v) + literature.families_in_print(v, "twisted")
        finders = [key for at, key in self._shipped_finders if at == v] + self.keys(unseen)
        return finders or self.keys(literature.searches_in_print(v))

    def _step(self, part: Derivation) -> Step | None:
        if not (recipe := part.recipe):
            return None
        label, sources, inputs, others = None, self.keys(recipe.sources), [], []
        for ingredient, n, *_ in part.inputs:
            if isinstance(ingredient, Families):
                _, label, finders = self.choice(ingredient, n)
                inputs.append(label)
                sources = finders + sources if recipe.array else sources + finders
                if ingredient in (Families.PROPUS, Families.TWISTED):
                    others = self._published(n)
            elif isinstance(ingredient, Table):
                sources += self.keys([tabled()[ingredient][n].source])
            else:
                inputs.append(_INPUTS.get(ingredient, "order {}").format(n))
        return Step(
            part.size,
            recipe.gives.shown.value,
            recipe.name,
            tuple(inputs),
            tuple(dict.fromkeys(sources)),
            label,
            tuple(key for key in dict.fromkeys(others) if key not in sources),
        )

    def steps(self, derivation: Derivation) -> list[Step]:
        """Return each matrix of the derivation once, inputs first."""
        return list(dict.fromkeys(filter(None, map(self._step, derivation.parts()))))

    def other_ways(self, derivation: Derivation) -> list[str]:
        """Return the sources with another way to an order that we take from a family.

        The literature's tables would hide them: Paley had order 36, though ours is from a search.
        """
        step, *rest = self.steps(derivation.undoubled())
        if rest or not step.label:
            return []
        other = self._without_families.plan(derivation.ingredient, derivation.size)
        recipe = other.undoubled().recipe if other else None
        keys = self.keys(recipe.sources[:1]) if recipe else []
        return [key for key in dict.fromkeys([*keys, *step.others]) if key not in step.sources]
