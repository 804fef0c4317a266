"""Free text, line by line: logs, tables, prose, and what programming languages print."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.formats.bulk.skimming import skim
from catalogue.formats.layouts.tables import header_in, is_rule, rejoin_columns, under, without_html
from catalogue.formats.pieces import (
    SHORT_ROW,
    SURE_V,
    Candidate,
    Context,
    Event,
    Families,
    Lines,
    Options,
    Outcome,
    word_piece,
)
from catalogue.formats.records.grouping import group
from catalogue.formats.scanning.hints import Stretch, read_hints
from catalogue.formats.scanning.notation import number_pairs, plain_line
from catalogue.formats.scanning.scanner import Scanner
from catalogue.formats.scanning.trail import GAP, HARD, LINE, Trail
from catalogue.formats.stream import Text
from catalogue.records import Problem

_WORD = re.compile(rf"((?!\+(?:-{{3,}}\+)+\s*$)[+-]{{{SHORT_ROW},}})\s*")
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


TEXT = Dialect(lambda lines: rejoin_columns(without_html(lines)))


class Page:
    """Turns lines into events, and keeps the context from each line to the next."""

    def __init__(
        self, file: str, options: Options, context: Context, trail: Trail | None = None
    ) -> None:
        self.context = context
        self._file, self._options, self._trail = file, options, trail or Trail()
        self._scanner = Scanner(file, self._trail)
        self._comments: list[tuple[int, str]] = []
        self._last = self._before_last = ""  # the latest lines that were scanned
        self._after_gap = False

    def settled(self) -> Context | None:
        """Return the context, unless the next line goes on with a list."""
        return None if self._scanner.wrapping else self.context

    def read(self, lines: Lines, dialect: Dialect) -> Iterator[Event]:
        for number, line in dialect.lines(lines):
            yield from self.line(number, *dialect.split(line))
        yield from self.finish()

    def finish(self) -> Iterator[Event]:
        yield from self._scanner.finish()
        yield from self._end_comment()

    def line(self, number: int, line: str, comment: str, hints: str) -> Iterator[Event]:
        if self._comments and (len(self._comments) == _COMMENT_LINES or (line and not comment)):
            yield from self._end_comment()
        if comment:
            for event in read_hints(plain_line(hints), self.context, self._file, number):
                self.context = event.context if isinstance(event, Stretch) else self.context
            if _LIST_IN_IT.search(comment := plain_line(comment)):
                self._comments.append((number, comment))
        if not self._scanner.wrapping and (word := _WORD.fullmatch(line)):  # a shortcut
            self._trail.label(None)
            yield self._trail.stamp(word_piece(word[1], number, self.context))
            self._trail.space(LINE)
            return
        line = plain_line(line)
        if not line or line.isspace() or is_rule(line):
            self._after_gap = True
            if not (self._last.endswith(",") or self._scanner.wrapping):
                self._trail.space(GAP)
        elif not (self._scanner.wrapping and self._is_page_furniture(line)):
            yield from self._scan(number, line)

    def _scan(self, number: int, line: str) -> Iterator[Event]:
        trail, scanner, stripped = self._trail, self._scanner, line.strip()
        self._before_last, self._last, self._after_gap = self._last, stripped, False
        if not scanner.wrapping:
            trail.label(None)
            if header := header_in(line, number):
                self.context = self.context._replace(header=header)
            elif self.context.header:
                line, self.context = under(self.context, line)
        if len(factors := self._options.factors or ()) == 2:
            line = number_pairs(line, factors)
        found = False
        for event in read_hints(line, self.context, self._file, number):
            if isinstance(event, Stretch):
                self.context = event.context
                for piece in scanner.scan(event.text, number, event.context):
                    found = found or piece.size != 1 or not stripped.isdigit()
                    yield piece
                if event.before_heading:
                    trail.space(HARD)
            else:
                yield event
        scanner.end_line()
        if found or not _LEADS_ON.fullmatch(stripped):
            trail.end_line()
        if stripped[-1] != "," and not scanner.wrapping:
            trail.space(LINE if found and stripped[-1] not in ";." else GAP)

    def _is_page_furniture(self, line: str) -> bool:
        """Whether a line inside a list that wraps is a page number or a running head.

        A number alone between two lines of the list is known to be one only at the next line.
        """
        stripped = line.strip()
        if stripped.isdigit() and (self._after_gap or "\f" in line):
            return True
        if self._last.endswith(",") and re.search("[A-Za-z]{3}", line):
            few_numbers = len(re.findall("[0-9]+", line)) <= _HEAD_NUMBERS
            if few_numbers and not re.search(r"[\[\]{}]|[+-]{5}", line):
                return True
        if self._before_last.endswith(",") and self._last.isdigit() and stripped[0].isdigit():
            del self._scanner.wrapping[-2:]  # no comma came after it
        return False

    def _end_comment(self) -> Iterator[Problem]:
        lines, self._comments = self._comments, []
        return in_comment(lines, self._file, self._options, self.context)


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
                yield int(part.lines[0]), ""  # so that the loop below has its turn
            else:
                yield part

    for number, line in dialect.lines(lines()):
        while skimmed:
            trail.skip()
            yield skimmed.pop(0)
        yield from page.line(number, *dialect.split(line))
    yield from skimmed
    yield from page.finish()
