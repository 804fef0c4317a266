"""What a search prints: its estimate, a progress bar, and each run's result."""

import sys
import time
from contextlib import ExitStack
from math import inf

from catalogue.api.searches import Run, SearchReport
from catalogue.cli.ingest import NEW, say_report_changes
from catalogue.cli.output import counted, duration, progress, say, tell
from catalogue.maths.equivalence import RELATION
from catalogue.search.plan import Plan
from catalogue.search.request import SearchOptions
from catalogue.search.run.tasks import Observer

_BASE_MEMORY = 250 << 20
_NOTE_EVERY = 10  # seconds, where no bar can be shown


def _size(size: int) -> str:
    return f"{size / 2**30:,.1f} GiB" if size >> 30 else f"{max(size >> 20, 1)} MiB"


class Display(Observer, ExitStack):
    def __init__(self, options: SearchOptions, *, quiet: bool) -> None:
        super().__init__()
        self._options, self._quiet, self._announced = options, quiet, set[Plan]()
        self._bar, self._noted = "", time.monotonic()

    def _show(self, bar: str, total: float | None) -> None:
        if bar != self._bar:
            self.close()
            self._bar, self._advance = bar, self.enter_context(progress(bar, total))

    def planning(self, spaces: int) -> None:
        self._show("planning", None)
        self._advance(0, note := f"{counted(spaces, 'space')} worth a search so far")
        if time.monotonic() > self._noted + _NOTE_EVERY and not sys.stderr.isatty():
            self._noted = time.monotonic()
            tell(f"Planning: {note}.")

    def explained(self, reason: str) -> None:
        tell(f"{reason}.")

    def started(self, plan: Plan, seconds: float, slots: int) -> None:
        self._began, self._seconds, self._shards = time.monotonic(), seconds, plan.shards or inf
        if plan not in self._announced:
            self._announced.add(plan)
            self._announce(plan, seconds, slots)
        self._show(plan.method, 1)

    def _announce(self, plan: Plan, seconds: float, slots: int) -> None:
        cost = plan.estimate()
        whole = cost.core_seconds / slots
        share = min(1, seconds / whole) if 0 < whole < inf else 1
        memory = _BASE_MEMORY + min(int(cost.memory * share), self._options.memory)
        rest = f" (all of it would take {duration(whole)})" if share < 1 else ""
        # The many small subgroups of an orbit search are mentioned only if they find something.
        self._brief = plan.method == "orbits" and not self._options.multipliers and whole < 1
        if cost.seconds_to_find is not None:
            expected = cost.seconds_to_find / slots
            held = min(cost.memory, self._options.memory) * (slots if plan.rows_are_finds else 1)
            disk = f" and {_size(int(cost.disk_for(seconds * slots)))} of disk" if cost.disk else ""
            outlook = f"a find should take {duration(expected)}"
            tell(
                f"Searching {plan.title} by {plan.method} on {counted(slots, 'job')}"
                f"{f' for up to {duration(seconds)}' if seconds < inf else ''}: "
                f"{outlook if expected < inf else 'the estimate expects no family'}, "
                f"in at most {_size(_BASE_MEMORY + held)} of memory{disk}."
            )
        elif not self._brief:
            tell(
                f"Searching {plan.title} by {plan.method}: about {duration(min(seconds, whole))} "
                f"on {counted(slots, 'job')}{rest}, {_size(memory)} of memory, "
                f"{_size(int(cost.disk_for(seconds * slots)))} of disk."
            )

    def advanced(self, shards: int, classes: int) -> None:
        done = max(shards / self._shards, (time.monotonic() - self._began) / max(self._seconds, 1))
        self._advance(done, f"{counted(classes, 'class')} so far")

    def ended(self, run: Run) -> None:
        self.close()
        self._bar, record = "", run.record
        if self._quiet or (self._brief and record.finished and not record.classes):
            return
        if record.is_proof:
            verdict = "The list is complete" if record.classes else "No such family exists"
        elif record.finished:
            verdict = "It covered its whole space, but only an exhaustive run proves a list"
        elif record.chain:
            verdict = f"To repeat it: {record.command}" if record.classes else "That proves nothing"
        else:
            shards = f"{record.shards_done:,} of {record.shards:,} shards"
            covered = f"{shards} ({record.coverage:.2%})" if record.shards else "random blocks only"
            verdict = f"Unfinished: it covered {covered}, and proves nothing about the rest"
        stop = "" if record.chain and record.classes else "."
        new = f", {run.stored.new:,} new" if run.stored else ""
        say(f"{run.title}: {counted(record.classes, 'class')}{new}. {verdict}{stop}", "bold")
        if run.stored:
            say_report_changes(run.stored)

    def summarise(self, report: SearchReport) -> None:
        classes = {found for run in report.runs for found in run.classes}
        runs = counted(len(report.runs), "run")
        say(f"{runs} found {counted(len(classes), 'class')}, up to {RELATION}.", wrap=True)
        if any(run.stored and run.stored.new for run in report.runs):
            say(NEW, "dim", wrap=True)
