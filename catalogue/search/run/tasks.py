"""Carry out a whole search command: its tasks in turn, on one set of workers."""

import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from catalogue.errors import CatalogueError
from catalogue.maths.run_record import RunRecord
from catalogue.search.kernels.bits import keeps_kernels
from catalogue.search.plan import Plan
from catalogue.search.request import SearchOptions
from catalogue.search.run.driver import Outcome, run
from catalogue.search.run.state import State
from catalogue.search.run.workers import Workers, core_count, open_workers


class Observer:
    """Hears how a search goes. This one ignores it all."""

    def explained(self, reason: str) -> None:
        """A method was chosen, or none could be."""

    def planning(self, spaces: int) -> None:
        """Spaces are being listed and estimated. This many are worth a search so far."""

    def started(self, plan: Plan, seconds: float, slots: int) -> None:
        """A plan begins, with this much time."""

    def advanced(self, shards: int, classes: int) -> bool | None:
        """A shard ended. Return True to stop this plan."""
        return None

    def ended(self, run: Any) -> None:
        """A run has been stored."""


class Piece(NamedTuple):
    """Some time for a plan, which goes on from its earlier pieces."""

    plan: Plan
    seconds: float
    is_last: bool = True


class Progress:
    """What a task can see while it runs."""

    def __init__(self, seconds: float, earlier: Sequence[RunRecord], observer: Observer) -> None:
        self._end, self._earlier, self.observer = time.monotonic() + seconds, earlier, observer
        self.outcomes: dict[Plan, Outcome] = {}

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    @property
    def runs(self) -> list[RunRecord]:
        return [*self._earlier, *(outcome.record for outcome in self.outcomes.values())]

    @property
    def finders(self) -> list[Plan]:
        return [plan for plan, outcome in self.outcomes.items() if outcome.classes]

    @contextmanager
    def uncharged(self) -> Iterator[None]:
        start = time.monotonic()
        yield
        self._end += time.monotonic() - start


class Task(NamedTuple):
    """Pieces that share one allowance of time. They may be planned as it runs."""

    pieces: Callable[[Progress], Iterable[Piece]]
    seconds: float
    reason: str = ""
    order: int = 0
    """That a first find settles, which ends every task with it."""
    plan: Plan | None = None
    """The only one, if it is known beforehand."""

    @staticmethod
    def of(plan: Plan, seconds: float, reason: str = "") -> "Task":
        return Task(lambda progress: [Piece(plan, seconds)], seconds, reason, plan.order, plan)


def _check_disk(pieces: Iterable[Piece], root: Path, slots: int) -> None:
    """A plan that covers its space leaves only its classes. The shards of the others add up."""
    free: float = shutil.disk_usage(next(p for p in root.resolve().parents if p.exists())).free
    for plan, seconds, _ in pieces:
        cost, saved = plan.estimate(), State(root, plan).saved_bytes
        need = min(cost.disk_for(seconds * slots), cost.disk_for(inf) - saved)
        if need > free:
            advice = "--method sample, --method orbits" if seconds == inf else "a shorter --time"
            raise CatalogueError(
                f"{plan.title} needs about {need / 2**30:,.0f} GiB in {root}, which would have "
                f"{free / 2**30:,.0f}; use {advice}, or -o on a larger disk"
            )
        free += saved if seconds * slots >= cost.core_seconds else -need


class _Session(NamedTuple):
    options: SearchOptions
    root: Path
    workers: Workers
    deliver: Callable[[Plan, Outcome], None]
    watch: Callable[[int, int], bool | None] | None
    states: dict[Plan, State]

    def do(self, task: Task, progress: Progress) -> None:
        """Each plan is delivered once: at its last piece, or however the task ends."""
        owed: dict[Plan, Outcome] = {}
        memory, first, observer = self.options.memory, self.options.first, progress.observer
        try:
            for piece in task.pieces(progress):
                plan, seconds, is_last = piece
                if plan not in self.states:
                    _check_disk([piece], self.root, self.workers.slots)
                    self.states[plan] = State(self.root, plan)
                observer.started(plan, seconds if is_last else progress.left, self.workers.slots)
                state, watch = self.states[plan], self.watch
                outcome = run(
                    state, self.workers, seconds=seconds, memory=memory, watch=watch, first=first
                )
                owed[plan] = progress.outcomes[plan] = outcome
                is_settled = first and outcome.classes and plan.order == task.order
                if is_settled:
                    owed[plan] = owed.pop(plan)  # the find is the last run
                elif is_last or (first and outcome.classes):
                    self.deliver(plan, owed.pop(plan))
                if outcome.interrupted:
                    raise KeyboardInterrupt
                if is_settled:
                    return
        finally:
            for plan, outcome in owed.items():
                self.deliver(plan, outcome)


def carry_out(
    tasks: Sequence[Task],
    options: SearchOptions,
    root: Path,
    deliver: Callable[[Plan, Outcome], None],
    observer: Observer | None = None,
    tried: Sequence[RunRecord] = (),
) -> list[State]:
    """Run the tasks, handing each outcome to `deliver`. Ctrl-C is raised again after that.

    Return the states under `root` to discard once the results are safe. Until then a rerun skips
    the finished plans. All are kept, so that it resumes, if an exhaustive run is out of time or
    the first find has not come.
    """
    planned = [Piece(task.plan, task.seconds) for task in tasks if task.plan]
    _check_disk(planned, root, options.jobs or core_count())
    watch, observer = observer.advanced if observer else None, observer or Observer()
    tell, unfinished, settled = observer.explained, set(), set()
    if not keeps_kernels():
        tell("Compiled kernels cannot be kept; set NUMBA_CACHE_DIR to a folder that you can write")
    with open_workers(options.jobs, options.scheduler, options.time or inf, tell) as workers:
        session = _Session(options, root, workers, deliver, watch, {})
        for task in (task for task in tasks if task.order not in settled):
            if task.reason:
                tell(task.reason)
            session.do(task, progress := Progress(task.seconds, tried, observer))
            for plan, (record, classes, _) in progress.outcomes.items():
                if options.first and classes:
                    settled.add(plan.order)
                is_owed = plan.method == "exhaustive" or options.first
                if not session.states[plan].is_joined:
                    tell(f"{plan.title}: the join ran out of time; with more --time it resumes")
                if (is_owed and not record.finished) or not session.states[plan].is_joined:
                    unfinished.add(plan.order)
    return [] if unfinished - settled else list(session.states.values())
