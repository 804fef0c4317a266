"""One step of a lift: from a solution in one quotient to solutions in another."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalogue.search.kernels.bits import Array, Words
from catalogue.search.kernels.matching import match
from catalogue.search.lift.effort import Quota, cost, quotas
from catalogue.search.lift.setting import ROLES, B, Quotient, Sizes
from catalogue.search.lift.sides import SidedSource
from catalogue.search.lift.source import Source, hash_target


class Step:
    """The tables that lift solutions from one quotient, and perhaps a side one, to the next."""

    def __init__(
        self, lower: Quotient, side: Quotient | None, upper: Quotient, sizes: Sizes
    ) -> None:
        self.sources = [
            SidedSource(lower, side, upper, role) if side else Source(lower, upper, role)
            for role in ROLES
        ]
        self.setting, self.target = upper.setting, hash_target(upper, sizes)
        self.characters = len(self.sources[B].sieve.slopes)
        self.is_last = upper.order == upper.setting.group.order

    def attempt(
        self, images: list[Array], effort: float, pool: int, most: int, rng: np.random.Generator
    ) -> tuple[list[Array], float, int]:
        """Return up to `most` solutions as rows of A, B and D, the effort, and the blocks tried.

        Equal hashes make a solution all but certain. The caller checks the final ones.
        """
        state = rng.bit_generator.random_raw(1)
        counts = [self.sources[role].count(images[role], state) for role in ROLES]
        totals, rarities = zip(*counts, strict=True)
        pools = [np.empty((3, 0), np.uint64)] * 3
        spent = [Quota(0, 0)] * 3
        allowed = quotas(effort, totals, self.characters, pool, rarities)
        for role in sorted(ROLES, key=totals.__getitem__):
            rows, tried = self.sources[role].pool(images[role], totals[role], allowed[role], state)
            if not self.is_last:  # images with one hash lift differently, so each needs a chance
                rows = np.roll(rows, rng.integers(1 << 30), axis=1)
            if role != B:
                rows = rows[:, np.unique(rows[0], return_index=True)[1]]
            pools[role], spent[role] = rows, Quota(tried, rows.shape[1])
            if not rows.size:
                break
        a, b, d = (np.ascontiguousarray(rows[0]) for rows in pools)
        hits = np.empty((0, 2), np.uint64)
        if len(a) and len(b) and len(d):
            hits = match(self.target - a, -d, b, most, int(rng.integers(1 << 30)))
        solutions = [np.empty((0, 0), np.int64)] * 3
        if len(hits):
            found = self.target - hits[:, 0], hits.sum(axis=1), -hits[:, 1]
            solutions = [
                source.blocks(*rows[1:, places(rows[0], hashes)])
                for source, rows, hashes in zip(self.sources, pools, found, strict=True)
            ]
        tried = int(sum(quota.tried for quota in spent))
        return solutions, cost(spent, self.characters, rarities), tried


def steps(chain: Sequence[Quotient], sizes: Sizes) -> Iterator[Step]:
    """A quotient that is not above the one before it is a side: the next step keeps both."""
    lower, side = chain[0], None
    for upper in chain[1:]:
        yield Step(lower, side, upper, sizes)
        lower, side = (upper, None) if lower.is_below(upper) else (lower, upper)


def places(hashes: Words, wanted: Words) -> Array:
    """Return a place in `hashes` for each of a few that are known to be there."""
    marks = np.zeros(1 << 16, bool)
    marks[wanted >> np.uint64(48)] = True
    near = np.flatnonzero(marks[hashes >> np.uint64(48)])
    near = near[np.argsort(hashes[near], kind="stable")]
    return np.asarray(near[np.searchsorted(hashes[near], wanted)])
