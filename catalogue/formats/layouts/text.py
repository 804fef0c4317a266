"""Free text, line by line: logs, tables, prose, and what programming languages print."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.formats.bulk.skimming import skim
from catalogue.formats.layouts.exports import without_forms
from catalogue.formats.layouts.printouts import from_hexadecimal, rejoin_columns, without_html
from catalogue.formats.layouts.tables import header_in, is_rule, under, widen_long_tables
from catalogue.formats.pieces import (
    GAP,
    HARD,
    LINE,
    SHORT_ROW,
    SURE_V,
    Candidate,
    Context,
    Event,
    Families,
    Lines,
    Options,
    Outcome,
)
from catalogue.formats.records.grouping import group
from catalogue.formats.scanning.hints import Stretch, read_hints
from catalogue.formats.scanning.notation import number_pairs, plain_line
from catalogue.formats.scanning.runs import as_word
from catalogue.formats.scanning.scanner import Scanner
from catalogue.formats.scanning.trail import Trail, label_of
from catalogue.formats.stream import Text
from catalogue.records import Problem

_WORDS = re.compile(
    rf"(?!\+(?:-{{3,}}\+)+\s*$|(?:-{{5,}}\+)+-{{5}})(?:[+-]{{{SHORT_ROW},}}+\s*+){{1,4}}"
)
_COMMENT = re.compile(  # even in colour or in a cell, but not a counter or a spreadsheet's error
    r'\s*+(?:\x1b\[[0-9;]*+m|"(?=# ))?(?://+|%+(?![0-9]+ =)|#+(?![0-9]|N/A|[A-Z/0]+[!?]))'
)
_REMARK = re.compile(r"\s(?:#|//|%)\s(?![0-9]++(?:[:.)]|\s*+[\[{+-]|\s*+[0-9]++[, ]))")
_LIST_IN_IT = re.compile(r"[0-9+-](?:[ \t,;&|]++[+-]?[0-9]*+(?<=[0-9+-])){2}|[+01-]{5}|[\[{][0-9]")
_LEADS_ON = re.compile(r"[^A-Za-z]*+|.*[:=]")
"""A line whose numbers may lead the record on the next: it has no words, or it ends as a key."""
_COMMENT_LINES = 1200
"""Read at once, to bound memory. It is a multiple of 3 and of 4."""
_HEAD_NUMBERS = 2
"""A running head may have a page number and a year."""


def split_comment(line: str) -> tuple[str, str, str]:
    """Return what is before a comment, the comment, and the part of it that may hold hints."""
    if "#" not in line and "%" not in line and "//" not in line:
        return line, "", ""
    if whole := _COMMENT.match(line):
        return "", line[whole.end() :], line[whole.end() :]
    first, *others = _REMARK.split(line, maxsplit=2)
    is_remark = len(others) == 1 and not re.search(r"[0-9] %", line[len(first) - 1 :][:3])
    return (first, others[0], others[0]) if is_remark else (line, "", "")


class Dialect(NamedTuple):
    """What sets one kind of text apart from another."""

    lines: Callable[[Lines], Lines] = lambda lines: lines
    """Puts together what belongs on one line."""
    split: Callable[[str], tuple[str, str, str]] = split_comment


TEXT = Dialect(
    lambda lines: widen_long_tables(
        from_hexadecimal(rejoin_columns(without_html(without_forms(lines))))
    )
)


class Page:
    """Turns lines into events, and keeps the context from each line to the next."""

    def __init__(
        self, file: str, options: Options, context: Context, trail: Trail | None = None
    ) -> None:
        self.context = context
        self._file, self._options, self._trail = file, options, trail or Trail()
        self._scanner = Scanner(file, self._trail)
        self._comments: list[tuple[int, str]] = []
        self._last = ""  # the latest line that was scanned
        self._held: tuple[int, str] | None = None  # a number that may be that of a page
        self._after_gap = False

    def settled(self) -> Context | None:
        """Return the context, unless the next line goes on with a list."""
        return None if self._scanner.is_wrapping else self.context

    def read(self, lines: Lines, dialect: Dialect) -> Iterator[Event]:
        for number, line in dialect.lines(lines):
            yield from self.line(number, *dialect.split(line))
        yield from self.finish()

    def finish(self) -> Iterator[Event]:
        if self._held:
            yield from self._scan(*self._held)
        yield from self._scanner.finish()
        yield from self._end_comment()

    def line(self, number: int, line: str, comment: str, hints: str) -> Iterator[Event]:
        if self._comments and (len(self._comments) == _COMMENT_LINES or (line and not comment)):
            yield from self._end_comment()
        if comment:
            self._note_comment(number, comment, hints)
        is_wrapping = self._scanner.is_wrapping
        if not (is_wrapping or self.context.in_sentence) and _WORDS.fullmatch(line):
            self._trail.new_line()  # this is a shortcut
            for word in line.split():
                yield self._trail.stamp(as_word(word), number, self.context)
            self._trail.space(LINE)
        elif not (line := plain_line(line)).strip() or is_rule(line):
            self._after_gap = True
            if not (self._last.endswith(",") or is_wrapping):
                self._trail.space(GAP)
        else:
            yield from self._go_on(number, line) if is_wrapping else self._scan(number, line)

    def _note_comment(self, number: int, comment: str, hints: str) -> None:
        for event in read_hints(plain_line(hints), self.context, self._file, number):
            self.context = event.context if isinstance(event, Stretch) else self.context
        if _LIST_IN_IT.search(comment := plain_line(comment)):
            self._comments.append((number, comment))

    def _go_on(self, number: int, line: str) -> Iterator[Event]:
        """Scan a line inside a list that wraps, unless it is a page number or a running head."""
        stripped, after_comma = line.strip(), self._last.endswith(",")
        if stripped.isdigit() and (self._after_gap or "\f" in line):
            return
        if after_comma and _is_running_head(line):
            return
        held, self._held = self._held, None
        if held and not stripped[0].isdigit():  # otherwise a comma would have come between
            yield from self._scan(*held)
        if after_comma and stripped.isdigit() and not held:
            self._held = number, line
        else:
            yield from self._scan(number, line)

    def _scan(self, number: int, line: str) -> Iterator[Event]:
        self._last, self._after_gap = line.strip(), False
        before, found = self.context, False
        for event in read_hints(self._rewritten(number, line), self.context, self._file, number):
            if isinstance(event, Stretch):
                self.context = event.context
                for piece in self._scanner.scan(event.text, number, event.context):
                    found = found or piece.size != 1 or not self._last.isdigit()
                    yield piece
                if event.before_heading:
                    self._trail.space(HARD)
            else:
                yield event
        self._end_line(found=found)
        if self.context.in_sentence:
            self._after_sentence(before, found=found or self._scanner.is_wrapping)

    def _rewritten(self, number: int, line: str) -> str:
        if not self._scanner.is_wrapping:
            self._trail.new_line()
            if header := header_in(line, number):
                self.context = self.context._replace(header=header)
            elif self.context.header:
                line, self.context = under(self.context, line)
        factors = self._options.factors or ()
        return number_pairs(line, factors) if len(factors) == 2 else line

    def _end_line(self, *, found: bool) -> None:
        self._scanner.end_line()
        if self._last[-1] in "[{(" and (label := label_of(self._last))[0]:
            self._trail.label(*label)
        if found or not _LEADS_ON.fullmatch(self._last):
            self._trail.end_line()
        if self._last[-1] != "," and not self._scanner.is_wrapping:
            self._trail.space(LINE if found and self._last[-1] not in ";." else GAP)

    def _after_sentence(self, before: Context, *, found: bool) -> None:
        """A sentence speaks of the blocks on its line or the next. For later ones it is a guess."""
        if found:
            self.context = self.context._replace(in_sentence=False)
        elif self.context == before:
            self.context = before._replace(in_sentence=False, orders=(), guesses=before.orders)

    def _end_comment(self) -> Iterator[Problem]:
        lines, self._comments = self._comments, []
        return in_comment(lines, self._file, self._options, self.context)


def _is_running_head(line: str) -> bool:
    if not re.search("[A-Za-z]{3}", line) or re.search(r"[\[\]{}]|[+-]{5}", line):
        return False
    return len(re.findall("[0-9]+", line)) <= _HEAD_NUMBERS


def in_comment(lines: Lines, file: str, options: Options, context: Context) -> Iterator[Problem]:
    """Warn of each family in a comment, sound or not, since none is stored."""
    if not lines:
        return
    events = Page(file, options, context).read(lines, Dialect(split=lambda line: (line, "", "")))
    with suppress(CatalogueError):  # no limit holds for what is not read
        for outcome in group(events, file, options, only_sure=True):
            if isinstance(outcome, Candidate):
                if (v := outcome.group.order) < SURE_V and v not in context.orders:
                    continue
                held = f"a family for v = {v}"
            elif isinstance(outcome, Problem) and outcome.severity == "error":
                held = "blocks that are no family"
            else:
                continue
            yield Problem(file, outcome.line, "warning", f"a comment holds {held}: passed over")


def read(text: Text, options: Options, dialect: Dialect = TEXT) -> Iterator[Event]:
    trail = Trail()
    page = Page(text.name, options, Context(), trail)
    skimmed: list[Families] = []

    def trial(lines: Sequence[str]) -> Iterator[Outcome]:
        events = Page(text.name, options, page.context).read(enumerate(lines), dialect)
        return group(events, text.name, options)

    def lines() -> Lines:
        for part in skim(text, options, trial, page.settled):
            if isinstance(part, Families):
                skimmed.append(part)
                yield int(part.lines[0]), "\f"  # so that the loop below has its turn
            else:
                yield part

    for number, line in dialect.lines(lines()):
        while skimmed and skimmed[0].lines[0] <= number:
            trail.skip()
            yield skimmed.pop(0)
        yield from page.line(number, *dialect.split(line))
    yield from skimmed
    yield from page.finish()
