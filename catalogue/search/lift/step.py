"""One step of a lift: from a solution in one quotient, its *parent*, to solutions in another."""

from collections.abc import Iterator, Sequence
from math import inf, prod
from typing import NamedTuple

import numpy as np

from catalogue.search.density import log_chance_at
from catalogue.search.kernels.bits import Array, Words
from catalogue.search.kernels.matching import match, places
from catalogue.search.lift.chains import Chain, solved_after
from catalogue.search.lift.effort import Quota, affordable_pairs, by_length, pool_for, spend
from catalogue.search.lift.parity import Parity, single_roles
from catalogue.search.lift.sides import SidedSource
from catalogue.search.lift.source import Source, hash_target
from catalogue.search.quotients import Quotient
from catalogue.search.space import Space

_SAMPLES, _SAMPLES_PER_CLASS = 64, 4  # of each role: enough to span a lattice, all but always
_SPARE_SAMPLES = 12  # beyond one for each class: enough to show most parents to be barren
_PARITY_EFFORT = 300_000
_WORTH_PARITY = 4e6  # pairs: fewer are probed in less time than their keys take
_CHOICE_OF_PAIRS = 64  # times those that can be probed, so that the flattest can be taken
_JUDGING_OVERHEAD, _JUDGING_PER_BIT = 100_000, 12  # efforts, the second for each sample


class Attempt(NamedTuple):
    children: list[Array]
    """For each role, a row of bits for each solution."""
    effort: float
    tried: int
    share: float
    """Of all the ways to choose an image of each role: those among the images tried."""
    is_whole: bool
    """Whether more effort would have changed nothing."""


class Step:
    """`solved` is the lower quotient, and perhaps a side one."""

    def __init__(self, space: Space, upper: Quotient, *solved: Quotient) -> None:
        kind = SidedSource if solved[1:] else Source
        self.sources = [kind(space, role, upper, *solved) for role in range(len(space.sizes))]
        self.upper, self.target = upper, hash_target(space, upper)
        self.new = upper.new_characters(*solved)
        self._singles = single_roles(space, upper, solved)
        singles = [self.sources[n] for n in self._singles]
        self._parity = Parity(space, upper, singles) if singles else None
        classes = int(self.new.sum())
        rounds = classes + _SPARE_SAMPLES, _SAMPLES + _SAMPLES_PER_CLASS * classes
        self._samples = () if solved[1:] else rounds
        self._bits = sum(len(source.sieve.terms) for source in self.sources)
        self.judging_effort = _JUDGING_OVERHEAD + _JUDGING_PER_BIT * self._bits * sum(self._samples)

    def judge(self, parent: Sequence[Array], state: Words) -> tuple[float, float]:
        """Return the log of the chance that images over a parent are a solution, and the effort.

        It is -inf if the target is outside the lattice of a sample's counts, which a small sample
        mostly shows. A side has no such samples.
        """
        chance, effort = 0.0, _JUDGING_OVERHEAD
        for number in self._samples:
            pairs = zip(self.sources, parent, strict=True)
            powers = sum(x.sampled_powers(image, number, state) for x, image in pairs)
            chance = log_chance_at(self.upper, self.new, np.asarray(powers), self.sources[0].powers)
            effort += _JUDGING_PER_BIT * self._bits * number
            if chance == -inf:
                break
        return chance, effort

    def attempt(
        self, parent: Sequence[Array], effort: float, memory: int, most: int, state: Words
    ) -> Attempt:
        """Find up to `most` solutions. Equal hashes make one all but certain."""
        roles = [x.over(image, state) for x, image in zip(self.sources, parent, strict=True)]
        share, singles = 1.0, [roles[n] for n in self._singles]
        if self._parity and prod(role.supply.images for role in singles) > _WORTH_PARITY:
            pairs = _CHOICE_OF_PAIRS * affordable_pairs(effort)
            if not (restricted := self._parity.restricted(singles, pairs, state)):
                return Attempt([], _PARITY_EFFORT, 0, 1, True)
            (roles[self._singles[0]], roles[self._singles[1]]), share = restricted
        supplies = [role.supply for role in roles]
        order, pools, tried, cuts = by_length(supplies), dict[int, Words](), [], [share < 1]
        lists: list[Words] = []

        def fill(role: int, quota: Quota) -> Quota:
            pools[role], count = roles[role].pool(quota, state)
            hashes = pools[role][0]
            lists.append(np.ascontiguousarray(hashes) if role == order[-1] else distinct(hashes))
            tried.append(count)
            is_thinned = quota.kept < min(count, 2 * len(hashes))
            cuts.append(quota.tried < supplies[role].images or is_thinned)
            return Quota(count, len(lists[-1]))

        words = max(source.draws.words for source in self.sources)
        spent, children = spend(effort, supplies, pool_for(memory, words), fill), {}
        if len(lists[-1]):
            turn = int(state[0] >> np.uint64(34))
            for role, hits in zip(order, match(lists, self.target, most, turn), strict=True):
                if len(hits):
                    at = places(np.ascontiguousarray(pools[role][0]), hits, turn)
                    children[role] = self.sources[role].bits(pools[role][:, at])
        share *= prod(n / supplies[role].images for n, role in zip(tried, order, strict=False))
        found = [children[role] for role in sorted(children)]
        return Attempt(found, spent, sum(tried), share, not any(cuts))


def distinct(hashes: Words) -> Words:
    """Quicker than `np.unique`."""
    ordered = np.sort(hashes)
    return np.append(ordered[:1], ordered[1:][ordered[:-1] != ordered[1:]])


def steps(space: Space, chain: Chain) -> Iterator[Step]:
    solved: Chain = chain[:1]
    for upper in chain[1:]:
        yield Step(space, upper, *solved)
        solved = solved_after(solved, upper)
