"""The compact files in which searches ship: xz-compressed text.

Each run is its record as one line of JSON, then one line per class: the blocks A, B and D as
hexadecimal masks, in sorted order. A class that is not propus has all four blocks.
"""

import json
import lzma
from collections.abc import Iterable
from pathlib import Path

from catalogue.errors import CatalogueError
from catalogue.files import replacing
from catalogue.maths.batch import Batch
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.masks import as_masks
from catalogue.maths.run_record import RunRecord


def write_runs(path: Path, runs: Iterable[tuple[RunRecord, list[FamilyClass]]]) -> None:
    lines = []
    for record, classes in runs:
        lines.append(json.dumps(record.to_json()))
        for found in sorted(classes, key=lambda c: c.form):
            order = found.placements[0].order if found.placements else range(4)
            kept = [i for n, i in enumerate(order) if n != 2 or not found.placements]
            lines.append(" ".join(f"{found.form[i]:x}" for i in kept))
    # Digits have no context worth modelling, so this is both small and quick.
    filters = [{"id": lzma.FILTER_LZMA2, "preset": 9, "lc": 0, "pb": 0}]
    with replacing(path) as temporary:
        temporary.write_bytes(lzma.compress("\n".join([*lines, ""]).encode(), filters=filters))


def _batch(group: Group, lines: list[str]) -> Batch:
    words = [line.split() for line in lines]
    masks = [int(mask, 16) for x in words for mask in (x if len(x) == 4 else (*x[:2], *x[1:]))]
    if len(masks) != 4 * len(lines):
        raise ValueError("a line has neither three masks nor four")
    return Batch.of(group, as_masks(group, masks).reshape(-1, 4))


def read_batches(path: Path) -> list[tuple[RunRecord, Batch]]:
    """Return each run with its blocks, which are not yet verified."""
    try:
        lines = lzma.decompress(path.read_bytes()).decode().splitlines()
        starts = [i for i, line in enumerate(lines) if not i or line.startswith("{")]
        records = [RunRecord.from_json(json.loads(lines[i])) for i in starts or [0]]
        return [
            (record, _batch(Group.of(record.group), lines[start + 1 : end]))
            for record, start, end in zip(records, starts, [*starts[1:], None], strict=True)
        ]
    except (lzma.LZMAError, ValueError, LookupError, TypeError, OverflowError) as error:
        raise CatalogueError(f"{path}: not a readable file of runs ({error})") from None


def read_runs(path: Path) -> list[tuple[RunRecord, list[Blocks]]]:
    return [(run, list(map(tuple, batch.masks.tolist()))) for run, batch in read_batches(path)]
