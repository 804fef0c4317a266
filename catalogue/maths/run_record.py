"""What a search covered, and what it found."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class RunRecord:
    """A search: what it covered and what it found."""

    method: str
    group: str
    parameters: str | None
    """None unless the run looked for propus families."""
    multipliers: tuple[int, ...]
    """The subgroup that fixes every block. It is (1,) if there is no restriction."""
    seed: int
    shards: int
    """How many cover the space: 0 for a method that has no end."""
    shards_done: int
    finished: bool
    blocks: int
    classes: int
    checksum: int
    core_seconds: float
    version: str
    twist: str | None = None
    """For a lift: σ, as the command line takes it. Then `multipliers` holds H only if its members
    are units, and `generators` always names it."""
    generators: str | None = None
    sizes: tuple[int, ...] | None = None
    """For a lift: the sizes of the free blocks, such as A, B and D."""
    command: str | None = None
    """What repeats the run, in the release that `version` names."""
    shape: str | None = None
    """For a lift. A record without one is of twisted families."""
    border: str | None = None
    """The type, such as 3/4."""
    cosets: str | None = None
    """Generators of the subgroup on whose cosets the border lies."""
    chain: str | None = None
    """The quotients that a lift climbed."""

    @property
    def coverage(self) -> float | None:
        """The share of the shards that were done."""
        return self.shards_done / self.shards if self.shards else None

    @property
    def is_proof(self) -> bool:
        """Whether the run, if it is trusted, lists every class of its parameter set."""
        unrestricted = self.method == "exhaustive" and self.multipliers == (1,)
        return unrestricted and self.finished and self.shards_done == self.shards

    def __str__(self) -> str:
        restriction = f" H={{{','.join(map(str, self.multipliers))}}}" * (self.multipliers != (1,))
        if self.twist:
            restriction = f" twist={self.twist} H=<{self.generators}>"
        if self.finished:
            extent = "finished"
        else:
            extent = f"{self.coverage:.2%}" if self.coverage else f"{self.core_seconds:.0f} s"
            extent += f", seed {self.seed}" * (self.method != "exhaustive")
        return f"{self.method}{restriction} ({extent}): {self.classes:,} found"

    def to_json(self) -> dict[str, Any]:
        """Optional fields that have no value are left out."""
        given = {k: x for k, x in vars(self).items() if x is not None or k == "parameters"}
        return {k: list(x) if isinstance(x, tuple) else x for k, x in given.items()}

    @staticmethod
    def from_json(record: dict[str, Any]) -> "RunRecord":
        """A field that has a default may be missing, as it is in older records."""
        given = {name: record[name] for name in RunRecord.__annotations__ if name in record}
        given |= {name: tuple(x) for name, x in given.items() if isinstance(x, list)}
        return RunRecord(**given)
