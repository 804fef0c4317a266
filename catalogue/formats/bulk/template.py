"""Learn how a file writes a record, from records that were read the ordinary way."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.formats.bulk.spellings import WORD_BITS, Spelling, spellings_in
from catalogue.formats.pieces import Candidate, Outcome
from catalogue.records import Problem

Trial = Callable[[Sequence[str]], Iterable[Outcome]]
"""Reads some lines, numbered from 0, the ordinary way and without lasting effect."""

_SAMPLES = 4
"""The first may be cut by the start of the chunk. The others give two records to compare."""
_VARIABLE = re.compile(r"((?=[a-z]*[0-9])(?=[0-9]*[a-z])[0-9a-z]{8,}|(?:(?<![\w-])-)?[0-9]+)")
"""What may change from record to record: a hash, or a number."""
_NUMBER = "-?[0-9]{1,20}+"
_ORDER = "([1-9][0-9]{0,2}+)"

Span = tuple[int, int]


class Template(NamedTuple):
    """The whole lines of a record, from the end of the one before to its own last block."""

    pattern: re.Pattern[str]
    spelling: Spelling
    roles: tuple[int, ...]
    """For each group of the pattern: 0 for a block, 1 for v, and 4 for 4v."""
    height: int
    """The number of its lines."""
    offset: int
    """How many of them come before the first block."""
    order: int
    """The only v that it may be used for, or 0."""
    stands_alone: bool
    """Whether it is one line with no number but the blocks, so that it bears on no other."""


class _Part(NamedTuple):
    loose: str
    strict: str
    """The same pattern, unless that lets a number vary."""
    changed: str
    """The text, with such a number changed."""
    role: int | None = None


def _spans(text: str, start: int, family: Candidate, spelling: Spelling) -> list[Span]:
    """Find the family's blocks, as A, B, C, D or as A, B, D, in the text from `start`."""
    matches = list(re.compile(spelling.pattern()).finditer(text, start))
    if len(matches) < 3:
        return []
    decoded, sizes = spelling.decode([match[0] for match in matches])
    v, full = family.group.order, family.group.full
    masks = [mask & full | mask >> v for mask in (decoded * (sizes > 0)).tolist()]
    places = [i for i, mask in enumerate(masks) if mask in family.blocks]
    a, b, _, d = family.blocks
    for blocks in list(family.blocks), [a, b, d]:
        if [masks[i] for i in places[: len(blocks)]] == blocks:
            return [matches[i].span() for i in places[: len(blocks)]]
    return []


def _parts(text: str, spans: list[Span], spelling: Spelling, v: int) -> Iterator[_Part]:
    """Generalise each stretch of a record."""
    edges = [0, *(edge for span in spans for edge in span), len(text)]
    for i, (start, end) in enumerate(pairwise(edges)):
        if i % 2:
            block = f"({spelling.pattern(text[end])})"
            yield _Part(block, block, text[start:end], 0)
            continue
        for j, token in enumerate(_VARIABLE.split(text[start:end])):
            if j % 2 == 0:
                yield _Part(re.escape(token), re.escape(token), token)
            elif token in (str(v), str(4 * v)):
                yield _Part(_ORDER, _ORDER, token, int(token) // v)
            elif re.fullmatch(_NUMBER, token):
                yield _Part(_NUMBER, re.escape(token), str(int(token) + 1))
            else:
                yield _Part(digest := f"[0-9a-z]{{{len(token)}}}", digest, token)


def _template(
    before: str, text: str, spans: list[Span], spelling: Spelling, family: Candidate, trial: Trial
) -> Template | None:
    """Generalise one record. Its other numbers may vary if the reader takes no notice of them."""
    *columns, marked = zip(*_parts(text, spans, spelling, family.group.order), strict=True)
    loose, strict, changed = map("".join, columns)
    roles, first = tuple(role for role in marked if role is not None), before.count("\n")

    def reads_alike(record: str) -> bool:
        outcomes = trial((before + record).split("\n")[:-1])
        found = [x for x in outcomes if isinstance(x, Candidate | Problem) and x.line >= first]
        return len(found) == 1 and isinstance(found[0], Candidate) and found[0][:2] == family[:2]

    if not reads_alike(text):
        return None
    varies, height = reads_alike(changed), text.count("\n")
    return Template(
        re.compile("^" + (loose if varies else strict), re.MULTILINE),
        spelling,
        roles,
        height,
        text.count("\n", 0, spans[0][0]),
        0 if varies else family.group.order,
        height == 1 and changed == text and not any(roles),
    )


def _are_orthogonal(first: Candidate, second: Candidate) -> bool:
    differences = map(int.__xor__, first.blocks, second.blocks)
    return sum(map(int.bit_count, differences)) == 2 * first.group.order


def _templates(lines: list[str], trial: Trial) -> Iterator[Template]:
    read = list(islice((item for item in trial(lines) if isinstance(item, Candidate)), _SAMPLES))
    if read and all(map(_are_orthogonal, read, read[1:])):
        return  # they may be the rows of a matrix, with rules between its blocks
    text, done = "\n".join([*lines, ""]), 0
    for family in read:
        if not family.group.is_cyclic or family.group.order >= WORD_BITS:
            return
        start = sum(map(len, lines[: family.line])) + family.line
        for spelling in spellings_in(text[start:]):
            if spans := _spans(text, start, family, spelling):
                break
        else:
            return
        previous, done = done, text.index("\n", spans[-1][1]) + 1
        if 0 < previous <= start:
            spans = [(a - previous, b - previous) for a, b in spans]
            if template := _template(
                text[:previous], text[previous:done], spans, spelling, family, trial
            ):
                yield template


def learn(sample: str, trial: Trial) -> Template | None:
    """Return the template that explains most of some whole lines, if one is found."""
    lines = sample.split("\n")[:-1]
    with suppress(CatalogueError):  # the ordinary reader will meet it too, and name its line
        templates = list(_templates(lines, trial))
        return max(templates, key=lambda t: len(t.pattern.findall(sample)) * t.height, default=None)
    return None
