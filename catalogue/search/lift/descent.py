"""One shard of a lift: solve the first quotient, descend into its best solutions, and restart."""

from math import log

import numpy as np

from catalogue.maths.check import is_family
from catalogue.maths.classes import Blocks
from catalogue.maths.integers import mask_of
from catalogue.search.bits import Array
from catalogue.search.lift import maps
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
        if count < _CHOICE // 2 and self.efforts[level] < self.effort / (32 if count else 2):
            self.efforts[level] *= 4
            if count and spent > self.efforts[level] / 40:  # a wider choice is cheap, so get it
                return self._descend(level, images, most)
        if not count:
            return []
        sources = self.steps[level + 1].sources
        lifted = [source.images(rows) for source, rows in zip(sources, solutions, strict=True)]
        a, b, d = (source.log_blocks(rows) for source, rows in zip(sources, lifted, strict=True))
        # More pairs to choose from always help. More blocks B help only while all can be tried.
        promise = a + d + np.minimum(b, log(self.effort / 10)) + self.rng.gumbel(size=count) / 2
        for n in np.argsort(-promise).tolist():
            if families := self._descend(level + 1, [rows[n] for rows in lifted], most):
                return families
            if self.left <= 0 or before - self.left > 8 * spent:
                break
        return []

    def _family(self, *rows: Array) -> Blocks:
        a, b, d = (rows[role][self.setting.atoms[role]] for role in (A, B, D))
        blocks = a, b, b[maps.table(self.setting.group, self.setting.twist)], d
        return tuple(mask_of(np.flatnonzero(block).tolist()) for block in blocks)
