"""Rewrite the tables of T-sequences and of Williamson rows, which Cooper–Wallis multiplies.

    python tools/tables.py     # about a minute; the seeds are fixed

Four rows of signs whose product is -1 at every place are T-sequences in disguise: each column is
plus or minus a column of Williamson's signs, and says which sequence is not 0 there.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product
from math import isqrt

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
T_HEADER = """\
# T-sequences, written by tools/tables.py. A word has the letter of the sequence that is not 0
# at each place, as a capital for -1. Those of a publication are recovered from its family.
length\tsource\tword
"""
WILLIAMSON_ORDERS = 11, 17, 23, 29
"""The odd orders within easy reach that neither the series T nor the census has."""
WILLIAMSON_HEADER = """\
# Williamson rows, written by tools/tables.py: four symmetric rows whose PAFs sum to 0.
order\tsource\ta\tb\tc\td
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


def _rows_on(orbits: Rows) -> tuple[Rows, NDArray[np.float64]]:
    """Return the rows of signs on these orbits, up to sign, and the greatest power of each."""
    bits = np.arange(1 << len(orbits) - 1)[:, None] >> np.arange(len(orbits)) & 1
    rows = (1 - 2 * bits) @ orbits
    return rows, abs(np.fft.rfft(rows)[:, 1:]).max(axis=1).round(6) ** 2


def _hashes(rows: Rows, weights: Rows) -> Rows:
    """Return a linear hash of the PAF of each row."""
    pafs = np.fft.irfft(abs(np.fft.rfft(rows)) ** 2, rows.shape[1]).round().astype(np.int64)
    return np.asarray(pafs[:, 1:] @ weights)


def _matched(pools: list[Rows], rng: np.random.Generator) -> Rows | None:
    """Return a row from each of four pools whose PAFs sum to 0, by meeting in the middle."""
    weights = rng.integers(2**48, size=pools[0].shape[1] - 1)
    a, b, c, d = (_hashes(rows, weights) for rows in pools)
    left, right = np.add.outer(a, b), np.add.outer(-c, -d)
    ours, theirs = np.sort(left, axis=None), np.sort(right, axis=None)
    met = ours[theirs.take(theirs.searchsorted(ours), mode="clip") == ours]
    if not len(met):
        return None
    places = *np.argwhere(left == met[0])[0], *np.argwhere(right == met[0])[0]
    return np.array([rows[i] for rows, i in zip(pools, places, strict=True)])


def _attempt(orbits: Rows, rng: np.random.Generator) -> Rows | None:
    """Give half of the orbits to two sequences, and half to the other two.

    Two rows of signs a and b on the same places stand for the sequences (a + b)/2 and (a - b)/2.
    """
    pools = []
    for half in np.array_split(rng.permutation(orbits), 2):
        rows, peaks = _rows_on(half)
        pools += [rows[np.argsort(peaks, kind="stable")[:KEPT]]] * 2
    if (found := _matched(pools, rng)) is None:
        return None
    a, b, c, d = found
    return np.array([(a + b) // 2, (a - b) // 2, (c + d) // 2, (c - d) // 2])


def _orbit_tables(t: int) -> Iterator[Rows]:
    """Yield the orbits of each cyclic group of multipliers of odd order, the fewest first."""
    groups = {subgroup([unit], t) for unit in units(t)}
    for group in sorted((h for h in groups if len(h) % 2), key=lambda h: (-len(h), h)):
        orbits = sorted({tuple(sorted({h * x % t for h in group})) for x in range(t)})
        if len(orbits) <= MOST_ORBITS:
            yield np.array([np.isin(np.arange(t), orbit) for orbit in orbits], np.int64)


def searched_t_sequences(t: int) -> Rows | None:
    rng = np.random.default_rng(t)
    attempts = (_attempt(orbits, rng) for orbits in _orbit_tables(t) for _ in range(ATTEMPTS))
    return next((found for found in attempts if found is not None), None)


def word(sequences: Rows) -> str:
    letters = (LETTERS[i] for i in abs(sequences).argmax(axis=0))
    signs = sequences.sum(axis=0)
    return "".join(x if sign > 0 else x.upper() for x, sign in zip(letters, signs, strict=True))


def write_t_sequences() -> None:
    found: dict[int, tuple[str, Rows]] = {}
    paths = sorted(DATA.glob("published/*.jsonl"), key=lambda x: (known_sources()[x.stem].date, x))
    for path in paths:
        for family in read_families(path):
            if (
                family.v % 2
                and not family.border
                and family.group.is_cyclic
                and family.v not in found
            ):
                if (sequences := undone(family)) is not None:
                    found[family.v] = path.stem, sequences
    for t in range(3, LONGEST + 1, 2):
        if t not in found and not golay_factors(t - 1):
            if (sequences := searched_t_sequences(t)) is not None:
                found[t] = "searches", sequences
    lines = (f"{t}\t{source}\t{word(rows)}\n" for t, (source, rows) in sorted(found.items()))
    write_text(DATA / "tables" / "t-sequences.tsv", [T_HEADER, *lines])


def searched_williamson(w: int) -> Rows:
    """Match all the symmetric rows, for each way to make 4w of the squares of their sums."""
    places, rng = np.arange(w), np.random.default_rng(w)
    rows, peaks = _rows_on(np.eye(w // 2 + 1, dtype=np.int64)[:, np.minimum(places, w - places)])
    rows = rows[peaks <= 4 * w]
    for sums in combinations_with_replacement(range(1, isqrt(4 * w) + 1, 2), 4):
        if sum(x * x for x in sums) == 4 * w:
            pools = [rows[abs(rows.sum(axis=1)) == sums[i]] for i in (0, 3, 1, 2)]
            if (found := _matched(pools, rng)) is not None:
                return found
    raise SystemExit(f"there are no Williamson rows of order {w}")


def write_williamson() -> None:
    lines = [WILLIAMSON_HEADER]
    for w in WILLIAMSON_ORDERS:
        words = ("".join(np.where(row > 0, "+", "-")) for row in searched_williamson(w))
        lines.append("\t".join([str(w), "searches", *words]) + "\n")
    write_text(DATA / "tables" / "williamson.tsv", lines)


if __name__ == "__main__":
    write_t_sequences()
    write_williamson()
