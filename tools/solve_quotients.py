"""Search a chain of small quotients in full. If the last has no solution, the space is empty.

    python tools/solve_quotients.py 234 --border 5/6 --twist 181 --multipliers 55 --chain 3,6,18

It takes the options of `catalogue search` that name a space, and tries each border and sizes that
they leave open. It reaches further than the search's own check, because it bounds each block by
what the others need: the squares of all the images add up to the count at the shift 0.
"""

import argparse
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import product
from pathlib import Path

import numpy as np
from searches import add_run, file_of

from catalogue.maths.classes import checksum
from catalogue.maths.maps import firsts
from catalogue.maths.run_record import RunRecord
from catalogue.search.kernels.bits import Array, Words
from catalogue.search.kernels.matching import match
from catalogue.search.lift.chains import named, written_chain
from catalogue.search.lift.plan import lift
from catalogue.search.lift.source import hash_form, hash_target
from catalogue.search.lift.step import distinct
from catalogue.search.quotients import Fibres, Quotient, quotients, subset_counts
from catalogue.search.request import read_command
from catalogue.search.run.driver import Outcome
from catalogue.search.space import Space
from catalogue.version import __version__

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


def hashes(upper: Quotient, role: int, images: Array) -> Words:
    """A random linear form in the difference counts of the role's blocks."""
    at = firsts(upper.cosets)
    form, columns, found = hash_form(upper, role, at), upper.fibres[role].of_element[at], []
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
    keys = hashes(upper, role, images)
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


def solutions(space: Space, chain: Sequence[Quotient]) -> Iterator[Solution]:
    """Yield those of the last quotient. The chain starts with the trivial one."""
    if len(chain) == 1:
        yield tuple((size,) for size in space.sizes)
    else:
        for parent in solutions(space, chain[:-1]):
            yield from children(space, chain[-2], chain[-1], parent)


def record_empty(space: Space, chain: str, seconds: float, folder: Path) -> None:
    """Add a finished run with no class, so that `prospects` leaves the space out."""
    plan = lift(space, replace(space.options, chain=chain))
    record = RunRecord(
        method=plan.method,
        group=plan.group.name,
        parameters=None,
        multipliers=plan.multipliers,
        seed=0,
        shards=1,
        shards_done=1,
        finished=True,
        blocks=0,
        classes=0,
        checksum=checksum([]),
        core_seconds=round(seconds, 2),
        version=__version__,
        **plan.details,
    )
    add_run(folder / file_of(plan, "symmetric"), Outcome(record, []))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("v")
    parser.add_argument("--chain", required=True)
    parser.add_argument("--out", type=Path, help="where to record the empty spaces: data/searches")
    given, others = parser.parse_known_args()
    subject, options = read_command(" ".join(["catalogue search", given.v, *others]))
    if (asked := Space.of(subject, options)).shape.is_skew:
        parser.error("it takes only twisted spaces")
    for bare in [asked] if options.cosets else asked.with_each_border():
        chain = [quotients(bare.orbits)[0], *(x[0] for x in named(bare, given.chain)[:-1])]
        for sizes in [options.sizes] if options.sizes else bare.shape.sizes(bare.group.order):
            space, start = replace(bare, sizes=sizes), time.process_time()
            is_solvable = any(solutions(space, chain))
            print(f"cosets {space.cosets}, sizes {sizes}: {'solvable' if is_solvable else 'empty'}")
            if given.out and not is_solvable:
                record_empty(space, written_chain(chain), time.process_time() - start, given.out)


if __name__ == "__main__":
    main()
