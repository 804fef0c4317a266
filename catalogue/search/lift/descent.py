"""One shard of a lift. Each step has a queue of parents, and works on the most promising.

An attempt puts the steps before it in debt: they spend effort in proportion, which keeps its queue
full of good parents. So the last step gets about half of the effort, or more.
"""

from collections import Counter
from heapq import heappop, heappush, nsmallest
from itertools import count
from math import inf, log
from typing import NamedTuple

import numpy as np

from catalogue.maths.classes import Blocks
from catalogue.maths.integers import mask_of
from catalogue.search.density import root_image
from catalogue.search.kernels.bits import Array
from catalogue.search.kernels.draws import sums_over
from catalogue.search.lift.chains import Chain
from catalogue.search.lift.effort import LEAST_EFFORT
from catalogue.search.lift.step import Attempt, Step, steps
from catalogue.search.space import Space

_CHILDREN = 256  # solutions that an attempt may queue
_FEW_CHILDREN = 32  # fewer ask for more effort
_QUEUE = 1024  # parents
_QUEUEING_OVERHEAD, _QUEUEING = 100_000, 4000  # efforts, the second for each child
_MIDDLE_SHARES = 1 / 2, 1 / 16  # of the last step's effort, for a step with no child and with few
_REUSED_DEBTS = 1 / 2, 1 / 16
"""Of an attempt that does not use its parent up, in a middle step and in the last. Such a parent
serves again, but a whole line of descent can be barren, so the middle steps need many."""
_JUDGING_SHARE, _MOST_JUDGED = 1 / 8, 64  # of an attempt's effort, and parents
_NOISE = 0.5  # in a promise, so that shards differ in their choice
_REUSE_PENALTY = 0.5  # the parent may be barren for a reason that no sample shows
_COPY_PENALTY = 4.0  # for looking like a used-up parent: most such are its automorphic images
_TABLE_EFFORT = 10  # an attempt can try about one image of the table's role for this much effort


class _Parent(NamedTuple):
    rank: float
    """Minus the logarithm of its promise."""
    serial: int
    images: Array
    """Those of all roles, in a row."""
    look: int
    """A hash of what automorphisms leave alone."""
    copies: int = 0
    """The used-up parents of its look that the rank allows for."""


class Climb:
    """The steps of a chain, with the matrices that take each one's children to the next."""

    def __init__(self, space: Space, chain: Chain) -> None:
        self.space, self.steps = space, list(steps(space, chain))
        self.onward = [
            [
                np.hstack([own.digits.onto(view) for view in other.views])
                for own, other in zip(step.sources, following.sources, strict=True)
            ]
            for step, following in zip(self.steps, self.steps[1:], strict=False)
        ]

    def families(self, children: list[Array]) -> list[Blocks]:
        """Turn solutions of the last step into masks."""
        space, columns = self.space, []
        for role, x, bits in zip(space.shape.roles, self.steps[-1].sources, children, strict=False):
            blocks = x.digits.blocks(bits)
            for move in role.blocks:
                moved = blocks[:, space.orbits.table(move)]
                columns.append([mask_of(np.flatnonzero(row).tolist()) for row in moved])
        return list(zip(*columns, strict=True))


class _Level:
    def __init__(self, step: Step, effort: float) -> None:
        self.step, self.effort, self.owed, self.last_effort = step, effort, 0.0, effort
        self.waiting: list[_Parent] = []
        self.judged: list[_Parent] = []
        self.used = Counter[int]()
        widths = [sum(len(view.chosen) for view in source.views) for source in step.sources]
        self._spans = list(map(slice, np.cumsum([0, *widths]), np.cumsum(widths)))

    def images(self, parent: _Parent) -> list[Array]:
        images = parent.images.astype(np.int64)
        return [images[span] for span in self._spans]

    def pop(self, queue: list[_Parent]) -> _Parent:
        while (copies := self.used[queue[0].look]) > queue[0].copies:
            first = heappop(queue)
            rank = first.rank + _COPY_PENALTY * (copies - first.copies)
            heappush(queue, first._replace(rank=rank, copies=copies))
        return heappop(queue)


class Descent:
    """The last step gets `effort` for each attempt. The others find out how much they need."""

    def __init__(self, climb: Climb, effort: int, memory: int, seed: list[int]) -> None:
        self.climb, self.effort, self.memory = climb, effort, memory
        self.levels = [_Level(step, LEAST_EFFORT) for step in climb.steps[:-1]]
        self.levels.append(_Level(climb.steps[-1], effort))
        self.levels[-1].owed = _REUSED_DEBTS[True] * effort
        self.rng, self._serials = np.random.default_rng(seed), count()
        self.state = self.rng.bit_generator.random_raw(1)
        self.left = 0.0
        self.blocks = 0
        """Those tried in the last step. With none, the chain has not reached G."""

    def run(self, budget: float, most: int) -> list[Blocks]:
        """Return up to `most` families from the first attempt that finds any."""
        self.left = budget
        while self.left > 0:
            if children := self._attempt(len(self.levels) - 1, most):
                return self.climb.families(children)
        return []

    def _refill(self, n: int) -> None:
        level = self.levels[n]
        while self.left > 0 and (level.owed > 0 or not (level.waiting or level.judged)):
            before = self.left
            self._attempt(n - 1, _CHILDREN)
            level.owed -= before - self.left

    def _judge(self, level: _Level) -> None:
        """Judge the best of the waiting parents, if that is much cheaper than an attempt."""
        price = level.step.judging_effort
        turns: float = min(int(_JUDGING_SHARE * level.last_effort / price), _MOST_JUDGED)
        while level.waiting and (turns > 0 or (price < level.last_effort and not level.judged)):
            parent = level.pop(level.waiting)
            chance, effort = level.step.judge(level.images(parent), self.state)
            turns, self.left = turns - effort / price, self.left - effort
            if chance > -inf:
                heappush(level.judged, parent._replace(rank=round(parent.rank - chance, 2)))
            else:
                level.owed += effort

    def _attempt(self, n: int, most: int) -> list[Array]:
        level, space = self.levels[n], self.climb.space
        if n:
            self._refill(n)
            self._judge(level)
            if not (queue := level.judged or level.waiting):
                return []
            parent = level.pop(queue)
        else:
            images = np.hstack([root_image(space, role) for role in range(len(space.sizes))])
            parent, queue = _Parent(0, 0, images, 0), []
        done = level.step.attempt(level.images(parent), level.effort, self.memory, most, self.state)
        self.left, level.last_effort = self.left - done.effort, done.effort
        if done.share > 1 / 2 and not (done.children and len(done.children[0]) == most):
            level.used[parent.look] += 1
            level.owed += done.effort
        else:
            heappush(queue, parent._replace(rank=parent.rank + _REUSE_PENALTY))
            level.owed += _REUSED_DEBTS[level is self.levels[-1]] * done.effort
        if level is self.levels[-1]:
            self.blocks += done.tried
        else:
            self._adapt(level, done)
            if done.children:
                self._queue(n + 1, done.children, parent.look)
        return done.children

    def _adapt(self, level: _Level, done: Attempt) -> None:
        found = len(done.children[0]) if done.children else 0
        if found == _CHILDREN:
            level.effort = max(LEAST_EFFORT, level.effort / 2)
        elif found < _FEW_CHILDREN and not done.is_whole:
            ceiling = _MIDDLE_SHARES[bool(found)] * self.effort
            level.effort = max(level.effort, min(2 * level.effort, ceiling))

    def _queue(self, n: int, children: list[Array], look: int) -> None:
        """A parent promises as much as the blocks over it, but for those that cannot be tried."""
        level, before = self.levels[n], self.levels[n - 1].step.sources
        onward = zip(children, self.climb.onward[n - 1], strict=True)
        images = [sums_over(bits, matrix).astype(np.int16) for bits, matrix in onward]
        logs = [x.log_blocks(rows) for x, rows in zip(level.step.sources, images, strict=True)]
        peaks = [x.shares(bits) ** 2 for x, bits in zip(before, children, strict=True)]
        looks = np.round([*logs, *(rows.sum(axis=1, dtype=float) for rows in peaks)], 3).T.tolist()
        promise = np.sum(logs, axis=0) + self.rng.gumbel(0, _NOISE, len(looks))
        if level is self.levels[-1]:
            promise -= np.maximum(0, np.max(logs, axis=0) - log(self.effort / _TABLE_EFFORT))
        for rank, row, own in zip((-promise).tolist(), np.hstack(images), looks, strict=True):
            parent = _Parent(round(rank, 2), next(self._serials), row.copy(), hash((look, *own)))
            heappush(level.waiting, parent)
        self.left -= _QUEUEING_OVERHEAD + _QUEUEING * len(looks)
        for queue in level.waiting, level.judged:
            if len(queue) > 2 * _QUEUE:
                queue[:] = nsmallest(_QUEUE, queue)
