"""However the shards are run, the classes are the same."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from itertools import count
from math import inf
from pathlib import Path
from types import SimpleNamespace

import pytest
from places import COMMAND, ROOT

from catalogue import CatalogueError, ParameterSet, SearchOptions, read_families, search_to_file
from catalogue.api import searches
from catalogue.api.searches import Agenda
from catalogue.formats.run_files import read_runs
from catalogue.maths.group import Group
from catalogue.search.agenda import tasks_for
from catalogue.search.run import driver, tasks
from catalogue.search.run.driver import run as run_plan
from catalogue.search.run.state import State
from catalogue.search.run.tasks import Observer, Piece, Task
from catalogue.search.run.workers import open_workers
from catalogue.search.two_pass.join import rounds
from catalogue.search.two_pass.plan import TwoPass

SMALL = ParameterSet.parse("31:13,13,12")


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
    assert (len(list(rounds(list(state.outputs.values()), memory))) > 1) == (memory == 1000)


def test_the_same_shards_are_joined_once(monkeypatch):
    joined, families = [], TwoPass.families

    def noted(plan, outputs, memory):
        joined.append(len(outputs))
        return families(plan, outputs, memory)

    clock = SimpleNamespace(monotonic=count().__next__, thread_time=float, process_time=float)
    monkeypatch.setattr(driver, "time", clock)
    monkeypatch.setattr(driver, "_TALLY_SHARE", inf)  # with that clock, a tally is always due
    monkeypatch.setattr(TwoPass, "families", noted)
    record = result(state_of(SMALL, 2), watch=lambda shards, classes: False)
    assert (record.classes, record.checksum) == census(SMALL)
    assert joined == list(range(1, record.shards + 1))


def test_damaged_or_foreign_state_is_not_believed():
    first = state_of(SMALL, 4)
    assert result(first, watch=lambda shards, classes: shards == 5).shards_done == 5
    for other in state_of(SMALL, 3), state_of(ParameterSet.all(SMALL.v)[-1], 4):
        other.load()
        assert not other.outputs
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

    (first,) = empty.search(SMALL, SearchOptions(jobs=1), observer=Impatient()).runs
    assert (first.record.shards_done, first.record.finished) == (1, False)
    assert empty.status(SMALL)[0].open
    assert f"{first.record.coverage:.2%}" in run("status", SMALL).out
    empty.search(SMALL)
    assert empty.status(SMALL)[0].complete
    assert not Path("test.db.state").exists()


STALLING = """
import pathlib, time
from catalogue.cli import app
from catalogue.search.two_pass.plan import TwoPass

def work(plan, shard, work=TwoPass.work):
    while shard == 2 and not pathlib.Path("signalled").exists():
        time.sleep(0.01)
    return work(plan, shard)

TwoPass.work = work
app()
"""


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_search_resumes(wait_for, run, monkeypatch, stop):
    arguments = ["search", str(SMALL), "--jobs", "1", "-o", "out.jsonl"]

    def as_in_a_terminal():  # a shell's background jobs inherit a deafness to Ctrl-C
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [sys.executable, "-c", STALLING, *arguments],
        stderr=subprocess.DEVNULL,
        preexec_fn=as_in_a_terminal,
    ) as process:
        wait_for(lambda: list(Path().glob("out.jsonl.state/*/1.npz")), process)
        process.send_signal(stop)
        Path("signalled").touch()
    assert process.returncode == (130 if stop == signal.SIGINT else -stop)
    done, work = [], TwoPass.work
    monkeypatch.setattr(TwoPass, "work", lambda plan, n: done.append(n) or work(plan, n))
    assert (run(*arguments).status, done) == (0, [2])
    (record,) = json.loads(Path("out.jsonl.run.json").read_text())["runs"]
    assert (record["classes"], record["checksum"]) == census(SMALL)
    assert len({family.label for family in read_families("out.jsonl")}) == record["classes"]


def test_a_search_for_a_first_find_goes_on_where_it_was_out_of_time():
    options = SearchOptions(method="sample", first=True, time=1e-9, jobs=1)
    plan = TwoPass("sample", Group.of(SMALL.v), SMALL)
    for shards in 1, 2:
        report = search_to_file(Agenda([Task.of(plan, options.time)]), options, out="out.jsonl")
        assert report.runs[0].record.shards_done == shards
    assert report.families()
    assert not Path("out.jsonl.state").exists()


def test_a_search_is_planned_once(empty, run, monkeypatch):
    calls, plan = [], searches.tasks_for
    monkeypatch.setattr(searches, "tasks_for", lambda *given: calls.append(given) or plan(*given))
    assert (run("search", 9).status, len(calls)) == (0, 1)


def test_a_search_runs_where_no_folder_can_keep_its_kernels():
    """A file stands where each folder should be, which stops root too."""
    shutil.copytree(ROOT / "catalogue", "catalogue", ignore=shutil.ignore_patterns("__pycache__"))
    for package in Path("catalogue").rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    Path("home").touch()
    environment = {k: x for k, x in os.environ.items() if not k.startswith(("NUMBA", "XDG"))}
    environment |= {"HOME": str(Path("home").resolve()), "NUMBA_OPT": "0"}
    command = [*COMMAND, "search", "10", "--golay", "--first", "-o", "out.jsonl"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.returncode, "NUMBA_CACHE_DIR" in done.stderr) == (0, True), done.stderr
    assert list(read_families("out.jsonl"))


def test_the_kernels_agree_on_a_processor_without_wide_vectors():
    environment = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    command = [*COMMAND, "search", str(SMALL), "-o", "out.jsonl", "--json"]
    done = subprocess.run(command, env=environment, check=True, capture_output=True)
    (record,) = json.loads(done.stdout)["runs"]
    assert (record["classes"], record["checksum"]) == census(SMALL)


def test_a_shard_from_other_code_is_refused(monkeypatch):
    def seal(plan):
        return threading.current_thread() is threading.main_thread(), plan.shards

    monkeypatch.setattr(driver, "_seal", seal)
    state = state_of(SMALL, 1)
    with pytest.raises(CatalogueError, match="a worker runs other code"):
        result(state)
    assert not state.outputs


def test_a_kernel_is_compiled_again_when_a_constant_from_another_file_changes():
    shutil.copytree(ROOT / "catalogue", "catalogue", ignore=shutil.ignore_patterns("__pycache__"))
    Path("catalogue/search/user.py").write_text(
        "from catalogue.search.kernels.bits import kernel\n"
        "from catalogue.search.given import N\n"
        "@kernel\ndef read():\n    return N\n"
    )
    command = [sys.executable, "-c", "from catalogue.search.user import read; print(read())"]
    for number in "1", "22":
        Path("catalogue/search/given.py").write_text(f"N = {number}")
        assert subprocess.check_output(command, text=True).strip() == number


def interrupt(shards, classes):
    raise KeyboardInterrupt


def test_a_search_that_is_cut_short_leaves_an_earlier_result_alone():
    search_to_file(SMALL, out="out.jsonl")
    whole = [Path(name).read_bytes() for name in ("out.jsonl", "out.jsonl.run.json")]
    observer = Observer()
    observer.advanced = interrupt
    report = search_to_file(SMALL, SearchOptions(jobs=1), out="out.jsonl", observer=observer)
    assert (report.interrupted, report.partial_file) == (True, Path("partial-out.jsonl"))
    assert [Path(name).read_bytes() for name in ("out.jsonl", "out.jsonl.run.json")] == whole


def test_a_full_disk_is_named_and_the_earlier_sets_keep_their_finds(run, monkeypatch):
    save, (first, *_) = State.save, ParameterSet.all(13)

    def failing(state, *given):
        if state.plan.parameters != first:
            raise OSError(errno.ENOSPC, "No space left on device")
        save(state, *given)

    monkeypatch.setattr(State, "save", failing)
    done = run("search", 13, "-o", "out.jsonl")
    assert (
        done.status,
        "cannot keep a shard in out.jsonl.state" in " ".join(done.err.split()),
    ) == (2, True)
    assert len(list(read_families("out.jsonl"))) == census(first)[0]


def test_the_disk_check_counts_saved_shards_and_adds_up_unfinished_sets(monkeypatch):
    plans = [TwoPass("exhaustive", Group.of(47), p) for p in ParameterSet.all(47)[:2]]
    needs = [plan.estimate().disk for plan in plans]

    def check(free, share, plans):
        monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=free))
        pieces = [Piece(plan, share * plan.estimate().core_seconds) for plan in plans]
        tasks._check_disk(pieces, Path("state"), 1)

    check(max(needs), 1, plans)
    with pytest.raises(CatalogueError, match="needs about"):
        check(max(needs), 0.9, plans)
    with pytest.raises(CatalogueError, match="needs about"):
        check(needs[0] / 2, 1, plans[:1])
    monkeypatch.setattr(State, "saved_bytes", needs[0] * 0.6)
    check(needs[0] / 2, 1, plans[:1])


def test_a_second_copy_of_a_search_is_refused():
    with state_of(SMALL, 1).held(), pytest.raises(CatalogueError, match="running already"):
        result(state_of(SMALL, 1))
    assert result(state_of(SMALL, 1)).finished


def test_a_resumed_search_that_has_its_first_find_runs_no_more_shards():
    (task,) = tasks_for(15, SearchOptions(twist=4, multipliers=(1,), sizes=(7, 5, 6), first=True))
    with open_workers(1, None) as workers:
        first, again = (
            run_plan(
                State(Path("state"), task.plan), workers, seconds=inf, memory=1 << 30, first=True
            )
            for _ in range(2)
        )
    assert first.classes
    assert again.record.shards_done == first.record.shards_done


def test_ctrl_c_does_not_wait_for_a_shard_or_a_join(monkeypatch):
    never, work = threading.Event(), TwoPass.work
    monkeypatch.setattr(TwoPass, "work", lambda plan, n: never.wait() if n else work(plan, n))
    monkeypatch.setattr(TwoPass, "families", lambda *given: never.wait())
    monkeypatch.setattr(driver, "_LAST_JOIN", 0)
    monkeypatch.setattr(driver._Tally, "__call__", lambda tally: 0)
    try:
        assert result(state_of(SMALL, 1), jobs=2, watch=interrupt).shards_done == 1
    finally:
        never.set()


def test_a_join_that_outlasts_the_time_is_left_for_the_next_run(run, monkeypatch):
    never = threading.Event()
    arguments = "search", 13, "--method", "exhaustive", "--time", 1e-9, "-o", "out.jsonl"
    with monkeypatch.context() as patch:
        patch.setattr(TwoPass, "families", lambda *given: never.wait())
        patch.setattr(driver, "_LEAST_JOIN", 0)
        patch.setattr(driver, "_POLL", 0.01)
        assert "the join ran out of time" in " ".join(run(*arguments).err.split())
        never.set()
    assert list(Path().glob("out.jsonl.state/*/0.npz"))


@pytest.mark.parametrize("method", ["orbits", "lift"])
def test_planning_counts_against_the_time(run, method):
    result = run("search", 2400, "--method", method, "--time", 1e-9, "-o", "out.jsonl")
    assert result.err.startswith("Planning")
    assert (result.status, "ran out before" in " ".join(result.err.split())) == (0, True)
