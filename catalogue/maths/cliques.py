"""Backtracking for a clique in a graph too large to list, within a fixed amount of work."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

Vertices = NDArray[np.intp]
Joined = Callable[[Vertices, Vertices], NDArray[np.bool_]]
"""Says of each vertex of one list, and each of another, whether they are adjacent."""

_TABULATED = 600  # up to here, one product of matrices is cheaper than a product for each vertex
_PAIRS_PER_STEP = 150  # about so many entries of such a product take as long as a step
_STEPS_PER_PRODUCT = 20  # what calling NumPy costs, however small the product


class OutOfEffortError(Exception):
    """The work that was allowed is done, and the question is undecided."""


class Effort:
    """An amount of work, in steps of a microsecond or two. No clock is read, so results repeat."""

    def __init__(self, steps: int) -> None:
        self.steps, self.spent = steps, 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.steps:
            raise OutOfEffortError


def _bitsets(marks: NDArray[np.bool_]) -> list[int]:
    return [int.from_bytes(row, "little") for row in np.packbits(marks, 1, bitorder="little")]


class _Subgraph(dict[int, int]):
    """Maps the place of a vertex to the bit set of its neighbours, which is found when needed."""

    def __init__(
        self, joined: Joined, vertices: Vertices, quotas: NDArray[np.bool_], effort: Effort
    ) -> None:
        self.joined, self.vertices, self.effort = joined, vertices, effort
        self.marks, self.quotas = quotas, _bitsets(quotas)
        self.is_large = len(vertices) > _TABULATED
        if not self.is_large:
            self.update(enumerate(self._neighbours(vertices)))

    def _neighbours(self, some: Vertices) -> list[int]:
        pairs = (len(some) + 4) * len(self.vertices)  # fetching a vertex costs four pairs
        self.effort.spend(_STEPS_PER_PRODUCT + pairs // _PAIRS_PER_STEP)
        return _bitsets(self.joined(some, self.vertices))

    def __missing__(self, place: int) -> int:
        return self._neighbours(self.vertices[place : place + 1])[0]

    def restricted(self, chosen: int) -> "_Subgraph":
        octets = np.frombuffer(chosen.to_bytes(len(self.vertices) // 8 + 1, "little"), np.uint8)
        places = np.flatnonzero(np.unpackbits(octets, bitorder="little"))
        return _Subgraph(self.joined, self.vertices[places], self.marks[:, places], self.effort)

    def clique(self, candidates: int, needs: list[int]) -> list[int] | None:
        """Take the first candidate of the quota that has the fewest to spare, or else drop it."""
        if not any(needs):
            return []
        while True:
            self.effort.spend(len(needs) // 2 + 2)
            scarcest, fewest = 0, len(self.vertices)
            for members, need in zip(self.quotas, needs, strict=True):
                if need and (spare := (candidates & members).bit_count() - need) < fewest:
                    if spare < 0:
                        return None
                    scarcest, fewest = candidates & members, spare
            place = (scarcest & -scarcest).bit_length() - 1
            candidates ^= 1 << place
            graph, rest = self, candidates & self[place]
            if rest.bit_count() < max(needs) - 1:
                continue
            still = list(needs)
            for i, members in enumerate(self.quotas):
                if members >> place & 1:
                    still[i] -= 1
                    if not still[i]:
                        rest &= ~members
            if self.is_large:
                graph, rest = self.restricted(rest), (1 << rest.bit_count()) - 1
            if (found := graph.clique(rest, still)) is not None:
                return [int(self.vertices[place]), *found]


def find_clique(
    joined: Joined, quotas: NDArray[np.bool_], needs: Sequence[int], effort: Effort
) -> list[int] | None:
    """Return a clique that meets every quota, or None if there is none.

    The vertices are numbered from 0. Row i of `quotas` marks those of which the clique has
    exactly `needs[i]`, which is positive.

    >>> coprime = lambda xs, ys: np.gcd.outer(xs, ys) == 1
    >>> find_clique(coprime, np.ones((1, 12), bool), [6], Effort(1000))
    [1, 2, 3, 5, 7, 11]
    """
    count = quotas.shape[1]
    graph = _Subgraph(joined, np.arange(count), quotas, effort)
    found = graph.clique((1 << count) - 1, list(needs))
    return None if found is None else sorted(found)
