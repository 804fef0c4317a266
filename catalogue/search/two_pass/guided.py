"""The two passes as an endless plan, fed by the walks toward flat spectra."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf

import numpy as np

from catalogue.maths.batch import Batch
from catalogue.maths.integers import mask_of
from catalogue.maths.parameters import ParameterSet
from catalogue.search.density import random_blocks
from catalogue.search.kernels.bits import Array, Words, bits_of, words_of
from catalogue.search.kernels.lanes import LANES
from catalogue.search.plan import Estimate, Output, Plan
from catalogue.search.request import SearchOptions
from catalogue.search.space import Space
from catalogue.search.two_pass.join import common_fingerprints
from catalogue.search.two_pass.layout import Layout
from catalogue.search.two_pass.parity import parity, solutions
from catalogue.search.two_pass.plan import TwoPass
from catalogue.search.two_pass.spectrum import (
    byte_places,
    byte_transforms,
    coarse_transforms,
    fingerprinter,
    margin,
)
from catalogue.search.two_pass.walks import partners, unit_tables, walk

LEAST_SHARE = 0.3
"""A search that can cover this share of its space does better in order than by walks."""

_B = 1  # its place among the roles
_MOVES = 400
_ROUNDS, _PAIRS, _STEPS = 4, 256, 200_000
_CHOICE = 150  # blocks S are drawn for each one that is taken, at first
_RIGHT_SIZE = 0.15  # about this share of the blocks S have the size that is sought
_ROWS = 1 << 23
_ROWS_A_SECOND = 1_500_000
_LONG_SEARCH = 100  # core-seconds to a find


def _look_up(table: Array, words: Words, bits: int, add: np.ufunc = np.add) -> Array:
    digits = (words >> np.uint64(bits * n) & np.uint64((1 << bits) - 1) for n in range(len(table)))
    return np.asarray(add.reduce([part[x] for part, x in zip(table, digits, strict=True)]))


def _holding(rows: Words, prints: Words) -> Words:
    return np.asarray(rows[np.isin(rows[:, 0], prints)])


@lru_cache(maxsize=2)
def _units(layout: Layout) -> tuple[Words, Array]:
    """A second word has 16 bits at most. So narrowed, a unit's tables fit the nearest cache."""
    tables = unit_tables(layout)
    return tables[0], tables[-1].astype(np.uint16)


def choice_at(layout: Layout, turn: int) -> int:
    """Be less choosy about S once a pass has stepped through most partners of the flattest."""
    pairs = 2 ** (len(layout.atoms) - 1) * _RIGHT_SIZE / len(layout.symmetries)
    return int(min(max(pairs / (2 * (turn + 1) * _ROUNDS * _PAIRS * _STEPS), 2), _CHOICE))


def flat_pairs(
    layout: Layout, size: int, symmetric_size: int, lam: int, choice: int, rng: np.random.Generator
) -> tuple[Words, Array]:
    """Return pairs (F, S) that meet the parity, with S flat and of its size, and S's powers."""
    p, atoms = parity(layout, symmetric_size, lam), min(len(layout.atoms), 64)
    blocks = rng.integers(1 << atoms, size=8 * choice * _PAIRS, dtype=np.uint64)
    odd = np.uint64(mask_of(np.flatnonzero(layout.weights[:atoms] % 2).tolist()))
    blocks ^= (np.bitwise_count(blocks & odd) + size) % 2  # the first atom is {0}
    solved = solutions(p, blocks)
    solved = np.concatenate([solved ^ choice for choice in p.free])
    fits = (solved & p.unsolvable == 0) & (_look_up(p.sizes, solved, p.piece_bits) == p.size)
    blocks, solved = np.tile(blocks, len(p.free))[fits], solved[fits]
    powers = _look_up(p.transforms, solved, p.piece_bits) ** 2
    # About the logarithm of the chance that F and B can make up the rest.
    promise = np.log(np.maximum(layout.group.order - powers, 1e-3)).sum(axis=1)
    best = np.argsort(-promise)[:_PAIRS]
    unfolded = words_of(bits_of(solved[best])[:, : len(layout.pairing)] @ layout.pairing)
    starts = np.pad(blocks[best, None], [(0, 0), (0, layout.words - 1)])
    return np.hstack([starts, unfolded]), powers[best]


@dataclass(frozen=True)
class Guided(Plan):
    """Shards take the passes in turn. For even v, pass 1 is that of the uniform search."""

    parameters: ParameterSet
    seconds_to_find: float = 0.0

    @staticmethod
    def of(plan: TwoPass) -> "Guided":
        seconds = float(f"{plan.estimate_finds().seconds_to_find:.1g}")
        return Guided(
            plan.method, plan.group, plan.parameters, plan.multipliers, plan.seed, seconds
        )

    @property
    def keeps_only_prints(self) -> bool:
        """Whether rows hold only fingerprints, so that the few shards that match are done again."""
        return self.seconds_to_find > _LONG_SEARCH

    @property
    def uniform(self) -> TwoPass:
        return TwoPass(self.method, self.group, self.parameters, self.multipliers, self.seed)

    @property
    def shards(self) -> int:
        return 0

    def estimate(self) -> Estimate:
        return Estimate(
            inf,
            1 << 30,
            _ROWS_A_SECOND * (8 if self.keeps_only_prints else 20),
            self.seconds_to_find,
        )

    def estimate_finds(self) -> Estimate:
        return self.uniform.estimate_finds()

    @property
    def options(self) -> SearchOptions:
        return replace(super().options, walk=True)

    def work(self, shard: int) -> tuple[Words, int]:
        rows, blocks = self._rows(shard)
        return (rows[:, :1].copy() if self.keeps_only_prints else rows), blocks

    def _rows(self, shard: int) -> tuple[Words, int]:
        uniform, rng = self.uniform, np.random.default_rng([self.seed, shard])
        size, symmetric_size = uniform.roles[shard % len(uniform.roles)]
        if symmetric_size is None:
            return self._offers(uniform.layout, rng)
        if self.group.order % 2:
            choice = choice_at(uniform.layout, shard // len(uniform.roles))
            return self._targets(uniform.layout, size, symmetric_size, choice, rng)
        return uniform.work(shard % uniform.shards)

    def _offers(self, layout: Layout, rng: np.random.Generator) -> tuple[Words, int]:
        v, size = self.group.order, self.parameters.y
        space = Space.checked(self.group, 1, self.multipliers, (size, size, size))
        blocks = random_blocks(space, _B, int(rng.integers(1 << 62)))
        blocks = blocks[:, [atom[0] for atom in layout.atoms]]
        transforms = np.ascontiguousarray(layout.transforms(layout.atoms), np.complex64)
        commonest = layout.weights == np.bincount(layout.weights).argmax()
        rows = np.empty((_ROWS, 1 + layout.words), np.uint64)
        count, scored = walk(
            transforms.view(np.float32),
            words_of(commonest[None])[0, 0],
            words_of(blocks),
            _MOVES,
            np.float32(v / 2 + margin(v)),
            fingerprinter(layout, size),
            rows,
        )
        return rows[:count], scored

    def _targets(
        self, layout: Layout, size: int, symmetric_size: int, choice: int, rng: np.random.Generator
    ) -> tuple[Words, int]:
        p, weights = self.parameters, np.unique(layout.weights)
        rows, count, stepped = np.empty((_ROWS, 1 + 2 * layout.words), np.uint64), 0, 0
        coarse, scale = coarse_transforms(layout)
        for _ in range(_ROUNDS):
            pairs, powers = flat_pairs(layout, size, symmetric_size, p.lam, choice, rng)
            if len(pairs):
                stepped += _STEPS * len(pairs)
                count += partners(
                    _units(layout),
                    byte_places(layout),
                    byte_transforms(layout),
                    (coarse, (scale**2 * (p.v - powers[:, :LANES]).clip(0)).astype(np.int16)),
                    (words_of(layout.weights == weights[:, None]), weights, size),
                    pairs,
                    p.v - powers,
                    np.float32(margin(p.v)),
                    _STEPS,
                    fingerprinter(layout, p.y),
                    rows[count:],
                )
        return rows[:count], stepped

    def families(self, outputs: Sequence[Output], memory: int) -> Batch:
        if self.keeps_only_prints:
            prints = common_fingerprints(*self.uniform.sides(outputs), memory)
            outputs = [h for h in outputs if len(prints) and _holding(h.rows(), prints).size]
            outputs = [self._restored(output.shard, prints) for output in outputs]
        return self.uniform.families(outputs, memory)

    def _restored(self, shard: int, prints: Words) -> Output:
        rows = _holding(self._rows(shard)[0], prints)
        return Output(shard, len(rows), lambda: rows)
