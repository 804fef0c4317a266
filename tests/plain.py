"""Slow and obvious twins of the product's mathematics, on sets. They import nothing from it."""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, permutations, product
from math import prod


class Group:
    def __init__(self, *factors):
        self.factors, self.v = factors, prod(factors)
        self.points = list(product(*map(range, factors)))
        self.index = {point: i for i, point in enumerate(self.points)}
        self.add = [[self.combine((1, g), (1, h)) for h in range(self.v)] for g in range(self.v)]
        self.neg = [self.combine((-1, g)) for g in range(self.v)]

    def combine(self, *terms):
        return self.index[
            tuple(
                sum(k * self.points[g][i] for k, g in terms) % m for i, m in enumerate(self.factors)
            )
        ]


group = cache(Group)


@cache
def automorphisms(g):
    found = []
    for images in product(range(g.v), repeat=len(g.factors)):
        if all(g.combine((m, h)) == 0 for m, h in zip(g.factors, images, strict=True)):
            f = [g.combine(*zip(point, images, strict=True)) for point in g.points]
            found += [f] * (len(set(f)) == g.v)
    return found


def counts(g, block):
    tally = Counter(g.add[a][g.neg[b]] for a in block for b in block)
    return tuple(tally[s] for s in range(1, g.v))


def is_family(g, blocks):
    lam = sum(map(len, blocks)) - g.v
    return all(sum(n) == lam for n in zip(*(counts(g, b) for b in blocks), strict=True))


def mask(block):
    return sum(2**x for x in block)


def translates(g, block):
    return [frozenset(g.add[x][t] for x in block) for t in range(g.v)]


def is_symmetric(g, block):
    return {g.neg[x] for x in block} == set(block)


@cache
def least(g, block):
    """The least (size, mask) under translation, negation and complement."""
    shapes = [block, set(range(g.v)) - block]
    shapes += [{g.neg[x] for x in shape} for shape in shapes]
    return min((len(x), mask(x)) for shape in shapes for x in translates(g, shape))


def canonical(g, blocks):
    """The canonical form, as docs/mathematics.md words it."""
    keys = min(
        sorted(least(g, frozenset(f[x] for x in block)) for block in blocks)
        for f in automorphisms(g)
    )
    return tuple(m for _, m in keys)


def multipliers(g, blocks):
    shifted = [set(translates(g, block)) for block in blocks]
    return [
        f
        for f in automorphisms(g)
        if all(frozenset(f[x] for x in b) in own for b, own in zip(blocks, shifted, strict=True))
    ]


def is_twisted_by(g, f, blocks):
    """Whether these very blocks are (A, B, fB, D), with -fA = A and fD = D."""
    a, b, c, d = map(set, blocks)
    images = {g.neg[f[x]] for x in a}, {f[x] for x in b}, {f[x] for x in d}
    return all(f[f[x]] == x for x in range(g.v)) and images == (a, c, d)


def has_twist(g, blocks):
    """Try every involution, ±1 too, on every order of the blocks."""
    for f in automorphisms(g):
        if all(f[f[x]] == x for x in range(g.v)):
            for a, b, c, d in permutations(map(frozenset, blocks)):
                if (
                    least(g, frozenset(f[x] for x in b)) == least(g, c)
                    and any({g.neg[f[x]] for x in t} == t for t in translates(g, a))
                    and any({f[x] for x in t} == t for t in translates(g, d))
                ):
                    return True
    return False


def distinct_blocks(g, size):
    return list({least(g, b): b for b in map(frozenset, combinations(range(g.v), size))}.values())


@cache
def all_gs_families(g):
    """Every GS family, up to the moves on single blocks and their order."""
    blocks = [b for k in range(g.v // 2 + 1) for b in distinct_blocks(g, k)]
    pafs = [[g.v - 4 * (len(b) - n) for n in counts(g, b)] for b in blocks]
    pairs = defaultdict(list)
    for i, j in product(range(len(blocks)), repeat=2):
        if i <= j:
            pairs[tuple(x + y for x, y in zip(pafs[i], pafs[j], strict=True))].append((i, j))
    quadruples = {
        tuple(sorted(left + right))
        for total, lefts in pairs.items()
        for left in lefts
        for right in pairs.get(tuple(-x for x in total), ())
    }
    return [[blocks[i] for i in quadruple] for quadruple in sorted(quadruples)]


def propus_forms(g, x, y, z):
    """The canonical forms of one parameter set, by a three-way match with no shortcut."""
    lam, inner, forms = x + 2 * y + z - g.v, defaultdict(list), set()
    for b in distinct_blocks(g, y):
        inner[tuple(lam - 2 * n for n in counts(g, b))].append(b)
    for first, second in {(x, z), (z, x)}:
        symmetric = [s for s in combinations(range(g.v), first) if is_symmetric(g, s)]
        others = [(f, counts(g, f)) for f in distinct_blocks(g, second)]
        for s, own in [(s, counts(g, s)) for s in symmetric]:
            for f, other in others:
                for b in inner.get(tuple(map(sum, zip(own, other, strict=True))), ()):
                    forms.add(canonical(g, [s, b, b, f]))
    return forms


def disguise(g, blocks, rng):
    """Apply a random sequence of the five moves."""
    blocks = [set(block) for block in blocks]
    for _ in range(rng.randrange(4, 16)):
        i, f = rng.randrange(4), rng.choice(automorphisms(g))
        move = rng.choice(["translate", "negate", "complement", "permute", "automorphism"])
        value = {
            "translate": rng.randrange(g.v),
            "permute": rng.choice(list(permutations((1, 2, 3, 4)))),
        }.get(move, f)
        blocks = apply_move(g, blocks, {"move": move, "block": i + 1, "value": value})
    return [sorted(block) for block in blocks]


def apply_move(g, blocks, move):
    kind, value, blocks = move["move"], move["value"], [set(block) for block in blocks]
    if kind == "permute":
        return [blocks[i - 1] for i in value]
    if kind in ("multiply", "automorphism"):
        return [{x * value % g.v if kind == "multiply" else value[x] for x in b} for b in blocks]
    block = blocks[move["block"] - 1]
    if kind == "translate":
        block = translates(g, block)[value]
    else:
        block = {g.neg[x] for x in block} if kind == "negate" else set(range(g.v)) - block
    blocks[move["block"] - 1] = set(block)
    return blocks


def is_prime_power(n):
    p = next(d for d in range(2, n + 1) if n % d == 0)
    return any(p**k == n for k in range(1, n.bit_length() + 1))
