"""Reporting on input while it is read: a progress bar, the problems, and the file of rejects."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from catalogue.cli.output import progress, tell
from catalogue.files import replacing
from catalogue.records import Problem, Tally

_PRINTED = 20


@contextmanager
def watching(rejects: Path | None) -> Iterator[Callable[[int | Problem], None]]:
    """Yield the function that a `Tally` reports to."""
    with ExitStack() as stack:
        advance = stack.enter_context(progress("Reading"))
        path = rejects and stack.enter_context(replacing(rejects))
        file = path and stack.enter_context(path.open("w", encoding="utf-8", errors="replace"))

        def watch(event: int | Problem) -> None:
            if isinstance(event, int):
                advance(event, f"{event:,} families")
            elif file and event.severity == "error":
                file.write(f"# {event}\n{event.text}\n\n")

        yield watch


def tell_problems(tally: Tally) -> None:
    """Print the first problems, errors before warnings, and sum up the rest."""
    chosen = sorted(tally.problems, key=lambda problem: problem.severity)[:_PRINTED]
    for problem in sorted(chosen, key=lambda problem: (problem.file, problem.line)):
        tell(problem, "red" if problem.severity == "error" else "yellow")
    if (more := tally.rejected + tally.warnings - len(chosen)) > 0:
        tell(f"… and {more:,} more problems. --rejects OUT keeps every rejected family.")
