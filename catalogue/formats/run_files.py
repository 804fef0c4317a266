"""The compact files in which searches ship: xz-compressed text.

Each run is its record as one line of JSON, then one line per class: the blocks A, B and D as
hexadecimal masks, in sorted order. A class that is not propus has all four blocks. The
edges of a run's bordered classes are in its record, under `edges`.
"""

import json
import lzma
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.files import replacing
from catalogue.maths.batch import Batch
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.edge_search import find_edge
from catalogue.maths.edges import Edge
from catalogue.maths.group import Group
from catalogue.maths.masks import parse_masks
from catalogue.maths.run_record import RunRecord


class ShippedRun(NamedTuple):
    """A run as its file has it. Nothing has been verified."""

    record: RunRecord
    batch: Batch
    edges: list[dict[str, Any]]


Runs = list[ShippedRun]


def write_runs(
    path: Path, runs: Iterable[tuple[RunRecord, list[FamilyClass]]], edges: Iterable[Edge] = ()
) -> None:
    """Write runs with their finds. A bordered one has its edge among `edges`, or one is sought."""
    lines, given = [], {edge.family_class: edge for edge in edges}
    for record, classes in runs:
        sought = (given.get(c) or find_edge(c) for c in sorted(c for c in classes if c.border))
        own = [edge.to_json() for edge in sought if edge]
        lines.append(json.dumps(record.to_json() | ({"edges": own} if own else {})))
        for found in sorted(classes, key=lambda c: c.form):
            order = found.placements[0].order if found.placements else range(4)
            kept = [i for n, i in enumerate(order) if n != 2 or not found.placements]
            lines.append(" ".join(f"{found.form[i]:x}" for i in kept))
    # Digits have no context worth modelling, so this is both small and quick.
    filters = [{"id": lzma.FILTER_LZMA2, "preset": 9, "lc": 0, "pb": 0}]
    with replacing(path) as temporary:
        temporary.write_bytes(lzma.compress("\n".join([*lines, ""]).encode(), filters=filters))


def _batch(group: Group, text: bytes) -> Batch:
    if not text:
        return Batch.of(group, [])
    masks, marks = parse_masks(group, text)
    ends = np.flatnonzero(np.frombuffer(marks, np.uint8) == ord("\n"))
    widths = np.diff(ends, prepend=-1)
    if marks.strip(b" \n") or widths.sum() != len(masks) or not set(widths.tolist()) <= {3, 4}:
        raise ValueError("a line has neither three masks nor four")
    starts = ends - widths + 1
    return Batch.of(group, masks[np.column_stack([starts, starts + 1, ends - 1, ends])])


def read_batches(path: Path) -> Runs:
    """Return each run with its blocks, which are not yet verified."""
    runs = []
    try:
        for part in lzma.decompress(path.read_bytes()).replace(b"\n{", b"\n\0{").split(b"\0"):
            line, _, rest = part.partition(b"\n")
            record = RunRecord.from_json(fields := json.loads(line))
            batch = _batch(Group.of(record.group), rest)
            runs.append(ShippedRun(record, batch, list(fields.get("edges", ()))))
    except (lzma.LZMAError, ValueError, LookupError, TypeError) as error:
        raise CatalogueError(f"{path}: not a readable file of runs ({error})") from None
    return runs


@contextmanager
def reading_ahead(paths: Iterable[Path]) -> Iterator[Callable[[Path], Runs]]:
    """Yield `read_batches` for these files, which another thread decompresses meanwhile."""
    thread = ThreadPoolExecutor(1)
    try:
        coming = {path: thread.submit(read_batches, path) for path in paths}
        yield lambda path: coming.pop(path).result()
    finally:
        thread.shutdown(cancel_futures=True)


def read_runs(path: Path) -> list[tuple[RunRecord, list[Blocks]]]:
    return [(run, list(map(tuple, batch.masks.tolist()))) for run, batch, _ in read_batches(path)]


def read_edges(path: Path) -> list[Edge]:
    """Return the edges of all the file's runs, checked."""
    return [Edge.from_json(edge) for run in read_batches(path) for edge in run.edges]
