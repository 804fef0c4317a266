"""Run the shards of any plan, and turn what they give into classes and a run record."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from itertools import count, islice
from math import inf
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.maths.batch import verify
from catalogue.maths.classes import FamilyClass, checksum
from catalogue.maths.properties import properties
from catalogue.maths.run_record import RunRecord
from catalogue.search.kernels.bits import Words
from catalogue.search.plan import Plan
from catalogue.search.run.state import State
from catalogue.search.run.workers import Workers
from catalogue.version import __version__

Watcher = Callable[[int, int], bool | None]
"""Called with the shards done and the classes so far. Returning True stops the search."""

_TALLY_SHARE = 0.05  # of the time may go on counting the finds so far
_EAGER_TALLY_SHARE = 0.15  # ... or this much, when the first find ends the search
_POLL = 1  # seconds between looks at a cluster that gives nothing back


class Outcome(NamedTuple):
    """A run record, the classes found, and whether Ctrl-C ended the run."""

    record: RunRecord
    classes: list[FamilyClass]
    interrupted: bool = False


def _work(plan: Plan, shard: int) -> tuple[int, Words, int, float]:
    start = time.thread_time()
    rows, blocks = plan.work(shard)
    return shard, rows, blocks, time.thread_time() - start


def _classes(state: State, memory: int) -> list[FamilyClass]:
    outputs = [state.outputs[shard] for shard in sorted(state.outputs)]
    finds, _ = verify(state.plan.families(outputs, memory))
    forms = finds.forms[finds.first_rows(finds.keys(), ())]
    found = properties(finds.group, forms).classes() if len(forms) else []
    return sorted(found, key=lambda c: c.form)


class _Tally:
    """Counts the classes so far, but no more often than their cost allows."""

    def __init__(self, state: State, memory: int, first: bool) -> None:
        self.state, self.memory, self.first = state, memory, first
        self.due, self.finds = time.monotonic() + 0.5, 0
        self._joined: dict[int, list[FamilyClass]] = {}

    def classes(self) -> list[FamilyClass]:
        """A join can take many minutes, so the last one is kept until another shard lands."""
        shards = len(self.state.outputs)
        if shards not in self._joined:
            self._joined = {shards: _classes(self.state, self.memory)}
        return self._joined[shards]

    def __call__(self) -> int:
        start = time.monotonic()
        if self.first and self.state.plan.rows_are_finds:
            self.finds = int(any(output.length for output in self.state.outputs.values()))
        elif start > self.due:
            self.finds = len(self.classes())
            share = _EAGER_TALLY_SHARE if self.first else _TALLY_SHARE
            self.due = start + max(0.5, (time.monotonic() - start) / share)
        return self.finds


def _do_shards(tally: _Tally, workers: Workers, seconds: float, watch: Watcher | None) -> None:
    state, plan, first = tally.state, tally.state.plan, tally.first
    numbers = range(plan.shards) if plan.shards else count()
    waiting = (shard for shard in numbers if shard not in state.outputs)
    flying: set[Future[tuple[int, Words, int, float]]] = set()
    deadline, began = inf, time.monotonic()
    try:
        while True:
            if time.monotonic() < deadline:
                starting = islice(waiting, workers.slots - len(flying))
                flying |= {workers.executor.submit(_work, plan, shard) for shard in starting}
            if not flying:
                return
            landed, flying = wait(flying, _POLL, FIRST_COMPLETED)
            now = time.monotonic()
            if not landed:
                if not workers.present() and now > min(deadline, began + seconds):
                    return
                continue
            for future in sorted(landed, key=lambda future: future.exception() is not None):
                state.save(*future.result())
            deadline = min(deadline, now + seconds)  # so compiling the kernels is not charged
            finds = tally() if watch or first else 0
            if (watch and watch(len(state.outputs), finds)) or (first and finds):
                deadline = now
    except CancelledError:
        raise CatalogueError("the cluster went away; the same command resumes") from None
    except workers.deaths:
        raise CatalogueError(
            f"{plan.title}: the workers that took one shard kept dying, perhaps for lack of "
            "memory; see their logs. The same command resumes"
        ) from None
    except MemoryError:
        raise CatalogueError(f"{plan.title}: out of memory; lower --memory or --jobs") from None
    finally:
        for future in flying:
            future.cancel()


def run(
    state: State,
    workers: Workers,
    *,
    seconds: float,
    memory: int,
    watch: Watcher | None = None,
    first: bool = False,
) -> Outcome:
    """Do the shards that the state lacks, until done, out of time, or at the `first` find."""
    if concluded := state.conclusion():
        return Outcome(*concluded)
    state.load()
    tally, interrupted = _Tally(state, memory, first), False
    try:
        _do_shards(tally, workers, seconds, watch)
    except KeyboardInterrupt:
        interrupted = True
    plan, classes = state.plan, tally.classes()
    record = RunRecord(
        method=plan.method,
        group=plan.group.name,
        parameters=str(plan.parameters) if plan.parameters else None,
        multipliers=plan.multipliers,
        seed=plan.seed,
        shards=plan.shards,
        shards_done=len(state.outputs),
        finished=0 < plan.shards == len(state.outputs),
        blocks=state.blocks,
        classes=len(classes),
        checksum=checksum(classes),
        core_seconds=round(state.core_seconds, 2),
        version=__version__,
        **plan.details,
    )
    if record.finished:
        state.conclude(record, classes)
    return Outcome(record, classes, interrupted)
