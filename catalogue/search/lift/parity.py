"""The linear conditions of a step of index 2.

At a shift that σ keeps up to sign and H, a block and its image have the same count. So the two
blocks that have no image must give the right parity alone. Those parities are a block's *syndrome*,
and in a step of index 2 it is linear in the block's bits.
"""

from collections.abc import Iterable, Sequence
from math import log2

import numpy as np

from catalogue.maths.automorphisms import addition
from catalogue.maths.shapes import Move
from catalogue.search.kernels.bits import Array, Words, word
from catalogue.search.kernels.draws import sample
from catalogue.search.lift.keys import PLACE_BITS, Keys
from catalogue.search.lift.source import Candidates, Source
from catalogue.search.quotients import Quotient
from catalogue.search.space import Space

_WORD = 64
_SPARE_SAMPLES = 12  # beyond one for each condition: then they span but for one time in thousands


def single_roles(space: Space, upper: Quotient, solved: Sequence[Quotient]) -> list[int]:
    """Return the two roles that parities bind, if the step has such conditions."""
    singles = [n for n, role in enumerate(space.shape.roles) if not role.images]
    is_halving = len(solved) == 1 and upper.order == 2 * solved[0].order
    return singles if is_halving and upper.covers(solved[0]) and len(singles) == 2 else []


def _reduced(vector: int, basis: Iterable[int]) -> int:
    for row in basis:
        vector = min(vector, vector ^ row)
    return vector


def _basis(vectors: Iterable[int]) -> list[int]:
    """Eliminate over GF(2). No two rows lead with the same bit, and the highest comes first."""
    rows: list[int] = []
    for vector in vectors:
        if rest := _reduced(vector, rows):
            rows = sorted([*rows, rest], reverse=True)
    return rows


class Parity:
    def __init__(self, space: Space, upper: Quotient, sources: Sequence[Source]) -> None:
        places = np.flatnonzero(upper.kept_shifts)[: _WORD - PLACE_BITS]
        at, minus = sources[0].digits.elements, space.orbits.table(Move.NEGATE)
        shifts = at[upper.shifts[places]]
        self._moved = [
            upper.cosets[addition(space.group)[x][:, at]] for x in (shifts, minus[shifts])
        ]
        self._values = word(1) << np.arange(PLACE_BITS, PLACE_BITS + len(places), dtype=word)
        self._cosets = [x.digits.per_bit(np.eye(upper.order, dtype=np.int64)) for x in sources]
        self._target = int(self._packed(upper.counts(space.powers)[places]))

    def _packed(self, counts: Array) -> Words:
        return np.asarray((counts & 1).astype(word) @ self._values)

    def _syndromes(
        self, n: int, role: Candidates, state: Words
    ) -> tuple[Words, int, int, list[int]]:
        """Return the bits' keys, the syndrome and key of one image, and a basis of the changes."""
        bits = sample(role.source.draws, role.parent, len(self._values) + _SPARE_SAMPLES, state) > 0
        image, (ahead, behind) = bits[0] @ self._cosets[n], self._moved
        per_coset = self._packed((image[ahead] + image[behind]).T)
        keys = np.bitwise_xor.reduce(per_coset * (self._cosets[n] & 1).astype(word), axis=1)
        first, *others = np.bitwise_xor.reduce(keys * bits, axis=1).tolist()
        syndrome = int(self._packed(image[ahead] @ image))
        return keys, syndrome, first, _basis(key ^ first for key in others)

    def restricted(
        self, roles: Sequence[Candidates], pairs: float, state: Words
    ) -> tuple[list[Candidates], float] | None:
        """Confine two roles to syndromes that go together, or return None if none do.

        Changes that both roles can make are left free, as far as it takes to leave these pairs.
        Also return the share of the solutions that remains.
        """
        keys, syndromes, firsts, changes = zip(
            *(self._syndromes(n, role, state) for n, role in enumerate(roles)), strict=True
        )
        # Zassenhaus's method: the low word of a row is the first role's part of its high word.
        rows = _basis([*(x << _WORD | x for x in changes[0]), *(x << _WORD for x in changes[1])])
        missing = self._target ^ syndromes[0] ^ syndromes[1]
        if (own := _reduced(missing << _WORD, rows)) >> _WORD:
            return None
        shared = [row for row in rows if not row >> _WORD]
        left = sum(log2(x.supply.images) - len(y) for x, y in zip(roles, changes, strict=True))
        free = shared[: max(0, round((log2(pairs) - left) / 2))]
        found = []
        for role, per_bit, first, change, basis in zip(
            roles, keys, firsts, (own, own ^ missing), changes, strict=True
        ):
            *reduced, target = (_reduced(x, free) for x in (*per_bit.tolist(), first ^ change))
            rule = Keys(np.array(reduced, word), word(target), True)
            found.append(role.keyed(rule, 2.0 ** (len(basis) - len(free))))
        return found, 2.0 ** (len(free) - len(shared))
