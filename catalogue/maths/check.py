"""The exact check of one family, and the evidence when it fails."""

from collections.abc import Iterator, Sequence
from math import isqrt

from catalogue.maths.borders import border_for, border_of
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of
from catalogue.maths.shapes import Border

_MAX_REPAIR_ORDER = 300


def difference_count(group: Group, block: int, s: int) -> int:
    """Return n_X(s), the number of pairs in X with difference s."""
    return int.bit_count(block & group.translate(block, s))


def is_family(group: Group, blocks: Sequence[int]) -> bool:
    """Say whether every non-zero element is a difference λ = k1 + k2 + k3 + k4 - v times.

    >>> is_family(Group.of(3), [0b1, 0b1, 0b1, 0]), is_family(Group.of(3), [0b1] * 4)
    (True, False)
    """
    v, (a, b, c, d) = group.order, blocks
    packed = ((a << 2 * v | b) << 2 * v | c) << 2 * v | d
    lam = packed.bit_count() - v
    if not group.is_cyclic:
        return all(sum(difference_count(group, x, s) for x in blocks) == lam for s in range(1, v))
    twice = packed << v | packed  # so that one shift rotates all four blocks
    for s in range(1, v // 2 + 1):  # noqa: SIM110 - a generator would double the time
        if (packed & twice >> s).bit_count() != lam:
            return False
    return True


def orders_for(sizes: Sequence[int]) -> list[int]:
    """Return the v, at most two, for which four block sizes solve Σ(v - 2k)² = 4v.

    >>> orders_for([19, 18, 18, 18])
    [31, 43]
    """
    half = sum(sizes) + 1
    square = half * half - 4 * sum([k * k for k in sizes])
    if square < 0 or (root := isqrt(square)) ** 2 != square:
        return []
    return [v for v in sorted({(half - root) // 2, (half + root) // 2}) if v >= max(2, *sizes)]


def fault(group: Group, blocks: Sequence[int]) -> str | None:
    """Return why the blocks are not a GS family, or None if they are one.

    >>> fault(Group.of(5), [0b11, 0b11, 0b1, 0b1])
    'difference 1 occurs 2 times, expected 1'
    """
    v, sizes = group.order, [block.bit_count() for block in blocks]
    if not all(0 <= block <= group.full for block in blocks):
        return f"a block has an element outside 0..{v - 1}"
    lam = sum(sizes) - v
    counts = [sum(difference_count(group, x, s) for x in blocks) for s in range(1, v)]
    if set(counts) == {lam}:
        return None
    border = border_of(group, blocks)
    if len(set(counts)) == 1:
        total = 4 * (counts[0] - lam)
        remark = f", as in a bordered construction of type {border}" if border else ""
        return f"the PAFs sum to {total} at every shift{remark}, but a GS family needs 0"
    if border:
        return f"the blocks are a bordered family of type {border}, and not a GS family"
    s = next(s for s, count in enumerate(counts, 1) if count != lam)
    evidence = f"difference {s} occurs {counts[s - 1]} times, expected {lam}"
    if v in orders_for(sizes):
        return evidence
    misfit = (
        f"the block sizes {', '.join(map(str, sizes))} do not fit v = {v}: "
        f"Σ(v-2k)² is {sum((v - 2 * k) ** 2 for k in sizes)}, not {4 * v}; {evidence}"
    )
    if border := border_for(v, tuple(sizes)):
        return f"{misfit}; {_border_fault(border, counts, lam)}"
    return misfit


def _border_fault(border: Border, counts: Sequence[int], lam: int) -> str:
    """Say why blocks with the sizes of a bordered family are none. `counts` starts at 1."""
    inside, outside = lam - border.width, lam + border.cosets - border.width
    allowed = [inside] if border.cosets == 1 else [inside, outside]
    opening = f"they fit a border of type {border}, but"
    for s, count in enumerate(counts, 1):
        if count not in allowed:
            expected = " or ".join(map(str, allowed))
            return f"{opening} difference {s} occurs {count} times, expected {expected}"
    return f"{opening} the differences that occur {inside} times, with 0, are no subgroup"


def repairs(group: Group, blocks: Sequence[int]) -> Iterator[tuple[int, int | None, int | None]]:
    """Yield each (block, element out, element in) that alone makes a family.

    A block that is repeated may change in both of its places.
    """
    if group.order > _MAX_REPAIR_ORDER:
        return
    for i, block in enumerate(blocks):
        copies = [j for j, other in enumerate(blocks) if other == block]
        for places in {(i,), tuple(copies)} if i == copies[0] else ():
            for out, into in _changes(group, blocks, places):
                changed = block ^ sum(1 << g for g in (out, into) if g is not None)
                if is_family(group, [changed if j in places else x for j, x in enumerate(blocks)]):
                    yield i, out, into


def _changes(
    group: Group, blocks: Sequence[int], places: Sequence[int]
) -> Iterator[tuple[int | None, int | None]]:
    """Yield each (element out, element in) for a block that leaves sizes which fit the group."""
    block = blocks[places[0]]
    fits = {
        step: group.order
        in orders_for([x.bit_count() + step * (j in places) for j, x in enumerate(blocks)])
        for step in (-1, 0, 1)
    }
    outside = elements_of(block ^ group.full)
    for out in None, *elements_of(block):
        if fits[-(out is not None)]:
            yield out, None
        if fits[out is None]:
            yield from ((out, into) for into in outside)
