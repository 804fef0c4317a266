"""How one attempt at a step shares out its effort. The search and its estimate both follow this.

Effort is counted, never timed, so that shards are deterministic. Its unit is about a nanosecond,
and the prices below were read from profiles.
"""

from collections.abc import Callable, Sequence
from math import prod, sqrt
from typing import NamedTuple

LEAST_EFFORT = 1 << 20  # with less, an attempt is mostly overhead
_OVERHEAD, _KEYED_OVERHEAD = 200_000, 500_000  # of an attempt, and of each role with keys
_PAIR = 0.6  # one probe of the table
_KEPT, _SORTED = 30, 90  # an image in the table, and one in a list
_HALF, _KEYED_HALF = 400, 750  # drawing a head or a tail, without and with a key

# The shares of an attempt's effort. A yield is their product, so they are of one size.
_PAIRS_SHARE, _TABLE_SHARE, _TRIED_SHARE, _LIST_SHARE, _LIST_TRIED_SHARE = 0.4, 0.2, 0.32, 0.1, 0.08
_SHORTEST_LIST = 32  # a vector of probes is as dear as this many
_BYTES_PER_WORD = 21  # of an image in the table: its own, the lists', and room to spare
_POOLS = 1 << 12, 1 << 27  # the least that is of use, and the most that matching can index


class Supply(NamedTuple):
    """The images of one role over a parent."""

    images: float
    width: int
    """The numbers in the transform of one."""
    rarity: float = 1.0
    """How many pairs of halves make one that meets the keys too, where there are any."""

    def thinned(self, rarity: float) -> "Supply":
        return Supply(max(1.0, self.images / rarity), self.width, rarity)


class Quota(NamedTuple):
    """How many images of one role to try, and how many of them to keep."""

    tried: float
    kept: float


def pool_for(memory: int, words: int = 1) -> int:
    """Return the most images that a job's table may hold, if a half has this many words."""
    return min(max(memory // (_BYTES_PER_WORD * (1 + 2 * words)), _POOLS[0]), _POOLS[1])


def most_effort(memory: int) -> int:
    """Return the effort of an attempt past which a full table gains little."""
    return max(LEAST_EFFORT, 256 * pool_for(memory))


def affordable_pairs(effort: float) -> float:
    return _PAIRS_SHARE * effort / _PAIR


def choosiest(characters: int) -> float:
    """Return how many images are worth trying for one kept. With few characters, all are alike."""
    return float(2 ** max(0, characters - 3))


def _per_candidate(supply: Supply) -> float:
    return 0.5 + supply.width / 16


def _triable(supply: Supply, effort: float) -> float:
    keyed = (effort / _KEYED_HALF) ** 2 / supply.rarity if supply.rarity > 1 else supply.images
    return min(supply.images, effort / _per_candidate(supply), keyed)


def _price(supply: Supply, spent: Quota, per_kept: float) -> float:
    halves = 2 * sqrt(spent.tried * supply.rarity)
    drawing = _KEYED_OVERHEAD + halves * _KEYED_HALF if supply.rarity > 1 else halves * _HALF
    return drawing + spent.tried * _per_candidate(supply) + spent.kept * per_kept


def by_length(supplies: Sequence[Supply]) -> list[int]:
    """Order the roles. The last fills the table, and sums from the others' lists probe it."""
    return sorted(range(len(supplies)), key=lambda role: supplies[role].images)


def spend(
    effort: float, supplies: Sequence[Supply], pool: int, fill: Callable[[int, Quota], Quota]
) -> float:
    """Give each role its quota, until one keeps nothing. Return the effort, with the matching.

    `fill` says what a role did try and keep. What one list leaves unused goes to the next.
    """
    *listed, table = by_length(supplies)
    tried = [_triable(supplies[role], _LIST_TRIED_SHARE * effort) for role in listed]
    longest, pairs = min(_LIST_SHARE * effort / _SORTED, pool / 4), 1.0
    total = float(_OVERHEAD)
    for n, role in enumerate(listed):
        left = affordable_pairs(effort) / pairs
        fair = tried[n] * (left / prod(tried[n:])) ** (1 / len(tried[n:]))
        needed = left / prod(min(longest, count) for count in tried[n + 1 :])
        kept = max(_SHORTEST_LIST, fair / 2, needed)  # a short list leaves the next one long loops
        spent = fill(role, Quota(tried[n], min(tried[n], longest, kept)))
        total, pairs = total + _price(supplies[role], spent, _SORTED), pairs * spent.kept
        if not pairs:
            return total
    most = _triable(supplies[table], _TRIED_SHARE * effort)
    spent = fill(table, Quota(most, min(most, _TABLE_SHARE * effort / _KEPT, pool)))
    return total + _price(supplies[table], spent, _KEPT) + (_PAIR * pairs if spent.kept else 0)
