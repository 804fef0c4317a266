"""The two passes on blocks with flat spectra, which families hold far more often than others.

Pass 2 walks: it scores every swap of two atoms, keeps those that meet the bound, and takes the
flattest. In pass 1 a swap would change S at random. But n_F modulo 2 is the product of F and -F
in the group ring over GF(2), so multiplying F by a unit u with u·ū = 1 leaves S as it is. So
pass 1 picks a flat S, and steps through the blocks F that go with it.
"""

from typing import Any

import numpy as np

from catalogue.maths.automorphisms import addition, multiples
from catalogue.search.kernels.bits import (
    ONE,
    ZERO,
    Array,
    Words,
    inner_kernel,
    kernel,
    lowest_bit,
    mix,
    piece_sums,
    popcount,
    signed,
    word,
    words_of,
)
from catalogue.search.kernels.lanes import LANES, above, larger, load, overflows, spread, store
from catalogue.search.two_pass.layout import Layout
from catalogue.search.two_pass.spectrum import (
    BATCH,
    Fingerprinter,
    byte_places,
    fingerprints,
    transform,
)

_TABU = 4  # moves for which an atom that has moved stays put
_UNITS = 48


@inner_kernel
def _emit(f: Fingerprinter, powers: Array, rows: Words, count: int) -> Any:
    """Fingerprint the batch that ends at `count`."""
    fingerprints(f, powers, rows[(count - 1) // BATCH * BATCH : count, 0])


@inner_kernel
def _score_swaps(rest: Array, columns: Array, at: int, bound: Any, scores: Array) -> Any:
    """Score a transform plus each of LANES atoms, and mark those that meet the bound."""
    score, peak = spread(0.0), spread(0.0)
    for j in range(0, len(rest), 2):
        x = spread(rest[j]) + load(columns, at + j * LANES)
        y = spread(rest[j + 1]) + load(columns, at + (j + 1) * LANES)
        power = x * x + y * y
        score, peak = score + power * power, larger(peak, power)
    store(scores, 0, score)
    return above(spread(bound), peak)


@kernel
def walk(
    atoms: Array, movable: Any, starts: Words, moves: int, bound: Any, f: Fingerprinter, rows: Words
) -> tuple[int, int]:
    """Fill rows (fingerprint, B) from walks. Return the rows made, and the blocks scored.

    `atoms` holds transforms as [atom, 2 * frequency + part]. Only `movable` atoms are swapped,
    and they are in the first word. Each start is a row of words.
    """
    width, count, scored = atoms.shape[1], signed(0), 0
    powers = np.zeros((width // 2, BATCH), np.float32)
    own, rest = np.empty(width, np.float32), np.empty(width, np.float32)
    columns, scores = np.empty(64 * width, np.float32), np.empty(LANES, np.float32)
    outside, moved = np.empty(64, np.int64), np.empty(64, np.int64)
    fixed = np.empty(width, np.float32)
    for start in starts:
        block = start[0]
        for a in range(64):
            moved[a] = -_TABU
        for j in range(width):
            fixed[j] = 0
        for a in range(64, len(atoms)):
            for j in range(width if start[1] >> word(a - 64) & ONE else 0):
                fixed[j] += atoms[a, j]
        for move in range(moves):
            free, choices = movable, 0
            for j in range(width):
                own[j] = fixed[j]
            for a in range(min(len(atoms), 64)):
                free &= ~(word(move - moved[a] < _TABU) << word(a))
                for j in range(width if block >> word(a) & ONE else 0):
                    own[j] += atoms[a, j]
                if (free & ~block) >> word(a) & ONE:
                    for j in range(width):
                        columns[(choices // LANES * width + j) * LANES + choices % LANES] = atoms[
                            a, j
                        ]
                    outside[choices], choices = a, choices + 1
            for n in range(choices, -(-choices // LANES) * LANES):
                for j in range(width):
                    columns[(n // LANES * width + j) * LANES + n % LANES] = 1e6
            best, leaving, entering, inside = np.float32(1e15), -1, -1, free & block
            while inside:
                a, inside, scored = lowest_bit(inside), inside & inside - ONE, scored + choices
                for j in range(width):
                    rest[j] = own[j] - atoms[a, j]
                for first in range(0, choices, LANES):
                    marks = _score_swaps(rest, columns, first * width, bound, scores)
                    for n in range(LANES if above(spread(best), load(scores, 0)) else 0):
                        if scores[n] < best:
                            best, leaving, entering = scores[n], a, outside[first + n]
                    while marks and count < len(rows):
                        b, marks = outside[first + lowest_bit(marks)], marks & marks - ONE
                        row, column = atoms[b], word(count % BATCH)
                        for j in range(len(powers)):
                            x, y = rest[2 * j] + row[2 * j], rest[2 * j + 1] + row[2 * j + 1]
                            powers[j, column] = x * x + y * y
                        rows[count, 1] = block ^ ONE << word(a) ^ ONE << word(b)
                        if len(start) > 1:
                            rows[count, 2] = start[1]
                        count += 1
                        if count % BATCH == 0:
                            _emit(f, powers, rows, count)
            if leaving < 0 or count == len(rows):
                break
            block ^= ONE << word(leaving) | ONE << word(entering)
            moved[leaving] = moved[entering] = move
    if count % BATCH:
        _emit(f, powers, rows, count)
    return count, scored


def unit_tables(layout: Layout) -> Words:
    """For odd v, return [word, u, 256 * byte + value]: products with random units with u·ū = 1."""
    group, rng = layout.group, np.random.default_rng(0)
    minus, double = multiples(group, -1), multiples(group, 2)
    chosen = [atom[0] for atom in layout.atoms]
    differences = addition(group)[chosen][:, minus]
    members = layout.atom_of[:, None] == np.arange(len(chosen))
    period = next(r for r in range(1, group.order) if pow(2, r, group.factors[-1]) == 1)

    def times(x: Array, y: Array) -> Array:
        return np.asarray((x[differences] @ y % 2)[layout.atom_of])

    tables = []
    for _ in range(_UNITS):
        g = power = rng.integers(2, size=len(chosen))[layout.atom_of]
        inverse = one = (np.arange(group.order) == 0).astype(int)
        for _ in range(period - 1):  # g^(2^period - 2) inverts g wherever g is not zero
            power = power[np.argsort(double)]
            inverse = times(inverse, power)
        support = times(g, inverse)
        unit = (times(g, inverse[minus]) + one + times(support, support[minus])) % 2
        images = words_of((unit[differences] @ members % 2).T)
        tables.append(piece_sums(images, len(byte_places(layout)), 8, np.bitwise_xor))
    return np.array(tables).reshape(_UNITS, -1, layout.words).transpose(2, 0, 1).copy()


@kernel
def partners(
    units: tuple[Words, Array],
    places: tuple[int, ...],
    fourier: Array,
    screen: tuple[Array, Array],
    sizes: tuple[Words, Array, int],
    pairs: Words,
    room: Array,
    margin: Any,
    steps: int,
    f: Fingerprinter,
    rows: Words,
) -> int:
    """Fill rows (fingerprint, F, S) by stepping each pair (F, S). Return how many were made.

    `room` is [pair, frequency]: v less the power of S. `sizes` has the words of the atoms of each
    weight, those weights, and the size of F. `screen` is a coarse copy of `fourier` and `room`
    that fits the cache. It loses a few blocks near the bound, which a sample can afford.
    """
    (masks, weights, size), (coarse, coarse_room) = sizes, screen
    lanes, count, state = room.shape[1], signed(0), pairs[0, 0]
    powers = np.zeros((len(f.inverse), BATCH), np.float32)
    spectrum, row = np.empty((1, 2 * lanes), np.float32), np.empty(lanes, np.float32)
    is_wide, listed = len(places) > 8, np.empty(len(pairs) + 1, np.int64)
    blocks, highs = pairs[:, 0].copy(), pairs[:, 1].copy()  # the second word, if it is wide
    for step in range(steps):
        if count == len(rows):  # at a small v, most blocks pass
            break
        if step % 4 == 0:  # a table stays in the cache for a few steps
            state = mix(state + word(step))
        unit, fitting = state % word(len(units[0])), 0
        table, high_table = units[0][unit], units[1][unit]
        for n in range(len(blocks)):
            low, product, high, total = blocks[n], ZERO, ZERO, 0
            for byte in range(8):
                at = word(256 * byte) + (low >> word(8 * byte) & word(255))
                product, high = product ^ table[at], high ^ word(high_table[at] if is_wide else 0)
            for byte in range(8, len(places)):
                at = word(256 * byte) + (highs[n] >> word(8 * byte - 64) & word(255))
                product, high = product ^ table[at], high ^ word(high_table[at])
            for w in range(len(masks)):
                total += weights[w] * popcount(product & masks[w, 0])
                total += weights[w] * popcount(high & masks[w, 1]) if is_wide else 0
            if is_wide:
                highs[n] = high
            blocks[n], listed[word(fitting)] = product, n
            fitting += total == size
        passing = 0
        for k in range(fitting):
            n = listed[word(passing)] = listed[k]
            block = blocks[word(n)], highs[word(n)]
            passing += not overflows(coarse, block, coarse_room, n * LANES, places)
        for k in range(passing):
            n = listed[k]
            transform(fourier, blocks[n], spectrum, signed(0))
            over = ZERO
            for j in range(0, lanes, LANES):
                x, y, left = load(spectrum, j), load(spectrum, lanes + j), load(room, n * lanes + j)
                for byte in range(8, len(places)):
                    value = signed(highs[n] >> word(8 * byte - 64) & word(255))
                    place = 2 * lanes * (256 * byte + value) + j
                    x, y = x + load(fourier, place), y + load(fourier, place + lanes)
                left = left + spread(-1.0) * (x * x + y * y)
                over |= above(spread(-margin), left)
                store(row, j, left * spread(0.5))
            if not over and count < len(rows):
                for j in range(len(powers)):
                    powers[j, count % BATCH] = row[j]
                rows[count, 1], rows[count, 2] = blocks[n], highs[n]  # or else S
                if is_wide:
                    rows[count, 3], rows[count, 4] = pairs[n, 2], pairs[n, 3]
                count += 1
                if count % BATCH == 0:
                    _emit(f, powers, rows, count)
    if count % BATCH:
        _emit(f, powers, rows, count)
    return int(count)
