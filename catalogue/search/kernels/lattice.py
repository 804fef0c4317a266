"""The chance that a random vector of integers is zero, from samples of it."""

from math import inf, lgamma, log, pi

import numpy as np

from catalogue.search.kernels.bits import Array, kernel

_NO_VARIANCE = 1e-6
_EXACT = 1 << 26  # a product of two such numbers is exact in floating point


@kernel
def local_index(rows: Array, p: int) -> int:
    """Return e, where p^e is the part of a lattice's index that the prime p accounts for.

    All rows but the last span the lattice, and have full rank. The answer is -1 if the last row
    is outside it at p. This is elimination modulo a large power of p, least valuation first, in
    floating point so that it runs on vectors.
    """
    modulus = float(p)
    while modulus * p < _EXACT:
        modulus *= p
    (height, width), inverse = rows.shape, 1 / modulus
    work, live = rows - modulus * np.rint(rows * inverse), np.ones(height, np.bool_)
    power, valuation, exponent, left = 1, 0, 0, width
    while left and power < modulus:
        for j in range(width):
            if int(work[height - 1, j]) % power:
                return -1
        for i in range(height - 1):
            for j in range(width if live[i] and left else 0):
                if work[i, j] and int(work[i, j]) % (power * p):
                    pivot, unit, live[i] = work[i].copy(), work[i, j] / power, False
                    for k in range(height):
                        row, factor = work[k], work[k, j] / power
                        for c in range(width if live[k] and factor else 0):
                            x = unit * row[c] - factor * pivot[c]
                            row[c] = x - modulus * np.rint(x * inverse)
                    exponent, left = exponent + valuation, left - 1
                    break
        power, valuation = power * p, valuation + 1
    return exponent


@kernel
def _log_normal_density(samples: Array, free: Array) -> float:
    """Fit a normal distribution, and mark the columns that the earlier ones do not determine.

    This is elimination on the covariances. Each variance is corrected for the columns before it.
    """
    (n, width), density = samples.shape, 0.0
    mean, spread = np.zeros(width), np.zeros((width, width))
    for row in samples:
        for i in range(width):
            mean[i] += row[i] / n
            for j in range(width):
                spread[i, j] += row[i] * row[j]
    for i in range(width):
        for j in range(width):
            spread[i, j] -= n * mean[i] * mean[j]
    freedom = n - 2
    for i in range(width):
        free[i] = spread[i, i] > _NO_VARIANCE * n
        if free[i]:
            variance, freedom = spread[i, i] / freedom, freedom - 1
            density -= (mean[i] ** 2 / variance + log(2 * pi * variance)) / 2
            for k in range(i + 1, width):
                slope = spread[k, i] / spread[i, i]
                mean[k] -= slope * mean[i]
                for j in range(i + 1, width):
                    spread[k, j] -= slope * spread[i, j]
        elif mean[i] ** 2 > _NO_VARIANCE:
            return -inf
    return density


@kernel
def log_chance_of_zero(samples: Array, primes: Array) -> float:
    """Return the log of a normal density at zero, times the volume of a cell of the lattice.

    Only `primes` may divide that volume. It is -inf if the samples' lattice misses zero.
    """
    free = np.zeros(samples.shape[1], np.bool_)
    chance = _log_normal_density(samples, free)
    columns = np.flatnonzero(free)
    rows = np.empty((len(samples), len(columns)))
    for j in range(len(columns)):
        column = columns[j]
        for i in range(1, len(samples)):
            rows[i - 1, j] = samples[i, column] - samples[0, column]
        rows[-1, j] = samples[0, column]
    for p in primes:
        exponent = local_index(rows, p) if chance > -inf else -1
        if exponent < 0:
            return -inf
        chance += exponent * log(p)
    return chance


@kernel
def log_skewness(samples: Array, wanted: Array) -> float:
    """Sum, over the columns, the log of a gamma density at the wanted value over a normal one."""
    total = 0.0
    for c in range(len(wanted)):
        mean, variance = samples[:, c].mean(), samples[:, c].var()
        if variance > _NO_VARIANCE * (1 + mean):
            shape, x = mean * mean / variance, wanted[c] * mean / variance
            total += shape * log(x) - x - lgamma(shape) - log(wanted[c])
            total += ((wanted[c] - mean) ** 2 / variance + log(2 * pi * variance)) / 2
    return total
