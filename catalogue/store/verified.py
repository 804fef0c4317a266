"""Turn a stream of candidates into batches of verified finds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import attrgetter

from catalogue.maths.check import fault
from catalogue.maths.classes import classify
from catalogue.records import Candidate, Find, Item, Problem, Statement

_BATCH = 4096


def _check(batch: list[Candidate], file: str) -> Iterator[list[Find] | Problem]:
    by_group = defaultdict(list)
    for candidate in batch:
        by_group[candidate.group.name].append(candidate)
    finds = []
    for candidates in by_group.values():
        classes = classify(candidates[0].group, [blocks for _, blocks, _ in candidates])
        for found, (group, blocks, line) in zip(classes, candidates, strict=True):
            if found:
                finds.append(Find(found, blocks, line))
            else:
                yield Problem(file, line, "error", str(fault(group, blocks)))
    if finds:
        yield sorted(finds, key=attrgetter("line")) if len(by_group) > 1 else finds


def verified(items: Iterable[Item], file: str) -> Iterator[list[Find] | Statement | Problem]:
    """Check every candidate exactly, whatever its origin. One that fails becomes a problem."""
    batch: list[Candidate] = []
    for item in items:
        if isinstance(item, list):
            rows = (
                Candidate(b.group, tuple(x), n)
                for b in item
                for x, n in zip(b.masks.tolist(), b.lines.tolist(), strict=True)
            )
            yield from _check([*batch, *sorted(rows, key=attrgetter("line"))], file)
            batch = []
            continue
        if not isinstance(item, Candidate):
            yield item
            continue
        batch.append(item)
        if len(batch) == _BATCH:
            yield from _check(batch, file)
            batch = []
    yield from _check(batch, file)
