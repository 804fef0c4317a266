"""What an export covers, gathered from the store for any format to write."""

from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import Connection

from catalogue.maths.classes import Listed
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet, select
from catalogue.publish.document import Document
from catalogue.store.classes import Query, list_classes, sources_behind, witness
from catalogue.store.sources import Source, all_sources
from catalogue.store.status import Status, statuses


class Scope(NamedTuple):
    """The options of an export."""

    query: Query
    even: bool
    counts: bool
    every_family: bool
    standalone: bool
    orbits: bool


def _queries(scope: Scope) -> list[Query]:
    """Even v are left out unless they are asked for, or are all that there is."""
    chosen = scope.query.selection
    if isinstance(chosen, ParameterSet):
        return [scope.query]
    orders = [v for v in chosen if v % 2 or scope.even] or chosen
    return [scope.query._replace(selection=range(v, v + 1)) for v in orders]


def _rows(db: Connection, scope: Scope) -> list[Status]:
    """A table is of cyclic groups, unless it is asked for another."""
    group, source = scope.query.group, scope.query.source
    sets = [p for query in _queries(scope) for p in select(query.selection)]
    return statuses(db, [p for p in sets if not group or p.v == group.order], group, source)


def witnesses(db: Connection, status: Status) -> dict[str, Listed]:
    """Return the earliest family that backs each verified flag."""
    group = Group.of(status.group)
    found = {flag: witness(db, status.parameters, group, flag) for flag in status.verified}
    return {flag: listed for flag, listed in found.items() if listed}


def _one_per_flag(db: Connection, scope: Scope) -> Iterator[Listed]:
    for status in _rows(db, scope):
        yield from dict.fromkeys(witnesses(db, status).values())


def _every_family(db: Connection, scope: Scope) -> Iterator[Listed]:
    """Each class once, set by set, and then those that are not propus."""
    for query in _queries(scope):
        if isinstance(query.selection, ParameterSet):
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


def gather(db: Connection, what: str, scope: Scope) -> Document:
    whole = (
        what == "families" or scope.every_family or scope.query.source or scope.query.is_filtered
    )

    def sources() -> list[Source]:
        behind = {s for query in _queries(scope) for s in sources_behind(db, query)}
        return [source for source in all_sources(db).values() if source in behind]

    return Document(
        _rows(db, scope) if what == "table" else [],
        () if what == "table" else (_every_family if whole else _one_per_flag)(db, scope),
        sources,
        counts=scope.counts,
        standalone=scope.standalone,
        orbits=scope.orbits,
    )
