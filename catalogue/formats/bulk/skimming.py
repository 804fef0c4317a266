"""The shortcut for long files: records that match a learnt template are not scanned or cut.

It only ever says yes. A record that does not match, that fails the check or that might deserve a
warning goes to the ordinary reader, which can say why.
"""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from catalogue.formats.bulk.spellings import WORD_BITS, Integers, Loose, Residues, Signs, entries_in
from catalogue.formats.bulk.template import Template, Trial, learn
from catalogue.formats.pieces import SAFE_V, Context, Families, Options, Piece
from catalogue.formats.records.choice import Reading, choose
from catalogue.formats.records.judge import is_two_pairs
from catalogue.formats.records.readings import readings
from catalogue.formats.stream import Text
from catalogue.limits import MAX_V
from catalogue.maths.canonical import are_families
from catalogue.maths.group import Group
from catalogue.maths.masks import Masks

_WORTHWHILE = 64
"""Lines. Learning a template costs about as much as reading so many."""
_SAMPLE = 1 << 13
"""Characters to learn from: enough for four records with their clutter."""
_ORTHOGONAL_ROWS = 4
"""So many families in a row are seldom each orthogonal to the next by chance."""

Columns = list[list[str]]


def _possible_orders(sizes: Integers) -> list[Integers]:
    """Round the two roots v of Σ(v - 2k)² = 4v. The exact check comes later."""
    half = sizes.sum(axis=1) + 1
    square = half * half - 4 * (sizes * sizes).sum(axis=1)
    root = np.sqrt(np.maximum(square, 0)).astype(np.int64)
    return [(half + root) // 2, (half - root) // 2 * (root > 0)]


def _verified(orders: Integers, masks: Masks) -> tuple[NDArray[np.bool_], Masks]:
    """Say which rows are families of their orders. The element v stands for 0."""
    v = orders.astype(np.uint64)[:, None]
    above = masks >> v
    reduced = masks ^ above << v | above
    good = (orders >= SAFE_V) & (orders < WORD_BITS)
    if above.any():
        good &= (above + (above & masks) < 2).all(axis=1)
    for order in np.flatnonzero(np.bincount(orders[good])).tolist():
        rows = np.flatnonzero(good & (orders == order))
        good[rows] = are_families(Group.of(order), reduced.take(rows, axis=0))
    return good, reduced


def _together(
    spelling: Signs | Residues, columns: Columns, stated: list[Integers]
) -> tuple[Integers, Masks]:
    """Return each record's v, or 0 unless exactly one verifies, and its blocks."""
    count, decoded = len(columns), spelling.decode(list(chain(*columns)))
    masks, counts = (x.reshape(count, -1)[[0, 1, count - 2, count - 1]].T for x in decoded)
    if isinstance(spelling, Signs):
        stated = [*stated, *counts.T]
    if stated:
        choices = [stated[0] * np.logical_and.reduce([v == stated[0] for v in stated])]
    else:
        choices = _possible_orders(counts)
    spelt = counts.all(axis=1)
    orders, found = np.zeros(len(masks), np.int64), masks
    for choice in choices:
        good, reduced = _verified(choice * spelt, masks)
        orders = np.where(good, choice * (orders == 0), orders)
        found = np.where(good[:, None], reduced, found)
    return orders, found


def _one_by_one(columns: Columns, stated: list[Integers]) -> tuple[Integers, Masks]:
    """Like `_together`, for any spelling and any v."""
    orders, masks, context = np.zeros(len(columns[0]), np.int64), [], Context()
    for i, blocks in enumerate(zip(*columns, strict=True)):
        pieces, said = (
            [Piece(*entries_in(x), 0, context) for x in blocks],
            {int(v[i]) for v in stated},
        )
        fit = not any(x.weak or x.aside for x in pieces) and all(SAFE_V <= v <= MAX_V for v in said)
        found = choose(readings(pieces, None, list(said))) if fit else None
        if isinstance(found, Reading) and not found.how and said <= {found.group.order}:
            orders[i] = (
                0 if found.group.order < SAFE_V or is_two_pairs(found) else found.group.order
            )
        masks.append(found.blocks if isinstance(found, Reading) else (0,) * 4)
    return orders, np.array(masks, object)


def _decode(template: Template, groups: list[str]) -> tuple[Integers, Masks]:
    step, blocks = len(template.roles) + 1, []
    stated = [np.full(len(groups) // step, template.order)] if template.order else []
    for i, role in enumerate(template.roles, 1):
        column = groups[i::step]
        if role:
            uniform = column.count(column[0]) == len(column)
            numbers = np.full(len(column), int(column[0])) if uniform else np.array(column, int)
            stated.append(numbers // role * (numbers % role == 0))
        else:
            blocks.append(column)
    if isinstance(template.spelling, Loose):
        return _one_by_one(blocks, stated)
    orders, masks = _together(template.spelling, blocks, stated)
    if template.height > 1:  # two lines may each be a Golay pair, which needs v to be even
        orders *= ~_verified(orders * (1 - orders % 2), masks[:, [0, 0, 1, 1]])[0]
    return orders, masks


def _may_be_a_matrix(found: Families, template: Template) -> bool:
    """Whether a stretch may be its rows: whole ones, or orthogonal ones with rules in them."""
    v, first = found.orders[0], found.masks[:_ORTHOGONAL_ROWS]
    if len(found.lines) > 4 * v + 1:
        return False
    distances = np.bitwise_count(first[1:] ^ first[:-1]).sum(axis=1)
    return template.roles.count(0) == 1 or bool((distances == 2 * v).all())


def _stretches(
    template: Template, chunk: str, first: int, count: int, options: Options, *, in_context: bool
) -> list[Families]:
    """Return the unbroken stretches of records that match and verify."""
    groups = template.pattern.split(chunk)
    between = groups[: -1 : len(template.roles) + 1]
    gaps = [text.count("\n") for text in between] if any(between) else []
    if not between or template.height * len(between) + sum(gaps) + groups[-1].count("\n") != count:
        return []  # a block that is not closed has run on into the next line
    orders, masks = _decode(template, groups)
    lines = first + template.offset + template.height * np.arange(len(between))
    if gaps:
        lines += np.cumsum(gaps)
    rows = np.flatnonzero(orders == options.factors[0] if options.factors else orders)
    cuts = np.flatnonzero(np.diff(lines[rows]) != template.height) + 1
    # The ordinary reader takes both ends of a stretch, so that it sees where each record starts
    # and ends, and what it says of the next.
    trim = int(in_context and not template.stands_alone)
    starts, stops = np.append(0, cuts) + trim, np.append(cuts, len(rows)) - trim
    orders, masks, lines = orders[rows], masks.take(rows, axis=0), lines[rows]
    spans = zip(starts.tolist(), stops.tolist(), strict=True)
    found = (Families(orders[a:b], masks[a:b], lines[a:b]) for a, b in spans if a < b)
    return [stretch for stretch in found if not _may_be_a_matrix(stretch, template)]


def _is_expected(found: Families, context: Context | None, template: Template) -> bool:
    """Whether nothing that the text has said calls for a closer look."""
    if context is None or context.factors or context.multipliers:
        return False
    if context.heading:
        v, *sizes = context.heading
        return bool((found.orders == v).all() and (np.bitwise_count(found.masks) == sizes).all())
    if not context.orders or any(template.roles):
        return True
    return set(found.orders.tolist()) <= set(context.orders)


def skim(
    text: Text, options: Options, trial: Trial, context: Callable[[], Context | None] | None = None
) -> Iterator[tuple[int, str] | Families]:
    """Yield what the shortcut reads, and the other lines with their numbers, in order.

    `context` gives the context after the lines so far, or None in the middle of a record. Leave
    it out if no line bears on another.
    """
    template: Template | None = None
    cyclic = len(options.factors or ()) < 2
    for first, count, chunk in text.chunks():
        if cyclic and count >= _WORTHWHILE:
            template = template or learn(chunk[:_SAMPLE], trial)
        lines: list[str] = []
        done = taken = 0
        if template:
            for found in _stretches(
                template, chunk, first, count, options, in_context=bool(context)
            ):
                start = int(found.lines[0]) - template.offset - first
                if done < start:
                    lines = lines or chunk.split("\n")
                    yield from enumerate(lines[done:start], first + done)
                    done = start
                if not context or _is_expected(found, context(), template):
                    yield found
                    done += len(found.lines) * template.height
                    taken += done - start
        if done < count:
            yield from enumerate((lines or chunk.split("\n"))[done:count], first + done)
        if 2 * taken < count:
            template = None
