"""Wrap files, families, series and runs as deliveries for the door."""

import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import MISSING, fields
from hashlib import sha256
from itertools import chain
from pathlib import Path

from sqlalchemy import Connection

from catalogue import formats
from catalogue.api.shipped import OWN_SOURCES, SERIES_SOURCES, known_sources
from catalogue.constructions.series import construct
from catalogue.files import is_database, plain_name
from catalogue.formats.pieces import Options
from catalogue.formats.stream import open_text
from catalogue.maths.batch import batches
from catalogue.maths.canonical import slices
from catalogue.maths.classes import Blocks, FamilyClass, Listed
from catalogue.maths.edges import Edge
from catalogue.maths.family import Family, as_family
from catalogue.maths.group import Group
from catalogue.maths.parameters import series_at
from catalogue.maths.run_record import RunRecord
from catalogue.store.door import Delivery
from catalogue.store.merge import deliveries_from
from catalogue.store.sources import Source

_FAMILIES_AT_ONCE = 16_384


def _source(key: str) -> Source:
    """A new source gets its citation at once, if it is one of those that the catalogue knows."""
    return known_sources().get(key, Source(key))


def of_files(
    db: Connection, paths: Iterable[Path | str], key: str | None, options: Options
) -> Iterator[Delivery]:
    for path in paths:
        if os.access(path, os.R_OK) and is_database(Path(path)):
            yield from deliveries_from(Path(path), db)
            continue
        with open_text(path) as text:
            name = Path(text.name).name
            stem = Path(plain_name(name)).stem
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


def _of_blocks(
    key: str,
    kind: str,
    name: str,
    families: Sequence[tuple[Group, Blocks, int]],
    run: RunRecord | None = None,
    edges: Iterable[Edge] = (),
) -> Delivery:
    """The hash is that of earlier releases, so that a repeat of their import is seen as one."""
    content = [(group.name, blocks) for group, blocks, _ in families]
    coverage = run and (
        run.method,
        run.parameters,
        run.group,
        run.multipliers,
        run.seed,
        run.coverage,
        *_extent(run),
    )
    digest = sha256(repr((content, coverage)).encode())
    items = (batches(families[some]) for some in slices(len(families), _FAMILIES_AT_ONCE))
    return Delivery(_source(key), kind, name, chain(items, edges), digest.hexdigest, run=run)


def _extent(run: RunRecord) -> list[object]:
    """What else tells two runs apart: the fields of their method, and how long endless ones ran."""
    optional = [f for f in fields(run) if f.default is not MISSING]
    own = [(f.name, x) for f in optional if (x := getattr(run, f.name)) != f.default]
    return [*own, run.shards_done] if own and not run.shards else [*own]


def of_families(families: Iterable[Family | Listed] | Family | Listed, key: str) -> Delivery:
    values = [families] if isinstance(families, Family | Listed) else families
    members = [x if isinstance(x, Listed) else as_family(x) for x in values]
    edges = [x.given_edge for x in members if isinstance(x, Family) and x.given_edge]
    triples = [
        (x.group if isinstance(x, Family) else x.family_class.group, x.masks, line)
        for line, x in enumerate(members, 1)
    ]
    return _of_blocks(key, "file", "Python", triples, edges=edges)


def of_series(orders: Iterable[int]) -> Iterator[Delivery]:
    for v in orders:
        for series in series_at(v):
            family, name = construct(series, v), f"series {series} at v = {v}"
            yield _of_blocks(
                SERIES_SOURCES[series], series, name, [(family.group, family.masks, 0)]
            )


def of_run(
    title: str, run: RunRecord, classes: Iterable[FamilyClass], key: str, edges: Iterable[Edge] = ()
) -> Delivery:
    triples = [(found.group, found.form, 0) for found in classes]
    return _of_blocks(key, "search", f"{run.method} search of {title}", triples, run, edges)
