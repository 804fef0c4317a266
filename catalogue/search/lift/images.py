"""Small quotients, solved by listing every image. One with no solution empties its space."""

from functools import lru_cache

import numpy as np

from catalogue.search.kernels.bits import Words
from catalogue.search.kernels.matching import match
from catalogue.search.lift.setting import ROLES, A, B, D, Quotient, Setting, Sizes
from catalogue.search.lift.source import hash_form, hash_target
from catalogue.search.two_pass.spectrum import margin

_MAX_FIBRES = 9
_MAX_IMAGES = 30_000
_MAX_PAIRS = 20_000_000


@lru_cache(maxsize=256)
def _hashes(quotient: Quotient, role: int, size: int) -> Words | None:
    """Hash each image that can be part of a solution. None if there are too many to list."""
    setting, fibres = quotient.setting, quotient.fibres[role]
    v, copies = setting.group.order, 1 + (role == B)
    coset, mean = v // quotient.order, size / quotient.order
    images, sums, norms = np.zeros((1, 0), np.int16), np.zeros(1, int), np.zeros(1)
    left = quotient.order
    for counts, cosets in zip(fibres.counts, np.bincount(fibres.of_coset).tolist(), strict=True):
        values, left = np.flatnonzero(counts), left - cosets
        sums, norms = (
            sums[:, None] + cosets * values,
            norms[:, None] + cosets * (values - mean) ** 2,
        )
        # By Parseval the squares about the mean add up to v - |N|, over the four blocks.
        least = norms + (size - sums - left * mean) ** 2 / max(left, 1)
        fits = (copies * least < v - coset + 1) & (sums <= size) & (size - sums <= left * coset)
        rows, columns = np.nonzero(fits)
        if len(rows) > _MAX_IMAGES:
            return None
        images, sums, norms = (
            np.column_stack([images[rows], values[columns]]),
            sums[fits],
            norms[fits],
        )
    whole = images[:, fibres.of_coset]
    values = setting.characters[np.unique(quotient.cosets, return_index=True)[1]]
    values = values[:, quotient.characters][:, 1:]
    powers = sum(abs(whole @ values[:, :, side]) ** 2 for side in range(copies))
    whole = whole[np.all(powers <= v + margin(v), axis=1)].astype(np.uint64)
    return np.unique((whole @ hash_form(quotient, role) * whole).sum(axis=1))


def is_too_lumpy(setting: Setting) -> bool:
    """Whether, in some quotient, the squares of the ±1 sums over the cosets must exceed 4v."""
    v = setting.group.order
    for quotient in setting.quotients[1:-1]:
        least = sum(
            (1 + (role == B))
            * cosets
            * abs(2 * np.flatnonzero(counts) - v // quotient.order).min() ** 2
            for role, fibres in enumerate(quotient.fibres)
            for counts, cosets in zip(fibres.counts, np.bincount(fibres.of_coset), strict=True)
        )
        if least > 4 * v:
            return True
    return False


def unsolvable_quotient(setting: Setting, sizes: Sizes) -> int | None:
    """Return the order of a quotient that has no solution, if a small one has none."""
    if not all(setting.blocks(role, sizes[role]) for role in ROLES):
        return 1
    for quotient in setting.quotients[1:]:
        if len(quotient.fibres[B].counts) > _MAX_FIBRES:
            continue
        a, d = (_hashes(quotient, role, sizes[role]) for role in (A, D))
        if a is None or d is None or len(a) * len(d) > _MAX_PAIRS:
            continue
        if (b := _hashes(quotient, B, sizes[B]) if len(a) * len(d) else a[:0]) is None:
            continue
        if not len(match(hash_target(quotient, sizes) - a, -d, b, 1)):
            return quotient.order
    return None
