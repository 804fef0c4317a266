"""Equivalence of Hadamard matrices under permuting and negating rows and columns."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalogue.errors import CatalogueError, LimitError
from catalogue.maths.equivalence import Comparison
from catalogue.maths.matrices import Matrix

MAX_ORDER = 600


def _igraph() -> Any:
    try:
        import igraph
    except ImportError:
        raise CatalogueError(
            "Hadamard equivalence needs igraph: in a clone of the project, "
            "run pip install '.[hadamard]'"
        ) from None
    return igraph


class _Profiled:
    """A matrix with its invariant and its graph, each built when first needed."""

    def __init__(self, matrix: Matrix) -> None:
        _igraph()
        if len(matrix) > MAX_ORDER:
            raise LimitError(
                f"order {len(matrix)} is past the limit of {MAX_ORDER} for Hadamard equivalence"
            )
        self.matrix = matrix

    @cached_property
    def row_profiles(self) -> NDArray[np.uint64]:
        """For each row, a hash of its 4-profile: the values |Σ abcd| over its sets of four rows."""
        rows, n = self.matrix.astype(np.float32), len(self.matrix)
        hashes = np.random.default_rng(0).integers(2**64, size=n + 1, dtype=np.uint64)
        profiles = np.zeros(n, np.uint64)
        for j in range(1, n - 2):
            third, fourth = np.add(np.triu_indices(n - j - 1, 1), j + 1)
            sums = (rows[:j] * rows[j]) @ (rows[third] * rows[fourth]).T
            terms = hashes[abs(sums).astype(np.int16)]
            by_pair = terms.sum(axis=0)
            profiles[:j] += terms.sum(axis=1)
            for owners in np.full_like(third, j), third, fourth:
                np.add.at(profiles, owners, by_pair)
        return profiles

    @cached_property
    def invariant(self) -> bytes:
        return np.sort(self.row_profiles).tobytes()

    @cached_property
    def graph(self) -> tuple[Any, list[int]]:
        """A graph with a vertex for each row and column and for its negative, and its colours."""
        n = len(self.matrix)
        rows, columns = np.nonzero(np.kron([[1, -1], [-1, 1]], self.matrix) > 0)
        twins = np.concatenate([np.arange(n), 2 * n + np.arange(n)])
        edges = np.hstack([[rows, 2 * n + columns], [twins, twins + n]]).T
        colours = 1 + np.unique(self.row_profiles, return_inverse=True)[1]
        return _igraph().Graph(4 * n, edges.tolist()), 2 * colours.tolist() + [0] * (2 * n)

    def is_isomorphic(self, other: "_Profiled") -> bool:
        (graph, colours), (other_graph, other_colours) = self.graph, other.graph
        return bool(graph.isomorphic_bliss(other_graph, color1=colours, color2=other_colours))


def compare_matrices(first: ArrayLike, second: ArrayLike) -> Comparison:
    """Decide exactly whether two Hadamard matrices are equivalent. Transposing is not a move."""
    first, second = np.asarray(first, np.int8), np.asarray(second, np.int8)
    ours, theirs = _Profiled(first), _Profiled(second)
    if len(first) != len(second):
        return Comparison(False, f"the orders differ: {len(first)} and {len(second)}")
    if ours.invariant != theirs.invariant:
        return Comparison(False, "the 4-profiles of their rows differ")
    if ours.is_isomorphic(theirs):
        return Comparison(True, "their graphs are isomorphic")
    return Comparison(False, "their 4-profiles agree, but their graphs are not isomorphic")


class HadamardClasses:
    """The Hadamard classes seen so far."""

    def __init__(self) -> None:
        self._seen: dict[bytes, Sequence[_Profiled]] = {}

    def add(self, matrix: Matrix) -> bool:
        """Note the matrix, and return whether its class is new."""
        profiled = _Profiled(matrix)
        rivals = self._seen.get(profiled.invariant, ())
        if any(map(profiled.is_isomorphic, rivals)):
            return False
        self._seen[profiled.invariant] = [*rivals, profiled]
        return True
