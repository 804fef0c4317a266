"""Run the shards of any plan, and turn what they give into classes and a run record."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress
from itertools import count, islice
from math import inf
from typing import Any, NamedTuple

from catalogue.errors import CatalogueError
from catalogue.maths.batch import verify
from catalogue.maths.classes import FamilyClass, checksum
from catalogue.maths.properties import properties
from catalogue.maths.run_record import RunRecord
from catalogue.search.kernels.bits import Words
from catalogue.search.plan import Output, Plan
from catalogue.search.run.state import State, code_digest
from catalogue.search.run.workers import Threads, Workers
from catalogue.version import __version__

Watcher = Callable[[int, int], bool | None]
"""Called with the shards done and the classes so far. Returning True stops the search."""

_TALLY_SHARE = 0.05  # of the time may go on counting the finds so far
_EAGER_TALLY_SHARE = 0.15  # ... or this much, when the first find ends the search
_LEAST_JOIN = 15  # core-seconds that a join may always take, since it may have to compile
_LAST_JOIN = 4  # seconds after Ctrl-C; the shards are on disk, so a longer join can wait
_POLL = 1  # seconds between looks at a cluster that gives nothing back


class Outcome(NamedTuple):
    """A run record, the classes found, and whether Ctrl-C ended the run."""

    record: RunRecord
    classes: list[FamilyClass]
    interrupted: bool = False


def _seal(plan: Plan) -> tuple[bytes, int]:
    """What a worker must share with us, or its shard is of some other search."""
    return code_digest(), plan.shards


def _work(plan: Plan, shard: int) -> tuple[tuple[bytes, int], tuple[int, Words, int, float]]:
    start = time.thread_time()
    rows, blocks = plan.work(shard)
    return _seal(plan), (shard, rows, blocks, time.thread_time() - start)


def _land(state: State, future: Future[Any]) -> None:
    try:
        seal, result = future.result()
    except ImportError:
        seal = result = None
    if seal != _seal(state.plan):
        raise CatalogueError(
            f"{state.plan.title}: a worker runs other code than this program, so its shard was "
            f"refused; install the same copy of catalogue {__version__} on every machine"
        )
    try:
        state.save(*result)
    except OSError as error:
        raise CatalogueError(
            f"{state.plan.title}: cannot keep a shard in {state.folder} ({error.strerror}); "
            "make room, and the same command resumes"
        ) from None


def _classes(plan: Plan, outputs: list[Output], memory: int) -> list[FamilyClass]:
    finds, _ = verify(plan.families(outputs, memory))
    forms = finds.forms[finds.first_rows(finds.keys(), ())]
    found = properties(finds.group, forms).classes() if len(forms) else []
    return sorted(found, key=lambda c: c.form)


class _Tally:
    """Counts the classes so far, but no more often than their cost allows."""

    def __init__(self, state: State, memory: int, first: bool, core_seconds: float) -> None:
        self.state, self.memory, self.first = state, memory, first
        self._most = max(_LEAST_JOIN, core_seconds)
        self.due, self.finds = time.monotonic() + 0.5, 0
        self._joins: dict[int, Future[list[FamilyClass]]] = {}
        self.latest: list[FamilyClass] = []

    def classes(self, patience: float = inf) -> list[FamilyClass]:
        """A join can take many minutes. So it has a thread, which lets Ctrl-C through, and the
        last one is kept until another shard lands. It may take as long as the search itself."""
        outputs = [self.state.outputs[shard] for shard in sorted(self.state.outputs)]
        if len(outputs) not in self._joins:
            join = Threads().submit(_classes, self.state.plan, outputs, self.memory)
            self._joins = {len(outputs): join}
        join, end = self._joins[len(outputs)], time.monotonic() + patience
        spent = time.process_time()
        while not wait([join], _POLL).done:
            if time.monotonic() > end or time.process_time() > spent + self._most:
                raise TimeoutError
        self.latest = join.result()
        return self.latest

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
    flying: set[Future[Any]] = set()
    deadline, began = inf, time.monotonic()
    is_warm = plan.rows_are_finds and bool(state.outputs)  # or the first shard may have to compile
    if first and state.outputs and tally.classes():
        return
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
                _land(state, future)
            deadline = min(deadline, (began if is_warm else now) + seconds)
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


def _record(state: State, classes: list[FamilyClass]) -> RunRecord:
    plan = state.plan
    return RunRecord(
        method=plan.method,
        group=plan.group.name,
        parameters=str(plan.parameters) if plan.parameters else None,
        multipliers=plan.multipliers,
        seed=plan.seed,
        shards=plan.shards,
        shards_done=len(state.outputs),
        finished=state.is_joined and 0 < plan.shards == len(state.outputs),
        blocks=state.blocks,
        classes=len(classes),
        checksum=checksum(classes),
        core_seconds=round(state.core_seconds, 2),
        version=__version__,
        **plan.details,
    )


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
    with state.held():
        if concluded := state.conclusion():
            state.is_joined = True
            return Outcome(*concluded)
        state.load()
        allowed = state.core_seconds + seconds * workers.slots
        tally, interrupted, state.is_joined = _Tally(state, memory, first, allowed), False, False
        with suppress(TimeoutError):
            try:
                _do_shards(tally, workers, seconds, watch)
                tally.classes()
            except KeyboardInterrupt:
                interrupted = True
                tally.classes(_LAST_JOIN)
            state.is_joined = True
        record = _record(state, tally.latest)
        if record.finished:
            state.conclude(record, tally.latest)
        return Outcome(record, tally.latest, interrupted)
