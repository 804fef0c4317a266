"""Build the matrices of the shipped catalogue, and check them by a second, plain method.

    python tools/check_orders.py                   # every order up to 4,000, and 60 above
    python tools/check_orders.py --last 10000      # every order
    python tools/check_orders.py 7224 9892         # only these
    python tools/check_orders.py --kind skew --last 2000
    python tools/check_orders.py --against PYTHON  # also compare with another installed release

The product multiplies matrices. This counts, in integers, the places where two rows differ.
"""

import argparse
import hashlib
import json
import os
import random
import subprocess
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from catalogue import Catalogue, CatalogueError, hadamard
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import Matrix

LIMIT = 10_000
ARRAYS = {Kind.SYMMETRIC: "propus", Kind.SKEW: "skew", Kind.ANY: "gs"}
"""How every release can be asked for each kind."""
DIGESTS = """
import hashlib, json, sys
from catalogue import Catalogue, CatalogueError
catalogue, digests = Catalogue("other.db"), {}
for n in range(4, int(sys.argv[2]) + 1, 4):
    try:
        entries = catalogue.matrix(n, array=sys.argv[1]).entries
        digests[n] = hashlib.sha256(entries.tobytes()).hexdigest()
    except CatalogueError:
        pass
print(json.dumps(digests))
"""


def fault(matrix: Matrix, order: int, kind: str) -> str | None:
    """Return what is wrong with the matrix, if anything."""
    if matrix.shape != (order, order) or not ((matrix == 1) | (matrix == -1)).all():
        return "it is not a square of ±1 of that order"
    if kind == Kind.SYMMETRIC and not np.array_equal(matrix, matrix.T):
        return "it is not symmetric"
    if kind == Kind.SKEW and not np.array_equal(
        matrix + matrix.T, 2 * np.eye(order, dtype=np.int8)
    ):
        return "it is not skew"
    words = np.packbits(np.pad(matrix < 0, [(0, 0), (0, -order % 64)]), axis=1)
    columns = np.ascontiguousarray(np.ascontiguousarray(words).view(np.uint64).T)
    for i in range(1, order):
        differences = np.bitwise_count(columns[:, :i] ^ columns[:, i, None])
        if (differences.sum(axis=0, dtype=np.uint16) != order // 2).any():
            return f"row {i} is not orthogonal to an earlier one"
    return None


def digests_of(python: str, array: str, last: int) -> dict[int, str]:
    """Return a hash of each matrix that another release builds from its own shipped data."""
    environment = {name: x for name, x in os.environ.items() if name != "PYTHONPATH"}
    with TemporaryDirectory() as folder:
        command = [python, "-c", DIGESTS, array, str(last)]
        output = subprocess.check_output(command, cwd=folder, env=environment)
    return {int(n): digest for n, digest in json.loads(output).items()}


def check(catalogue: Catalogue, options: argparse.Namespace) -> list[str]:
    """Print what was checked, and return the faults."""
    kind = options.kind
    built = {row.order for row in catalogue.orders(range(LIMIT + 1), kind=kind) if row.steps}
    above = sorted(n for n in built if n > options.last)
    sample = random.Random(0).sample(above, min(options.sample, len(above)))
    earlier = digests_of(options.against, ARRAYS[kind], options.last) if options.against else {}
    faults, recipes = [], Counter[str]()
    for n in options.orders or [*range(4, options.last + 1, 4), *sorted(sample)]:
        try:
            matrix = catalogue.matrix(n, kind=kind)
        except CatalogueError as error:
            if n in earlier or n in built:
                faults.append(f"{n}: {error}")
            continue
        recipes[matrix.steps[-1].recipe] += 1
        if cause := fault(matrix.entries, n, kind):
            faults.append(f"{n}: {cause}")
        if options.cores and (factored := hadamard(n, kind=kind)).factors.sylvester == 1:
            if cause := fault(factored.core, n, kind):
                faults.append(f"hadamard({n}): {cause}")
        if n not in built:
            faults.append(f"{n}: it was built, though `orders` says otherwise")
        if n in earlier and earlier[n] != hashlib.sha256(matrix.entries.tobytes()).hexdigest():
            faults.append(f"{n}: the other release builds a different matrix")
    print(f"Checked {recipes.total():,} matrices, and compared {len(earlier):,}.")
    print("By last step:", ", ".join(f"{name} {count}" for name, count in recipes.most_common()))
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("orders", type=int, nargs="*", help="check only these")
    parser.add_argument("--last", type=int, default=4000, help="check every order up to this")
    parser.add_argument("--sample", type=int, default=60, help="and this many above")
    parser.add_argument("--kind", type=Kind, choices=list(Kind), default=Kind.SYMMETRIC)
    parser.add_argument("--cores", action="store_true", help="also check what hadamard(n) uses")
    parser.add_argument("--against", metavar="PYTHON", help="the Python of another release")
    parser.add_argument("--db", type=Path, help="a catalogue to use, in place of a fresh one")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        faults = check(Catalogue(options.db or Path(folder) / "shipped.db"), options)
    if faults:
        raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
