"""Derivations from what a catalogue holds: which is chosen, and whom each step credits."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.api import literature
from catalogue.api.shipped import OWN_SOURCES
from catalogue.api.stock import tabled
from catalogue.api.tables import table
from catalogue.constructions.ingredients import (
    Edges,
    Families,
    Form,
    Formula,
    Ingredient,
    Stock,
    Table,
)
from catalogue.constructions.planner import Derivation, Holdings, Planner
from catalogue.constructions.recipes import EARLIER_RECIPES, RECIPES, of_families
from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.classes import FamilyClass
from catalogue.maths.edges import Edge
from catalogue.maths.group import Group
from catalogue.publish.orders import Step
from catalogue.store.classes import Query, credits_of, find_class, holdings, list_classes
from catalogue.store.edges import edge_orders, edges_of_order
from catalogue.store.shipped import local_keys
from catalogue.store.sources import all_sources

_IMPORTED = """SELECT class_id FROM occurrence
    WHERE import_id IN (SELECT id FROM import WHERE NOT shipped)"""
_PUBLISHED = """SELECT DISTINCT
    4 * (c.v + c.border), c.propus OR c.twisted, c.skew > 0, c.border, s.key
    FROM import i CROSS JOIN source s ON s.id = i.source_id
    CROSS JOIN occurrence o ON o.import_id = i.id CROSS JOIN class c ON c.id = o.class_id
    WHERE i.shipped AND s.key NOT IN ({}) AND (c.border = 0 OR c.id IN (SELECT class_id FROM edge))
    ORDER BY s.year, s.month, s.key"""
_INPUTS: dict[Ingredient, str] = {
    Formula.FIELD: "GF({})",
    Formula.SERIES_T: "v = {}",
    Formula.SERIES_X: "v = {}",
    Formula.GOLAY_LENGTH: "Golay pair of length {}",
    Formula.ROUNDS: "r = {}",
    Table.WILLIAMSON: "Williamson family of order {}",
    Form.T_SEQUENCES: "T-sequences of length {}",
}
"""How an input is named, where there is more to say than its order or its label."""


def families_held(db: Connection, last: int | None = None) -> dict[Stock, set[int]]:
    """Return the v at which each sort is stored, as it was when `last` was the newest class."""
    return {Families(sort): sizes for sort, sizes in holdings(db, last).items()}


def edges_held(db: Connection) -> dict[Stock, set[int]]:
    return {sort: edge_orders(db, symmetric=sort is Edges.SYMMETRIC) for sort in Edges}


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
    """The family or edge that the recipes use at some size, and its earliest source."""

    value: FamilyClass | Edge
    label: str
    finders: list[str]


class Deriver:
    """Derivations from the families of a catalogue. Given a group, only from arrays in that group.

    New shipped data and new recipes must change no matrix. So the recipes and families of each
    earlier release are tried first, together with whatever the user stored. The first release had
    only arrays and doubling, and no twisted families.
    """

    def __init__(self, db: Connection, group: Group | None = None, *, many: bool = False) -> None:
        """`many` saves queries if many orders are wanted. It is not for use with a group."""
        self._db, self._group, self._keys = db, group, local_keys(db)
        queries = {sort: Query(range(MAX_V + 1), group, kind=sort.value) for sort in Families}
        self._queries, self.sources = queries, all_sources(db)
        self._first: dict[Stock, _Pinned] = {
            sort: _Pinned(db, query, 1)
            for sort, query in queries.items()
            if sort is not Families.TWISTED
        }
        self._second: dict[Stock, _Pinned] = {
            sort: _Pinned(db, query, 2) for sort, query in queries.items()
        }
        self._choices: dict[tuple[Families | Edges, int], Choice] = {}
        self._earlier: dict[Form, list[Planner]] = {}
        self._without_families = Planner(tabled())
        lazily: Holdings = {sort: _Held(db, query) for sort, query in queries.items()}
        families: Holdings = families_held(db) if many else lazily
        edges = edges_held(db)
        if group:
            edges = {s: {n for n in edges[s] if any(self._edges(s, n))} for s in Edges}
        self.held: Holdings = {**tabled(), **families, **edges}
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

    def _classes(self, sort: Families, v: int) -> Iterator[FamilyClass]:
        for pinned in self._first, self._second:
            if v in pinned.get(sort, ()):
                yield find_class(self._db, pinned[sort].labels[v])
        query = self._queries[sort]._replace(selection=range(v, v + 1))
        yield from (listed.family_class for listed in list(list_classes(self._db, query, 1)))

    def _edges(self, sort: Edges, order: int) -> Iterator[Edge]:
        found = edges_of_order(self._db, order, symmetric=sort is Edges.SYMMETRIC)
        return (edge for _, edge in found if self._group in (None, edge.group))

    def _value(self, sort: Families | Edges, size: int) -> FamilyClass | Edge:
        if isinstance(sort, Edges):
            return next(self._edges(sort, size))
        if (found := next(self._classes(sort, size), None)) is None:
            raise CatalogueError(
                f"the {sort.value} family with v = {size} is missing; run catalogue verify"
            )
        return found

    def choice(self, sort: Families | Edges, size: int) -> Choice:
        if (sort, size) not in self._choices:
            value = self._value(sort, size)
            found = value.family_class if isinstance(value, Edge) else value
            earliest = [
                credit.source.key for credit in credits_of(self._db, found, self.sources)[:1]
            ]
            self._choices[sort, size] = Choice(value, found.label, earliest)
        return self._choices[sort, size]

    def supply(self, stock: Stock, size: int) -> object:
        """Return what `build` asks for."""
        if isinstance(stock, Table):
            return tabled()[stock][size].values
        return self.choice(stock, size).value

    @cached_property
    def _shipped_finders(self) -> dict[tuple[Form, int], list[str]]:
        """The publications whose shipped families fill an array of each form and order."""
        query = _PUBLISHED.format(", ".join("?" * len(OWN_SOURCES)))
        finders: dict[tuple[Form, int], list[str]] = {}
        rows = self._db.exec_driver_sql(query, (*self.keys(OWN_SOURCES),))
        for order, symmetric, skew, border, key in rows:
            gives = {Form.ANY: True, Form.SYMMETRIC: symmetric, Form.SKEW: skew and not border}
            for form in filter(gives.get, gives):
                finders.setdefault((form, order), []).append(key)
        return finders

    def _published(self, form: Form, order: int) -> list[str]:
        """The sources with a family for this order, or else with a search for a propus one."""
        finders, v = self._shipped_finders.get((form, order), []), order // 4
        if form is not Form.SYMMETRIC:
            return finders
        unseen = literature.families_in_print(v) + literature.families_in_print(v, "twisted")
        return finders + self.keys(unseen) or self.keys(literature.searches_in_print(v))

    def _step(self, part: Derivation) -> Step | None:
        if not (recipe := part.recipe):
            return None
        label, sources, inputs, others = None, self.keys(recipe.sources), [], []
        for ingredient, n, *_ in part.inputs:
            if isinstance(ingredient, Families | Edges):
                _, label, finders = self.choice(ingredient, n)
                inputs.append(label)
                sources = finders + sources if recipe.array else sources + finders
                if recipe.array:
                    others = self._published(recipe.gives, part.size)
            elif isinstance(ingredient, Table):
                inputs.append(_INPUTS.get(ingredient, "a table").format(n))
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
        """Return the sources with another way to the order, by a family or in place of ours.

        The literature's tables would hide them: Paley had order 36, though ours is from a search.
        """
        base, form = derivation.undoubled(), Form(derivation.ingredient.value)
        *earlier, step = self.steps(base)
        keys = [] if form is Form.SYMMETRIC else self._published(form, base.size)
        if step.label and not earlier:
            other = self._without_families.plan(form, derivation.size)
            recipe = other.undoubled().recipe if other else None
            keys = [*self.keys(recipe.sources[:1] if recipe else ()), *step.others, *keys]
        return [key for key in dict.fromkeys(keys) if key not in step.sources]
