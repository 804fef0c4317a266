"""How long a lift should take, and which chain should be quickest. This only proposes."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import exp, inf, prod, sqrt
from statistics import NormalDist
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.search.density import log_chance, passing_rates
from catalogue.search.lift.chains import Chain, solved_after
from catalogue.search.lift.effort import (
    LEAST_EFFORT,
    Quota,
    Supply,
    choosiest,
    most_effort,
    pool_for,
    spend,
)
from catalogue.search.lift.parity import single_roles
from catalogue.search.quotients import Quotient, quotients
from catalogue.search.space import Space

_SECONDS_PER_EFFORT = 1.5e-9
_SECONDS_PER_STEP = 0.06  # its tables, and the first small shards
_USEFUL = 16  # children of one attempt that go on to be parents
_BARREN = 1.5  # times an even index: the parents for each one that has the right parities
_UNTWISTED = 16  # for an even step with no twist, where parities bind at every shift
_LATE_ODD = 16  # for an odd step from a small even quotient, whose few solutions are often barren
_WORTH_A_SIDE = 60  # seconds without one. Quicker spaces lose to its overheads what it gains
_FLATNESS = 0.25, 0.45
"""For a role of one block and of two: the images in solutions are flatter than others by this many
standard deviations, times the root of the number of characters."""
_NORMAL = NormalDist()
_LEAST_YIELD = 1e-200  # of an attempt, so that efforts stay finite


class Way(NamedTuple):
    """A chain, or the start of one."""

    effort: float
    """To one solution at its end."""
    chain: Chain
    solved: Chain

    @property
    def seconds(self) -> float:
        return self.effort * _SECONDS_PER_EFFORT + _SECONDS_PER_STEP * (len(self.chain) - 1)


def _supplies(space: Space, upper: Quotient, solved: Chain) -> list[Supply]:
    """The images over a typical parent."""
    lower, side = solved[0], solved[-1]
    levels = upper.join(lower), lower, side, lower.meet(side)
    logs = zip(*(quotient.fibres for quotient in levels), strict=True)
    found, classes = [], int(upper.new_characters(*solved).sum())
    for transforms, (top, below, beside, shared) in zip(space.orbits.transforms, logs, strict=True):
        rarity = exp(beside.entropy - shared.entropy)
        count = max(1.0, exp(top.entropy - below.entropy) / rarity)
        found.append(Supply(count, classes * transforms.shape[2], rarity))
    return found


def _log_solved(space: Space, solved: Chain) -> float:
    lower, side = solved[0], solved[-1]
    return log_chance(space, lower) + log_chance(space, side) - log_chance(space, lower.meet(side))


def _extended(space: Space, way: Way, upper: Quotient, memory: int) -> Way:
    """Add a step, with the effort for each attempt that makes a solution cheapest."""
    solved, chain = solved_after(way.solved, upper), (*way.chain, upper)
    if not solved or way.effort == inf or log_chance(space, upper) == -inf:
        return Way(inf, chain, solved)
    chance = exp(min(0, _log_solved(space, solved) - _log_solved(space, way.solved)))
    new, supplies = upper.new_characters(*way.solved), _supplies(space, upper, way.solved)
    if singles := single_roles(space, upper, way.solved):
        parities = int(upper.kept_shifts.sum() - way.solved[0].kept_shifts.sum())
        for role in sorted(singles, key=lambda role: -supplies[role].images)[:1]:
            rarity = min(2.0**parities, supplies[role].images)
            supplies[role], chance = supplies[role].thinned(rarity), chance * rarity
    passing, classes = passing_rates(space)[:, new].prod(axis=1).tolist(), int(new.sum())
    useful = 1.0 if upper.order == space.group.order else _USEFUL
    if solved[1:]:  # many children have the same two images
        following = _supplies(space, quotients(space.orbits)[-1], solved)
        distinct = (min(x.images, y.rarity) for x, y in zip(supplies, following, strict=True))
        useful = min(useful, chance * prod(distinct))

    def fill(role: int, quota: Quota) -> Quota:
        tried = min(quota.tried, quota.kept * choosiest(classes) / passing[role])
        kept, held = min(quota.kept, tried * passing[role]), 1.0
        if kept < 0.999 * tried * passing[role]:
            flatness = _FLATNESS[bool(space.shape.roles[role].images)] * sqrt(classes)
            held = _NORMAL.cdf(_NORMAL.inv_cdf(kept / tried / passing[role]) + flatness)
        yields.append(tried * held)
        return Quota(tried, kept)

    index = upper.order // way.solved[0].meet(upper).order
    best, effort, before = inf, LEAST_EFFORT / 4, way.effort
    if index % 2 == 0:
        before, chance = before * _BARREN * index, chance * _BARREN * index
        chance /= _UNTWISTED if space.orbits.is_untwisted else 1
    elif way.solved[0].order in (2, 4, 6, 8):
        chance /= _LATE_ODD
    while effort < most_effort(memory):
        effort, yields = min(4 * effort, most_effort(memory)), [chance]
        spent = spend(effort, supplies, pool_for(memory), fill)
        best = min(best, (before + spent) / max(min(prod(yields), useful), _LEAST_YIELD))
        if prod(yields) >= useful or spent < effort / 64:
            break
    return Way(best, chain, solved)


def _start(space: Space) -> Way:
    trivial = quotients(space.orbits)[0]
    return Way(0.0, (trivial,), (trivial,))


def _best(ways: Iterable[Way], most: int = 1) -> list[Way]:
    """Keep the cheapest ways. Those with steps of the same sizes are taken for equivalent."""
    kept: dict[object, Way] = {}
    for way in sorted(ways, key=lambda way: way.effort):
        kept.setdefault(tuple((q.order, q.characters.sum()) for q in way.chain), way)
    return list(kept.values())[:most]


def good_ways(space: Space, memory: int, most: int = 1) -> list[Way]:
    """Climb by the smallest steps. The last may have a side, if it is slow without."""
    trivial, *others = quotients(space.orbits)
    best, nearest = {trivial: [_start(space)]}, list[Way]()
    for upper in others:
        below = list(filter(upper.covers, best))
        tops = (lower for lower in below if sum(q.covers(lower) for q in below) == 1)
        nearest = [way for lower in tops for way in best[lower]]
        best[upper] = _best((_extended(space, way, upper, memory) for way in nearest), most)
    found = best[others[-1]]
    if not _WORTH_A_SIDE < found[0].seconds < inf:
        return found
    sided = (_extended(space, way, side, memory) for way, side in product(nearest, others[:-1]))
    ends = (_extended(space, way, others[-1], memory) for way in sided if way.solved)
    return _best([*found, *ends], most)


def best_way_through(space: Space, choices: Sequence[Sequence[Quotient]], memory: int) -> Way:
    """Take one of the choices for each quotient of the chain."""
    ways = [_start(space)]
    for options in choices:
        extended = [_extended(space, way, q, memory) for way in ways for q in options]
        ends = dict.fromkeys(way.solved for way in extended if way.solved)
        ways = [way for end in ends for way in _best(x for x in extended if x.solved == end)]
        if not ways:
            raise CatalogueError(
                f"--chain: no step leads to {options[0].order}. Each quotient must cover the one "
                "before it, or be a side that the next one covers too"
            )
    return _best(ways)[0]
