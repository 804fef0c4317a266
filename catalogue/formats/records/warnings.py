"""Where a valid family disagrees with the text around it."""

from collections.abc import Sequence

from catalogue.formats.pieces import Candidate, Piece
from catalogue.maths.parameters import written
from catalogue.maths.properties import classify


def other_order(v: int, said: int) -> str:
    return f"this is a family for v = {v}, though the text says {said}"


def heading_warning(family: Candidate, pieces: Sequence[Piece]) -> str | None:
    """Return how the family differs from its heading, or from the v given for it."""
    context, v = pieces[0].context, family.group.order
    if not context.heading:
        if v in context.orders or context.factors:
            return None
        return other_order(v, context.orders[-1])
    order, *expected = context.heading
    sizes = [block.bit_count() for block in family.blocks]
    heading = written(order, expected)
    if v == order and sizes == expected:
        return None
    found = next(c for c in classify(family.group, [family.blocks]) if c)
    sets, due = [p.parameters for p in found.placements], [min(k, v - k) for k in expected]
    repeats_another = sets and due[1] == due[2] and all(p.y != due[1] for p in sets)
    if v != order or sorted(due) != list(found.sizes) or repeats_another:
        actual = sets[0] if sets else written(v, sizes)
        return f"this is a {actual} family, under the heading {heading}"
    if sizes == expected[::-1]:
        first, last = pieces[0].line, pieces[-1].line
        place = f"lines {first}–{last} print" if last > first else "the line prints"
        return f"{place} the blocks of {heading} in the order D, B, A"
    return None
