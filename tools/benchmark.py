"""Measure the figures of docs/benchmarks.md. Run it on an otherwise idle machine.

    python tools/benchmark.py [NAME...] [--beside OTHER]

OTHER is the `catalogue` command of an earlier release, in an environment of its own. Only
`migration` needs it. Each command runs in its own process, as a user would run it.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from benchmark_reading import LAYOUTS, V, disguised

from catalogue import write_matrix

CATALOGUE = [sys.executable, "-m", "catalogue"]
YARDSTICK = [sys.executable, "-c", "import sqlmodel, typer, rich.table"]


class Cost(NamedTuple):
    seconds: float
    processor: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return (
            f"{self.seconds:.2f} s ({self.processor:.2f} s of processor), {self.megabytes:.0f} MB"
        )


def measure(*command: object) -> Cost:
    environment = dict(os.environ)
    if command[0] != sys.executable:  # another release must not import this one
        environment.pop("PYTHONPATH", None)
    start = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        env=environment,
    ) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{command} failed with status {process.returncode}")
    seconds = time.perf_counter() - start
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, output)


def shipped(*arguments: object) -> Cost:
    if not Path("shipped.db").exists():
        measure(*CATALOGUE, "--db", "shipped.db", "init")
    return measure(*CATALOGUE, "--db", "shipped.db", *arguments)


def empty(program: list[str], *arguments: object) -> Cost:
    Path("empty.db").unlink(missing_ok=True)
    measure(*program, "--db", "empty.db", "init", "--empty")
    return measure(*program, "--db", "empty.db", *arguments)


def _against_yardstick(rounds: int, *arguments: object, fresh: bool = False) -> str:
    pairs = []
    for _ in range(rounds):
        if fresh:
            Path("shipped.db").write_bytes(b"")
        pairs.append((shipped(*arguments), measure(*YARDSTICK)))
    ours, floor = (sorted(costs)[rounds // 2] for costs in zip(*pairs, strict=True))
    ratio = statistics.median(a.seconds / b.seconds for a, b in pairs)
    return f"{ours}; the yardstick {floor.seconds:.2f} s; ratio {ratio:.2f}"


def first_run(_other: str) -> Iterator[str]:
    yield _against_yardstick(5, "status", 43, fresh=True)
    classes = json.loads(shipped("init", "--json").output)["classes"]
    yield f"{classes:,} classes; the file has {Path('shipped.db').stat().st_size / 1e6:.0f} MB"


def status(_other: str) -> Iterator[str]:
    yield _against_yardstick(15, "status", 43)
    yield f"status 2-2500: {shipped('status', '2-2500')}"


def verify(_other: str) -> Iterator[str]:
    yield _against_yardstick(3, "verify")


def filters(_other: str) -> Iterator[str]:
    kinds = (f"--kind {kind}" for kind in ("propus", "twisted", "williamson", "skew", "golay"))
    for options in *kinds, "--symmetric A", "--symmetric AD", "--min-multipliers 3":
        yield f"list {options}: {shipped('list', *options.split())}"


def construct(_other: str) -> Iterator[str]:
    yield f"T at v = 997: {empty(CATALOGUE, 'construct', 997)}"


def site(_other: str) -> Iterator[str]:
    cost = shipped("export", "site", "-o", "site")
    yield f"{cost}; it has {sum(p.stat().st_size for p in Path('site').rglob('*')) / 1e6:.0f} MB"


def _plain_dedupe(lines: list[str]) -> int:
    """Check families of four words, and count their classes, as a short script would."""
    forms = set()
    for line in lines:
        blocks = [{i for i, sign in enumerate(word) if sign == "-"} for word in line.split()]
        counts = Counter((a - b) % V for x in blocks for a in x for b in x if a != b)
        if len(set(counts.values())) == 1:
            small = [x if 2 * len(x) < V else set(range(V)) - x for x in blocks]
            images = (sorted(_least(x, unit) for x in small) for unit in range(1, V // 2 + 1))
            forms.add(tuple(min(images)))
    return len(forms)


def _least(block: set[int], unit: int) -> int:
    masks = (sum(1 << sign * unit * g % V for g in block) for sign in (1, -1))
    return min((mask << V | mask) >> t & (1 << V) - 1 for mask in masks for t in range(V))


def plain(_other: str) -> Iterator[str]:
    lines = [LAYOUTS["words.txt"](i, x) for i, x in enumerate(disguised(1000))]
    Path("few.txt").write_text("\n".join(lines))
    start = time.process_time()
    count, seconds = _plain_dedupe(lines), time.process_time() - start
    if count != json.loads(empty(CATALOGUE, "dedupe", "few.txt", "--json").output)["classes"]:
        raise SystemExit("plain Python finds another number of classes")
    yield f"dedupe of {len(lines):,} lines in plain Python: {seconds:.2f} s of processor"


def bulk(_other: str) -> Iterator[str]:
    for name, count, verbs in (
        ("words.txt", 1_000_000, (["dedupe", "-o", "out.jsonl"], ["import"])),
        ("records.jsonl", 300_000, (["dedupe", "-o", "out.jsonl"],)),
    ):
        with Path(name).open("w") as file:
            file.writelines(LAYOUTS[name](i, x) + "\n" for i, x in enumerate(disguised(count)))
        for verb in verbs:
            runs = sorted(empty(CATALOGUE, *verb, name, "--json") for _ in range(3))
            yield f"{verb[0]} {name}: {runs[1]}"
        Path(name).unlink()


def _shuffled(name: object) -> str:
    """Write the matrix of an order or a label to own.npy, and a disguise of it to another file."""
    shipped("matrix", name, "-o", "own.npy")
    matrix, rng = np.load("own.npy"), np.random.default_rng(0)
    n = len(matrix)
    signed = matrix * rng.choice([1, -1], n) * rng.choice([1, -1], (n, 1))
    write_matrix(signed[rng.permutation(n)][:, rng.permutation(n)], "shuffled.txt")
    return "shuffled.txt"


def matrices(_other: str) -> Iterator[str]:
    """The class that is shown is the last of its order, so all the others are compared first."""
    for v in 23, 43:
        listed = shipped("list", v, "--kind", "propus", "--limit", 0, "--json")
        label = json.loads(listed.output)["classes"][-1]["label"]
        cost = shipped("show", _shuffled(label), "--time", 600, "--json")
        found = json.loads(cost.output)["as_matrix"]
        if not found["match"]:
            raise SystemExit(f"{label} was not identified")
        yield f"show, order {4 * v}, after {found['compared']:,} comparisons: {cost}"
    yield f"matrices 92: {shipped('matrices', 92)}"
    for order in 476, 652, 996, 1000:
        shuffled = _shuffled(order)
        yield f"equiv, order {order}: {shipped('equiv', '--hadamard', 'own.npy', shuffled)}"


def migration(other: str) -> Iterator[str]:
    yield f"its first run: {measure(other, '--db', 'earlier.db', 'init')}"
    yield f"migrating and updating it: {measure(*CATALOGUE, '--db', 'earlier.db', 'init')}"


BENCHMARKS = first_run, status, verify, filters, construct, site, plain, bulk, matrices, migration


def main() -> None:
    named = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(named))
    parser.add_argument("--beside", metavar="OTHER", type=os.path.abspath)
    given = parser.parse_args()
    able = [name for name in named if given.beside or name != "migration"]
    if not set(given.names) <= set(able):
        parser.error(f"choose from {', '.join(able)}")
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        for chosen in given.names or able:
            for line in named[chosen](given.beside):
                print(f"{chosen}: {line}", flush=True)


if __name__ == "__main__":
    main()
