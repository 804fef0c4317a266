"""Where shards run: threads on this machine, or a Dask cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from math import inf
from typing import Any, NamedTuple

from catalogue.errors import CatalogueError
from catalogue.search.plan import Plan
from catalogue.search.request import SearchOptions

PATIENCE = 1800
"""Seconds that a search may take to cover its space without being told to."""


class Workers(NamedTuple):
    executor: Executor
    slots: int
    present: Callable[[], bool] = lambda: True
    """Whether any worker is there to do a shard."""
    deaths: tuple[type[Exception], ...] = ()
    """What a shard raises when its workers keep dying."""


class Threads(Executor):
    """A thread for each job. Nothing waits for it at the end, since a kernel cannot be stopped."""

    def submit(self, job: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future = Future[Any]()

        def work() -> None:
            try:
                future.set_result(job(*args, **kwargs))
            except BaseException as error:
                future.set_exception(error)

        future.set_running_or_notify_cancel()
        threading.Thread(target=work, daemon=True).start()
        return future


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def wall_seconds(plan: Plan, options: SearchOptions) -> float:
    """Estimate the time to cover a plan's space."""
    return plan.estimate().core_seconds / (options.jobs or core_count())


@contextmanager
def open_workers(
    jobs: int | None,
    scheduler: str | None,
    patience: float = inf,
    tell: Callable[[str], None] = lambda notice: None,
) -> Iterator[Workers]:
    """Yield an executor and the number of shards to keep in flight. Kernels release the GIL.

    A cluster with no worker gets `patience` seconds to find one.
    """
    if scheduler is None:
        yield Workers(Threads(), jobs or core_count())
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise CatalogueError(
            "--scheduler needs Dask: in a clone of the project, run pip install '.[cluster]'"
        ) from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise CatalogueError(f"{scheduler}: no Dask scheduler answers there ({error})") from None
    waiting = False

    def count() -> int:
        nonlocal waiting
        try:
            total = int(sum(client.nthreads().values()))
        except (OSError, RuntimeError):
            raise CatalogueError("the cluster went away; the same command resumes") from None
        if not total and not waiting:
            tell(f"The scheduler at {scheduler} has no worker. Waiting for one")
        waiting = not total
        return total

    with client:
        deadline = time.monotonic() + patience
        while not (total := count()):
            if time.monotonic() > deadline:
                raise CatalogueError(
                    f"{scheduler}: no worker came within --time; start one with "
                    f"dask worker {scheduler}"
                )
            time.sleep(0.1)
        executor = client.get_executor(pure=False)
        yield Workers(executor, jobs or 2 * total, lambda: count() > 0, (KilledWorker,))
