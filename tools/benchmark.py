"""Measure the figures of docs/benchmarks.md. Run it on an otherwise idle machine.

    python tools/benchmark.py                 # everything, in about half an hour
    python tools/benchmark.py status search   # some of it

Each command runs in its own process, as a user would run it.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from catalogue import ParameterSet, read_families
from catalogue.maths.group import Group
from catalogue.maths.integers import word_of
from catalogue.search.space import space

CATALOGUE = [sys.executable, "-m", "catalogue"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def measure(*command: object) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{command} failed with status {process.returncode}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1000, output)


def shipped(*arguments: object) -> Cost:
    return measure(*CATALOGUE, "--db", "shipped.db", *arguments)


def empty(*arguments: object) -> Cost:
    Path("empty.db").unlink(missing_ok=True)
    measure(*CATALOGUE, "--db", "empty.db", "init", "--empty")
    return measure(*CATALOGUE, "--db", "empty.db", *arguments)


def searched(*arguments: object) -> tuple[Cost, list[dict[str, Any]]]:
    cost = measure(*CATALOGUE, "search", *arguments, "-o", "found.jsonl", "--json")
    return cost, json.loads(cost.output)["runs"]


def first_run() -> Iterator[str]:
    Path("shipped.db").unlink(missing_ok=True)
    cost = shipped("init", "--json")
    size = Path("shipped.db").stat().st_size / 1e6
    yield f"{json.loads(cost.output)['classes']:,} classes: {cost}; the file has {size:.0f} MB"


def status() -> Iterator[str]:
    shipped("init")
    floor = sys.executable, "-c", "import sqlmodel, typer, rich.table"
    pairs = [(shipped("status", 43).seconds, measure(*floor).seconds) for _ in range(15)]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    yield f"status 43 {ours:.3f} s, the imports alone {theirs:.3f} s: ratio {ours / theirs:.2f}"


def construct() -> Iterator[str]:
    yield f"T at v = 997: {empty('construct', 997)}"
    yield f"X at v = 1001: {empty('construct', 1001)}"


def search() -> Iterator[str]:
    searched(9)
    yield f"a small search with compiled kernels: {searched(9)[0]}"
    for v in 43, 45:
        cost, runs = searched(v if v == 43 else ParameterSet.all(v)[0], "--jobs", 1)
        blocks, seconds = (sum(run[key] for run in runs) for key in ("blocks", "core_seconds"))
        sets, cyclic = [ParameterSet.parse(run["parameters"]) for run in runs], space(Group.of(v))
        sizes = [k for p in sets for k in (p.y, *{p.x, p.z})]
        orbits = sum(map(cyclic.blocks_of_size, sizes)) / len(cyclic.symmetries)  # at least
        yield (
            f"{len(runs)} set(s) at v = {v} on one core: {cost}; {seconds / blocks * 1e9:.1f} ns "
            f"per block, {blocks / orbits:.2f} blocks per orbit"
        )


def crown() -> Iterator[str]:
    p = ParameterSet.all(35)[0]
    searched(9), searched(9, "--method", "crown", "--time", 0.1)
    cost, (run,) = searched(p, "--method", "exhaustive", "--jobs", 1)
    rate = run["classes"] / cost.seconds
    yield f"exhaustive at {p}: {run['classes']} classes in {cost}, start-up included"
    cost, (run,) = searched(p, "--method", "crown", "--jobs", 1, "--time", 120)
    ratio = rate * cost.seconds / max(run["classes"], 1)
    bound = "" if run["classes"] else "more than "
    yield f"{run['classes']} classes in {cost}; exhaustive is {bound}{ratio:,.0f} times as fast"


def orbits() -> Iterator[str]:
    searched(9)
    cost, (run,) = searched("133:61,64,57", "--method", "orbits", "--multipliers", 26)
    yield f"{run['classes']} classes, finished={run['finished']}, {cost}"


def _disguised(count: int) -> Iterator[list[int]]:
    """Families of the census at v = 43, after a random choice of every kind of move."""
    shipped("export", "families", 43, "-o", "43.jsonl")
    families, group, rng = list(read_families("43.jsonl")), Group.of(43), random.Random(0)
    for _ in range(count):
        u, blocks = rng.randrange(1, 43), []
        for block in rng.sample(rng.choice(families).blocks, 4):
            step, t = u * rng.choice((1, -1)), rng.randrange(43)
            blocks.append(
                sum(1 << (step * g + t) % 43 for g in block) ^ rng.choice((0, group.full))
            )
        yield blocks


def _sets(blocks: list[int]) -> list[list[int]]:
    return [[g for g in range(43) if block >> g & 1] for block in blocks]


LAYOUTS: dict[str, Callable[[list[int]], str]] = {
    "words.txt": lambda blocks: " ".join(word_of(block, 43) for block in blocks),
    "records.jsonl": lambda blocks: json.dumps({"v": 43, "blocks": _sets(blocks)}),
    "lists.txt": lambda blocks: str(_sets(blocks)),
    "one-per-line.txt": lambda blocks: "\n".join(word_of(block, 43) for block in blocks),
    "rows.txt": lambda blocks: " ".join(f"{s}1" for x in blocks for s in word_of(x, 43)).replace(
        "+", ""
    ),
    "sheet.csv": lambda blocks: ";".join(["43", *(str(x)[1:-1] for x in _sets(blocks))]),
    "search.log": lambda blocks: (
        "hit v=43\n" + "\n".join(f"X: {str(x)[1:-1]}" for x in _sets(blocks))
    ),
    "paper.tex": lambda blocks: "&& " + ",~ ".join(map(str, _sets(blocks))) + "; \\\\",
}


def _write(name: str, families: list[list[int]]) -> None:
    with Path(name).open("w") as file:
        file.writelines(LAYOUTS[name](blocks) + "\n" for blocks in families)


def million() -> Iterator[str]:
    for name in list(LAYOUTS)[:3]:
        with Path(name).open("w") as file:
            file.writelines(LAYOUTS[name](blocks) + "\n" for blocks in _disguised(1_000_000))
        costs = {
            "dedupe": empty("dedupe", name, "-o", "out.jsonl"),
            "import": empty("import", name),
        }
        yield from (
            f"{verb} {name}: {1e6 / c.seconds:,.0f} a second; {c}" for verb, c in costs.items()
        )
        Path(name).unlink()


def scaling() -> Iterator[str]:
    families = list(_disguised(100_000))
    for name in LAYOUTS:
        seconds = []
        for count in 10_000, 100_000:
            _write(name, families[:count])
            seconds.append(measure(*CATALOGUE, "dedupe", name, "-o", "out.jsonl").seconds)
        rate, growth = 90_000 / (seconds[1] - seconds[0]), seconds[1] / seconds[0]
        yield f"{name}: {rate:,.0f} more a second; ten times the input costs {growth:.1f} times"


def verify() -> Iterator[str]:
    shipped("init")
    yield str(shipped("verify"))


def site() -> Iterator[str]:
    shipped("init")
    cost = shipped("export", "site", "-o", "site")
    yield f"{cost}; it has {sum(p.stat().st_size for p in Path('site').rglob('*')) / 1e6:.0f} MB"


BENCHMARKS = first_run, status, construct, search, crown, orbits, million, scaling, verify, site

if __name__ == "__main__":
    named = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    if not set(sys.argv[1:]) <= set(named):
        raise SystemExit(f"{__doc__}\nChoose from: {', '.join(named)}")
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        for chosen in sys.argv[1:] or named:
            for line in named[chosen]():
                print(f"{chosen}: {line}", flush=True)
