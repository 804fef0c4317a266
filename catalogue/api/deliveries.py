"""Wrap files, families, series and runs as deliveries for the door."""

import json
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from pathlib import Path

from sqlalchemy import Connection

from catalogue import formats
from catalogue.api.shipped import OWN_SOURCES, SERIES_SOURCES, known_sources
from catalogue.constructions.series import construct
from catalogue.files import is_database
from catalogue.formats.pieces import Options
from catalogue.formats.stream import open_text
from catalogue.maths.classes import FamilyClass
from catalogue.maths.family import Family
from catalogue.maths.parameters import series_at
from catalogue.maths.run_record import RunRecord
from catalogue.records import Candidate
from catalogue.store.door import Delivery
from catalogue.store.merge import deliveries_from
from catalogue.store.sources import Source


def _source(key: str) -> Source:
    """A new source gets its citation at once, if it is one of those that the catalogue knows."""
    return known_sources().get(key, Source(key))


def of_files(
    db: Connection, paths: Iterable[Path | str], key: str | None, options: Options
) -> Iterator[Delivery]:
    for path in paths:
        if is_database(Path(path)):
            yield from deliveries_from(Path(path), db)
            continue
        with open_text(path) as text:
            name = Path(text.name).name
            stem = Path(name.removesuffix(".gz").removesuffix(".xz").removesuffix(".bz2")).stem
            stem = name if stem in OWN_SOURCES else stem
            given = {k: x for k, x in vars(options).items() if x}
            items = formats.read(text, options)
            yield Delivery(
                _source(key or stem),
                "file",
                name,
                items,
                text.sha256,
                json.dumps(given) if given else "",
            )


def _of_candidates(
    key: str, kind: str, name: str, items: Sequence[Candidate], run: RunRecord | None = None
) -> Delivery:
    content = [(item.group.name, item.blocks) for item in items]
    coverage = run and (
        run.method,
        run.parameters,
        run.group,
        run.multipliers,
        run.seed,
        run.coverage,
    )
    digest = sha256(repr((content, coverage)).encode())
    return Delivery(_source(key), kind, name, items, digest.hexdigest, run=run)


def of_families(families: Iterable[Family], key: str) -> Delivery:
    items = [Candidate(family.group, family.masks, i) for i, family in enumerate(families, 1)]
    return _of_candidates(key, "file", "Python", items)


def of_series(orders: Iterable[int]) -> Iterator[Delivery]:
    for v in orders:
        for series in series_at(v):
            family, name = construct(series, v), f"series {series} at v = {v}"
            yield _of_candidates(
                SERIES_SOURCES[series], series, name, [Candidate(family.group, family.masks)]
            )


def of_run(title: str, run: RunRecord, classes: Iterable[FamilyClass], key: str) -> Delivery:
    items = [Candidate(found.group, found.form) for found in classes]
    return _of_candidates(key, "search", f"{run.method} search of {title}", items, run)
