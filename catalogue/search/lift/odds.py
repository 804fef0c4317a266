"""How many classes a space should hold, and how long a lift should take to find one."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from math import exp, inf, lgamma, log, pi, prod, sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from catalogue.maths.integers import factorise
from catalogue.search.kernels.bits import Array
from catalogue.search.kernels.lattice import log_chance_of_zero
from catalogue.search.lift.effort import LEAST_EFFORT, NO_SIDE, Quota, cost, efforts, quotas
from catalogue.search.lift.setting import ROLES, Quotient, Setting, Sizes, subset_counts

_SAMPLES = 500
_SECONDS_PER_EFFORT = 1.5e-9
_USEFUL = 16  # solutions of a quotient, from one attempt
_WORTH_A_SIDE = 60  # seconds without one. Quicker spaces lose to its overheads what it gains
_FLATNESS = 0.25, 0.45, 0.25
"""For each role: the blocks of families are flatter than others by this many standard deviations,
times the root of the number of characters."""


class Odds(NamedTuple):
    """The estimate for one space."""

    classes: float
    seconds: float
    """Of one core, to a first family, if there is one."""
    chain: tuple[int, ...]
    """The quickest way up, as places in `Setting.quotients`. The last but one may be a side."""
    effort: int = LEAST_EFFORT
    """The best for an attempt at the last step."""


class _Way(NamedTuple):
    total: float  # effort to one solution
    effort: int  # of an attempt at its last step
    chain: tuple[int, ...]


@lru_cache(maxsize=256)
def _shuffles(role: int, weight: int, length: int) -> Array:
    return np.random.default_rng([role, weight]).random((_SAMPLES, length)).argsort(axis=1)


def sample(setting: Setting, role: int, size: int, rng: np.random.Generator) -> Array:
    """Return uniform blocks of one size, as rows of atoms. Atoms of one weight are alike."""
    weights = setting.quotients[0].fibres[role].weight
    blocks, left = np.zeros((_SAMPLES, len(weights))), np.full(_SAMPLES, size)
    for weight in np.unique(weights)[::-1].tolist():
        (alike,) = np.nonzero(weights == weight)
        rest = subset_counts(tuple(sorted(weights[weights < weight].tolist())))
        after = left[:, None] - weight * np.arange(len(alike) + 1)
        ways = rest[after.clip(0, len(rest) - 1)] * (after >= 0) * (after < len(rest))
        ways = np.cumsum(ways * subset_counts((1,) * len(alike)), axis=1)
        taken = (ways < rng.random((_SAMPLES, 1)) * ways[:, -1:]).sum(axis=1)
        blocks[:, alike] = _shuffles(role, weight, len(alike)) < taken[:, None]
        left = left - weight * taken
    return blocks


@lru_cache(maxsize=64)
def _powers(setting: Setting, role: int, size: int) -> Array:
    transforms = setting.transforms[role]
    blocks = sample(setting, role, size, np.random.default_rng([role, size]))
    parts = blocks @ transforms.reshape(len(transforms), -1)
    return np.asarray((parts**2).reshape(_SAMPLES, -1, transforms.shape[2]).sum(axis=2))


def _skewness(powers: Array, v: int) -> Array:
    """For each class of characters, the log of a gamma density at v over a normal one."""
    terms = []
    for mean, variance in zip(powers.mean(0).tolist(), powers.var(0).tolist(), strict=True):
        if variance < 1e-6:
            terms.append(0.0)
            continue
        shape, x = mean * mean / variance, v * mean / variance
        gamma = shape * log(x) - x - lgamma(shape) - log(v)
        terms.append(gamma + ((v - mean) ** 2 / variance + log(2 * pi * variance)) / 2)
    return np.array(terms)


def log_chances(setting: Setting, sizes: Sizes) -> list[float]:
    """For each quotient, the log of the chance that random blocks solve it; [] if one cannot be."""
    v = setting.group.order
    if not all(setting.blocks(role, sizes[role]) for role in ROLES):
        return []
    powers = np.sum([_powers(setting, role, sizes[role]) for role in ROLES], axis=0)
    misses = np.rint(powers @ setting.inverse).astype(np.int64) - setting.target(sizes)
    skewness = _skewness(powers, v)
    primes = {p for n in {2, v, *np.bincount(setting.shifts).tolist()} for p in factorise(n)}
    chances = [0.0]
    for quotient in setting.quotients[1:]:
        chance = log_chance_of_zero(misses @ quotient.folding, sorted(primes))
        if chance == -inf:
            return []
        chances.append(min(0.0, chance + float(skewness[quotient.characters].sum())))
    return chances


def _entropy(counts: Array) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(-shares @ np.log(shares))


@lru_cache(maxsize=1024)
def _log_images(quotient: Quotient) -> list[float]:
    """For each role, about the log of the number of images that blocks of one size have."""
    return [
        sum(map(_entropy, fibres.counts)) - _entropy(whole.counts[0])
        for fibres, whole in zip(quotient.fibres, quotient.setting.quotients[0].fibres, strict=True)
    ]


def _captured(quota: Quota, role: int, characters: int) -> float:
    """The share of the solutions that the kept blocks hold, of those that the tried ones do."""
    if quota.kept >= quota.tried:
        return 1.0
    normal, share = NormalDist(), quota.kept / quota.tried
    return normal.cdf(normal.inv_cdf(share) + _FLATNESS[role] * sqrt(characters))


def _step_effort(
    before: float,
    chance: float,
    blocks: list[float],
    rarities: Sequence[float],
    characters: int,
    pool: int,
    useful: float,
) -> tuple[float, int]:
    """The effort to a solution of one step, and the effort of each attempt that makes it least.

    A solution of the step before costs `before`. An attempt has use for `useful` solutions.
    """
    best = inf, LEAST_EFFORT
    passing = [0.97**characters, 0.93**characters, 0.97**characters]  # the bound on the power
    for effort in efforts(pool):
        allowed = quotas(effort, blocks, characters, pool, rarities)
        found = chance * prod(q.tried * _captured(q, r, characters) for r, q in enumerate(allowed))
        spent = [
            Quota(q.tried, min(q.kept, q.tried * share))
            for q, share in zip(allowed, passing, strict=True)
        ]
        total = before + cost(spent, characters, rarities)
        best = min(best, (total / max(min(found, useful), 1e-200), effort))
    return best


def _classes(setting: Setting, sizes: Sizes, log_chance: float) -> float:
    halves = 2 ** sum(2 * size == setting.group.order for size in sizes)  # complements
    triples = prod(setting.blocks(role, sizes[role]) for role in ROLES)
    return float(triples * exp(log_chance) / setting.symmetries / halves)


def expected_classes(setting: Setting, sizes: Sizes) -> float:
    """The triples of blocks, times the chance of a family, over the triples of one class."""
    chances = log_chances(setting, sizes)
    return _classes(setting, sizes, chances[-1]) if chances else 0.0


def _rarities(lower: Quotient, side: Quotient) -> list[float]:
    """For each role, how many images in the side go with one in the lower quotient."""
    pairs = zip(_log_images(side), _log_images(lower.meet(side)), strict=True)
    return [exp(max(0, own - shared)) for own, shared in pairs]


def odds(setting: Setting, sizes: Sizes, pool: int) -> Odds:
    """Estimate a space. `pool` is the most blocks B that a search may hold."""
    totals = [setting.blocks(role, sizes[role]) for role in ROLES]
    quotients, top = setting.quotients, len(setting.quotients) - 1
    if not (chances := log_chances(setting, sizes)):
        return Odds(0.0, inf, (0, top))

    def over(i: int) -> list[float]:
        return [max(1, t / exp(e)) for t, e in zip(totals, _log_images(quotients[i]), strict=True)]

    def up(way: _Way, n: int) -> _Way:
        i = way.chain[-1]
        new = int(quotients[n].new_characters(quotients[i]).sum())
        chance, useful = exp(min(0, chances[n] - chances[i])), 1 if n == top else _USEFUL
        step = _step_effort(way.total, chance, over(i), NO_SIDE, new, pool, useful)
        return _Way(*step, (*way.chain, n))

    def by_side(way: _Way, j: int) -> _Way:
        i = way.chain[-1]
        lower, side = quotients[i], quotients[j]
        gain = min(0, chances[j] - chances[quotients.index(lower.meet(side))])
        blocks, rarities = over(i), _rarities(lower, side)
        distinct = exp(gain) * prod(map(min, blocks, rarities))
        new, useful = int(side.new_characters(lower).sum()), min(_USEFUL, distinct)
        before, _ = _step_effort(way.total, exp(gain), blocks, NO_SIDE, new, pool, useful)
        blocks = [max(1, n / rarity) for n, rarity in zip(blocks, rarities, strict=True)]
        new = int(quotients[top].new_characters(lower, side).sum())
        chance = exp(min(0, chances[top] - chances[i] - gain))
        step = _step_effort(before, chance, blocks, rarities, new, pool, 1)
        return _Way(*step, (*way.chain, j, top))

    best, nearest = [_Way(0.0, 0, (0,))], []
    for n, upper in enumerate(quotients[1:], 1):
        below = [i for i in range(n) if quotients[i].is_below(upper)]
        nearest = [i for i in below if not any(quotients[i].is_below(quotients[j]) for j in below)]
        best.append(min(up(best[i], n) for i in nearest))
    way = best[-1]
    if way.total * _SECONDS_PER_EFFORT > _WORTH_A_SIDE:
        for i, j in product(nearest, range(1, top)):
            if j != i and not quotients[j].is_below(quotients[i]):
                way = min(way, by_side(best[i], j))
    classes = _classes(setting, sizes, chances[-1])
    return Odds(classes, way.total * _SECONDS_PER_EFFORT, way.chain, way.effort)
