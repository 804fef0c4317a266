"""Measure the figures of docs/benchmarks.md. Run it on an otherwise idle machine.

python tools/benchmark_orders.py [CATALOGUE]   # by default, a fresh one
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmark import CATALOGUE, measure

EVERY_MATRIX = """
import sys
from catalogue import Catalogue
catalogue = Catalogue(sys.argv[1])
print(len([catalogue.matrix(row.order) for row in catalogue.orders() if row.steps]), end="")
"""

if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        db = Path(sys.argv[1] if sys.argv[1:] else f"{folder}/shipped.db").resolve()
        os.chdir(folder)
        measure(*CATALOGUE, "--db", db, "init")
        for kind in "symmetric", "skew", "any":
            cost = measure(*CATALOGUE, "--db", db, "orders", "4-10000", "--kind", kind)
            print(f"orders 4-10000 --kind {kind}: {cost}")
        cost = measure(sys.executable, "-c", EVERY_MATRIX, db)
        print(f"the {cost.output} matrices up to order 1000: {cost}")
        for out in "h.txt", "h.npy":
            print(
                f"matrix 9892 -o {out}:", measure(*CATALOGUE, "--db", db, "matrix", 9892, "-o", out)
            )
