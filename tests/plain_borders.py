"""Slow and obvious twins for bordered families. They import nothing from the product."""

import json
from collections import defaultdict
from functools import cache
from itertools import combinations, combinations_with_replacement

import numpy as np
import plain
from places import FIXTURES

NO_EDGE = [[3], [3], [2, 3], [1, 3]]
"""In Z2 × Z2, a propus family of type 2/2. No member of its class has a symmetric edge."""


def records(name):
    """Bordered families from a prototype ("bordered"), or from print ("bordered-published")."""
    return list(map(json.loads, (FIXTURES / f"{name}.jsonl").read_text().splitlines()))


def factors(record):
    return tuple(record.get("group", [record["v"]]))


def paf(g, block):
    return tuple(g.v - 4 * (len(block) - n) for n in plain.counts(g, block))


@cache
def targets(g):
    """The summed PAF of each type (s, w), for each subgroup."""
    found = {}
    for size in (k for k in range(1, g.v + 1) if g.v % k == 0):
        for rest in combinations(range(1, g.v), size - 1):
            inside, w = {0, *rest}, g.v // size
            if all(g.add[a][b] in inside for a in inside for b in inside):
                types = [(w, 0)] + ([(w - 1, 4)] if w % 2 == 0 else [])
                for s, outside in types:
                    total = tuple(-4 * s if x in inside else outside for x in range(1, g.v))
                    if any(total):
                        found[total] = s, w
    return found


def type_of(g, blocks):
    return targets(g).get(tuple(map(sum, zip(*(paf(g, b) for b in blocks), strict=True))))


@cache
def all_bordered_families(g):
    """Every bordered family with its type, up to the moves on single blocks and their order."""
    blocks = [b for k in range(g.v // 2 + 1) for b in plain.distinct_blocks(g, k)]
    pafs, pairs = [paf(g, b) for b in blocks], defaultdict(list)
    for i, j in combinations_with_replacement(range(len(blocks)), 2):
        pairs[tuple(x + y for x, y in zip(pafs[i], pafs[j], strict=True))].append((i, j))
    found = {
        tuple(sorted(left + right)): kind
        for target, kind in targets(g).items()
        for total, lefts in pairs.items()
        for right in pairs.get(tuple(t - x for t, x in zip(target, total, strict=True)), ())
        for left in lefts
    }
    return [([blocks[i] for i in four], kind) for four, kind in sorted(found.items())]


def disguise(record, rng):
    """Multiply by a unit, and move each block. It needs no list of the automorphisms."""
    moduli = np.array(factors(record))
    unit = rng.choice([u for u in range(1, moduli[-1]) if np.gcd(u, moduli[-1]) == 1])
    blocks = []
    for block in record["blocks"]:
        points = np.array(np.unravel_index(block, moduli)).T * unit * rng.choice([1, -1])
        points += [rng.randrange(m) for m in moduli]
        moved = set(np.ravel_multi_index((points % moduli).T, moduli).tolist())
        blocks.append(sorted(rng.choice([moved, set(range(record["v"])) - moved])))
    rng.shuffle(blocks)
    return blocks


def is_hadamard(matrix, order, *, symmetric):
    h = np.asarray(matrix, float)
    flat = h.shape == (order, order) and (abs(h) == 1).all()
    return flat and (h @ h.T == order * np.eye(order)).all() and (not symmetric or (h == h.T).all())
