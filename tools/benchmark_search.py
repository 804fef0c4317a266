"""Measure the figures of docs/benchmarks.md and docs/estimates.md, in seconds of one core.

    python tools/benchmark_search.py                  # everything, in about seven minutes
    python tools/benchmark_search.py lift estimate    # some of it
    python tools/benchmark_search.py walks compiling --other /path/to/another/bin/catalogue

`--other` is another release's program, to run side by side.
"""

import argparse
import json
import os
import re
import resource
import statistics
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numba
import numpy as np

from catalogue.api.searches import search_to_file
from catalogue.formats.run_files import read_runs
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.run_record import RunRecord
from catalogue.search.kernels import matching
from catalogue.search.methods import choose
from catalogue.search.prospects.ranking import Prospect
from catalogue.search.request import SearchOptions, read_command
from catalogue.search.space import Space
from catalogue.search.two_pass.layout import layout
from catalogue.search.two_pass.plan import TwoPass

ROOT = Path(__file__).resolve().parents[1]
PROGRAMS = {"this release": [sys.executable, "-m", "catalogue"]}


def _command(program: list[str], arguments: str, **variables: str) -> tuple[float, list[Any]]:
    """Search in a process of its own. Return its core-seconds and its runs."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [*program, "search", *arguments.split(), "--jobs", "1", "-o", "found.jsonl", "--json"]
    environment = os.environ | variables | ({} if "-m" in program else {"PYTHONPATH": ""})
    output = subprocess.run(command, env=environment, check=True, capture_output=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return sum(after[:2]) - sum(before[:2]), json.loads(output)["runs"]


def _here(selection: str | None, **options: Any) -> tuple[float, list[RunRecord]]:
    """Search in this process, whose kernels an earlier call has loaded."""
    start = time.process_time()
    report = search_to_file(selection, SearchOptions(jobs=1, **options), out="found.jsonl")
    return time.process_time() - start, [run.record for run in report.runs]


def compiling() -> Iterator[str]:
    for name, program in PROGRAMS.items():
        with TemporaryDirectory() as cache:
            first, later = (_command(program, "13:6,6,3", NUMBA_CACHE_DIR=cache)[0] for _ in "12")
        yield f"{name}: a first search takes {first:.1f} s, and a later one {later:.1f} s"


def exhaustive() -> Iterator[str]:
    p, cyclic = ParameterSet.parse("43:19,18,18"), layout(Group.of(43))
    orbits = sum(map(cyclic.blocks_of_size, (p.y, *{p.x, p.z}))) / len(cyclic.symmetries)
    for name, program in PROGRAMS.items():
        _command(program, "13:6,6,3")
        seconds, (run,) = _command(program, "43:19,18,18")
        yield (
            f"{name}: {run['classes']} classes of {p} in {seconds:.1f} s; "
            f"{run['core_seconds'] / run['blocks'] * 1e9:.1f} ns a block, "
            f"{run['blocks'] / orbits:.2f} blocks an orbit"
        )


def walks() -> Iterator[str]:
    for name, program in PROGRAMS.items():
        for sought in "55:24,25,22 --method sample", "109:52,49,48 --multipliers 45":
            _command(program, f"{sought} --time 2")
            seconds, (run,) = _command(program, f"{sought} --time 30")
            yield (
                f"{name}, {sought}: {run['classes']} classes in {seconds:.0f} s, "
                f"{run['classes'] / seconds:.3f} a second" + ", the whole space" * run["finished"]
            )


def crown() -> Iterator[str]:
    """At a v where crown finds enough classes to have a rate, but far from all."""
    _here("9", method="crown", first=True), _here("9")
    rates = []
    for method, allowed in ("exhaustive", None), ("crown", 20):
        seconds, (run,) = _here("31:13,13,12", method=method, time=allowed)
        rates.append(run.classes / seconds)
        yield f"{method}: {run.classes} classes in {seconds:.2f} s"
    yield f"exhaustive search has {rates[0] / rates[1]:,.0f} times the rate" if rates[1] else "none"


def primes() -> Iterator[str]:
    _here("139:67,64,61", multipliers=(42,), time=5)
    for text, h in (
        ("109:52,49,48", (1, 45, 63)),
        ("127:60,60,54", (1, 19, 107)),
        ("139:67,64,61", (1, 42, 96)),
    ):
        p = ParameterSet.parse(text)
        plan = TwoPass("orbits", Group.of(p.v), p, h)
        _, (run,) = _here(text, multipliers=h, time=60)
        finds = plan.estimate_finds()
        expected = (
            finds.classes if run.shards else run.core_seconds / (finds.seconds_to_find or inf)
        )
        yield f"{p}, {run} in {run.core_seconds:.0f} s; {expected:.0f} expected"


def lift() -> Iterator[str]:
    """From the options to a verified class, planning included."""
    _here("15", method="lift", first=True)
    for v, twist, h in (247, 77, (9,)), (213, 70, (199,)), (403, 92, (315, 373)), (209, 56, (144,)):
        runs = [
            _here(str(v), twist=twist, multipliers=h, first=True, seed=s, time=600)
            for s in range(5)
        ]
        mean, found = statistics.mean(r[0] for r in runs), sum(r[1][-1].classes for r in runs)
        yield f"v = {v}, twist {twist}: {found} of 5 seeds found one, in {mean:.2f} s on average"


def _seconds_to_find(arguments: str, seed: int) -> float:
    subject, options = read_command(f"catalogue search {arguments}")
    start, given = time.process_time(), replace(options, seed=seed, first=True, jobs=1)
    search_to_file(subject, given, out="found.jsonl")
    return time.process_time() - start


def borders() -> Iterator[str]:
    _here(None, order=92, border="1/1")
    space = (
        "104 --group 2x52 --border 3/4 --cosets 2 --twist 52:53 --multipliers 1 --sizes 49,45,52"
    )
    mean = statistics.mean(_seconds_to_find(space, seed) for seed in range(5))
    yield f"order 428 in its space: {mean:.1f} s on average"
    program = PROGRAMS["this release"]
    for order in 996, 892, 716:
        trials = [_command(program, f"--order {order} --seed {seed}") for seed in range(5)]
        found = sum(any(run["classes"] for run in runs) for _, runs in trials)
        each = ", ".join(f"{seconds:.0f}" for seconds, _ in trials)
        yield f"--order {order}: {found} of 5 seeds found a matrix, in {each} s"


def times() -> Iterator[str]:
    """The estimate against the shipped lifts, adding up all the chains of a space."""
    spaces = defaultdict(list)
    for path in sorted(ROOT.glob("data/searches/*.xz")):
        for run in (run for run, _ in read_runs(path) if run.chain):
            spaces[Space.of(*read_command(str(run.command)))].append(run)
    ratios, overdue = defaultdict(list), Counter[str]()
    for space, runs in spaces.items():
        options = replace(read_command(str(runs[0].command))[1], chain=None)
        expected = Prospect.of(space, choose(space, options, ["lift"])).estimate
        seconds, found = sum(x.core_seconds for x in runs), sum(bool(x.classes) for x in runs)
        kind = "with a border" if space.shape.border else "with none"
        if found:
            ratios[kind].append(max(seconds / found, 0.01) / expected)
            yield f"order {space.order}: {seconds / found:.2f} s, {expected:.2g} expected"
        else:
            overdue[kind] += seconds > 10 * expected
    for kind, some in ratios.items():
        yield (
            f"{kind}: {sum(0.1 < x < 10 for x in some)} of {len(some)} within a factor of 10; "
            f"ratios {min(some):.2g} to {max(some):.2g}, median {statistics.median(some):.2g}; "
            f"{overdue[kind]} more had ten times their estimate in vain"
        )


def pairs() -> Iterator[str]:
    rng = np.random.default_rng(0)
    for lengths in (1 << 13, 1 << 17, 1 << 18), (1 << 14, 1 << 17, 1 << 24):
        x, y, z = (rng.integers(2**64, size=n, dtype=np.uint64) for n in lengths)
        matching.match([x[:9], y[:9], z[:9]], x[0], 1)
        start = time.process_time()
        matching.match([x, y, z], x[0], 1)
        rate = len(x) * len(y) / (time.process_time() - start)
        yield f"{rate / 1e9:.2f} billion pairs a second against {len(z):,} blocks B"
    kernel: Any = matching._match
    fresh = numba.jit(**kernel.targetoptions)(kernel.py_func)  # a cached one has no assembly
    fresh.compile(kernel.signatures[0])
    code = fresh.inspect_asm(kernel.signatures[0])
    used = set(re.findall(r"\b(vpaddd|vpsllvd|vpgatherdd|vpinsrd|vmovmskps|vpmovmskb)\b", code))
    yield f"vector instructions of the probe: {' '.join(sorted(used)) or 'none'}"


def exact_counts() -> list[tuple[TwoPass, int]]:
    """The shipped runs with v > 20 that covered their space and found ten classes or more."""
    found = []
    for path in sorted([*ROOT.glob("data/census/*.xz"), *ROOT.glob("data/searches/[0-9]*.xz")]):
        for run, _ in read_runs(path):
            group = Group.of(run.group)
            if run.finished and run.parameters and run.classes >= 10 and group.order > 20:
                p = ParameterSet.parse(run.parameters)
                found.append((TwoPass(run.method, group, p, run.multipliers), run.classes))
    return found


def estimate() -> Iterator[str]:
    kinds: dict[str, list[float]] = {}
    for plan, count in exact_counts():
        expected = plan.estimate_finds().classes
        kind = f"{plan.method}, {'odd' if plan.group.order % 2 else 'even'} v"
        kinds.setdefault(kind, []).append(expected / count)
        yield f"{plan.title}: {count} classes, {expected:.0f} expected"
    for kind, ratios in kinds.items():
        two, three = (sum(1 / k < ratio < k for ratio in ratios) for k in (2, 3))
        yield (
            f"{kind}: {len(ratios)} spaces, {two} within a factor of 2 and {three} of 3; "
            f"ratios {min(ratios):.2f} to {max(ratios):.2f}, median {statistics.median(ratios):.2f}"
        )


BENCHMARKS = compiling, exhaustive, walks, crown, primes, lift, borders, times, pairs, estimate


def main() -> None:
    named = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(named))
    parser.add_argument("--other", type=Path)
    given = parser.parse_args()
    if unknown := set(given.names) - set(named):
        parser.error(f"no benchmark is called {unknown.pop()}")
    if given.other:
        PROGRAMS["the other"] = [str(given.other.absolute())]
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in given.names or named:
            for line in named[name]():
                print(f"{name}: {line}", flush=True)


if __name__ == "__main__":
    main()
