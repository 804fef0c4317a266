"""Finished shards on disk, so that a search resumes and its rows need not fit in memory."""

import json
import shutil
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from catalogue.files import replacing
from catalogue.maths.classes import FamilyClass
from catalogue.maths.labels import decode, encode
from catalogue.maths.properties import classify
from catalogue.maths.run_record import RunRecord
from catalogue.search.kernels.bits import Words
from catalogue.search.plan import Output, Plan


def _rows(path: Path) -> Words:
    with np.load(path) as saved:
        return np.asarray(saved["rows"])


@cache
def code_digest() -> bytes:
    """Shards mean something only to the code that cut them."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return sha256(b"".join(path.read_bytes() for path in sources)).digest()


@dataclass
class State:
    """The folder of one plan. Its name is a hash of the plan, so no other search reads it."""

    root: Path
    plan: Plan
    outputs: dict[int, Output] = field(default_factory=dict)
    blocks: int = 0
    core_seconds: float = 0

    def __post_init__(self) -> None:
        self.folder = self.root / sha256(code_digest() + repr(self.plan).encode()).hexdigest()[:20]

    def load(self) -> None:
        """Take up the shards of an earlier attempt. A damaged one is simply done again."""
        for path in self.folder.glob("[0-9]*.npz"):
            with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
                with np.load(path) as saved:
                    length, (blocks, seconds) = len(saved["rows"]), saved["cost"].tolist()
                self._note(int(path.stem), length, int(blocks), seconds)

    def save(self, shard: int, rows: Words, blocks: int, seconds: float) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        with replacing(self.folder / f"{shard}.npz") as temporary:
            np.savez(temporary, rows=rows, cost=[blocks, seconds])
        self._note(shard, len(rows), blocks, seconds)

    def skip(self, record: RunRecord) -> None:
        """Go on from a run of this plan whose shards, done in order, gave no rows."""
        for shard in range(record.shards_done):
            self.outputs[shard] = Output(shard, 0, lambda: np.empty((0, 3), np.uint64))
        self.blocks, self.core_seconds = record.blocks, record.core_seconds

    def _note(self, shard: int, length: int, blocks: int, seconds: float) -> None:
        self.outputs[shard] = Output(shard, length, partial(_rows, self.folder / f"{shard}.npz"))
        self.blocks += blocks
        self.core_seconds += seconds

    def conclude(self, record: RunRecord, classes: list[FamilyClass]) -> None:
        """Replace the shards by the result, for a command that goes on to other searches."""
        self.folder.mkdir(parents=True, exist_ok=True)
        result = {"record": record.to_json(), "forms": [encode(c.form) for c in classes]}
        with replacing(self.folder / "result.json") as temporary:
            temporary.write_text(json.dumps(result))
        for path in self.folder.glob("*.npz"):
            path.unlink()

    def conclusion(self) -> tuple[RunRecord, list[FamilyClass]] | None:
        try:
            result = json.loads((self.folder / "result.json").read_text())
            classes = classify(self.plan.group, list(map(decode, result["forms"])))
            return RunRecord.from_json(result["record"]), [c for c in classes if c]
        except (OSError, ValueError, KeyError):
            return None

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        with suppress(OSError):
            self.root.rmdir()
