"""Gather what the readers find into batches."""

from collections.abc import Iterable, Iterator

import numpy as np

from catalogue.formats.pieces import Candidate, Families, Outcome, Square
from catalogue.maths.batch import Batch, batches
from catalogue.maths.group import Group
from catalogue.records import Item

_AT_ONCE = 4096
"""Candidates: enough for NumPy to pay, and few enough to stay in the processor's cache."""


def _batches(single: list[Candidate], many: list[Families]) -> list[Batch]:
    by_group = {batch.group: batch for batch in batches(single)}
    if many:
        orders, masks, lines = map(np.concatenate, zip(*many, strict=True))
        for v in np.flatnonzero(np.bincount(orders)).tolist():
            group, rows = Group.of(v), np.flatnonzero(orders == v)
            found = Batch.of(group, masks.take(rows, axis=0))._replace(lines=lines[rows])
            if others := by_group.get(group):
                both = np.append(found.lines, others.lines)
                order = np.argsort(both, kind="stable")
                found = Batch(group, np.vstack([found.masks, others.masks])[order], both[order])
            by_group[group] = found
    return list(by_group.values())


def packed(outcomes: Iterable[Outcome]) -> Iterator[Item | Square]:
    """Yield the candidates some thousands at a time, and all else as it comes."""
    single: list[Candidate] = []
    many: list[Families] = []
    count = 0
    for outcome in outcomes:
        if isinstance(outcome, Candidate):
            single.append(outcome)
            count += 1
        elif isinstance(outcome, Families):
            many.append(outcome)
            count += len(outcome.lines)
        if count >= _AT_ONCE or (count and isinstance(outcome, Square)):
            yield _batches(single, many)
            single, many, count = [], [], 0
        if not isinstance(outcome, (Candidate, Families)):
            yield outcome
    if count:
        yield _batches(single, many)
