"""Time `dedupe` on each layout. docs/benchmarks.md has the figures.

    python tools/benchmark_reading.py [LAYOUT...]

Each file holds 60,000 disguised families of the census at v = 43. Times are processor seconds,
start-up included, and the best of two runs.
"""

import json
import random
import resource
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from catalogue.formats.run_files import read_runs
from catalogue.maths.integers import elements_of, mask_of, word_of

V, COUNT, RUNS = 43, 60_000, 2
_CENSUS = Path(__file__).resolve().parents[1] / "data" / "census" / "43-19-18-18.xz"

Blocks = list[int]


def disguised(count: int) -> Iterator[Blocks]:
    """Families after a random choice of every kind of move."""
    families, rng = [f for _, found in read_runs(_CENSUS) for f in found], random.Random(0)
    for _ in range(count):
        u, blocks = rng.randrange(1, V), []
        for block in rng.sample([int(x) for x in rng.choice(families)], 4):
            step, t = u * rng.choice((1, -1)), rng.randrange(V)
            moved = mask_of((step * g + t) % V for g in elements_of(block))
            blocks.append(moved ^ rng.choice((0, 2**V - 1)))
        yield blocks


def _sets(blocks: Blocks) -> list[list[int]]:
    return [list(elements_of(block)) for block in blocks]


def _bare(blocks: Blocks) -> list[str]:
    return [str(x)[1:-1] for x in _sets(blocks)]


def _words(blocks: Blocks) -> list[str]:
    return [word_of(block, V) for block in blocks]


def _wrapped(x: list[int]) -> str:
    return f"{str(x[:10])[:-1]},\n {str(x[10:])[1:]}"


LAYOUTS: dict[str, Callable[[int, Blocks], str]] = {
    "words.txt": lambda i, x: " ".join(_words(x)),
    "records.jsonl": lambda i, x: json.dumps({"v": V, "blocks": _sets(x)}),
    "lists.txt": lambda i, x: str(_sets(x)),
    "one-per-line.txt": lambda i, x: "\n".join(_words(x)),
    "search.log": lambda i, x: "\n".join([f"hit {i} v={V}", *(f"X: {b}" for b in _bare(x))]),
    "sheet.csv": lambda i, x: ";".join([str(V), *_bare(x)]),
    "quoted.csv": lambda i, x: f"{i},{V}," + ",".join(f'"{b.replace(",", "")}"' for b in _bare(x)),
    "paper.tex": lambda i, x: "&& " + ",~ ".join(map(str, _sets(x))) + "; \\\\",
    "rows.txt": lambda i, x: " ".join("-1" if s == "-" else "1" for s in "".join(_words(x))),
    "signed.txt": lambda i, x: str([[g - V * (2 * g > V) for g in b] for b in _sets(x)]),
    "wrapped.txt": lambda i, x: ",\n".join(map(_wrapped, _sets(x))) + ";",
    "document.json": lambda i, x: (
        "[,"[i > 0] + json.dumps({"v": V, "blocks": _sets(x)}) + "]" * (i == COUNT - 1)
    ),
    "document.yaml": lambda i, x: f"- v: {V}\n  blocks: {_sets(x)}",
}


def _dedupe(path: Path) -> tuple[float, bytes]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = sys.executable, "-m", "catalogue", "dedupe", path
    done = subprocess.run(command, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def main(*names: str) -> None:
    families, outputs = list(disguised(COUNT)), set()
    with TemporaryDirectory() as folder:
        for name in names or LAYOUTS:
            path = Path(folder, name)
            with path.open("w") as file:
                file.writelines(LAYOUTS[name](i, x) + "\n" for i, x in enumerate(families))
            seconds, output = min(_dedupe(path) for _ in range(RUNS))
            outputs.add(output)
            if len(outputs) > 1:
                raise SystemExit(f"{name}: it gives other classes than the layouts before it")
            print(f"| {name} | {seconds:.2f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
