"""One shard of a lift: solve the first quotient, descend into its best solutions, and restart."""

from collections.abc import Iterator
from math import log

import numpy as np

from catalogue.maths import maps
from catalogue.maths.check import is_family
from catalogue.maths.classes import Blocks
from catalogue.maths.integers import mask_of
from catalogue.search.kernels.bits import Array
from catalogue.search.lift.effort import LEAST_EFFORT
from catalogue.search.lift.setting import A, B, D, Sizes
from catalogue.search.lift.step import Step

_CHOICE = 256  # solutions of a quotient to choose among
_LEAST_SHARD = 40_000_000


class Descent:
    """The last step gets `effort` for each attempt. The others find out how much they need."""

    def __init__(self, steps: list[Step], effort: int, pool: int, seed: list[int]) -> None:
        self.setting, self.steps, self.effort, self.pool = steps[0].setting, steps, effort, pool
        self.efforts = [float(LEAST_EFFORT)] * (len(steps) - 1) + [effort]
        self.counts = [0] * len(steps)
        self.used: set[tuple[float, ...]] = set()
        self.rng = np.random.default_rng(seed)
        self.left, self.blocks = float(max(effort, _LEAST_SHARD)), 0

    def run(self, sizes: Sizes, most: int) -> list[Blocks]:
        """Return up to `most` families from the first attempt that finds any."""
        families: list[Blocks] = []
        while self.left > 0 and not families:
            families = self._descend(0, [np.array([size]) for size in sizes], most)
        return families

    def _attempt(self, level: int, images: list[Array], most: int) -> list[Array]:
        step, effort = self.steps[level], self.efforts[level]
        solutions, spent, blocks = step.attempt(images, effort, self.pool, most, self.rng)
        self.left, self.blocks = self.left - spent, self.blocks + blocks
        return solutions

    def _descend(self, level: int, images: list[Array], most: int) -> list[Blocks]:
        if self.steps[level].is_last:
            found = map(self._family, *self._attempt(level, images, most))
            return [blocks for blocks in found if is_family(self.setting.group, blocks)]
        before = self.left
        solutions = self._attempt(level, images, _CHOICE)
        count, spent = len(solutions[B]), before - self.left
        # More effort is in vain once it has stopped bringing more solutions.
        gaining = not count or count > 1.5 * self.counts[level]
        if gaining and count < _CHOICE and self.efforts[level] < self.effort / (64 if count else 2):
            self.efforts[level], self.counts[level] = 4 * self.efforts[level], count
            if count and spent > self.efforts[level] / 40:  # a wider choice is cheap, so get it
                return self._descend(level, images, most)
        if not count:
            return []
        sources = self.steps[level + 1].sources
        lifted = [source.images(rows) for source, rows in zip(sources, solutions, strict=True)]
        logs = [source.log_blocks(rows) for source, rows in zip(sources, lifted, strict=True)]
        for n in self._best_first(level, *logs):
            if families := self._descend(level + 1, [rows[n] for rows in lifted], most):
                return families
            if self.left <= 0 or before - self.left > 8 * spent:
                break
        return []

    def _best_first(self, level: int, a: Array, b: Array, d: Array) -> Iterator[int]:
        """Order solutions by the logarithms of the numbers of blocks that have their images.

        More pairs (A, D) always help, and more blocks B while all can be tried. A solution that
        one attempt uses up is not worth another, nor are its copies under automorphisms, which
        have the same numbers. So those are shuffled more, and wait for the others.
        """
        reach = log(self.effort / 10)
        small = (b < reach) & (a + d < reach + 4)
        promise = a + d + np.minimum(b, reach) + self.rng.gumbel(size=len(b)) * (0.5 + 1.5 * small)
        waiting = []
        for n in np.argsort(-promise).tolist():
            key = level, *(round(logs[n], 6) for logs in (a, b, d))
            if small[n] and key in self.used:
                waiting.append(n)
            else:
                self.used.add(key)
                yield n
        yield from self.rng.permutation(waiting).tolist()

    def _family(self, *rows: Array) -> Blocks:
        a, b, d = (rows[role][self.setting.atoms[role]] for role in (A, B, D))
        blocks = a, b, b[maps.table(self.setting.group, self.setting.twist)], d
        return tuple(mask_of(np.flatnonzero(block).tolist()) for block in blocks)
