"""Counting what was read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from catalogue.records import Problem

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
