"""What the parts hand to each other: problems, claims, listings and counts."""

from collections.abc import Callable
from dataclasses import dataclass, field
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


KEPT = 1000
"""How many problems and new labels a report holds. The counts are always whole."""


@dataclass
class Tally:
    """Families read = new + duplicate + rejected, and the problems on the way."""

    new: int = 0
    duplicate: int = 0
    rejected: int = 0
    warnings: int = 0
    problems: list[Problem] = field(default_factory=list)
    watch: Callable[[int | Problem], None] | None = field(default=None, repr=False)
    """Told of each problem, and of the number read after each batch."""

    @property
    def read(self) -> int:
        return self.new + self.duplicate + self.rejected

    def note(self, problem: Problem) -> None:
        self.rejected += problem.severity == "error"
        self.warnings += problem.severity == "warning"
        if len(self.problems) < KEPT:
            self.problems.append(problem)
        if self.watch:
            self.watch(problem)

    def add(self, new: int, total: int) -> None:
        self.new += new
        self.duplicate += total - new
        if self.watch:
            self.watch(self.read)

    def to_json(self) -> dict[str, Any]:
        return {
            "read": self.read,
            "new": self.new,
            "duplicate": self.duplicate,
            "rejected": self.rejected,
            "problems": [problem.to_json() for problem in self.problems],
            "problems_omitted": self.rejected + self.warnings - len(self.problems),
        }
