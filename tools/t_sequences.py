"""Rewrite data/tables/t-sequences.tsv, from the published families and from a search.

    python tools/t_sequences.py     # about a minute; the seeds are fixed

Four rows of signs whose product is -1 at every place are T-sequences in disguise: each column is
plus or minus a column of Williamson's signs, and says which sequence is not 0 there.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray

from catalogue import Family, read_families
from catalogue.api.shipped import DATA, known_sources
from catalogue.api.stock import LETTERS
from catalogue.constructions.recipes.plain import WILLIAMSON_SIGNS
from catalogue.constructions.recipes.sequences import golay_factors
from catalogue.files import write_text
from catalogue.maths.integers import subgroup, units
from catalogue.maths.matrices import signs_of

Rows = NDArray[np.int64]

LONGEST = 99
MOST_ORBITS = 31
"""Every row on half of the orbits is listed."""
KEPT = 1500
"""The flattest rows of each half. All their pairs are matched."""
ATTEMPTS = 40
HEADER = """\
# T-sequences, written by tools/t_sequences.py. A word has the letter of the sequence that is not 0
# at each place, as a capital for -1. Those of a publication are recovered from its family.
length\tsource\tword
"""


def undone(family: Family) -> Rows | None:
    """Return T-sequences that give a member of the family's class, if any do."""
    group = family.group
    first, *others = family.masks
    second, third, fourth = (
        [moved for x in (mask, group.negate(mask)) for moved in group.translates(x)]
        for mask in others
    )
    pairs = {first ^ b: b for b in second}
    for c, d, complement in product(third, fourth, (0, group.full)):
        if (b := pairs.get(c ^ d ^ complement ^ group.full)) is not None:
            rows = np.array([signs_of(group, x) for x in (first, b, c, d ^ complement)], np.int64)
            return WILLIAMSON_SIGNS.T @ rows // 4
    return None


def _flattest(orbits: Rows) -> Rows:
    """Return the rows of signs on these orbits, up to sign, whose greatest power is least."""
    bits = np.arange(1 << len(orbits) - 1)[:, None] >> np.arange(len(orbits)) & 1
    rows: Rows = (1 - 2 * bits) @ orbits
    peaks = abs(np.fft.rfft(rows)[:, 1:]).max(axis=1).round(6)
    return rows[np.argsort(peaks, kind="stable")[:KEPT]]


def _pair_hashes(rows: Rows, weights: Rows) -> Rows:
    """Return a linear hash of the summed PAFs of each two rows."""
    pafs = np.fft.irfft(abs(np.fft.rfft(rows)) ** 2, rows.shape[1]).round().astype(np.int64)
    hashes: Rows = pafs[:, 1:] @ weights
    return (hashes[:, None] + hashes).ravel()


def _attempt(orbits: Rows, rng: np.random.Generator) -> Rows | None:
    """Give half of the orbits to two sequences, and half to the other two. Meet in the middle.

    Two rows of signs a and b on the same places stand for the sequences (a + b)/2 and (a - b)/2.
    """
    halves = [_flattest(half) for half in np.array_split(rng.permutation(orbits), 2)]
    weights = rng.integers(2**48, size=orbits.shape[1] - 1)
    left, right = _pair_hashes(halves[0], weights), -_pair_hashes(halves[1], weights)
    ordered = np.sort(right)
    candidates = np.sort(left)
    met = candidates[ordered.take(ordered.searchsorted(candidates), mode="clip") == candidates]
    if not len(met):
        return None
    sequences = []
    for rows, hashes in zip(halves, (left, right), strict=True):
        a, b = rows[list(divmod(np.flatnonzero(hashes == met[0])[0], len(rows)))]
        sequences += [(a + b) // 2, (a - b) // 2]
    return np.array(sequences)


def _orbit_tables(t: int) -> Iterator[Rows]:
    """Yield the orbits of each cyclic group of multipliers of odd order, the fewest first."""
    groups = {subgroup([unit], t) for unit in units(t)}
    for group in sorted((h for h in groups if len(h) % 2), key=lambda h: (-len(h), h)):
        orbits = sorted({tuple(sorted({h * x % t for h in group})) for x in range(t)})
        if len(orbits) <= MOST_ORBITS:
            yield np.array([np.isin(np.arange(t), orbit) for orbit in orbits], np.int64)


def searched(t: int) -> Rows | None:
    rng = np.random.default_rng(t)
    attempts = (_attempt(orbits, rng) for orbits in _orbit_tables(t) for _ in range(ATTEMPTS))
    return next((found for found in attempts if found is not None), None)


def word(sequences: Rows) -> str:
    letters = (LETTERS[i] for i in abs(sequences).argmax(axis=0))
    signs = sequences.sum(axis=0)
    return "".join(x if sign > 0 else x.upper() for x, sign in zip(letters, signs, strict=True))


def main() -> None:
    found: dict[int, tuple[str, Rows]] = {}
    paths = sorted(DATA.glob("published/*.jsonl"), key=lambda x: (known_sources()[x.stem].date, x))
    for path in paths:
        for family in read_families(path):
            if family.v % 2 and family.group.is_cyclic and family.v not in found:
                if (sequences := undone(family)) is not None:
                    found[family.v] = path.stem, sequences
    for t in range(3, LONGEST + 1, 2):
        if t not in found and not golay_factors(t - 1):
            if (sequences := searched(t)) is not None:
                found[t] = "searches", sequences
    lines = (f"{t}\t{source}\t{word(rows)}\n" for t, (source, rows) in sorted(found.items()))
    write_text(DATA / "tables" / "t-sequences.tsv", [HEADER, *lines])


if __name__ == "__main__":
    main()
