"""Where shards run: threads on this machine, or a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from catalogue.errors import CatalogueError


class Workers(NamedTuple):
    executor: Executor
    slots: int


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_workers(jobs: int | None, scheduler: str | None) -> Iterator[Workers]:
    """Yield an executor and the number of shards to keep in flight. Kernels release the GIL."""
    if scheduler is None:
        with ThreadPoolExecutor(jobs or core_count()) as threads:
            yield Workers(threads, jobs or core_count())
        return
    try:
        from distributed import Client
    except ImportError:
        raise CatalogueError(
            "--scheduler needs Dask: in a clone of the project, run pip install '.[cluster]'"
        ) from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise CatalogueError(f"{scheduler}: no Dask scheduler answers there ({error})") from None
    with client:
        client.wait_for_workers(1)
        yield Workers(client.get_executor(pure=False), jobs or 2 * sum(client.nthreads().values()))
