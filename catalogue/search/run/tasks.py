"""Carry out a whole search command: its plans in turn, on one set of workers."""

import shutil
import time
from collections.abc import Callable, Sequence
from math import inf
from pathlib import Path
from typing import Any

from catalogue.errors import CatalogueError
from catalogue.search.kernels.bits import keeps_kernels
from catalogue.search.plan import Plan, Task
from catalogue.search.request import SearchOptions
from catalogue.search.run.driver import Outcome, run
from catalogue.search.run.state import State
from catalogue.search.run.workers import Workers, core_count, open_workers


class Observer:
    """Hears how a search goes. This one ignores it all."""

    def explained(self, reason: str) -> None:
        """A method was chosen, or none could be."""

    def started(self, plan: Plan, seconds: float, slots: int) -> None:
        """A plan begins, with this much time."""

    def advanced(self, shards: int, classes: int) -> bool | None:
        """A shard ended. Return True to stop this plan."""
        return None

    def ended(self, run: Any) -> None:
        """A run has been stored."""


def _check_disk(plan: Plan, root: Path, core_seconds: float) -> None:
    need = plan.estimate().disk_for(core_seconds)
    free = shutil.disk_usage(next(p for p in root.resolve().parents if p.exists())).free
    if need > free:
        advice = "--method sample, --method orbits" if core_seconds == inf else "a shorter --time"
        raise CatalogueError(
            f"{plan.title} needs about {need / 2**30:,.0f} GiB in {root}, which has "
            f"{free / 2**30:,.0f}; use {advice}, or -o on a larger disk"
        )


def _attempt(
    state: State,
    workers: Workers,
    seconds: float,
    options: SearchOptions,
    observer: Observer | None,
) -> Outcome:
    if observer:
        observer.started(state.plan, seconds, workers.slots)
    watch = observer.advanced if observer else None
    return run(
        state, workers, seconds=seconds, memory=options.memory, watch=watch, first=options.first
    )


def carry_out(
    tasks: Sequence[Task],
    options: SearchOptions,
    root: Path,
    deliver: Callable[[Plan, Outcome], None],
    observer: Observer | None = None,
) -> list[State]:
    """Run the tasks, handing each outcome to `deliver`. Ctrl-C is raised again after that.

    Return the states under `root` to discard once the results are safe. Until then a rerun skips
    the finished plans. All are kept, so that it resumes, if an exhaustive run is out of time or
    the first find has not come.
    """
    for task in tasks:
        for plan in task.plans:
            _check_disk(plan, root, task.seconds * (options.jobs or core_count()))
    tell = (observer or Observer()).explained
    if not keeps_kernels():
        tell("Compiled kernels cannot be kept; set NUMBA_CACHE_DIR to a folder that you can write")
    states, unfinished, settled = [], set(), set()
    with open_workers(options.jobs, options.scheduler, options.time or inf, tell) as workers:
        for task in tasks:
            if task.reason:
                tell(task.reason)
            deadline = time.monotonic() + task.seconds
            for n, plan in enumerate(task.plans):
                seconds = deadline - time.monotonic() if n else task.seconds
                if seconds <= 0 or plan.group.order in settled:
                    break
                seconds *= task.shares[n] / sum(task.shares[n:]) if task.shares else 1
                states.append(State(root, plan))
                outcome = _attempt(states[-1], workers, seconds, options, observer)
                deliver(plan, outcome)
                if outcome.interrupted:
                    raise KeyboardInterrupt
                if options.first and outcome.classes:
                    settled.add(plan.group.order)
                unmet = plan.method == "exhaustive" or options.first
                if unmet and not outcome.record.finished:
                    unfinished.add(plan.group.order)
    return [] if unfinished - settled else states
