"""Images over two quotients at once, like a table with given row and column sums.

The first image is drawn as in any pool. The second, in the *side* quotient, is met by keys.
"""

from math import exp

import numpy as np

from catalogue.search.kernels.bits import Array, Words, word
from catalogue.search.lift.keys import PLACE_BITS, Keys, meetings
from catalogue.search.lift.source import Candidates, Source
from catalogue.search.quotients import Quotient
from catalogue.search.space import Space

_COUNTED = 256  # images that a sample should meet, to count them all
_LEAST_SAMPLE = 65_536.0  # pairs of halves


class SidedSource(Source):
    """A parent is three images in a row: in `lower`, in `side`, and in the quotient of both."""

    def __init__(
        self, space: Space, role: int, upper: Quotient, lower: Quotient, side: Quotient
    ) -> None:
        super().__init__(space, role, upper, lower, side)
        self.views += [side.fibres[role], lower.meet(side).fibres[role]]
        self._ends = np.cumsum([len(fibres.chosen) for fibres in self.views[:-1]])
        self._weights = np.random.PCG64(0).random_raw(len(self.views[1].chosen)) << word(PLACE_BITS)
        self._keys = self.digits.onto(self.views[1]).astype(np.int64).astype(word) @ self._weights

    def _logs(self, parents: Array) -> list[Array]:
        parts = np.split(parents, self._ends, axis=-1)
        return [fibres.log_blocks(part) for fibres, part in zip(self.views, parts, strict=True)]

    def log_blocks(self, parents: Array) -> Array:
        """As if the two images were independent, apart from what they share."""
        own, side, shared = self._logs(parents)
        return np.asarray(own + side - shared)

    def over(self, parent: Array, state: Words) -> Candidates:
        """Count them in a sample, which is all of them if they are few."""
        every, (_, side, shared) = super().over(parent, state), self._logs(parent)
        keys = Keys(self._keys, np.split(parent, self._ends)[1].astype(word) @ self._weights, False)
        rarity = exp(side - shared)
        wanted = max(_COUNTED * rarity, _LEAST_SAMPLE)
        drawn = list(meetings(self.draws, self.sieve, keys, parent, wanted, state))
        if met := sum(pairs for *_, pairs in drawn):
            rarity = sum(len(heads) * len(tails) for heads, tails, *_ in drawn) / met
        return every.keyed(keys, rarity)
