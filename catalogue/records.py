"""What readers, series and searches hand to the store."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of
from catalogue.maths.parameters import ParameterSet, written

FLAG_ORDER = ("A", "D", "AD", "T", "X", "No", "?")


@dataclass(frozen=True)
class Problem:
    """Something wrong at a place in the input. An error is a rejected family."""

    file: str
    line: int
    severity: Literal["warning", "error"]
    message: str
    text: str = ""
    """The rejected input itself, for those who keep it."""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.severity}: {self.message}"

    def to_json(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("file", "line", "severity", "message")}


class Candidate(NamedTuple):
    """Four blocks that are offered as a family, and the line that they come from."""

    group: Group
    blocks: Blocks
    line: int = 0


class Find(NamedTuple):
    """A verified family: its class, its blocks as they were given, and where."""

    family_class: FamilyClass
    blocks: Blocks
    line: int = 0


class Listed(NamedTuple):
    """A class as it is shown and exported: its blocks, its set, and its earliest source."""

    family_class: FamilyClass
    masks: Blocks
    parameters: ParameterSet | None
    label: str
    source: str | None

    @staticmethod
    def of(
        found: FamilyClass,
        parameters: ParameterSet | None = None,
        label: str | None = None,
        source: str | None = None,
    ) -> "Listed":
        """List a class by its representative, as a family of `parameters` or of its first set."""
        parameters = parameters or next((p.parameters for p in found.placements), None)
        return Listed(
            found, found.representative(parameters), parameters, label or found.label, source
        )

    @property
    def blocks(self) -> list[list[int]]:
        return [list(elements_of(mask)) for mask in self.masks]

    @property
    def heading(self) -> str:
        """The sizes of the blocks as a parameter set, with the group unless it is cyclic."""
        group = self.family_class.group
        sizes = written(group.order, [mask.bit_count() for mask in self.masks])
        return sizes if group.is_cyclic else f"{sizes} in {group}".replace("×", "x")

    def to_json(self) -> dict[str, Any]:
        """Return the record that JSON Lines holds."""
        group = self.family_class.group
        factors = {} if group.is_cyclic else {"group": list(group.factors)}
        return {"v": group.order, **factors, "blocks": self.blocks, "label": self.label}


class Statement(NamedTuple):
    """What a source says of a parameter set: its flags as printed, or that a list is complete."""

    parameters: ParameterSet
    flags: tuple[str, ...]
    line: int = 0
    complete: bool = False
    group: str | None = None
    """The name of the group, unless it is cyclic."""


Item = Candidate | Statement | Problem


@dataclass(frozen=True)
class RunRecord:
    """A search: what it covered and what it found."""

    method: str
    group: str
    parameters: str | None
    """None for periodic Golay pairs."""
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
        if self.finished:
            extent = "finished"
        else:
            extent = f"{self.coverage:.2%}" if self.coverage else f"{self.core_seconds:.0f} s"
            extent += f", seed {self.seed}" * (self.method != "exhaustive")
        return f"{self.method}{restriction} ({extent}): {self.classes:,} found"

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"multipliers": list(self.multipliers)}

    @staticmethod
    def from_json(record: dict[str, Any]) -> "RunRecord":
        fields = {name: record[name] for name in RunRecord.__annotations__}
        fields["multipliers"] = tuple(fields["multipliers"])
        return RunRecord(**fields)
