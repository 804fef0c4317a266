"""Turn a stream of candidates into batches of verified finds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from catalogue.maths.check import fault
from catalogue.maths.classes import classify
from catalogue.records import Candidate, Find, Item, Problem, Statement

_BATCH = 4096


def _check(batch: list[Candidate], file: str) -> Iterator[list[Find] | Problem]:
    places = defaultdict(list)
    for i, candidate in enumerate(batch):
        places[candidate.group.name].append(i)
    finds = {}
    for indices in places.values():
        group = batch[indices[0]].group
        classes = classify(group, [batch[i].blocks for i in indices])
        for i, found in zip(indices, classes, strict=True):
            _, blocks, line = batch[i]
            if found:
                finds[i] = Find(found, blocks, line)
            else:
                yield Problem(file, line, "error", str(fault(group, blocks)))
    if finds:
        yield [finds[i] for i in sorted(finds)]


def verified(items: Iterable[Item], file: str) -> Iterator[list[Find] | Statement | Problem]:
    """Check every candidate exactly, whatever its origin. One that fails becomes a problem."""
    batch: list[Candidate] = []
    for item in items:
        if not isinstance(item, Candidate):
            yield item
            continue
        batch.append(item)
        if len(batch) == _BATCH:
            yield from _check(batch, file)
            batch = []
    yield from _check(batch, file)
