"""Plain twins for the lift: blocks, their counts and whole spaces, by brute force."""

from itertools import product

import numpy as np


def unions(v, moves):
    """Every block that the permutations keep, as rows of 0 and 1."""
    orbits = []
    for g in range(v):
        orbit = {g}
        for _ in range(v):
            orbit |= {move[x] for x in orbit for move in moves}
        if min(orbit) == g:
            orbits.append([x in orbit for x in range(v)])
    choices = np.indices([2] * len(orbits), np.int8).reshape(len(orbits), -1).T
    return choices[:, np.argmax(orbits, axis=0)].astype(int)


class Plain:
    """The tables of a space, from its definition."""

    def __init__(self, space):
        self.space, factors = space, space.group.factors
        points = list(product(*map(range, factors)))

        def number(x):
            return np.ravel_multi_index(tuple(np.transpose(x)), factors, mode="wrap")

        def moved(f):
            return number(np.dot(points, [points[g] for g in f]))

        self.v, self.twist = len(points), moved(space.twist)
        self.fixing = list(map(moved, space.multipliers))
        self.minus = number(-np.array(points))
        self.sums = np.array([number(np.add(points, s)) for s in points])

    def move(self, move):
        table = self.twist if move.twists else np.arange(self.v)
        return self.minus[table] if move.sign < 0 else table

    def blocks(self, role):
        """Every block of a role, of any size."""
        rows = unions(self.v, [*self.fixing, self.move(role.fixed_by)])
        is_skew = (rows + rows[:, self.minus] == (np.arange(self.v) > 0)).all(axis=1)
        return rows[is_skew] if role.skew else rows

    def counts(self, role, rows):
        """The difference counts of each block and its images, at every shift."""
        every = (rows[:, self.move(move)] for move in role.blocks)
        return sum(np.stack([(x * x[:, s]).sum(axis=1) for s in self.sums], axis=1) for x in every)

    def target(self, sizes):
        """From the PAFs: 0 with no border; with one, -4s on K and 4(w - s) off it."""
        shape, inside = self.space.shape, {0}
        for _ in range(self.v):
            inside |= {self.sums[x, g] for x in inside for g in self.space.cosets or range(self.v)}
        total = sum(len(role.blocks) * size for role, size in zip(shape.roles, sizes, strict=True))
        outside = shape.border.cosets - shape.width if shape.border else 0
        quarters = [-shape.width if g in inside else outside for g in range(1, self.v)]
        return np.array([total, *(total - self.v + quarter for quarter in quarters)])

    def families(self, sizes):
        """Every family, as four masks."""
        weights, tables = 1 << np.arange(self.v), []
        for role, size in zip(self.space.shape.roles, sizes, strict=True):
            rows, table = self.blocks(role), {}
            rows = rows[rows.sum(axis=1) == size]
            masks = zip(
                *((rows[:, self.move(x)] @ weights).tolist() for x in role.blocks), strict=True
            )
            for counts, own in zip(self.counts(role, rows), masks, strict=True):
                table.setdefault(counts.tobytes(), []).append(own)
            tables.append(table)
        longest, found = max(tables, key=len), set()
        target = self.target(sizes)
        for keys in product(*(table if table is not longest else [None] for table in tables)):
            rest = target - sum(np.frombuffer(key, int) for key in keys if key)
            chosen = [
                table.get(key or rest.tobytes(), [])
                for table, key in zip(tables, keys, strict=True)
            ]
            found |= {sum(blocks, ()) for blocks in product(*chosen)}
        return found
