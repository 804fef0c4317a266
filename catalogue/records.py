"""What the parts hand to each other: problems, claims, listings and counts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Union

from catalogue.maths.check import fault
from catalogue.maths.classes import Listed
from catalogue.maths.parameters import ParameterSet

if TYPE_CHECKING:
    from catalogue.maths.batch import Batch
    from catalogue.maths.edges import Edge
    from catalogue.maths.family import Family
    from catalogue.maths.matrices import Matrix

FLAG_ORDER = ("A", "D", "AD", "T", "X", "No", "?")


@dataclass(frozen=True)
class Problem:
    """Something wrong at a place in the input. An error is a rejected family.

    A note is no fault: it says how the input was taken.
    """

    file: str
    line: int
    severity: Literal["note", "warning", "error"]
    message: str
    text: str = ""
    """The rejected input itself, for those who keep it."""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.severity}: {self.message}"

    def to_json(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("file", "line", "severity", "message")}


class Statement(NamedTuple):
    """What a source says of a parameter set: its flags as printed, or that a list is complete."""

    parameters: ParameterSet
    flags: tuple[str, ...]
    line: int = 0
    complete: bool = False
    group: str | None = None
    """The name of the group, unless it is cyclic."""


class FileMatrix(NamedTuple):
    """A matrix in a file."""

    entries: "Matrix"
    line: int
    family: "Family | None" = None
    """The blocks that the file gives; or those of the matrix, if it is in a known array."""
    is_written: bool = True
    """Whether the file has the matrix itself, and not only its blocks."""

    @property
    def listed(self) -> Listed | None:
        """The family's class, with the blocks as given."""
        if self.family is None:
            return None
        listed = Listed.of(self.family.family_class)
        return listed._replace(masks=self.family.masks, parameters=None)


Item = Union[list["Batch"], Statement, Problem, "Edge"]
"""What a reader yields. Batches that were read together are in the file's order by their lines."""


def rejections(batch: "Batch", rows: Iterable[int], file: str) -> Iterator[Problem]:
    """Give the evidence against some rows of a batch."""
    for row in rows:
        evidence = fault(batch.group, batch.masks[row].tolist())
        yield Problem(file, int(batch.lines[row]), "error", str(evidence))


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
    notes: list[Problem] = field(default_factory=list, kw_only=True)

    @property
    def read(self) -> int:
        return self.new + self.duplicate + self.rejected

    def note(self, problem: Problem) -> None:
        self.rejected += problem.severity == "error"
        self.warnings += problem.severity == "warning"
        kept = self.notes if problem.severity == "note" else self.problems
        if len(kept) < KEPT:
            kept.append(problem)
        if self.watch and kept is self.problems:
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
            "notes": [note.to_json() for note in self.notes],
            "problems_omitted": self.rejected + self.warnings - len(self.problems),
        }
