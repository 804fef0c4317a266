"""Reporting on input while it is read: a progress bar, the problems, and the file of rejects."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from catalogue.cli.output import progress, tell
from catalogue.files import replacing
from catalogue.records import Problem, Tally

_PRINTED = 20


@dataclass
class Watcher:
    """Moves the bar as families are read, and writes down those that are rejected."""

    advance: Callable[[float, str], None]
    rejects: TextIO | None

    def __call__(self, event: int | Problem) -> None:
        if isinstance(event, int):
            self.advance(event, f"{event:,} read")
        elif self.rejects and event.severity == "error":
            self.rejects.write(f"# {event}\n{event.text}\n\n")

    def edges(self, label: str, share: float) -> None:
        self.advance(0, f"searching for an edge of {label}: {share:.0%}")


@contextmanager
def watching(rejects: Path | None) -> Iterator[Watcher]:
    """Yield what a `Tally` reports to."""
    with ExitStack() as stack:
        advance = stack.enter_context(progress("Reading"))
        path = rejects and stack.enter_context(replacing(rejects))
        opened = path.open("w", encoding="utf-8", errors="replace") if path else None
        yield Watcher(advance, opened and stack.enter_context(opened))


def tell_problems(tally: Tally) -> None:
    """Print the notes and the first problems, errors before warnings, and sum up the rest."""
    for note in tally.notes[:_PRINTED]:
        tell(note)
    chosen = sorted(tally.problems, key=lambda problem: problem.severity)[:_PRINTED]
    for problem in sorted(chosen, key=lambda problem: (problem.file, problem.line)):
        tell(problem, "red" if problem.severity == "error" else "yellow")
    if (more := tally.rejected + tally.warnings - len(chosen)) > 0:
        tell(f"… and {more:,} more problems. --rejects OUT keeps every rejected family.")
