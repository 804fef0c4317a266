"""Equivalence of Hadamard matrices under permuting and negating rows and columns.

An equivalence takes the first row of one matrix to some row of the other. The profile of a row is
that of its pairs with each other row, and the first pair nearly always rules a row out. So two
matrices are compared with about 2n pairs, and not all n²/2. Profiles only ever rule out: a row that
passes is compared exactly, by the canonical form of a graph.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalogue.errors import CatalogueError, LimitError
from catalogue.limits import MAX_COMPARED_ORDER
from catalogue.maths.equivalence import Comparison
from catalogue.maths.matrices import Matrix, is_hadamard
from catalogue.maths.profiles import columns_of, pair_profile

Profile = NDArray[np.int64]
"""Of a row: the profile of its pair with each row, and 0 for itself."""

_MERGED_AT_ONCE = 200_000
"""How many hashes wait in a set, at some 70 bytes each, before they move to an array, at 8."""


def _igraph() -> Any:
    try:
        import igraph
    except ImportError:
        raise CatalogueError(
            "Hadamard equivalence needs igraph: in a clone of the project, "
            "run pip install '.[hadamard]'"
        ) from None
    return igraph


def check_comparable(order: int) -> None:
    """Refuse at once what cannot be compared."""
    _igraph()
    if order > MAX_COMPARED_ORDER:
        raise LimitError(
            f"order {order} is past the limit of {MAX_COMPARED_ORDER:,} for Hadamard equivalence"
        )


class _Design:
    """The 3-design at one row, as a graph whose blocks are coloured by that row's profile.

    Once the row is made +1, the points are the columns, and each row and its negative are blocks.
    """

    def __init__(self, matrix: Matrix, row: int, profile: Profile) -> None:
        n, normalised = len(matrix), matrix * matrix[row]
        self._incidence = np.vstack([normalised > 0, normalised < 0])
        blocks, points = np.nonzero(self._incidence)
        self._graph = _igraph().Graph(3 * n, np.column_stack([blocks, 2 * n + points]))
        colours = 1 + np.unique(profile, return_inverse=True)[1]
        self._colours = 2 * colours.tolist() + [0] * n

    def canonical(self) -> tuple[bytes, list[int]]:
        """Return the canonical form, and the row of each of its blocks."""
        n = self._incidence.shape[1]
        permutation = self._graph.canonical_permutation(sh="fsm", color=self._colours)
        numbered = _igraph().Graph(3 * n, vertex_attrs={"was": range(3 * n)})
        order = np.array(numbered.permute_vertices(permutation).vs["was"])  # in any igraph's sense
        blocks, points = order[order < 2 * n], order[order >= 2 * n] - 2 * n
        return np.packbits(self._incidence[blocks][:, points]).tobytes(), (blocks % n).tolist()

    def automorphisms(self) -> int:
        return int(self._graph.count_automorphisms(sh="fsm", color=self._colours))


class Profiled:
    """A Hadamard matrix, with what has been worked out about its rows.

    `tick` is called before each step of the work, and may stop it by raising an exception.
    """

    def __init__(self, matrix: Matrix, tick: Callable[[], None] = lambda: None) -> None:
        check_comparable(len(matrix))
        self.matrix, self._tick, self._columns = matrix, tick, columns_of(matrix)
        self._pairs: dict[tuple[int, int], int] = {}
        self._forms: dict[bytes, list[int]] = {}
        self._least = list(range(len(matrix)))
        """A forest whose trees lie within orbits of rows, each with its least row as the root."""

    def _pair(self, a: int, b: int) -> int:
        pair = (a, b) if a < b else (b, a)
        if pair not in self._pairs:
            self._tick()
            self._pairs[pair] = pair_profile(self._columns, *pair)
        return self._pairs[pair]

    def profile(self, row: int) -> Profile:
        return np.array([0 if x == row else self._pair(row, x) for x in range(len(self.matrix))])

    def _root(self, row: int) -> int:
        while self._least[row] != row:
            row = self._least[row]
        return row

    def form(self, row: int) -> bytes:
        """Return the canonical form at a row. One that was seen before gives an automorphism."""
        design = _Design(self.matrix, row, self.profile(row))
        self._tick()
        form, rows = design.canonical()
        for pair in zip(rows, self._forms.setdefault(form, rows), strict=True):
            least, other = sorted(map(self._root, pair))
            self._least[other] = least
        return form

    def rows_within(self, pairs: Container[int], rows: Iterable[int]) -> Iterator[int]:
        """Yield the rows whose pairs all have these profiles, but for images of earlier rows."""
        n = len(self.matrix)
        for row in rows:
            others = chain([(row ^ 1) % n], range(n))  # two neighbours share their first pair
            if self._root(row) == row:
                if all(self._pair(row, x) in pairs for x in others if x != row):
                    yield row

    def automorphisms(self) -> int:
        """Count the pairs of signed permutation matrices with PHQ = H.

        >>> Profiled(1 - 2 * np.eye(4, dtype=np.int8)).automorphisms()
        192
        """
        rows, first = range(len(self.matrix)), self.profile(0)
        for row in self.rows_within(set(first.tolist()), rows):
            if _key(self.profile(row)) == _key(first):
                self.form(row)
        orbit = sum(self._root(row) == 0 for row in rows)
        self._tick()
        return 2 * orbit * _Design(self.matrix, 0, first).automorphisms()


def _key(profile: Profile) -> int:
    return hash(np.sort(profile).tobytes())


class _Hashes:
    """A set of hashes, compact enough for those of a hundred thousand matrices."""

    def __init__(self) -> None:
        self._recent: set[int] = set()
        self._sorted = np.zeros(1, np.int64)

    def update(self, hashes: Profile) -> None:
        self._recent.update(hashes.tolist())
        if len(self._recent) > _MERGED_AT_ONCE:
            recent = np.sort(np.fromiter(self._recent, np.int64))
            self._sorted = np.insert(self._sorted, self._sorted.searchsorted(recent), recent)
            self._recent.clear()

    def __contains__(self, value: Any) -> bool:
        if value in self._recent:
            return True
        return bool(self._sorted[self._sorted.searchsorted(value, "right") - 1] == value)


class _Anchor:
    """A row of a matrix that stands for its class. Its form is found only if it is needed."""

    def __init__(self, number: int, bits: NDArray[np.uint8], row: int, profile: Profile) -> None:
        self.number, self._bits, self._row, self._profile = number, bits, row, profile

    @cached_property
    def form(self) -> bytes:
        matrix = 1 - 2 * np.unpackbits(self._bits, axis=1, count=len(self._bits)).view(np.int8)
        return _Design(matrix, self._row, self._profile).canonical()[0]


class Finding(NamedTuple):
    number: int | None
    """Of the class of a matrix, counting from 0, if it is one of those known."""
    profiles_agree: bool


class HadamardClasses:
    """Inequivalent matrices. The time to look one up hardly grows with their number.

    With `every_row`, keeping a matrix is n/2 times slower, and ruling one out n/2 times quicker.
    """

    def __init__(self, *, every_row: bool = False) -> None:
        self._every_row, self._count = every_row, 0
        self._pairs = _Hashes()
        self._anchors: dict[int, list[_Anchor]] = defaultdict(list)

    def keep(self, matrix: Profiled) -> None:
        """Keep a matrix as that of a new class."""
        bits = np.packbits(matrix.matrix < 0, axis=1)
        for row in range(len(bits) if self._every_row else 1):
            self._pairs.update(profile := matrix.profile(row))
            self._anchors[_key(profile)].append(_Anchor(self._count, bits, row, profile))
        self._count += 1

    def find(self, matrix: Profiled) -> Finding:
        rows, agree = range(1 if self._every_row else len(matrix.matrix)), False
        for row in matrix.rows_within(self._pairs, rows) if self._count else ():
            if anchors := self._anchors.get(_key(matrix.profile(row))):
                form, agree = matrix.form(row), True
                if anchor := next((x for x in anchors if x.form == form), None):
                    return Finding(anchor.number, agree)
        return Finding(None, agree)

    def add(self, matrix: Profiled) -> int | None:
        """Return the number of the matrix's class. If that is new, keep it and return None."""
        if (number := self.find(matrix).number) is None:
            self.keep(matrix)
        return number


def as_square(matrix: ArrayLike) -> Matrix:
    """Return a square array of ±1 as bytes, and refuse anything else."""
    entries = np.asarray(getattr(matrix, "entries", matrix))
    is_square = entries.ndim == 2 and 0 < len(entries) == entries.shape[1]
    if not is_square or not np.isin(entries, (1, -1)).all():
        raise CatalogueError("what was given is not a square matrix of ±1")
    return entries.astype(np.int8)


def compare_matrices(first: ArrayLike, second: ArrayLike) -> Comparison:
    """Decide exactly whether two Hadamard matrices are equivalent. Transposing is not a move."""
    ours, theirs = Profiled(as_square(first)), Profiled(as_square(second))
    for name, profiled in ("first", ours), ("second", theirs):
        if not is_hadamard(profiled.matrix):
            raise CatalogueError(f"the {name} matrix is not Hadamard")
    if len(ours.matrix) != len(theirs.matrix):
        return Comparison(False, f"the orders differ: {len(ours.matrix)} and {len(theirs.matrix)}")
    classes = HadamardClasses()
    classes.keep(ours)
    number, profiles_agree = classes.find(theirs)
    if number is not None:
        return Comparison(True, "their graphs are isomorphic")
    if profiles_agree:
        return Comparison(False, "some rows agree in profile, but their graphs are not isomorphic")
    return Comparison(False, "the profiles of their rows differ")
