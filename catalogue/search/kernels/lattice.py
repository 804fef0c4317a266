"""The chance that a random vector of integers is zero, from samples of it."""

from collections.abc import Iterable
from math import inf, log, pi

import numpy as np

from catalogue.search.kernels.bits import Array, kernel


@kernel
def local_index(rows: Array, p: int) -> int:
    """Return e, where p^e is the part of a lattice's index that the prime p accounts for.

    All rows but the last span the lattice, and have full rank. The answer is -1 if the last row
    is outside it at p. This is elimination modulo a large power of p, least valuation first.
    """
    modulus = p
    while modulus * p < 1 << 31:
        modulus *= p
    height, width = rows.shape
    work, live = np.empty((height, width), np.int64), np.ones(height, np.bool_)
    for i in range(height):
        for j in range(width):
            work[i, j] = rows[i, j] % modulus
    power, valuation, exponent, left = 1, 0, 0, width
    while left and power < modulus:
        for j in range(width):
            if work[height - 1, j] % power:
                return -1
        for i in range(height - 1):
            for j in range(width if live[i] else 0):
                if work[i, j] % (power * p):
                    unit, live[i] = work[i, j] // power, False
                    for k in range(height):
                        factor = work[k, j] // power
                        for c in range(width if live[k] else 0):
                            work[k, c] = (unit * work[k, c] - factor * work[i, c]) % modulus
                    exponent, left = exponent + valuation, left - 1
                    break
        power, valuation = power * p, valuation + 1
    return exponent


def log_chance_of_zero(samples: Array, primes: Iterable[int]) -> float:
    """Return the log of a normal density at zero, times the volume of a cell of the lattice.

    Only `primes` may divide that volume. It is -inf if the samples' lattice misses zero.
    """
    steps = samples[1:] - samples[0]
    free = abs(np.diagonal(np.linalg.qr(steps.astype(float), mode="r"))) > 1e-6
    rows = np.vstack([steps[: 4 * steps.shape[1] + 64], samples[:1]])
    if not free.any():
        return -inf if samples[0].any() else 0.0
    if np.linalg.matrix_rank(rows[:-1]) < free.sum():
        rows = np.vstack([steps, samples[:1]])
    if np.linalg.matrix_rank(rows) > free.sum():
        return -inf
    chance = 0.0
    for p in primes:
        if (exponent := local_index(np.ascontiguousarray(rows[:, free]), p)) < 0:
            return -inf
        chance += exponent * log(p)
    mean, spread = samples[:, free].mean(axis=0), np.atleast_2d(np.cov(samples[:, free].T))
    distance = mean @ np.linalg.solve(spread, mean)
    return float(chance - (distance + np.linalg.slogdet(2 * pi * spread)[1]) / 2)
