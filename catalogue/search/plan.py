"""What every search method gives the driver."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, ClassVar, NamedTuple

import numpy as np

from catalogue.maths.batch import Batch
from catalogue.maths.classes import Blocks
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.run_record import RunRecord
from catalogue.search.kernels.bits import Words


class Estimate(NamedTuple):
    """The cost of doing every shard. An endless search costs infinite seconds, and gives its
    disk for each core-second."""

    core_seconds: float
    memory: int
    disk: int
    seconds_to_find: float | None = None
    """Of one core, where there is an estimate."""

    def disk_for(self, core_seconds: float) -> float:
        """Return the bytes that a run of this length writes."""
        if self.core_seconds == inf:
            return self.disk * core_seconds if self.disk else 0
        return self.disk * min(1, core_seconds / max(self.core_seconds, 1e-9))


class Output(NamedTuple):
    """The output of one finished shard, which stays on disk until `rows` is called."""

    shard: int
    length: int
    rows: Callable[[], Words]


def packed(group: Group, families: Sequence[Blocks]) -> Words:
    """Return families as rows: the four masks, each in as many words as it needs."""
    words = -(-group.order // 64)
    data = b"".join(mask.to_bytes(8 * words, "little") for blocks in families for mask in blocks)
    return np.frombuffer(data, "<u8").reshape(-1, 4 * words)


def unpacked(outputs: Sequence[Output]) -> list[list[int]]:
    """Undo `packed`, for the rows of some shards."""
    rows = [row for output in outputs if output.length for row in output.rows()]
    return [[int.from_bytes(m.tobytes(), "little") for m in np.split(row, 4)] for row in rows]


@dataclass(frozen=True)
class Plan(ABC):
    """A search as independent, deterministic shards. Its fields are its whole identity."""

    rows_are_finds: ClassVar[bool] = False
    """Whether a shard with a row has found a family."""

    method: str
    group: Group
    parameters: ParameterSet | None
    multipliers: tuple[int, ...] = (1,)
    seed: int = 0

    @property
    @abstractmethod
    def shards(self) -> int:
        """How many shards cover the space, or 0 if they go on for ever."""

    @abstractmethod
    def estimate(self) -> Estimate:
        """Guess the cost, quickly."""

    @abstractmethod
    def work(self, shard: int) -> tuple[Words, int]:
        """Do one shard, on any machine. Return its rows and the number of blocks visited."""

    @abstractmethod
    def families(self, outputs: Sequence[Output], memory: int) -> Batch:
        """Turn the rows of some shards into families, in about `memory` bytes."""

    @property
    def details(self) -> dict[str, Any]:
        """The optional fields of the run record."""
        return {}

    @property
    def subject(self) -> str:
        return str(self.parameters or f"periodic Golay pairs of length {self.group.order}")

    @property
    def title(self) -> str:
        subject = self.subject
        if not self.group.is_cyclic:
            subject += f" in {self.group}"
        if self.multipliers != (1,):
            subject += f" with H = {{{','.join(map(str, self.multipliers))}}}"
        return subject


class Task(NamedTuple):
    """Plans that share one allowance of time, and why they were chosen."""

    plans: Sequence[Plan]
    seconds: float
    reason: str = ""
    shares: Sequence[float] = ()
    """Of the time. With none, each plan may take all that is left."""
    revise: Callable[[Sequence[RunRecord]], "Task"] | None = None
    """Chooses the plans again, given the runs that are known."""
