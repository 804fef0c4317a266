"""One step of a lift: from a solution in one quotient to solutions in a larger one."""

from functools import cached_property
from math import inf

import numpy as np

from catalogue.search.bits import Array, Words
from catalogue.search.lift import maps
from catalogue.search.lift.effort import Quota, cost, quotas
from catalogue.search.lift.matching import match
from catalogue.search.lift.pools import Sieve, draws, fill
from catalogue.search.lift.setting import ROLES, B, Quotient, Sizes
from catalogue.search.spectrum import margin

_LEAN = 0.5
"""In a quotient, A and D aim at this share of their mean power: more blocks have such images."""
_PILOT = 48  # blocks of a pilot sample that should pass the threshold drawn from it


def hash_weights(upper: Quotient) -> Words:
    """Return a random weight for each coset in `upper.shifts`, and 0 for the others."""
    weights = np.zeros(upper.order, np.uint64)
    weights[upper.shifts] = np.random.PCG64(0).random_raw(len(upper.shifts))
    return weights


def hash_form(upper: Quotient, role: int) -> Words:
    """Return [coset, coset]: the quadratic form that hashes an image's difference counts."""
    group = upper.setting.group
    weights = hash_weights(upper)[upper.cosets]
    if role == B:
        weights = weights + weights[maps.table(group, upper.setting.twist)]
    at = maps.points(group)[maps.firsts(upper.cosets)]
    return np.asarray(weights[maps.elements(group, at[:, None] - at)])


def hash_target(upper: Quotient, sizes: Sizes) -> np.uint64:
    """Return what the hashes of A, B and D add up to in a family."""
    counts = upper.setting.target(sizes) @ upper.folding
    return np.uint64(counts.astype(np.uint64) @ hash_weights(upper)[upper.shifts])


class Source:
    """The blocks of one role in one step."""

    def __init__(self, lower: Quotient, upper: Quotient, role: int) -> None:
        setting, self.fibres = upper.setting, lower.fibres[role]
        self.order = np.argsort(self.fibres.fibre, kind="stable")
        self.draws = draws(self.fibres.fibre[self.order], self.fibres.weight[self.order])
        new, v = upper.characters & ~lower.characters, setting.group.order
        transforms = setting.transforms[role][self.order][:, new]
        over = upper.fibres[role]
        by_fibre = np.argsort(over.of_coset, kind="stable")
        starts = maps.firsts(over.of_coset[by_fibre])
        form = hash_form(upper, role)[np.ix_(by_fibre, by_fibre)]
        form = np.add.reduceat(np.add.reduceat(form, starts), starts, axis=1)
        fibre, weight = over.fibre[self.order], over.weight[self.order].astype(np.uint64)
        terms = form[np.ix_(fibre, fibre)] * weight * weight[:, None]
        emphasis = np.bincount(setting.character_classes)[new]
        means = [(t[:, new] ** 2).sum(axis=(0, 2)) for t in setting.transforms]
        centres = v * means[role] / sum(means)
        if upper.order < v:
            centres = v - _LEAN * (v - centres) if role == B else _LEAN * centres
        slopes = 8 * np.sqrt(emphasis / emphasis.max())  # scores are kept as whole numbers
        self.sieve = Sieve(
            np.ascontiguousarray(transforms.reshape(len(transforms), -1), np.float32),
            transforms.shape[2],
            slopes.astype(np.float32),
            (-slopes * centres).astype(np.float32),
            np.float32(v + margin(v)),
            np.ascontiguousarray(np.triu(terms) + np.triu(terms.T, 1)),
        )

    @cached_property
    def _logs(self) -> Array:
        logs = np.zeros((len(self.fibres.counts), max(map(len, self.fibres.counts))))
        for row, counts in zip(logs, self.fibres.counts, strict=True):
            row[: len(counts)] = np.log(np.maximum(counts, 1))
        return logs

    def log_blocks(self, images: Array) -> Array:
        """Return the logarithm of the number of blocks with each image."""
        return np.asarray(self._logs[np.arange(images.shape[-1]), images].sum(axis=-1))

    def images(self, blocks: Array) -> Array:
        """Return the images in the lower quotient of blocks that are rows of atoms."""
        spread = self.fibres.fibre[:, None] == np.arange(len(self.fibres.counts))
        return np.asarray(blocks * self.fibres.weight @ spread)

    def blocks(self, heads: Words, tails: Words) -> Array:
        """Return blocks as rows of 0 and 1, with a column for each atom."""
        middle = self.draws.starts[self.draws.cut]
        at = np.argsort(self.order)
        words = np.where(at < middle, heads[:, None], tails[:, None])
        shifts = np.where(at < middle, at, at - middle).astype(np.uint64)
        return np.asarray(words >> shifts & np.uint64(1), np.int64)

    def pool(self, image: Array, total: float, quota: Quota, state: Words) -> tuple[Words, int]:
        """Return rows of hashes, heads and tails for the flattest blocks, and the blocks tried."""
        threshold, tables = inf, (self.draws, self.sieve, image)
        if quota.kept < quota.tried:
            wanted = min(quota.tried, max(4096, _PILOT * quota.tried / quota.kept), 1 << 22)
            pilot = np.empty((4, int(2 * wanted) + 64), np.uint64)
            count, tried = fill(*tables, wanted / total, inf, state, pilot)
            if (rank := int(tried * quota.kept / quota.tried)) < count:
                threshold = float(np.partition(pilot[3, :count], rank)[rank]) + 1
        pool = np.empty((3, int(1.5 * quota.kept) + 64), np.uint64)
        share = 1.0 if quota.tried >= total else quota.tried / total
        count, tried = fill(*tables, share, threshold, state, pool)
        return pool[:, :count], tried


class Step:
    """The tables that lift solutions from one quotient to the next."""

    def __init__(self, lower: Quotient, upper: Quotient, sizes: Sizes) -> None:
        self.sources = [Source(lower, upper, role) for role in ROLES]
        self.setting, self.target = upper.setting, hash_target(upper, sizes)
        self.characters = len(self.sources[B].sieve.slopes)
        self.is_last = upper.order == upper.setting.group.order

    def attempt(
        self, images: list[Array], effort: float, pool: int, most: int, rng: np.random.Generator
    ) -> tuple[list[Array], float, int]:
        """Return up to `most` solutions as rows of A, B and D, the effort, and the blocks tried.

        Equal hashes make a solution all but certain. The caller checks the final ones.
        """
        pairs = list(zip(self.sources, images, strict=True))
        totals = [float(np.rint(np.exp(source.log_blocks(image)))) for source, image in pairs]
        state = rng.bit_generator.random_raw(1)
        pools = [np.empty((3, 0), np.uint64)] * 3
        spent = [Quota(0, 0)] * 3
        allowed = quotas(effort, totals, self.characters, pool)
        for role in sorted(ROLES, key=totals.__getitem__):
            rows, tried = self.sources[role].pool(images[role], totals[role], allowed[role], state)
            if not self.is_last:  # images with one hash lift differently, so each needs a chance
                rows = np.roll(rows, rng.integers(1 << 30), axis=1)
            if role != B:
                rows = rows[:, np.unique(rows[0], return_index=True)[1]]
            pools[role], spent[role] = rows, Quota(tried, rows.shape[1])
            if not rows.size:
                break
        a, b, d = (np.ascontiguousarray(rows[0]) for rows in pools)
        hits = np.empty((0, 2), np.uint64)
        if len(a) and len(b) and len(d):
            hits = match(self.target - a, -d, b, most, int(rng.integers(1 << 30)))
        solutions = [np.empty((0, 0), np.int64)] * 3
        if len(hits):
            found = self.target - hits[:, 0], hits.sum(axis=1), -hits[:, 1]
            solutions = [
                source.blocks(*rows[1:, places(rows[0], hashes)])
                for source, rows, hashes in zip(self.sources, pools, found, strict=True)
            ]
        return solutions, cost(spent, self.characters), int(sum(quota.tried for quota in spent))


def places(hashes: Words, wanted: Words) -> Array:
    """Return a place in `hashes` for each of a few that are known to be there."""
    marks = np.zeros(1 << 16, bool)
    marks[wanted >> np.uint64(48)] = True
    near = np.flatnonzero(marks[hashes >> np.uint64(48)])
    near = near[np.argsort(hashes[near], kind="stable")]
    return np.asarray(near[np.searchsorted(hashes[near], wanted)])
