"""How one attempt at a step shares out its effort. The search and its estimate both follow this.

Effort is counted, never timed, so that shards are deterministic. Its unit is about a nanosecond.
"""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

LEAST_EFFORT = 1 << 21
BYTES_PER_BLOCK = 64  # of the pool of B: its rows, their copy in buckets, and room to spare
_OVERHEAD = 400_000
_PAIR, _KEPT = 0.6, 30
_HALVES, _KEYED_HALVES, _KEYED_OVERHEAD = 500, 1500, 3_000_000
NO_SIDE = 1.0, 1.0, 1.0
"""A role's *rarity* is how many pairs of halves make one block with the right image in the side."""


class Quota(NamedTuple):
    """How many blocks of one role to try, and how many of them to keep."""

    tried: float
    kept: float


def pool_for(memory: int) -> int:
    """Return the most blocks B that one job may hold in this many bytes."""
    return min(max(memory // BYTES_PER_BLOCK, 1 << 12), 1 << 27)


def efforts(pool: int) -> list[int]:
    """Return rising efforts, up to the one past which a pool of this size for B gains little."""
    most = max(LEAST_EFFORT, 256 * pool)
    return [*(e for n in range(0, 24, 2) if (e := LEAST_EFFORT << n) < most), most]


def _per_candidate(characters: int) -> float:
    return 0.5 + characters / 8


def quotas(
    effort: float, blocks: Sequence[float], characters: int, pool: int, rarities: Sequence[float]
) -> list[Quota]:
    """Share the effort among A, B and D, which have these many blocks to choose from."""
    budget = effort / _per_candidate(characters)
    parts = (0.08, 0.16, 0.08)
    a, b, d = (
        min(
            n, budget * part, (2 * effort * part / _KEYED_HALVES) ** 2 / rarity if rarity > 1 else n
        )
        for n, part, rarity in zip(blocks, parts, rarities, strict=True)
    )
    pairs, fewer, more = 0.4 * effort / _PAIR, min(a, d), max(a, d)
    short = min(fewer, max(32, sqrt(pairs * fewer / more) / 2))  # a long list makes long loops
    long = min(more, pairs / short, effort / 1000, pool / 4)
    short = min(fewer, pairs / long, long)
    kept = (short, long) if a < d else (long, short)
    choosiest = 2 ** max(0, characters - 3)  # with few characters, the flattest are all alike
    return [
        Quota(min(tried, n * choosiest), n)
        for tried, n in ((a, kept[0]), (b, min(b, effort / 150, pool)), (d, kept[1]))
    ]


def cost(spent: list[Quota], characters: int, rarities: Sequence[float]) -> float:
    """Return the effort of an attempt that tried and kept these many blocks."""
    a, b, d = spent
    candidates = (a.tried + 2 * b.tried + d.tried) * _per_candidate(characters)
    halves = _HALVES * sum(sqrt(quota.tried) for quota in spent)
    if max(rarities) > 1:
        drawn = (sqrt(quota.tried * rarity) for quota, rarity in zip(spent, rarities, strict=True))
        halves = _KEYED_OVERHEAD + _KEYED_HALVES * sum(drawn)
    kept = _KEPT * (b.kept + 4 * (a.kept + d.kept))
    return _OVERHEAD + candidates + halves + kept + _PAIR * a.kept * d.kept
