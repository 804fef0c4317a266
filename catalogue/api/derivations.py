"""Derivations from what a catalogue holds: which is chosen, and whom each step credits."""

from collections.abc import Iterable
from functools import cache, cached_property

from sqlalchemy import Connection

from catalogue.api import literature
from catalogue.api.shipped import OWN_SOURCES
from catalogue.constructions.planner import Derivation, Holdings, Planner
from catalogue.constructions.recipes import FAMILIES, KINDS, Need, of_families
from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.classes import FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.parameters import SERIES
from catalogue.publish.orders import Step
from catalogue.store.classes import Query, credits_of, find_class, list_classes
from catalogue.store.shipped import local_keys

_HELD_AS = {"symmetric": "propus", "any": "gs", "skew": "skew", "two-circulant": "golay"}
_IMPORTED = """SELECT class_id FROM occurrence
    WHERE import_id IN (SELECT id FROM import WHERE NOT shipped)"""
_PUBLISHED = """SELECT DISTINCT c.v, s.key FROM import i CROSS JOIN source s ON s.id = i.source_id
    CROSS JOIN occurrence o ON o.import_id = i.id CROSS JOIN class c ON c.id = o.class_id
    WHERE i.shipped AND s.key NOT IN ({}) AND c.propus ORDER BY s.year, s.month, s.key"""


def wanted_texts(wanted: list[Need]) -> list[str]:
    """Put what is missing into words.

    >>> wanted_texts([("propus family", 235), ("twisted family", 235), ("conference", 118)])
    ['a propus or twisted family with v = 235', 'a conference matrix of order 118']
    """
    sizes: dict[str, list[int]] = {}
    for kind, n in wanted:
        if kind in ("GS family", "conference") or ("GS family", n) not in wanted:
            sizes.setdefault(kind, []).append(n)
    if sizes.get("propus family", ()) == sizes.get("twisted family"):
        sizes = {"propus or twisted family": sizes.pop("twisted family")} | sizes
        del sizes["propus family"]
    phrases = {
        "conference": "a conference matrix of order",
        "periodic Golay pair": "a periodic Golay pair of length",
    }
    return [
        f"{phrases.get(kind, f'a {kind} with v =')} {' or '.join(map(str, sorted(orders)))}"
        for kind, orders in sizes.items()
    ]


class Deriver:
    """Derivations and their steps, given only the v at which each kind of family is held."""

    def __init__(self, held: Holdings) -> None:
        self.held, self.planner = held, Planner(held)
        self._without_families = Planner({})

    def keys(self, shipped: Iterable[str]) -> list[str]:
        """Return the keys that some shipped sources have in the catalogue."""
        return list(shipped)

    def derive(self, kind: str, order: int) -> Derivation | None:
        return self.planner.plan(kind, order)

    def _finder(self, kind: str, v: int) -> tuple[str | None, list[str]]:
        """The label of the family that is used, and its earliest source."""
        return None, []

    def _published(self, v: int) -> list[str]:
        twisted = literature.families_in_print(v, "twisted")
        return self.keys(literature.families_in_print(v) + twisted)

    def _step(self, part: Derivation) -> Step | None:
        if not part.recipe:
            return None
        label, sources, inputs, others = None, self.keys(part.recipe.sources), [], []
        for kind, n, *_ in part.inputs:
            if kind in FAMILIES:
                label, finders = self._finder(kind, n)
                inputs.append(label or f"v = {n}")
                sources = finders + sources if part.recipe.array else sources + finders
                if part.recipe.array in ("propus", "twisted"):
                    others = self._published(n) or self.keys(literature.searches_in_print(n))
            else:
                inputs.append(
                    f"GF({n})"
                    if kind == "field"
                    else f"v = {n}"
                    if kind in SERIES
                    else f"order {n}"
                )
        return Step(
            part.order,
            part.recipe.gives.replace("plug", "symmetric"),
            part.recipe.name,
            tuple(inputs),
            tuple(dict.fromkeys(sources)),
            label,
            tuple(key for key in dict.fromkeys(others) if key not in sources),
        )

    def steps(self, derivation: Derivation) -> list[Step]:
        """Return each matrix of the derivation once, inputs first."""
        return list(dict.fromkeys(filter(None, map(self._step, derivation.parts()))))

    def earlier(self, order: int, steps: list[Step]) -> list[str]:
        """Return the sources with another way to a symmetric order that we take from a family.

        The census would hide them: Paley had order 36, though our matrix is from a search.
        """
        if not steps or not steps[0].label or any(s.recipe != "Doubling" for s in steps[1:]):
            return []
        other = self._without_families.plan("symmetric", order)
        while other and other.recipe and other.recipe.name == "Doubling":
            other = other.inputs[0]
        recipe = self.keys(other.recipe.sources[:1]) if other and other.recipe else []
        return [
            key for key in dict.fromkeys([*recipe, *steps[0].others]) if key not in steps[0].sources
        ]


class _Held:
    """The v at which a query finds a class, each looked up when it is asked about."""

    def __init__(self, db: Connection, query: Query) -> None:
        self._db, self._query = db, query

    def __contains__(self, v: object) -> bool:
        if not isinstance(v, int):
            return False
        tables, values = self._query._replace(selection=range(v, v + 1)).sql()
        return bool(self._db.exec_driver_sql(f"SELECT 1 FROM {tables} LIMIT 1", values).first())


class StoredDeriver(Deriver):
    """Derivations from the families of a catalogue. Given a group, only from arrays in that group.

    New shipped data must change no matrix. So the first choice is an array, perhaps doubled, of a
    series, of a family that the user stored, or of one that data/matrices.tsv lists.
    """

    def __init__(
        self, db: Connection, group: Group | None = None, held: Holdings | None = None
    ) -> None:
        """Passing `held` saves queries if many orders are wanted."""
        self._db, self._group, self._keys = db, group, local_keys(db)
        self._labels = cache(self._first_labels)
        self._first_choice = cache(self._first_planner)
        self.family = cache(self._family)
        self._finders: dict[Need, tuple[str, list[str]]] = {}
        lazily = {key: _Held(db, self._query(key, range(0))) for key in FAMILIES.values()}
        super().__init__(held or lazily)
        if group:
            self.planner = Planner(self.held, [r for k in KINDS for r in of_families(k)], group)

    def keys(self, shipped: Iterable[str]) -> list[str]:
        return [self._keys.get(key, key) for key in shipped]

    def _query(self, key: str, span: range) -> Query:
        return Query(span, self._group, kind=key)

    def _least(self, key: str, v: int) -> FamilyClass | None:
        listed = list_classes(self._db, self._query(key, range(v, v + 1)), 1)
        return next((x.family_class for x in listed), None)

    def _first_labels(self, key: str) -> dict[int, str]:
        """For each v, the least label among the stored families of the first choice."""
        if key == "twisted":
            return {}
        listed = ", ".join(f"'{label}'" for (label,) in literature.table("matrices.tsv"))
        tables, values = self._query(key, range(MAX_V + 1)).sql()
        rows = self._db.exec_driver_sql(
            f"""SELECT c.v, min(c.label) FROM {tables} AND c.id IN (
            SELECT id FROM class WHERE label IN ({listed}) UNION ALL {_IMPORTED}) GROUP BY c.v""",
            values,
        )
        return {row[0]: row[1] for row in rows}

    def _first_planner(self, kind: str) -> Planner:
        key = _HELD_AS[kind]
        return Planner({key: self._labels(key)}, of_families(kind), self._group)

    def derive(self, kind: str, order: int) -> Derivation | None:
        return self._first_choice(kind).plan(kind, order) or super().derive(kind, order)

    def _family(self, kind: str, v: int) -> FamilyClass:
        label = self._labels(FAMILIES[kind]).get(v)
        found = find_class(self._db, label) if label else self._least(FAMILIES[kind], v)
        if found is None:
            raise CatalogueError(f"the {kind} with v = {v} is missing; run catalogue verify")
        return found

    def _finder(self, kind: str, v: int) -> tuple[str | None, list[str]]:
        if (kind, v) not in self._finders:
            found = self.family(kind, v)
            earliest = [credit.source.key for credit in credits_of(self._db, found)[:1]]
            self._finders[kind, v] = found.label, earliest
        return self._finders[kind, v]

    @cached_property
    def _shipped_finders(self) -> list[tuple[int, str]]:
        query = _PUBLISHED.format(", ".join("?" * len(OWN_SOURCES)))
        return [(v, key) for v, key in self._db.exec_driver_sql(query, (*self.keys(OWN_SOURCES),))]

    def _published(self, v: int) -> list[str]:
        return [key for at, key in self._shipped_finders if at == v] + super()._published(v)
