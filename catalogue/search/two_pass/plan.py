"""The search by the parity shortcut: exhaustive, sampled, or restricted to unions of orbits.

Each pass takes its units in a shuffled order, and the shards of the passes are interleaved.
So the first shards of any search are a fair sample of it, and all of them are the whole space.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import ceil, gcd
from random import Random
from typing import Any, NamedTuple

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.maths.batch import Batch
from catalogue.maths.parameters import ParameterSet
from catalogue.search.kernels.bits import Array, Words
from catalogue.search.kernels.filters import BYTES_PER_KEY
from catalogue.search.plan import Estimate, Output, Plan
from catalogue.search.request import SearchOptions
from catalogue.search.two_pass.cost import classes_of, seconds_to_find
from catalogue.search.two_pass.enumeration import (
    are_least,
    blocks_to_visit,
    enumeration,
)
from catalogue.search.two_pass.join import join
from catalogue.search.two_pass.layout import Layout, layout
from catalogue.search.two_pass.parity import free_choices, parity
from catalogue.search.two_pass.passes import Pass, scan
from catalogue.search.two_pass.spectrum import byte_transforms, fingerprinter, margin

MAX_ATOMS = 63
MAX_WALKED_ATOMS = 80  # for odd v. With more, a find would take months and fill any disk.
_MAX_SYMMETRIC_ATOMS = 42
_MAX_FREE_CHOICES = 20
_SHARD_BLOCKS = 100_000_000
_SECONDS_PER_BLOCK = 8e-9
_ROWS_PER_BLOCK = 0.003


class _Role(NamedTuple):
    """One pass: the size of the block that it visits, and of S if that block is F."""

    size: int
    symmetric_size: int | None


def most_atoms(v: int) -> int:
    """The limit for a search that need not cover its space. For even v, pass 1 cannot walk."""
    return MAX_WALKED_ATOMS if v % 2 else MAX_ATOMS


def check_layout(layout: Layout) -> None:
    """Refuse a space whose blocks do not fit the kernels' words."""
    if len(layout.symmetric_atoms) > _MAX_SYMMETRIC_ATOMS:
        cause = f"{len(layout.symmetric_atoms)} orbits of ±H; the limit is {_MAX_SYMMETRIC_ATOMS}"
    elif (free := free_choices(layout)) > _MAX_FREE_CHOICES:
        cause = f"2^{free} symmetric blocks of each parity, and the limit is 2^{_MAX_FREE_CHOICES}"
    else:
        return
    raise CatalogueError(f"{layout.group} has {cause}; use --method orbits with more multipliers")


@lru_cache(maxsize=3)
def _tables(layout: Layout, p: ParameterSet, role: _Role) -> Pass:
    is_first = role.symmetric_size is not None
    return Pass(
        is_first,
        byte_transforms(layout),
        np.float32(p.v / (1 if is_first else 2) + margin(p.v)),
        parity(layout, role.symmetric_size or 0, p.lam),
        fingerprinter(layout, p.y),
    )


@dataclass(frozen=True)
class TwoPass(Plan):
    """F against B, with S as A and again with S as D."""

    parameters: ParameterSet
    shards_per_pass: int | None = None

    @property
    def layout(self) -> Layout:
        return layout(self.group, self.multipliers)

    @property
    def roles(self) -> list[_Role]:
        p = self.parameters
        firsts = dict.fromkeys([_Role(p.z, p.x), _Role(p.x, p.z)])
        sizes = self.layout.symmetric_sizes
        return [_Role(p.y, None), *(role for role in firsts if role.symmetric_size in sizes)]

    @property
    def blocks(self) -> float:
        """About how many blocks the whole search visits."""
        return sum(blocks_to_visit(self.layout, role.size) for role in self.roles)

    @property
    def is_possible(self) -> bool:
        """Whether the space has blocks of all three sizes."""
        return all(map(self.layout.blocks_of_size, self.parameters.sizes))

    @property
    def needs_walks(self) -> bool:
        """Whether blocks are too long to be listed in order."""
        return len(self.layout.atoms) > MAX_ATOMS

    @property
    def shards(self) -> int:
        passes = len(self.roles)
        return passes * (self.shards_per_pass or ceil(self.blocks / passes / _SHARD_BLOCKS) or 1)

    def estimate(self) -> Estimate:
        rows = int(self.blocks * _ROWS_PER_BLOCK)
        return Estimate(self.blocks * _SECONDS_PER_BLOCK, 2 * BYTES_PER_KEY * rows, 24 * rows)

    def estimate_finds(self) -> Estimate:
        cost, classes = self.estimate(), classes_of(self.group, self.parameters, self.multipliers)
        seconds = seconds_to_find(self.group, cost.core_seconds, classes)
        return cost._replace(seconds_to_find=seconds, classes=classes)

    @property
    def options(self) -> SearchOptions:
        return replace(super().options, walk=None if self.method == "exhaustive" else False)

    @property
    def details(self) -> dict[str, Any]:
        """An exhaustive run made no choice."""
        return {} if self.method == "exhaustive" else super().details

    def _units(self, shard: int, units: int) -> Array:
        """The shard's share of the units, in the order n -> step * n + offset."""
        passes, rng = len(self.roles), Random(self.seed)
        step, offset = int(units * 0.618), rng.randrange(units)
        while gcd(step, units) != 1:
            step += 1
        first, last = (units * (shard // passes + i) // (self.shards // passes) for i in (0, 1))
        return np.array([(step * n + offset) % units for n in range(first, last)], np.int64)

    def work(self, shard: int) -> tuple[Words, int]:
        role = self.roles[shard % len(self.roles)]
        e = enumeration(self.layout, role.size)
        tables = _tables(self.layout, self.parameters, role)
        rows, visited = scan(tables, e, self._units(shard, e.units))
        if e.third_modulus == 1:  # keys took out no symmetry
            blocks, owners = np.unique(rows[:, 1], return_inverse=True)
            rows = rows[are_least(blocks, self.layout.symmetries)[owners]]
        return rows, visited

    def sides(self, outputs: Sequence[Output]) -> tuple[list[Output], list[Output]]:
        """Return the outputs of pass 1, and those of pass 2."""
        passes = len(self.roles)
        targets = [output for output in outputs if output.shard % passes]
        return targets, [output for output in outputs if not output.shard % passes]

    def families(self, outputs: Sequence[Output], memory: int) -> Batch:
        found = join(self.layout, self.parameters.lam, *self.sides(outputs), memory)
        return Batch.of(self.group, found)
