"""Finished shards on disk, so that a search resumes and its rows need not fit in memory."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from filelock import FileLock, Timeout

from catalogue.errors import CatalogueError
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
    """Shards mean something only to the code that cut them, whatever ends its lines."""
    package = Path(__file__).parents[2]
    paths = (path for part in ("maths", "search") for path in (package / part).rglob("*.py"))
    return sha256(
        b"".join(sorted(path.read_bytes().replace(b"\r", b"") for path in paths))
    ).digest()


@dataclass
class State:
    """The folder of one plan. Its name is a hash of the plan, so no other search reads it."""

    root: Path
    plan: Plan
    outputs: dict[int, Output] = field(default_factory=dict)
    blocks: int = 0
    core_seconds: float = 0
    is_joined: bool = False
    """Whether the last run had the time to turn all its rows into classes."""

    def __post_init__(self) -> None:
        self.folder = self.root / sha256(code_digest() + repr(self.plan).encode()).hexdigest()[:20]

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep any other copy of the search out of the folder."""
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(self.folder / "lock").acquire(blocking=False)
        except Timeout:
            raise CatalogueError(
                f"{self.plan.title}: the same search is running already, with its state in "
                f"{self.folder}; wait for it, or give another --seed or -o"
            ) from None
        with lock:
            yield

    @property
    def saved_bytes(self) -> int:
        return sum(path.stat().st_size for path in self.folder.glob("[0-9]*.npz"))

    def load(self) -> None:
        """Take up the shards of an earlier attempt. A damaged one is simply done again."""
        known = {f"{shard}.npz" for shard in self.outputs}
        for path in (path for path in self.folder.glob("[0-9]*.npz") if path.name not in known):
            with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
                with np.load(path) as saved:
                    length, (blocks, seconds) = len(saved["rows"]), saved["cost"].tolist()
                self._note(int(path.stem), length, int(blocks), seconds)

    def save(self, shard: int, rows: Words, blocks: int, seconds: float) -> None:
        with replacing(self.folder / f"{shard}.npz") as temporary:
            np.savez(temporary, rows=rows, cost=[blocks, seconds])
        self._note(shard, len(rows), blocks, seconds)

    def _note(self, shard: int, length: int, blocks: int, seconds: float) -> None:
        self.outputs[shard] = Output(shard, length, partial(_rows, self.folder / f"{shard}.npz"))
        self.blocks += blocks
        self.core_seconds += seconds

    def conclude(self, record: RunRecord, classes: list[FamilyClass]) -> None:
        """Replace the shards by the result, for a command that goes on to other searches."""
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
        with suppress(CatalogueError, OSError):
            with self.held():
                shutil.rmtree(self.folder, ignore_errors=True)
            shutil.rmtree(self.folder, ignore_errors=True)  # Windows keeps a lock that is held
        with suppress(OSError):
            self.root.rmdir()
