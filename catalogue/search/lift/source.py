"""The images of one role in one step: their tables, and pools of them.

A hash is a random linear form in the difference counts, so those of a solution add up to a target.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from catalogue.maths.automorphisms import addition
from catalogue.maths.shapes import Move
from catalogue.search.density import powers_of
from catalogue.search.kernels.bits import Array, Words
from catalogue.search.kernels.draws import DISTINCT, count_parts, sample, unpack
from catalogue.search.kernels.lanes import LANES
from catalogue.search.lift.effort import Quota, Supply, choosiest
from catalogue.search.lift.keys import Keys, fill_keyed
from catalogue.search.lift.pools import Sieve, fill
from catalogue.search.quotients import Digits, Quotient
from catalogue.search.space import Space

_SINGLE_SHARE = 0.5
"""In a quotient, a block with no image aims at this part of its share of the power, and leaves the
rest to the others. It has fewer atoms, and a flat image leaves it more choices."""
_SCORE_SCALE = 2048  # scores are kept as whole numbers
_ROOM = 1.5  # for the images that a pool should get, since its threshold is only an estimate
_TOO_FEW = 1 / 8  # of a quota: a pilot favours common images, so its threshold can be too strict
_PILOT_PASSES = 48  # images of a pilot sample that should pass the threshold drawn from it
_PILOTS = 1 << 12, 1 << 21  # the least and the most images in a pilot sample


def hash_weights(upper: Quotient) -> Words:
    """Return a random weight for each coset in `upper.shifts`, and 0 for the others."""
    weights = np.zeros(upper.order, np.uint64)
    weights[upper.shifts] = np.random.PCG64(0).random_raw(len(upper.shifts))
    return weights


def hash_target(space: Space, upper: Quotient) -> np.uint64:
    """Return what the hashes of the roles add up to in a solution."""
    counts = upper.counts(space.powers).astype(np.uint64)
    return np.uint64(counts @ hash_weights(upper)[upper.shifts])


def hash_form(upper: Quotient, role: int, at: Array) -> Words:
    """Return the hash of a role's blocks, as a quadratic form in its counts at these elements."""
    orbits, weights = upper.orbits, hash_weights(upper)[upper.cosets]
    weights = np.sum([weights[orbits.table(move)] for move in orbits.roles[role].blocks], axis=0)
    differences = addition(orbits.group)[np.ix_(at, orbits.table(Move.NEGATE)[at])]
    return np.asarray(weights[differences])


def _terms(digits: Digits, upper: Quotient, role: int) -> Words:
    form = digits.per_bit(digits.per_bit(hash_form(upper, role, digits.elements)).T)
    return np.ascontiguousarray(np.triu(form) + np.triu(form.T, 1))


def _aims(upper: Quotient, role: int) -> Array:
    """The share of the power at which the role's images are most likely to be in a solution."""
    orbits, shares = upper.orbits, upper.orbits.shares
    doubles = np.array([[bool(other.images)] for other in orbits.roles])
    if upper.order < orbits.group.order and doubles.any():
        spare = (1 - _SINGLE_SHARE) * (shares * ~doubles).sum(axis=0)
        shares = np.where(doubles, shares + spare / doubles.sum(), _SINGLE_SHARE * shares)
    return np.asarray(shares[role])


class Source:
    """Its images lie in the least quotient that covers the lower and the upper one.

    The tables do not depend on the sizes of the space.
    """

    def __init__(self, space: Space, role: int, upper: Quotient, *solved: Quotient) -> None:
        orbits, new = space.orbits, upper.new_characters(*solved)
        self.views = [solved[0].fibres[role]]
        """A parent has an image in each of these, one after another."""
        self.digits = Digits(self.views[0], upper.join(solved[0]).fibres[role])
        self.draws = self.digits.draws
        self.powers = space.powers[new]
        rows = orbits.transforms[role][self.digits.elements][:, new] / self.powers[:, None] ** 0.5
        emphasis = np.bincount(orbits.character_classes)[new] * self.powers**2
        slopes = _SCORE_SCALE * np.sqrt(emphasis / emphasis.max())
        self.sieve = Sieve(
            int(self.draws.places[self.draws.starts[self.draws.cut]]),
            np.ascontiguousarray(self.digits.per_bit(rows), np.float32),
            rows.shape[2],
            slopes.astype(np.float32),
            (-slopes * _aims(upper, role)[new]).astype(np.float32),
            _terms(self.digits, upper, role),
        )

    def log_blocks(self, parents: Array) -> Array:
        """Return the logarithm of the number of blocks over each parent."""
        return self.views[0].log_blocks(parents)

    def over(self, parent: Array, state: Words) -> "Candidates":
        count = float(count_parts(self.draws, DISTINCT, parent).sum())
        return Candidates(self, parent, Supply(count, self.sieve.transforms.shape[1]))

    def bits(self, columns: Words) -> Array:
        """Return some images of a pool as rows of bits."""
        return unpack(self.draws, np.ascontiguousarray(columns[1:].T))

    def shares(self, bits: Array) -> Array:
        """Return [image, new class of characters]: its share of a family's power."""
        return powers_of(bits, self.sieve.transforms, len(self.powers))

    def sampled_powers(self, parent: Array, number: int, state: Words) -> Array:
        return self.shares(sample(self.draws, parent, number, state)) * self.powers


class Candidates(NamedTuple):
    """The images of one role over one parent, or those of them that meet some keys."""

    source: Source
    parent: Array
    supply: Supply
    keys: Keys | None = None

    def keyed(self, keys: Keys, rarity: float) -> "Candidates":
        """Keep the one in `rarity` that meets the keys."""
        return self._replace(supply=self.supply.thinned(rarity), keys=keys) if rarity > 1 else self

    def fill(self, tried: float, threshold: float, state: Words, pool: Words) -> tuple[Words, int]:
        """Try about this many images. Return the part of the pool that is used, and the number."""
        wanted = inf if tried >= self.supply.images else tried * self.supply.rarity
        given = self.source.draws, self.source.sieve, self.parent, wanted, threshold, state, pool
        count, tried = fill_keyed(self.keys, *given) if self.keys else fill(*given)
        return pool[:, :count], tried

    def pool(self, quota: Quota, state: Words) -> tuple[Words, int]:
        """Return a pool of the flattest images, and the number tried."""

        def room(images: float, *, scored: bool = False) -> Words:
            rows = 1 + 2 * self.source.draws.words + scored
            return np.empty((rows, int(_ROOM * images) + LANES**2), np.uint64)

        (most, kept), threshold = quota, inf
        if kept < most:
            size = min(most, max(_PILOTS[0], _PILOT_PASSES * most / kept), _PILOTS[1])
            pilot, tried = self.fill(size, inf, state, room(size, scored=True))
            if size == most:
                return pilot[:-1, np.argsort(pilot[-1], kind="stable")[: int(kept)]], tried
            passing = (pilot.shape[1] + 1) / (tried + 1)
            most = min(most, kept * choosiest(len(self.source.powers)) / passing)
            if (rank := int(tried * kept / most)) < pilot.shape[1]:
                threshold = float(np.partition(pilot[-1], rank)[rank]) + 1
        pool, tried = self.fill(most, threshold, state, room(kept))
        if threshold < inf and pool.shape[1] < _TOO_FEW * kept:
            return self.fill(most, inf, state, room(kept))
        return pool, tried
