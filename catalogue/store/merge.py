"""Read a colleague's catalogue as deliveries: families to verify again, and runs as claims."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from sqlalchemy import Connection
from sqlmodel import col, select

from catalogue.errors import CatalogueError
from catalogue.maths.parameters import ParameterSet
from catalogue.records import Item, Problem, Statement
from catalogue.store import shipped
from catalogue.store.connections import explaining
from catalogue.store.database import Database
from catalogue.store.door import Delivery
from catalogue.store.edges import decoded
from catalogue.store.rows import stored_batches
from catalogue.store.sources import LOCAL_SEARCH, Source, all_sources
from catalogue.store.tables import ImportRow, SourceRow, fetch


def _items(theirs: Connection, number: int, path: Path) -> Iterator[Item]:
    """The door reads these while it writes our file, so errors must name theirs here."""
    with explaining(path):
        for rows, batches, unreadable in stored_batches(
            theirs,
            """SELECT group_name, blocks, line, o.id FROM occurrence o
            LEFT JOIN class c ON c.id = o.class_id WHERE import_id = ? ORDER BY o.id""",
            number,
        ):
            for i in unreadable:
                yield Problem(str(path), 0, "error", f"occurrence row {rows[i][3]} cannot be read")
            for batch in batches:
                batch.lines[:] = [rows[i][2] for i in batch.lines.tolist()]
            yield batches
        for class_id, record in theirs.exec_driver_sql(
            """SELECT class_id, record FROM edge e WHERE EXISTS (
            SELECT 1 FROM occurrence o WHERE o.class_id = e.class_id AND +import_id = ?)""",
            (number,),
        ):
            try:
                yield decoded(record)
            except CatalogueError as error:
                yield Problem(str(path), 0, "warning", f"edge row {class_id} is left out: {error}")
        for *sizes, group, flags, line, complete in theirs.exec_driver_sql(
            """SELECT v, x, y, z, p.group_name, flags, line, complete FROM (
                SELECT parameter_set_id, import_id, flags, line, complete FROM claim UNION ALL
                SELECT parameter_set_id, import_id, iif(classes, '', 'No'), 0, 1 FROM proof
            ) JOIN parameter_set p ON p.id = parameter_set_id WHERE import_id = ?""",
            (number,),
        ):
            try:
                parameters = ParameterSet(*sizes)
            except (CatalogueError, TypeError) as error:
                raise CatalogueError(f"{path}: a parameter_set row is damaged: {error}") from None
            printed = tuple(filter(None, flags.split(",")))
            yield Statement(parameters, printed, line, bool(complete), group)


def _local_sources(theirs: Connection, ours: Connection, path: Path) -> dict[str, Source]:
    """Their sources, under keys that here belong neither to other works nor to our searches."""
    own, our_shipped, local = all_sources(ours), shipped.local_keys(ours), {}
    their_shipped = {key: name for name, key in shipped.local_keys(theirs).items()}
    for key, source in all_sources(theirs).items():
        rival = own.get(key, source)
        pairs = (rival.authors, source.authors), (rival.title, source.title)
        differs = any(a and b and a != b for a, b in pairs)
        unproved = key in our_shipped.values() and not rival.is_same_work(source)
        if their_shipped.get(key) in our_shipped:
            source = own[our_shipped[their_shipped[key]]]
        elif key == LOCAL_SEARCH or differs or unproved:
            source = replace(source, key=f"{key}@{path.stem}")
        local[key] = source
    return local


def _delivery(theirs: Connection, row: ImportRow, source: Source, path: Path) -> Delivery:
    items = _items(theirs, row.id, path)
    return Delivery(
        source, "merge", row.file, items, lambda: row.sha256, row.options, time=row.time
    )


def deliveries_from(path: Path, ours: Connection) -> Iterator[Delivery]:
    """Yield each import of the other catalogue, less shipped data that ours has or supersedes."""
    held = set(fetch(ours, select(ImportRow.sha256).where(ImportRow.shipped)))
    copy = Database(path).private_copy()  # so that a migration never touches their file
    with copy.reading() as theirs:
        sources = _local_sources(theirs, ours, path)
        ahead = shipped.wants_data(ours) and shipped.edition_of(ours) > shipped.edition_of(theirs)
        imports = select(ImportRow, SourceRow.key).join(SourceRow).order_by(col(ImportRow.id))
        for row, key in fetch(theirs, imports):
            if not (row.shipped and (ahead or row.sha256 in held)):
                yield _delivery(theirs, row, sources[key], path)
