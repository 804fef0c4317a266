"""The kernel of the two passes.

Pass 1 turns blocks F into targets (fingerprint, F, S): what the difference counts of B would
have to be. Pass 2 turns blocks B into rows (fingerprint, B, 0). For each head, a vector loop
over the tails sets flags, and the few flagged blocks get the full test of the spectrum.

Tables of tails are flat, with a constant stride and unsigned indices. That is what lets the
compiler prove the vector loops safe.
"""

from typing import Any, NamedTuple

import numpy as np

from catalogue.search.kernels.bits import (
    ONE,
    ZERO,
    Array,
    Words,
    aligned_zeros,
    inner_kernel,
    kernel,
    lowest_bit,
    macro,
    popcount,
    signed,
    word,
)
from catalogue.search.kernels.lanes import LANES, above, load, nonzero, spread, store
from catalogue.search.two_pass.enumeration import TAILS, Enumeration, open_unit
from catalogue.search.two_pass.parity import Parity, quadratic
from catalogue.search.two_pass.spectrum import BATCH, Fingerprinter, fingerprints, transform

_STRIDE = TAILS + LANES + 16  # room for the last vector, and no power of two for the cache
_SCREENED = 12  # frequencies that pass 2 tests in its vector loop


class Pass(NamedTuple):
    """The tables of one pass."""

    is_first: bool
    fourier: Array
    bound: np.float32
    parity: Parity
    fingerprinter: Fingerprinter


class _Scratch(NamedTuple):
    spectra: Array  # [tail, or TAILS for the head]: its transform
    columns: Array  # pass 2: the first frequencies of `spectra`, transposed
    digits: Words  # pass 1: row 16d + x holds what tails add to the parity map if digit d is x
    cross: Words
    solutions: Words
    flags: Array
    listed: Array
    row: Array
    powers: Array  # [frequency, row of the batch]: what B has or needs


@inner_kernel
def _tabulate_parity(terms: Words, tails: Words, head_atoms: int, w: _Scratch) -> None:
    """Tabulate the parity map on the tails: it is linear in the head, up to a constant."""
    digits = w.digits
    for n in range(len(tails)):
        digits[n] = quadratic(terms, tails[n], w.cross)
        for a in range(head_atoms):
            digits[word(((a >> 2) * 16 + (1 << (a & 3))) * _STRIDE + n)] = w.cross[a]
    for a in range(head_atoms):
        base, bit = a // 4 * 16, 1 << a % 4
        single = digits[(base + bit) * _STRIDE :]
        for x in range(bit - 1, -1, -1):
            if x or not base:  # row 0 holds the tails' own terms, so all of digit 0 gets them
                lower, both = digits[(base + x) * _STRIDE :], digits[(base + bit + x) * _STRIDE :]
                for n in range(len(tails)):
                    both[n] = single[n] ^ lower[n]


@inner_kernel
def _flag_solvable(p: Parity, w: _Scratch, head: Any, first: int, length: int) -> None:
    """Solve for S at each tail, and flag those where S can have its size."""
    constant = p.constant ^ quadratic(p.terms, head, w.cross[:32])
    for n in range(length):
        at, solution = word(first + n), constant
        for digit in range(8):
            row = word(16 * digit) + (head >> word(4 * digit) & word(15))
            solution ^= w.digits[row * word(_STRIDE) + at]
        w.solutions[n] = solution
    for n in range(length):
        fits = p.counts >> word(popcount(w.solutions[n] & p.counted))
        w.flags[n] = fits & word(w.solutions[n] & p.unsolvable == ZERO)


@inner_kernel
def _bounded(bound: Any, w: _Scratch, first: int) -> Any:
    """Mark which of the next tails meet the bound at the first few frequencies."""
    over, lanes = ZERO, w.spectra.shape[1] >> 1
    for j in range(_SCREENED):
        x = spread(w.spectra[TAILS, j]) + load(w.columns, 2 * j * _STRIDE + first)
        y = spread(w.spectra[TAILS, word(lanes + j)]) + load(
            w.columns, (2 * j + 1) * _STRIDE + first
        )
        over |= above(x * x + y * y, bound)
    return ~over


@inner_kernel
def _powers(p: Parity, spectra: Array, tail: int, block: Any, j: int) -> Any:
    """Return the powers from frequency j on: the head with this tail, plus S = `block`."""
    width, lanes, bits = spectra.shape[1], spectra.shape[1] >> 1, p.piece_bits
    x = load(spectra, TAILS * width + j) + load(spectra, tail * width + j)
    y = load(spectra, TAILS * width + lanes + j) + load(spectra, tail * width + lanes + j)
    z = spread(0.0)
    for piece in range(3):
        value = np.int64(block) >> piece * bits & (1 << bits) - 1
        z = z + load(p.transforms, ((piece << bits) + value) * lanes + j)
    return x * x + y * y + z * z


@inner_kernel
def _look_up(p: Parity, table: Array, block: Any) -> Any:
    bits, piece = word(p.piece_bits), word((1 << p.piece_bits) - 1)
    return (
        table[0, block & piece] + table[1, block >> bits & piece] + table[2, block >> bits >> bits]
    )


@inner_kernel
def _flush(t: Pass, w: _Scratch, count: int, rows: Words) -> None:
    """Fingerprint the last batch of `count` rows."""
    if 0 < count <= len(rows):
        fingerprints(t.fingerprinter, w.powers, rows[(count - 1) // BATCH * BATCH : count, 0])


@inner_kernel
def _scan_head(
    t: Pass, w: _Scratch, head: Any, tails: Words, first: int, last: int, rows: Words, count: int
) -> int:
    """Add the rows of one head with a span of tails. Return the new number of rows."""
    p, lanes, bound = t.parity, w.spectra.shape[1] // 2, spread(t.bound)
    transform(t.fourier, head, w.spectra, signed(TAILS))
    wanted, first = ~ZERO << word(first & 15), first & ~15  # start on a cache line
    if t.is_first:
        _flag_solvable(p, w, head, first, (last - first + LANES - 1) // LANES * LANES)
    flagged = 0
    for n in range(0, last - first, LANES):
        marks = nonzero(w.flags, n) if t.is_first else _bounded(bound, w, first + n)
        marks &= wanted & (ONE << word(min(last - first - n, LANES))) - ONE
        wanted = ~ZERO
        end = flagged + popcount(marks)
        while flagged < end:  # eight at a time, so that the branch is easy to predict
            for k in range(8):
                w.listed[word(flagged + k)] = n + lowest_bit(marks)
                marks &= marks - ONE
            flagged += 8
        flagged = end
    for choice in range(len(p.free) if t.is_first else 1):
        for k in range(flagged):
            tail, block = first + w.listed[k], w.solutions[w.listed[k]] ^ p.free[choice]
            if t.is_first and _look_up(p, p.sizes, block) != p.size:
                continue
            over = above(_powers(p, w.spectra, tail, block, signed(0)), bound)
            for j in range(LANES, lanes, LANES):
                over |= above(_powers(p, w.spectra, tail, block, j), bound)
            if over:
                continue
            for j in range(0, lanes, LANES):
                store(w.row, j, _powers(p, w.spectra, tail, block, j))
            for j in range(len(w.powers)):
                w.powers[j, count % BATCH] = (p.order - w.row[j]) / 2 if t.is_first else w.row[j]
            if count < len(rows):
                rows[count, 1], rows[count, 2] = head | tails[tail], _look_up(p, p.unfolded, block)
            count += 1
            if count % BATCH == 0:
                _flush(t, w, count, rows)
    return count


@macro
def _scan_unit(
    t: Pass, w: _Scratch, head_atoms: int, unit: tuple[Words, Words, Array], rows: Words, count: int
) -> int:
    all_tails, heads, spans = unit
    lanes = w.spectra.shape[1] // 2
    for start in range(0, len(all_tails) if len(heads) else 0, TAILS):
        tails = all_tails[start : start + TAILS]
        for n in range(len(tails)):
            transform(t.fourier, tails[n], w.spectra, n)
            for j in range(0 if t.is_first else _SCREENED):
                w.columns[2 * j * _STRIDE + n] = w.spectra[n, j]
                w.columns[(2 * j + 1) * _STRIDE + n] = w.spectra[n, lanes + j]
        if t.is_first:
            _tabulate_parity(t.parity.terms, tails, head_atoms, w)
        for i in range(len(heads)):
            first, last = max(spans[i, 0] - start, 0), min(spans[i, 1] - start, len(tails))
            if first < last:
                count = _scan_head(t, w, heads[i], tails, first, last, rows, count)
    return count


@kernel
def _scan(t: Pass, w: _Scratch, e: Enumeration, units: Array, rows: Words) -> tuple[int, int]:
    """Rows past the end of `rows` are counted but not written."""
    count = visited = signed(0)
    for number in units:
        unit = open_unit(e, number)
        for i in range(len(unit[2])):
            visited += unit[2][i, 1] - unit[2][i, 0]
        count = _scan_unit(t, w, e.head_atoms, unit, rows, count)
    _flush(t, w, count, rows)
    return count, visited


def scan(t: Pass, e: Enumeration, units: Array) -> tuple[Words, int]:
    """Return the rows of these units, and the number of blocks visited."""
    w = _Scratch(
        spectra=aligned_zeros((TAILS + 1, t.fourier.shape[2]), np.float32),
        columns=aligned_zeros(2 * _SCREENED * _STRIDE, np.float32),
        digits=aligned_zeros(128 * _STRIDE, np.uint64),
        cross=aligned_zeros(64, np.uint64),
        solutions=aligned_zeros(_STRIDE, np.uint64),
        flags=aligned_zeros(_STRIDE, np.uint8),
        listed=aligned_zeros(_STRIDE, np.uint16),
        row=aligned_zeros(t.fourier.shape[2], np.float32),
        powers=aligned_zeros((len(t.fingerprinter.inverse), BATCH), np.float32),
    )
    count = 1 << 22  # pages that are never written cost no memory
    while True:
        rows = np.empty((count, 3), np.uint64)
        count, visited = _scan(t, w, e, units, rows)
        if count <= len(rows):
            return rows[:count].copy(), visited
