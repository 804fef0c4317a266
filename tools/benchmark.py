"""Measure the figures of docs/benchmarks.md. Run it on an otherwise idle machine.

    python tools/benchmark.py [NAME...] [--beside OTHER]

OTHER is the `catalogue` command of an earlier release, in an environment of its own. `bulk` and
`migration` need it. Each command runs in its own process, as a user would run it.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmark_reading import LAYOUTS, disguised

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


def bulk(other: str) -> Iterator[str]:
    for name, count, verbs in (
        ("words.txt", 1_000_000, (["dedupe", "-o", "out.jsonl"], ["import"])),
        ("records.jsonl", 300_000, (["dedupe", "-o", "out.jsonl"],)),
    ):
        with Path(name).open("w") as file:
            file.writelines(LAYOUTS[name](i, x) + "\n" for i, x in enumerate(disguised(count)))
        for verb in verbs:
            runs = [empty(x, *verb, name, "--json") for x in [[other], CATALOGUE] * 3]
            theirs, ours = sorted(runs[::2])[1], sorted(runs[1::2])[1]  # the medians
            if json.loads(theirs.output)["duplicate"] != json.loads(ours.output)["duplicate"]:
                raise SystemExit(f"{name}: the two programs disagree")
            gain = theirs.seconds / ours.seconds
            yield f"{verb[0]} {name}: {theirs}; now {ours}: {gain:.1f} times as fast"
        Path(name).unlink()


def migration(other: str) -> Iterator[str]:
    yield f"its first run: {measure(other, '--db', 'earlier.db', 'init')}"
    yield f"migrating and updating it: {measure(*CATALOGUE, '--db', 'earlier.db', 'init')}"


BENCHMARKS = first_run, status, verify, filters, construct, site, bulk, migration


def main() -> None:
    named = {benchmark.__name__: benchmark for benchmark in BENCHMARKS}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(named))
    parser.add_argument("--beside", metavar="OTHER", type=os.path.abspath)
    given = parser.parse_args()
    able = [name for name in named if given.beside or name not in ("bulk", "migration")]
    if not set(given.names) <= set(able):
        parser.error(f"choose from {', '.join(able)}")
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        for chosen in given.names or able:
            for line in named[chosen](given.beside):
                print(f"{chosen}: {line}", flush=True)


if __name__ == "__main__":
    main()
