"""`--method skew`: GS families with a skew block, among unions of orbits of multipliers.

They give skew Hadamard matrices, which several recipes for symmetric ones need. With four
different blocks there is no shortcut: pairs (A, B) are matched against C and D by their hashes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import inf, isqrt
from typing import Any, ClassVar

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.maths import maps
from catalogue.maths.batch import Batch
from catalogue.maths.check import is_family
from catalogue.maths.group import Group
from catalogue.maths.integers import mask_of
from catalogue.maths.parameters import ParameterSet
from catalogue.search.kernels.bits import Array, Words
from catalogue.search.kernels.matching import match
from catalogue.search.lift.choices import storable, unit_groups
from catalogue.search.lift.effort import Quota
from catalogue.search.lift.setting import MAX_ORBITS, D, Setting
from catalogue.search.lift.source import Source, hash_form, hash_weights
from catalogue.search.lift.step import places
from catalogue.search.plan import Estimate, Output, Plan, Task, packed, unpacked
from catalogue.search.request import DEFAULT_SECONDS, SearchOptions

_SKEW_DRAWS, _SKEW_KEPT = 4096, 64
_QUOTAS = Quota(1 << 20, 1 << 10), Quota(1 << 20, 1 << 11), Quota(1 << 24, 1 << 20)  # B, C, D
_MAX_CONDITIONS = 16  # of a subgroup that is tried without being asked for


def _opposites(setting: Setting) -> Array:
    """For each orbit X, the number of -X."""
    minus = maps.table(setting.group, maps.scalar(setting.group, -1))
    return np.asarray(setting.orbit_of[minus[maps.firsts(setting.orbit_of)]])


def _sizes(setting: Setting) -> list[tuple[int, ...]]:
    """The sizes of B, C and D. There are none if some orbit is its own negative."""
    v = setting.group.order
    if (_opposites(setting) == np.arange(setting.orbits)).sum() > 1:
        return []
    sums = [
        r for r in range(min(isqrt(4 * v), v), 0, -1) if r % 2 and setting.blocks(D, (v - r) // 2)
    ]
    triples = combinations_with_replacement(sums, 3)
    return [tuple((v - r) // 2 for r in t) for t in triples if sum(r * r for r in t) == 4 * v - 1]


def _skew_blocks(setting: Setting, rng: np.random.Generator) -> Array:
    """Return the flattest of some random skew blocks, as rows of atoms."""
    keys = rng.random((_SKEW_DRAWS, setting.orbits))
    blocks = np.unique(keys < keys[:, _opposites(setting)], axis=0).astype(np.int64)
    powers = (np.tensordot(blocks, setting.transforms[D][:, 1:], 1) ** 2).sum(axis=2)
    return np.asarray(blocks[np.argsort((powers**2).sum(axis=1), kind="stable")[:_SKEW_KEPT]])


@dataclass(frozen=True)
class Skew(Plan):
    """Shards take the possible sizes in turn, and each gives at most one family."""

    rows_are_finds: ClassVar[bool] = True

    @property
    def shards(self) -> int:
        return 0

    def estimate(self) -> Estimate:
        return Estimate(inf, 100 << 20, 0)

    def work(self, shard: int) -> tuple[Words, int]:
        setting = Setting.checked(self.group, 1, self.multipliers)
        rng, choices, v = (
            np.random.default_rng([self.seed, shard]),
            _sizes(setting),
            self.group.order,
        )
        sizes, whole = choices[shard % len(choices)], setting.quotients[-1]
        source, state = Source(setting.quotients[0], whole, D), rng.bit_generator.random_raw(1)
        pools, tried = [], _SKEW_DRAWS
        for size, quota in zip(sizes, _QUOTAS, strict=True):
            total = setting.blocks(D, size)
            allowed = Quota(*(min(total, n) for n in quota))
            rows, count = source.pool(np.array([size]), total, allowed, state)
            pools.append(rows[:, np.unique(rows[0], return_index=True)[1]])
            tried += count
        skew = _skew_blocks(setting, rng)[:, setting.orbit_of].astype(np.uint64)
        total = v // 2 + sum(sizes)
        counts = np.array([total] + [total - v] * (v - 1), np.uint64)
        left = counts @ hash_weights(whole) - (skew @ hash_form(whole, D) * skew).sum(axis=1)
        b, c, d = (np.ascontiguousarray(rows[0]) for rows in pools)
        pairs, found = (left[:, None] - b).ravel(), []
        for x, y in match(pairs, -c, d, 1, int(rng.integers(1 << 30))):
            first, second = divmod(int(places(pairs, x[None])[0]), len(b))
            chosen = np.array([second]), places(c, -y[None]), places(d, x[None] + y)
            blocks = [source.blocks(*p[1:, n])[0] for p, n in zip(pools, chosen, strict=True)]
            signs = skew[first], *(block[setting.orbit_of] for block in blocks)
            found.append(tuple(mask_of(np.flatnonzero(row).tolist()) for row in signs))
        return packed(self.group, [x for x in found if is_family(self.group, x)]), tried

    def families(self, outputs: Sequence[Output], memory: int) -> Batch:
        return Batch.of(self.group, unpacked(outputs))

    @property
    def details(self) -> dict[str, Any]:
        generators = unit_groups(self.group.factors[-1])[self.multipliers] or (1,)
        words = f"catalogue search {self.group.order} --method skew"
        words += f" --group {self.group.name}" * (not self.group.is_cyclic)
        words += f" --multipliers {','.join(map(str, generators))}"
        return {"command": words + f" --seed {self.seed}" * bool(self.seed) + " --first"}

    @property
    def subject(self) -> str:
        return f"GS families of order {self.group.order} with a skew block"


def skew(group: Group, sets: Sequence[ParameterSet], options: SearchOptions) -> list[Task]:
    """One task for the whole v, shared among the subgroups with few enough conditions."""
    if group.order % 2 == 0:
        raise CatalogueError(f"v = {group.order} is even, so no block is skew")
    given = Setting.checked(storable(group), 1, options.multipliers)
    if not given.units or (options.multipliers and given.orbits > MAX_ORBITS):
        raise CatalogueError(
            f"--method skew takes units as multipliers, with at most {MAX_ORBITS} orbits"
        )
    settings = [given]
    if not options.multipliers:
        every = (Setting.checked(group, 1, h) for h in unit_groups(group.factors[-1]).values())
        settings = [setting for setting in every if setting.conditions <= _MAX_CONDITIONS]
    settings = sorted(filter(_sizes, settings), key=lambda setting: setting.conditions)
    plans = [Skew("skew", group, None, setting.units or (), options.seed) for setting in settings]
    reason = f"v = {group.order}: no suitable multipliers allow a skew block" * (not plans)
    return [Task(plans, options.time or DEFAULT_SECONDS, reason, [1] * len(plans))]
