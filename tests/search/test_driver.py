"""However the shards are run, the classes are the same."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from math import inf
from pathlib import Path

import pytest
from places import COMMAND, ROOT

from catalogue import ParameterSet, SearchOptions, read_families
from catalogue.formats.run_files import read_runs
from catalogue.maths.group import Group
from catalogue.search.campaign import Observer
from catalogue.search.driver import run as run_plan
from catalogue.search.join import rounds
from catalogue.search.state import State
from catalogue.search.two_pass import TwoPass
from catalogue.search.workers import open_workers

SMALL, LARGE = ParameterSet.parse("33:15,13,14"), ParameterSet.parse("41:18,19,15")


def census(p):
    ((record, _),) = read_runs(ROOT / f"data/census/{p.slug}.xz")
    return record.classes, record.checksum


def result(state, jobs=1, scheduler=None, memory=1 << 30, watch=None):
    with open_workers(jobs, scheduler) as workers:
        return run_plan(state, workers, seconds=inf, memory=memory, watch=watch).record


def state_of(p, shards):
    return State(Path("state"), TwoPass("exhaustive", Group.of(p.v), p, shards_per_pass=shards))


@pytest.mark.parametrize(
    ("jobs", "shards", "memory"), [(1, 1, 1 << 30), (2, 5, 1 << 30), (2, 3, 1000)]
)
def test_jobs_shards_and_memory_do_not_matter(jobs, shards, memory):
    state = state_of(SMALL, shards)
    record = result(state, jobs, memory=memory)
    assert (record.classes, record.checksum) == census(SMALL)
    assert (len(list(rounds(list(state.harvests.values()), memory))) > 1) == (memory == 1000)


def test_damaged_or_foreign_state_is_not_believed():
    first = state_of(SMALL, 4)
    assert result(first, watch=lambda shards, classes: shards == 5).shards_done == 5
    for other in state_of(SMALL, 3), state_of(ParameterSet.all(33)[0], 4):
        other.load()
        assert not other.harvests
    damaged = first.folder / "1.npz"
    damaged.write_bytes(damaged.read_bytes()[:200] + b"x" * 9 + damaged.read_bytes()[209:])
    done = []
    record = result(state_of(SMALL, 4), watch=lambda shards, classes: done.append(shards))
    assert done == list(range(5, 13))
    assert (record.classes, record.checksum) == census(SMALL)


def test_an_unfinished_run_proves_nothing_and_then_resumes(empty, run):
    class Impatient(Observer):
        def advanced(self, shards, classes):
            return True

    (first,) = empty.search(LARGE, SearchOptions(jobs=1), observer=Impatient()).runs
    assert (first.record.shards_done, first.record.finished) == (1, False)
    assert empty.status(LARGE)[0].open
    assert f"{first.record.coverage:.2%}" in run("status", LARGE).out
    empty.search(LARGE)
    assert empty.status(LARGE)[0].complete
    assert not Path("test.db.state").exists()


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_search_resumes(wait_for, run, stop):
    arguments = ["search", str(LARGE), "--jobs", "1", "-o", "out.jsonl"]

    def as_in_a_terminal():  # a shell's background jobs inherit a deafness to Ctrl-C
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [*COMMAND, *arguments], stderr=subprocess.DEVNULL, preexec_fn=as_in_a_terminal
    ) as process:
        wait_for(lambda: list(Path().glob("out.jsonl.state/*/0.npz")), process)
        process.send_signal(stop)
    assert process.returncode == (130 if stop == signal.SIGINT else -stop)
    assert run(*arguments).status == 0
    (record,) = json.loads(Path("out.jsonl.run.json").read_text())["runs"]
    assert (record["classes"], record["checksum"]) == census(LARGE)
    assert len({family.label for family in read_families("out.jsonl")}) == record["classes"]


def test_a_dask_cluster_that_loses_a_worker():
    pytest.importorskip("distributed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *local]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", str(port))
        workers = [start("worker", address, "--no-nanny", "--nthreads", "1") for _ in range(2)]
        from distributed import Client

        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)

        def lose_one(shards, classes):
            if shards >= 4:
                workers[0].kill()

        record = result(state_of(SMALL, 8), None, address, watch=lose_one)
        assert workers[0].wait() == -signal.SIGKILL
    assert (record.classes, record.checksum) == census(SMALL)


def test_the_kernels_agree_on_a_processor_without_wide_vectors():
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    command = [*COMMAND, "search", str(SMALL), "-o", "out.jsonl", "--json"]
    done = subprocess.run(command, env=environment, check=True, capture_output=True)
    (record,) = json.loads(done.stdout)["runs"]
    assert (record["classes"], record["checksum"]) == census(SMALL)
