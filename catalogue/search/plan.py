"""A method makes a plan for a space, and the plan has an estimate."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, ClassVar, NamedTuple

from catalogue.maths.batch import Batch
from catalogue.maths.group import Group
from catalogue.maths.integers import subgroup
from catalogue.maths.parameters import ParameterSet
from catalogue.search.kernels.bits import Words
from catalogue.search.request import SearchOptions, command
from catalogue.search.space import Space


class Estimate(NamedTuple):
    """The cost of doing every shard. An endless search costs infinite seconds, and gives its
    disk for each core-second."""

    core_seconds: float
    memory: int
    disk: int
    seconds_to_find: float | None = None
    """Of one core, where there is an estimate."""
    classes: float = 0.0
    """In the space, likewise."""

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

    def estimate_finds(self) -> Estimate:
        """Guess the classes and the time to a find too, which takes longer."""
        return self.estimate()

    @abstractmethod
    def work(self, shard: int) -> tuple[Words, int]:
        """Do one shard, on any machine. Return its rows and the number of blocks visited."""

    @abstractmethod
    def families(self, outputs: Sequence[Output], memory: int) -> Batch:
        """Turn the rows of some shards into families, in about `memory` bytes."""

    @property
    def order(self) -> int:
        """Of the matrix that a find gives."""
        return 4 * self.group.order

    @property
    def options(self) -> SearchOptions:
        """Those that give just this plan, whatever the estimates say."""
        generators: list[int] = []
        for u in self.multipliers:
            if u not in subgroup(generators, self.group.factors[-1]):
                generators.append(u)
        group = None if self.group.is_cyclic else self.group
        return SearchOptions(
            method=self.method, group=group, multipliers=tuple(generators), seed=self.seed
        )

    @property
    def selection(self) -> ParameterSet | int:
        """What its command searches."""
        return self.parameters or self.group.order

    @property
    def details(self) -> dict[str, Any]:
        """The optional fields of the run record."""
        return {"command": command(self.selection, self.options)} if self.parameters else {}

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


Method = Callable[[Space, SearchOptions], Plan]
"""Makes every choice that the options leave open, or refuses the space."""
