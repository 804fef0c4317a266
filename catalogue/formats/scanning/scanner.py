"""Find the lists and words in plain text, by its brackets. They may stay open over many lines."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from catalogue.errors import LimitError
from catalogue.formats.pieces import (
    GAP,
    LINE,
    SHORT_LIST,
    SHORT_ROW,
    SURE_V,
    Context,
    Entries,
    Piece,
    is_sparse,
)
from catalogue.formats.scanning.runs import as_list, cut
from catalogue.formats.scanning.trail import LONGEST_LABEL, Trail, label_of
from catalogue.limits import MAX_DEPTH, MAX_LINE_MIB, too_deep

MAX_CLUTTER = 100_000
"""Tokens on one line, beyond those that its longer lists allow: about a second's reading."""
_TOKENS_PER_ENTRY = 4
"""Keys, brackets and labels that a record may have for each entry of its blocks."""
_LONGEST_COUNTER = 20
"""Digits of a 64-bit number."""

_ATOM = r"(?:[+-]?[0-9]++(?:\.0*+(?![0-9]))?+(?![\w%]|[.:/-][0-9])|[+-]++(?![\w>]))"
_PLAIN = r"(?:[0-9][0-9, ]*[, ](?=[0-9]++[\]},;]|[0-9]++$))?+"
"""A shortcut through the start of a run, since a character class is far quicker than atoms."""
_TOKEN = re.compile(
    rf"""(?P<run>{_PLAIN}{_ATOM}(?:[ \t,;&|]++{_ATOM})*+) | (?P<open>[\[{{(]) | (?P<close>[\]}})])
    | (?P<sign>[=:]) | (?P<prose>-*+\w(?:[\w%]|[.:/-][0-9])*+-*+|>)""",
    re.VERBOSE,
)
_WORDS = re.compile(rf"(?:[+-]{{{SHORT_ROW},}}+[ \t,;&|]*+)++")
_ROW_END = re.compile(r"\s*;")
_GOES_ON = re.compile(r"[, ]++-?[0-9]")
_ENDS_A_LABEL = re.compile(r"[\s)\"']*[:=]")
_LETTER = re.compile("[A-Za-z]")
_SENTENCE = re.compile(r"[a-z]{2} [a-z]{2}|[\\^]")


def too_cluttered(place: str) -> LimitError:
    return LimitError(
        f"{place}: past the limit of {MAX_CLUTTER:,} words, brackets and short lists on a line"
    )


@dataclass(slots=True)
class _Bracket:
    """An open bracket, and what has been seen directly inside it."""

    line: int
    run: list[str] = field(default_factory=list)
    """The text of its list so far."""
    characters: int = 0
    pieces: int = 0
    nested: bool = False
    prose: bool = False


class Scanner:
    """Turns stretches of text into stamped pieces."""

    def __init__(self, file: str, trail: Trail) -> None:
        self._file, self._trail = file, trail
        self._open: list[_Bracket] = []
        self._context = Context()
        self._line, self._allowance = -1, 0
        self._label_start = 0

    @property
    def is_wrapping(self) -> bool:
        """Whether the next line will continue a list."""
        return bool(self._open and self._open[-1].run)

    def scan(self, text: str, line: int, context: Context) -> Iterator[Piece]:
        if line != self._line:
            self._line, self._allowance = line, MAX_CLUTTER
        self._context, self._label_start = context, 0
        worded, indent = bool(_LETTER.search(text)), len(text) - len(text.lstrip())
        in_sentence, after_sign = worded and bool(_SENTENCE.search(text)), -1
        self._spend()
        for token in _TOKEN.finditer(text):
            kind, start = token.lastgroup, token.start()
            self._spend()
            if start == indent and kind in ("open", "prose") and self.is_wrapping:
                yield from self._cut_short(line)
            if kind == "run":
                named = after_sign >= 0 and not text[after_sign:start].strip()
                yield from self._run(token, worded=worded, named=named, in_sentence=in_sentence)
            elif kind == "open":
                yield from self._nest(starts_line=start <= indent + 1)
            elif kind == "close" and self._open:
                yield from self._close()
            elif kind == "prose" and self._open:
                yield from self._prose(self._open[-1], token)
            after_sign = token.end() if kind == "sign" else -1

    def end_line(self) -> None:
        """A bracket of prose ends with its line, since people forget to close them."""
        while self._open and self._open[-1].prose and not self._open[-1].pieces:
            self._pop()

    def finish(self) -> Iterator[Piece]:
        while self._open:
            yield from self._close(cut_short=True)

    def _spend(self) -> None:
        self._allowance -= 1
        if self._allowance < 0:
            raise too_cluttered(f"{self._file}:{self._line}")

    def _run(
        self, token: re.Match[str], *, worded: bool, named: bool, in_sentence: bool
    ) -> Iterable[Piece]:
        top = self._open[-1] if self._open else None
        if worded:
            self._read_label(token)
        if top and not (top.nested or top.prose) and (top.run or not _is_words(token[0])):
            self._extend(top, token[0], token.string, token.start())
            return ()
        keep_short = not worded or (named and not in_sentence)
        return self._loose(token[0], self._line, bare=not named, keep_short=keep_short)

    def _read_label(self, run: re.Match[str]) -> None:
        """The words since the last run label this one. A number before a colon is one of them."""
        start = max(self._label_start, run.start() - LONGEST_LABEL)
        if not self.is_wrapping and (label := label_of(run.string[start : run.start()]))[0]:
            self._trail.label(*label)
        if not (run[0].isdigit() and _ENDS_A_LABEL.match(run.string, run.end())):
            self._label_start = run.end()

    def _prose(self, top: _Bracket, word: re.Match[str]) -> Iterator[Piece]:
        """A word makes its bracket one of prose, unless it names a function or is a slip."""
        if not (
            word.string.startswith("(", word.end()) or (top.run and _is_slip(top.run[-1], word))
        ):
            yield from self._flush(top)
            top.prose = True

    def _extend(self, top: _Bracket, run: str, text: str, start: int) -> None:
        """Add to a bracket's list. A line break inside it stands for its usual separator."""
        if top.run and not top.run[-1].endswith(";"):
            quoted = text[start - 1 : start] in ('"', "'")
            top.run.append(";" if quoted else "," if "," in top.run[-1] or "," in run else " ")
        top.run.append(run + ";" if _ROW_END.match(text, start + len(run)) else run)
        top.characters += len(run)
        if top.characters > MAX_LINE_MIB << 20:
            raise LimitError(
                f"{self._file}:{top.line}: a list past the limit of {MAX_LINE_MIB} MiB"
            )

    def _loose(self, run: str, line: int, *, bare: bool, keep_short: bool) -> Iterator[Piece]:
        """Numbers with no brackets of their own. Among words, a few are a date or a formula."""
        if not keep_short and len(run) < _LONGEST_COUNTER and run.isdigit() and run.strip("01"):
            self._trail.number(int(run))  # a shortcut for the counters of a log
            return
        for entries in cut(run):
            numbers = entries.numbers or ()
            if bare and numbers and _is_thin(numbers, self._context):
                entries = entries._replace(weak=True)
            if entries.weak:
                self._spend()
                for number in numbers:
                    self._trail.number(number)
                # A block of one element needs a tiny group, or multipliers.
                is_lone = len(numbers) == 1 and numbers[0] > SURE_V
                if not keep_short or (is_lone and not self._context.multipliers):
                    continue
            yield self._stamp(entries, line)

    def _flush(self, top: _Bracket) -> Iterator[Piece]:
        """What seemed to be a list is followed by prose or by another bracket."""
        if top.run:
            run, top.run = "".join(top.run).rstrip(";"), []
            yield from self._loose(run, top.line, bare=True, keep_short=True)

    def _nest(self, *, starts_line: bool) -> Iterator[Piece]:
        if self._open:
            top = self._open[-1]
            yield from self._flush(top) if top.run else ()
            if starts_line and not top.nested and len(self._open) > 1 and self._open[-2].pieces > 1:
                # This is a list of lists among plain lists, so the record before was cut short.
                self._pop()
                self._pop()
                self._push(top)
            top.nested = True
        self._push(_Bracket(self._line))

    def _cut_short(self, line: int) -> Iterator[Piece]:
        """A list that was not closed ends at a new one, with the brackets opened on its line."""
        opened = self._open[-1].line
        while opened < line and self._open and self._open[-1].line == opened:
            yield from self._close(cut_short=True)
            self._trail.space(LINE if self._open else GAP)

    def _close(self, *, cut_short: bool = False) -> Iterator[Piece]:
        top = self._open[-1]
        if top.run:
            for entries in cut("".join(top.run).rstrip(";"), enclosed=True):
                if cut_short and len(self._open) > 1:
                    entries = entries._replace(weak=False)
                if entries.weak:
                    self._spend()
                yield self._stamp(entries, top.line)
        elif not (top.pieces or top.nested or top.prose or cut_short):
            yield self._stamp(as_list([]), top.line)
        self._pop()
        if self._open and top.pieces == 1:
            self._open[-1].pieces += 1

    def _push(self, bracket: _Bracket) -> None:
        self._open.append(bracket)
        self._trail.enter()
        if len(self._open) > MAX_DEPTH:
            raise too_deep(f"{self._file}:{self._line}")

    def _pop(self) -> None:
        self._open.pop()
        self._trail.leave()

    def _stamp(self, entries: Entries, line: int) -> Piece:
        if self._open:
            self._open[-1].pieces += 1
        if not entries.weak:
            self._allowance += _TOKENS_PER_ENTRY * (entries.length or len(entries.numbers or ()))
        return self._trail.stamp(entries, line, self._context)


def _is_slip(run: str, word: re.Match[str]) -> bool:
    """Whether a word stands in the place of a number, in the midst of a list."""
    after_comma = word.string[max(word.start() - 2, 0) : word.start()].rstrip().endswith(",")
    in_list = after_comma or run.count(" ") >= SHORT_LIST
    return in_list and len(word[0]) <= SHORT_ROW and bool(_GOES_ON.match(word.string, word.end()))


def _is_thin(numbers: tuple[int, ...], context: Context) -> bool:
    """Whether it is a set with too few elements to be a block, if nothing marks it out as one."""
    return is_sparse(numbers, context) and len(set(numbers)) == len(numbers)


def _is_words(run: str) -> bool:
    return run[-1] in "+-" and bool(_WORDS.fullmatch(run))
