"""Learn how a file writes a record, from records that were read the ordinary way."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.formats.bulk.spellings import Loose, Spelling, entries_in, spellings_in
from catalogue.formats.pieces import Candidate, Outcome
from catalogue.maths.integers import mask_of
from catalogue.records import Problem

Trial = Callable[[Sequence[str]], Iterable[Outcome]]
"""Reads some lines, numbered from 0, the ordinary way and without lasting effect."""

_SAMPLES = 4
"""The first may be cut by the start of the chunk. The others give two records to compare."""
_LISTS = 24
"""Lists and numbers from the start of a record, among which its blocks are sought."""
_VARIABLE = re.compile(r"((?=[a-z]*[0-9])(?=[0-9]*[a-z])[0-9a-z]{8,}|(?:(?<![\w-])-)?[0-9]+)")
"""What may change from record to record: a hash, or a number."""
_NUMBER = "-?[0-9]{1,20}+"
_ORDER = "([1-9][0-9]{0,4}+)"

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
    """Find the family's blocks in the text from `start`: four, three, or one row of them all."""
    v, (a, b, c, d) = family.group.order, family.blocks
    row, found = ((d << v | c) << v | b) << v | a, []
    for match in islice(re.compile(spelling.pattern()).finditer(text, start), _LISTS):
        entries = entries_in(match[0])
        mask = entries.signs or mask_of(g % v for g in entries.numbers or ())
        is_spelt = isinstance(spelling, Loose) or (mask != row and spelling.decode([match[0]])[1])
        if mask in (a, b, c, d, row) and is_spelt:
            found.append((mask, match.span()))
    for blocks in [a, b, c, d], [a, b, d], [row]:
        if [mask for mask, _ in found[: len(blocks)]] == blocks:
            return [span for _, span in found[: len(blocks)]]
    return []


def _parts(text: str, spans: list[Span], spelling: Spelling, v: int) -> Iterator[_Part]:
    """Generalise each stretch of a record."""
    edges = [0, *(edge for span in spans for edge in span), len(text)]
    for i, (start, end) in enumerate(pairwise(edges)):
        if i % 2:
            breaks = text.count("\n", start, end)
            block = f"({spelling.pattern(text[end], breaks)})"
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


def _templates(lines: list[str], trial: Trial) -> Iterator[Template]:
    read = (item for item in trial(lines) if isinstance(item, Candidate))
    text, done = "\n".join([*lines, ""]), 0
    for family in islice(read, _SAMPLES):
        if not family.group.is_cyclic:
            return
        start = sum(map(len, lines[: family.line])) + family.line
        for spelling in spellings_in(text[start:], family.group.order):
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
