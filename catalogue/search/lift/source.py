"""The blocks of one role that lie over an image: counted, drawn, judged and hashed."""

from math import inf

import numpy as np

from catalogue.maths import maps
from catalogue.search.kernels.bits import Array, Words
from catalogue.search.lift.effort import Quota
from catalogue.search.lift.pools import Sieve, draws, fill
from catalogue.search.lift.setting import B, Quotient, Sizes
from catalogue.search.two_pass.spectrum import margin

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

    def __init__(self, lower: Quotient, upper: Quotient, role: int, *sides: Quotient) -> None:
        setting, self.fibres = upper.setting, lower.fibres[role]
        self.order = np.argsort(self.fibres.fibre, kind="stable")
        self.draws = draws(self.fibres.fibre[self.order], self.fibres.weight[self.order])
        new, v = upper.new_characters(lower, *sides), setting.group.order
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

    def images(self, blocks: Array) -> Array:
        """Return the images in the lower quotient of blocks that are rows of atoms."""
        return self.fibres.images(blocks)

    def log_blocks(self, images: Array) -> Array:
        """Return the logarithm of the number of blocks with each image."""
        return self.fibres.log_blocks(images)

    def count(self, image: Array, state: Words) -> tuple[float, float]:
        """Return the number of blocks with an image, and the pairs of halves to draw for each."""
        return float(np.rint(np.exp(self.log_blocks(image)))), 1.0

    def fill(
        self, image: Array, share: float, threshold: float, state: Words, pool: Words
    ) -> tuple[int, int]:
        """Try this share of the blocks with an image. Return how many were kept, and tried."""
        return fill(self.draws, self.sieve, image, share, threshold, state, pool)

    def blocks(self, heads: Words, tails: Words) -> Array:
        """Return blocks as rows of 0 and 1, with a column for each atom."""
        middle = self.draws.starts[self.draws.cut]
        at = np.argsort(self.order)
        words = np.where(at < middle, heads[:, None], tails[:, None])
        shifts = np.where(at < middle, at, at - middle).astype(np.uint64)
        return np.asarray(words >> shifts & np.uint64(1), np.int64)

    def pool(self, image: Array, total: float, quota: Quota, state: Words) -> tuple[Words, int]:
        """Return rows of hashes, heads and tails for the flattest blocks, and the blocks tried."""
        threshold = inf
        if quota.kept < quota.tried:
            wanted = min(quota.tried, max(4096, _PILOT * quota.tried / quota.kept), 1 << 22)
            pilot = np.empty((4, int(2 * wanted) + 64), np.uint64)
            count, tried = self.fill(image, wanted / total, inf, state, pilot)
            if (rank := int(tried * quota.kept / quota.tried)) < count:
                threshold = float(np.partition(pilot[3, :count], rank)[rank]) + 1
        pool = np.empty((3, int(1.5 * quota.kept) + 64), np.uint64)
        share = 1.0 if quota.tried >= total else quota.tried / total
        count, tried = self.fill(image, share, threshold, state, pool)
        return pool[:, :count], tried
