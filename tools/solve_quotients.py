"""List every solution of a chain of small quotients. If the last has none, the space is empty.

    python tools/solve_quotients.py 234 --border 5/6 --twist 181 --multipliers 55 --chain 6,18

It takes the options of `catalogue search` that name a space, and tries each border and sizes that
they leave open. It reaches further than the search's own check, because it bounds each block by
what the others need: the squares of all the images add up to the count at the shift 0.
"""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, product

import numpy as np

from catalogue.maths.automorphisms import addition
from catalogue.maths.maps import firsts
from catalogue.maths.shapes import Move
from catalogue.search.kernels.bits import Array, Words
from catalogue.search.kernels.matching import match
from catalogue.search.lift.chains import named
from catalogue.search.lift.source import hash_target, hash_weights
from catalogue.search.lift.step import distinct
from catalogue.search.quotients import Fibres, Quotient, quotients, subset_counts
from catalogue.search.request import read_command
from catalogue.search.space import Space

_MOST = 1 << 22  # solutions over one parent
_ROWS = 1 << 12  # hashed at once

Image = tuple[int, ...]
Solution = tuple[Image, ...]


def choices(lower: Fibres, upper: Fibres, parent: Image) -> Iterator[tuple[Array, Array]]:
    """For each lower fibre, yield the images that are 0 elsewhere, and their sums of squares."""
    below = lower.of_element[upper.chosen]
    for n, count in enumerate(lower.lengths * parent):
        own = np.flatnonzero(below == n)
        values = [subset_counts(upper.atoms[fibre]).nonzero()[0] for fibre in own]
        grid = np.stack(np.meshgrid(*values), axis=-1).reshape(-1, len(own))
        grid = grid[grid @ upper.lengths[own] == count]
        images = np.zeros((len(grid), len(below)), np.int16)
        images[:, own] = grid
        yield images, grid**2 @ upper.lengths[own]


def images_within(parts: Sequence[tuple[Array, Array]], spare: int) -> Array:
    """Join the choices, if their squares exceed the least by no more than `spare`."""
    images, excess = np.zeros_like(parts[0][0][:1]), np.zeros(1, np.int16)
    for rows, squares in parts:
        more = (squares - squares.min()).astype(np.int16)
        old, new = np.nonzero(excess[:, None] + more <= spare)
        images, excess = images[old] + rows[new], excess[old] + more[new]
    return images


def hashes(space: Space, upper: Quotient, role: int, images: Array) -> Words:
    """A random linear form in the difference counts of the role's blocks."""
    at, table = firsts(upper.cosets), space.orbits.table
    differences = addition(space.group)[np.ix_(at, table(Move.NEGATE)[at])]
    weights = hash_weights(upper)[upper.cosets]
    form = sum(weights[table(move)[differences]] for move in space.shape.roles[role].blocks)
    columns, found = upper.fibres[role].of_element[at], []
    halves = np.array(np.divmod(form, np.uint64(1 << 32)), float)  # exact, and quick to multiply
    for start in range(0, len(images), _ROWS):
        counts = images[start : start + _ROWS, columns].astype(float)
        high, low = np.einsum("hij,ij->hi", counts @ halves, counts).astype(np.uint64)
        found.append((high << np.uint64(32)) + low)
    return np.concatenate(found)


@lru_cache(maxsize=6)
def lifts(
    space: Space, lower: Quotient, upper: Quotient, role: int, parent: Image, spare: int
) -> tuple[Array, Words, Words]:
    """Return the images, their hashes, and the distinct hashes. Many parents share a role's."""
    parts = list(choices(lower.fibres[role], upper.fibres[role], parent))
    images = images_within(parts, spare // len(space.shape.roles[role].blocks))
    keys = hashes(space, upper, role, images)
    return images, keys, distinct(keys)


def children(
    space: Space, lower: Quotient, upper: Quotient, parent: Solution
) -> Iterator[Solution]:
    spare = int(upper.counts(space.powers)[0])
    for n, role in enumerate(space.shape.roles):
        for _, squares in choices(lower.fibres[n], upper.fibres[n], parent[n]):
            if not len(squares) or (spare := spare - len(role.blocks) * int(squares.min())) < 0:
                return
    roles = [lifts(space, lower, upper, role, image, spare) for role, image in enumerate(parent)]
    order = sorted(range(len(roles)), key=lambda role: len(roles[role][2]))
    hits = match([roles[role][2] for role in order], hash_target(space, upper), _MOST)
    if len(hits[0]) == _MOST:
        sys.exit(f"the quotient of order {upper.order} has too many solutions to list")
    for hit in zip(*(hits[order.index(role)] for role in range(len(roles))), strict=True):
        fitting = (images[keys == key] for (images, keys, _), key in zip(roles, hit, strict=True))
        yield from product(*(map(tuple, images.tolist()) for images in fitting))


def solutions(space: Space, chain: Sequence[Quotient]) -> Iterator[int]:
    """Yield their number in each quotient."""
    solved: list[Solution] = [tuple((size,) for size in space.sizes)]
    for lower, upper in pairwise([quotients(space.orbits)[0], *chain]):
        solved = [child for parent in solved for child in children(space, lower, upper, parent)]
        yield len(solved)


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] in ("-h", "--help"):
        sys.exit(__doc__)
    subject, options = read_command(" ".join(["catalogue search", *sys.argv[1:]]))
    given = Space.of(subject, options)
    if given.shape.is_skew or not options.chain:
        sys.exit("give a twisted space, and a --chain")
    for bare in [given] if options.cosets else given.with_each_border():
        for sizes in [options.sizes] if options.sizes else bare.shape.sizes(bare.group.order):
            space = replace(bare, sizes=sizes)
            chain = [fitting[0] for fitting in named(space, options.chain)[:-1]]
            counts = ", ".join(map(str, solutions(space, chain)))
            print(f"cosets {space.cosets}, sizes {sizes}: {counts} solutions", flush=True)


if __name__ == "__main__":
    main()
