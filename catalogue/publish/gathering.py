"""What an export covers, gathered from the store for any format to write."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.maths.classes import Listed
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet, select
from catalogue.publish.document import Document
from catalogue.store.classes import Query, count_classes, list_classes, sources_behind, witness
from catalogue.store.edges import edge_of
from catalogue.store.sets import orders_in_use, sets_in_use
from catalogue.store.sources import Source, all_sources
from catalogue.store.status import Status, statuses

_NAMED = 8
"""How many of the things that are left out are named."""


class Scope(NamedTuple):
    """The options of an export."""

    queries: list[Query]
    """They differ only in what they select."""
    even: bool
    counts: bool
    every_family: bool
    standalone: bool
    orbits: bool


def _queries(scope: Scope) -> list[Query]:
    """Even v are left out unless they are asked for, or are all that there is."""
    queries = []
    for query in scope.queries:
        if isinstance(chosen := query.selection, ParameterSet):
            queries.append(query)
        else:
            orders = [v for v in chosen if v % 2 or scope.even] or chosen
            queries += [query._replace(selection=range(v, v + 1)) for v in orders]
    return list(dict.fromkeys(queries))


def _rows(db: Connection, queries: list[Query]) -> list[Status]:
    """A table is of cyclic groups, unless it is asked for another."""
    if not queries:
        return []
    group, source = queries[0].group, queries[0].source
    sets = [p for query in queries for p in select(query.selection)]
    return statuses(db, [p for p in sets if not group or p.v == group.order], group, source)


def witnesses(db: Connection, status: Status) -> dict[str, Listed]:
    """Return the earliest family that backs each verified flag."""
    group = Group.of(status.group)
    found = {flag: witness(db, status.parameters, group, flag) for flag in status.verified}
    return {flag: listed for flag, listed in found.items() if listed}


def _one_of_each_sort(db: Connection, query: Query) -> Iterator[Listed]:
    """One family for each flag; then in each group a twisted one, and one for each border."""
    for status in _rows(db, [query]):
        yield from dict.fromkeys(witnesses(db, status).values())
    if isinstance(query.selection, ParameterSet):
        return
    sorts: dict[tuple[object, ...], Listed] = {}
    for listed in list_classes(db, query._replace(kind="twisted")):
        sorts.setdefault((listed.group,), listed)
    with_edges = set()
    for listed in list_classes(db, query._replace(kind="bordered")):
        found = listed.family_class
        if (sort := (listed.group, found.border, bool(found.shape))) not in with_edges:
            if edge_of(db, found):
                with_edges.add(sort)
                sorts[sort] = listed
            sorts.setdefault(sort, listed)
    yield from sorts.values()


def _every_family(db: Connection, query: Query) -> Iterator[Listed]:
    """Each class once, set by set, and then those that are not propus."""
    if isinstance(query.selection, ParameterSet) or query.label:
        yield from list_classes(db, query)
    elif next(list_classes(db, query, 1), None):
        shared: set[str] = set()  # some classes are in two sets
        for p in select(query.selection):
            for listed in list_classes(db, query._replace(selection=p)):
                if listed.label not in shared:
                    yield listed
                if listed.family_class.is_golay:
                    shared.add(listed.label)
        yield from list_classes(db, query._replace(propus=False))


def _once_each(families: Iterator[Listed]) -> Iterator[Listed]:
    seen: set[str] = set()
    for listed in families:
        if listed.label not in seen:
            seen.add(listed.label)
            yield listed


def _is_whole(what: str, scope: Scope) -> bool:
    """Whether every class is exported, and not only one of each sort."""
    first = scope.queries[0]
    return bool(what == "families" or scope.every_family or first.source or first.is_filtered)


def _some(items: Iterable[object]) -> str:
    names = list(dict.fromkeys(map(str, items)))
    return ", ".join(names if len(names) <= _NAMED else [*names[: _NAMED - 1], "…", names[-1]])


def omissions(db: Connection, what: str, scope: Scope) -> Iterator[str]:
    """Say what a table or an appendix leaves out, and which option brings it in."""
    kept = set(_queries(scope))
    dropped = [query for query in _queries(scope._replace(even=True)) if query not in kept]
    if what == "table":
        even = [query for query in dropped if select(query.selection)]
    else:
        even = [query for query in dropped if count_classes(db, query._replace(kind="any"))]
    if even:
        orders = _some(query.orders[0] for query in even)
        yield f"Even v are left out: {orders}. --even brings them in."
    if what == "table" and not scope.queries[0].group:
        sets = {p for query in kept for p in select(query.selection)}
        used = sets_in_use(db, scope.queries[0].source)
        if groups := [group for p, group in used if p in sets and group != str(p.v)]:
            yield f"Non-cyclic groups are left out: {_some(groups)}. --group brings one in."
    if what == "appendix" and not _is_whole(what, scope) and not all(q.label for q in kept):
        yield "This has one family for each flag or sort. --all brings in every class."


def gather(db: Connection, what: str, scope: Scope) -> Document:
    queries = _queries(scope)
    if what != "table":
        in_use = orders_in_use(db)  # most v of a long range have nothing
        queries = [query for query in queries if query.orders[0] in in_use]
    if what == "appendix":
        queries = [query._replace(kind=query.kind or "any") for query in queries]
    whole = _is_whole(what, scope)
    families = (
        listed
        for query in queries
        for listed in (_every_family if whole or query.label else _one_of_each_sort)(db, query)
    )

    def sources() -> list[Source]:
        behind = {s for query in queries for s in sources_behind(db, query)}
        return [source for source in all_sources(db).values() if source in behind]

    if what == "table":
        rows = _rows(db, queries)
        return Document(rows, (), sources, scope.counts, scope.standalone, scope.orbits)
    return Document(
        families=_once_each(families) if len(scope.queries) > 1 else families,
        sources=sources,
        standalone=scope.standalone,
        orbits=scope.orbits,
        edge_of=partial(edge_of, db),
    )
