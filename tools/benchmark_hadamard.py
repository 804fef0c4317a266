"""Measure the figures of `hadamard(n)` in docs/benchmarks.md, on one thread.

    OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 python tools/benchmark_hadamard.py

To compare with a compiled transform, first run `pip install fht-cpu`.
"""

import sys
import time
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec

import numpy as np
from benchmark import measure

from catalogue import hadamard

VECTORS = 1000


def least(work: Callable[[], object], repeats: int = 7) -> float:
    """Return the least processor time of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def start_up() -> None:
    for script in "import numpy", "from catalogue import hadamard; hadamard(13696)":
        costs = [measure(sys.executable, "-c", script) for _ in range(7)]
        print(f"{script}: {min(costs)}")


def products(n: int) -> None:
    matrix, skew = hadamard(n), hadamard(n, kind="skew") if n != 13_696 else None
    rows = np.random.default_rng(0).standard_normal((VECTORS, n), np.float32)
    columns, dense = np.ascontiguousarray(rows.T), np.asarray(matrix, np.float32)
    works: dict[str, Callable[[], object]] = {
        "X @ H": lambda: rows @ matrix,
        "H @ X": lambda: matrix @ columns,
        "a copy of X": rows.copy,
    }
    if skew:
        works["X @ H, skew"] = lambda: rows @ skew
    if n.bit_count() == 1 and find_spec("fht_cpu"):
        fht, scratch = import_module("fht_cpu").fht, np.zeros_like(rows)
        assert np.allclose(fht(rows, inplace=False), rows @ matrix, atol=0.01)
        works["fht-cpu"] = lambda: fht(rows, inplace=False)
        works["fht-cpu, in place"] = lambda: fht(scratch, inplace=True)
    print(f"Order {n}, {VECTORS:,} vectors of float32:")
    print(f"  dense X @ H: {1000 * least(lambda: rows @ dense, 1):.0f} ms")
    for name, work in works.items():
        print(f"  {name}: {1000 * least(work):.1f} ms")


if __name__ == "__main__":
    start_up()
    for order in 13_696, 18_944, 2**14:
        products(order)
