"""Printing. Results go to stdout; progress, notices and errors go to stderr.

Everything is printed as plain `Text`, so that users' words are never taken for markup.
"""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.text import Text

from catalogue.cli.streams import silence
from catalogue.cli.tables import table_lines
from catalogue.files import write_text

FINDING, FAILED, INTERRUPTED = 1, 2, 130
SHOWN = 10
"""How many items of a long list are printed."""

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: object, style: str = "") -> Text:
    """Return text with its control characters spelt out, so that it cannot steer a terminal."""
    return Text(_CONTROLS.sub(lambda mark: ascii(mark[0])[1:-1], str(text)), style)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """The command goes on, so that its exit status is its own."""
        silence(sys.stderr if self.stderr else sys.stdout)


def _console(*, stderr: bool) -> Console:
    return _Console(stderr=stderr, highlight=False)


def say(text: object = "", style: str = "", *, stderr: bool = False, wrap: bool = False) -> None:
    """Print a line. Only prose is wrapped: anything else may be copied or searched."""
    _console(stderr=stderr).print(plain(text, style), soft_wrap=not wrap)


def tell(text: object, style: str = "") -> None:
    say(text, style, stderr=True)


def say_some(items: list[str], total: int | None = None, *, stderr: bool = False) -> None:
    """Print the start of a list, and how much more there is."""
    for item in items[:SHOWN]:
        say(f"  {item}", stderr=stderr)
    if (more := (total or len(items)) - SHOWN) > 0:
        say(f"  … and {more:,} more", stderr=stderr)


def _write(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:
        silence(sys.stdout)


def say_json(value: Any) -> None:
    _write(json.dumps(value))


def say_table(headers: list[str], rows: Iterable[Iterable[object]], *, fixed: int = 1) -> None:
    """Print a table. The first `fixed` columns never wrap. A header ending in > aligns right."""
    console = _console(stderr=False)
    text = cache(plain)  # most cells of a long table repeat
    cells = [[cell if isinstance(cell, Text) else text(str(cell)) for cell in row] for row in rows]
    _write("\n".join(table_lines(headers, cells, fixed, console)))


def counted(number: int, noun: str) -> str:
    """Return a number with its noun.

    >>> counted(1, "class"), counted(1200, "class"), counted(2, "family"), counted(2, "matrix")
    ('1 class', '1,200 classes', '2 families', '2 matrices')
    """
    stem = re.sub("ix$", "ice", re.sub("y$", "ie", noun))
    plural = stem + ("es" if noun.endswith("s") else "s")
    return f"{number:,} {noun if number == 1 else plural}"


def duration(seconds: float) -> str:
    """Round a time to one unit.

    >>> duration(0.2), duration(200), duration(1e20)
    ('1 s', '3 min', '3e+12 years')
    """
    for unit, size in ("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60):
        if seconds >= 2 * size:
            return f"{seconds / size:{',.0f' if seconds < 1e4 * size else '.0e'}} {unit}"
    return f"{max(seconds, 1):.0f} s"


def emit(pieces: Iterable[str], out: Path | None) -> None:
    """Stream text to a file, or else to stdout. It is UTF-8, whatever the terminal is."""
    if out and str(out) != "-":
        write_text(out, pieces)
        return
    sys.stdout.flush()
    sys.stdout.buffer.writelines(piece.encode(errors="backslashreplace") for piece in pieces)
    sys.stdout.buffer.flush()


@contextmanager
def progress(label: str, total: float | None = None) -> Iterator[Callable[[float, str], None]]:
    """Yield a function that moves a bar and sets the note beside it. Only a terminal shows it."""
    if not sys.stderr.isatty():
        yield lambda done, note: None
        return
    from rich.progress import (
        BarColumn,
        Progress,
        TextColumn,
        TimeElapsedColumn,
        TimeRemainingColumn,
    )

    clock = TimeRemainingColumn() if total else TimeElapsedColumn()
    columns = (
        TextColumn(label, markup=False),
        BarColumn(20),
        clock,
        TextColumn("{task.description}", markup=False),
    )
    with Progress(
        *columns, console=_console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda done, note: bar.update(task, completed=done, description=note)
