"""The search for an edge, as a clique among rows of signs. It is bounded, and it repeats exactly.

For a twisted image the vertices are the rows q with q S qᵀ = ±4w, and q is joined to r if q·r = 0
and q S rᵀ = ±4w. For a plain one every row is a vertex twice: once for P, and once for Q.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import cycle, islice, product
from random import Random

import numpy as np
from numpy.typing import NDArray

from catalogue.errors import CatalogueError
from catalogue.maths.arrangements import arrangements, twists_of
from catalogue.maths.arrays import Integers
from catalogue.maths.borders import cosets_of
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.cliques import Effort, OutOfEffortError, Vertices, find_clique
from catalogue.maths.edges import Edge, Image
from catalogue.maths.group import Group
from catalogue.maths.shapes import TWISTED, Border

Floats = NDArray[np.float32]
"""Small integers, which single precision holds exactly and multiplies fastest."""

Watch = Callable[[float], None]
"""Is told what share of the allowed work is done."""
EdgeWatch = Callable[[str, float], None]
"""Likewise, after the label of the class."""

ATTEMPTS = 8
_IMAGES = 25  # of one class; each but the first gets one attempt, which is nearly always enough
_MEMBERS = 100  # many have the same image
_STEPS_PER_ATTEMPT = 100_000  # most edges that are found at all take under half of this
_MAX_PARTS = 32  # on one block; they make half a million rows, of 40 MB
_MAX_COSETS = 8  # past this there are always more parts than that, or they span too little
_ROWS_PER_STEP = 40  # so many are listed in the time of one step


def _is_pure(add: Integers, part: Floats) -> bool:
    """Say whether a part is constant, or is negated by the involution of a cyclic quotient W/L."""
    translates = part[add]
    reached = np.flatnonzero((translates == part).all(axis=1))
    if len(reached) < len(add) and not (translates == -part).all(axis=1).any():
        return False
    for g in range(len(add)):
        coset, covered = reached, set()
        for _ in add:
            coset = add[g, coset]
            covered.update(coset.tolist())
        if len(covered) == len(add):
            return True
    return False


def _choices_of_parts(image: Image) -> Iterator[Floats]:
    """Yield the lists from which rows take their signs on one block: the pure ones, then all."""
    if image.border.cosets > _MAX_COSETS:
        return
    parts = np.array(list(product((1, -1), repeat=image.border.cosets)), np.float32)
    if not image.border.has_trivial_character:
        parts = parts[parts.sum(axis=1) == 0]
    pure = parts[[_is_pure(image.add, part) for part in parts]]
    if len(pure) < len(parts) and np.linalg.matrix_rank(pure) == image.border.width:
        yield pure
    if len(parts) <= _MAX_PARTS:
        yield parts


def _quotas(parts: Floats, picks: Integers) -> tuple[list[NDArray[np.bool_]], list[int]]:
    """Where the parts fall into orthogonal sets, a set of rank r fills 4r rows on each block."""
    linked = np.linalg.matrix_power(parts @ parts.T != 0, len(parts))
    sets = np.unique(linked, axis=0)
    ranks = [int(np.linalg.matrix_rank(parts[members])) for members in sets]
    marks, needs = [np.ones(len(picks), bool)], [4 * sum(ranks)]
    if len(sets) > 1:
        marks += [members[pick] for pick in picks.T for members in sets]
        needs += [4 * rank for rank in ranks] * 4
    return marks, needs


def _symmetric_edge(array: Floats, parts: Floats, effort: Effort) -> Floats | None:
    n, k = len(array), len(parts)
    halves = parts[np.indices((k, k)).reshape(2, -1).T].reshape(k * k, n // 2)
    firsts = halves[: k * k // 2]  # they start with +, and a row serves as well as its negative
    (upper, across), (_, lower) = (np.hsplit(half, 2) for half in np.vsplit(array, 2))
    values = 2 * firsts @ across @ halves.T
    values += ((firsts @ upper) * firsts).sum(axis=1)[:, None]
    values += ((halves @ lower) * halves).sum(axis=1)
    effort.spend(values.size // _ROWS_PER_STEP)
    picks = np.transpose(np.unravel_index(np.flatnonzero(abs(values) == n), (k,) * 4))
    rows = parts[picks].reshape(-1, n)

    def joined(some: Vertices, others: Vertices) -> NDArray[np.bool_]:
        ours, theirs = rows[some], rows[others].T
        return np.asarray((ours @ theirs == 0) & (abs(ours @ array @ theirs) == n))

    marks, needs = _quotas(parts, picks)
    found = find_clique(joined, np.array(marks), needs, effort)
    return None if found is None else rows[found]


def _plain_edges(array: Floats, parts: Floats, effort: Effort) -> Floats | None:
    n, k = len(array), len(parts)
    picks = np.indices((k // 2, k, k, k)).reshape(4, -1).T
    rows, count = parts[picks].reshape(-1, n), len(picks)
    effort.spend(count // _ROWS_PER_STEP)

    def joined(some: Vertices, others: Vertices) -> NDArray[np.bool_]:
        """The vertices of P come first, and `others` is in order."""
        ours, of_p = rows[some % count], (some < count)[:, None]
        ps, qs = (rows[x % count].T for x in np.split(others, [others.searchsorted(count)]))
        with_p = abs(np.where(of_p, ours, ours @ array) @ ps) == np.where(of_p, 0, n)
        with_q = abs(np.where(of_p, ours @ array.T, ours) @ qs) == np.where(of_p, n, 0)
        return np.hstack([with_p, with_q])

    marks, needs = _quotas(parts, picks)
    found = find_clique(joined, np.kron(np.eye(2, dtype=bool), marks), needs * 2, effort)
    return None if found is None else rows[np.array(found) % count]


def _reordered(parts: Floats, attempt: int) -> Floats:
    """Sort the parts by their signs, with the cosets in an order that changes at each attempt.

    Lexicographic orders do far better than random ones: near rows tend to agree on the rest.
    """
    chance = Random(attempt)
    keys = [chance.random() if attempt else -i for i in range(parts.shape[1])]
    return parts[np.lexsort(-parts.T[np.argsort(keys)])]


def edge_over(
    add: Integers,
    twist: Sequence[int] | Integers | None,
    sums: Integers,
    border: Border,
    *,
    attempts: int = ATTEMPTS,
    watch: Watch | None = None,
) -> Integers | None:
    """Search for the rows of an edge, given only what `Image` holds. None proves nothing.

    With no twist, the rows of P come first and those of Q follow.
    """
    image = Image(np.asarray(add), None if twist is None else np.asarray(twist), sums, border)
    array = image.array().astype(np.float32)
    search = _plain_edges if twist is None else _symmetric_edge
    undecided = list(_choices_of_parts(image))
    for attempt in range(attempts):
        if not undecided:
            break
        if watch:
            watch(attempt / attempts)
        tried, undecided = undecided, []
        for parts in tried:
            try:
                rows = search(array, _reordered(parts, attempt), Effort(_STEPS_PER_ATTEMPT))
            except OutOfEffortError:
                undecided.append(parts)
                continue
            if rows is not None:
                return rows.astype(np.int8)
    return None


def _members(
    found: FamilyClass, blocks: Blocks | None, symmetric: bool
) -> Iterator[tuple[Sequence[int] | None, Blocks]]:
    """Yield twists and members to try: the blocks as given, and then each arrangement in turn.

    Where w is even, translating one block can decide whether there is an edge. So each round takes
    other members, from a generator whose stream Python keeps the same.
    """
    if not symmetric:
        yield None, blocks or found.representative()
        return
    if blocks:
        yield from ((twist, blocks) for twist in twists_of(found.group, TWISTED, blocks))
    chance = Random(0)
    for arrangement in islice(cycle(arrangements(found, TWISTED)), _MEMBERS):
        yield arrangement.member([x[int(chance.random() * len(x))] for x in arrangement.candidates])


def _distinct(
    group: Group, members: Iterable[tuple[Sequence[int] | None, Blocks]]
) -> Iterator[tuple[Sequence[int] | None, Blocks, Image]]:
    seen = set()
    for twist, blocks in members:
        image = Image.of(group, blocks, twist)
        if (key := image.array().tobytes()) not in seen:
            seen.add(key)
            yield twist, blocks, image


def find_edge(
    found: FamilyClass,
    blocks: Blocks | None = None,
    watch: Watch | None = None,
    *,
    plain: bool = False,
    attempts: int = ATTEMPTS,
) -> Edge | None:
    """Search for an edge of a bordered class, starting with the member `blocks`.

    It is for the twisted array if the class fits that, unless `plain`. With one attempt, only
    the first member is tried. None proves nothing.

    >>> from catalogue import Family
    >>> edge = find_edge(Family(3, [[0], [0], [0]], bordered=True).family_class)
    >>> edge.order, edge.is_symmetric, edge.matrix().shape
    (16, True, (16, 16))
    """
    if not found.border:
        raise CatalogueError(f"{found.label} is not bordered, so it needs no edge")
    if not attempts:
        return None
    group, symmetric = found.group, bool(found.shape) and not plain
    images = _distinct(group, _members(found, blocks, symmetric))
    allowances = [attempts, *[1] * (_IMAGES - 1 if symmetric and attempts > 1 else 0)]
    done = 0

    def tell(_share: float) -> None:
        nonlocal done
        if watch:
            watch(done / sum(allowances))
        done += 1

    for allowed, (twist, member, image) in zip(allowances, images, strict=False):
        if (rows := edge_over(*image, attempts=allowed, watch=tell)) is not None:
            return Edge.over(group, member, twist, cosets_of(group, member), rows)
    return None
