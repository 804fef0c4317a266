"""What every search method gives the driver."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from catalogue.maths.classes import Blocks
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.search.bits import Words


class Estimate(NamedTuple):
    """The cost of doing every shard. An endless search costs infinite seconds."""

    core_seconds: float
    memory: int
    disk: int


class Harvest(NamedTuple):
    """The output of one finished shard, which stays on disk until `rows` is called."""

    shard: int
    length: int
    rows: Callable[[], Words]


@dataclass(frozen=True)
class Plan(ABC):
    """A search as independent, deterministic shards. Its fields are its whole identity."""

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
    def families(self, harvests: Sequence[Harvest], memory: int) -> list[Blocks]:
        """Turn the rows of some shards into families, in about `memory` bytes."""

    @property
    def title(self) -> str:
        subject = str(self.parameters or f"periodic Golay pairs of length {self.group.order}")
        if not self.group.is_cyclic:
            subject += f" in {self.group}"
        if self.multipliers != (1,):
            subject += f" with H = {{{','.join(map(str, self.multipliers))}}}"
        return subject
