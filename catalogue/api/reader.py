"""What the reading methods of `Catalogue` share: their filters, labels and notices."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from catalogue.api.opening import OpenFile
from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.classes import FamilyClass, Listed
from catalogue.maths.group import Group, GroupSpec
from catalogue.maths.parameters import Selection, parse_selection
from catalogue.store import classes as stored
from catalogue.store import sources

if TYPE_CHECKING:
    from catalogue.maths.family import Family

    Named = str | Path | Family | Listed
    """A label or a unique prefix of one, a file with one family, a family or a listing."""

EVERY_V = range(2, MAX_V + 1)


def query_for(
    db: Connection,
    selection: Selection | None,
    source: str | None,
    group: GroupSpec | None,
    kind: str | None,
    symmetric: str | None,
    min_multipliers: int | None,
) -> stored.Query:
    kind, symmetric = kind and kind.lower(), symmetric and symmetric.upper()
    for name, given, choices in (
        ("kind", kind, stored.KINDS),
        ("symmetric block", symmetric, stored.SYMMETRIC),
    ):
        if given is not None and given not in choices:
            raise CatalogueError(f"unknown {name} {given!r}; choose from {', '.join(choices)}")
    return stored.Query(
        EVERY_V if selection is None else parse_selection(selection),
        Group.of(group) if group else None,
        source and sources.get_source(db, source).key,
        kind,
        symmetric,
        min_multipliers and min(min_multipliers, 2**62),
    )


def class_named(db: Connection, what: Named) -> FamilyClass:
    if isinstance(what, str):
        return stored.find_class(db, what)
    from catalogue.api.inputs import read_one
    from catalogue.maths.family import as_family

    return (read_one(what) if isinstance(what, Path) else as_family(what)).family_class


class Reader:
    _file: OpenFile
    _notify: Callable[[str], None]

    def _mention_bordered(self, db: Connection, *queries: stored.Query) -> None:
        """Say how many bordered classes are left out, but for queries that chose their own kind."""
        plain = {q for q in queries if not (q.kind or q.symmetric or q.propus is not None)}
        if count := sum(stored.count_classes(db, q._replace(kind="bordered")) for q in plain):
            some = "1 bordered class is" if count == 1 else f"{count:,} bordered classes are"
            self._notify(f"{some} left out. Ask for them with --kind bordered, or --kind any.")

    def _mention_group(self, *queries: stored.Query) -> None:
        group = queries[0].group
        if group and not any(group.order in query.orders for query in queries):
            self._notify(
                f"warning: {group} has order {group.order}, which is not among the v asked for, "
                "so nothing fits."
            )
