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
from catalogue.maths.classes import Blocks, FamilyClass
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


def read_runs(path: Path) -> list[tuple[RunRecord, list[Blocks]]]:
    """Return each run with its blocks, which are not yet verified."""
    runs: list[tuple[RunRecord, list[Blocks]]] = []
    try:
        for line in lzma.decompress(path.read_bytes()).decode().splitlines():
            if line.startswith("{"):
                runs.append((RunRecord.from_json(json.loads(line)), []))
            else:
                a, b, *c, d = [int(mask, 16) for mask in line.split()]
                runs[-1][1].append((a, b, *(c or [b]), d))
    except (lzma.LZMAError, ValueError, LookupError) as error:
        raise CatalogueError(f"{path}: not a readable file of runs ({error})") from None
    return runs
