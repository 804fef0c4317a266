"""The lift as a plan: endless shards, each with twice the effort of the one before, to a limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import Any, ClassVar

from catalogue.maths import maps
from catalogue.maths.batch import Batch
from catalogue.maths.parameters import ParameterSet, written
from catalogue.search.kernels.bits import Words
from catalogue.search.lift.descent import Descent
from catalogue.search.lift.effort import BYTES_PER_BLOCK, LEAST_EFFORT, efforts, pool_for
from catalogue.search.lift.setting import Setting, Sizes
from catalogue.search.lift.step import Step, steps
from catalogue.search.plan import Estimate, Output, Plan, packed, unpacked
from catalogue.search.request import SearchOptions, written_memory

_FINDS = 16  # in one shard


@lru_cache(maxsize=2)
def _steps(setting: Setting, sizes: Sizes, chain: tuple[int, ...]) -> list[Step]:
    return list(steps([setting.quotients[n] for n in chain], sizes))


def command(setting: Setting, sizes: Sizes) -> str:
    """Return the command that searches just this space."""
    group, words = setting.group, [f"catalogue search {setting.group.order} --method lift"]
    words += [f"--group {group.name}"] * (not group.is_cyclic)
    words.append(f"--twist {maps.written(setting.twist)} --multipliers {setting.multipliers}")
    return " ".join([*words, f"--sizes {','.join(map(str, sizes))}"])


@dataclass(frozen=True, kw_only=True)
class Lift(Plan):
    """One space, climbed by one chain of quotients. Build it with `of`."""

    rows_are_finds: ClassVar[bool] = True

    twist: maps.Map
    generators: tuple[maps.Map, ...]
    sizes: Sizes
    chain: tuple[int, ...]
    effort: int
    """Of the first shard."""
    memory: int
    first: bool
    seconds_to_find: float

    @staticmethod
    def of(setting: Setting, sizes: Sizes, options: SearchOptions) -> "Lift":
        from catalogue.search.lift.odds import odds

        (a, b, d), estimate = sizes, odds(setting, sizes, pool_for(options.memory))
        parameters = ParameterSet(setting.group.order, max(a, d), b, min(a, d))
        return Lift(
            "lift",
            setting.group,
            parameters if setting.is_propus else None,
            setting.units or (1,),
            options.seed,
            twist=setting.twist,
            generators=setting.generators,
            sizes=sizes,
            chain=estimate.chain,
            effort=max(LEAST_EFFORT, estimate.effort // 4),
            memory=options.memory,
            first=options.first,
            seconds_to_find=float(f"{estimate.seconds:.2g}"),
        )

    @property
    def setting(self) -> Setting:
        return Setting(self.group, self.twist, self.generators)

    @property
    def shards(self) -> int:
        return 0

    def estimate(self) -> Estimate:
        return Estimate(inf, pool_for(self.memory) * BYTES_PER_BLOCK, 0, self.seconds_to_find)

    def work(self, shard: int) -> tuple[Words, int]:
        pool = pool_for(self.memory)
        effort = min(self.effort << min(shard, 32), efforts(pool)[-1])
        climb = _steps(self.setting, self.sizes, self.chain)
        descent = Descent(climb, effort, pool, [self.seed, shard])
        found = descent.run(self.sizes, 1 if self.first else _FINDS)
        return packed(self.group, found), descent.blocks

    def families(self, outputs: Sequence[Output], memory: int) -> Batch:
        masks = unpacked(outputs)
        return Batch.of(self.group, masks[:1] if self.first else masks)

    @property
    def details(self) -> dict[str, Any]:
        options = f" --seed {self.seed}" * bool(self.seed) + " --first" * self.first
        options += f" --memory {written_memory(self.memory)}" * (
            self.memory != SearchOptions.memory
        )
        return {
            "twist": maps.written(self.twist),
            "generators": self.setting.multipliers,
            "sizes": self.sizes,
            "command": command(self.setting, self.sizes) + options,
        }

    @property
    def title(self) -> str:
        a, b, d = self.sizes
        where = f" in {self.group}" * (not self.group.is_cyclic)
        twist, multipliers = maps.written(self.twist), self.setting.multipliers
        subject = written(self.group.order, (a, b, b, d))
        return f"{subject}{where} with twist {twist} and H = <{multipliers}>"
