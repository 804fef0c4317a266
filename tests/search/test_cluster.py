"""A Dask cluster on this machine, whose workers come, die, or stay away."""

import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from places import ROOT

from catalogue import CatalogueError, ParameterSet
from catalogue.formats.run_files import read_runs
from catalogue.maths.group import Group
from catalogue.search.run.driver import run as run_plan
from catalogue.search.run.state import State
from catalogue.search.run.workers import open_workers
from catalogue.search.two_pass.plan import TwoPass

distributed = pytest.importorskip("distributed")
SMALL = ParameterSet.parse("33:15,13,14")
LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture
def cluster():
    with distributed.LocalCluster(n_workers=0, scheduler_port=0, **LOCAL) as local:
        local.scheduler.allowed_failures = 1
        yield local


@pytest.fixture
def address(cluster):
    return cluster.scheduler_address


@pytest.fixture
def start(address):
    """Start some workers, and wait until they have joined."""
    command = [sys.executable, "-m", "dask", "worker", address, "--no-nanny", "--nthreads", "1"]
    command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def workers(count):
            processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(count)]
            for process in processes:
                stack.enter_context(process)
                stack.callback(process.kill)
            with distributed.Client(address) as client:
                client.wait_for_workers(count, timeout=120)
            return processes

        yield workers


def searched(address, plan, seconds=120, watch=None, tell=print):
    with open_workers(None, address, tell=tell) as workers:
        state = State(Path("state"), plan)
        return run_plan(state, workers, seconds=seconds, memory=1 << 30, watch=watch).record


def test_one_lost_worker_changes_nothing_and_losing_all_ends_at_the_time(address, start):
    workers, notices = start(2), []

    def losing(worker):
        return lambda shards, classes: worker.kill() if shards >= 4 else None

    plan = TwoPass("exhaustive", Group.of(33), SMALL, shards_per_pass=8)
    record = searched(address, plan, watch=losing(workers[0]))
    assert workers[0].wait() == -signal.SIGKILL
    ((census, _),) = read_runs(ROOT / f"data/census/{SMALL.slug}.xz")
    assert (record.classes, record.checksum) == (census.classes, census.checksum)

    plan = TwoPass("exhaustive", Group.of(33), SMALL, shards_per_pass=9)
    with open_workers(2, address, tell=notices.append) as cluster:
        workers[1].kill()
        workers[1].wait()
        record = run_plan(State(Path("state"), plan), cluster, seconds=0.1, memory=1 << 30).record
    assert (record.shards_done, record.finished) == (0, False)
    assert "has no worker" in notices[0]


def test_a_shard_that_kills_its_workers_gets_a_clear_error(cluster, address, start):
    class Fatal(TwoPass):
        def work(self, shard):
            signal.raise_signal(signal.SIGKILL)

    cluster.scheduler.allowed_failures = 0  # or each worker might die of a different shard
    start(1)
    with pytest.raises(CatalogueError, match=r"kept dying.*The same command resumes"):
        searched(address, Fatal("exhaustive", Group.of(33), SMALL))


def test_a_worker_with_one_constant_changed_gives_no_proof(address, start, run):
    """A worker imports from the folder that it starts in."""
    shutil.copytree(ROOT / "catalogue", "catalogue")
    path = Path("catalogue/search/two_pass/plan.py")
    path.write_text(
        path.read_text().replace("_SHARD_BLOCKS = 100_000_000", "_SHARD_BLOCKS = 99_000")
    )
    start(1)
    result = run("search", SMALL, "--scheduler", address, "-o", "out.jsonl")
    assert (result.status, "a worker runs other code" in " ".join(result.err.split())) == (2, True)


def test_with_no_worker_a_search_says_so_and_ends_at_its_time(address, run):
    result = run("search", 9, "--scheduler", address, "--time", 0.1, "-o", "out.jsonl")
    assert result.status == 2
    assert "has no worker. Waiting" in result.err
    assert "no worker came within --time" in result.err
