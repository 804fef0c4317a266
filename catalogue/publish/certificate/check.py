"""Build the matrix of certificate.json, and check it in integers. Python 3.10 or later."""

import json
import sys
from array import array
from itertools import combinations, product
from operator import mul
from pathlib import Path

TWISTED = ["-Ta +Fb +Fc +Fd", "+Fc +Rd +Ta -Rb", "+Fb +Ta -Rd +Rc", "+Fd -Rc +Rb +Ta"]
GS = ["+Ta +Fb +Fc +Fd", "-Fb +Ta -Rd +Rc", "-Fc +Rd +Ta -Rb", "-Fd -Rc +Rb +Ta"]
SIGN = {"+": 1, "-": -1}

found = json.loads(Path(__file__).with_name("certificate.json").read_text())
for data in found if isinstance(found, list) else [found]:
    group, twist, n, kind = data["group"], data["twist"], data["order"], data["kind"]
    points = list(product(*map(range, group)))  # the element with number g is points[g]
    number, v = {x: g for g, x in enumerate(points)}, len(points)

    def total(weights, terms):  # the number of a weighted sum of points
        return number[tuple(sum(map(mul, weights, x)) % m for m, *x in zip(group, *terms))]

    # The array: in row x and column y, T, F and R take f at σy - x, -σy - x and σy + x.
    sigma = [total(y, [points[g] for g in twist]) for y in points] if twist else range(v)
    minus = [total([-1], [x]) for x in points]
    r = [[total([1, 1], [x, points[z]]) for z in sigma] for x in points]
    at = {"T": [r[x] for x in minus], "F": [[minus[g] for g in row] for row in r], "R": r}
    f = {name: [-1 if g in b else 1 for g in range(v)] for name, b in zip("abcd", data["blocks"])}
    rows = product([line.split() for line in (TWISTED if twist else GS)], range(v))
    h = [array("b", [SIGN[s] * f[b][g] for s, k, b in line for g in at[k][x]]) for line, x in rows]

    if "edge" in data:  # the border, with the corner E = -P Mᵀ Qᵀ / 4v
        spread = [i * (max(data["cosets"]) + 1) + c for i in range(4) for c in data["cosets"]]
        p = [[SIGN[row[j]] for j in spread] for row in data["edge"]]
        q = [[SIGN[row[j]] for j in spread] for row in data.get("column_edge", data["edge"])]
        pm = [[sum(map(mul, x, row)) for row in h] for x in p]
        top = [[-sum(map(mul, x, y)) // (4 * v) for y in q] + row for x, row in zip(pm, p)]
        h = top + [array("b", left) + row for left, row in zip(zip(*q), h)]
    if "factor" in data:  # a Kronecker product
        h = [array("b", [SIGN[s] * x for s in a for x in b]) for a in data["factor"] for b in h]
    for _ in range(data["doublings"]):  # [H, H; H, -H], or if skew [H, H; -Hᵀ, Hᵀ]
        lower = ([-x for x in column] for column in zip(*h)) if kind == "skew" else h
        h = [array("b", [*x, *x]) for x in h] + [array("b", [*x, *(-y for y in x)]) for x in lower]

    if len(h) != n or any(len(row) != n or not set(row) <= {1, -1} for row in h):
        sys.exit(f"FAILED: this is not a matrix of order {n} with entries 1 and -1")
    for i, (row, column) in enumerate(zip(h, zip(*h))):
        if kind == "symmetric" and tuple(row) != column:
            sys.exit(f"FAILED: in order {n}, row {i} differs from column {i}")
        if kind == "skew" and any(row[j] + column[j] != 2 * (i == j) for j in range(n)):
            sys.exit(f"FAILED: in order {n}, row {i} plus column {i} is not that of 2I")
    bits = [int("".join(["1" if x < 0 else "0" for x in row]), 2) for row in h]
    for (i, x), (j, y) in combinations(enumerate(bits), 2):
        if 2 * (x ^ y).bit_count() != n:  # orthogonal rows differ in half of their places
            sys.exit(f"FAILED: in order {n}, rows {i} and {j} are not orthogonal")
    print(f"OK: a Hadamard matrix of order {n}" + ("" if kind == "any" else f", {kind}"))
