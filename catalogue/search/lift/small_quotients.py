"""Small quotients, solved by listing every image. One with no solution empties its space.

Each role keeps the images that are in some solution, and all their lifts are matched at once.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import inf, prod

import numpy as np

from catalogue.search.density import has_blocks, root_image
from catalogue.search.kernels.bits import Array
from catalogue.search.kernels.draws import sums_over
from catalogue.search.kernels.matching import match
from catalogue.search.lift.source import Source, hash_target
from catalogue.search.lift.step import distinct
from catalogue.search.quotients import Quotient, quotients, subset_counts
from catalogue.search.space import Space

# The limits of one quotient, for a check of some milliseconds. `patience` multiplies them.
_MAX_FIBRES = 9
_MAX_PARENTS, _MAX_LIFTS, _MAX_IMAGES, _MAX_PAIRS = 200, 10_000_000, 30_000, 10_000_000
_MAX_SOLUTIONS = 2000

Images = list[Array]
"""For each role, a row for each image."""


@lru_cache(maxsize=256)
def _source(space: Space, role: int, upper: Quotient, lower: Quotient) -> Source:
    return Source(space, role, upper, lower)


def _lifts(source: Source, parents: Array, patience: int) -> Array | None:
    """A pool of every image over the parents that is within the bound, or None if too many are."""
    state, pools, left = np.zeros(1, np.uint64), [], _MAX_IMAGES * patience
    if len(parents) > _MAX_PARENTS * patience:
        return None
    every = [source.over(parent, state) for parent in parents]
    if sum(candidates.supply.images for candidates in every) > _MAX_LIFTS * patience:
        return None
    for candidates in every:
        count = candidates.supply.images
        pool = np.empty((1 + 2 * source.draws.words, int(min(count + 1, left))), np.uint64)
        pool, tried = candidates.fill(count, inf, state, pool)
        if pool.shape[1] == left or tried < count:
            return None
        pools.append(pool.copy())
        left -= pool.shape[1]
    return np.hstack(pools)


def _solved(
    space: Space, lower: Quotient, upper: Quotient, parents: Images, patience: int
) -> Images | None:
    """The images that may be in a solution, or None if they are too many to tell."""
    bare, found = replace(space, sizes=()), []
    sources = [_source(bare, role, upper, lower) for role in range(len(parents))]
    for source, rows in zip(sources, parents, strict=True):
        if (pool := _lifts(source, rows, patience)) is None:
            return None
        if not pool.size:
            return [rows[:0] for rows in parents]
        found.append(pool)
    lists = [distinct(pool[0]) for pool in found]
    order = sorted(range(len(lists)), key=lambda role: len(lists[role]))
    if prod(len(lists[role]) for role in order[:-1]) > _MAX_PAIRS * patience:
        return None
    most = _MAX_SOLUTIONS * patience
    hits = match([lists[role] for role in order], hash_target(space, upper), most)
    # With four lists, a hit names just one of the pairs that have its sum.
    sure = 0 if len(hits[0]) == most else len(order) if len(order) < 4 or not len(hits[0]) else 2
    for role, hashes in list(zip(order, hits, strict=True))[len(order) - sure :]:
        found[role] = found[role][:, np.isin(found[role][0], hashes)]
    return [
        sums_over(source.bits(pool), source.digits.onto(fibres)).astype(np.int64)
        for source, pool, fibres in zip(sources, found, upper.fibres, strict=True)
    ]


@lru_cache(maxsize=4096)
def _least_square(atoms: tuple[int, ...]) -> int:
    return int(((2 * subset_counts(atoms).nonzero()[0] - sum(atoms)) ** 2).min())


def _is_too_uneven(space: Space, quotient: Quotient) -> bool:
    """Whether the squares of the ±1 sums over the cosets must exceed what Parseval allows."""
    least = 0
    for role, fibres in zip(space.shape.roles, quotient.fibres, strict=True):
        least += len(role.blocks) * int(fibres.lengths @ list(map(_least_square, fibres.atoms)))
    return least > space.order


def verdicts(space: Space, patience: int = 1) -> Iterator[tuple[Quotient, bool]]:
    """Yield each quotient that could be listed, and whether it has a solution. Stop at a no."""
    trivial, *others = quotients(space.orbits)
    known = {trivial: [root_image(space, role)[None] for role in range(len(space.sizes))]}
    for upper in others:
        if patience == 1 and max(len(fibres.chosen) for fibres in upper.fibres) > _MAX_FIBRES:
            continue
        lower = max(filter(upper.covers, known), key=lambda quotient: quotient.order)
        if (images := _solved(space, lower, upper, known[lower], patience)) is not None:
            yield upper, len(images[0]) > 0
            if not len(images[0]):
                return
            known[upper] = images


def unsolvable_quotient(space: Space, patience: int = 1) -> int | None:
    """Return the order of a quotient that has no solution, if a small one has none."""
    if not has_blocks(space):
        return 1
    for quotient in quotients(space.orbits)[1:-1]:
        if _is_too_uneven(space, quotient):
            return quotient.order
    return next((q.order for q, solvable in verdicts(space, patience) if not solvable), None)
