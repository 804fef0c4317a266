"""The chance that random blocks solve a quotient, and the classes that a space should hold."""

from functools import lru_cache
from math import exp, inf

import numpy as np

from catalogue.maths.automorphisms import automorphisms
from catalogue.maths.maps import firsts
from catalogue.maths.shapes import Move
from catalogue.maths.subgroups import Marks
from catalogue.search.kernels.bits import Array
from catalogue.search.kernels.draws import sample, sums_over
from catalogue.search.kernels.lattice import log_chance_of_zero, log_skewness
from catalogue.search.orbits import Orbits
from catalogue.search.quotients import Digits, Quotient, quotients, subset_counts
from catalogue.search.space import Space

_SAMPLES = 500  # of each block; the noise in an estimate is then well below its other errors
_MAX_LOG = 700  # of a number in floating point
_FEW_ELEMENTS = slice(None, None, 29)  # they rule out most automorphisms, so they are tried first


def root_image(space: Space, role: int) -> Array:
    """Return a block's image in the trivial quotient."""
    return np.array([0 if space.shape.roles[role].skew else space.sizes[role]])


def has_blocks(space: Space) -> bool:
    """Whether the atoms make up blocks of each size."""
    return space.orbits.allows_roles and all(
        fibres.is_skew or subset_counts(fibres.atoms[0])[size]
        for fibres, size in zip(quotients(space.orbits)[0].fibres, space.sizes, strict=True)
    )


def log_blocks(space: Space) -> list[float]:
    """For each role, the logarithm of its number of blocks."""
    roles = enumerate(quotients(space.orbits)[0].fibres)
    return [float(fibres.log_blocks(root_image(space, role))) for role, fibres in roles]


@lru_cache(maxsize=16)
def _digits(orbits: Orbits, role: int) -> Digits:
    return Digits(quotients(orbits)[0].fibres[role], quotients(orbits)[-1].fibres[role])


def random_blocks(space: Space, role: int, seed: int) -> Array:
    """Return uniform blocks of one role, as rows of 0 and 1 with a column for each element."""
    digits, state = _digits(space.orbits, role), np.array([seed], np.uint64)
    bits = sample(digits.draws, root_image(space, role), _SAMPLES, state)
    return digits.blocks(bits)


@lru_cache(maxsize=16)
def _transforms(orbits: Orbits, role: int) -> Array:
    return _digits(orbits, role).per_bit(orbits.transforms[role]).astype(np.float32)


def powers_of(bits: Array, transforms: Array, classes: int) -> Array:
    """Return [block, class of characters]."""
    parts = sums_over(bits, transforms).reshape(len(bits), classes, -1)
    return np.asarray(np.einsum("ijk,ijk->ij", parts, parts))


@lru_cache(maxsize=64)
def _sampled_powers(orbits: Orbits, role: int, size: int) -> Array:
    state = np.array([role << 32 | size], np.uint64)
    bits = sample(_digits(orbits, role).draws, np.array([size]), _SAMPLES, state)
    return powers_of(bits, _transforms(orbits, role), orbits.conditions + 1)


def log_chance_at(quotient: Quotient, characters: Marks, powers: Array, wanted: Array) -> float:
    """Return the log of the chance that powers like these samples are just the wanted ones.

    The difference counts are taken as normal on their lattice, but each power as a gamma variable.
    """
    misses = np.rint((powers - wanted) @ quotient.inverse[characters])
    return log_chance_of_zero(misses, quotient.primes) + log_skewness(powers, wanted)


def _samples(space: Space) -> Array:
    """[role, block, class of characters]"""
    sizes = (int(root_image(space, role)[0]) for role in range(len(space.sizes)))
    return np.array([_sampled_powers(space.orbits, *pair) for pair in enumerate(sizes)])


@lru_cache(maxsize=16)
def passing_rates(space: Space) -> Array:
    """[role, class of characters]: the share of the blocks whose power is not too great."""
    return np.asarray(np.maximum((_samples(space) < space.powers + 0.1).sum(axis=1), 1) / _SAMPLES)


@lru_cache(maxsize=1024)
def log_chance(space: Space, quotient: Quotient) -> float:
    """Return the log of the chance that random blocks solve a quotient; -inf if none can."""
    if not has_blocks(space):
        return -inf
    if quotient.order == 1:
        return 0.0
    marks = quotient.new_characters(quotients(space.orbits)[0])
    samples = np.ascontiguousarray(_samples(space).sum(axis=0, dtype=float)[:, marks])
    return min(0.0, log_chance_at(quotient, marks, samples, space.powers[marks]))


@lru_cache(maxsize=16)
def _normaliser(orbits: Orbits) -> tuple[Array, int]:
    """The automorphisms that permute the atoms of each role, and how many of them move none."""
    every, group = automorphisms(orbits.group), orbits.group
    kept, elements = np.arange(len(every)), np.arange(group.order)
    for some in np.append(group.generators, elements[_FEW_ELEMENTS]), elements:
        for labels in orbits.atoms:
            own, other = (every[np.ix_(kept, g)] for g in (some, firsts(labels)[labels[some]]))
            kept = kept[(labels[own] == labels[other]).all(axis=1)]
    return every[kept], int((orbits.orbit_of[every[kept]] == orbits.orbit_of).all(axis=1).sum())


def _symmetries(space: Space) -> float:
    """How many families of the space a class has, if nothing else fixes it."""
    orbits, (maps, idle) = space.orbits, _normaliser(space.orbits)
    count = space.border_subgroup[maps[:, space.cosets]].all(axis=1).sum() / idle
    for role, labels, size in zip(space.shape.roles, orbits.atoms, space.sizes, strict=True):
        if not role.skew:
            translations, complements = (np.bincount(labels) == 1).sum(), 2 * size == len(labels)
            count *= translations * (1 + complements)
        if not role.images:  # it may be negated or twisted by itself; automorphisms do the others
            count *= len(Move) / sum((labels[orbits.table(move)] == labels).all() for move in Move)
    return float(count)


def expected_classes(space: Space) -> float:
    """The choices of blocks, times the chance of a family, over the families of one class."""
    if (chance := log_chance(space, quotients(space.orbits)[-1])) == -inf:
        return 0.0
    return exp(min(sum(log_blocks(space)) + chance, _MAX_LOG)) / _symmetries(space)
