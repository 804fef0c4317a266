"""The lift as a plan: endless shards, each with twice the effort of the one before, to a limit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from typing import Any, ClassVar

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.maths.batch import Batch
from catalogue.maths.borders import border_of
from catalogue.maths.check import is_family
from catalogue.maths.classes import Blocks
from catalogue.maths.edge_search import find_edge
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.parameters import written as written_sizes
from catalogue.maths.properties import classify
from catalogue.search.density import expected_classes
from catalogue.search.kernels.bits import Words
from catalogue.search.lift.chains import named, written_chain
from catalogue.search.lift.cost import best_way_through, good_ways
from catalogue.search.lift.descent import Climb, Descent
from catalogue.search.lift.effort import most_effort
from catalogue.search.plan import Estimate, Output, Plan
from catalogue.search.quotients import quotients
from catalogue.search.request import SearchOptions, command, written
from catalogue.search.space import Space

MAX_ORBITS = 400  # the kernels have no limit, but an estimate needs more samples than conditions
_FINDS = 16  # in one shard
_FIRST_BUDGET, _LAST_BUDGET = 1 << 23, 1 << 33
"""The effort of a shard: from some milliseconds to ten seconds, or one attempt if that is more."""


@lru_cache(maxsize=4)
def _climb(space: Space, chain: str) -> Climb:
    return Climb(space, (quotients(space.orbits)[0], *(q for (q,) in named(space, chain))))


@dataclass(frozen=True, kw_only=True)
class Lift(Plan):
    """One space, climbed by one chain of quotients."""

    rows_are_finds: ClassVar[bool] = True

    space: Space
    chain: str
    memory: int
    first: bool

    @property
    def shards(self) -> int:
        return 0

    def estimate(self) -> Estimate:
        way = best_way_through(self.space, named(self.space, self.chain), self.memory)
        return Estimate(inf, self.memory, 0, way.seconds, expected_classes(self.space))

    def work(self, shard: int) -> tuple[Words, int]:
        """A row is a family: its four masks, each in as many words as it needs."""
        most = most_effort(self.memory)
        budget = min(_FIRST_BUDGET << min(shard, 32), max(most, _LAST_BUDGET))
        effort = min(budget, most)
        descent = Descent(_climb(self.space, self.chain), effort, self.memory, [self.seed, shard])
        found = filter(self._is_find, descent.run(budget, 1 if self.first else _FINDS))
        words = -(-self.group.order // 64)
        data = b"".join(mask.to_bytes(8 * words, "little") for blocks in found for mask in blocks)
        return np.frombuffer(data, "<u8").reshape(-1, 4 * words), descent.blocks

    def _is_find(self, blocks: Blocks) -> bool:
        """A search for a first find wants a matrix, and a bordered family needs an edge for it."""
        if not self.space.shape.border:
            return is_family(self.group, blocks)
        if border_of(self.group, blocks) != self.space.shape.border:
            return False
        (found,) = classify(self.group, [blocks])
        return not self.first or bool(found and find_edge(found))

    def families(self, outputs: Sequence[Output], memory: int) -> Batch:
        rows = [row for output in outputs if output.length for row in output.rows()]
        masks = [[int.from_bytes(m.tobytes(), "little") for m in np.split(row, 4)] for row in rows]
        return Batch.of(self.group, masks[:1] if self.first else masks)

    @property
    def order(self) -> int:
        return self.space.order

    @property
    def options(self) -> SearchOptions:
        choices = {name: getattr(self, name) for name in ("chain", "seed", "first", "memory")}
        return replace(self.space.options, method=self.method, **choices)

    @property
    def selection(self) -> ParameterSet | int:
        return self.group.order

    @property
    def details(self) -> dict[str, Any]:
        options = self.options
        texts = {x: written(options, x) for x in ("twist", "shape", "border", "cosets", "chain")}
        return texts | {
            "generators": written(options, "multipliers"),
            "sizes": self.space.sizes,
            "command": command(self.selection, options),
        }

    @property
    def title(self) -> str:
        space, details = self.space, self.details
        roles = zip(space.shape.roles, space.sizes, strict=True)
        sizes = [size for role, size in roles for _ in role.blocks]
        words = [written_sizes(self.group.order, sizes)]
        if space.shape.border:
            words = [
                f"({self.group.order};{','.join(map(str, sizes))}), border {details['border']},"
            ]
        if details["shape"]:
            words.append(f"of shape {details['shape']}")
        if not self.group.is_cyclic:
            words.append(f"in {self.group}")
        if space.cosets and not self.group.is_cyclic:
            words.append(f"on the cosets of <{details['cosets']}>")
        twist = f"twist {details['twist']} and " if details["twist"] else ""
        return f"{' '.join(words)} with {twist}H = <{details['generators']}>, chain {self.chain}"


def check_orbits(space: Space) -> None:
    if len(space.orbits) > MAX_ORBITS:
        raise CatalogueError(
            f"{space.group} has {len(space.orbits)} orbits, and the limit is {MAX_ORBITS}; "
            "give more multipliers"
        )


def lift(space: Space, options: SearchOptions) -> Lift:
    """The estimate chooses a chain, or among the quotients that `--chain` can mean."""
    check_orbits(space)
    if options.chain:
        way = best_way_through(space, named(space, options.chain), options.memory)
    else:
        (way,) = good_ways(space, options.memory)
    return Lift(
        "skew" if options.method == "skew" else "lift",
        space.group,
        space.parameters,
        space.units or (1,),
        options.seed,
        space=space,
        chain=written_chain(way.chain),
        memory=options.memory,
        first=options.first,
    )
