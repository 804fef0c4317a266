"""Read a colleague's catalogue as deliveries: families to verify again, and runs as claims."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.maths.classes import decode
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.records import Candidate, Item, Problem, Statement
from catalogue.store.database import Database
from catalogue.store.door import Delivery
from catalogue.store.sources import LOCAL_SEARCH, Source, all_sources


def _items(theirs: Connection, number: int, name: str) -> Iterator[Item]:
    for row in theirs.exec_driver_sql(
        """SELECT o.id, group_name, blocks, line FROM occurrence o
        LEFT JOIN class c ON c.id = o.class_id WHERE import_id = ? ORDER BY o.id""",
        (number,),
    ):
        try:
            yield Candidate(Group.of(row.group_name), decode(row.blocks), row.line)
        except (CatalogueError, ValueError, TypeError):
            yield Problem(name, 0, "error", f"occurrence row {row.id} cannot be read")
    for *sizes, group, flags, line, complete in theirs.exec_driver_sql(
        """SELECT v, x, y, z, p.group_name, flags, line, complete FROM (
            SELECT parameter_set_id, import_id, flags, line, complete FROM claim UNION ALL
            SELECT parameter_set_id, import_id, iif(classes, '', 'No'), 0, 1 FROM proof
        ) JOIN parameter_set p ON p.id = parameter_set_id WHERE import_id = ?""",
        (number,),
    ):
        printed = tuple(filter(None, flags.split(",")))
        yield Statement(ParameterSet(*sizes), printed, line, bool(complete), group)


def _local(source: Source, ours: dict[str, Source], path: Path) -> Source:
    """The source under a key that does not belong to a different work, or to our own searches."""
    own = ours.get(source.key, source)
    pairs = (own.authors, source.authors), (own.title, source.title)
    if source.key == LOCAL_SEARCH or any(a and b and a != b for a, b in pairs):
        return replace(source, key=f"{source.key}@{path.stem}")
    return source


def _delivery(theirs: Connection, row: Any, source: Source, path: Path) -> Delivery:
    items = _items(theirs, row.id, str(path))
    return Delivery(
        source, "merge", row.file, items, lambda: row.sha256, row.options, time=row.time
    )


def deliveries_from(path: Path, ours: Connection) -> Iterator[Delivery]:
    """Yield each import of the other catalogue, less the shipped ones that ours has too."""
    Database(path).revision()
    own_sources = all_sources(ours)
    shipped = set(ours.exec_driver_sql("SELECT sha256 FROM import WHERE shipped").scalars())
    with TemporaryDirectory() as folder:
        copy = Database(Path(folder) / path.name)  # so that a migration never touches their file
        Database(path).backup(copy.path)
        copy.upgrade()
        with copy.reading() as theirs:
            sources = all_sources(theirs)
            for row in theirs.exec_driver_sql(
                "SELECT i.*, key FROM import i JOIN source s ON s.id = source_id ORDER BY i.id"
            ).all():
                if not (row.shipped and row.sha256 in shipped):
                    yield _delivery(theirs, row, _local(sources[row.key], own_sources, path), path)
