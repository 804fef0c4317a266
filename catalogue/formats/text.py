"""Find blocks in free text: logs, tables, prose, and what programming languages print."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from catalogue.errors import LimitError
from catalogue.formats.bulk import skim
from catalogue.formats.cutting import cut
from catalogue.formats.grouping import Grouper
from catalogue.formats.hints import Stretch, read_hints
from catalogue.formats.notation import (
    Lines,
    number_pairs,
    plain_line,
    rejoin_columns,
    without_frame_index,
)
from catalogue.formats.pieces import (
    BREAK,
    GAP,
    Context,
    Event,
    Families,
    Options,
    Outcome,
    Piece,
    list_piece,
    word_piece,
)
from catalogue.formats.stream import Text
from catalogue.limits import MAX_DEPTH, MAX_LINE_MIB, too_deep

_COMMENT = re.compile(
    r"//|%(?![0-9]+ =)|#(?![0-9]|N/A|[A-Z/0]+[!?])"
)  # not a counter or a spreadsheet's error
_IGNORED = re.compile(r"\s*(?:\+(?:[-=]{3,}\+)+|[-|: ]*\|[-|: ]*)\s*")  # the rules of tables
_WORD = re.compile(r"((?!\+(?:-{3,}\+)+\s*$)[+-]{5,})\s*")
_ATOM = r"(?:[+-]?[0-9]++(?:\.0*+(?![0-9]))?+(?![\w%]|[.:/-][0-9])|[+-]++(?![\w>]))"
_TOKEN = re.compile(
    rf"""(?P<run>{_ATOM}(?:[ \t,;&|]++{_ATOM})*+) | (?P<open>[\[{{(]) | (?P<close>[\]}})])
    | (?P<label>[=:]) | (?P<end>[;.]\s*$) | (?P<prose>-*+\w(?:[\w%]|[.:/-][0-9])*+-*+|>)""",
    re.VERBOSE,
)
_ROW_END = re.compile(r"\s*;")
_SENTENCE = re.compile(r"[a-z]{2} [a-z]{2}|[\\^]")


@dataclass
class _Bracket:
    """An open bracket, and what has been seen directly inside it."""

    line: int
    first_event: int
    run: list[str] = field(default_factory=list)
    size: int = 0
    pieces: int = 0
    nested: bool = False
    prose: bool = False


class Scanner:
    """Turns lines into events. Brackets may stay open from one line to the next."""

    def __init__(self, file: str, context: Context, options: Options) -> None:
        self.file, self.context, self._options = file, context, options
        self._open: list[_Bracket] = []
        self._events: list[Event] = []
        self._after_gap = self._after_comma = self._stray = self._continues = False
        self._number = 0
        self._loose = 0  # pieces on this line that no bracket groups

    def scan(self, lines: Lines, *, last: bool = True) -> Iterator[Event]:
        for number, line in lines:
            if not self._open and (word := _WORD.fullmatch(line)):
                yield word_piece(word[1], number, self.context)
            else:
                self._line(plain_line(line), number)
                yield from self._events
                self._events.clear()
        if last:
            self._abandon()
            yield from self._events

    def settled(self) -> Context | None:
        return None if self._open or self._continues else self.context

    def _line(self, line: str, number: int) -> None:
        stripped = line.strip()
        if not stripped or (_IGNORED.fullmatch(line) and line.count("-") > 3 * line.count("+") + 2):
            self._after_gap = True
            self._events.append(GAP)
            return
        wrapping = bool(self._open and self._open[-1].run)
        if wrapping and self._is_page_furniture(line):
            return
        if len(factors := self._options.factors or ()) == 2:
            line = number_pairs(line, factors)
        after_comma, self._after_comma = self._after_comma, stripped.endswith(",")
        if self._stray and wrapping and stripped[0].isdigit():
            del self._open[-1].run[-2:]  # the lone number had no comma after it: a page number
        self._stray = wrapping and after_comma and stripped.isdigit()
        self._after_gap, self._loose, self._number = False, 0, number
        comment = _COMMENT.match(stripped)
        for event in read_hints(line, self.context, self.file, number):
            if isinstance(event, Stretch):
                stretch, self.context = event
                if not comment:
                    self._stretch(stretch, number)
            elif not comment:
                self._events.append(event)
        while self._open and self._open[-1].prose and not self._open[-1].pieces:
            self._close()
        continued = self._continues or wrapping
        self._continues = stripped.endswith(",") and 0 < self._loose < 4
        if self._loose >= 3 and not (continued or self._continues or self._open):
            self._events[:] = BREAK, *self._events, BREAK

    def _is_page_furniture(self, line: str) -> bool:
        """Whether a line inside a list that wraps is a page number or a running head."""
        if line.strip().isdigit():
            return self._after_gap or "\f" in line
        is_head = re.search("[A-Za-z]{3}", line) and not re.search(r"[\[\]{}]|[+-]{5}", line)
        return bool(self._after_comma and is_head and len(re.findall("[0-9]+", line)) < 3)

    def _stretch(self, text: str, number: int) -> None:
        """Short bare numbers among words are dropped here: counters, dates and formulas."""
        labelled, worded, wordy = -1, re.search("[A-Za-z]", text), _SENTENCE.search(text)
        opening = len(text) - len(text.lstrip()) + 1  # a line's first bracket, and one inside it
        for token in _TOKEN.finditer(text):
            kind, top = token.lastgroup, self._open[-1] if self._open else None
            if kind == "run" and top and not (top.nested or top.prose):
                self._extend(top, token[0], text, token.start())
            elif kind == "run":
                marked = labelled >= 0 and not text[labelled : token.start()].strip()
                pieces = cut(token[0], number, self.context, bare=not marked)
                keep_all = not worded or (marked and not wordy)
                self._emit([p for p in pieces if keep_all or not p.weak], bare=True)
            elif kind == "open":
                self._descend(number, starts_line=token.start() <= opening)
            elif kind == "close" and top:
                self._close()
            elif kind == "end":
                self._events.append(GAP)
            elif kind == "prose" and top and not text.startswith("(", token.end()):
                self._flush(top, bare=True)
                top.prose = True
            labelled = token.end() if kind == "label" else -1

    def _extend(self, top: _Bracket, run: str, text: str, start: int) -> None:
        """Add to a bracket's run. A line break inside a list stands for its usual separator."""
        if top.run and not top.run[-1].endswith(";"):
            quoted = text[start - 1 : start] in ('"', "'")
            top.run.append(";" if quoted else "," if "," in top.run[-1] or "," in run else " ")
        top.run.append(run + ";" * bool(_ROW_END.match(text, start + len(run))))
        top.size += len(run)
        if top.size > MAX_LINE_MIB << 20:
            raise LimitError(f"{self.file}:{top.line}: a list past the limit of {MAX_LINE_MIB} MiB")

    def _descend(self, number: int, *, starts_line: bool) -> None:
        top = self._open[-1] if self._open else None
        if top and top.run and top.line < number and starts_line:
            self._abandon()  # a list was cut short
        elif top:
            self._flush(top, bare=True)
            if starts_line and not top.nested and len(self._open) > 1 and self._open[-2].pieces > 1:
                del self._open[-2]  # so was a family
                self._events.append(BREAK)
            top.nested = True
        self._open.append(_Bracket(number, len(self._events)))
        if len(self._open) > MAX_DEPTH:
            raise too_deep(f"{self.file}:{number}")

    def _flush(self, bracket: _Bracket, *, bare: bool) -> None:
        if bracket.run:
            self._emit(cut("".join(bracket.run).rstrip(";"), bracket.line, self.context, bare=bare))
            bracket.run = []

    def _close(self) -> None:
        bracket = self._open.pop()
        if bracket.run:
            pieces = cut("".join(bracket.run).rstrip(";"), bracket.line, self.context, bare=False)
            if len(pieces) > 2:
                self._events += BREAK, *pieces, BREAK
            else:
                self._emit(pieces)
        elif bracket.pieces > 1:
            if bracket.line == self._number:
                self._events.insert(bracket.first_event, BREAK)
            self._events.append(BREAK)
        elif bracket.pieces:
            self._count(1)
        elif not (bracket.nested or bracket.prose):
            self._emit([list_piece([], bracket.line, self.context)])

    def _abandon(self) -> None:
        while self._open:
            self._flush(self._open.pop(), bare=False)
            self._events.append(BREAK if not self._open else GAP)

    def _emit(self, pieces: list[Piece], *, bare: bool = False) -> None:
        self._events += pieces
        self._count(sum(not (bare and piece.weak) for piece in pieces))

    def _count(self, pieces: int) -> None:
        if self._open:
            self._open[-1].pieces += pieces
        else:
            self._loose += pieces


def scan_file(text: Text, options: Options, plain: Callable[[Lines], Lines]) -> Iterator[Event]:
    scanner = Scanner(text.name, Context(), options)

    def trial(lines: Sequence[str]) -> Iterator[Outcome]:
        events = Scanner(text.name, scanner.context, options).scan(plain(enumerate(lines)))
        return iter(Grouper(events, text.name, options))

    parts: Any
    for kind, parts in groupby(skim(text, options, trial, scanner.settled), type):
        stretch = iter(parts)
        yield from stretch if kind is Families else scanner.scan(plain(stretch), last=False)
    yield from scanner.scan(())


def read(text: Text, options: Options) -> Iterator[Event]:
    return scan_file(text, options, lambda lines: rejoin_columns(without_frame_index(lines)))
