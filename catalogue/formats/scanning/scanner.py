"""Find the lists and words in plain text, by its brackets. They may stay open over many lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from catalogue.errors import LimitError
from catalogue.formats.pieces import SHORT_LIST, SHORT_ROW, SURE_V, Context, Piece, list_piece
from catalogue.formats.scanning.labels import LONGEST_LABEL, role_of
from catalogue.formats.scanning.runs import cut
from catalogue.formats.scanning.trail import GAP, LINE, Trail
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

    @property
    def wrapping(self) -> list[str]:
        """The parts of the list that the next line will continue, if there is one."""
        return self._open[-1].run if self._open else []

    def scan(self, text: str, line: int, context: Context) -> Iterator[Piece]:
        if line != self._line:
            self._line, self._allowance = line, MAX_CLUTTER
        self._context, brackets = context, self._open
        worded, indent = _LETTER.search(text), len(text) - len(text.lstrip())
        in_sentence = worded and _SENTENCE.search(text)
        label_start, after_sign = 0, -1
        self._spend(1)
        for token in _TOKEN.finditer(text):
            kind, start = token.lastgroup, token.start()
            self._allowance -= 1
            if self._allowance < 0:
                raise too_cluttered(f"{self._file}:{line}")
            if start == indent and kind in ("open", "prose") and self.wrapping:
                yield from self._cut_short(line)
            top = brackets[-1] if brackets else None
            if kind == "run":
                if worded and not (top and top.run):
                    if role := role_of(text[max(label_start, start - LONGEST_LABEL) : start]):
                        self._trail.label(role)
                if not (worded and token[0].isdigit() and _ENDS_A_LABEL.match(text, token.end())):
                    label_start = token.end()
                if top and not (top.nested or top.prose) and (top.run or not _is_words(token[0])):
                    self._extend(top, token[0], text, start)
                else:
                    named = after_sign >= 0 and not text[after_sign:start].strip()
                    keep_short = not worded or (named and not in_sentence)
                    yield from self._loose(token[0], line, bare=not named, keep_short=keep_short)
            elif kind == "open":
                if top:
                    yield from self._nest(top, starts_line=start <= indent + 1)
                brackets.append(_Bracket(line))
                self._trail.enter()
                if len(brackets) > MAX_DEPTH:
                    raise too_deep(f"{self._file}:{line}")
            elif kind == "close" and top:
                yield from self._close()
            elif kind == "prose" and top and not text.startswith("(", token.end()):
                if not (top.run and _is_slip(top.run[-1], text, token)):
                    yield from self._flush(top)
                    top.prose = True
            after_sign = token.end() if kind == "sign" else -1

    def end_line(self) -> None:
        """A bracket of prose ends with its line, since people forget to close them."""
        while self._open and self._open[-1].prose and not self._open[-1].pieces:
            self._pop()

    def finish(self) -> Iterator[Piece]:
        while self._open:
            yield from self._close(cut_short=True)

    def _spend(self, tokens: int) -> None:
        self._allowance -= tokens
        if self._allowance < 0:
            raise too_cluttered(f"{self._file}:{self._line}")

    def _extend(self, top: _Bracket, run: str, text: str, start: int) -> None:
        """Add to a bracket's list. A line break inside it stands for its usual separator."""
        if top.run and not top.run[-1].endswith(";"):
            quoted = text[start - 1 : start] in ('"', "'")
            top.run.append(";" if quoted else "," if "," in top.run[-1] or "," in run else " ")
        top.run.append(run + ";" * bool(_ROW_END.match(text, start + len(run))))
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
        for piece in cut(run, line, self._context, bare=bare):
            if piece.weak:
                self._spend(1)
                for number in piece.numbers or ():
                    self._trail.number(number)
                alone = piece.size == 1 and piece.numbers
                # A block of one element needs a tiny group, or multipliers.
                if not keep_short or (
                    alone and alone[0] > SURE_V and not piece.context.multipliers
                ):
                    continue
            yield self._stamp(piece)

    def _flush(self, top: _Bracket) -> Iterator[Piece]:
        """What seemed to be a list is followed by prose or by another bracket."""
        if top.run:
            run, top.run = "".join(top.run).rstrip(";"), []
            yield from self._loose(run, top.line, bare=True, keep_short=True)

    def _nest(self, top: _Bracket, *, starts_line: bool) -> Iterator[Piece]:
        yield from self._flush(top)
        if starts_line and not top.nested and len(self._open) > 1 and self._open[-2].pieces > 1:
            # This is a list of lists among plain lists, so the record before was cut short.
            self._pop()
            self._pop()
            self._open.append(top)
            self._trail.enter()
        top.nested = True

    def _cut_short(self, line: int) -> Iterator[Piece]:
        """A list that was not closed ends at a new one, with the brackets opened on its line."""
        opened = self._open[-1].line
        while opened < line and self._open and self._open[-1].line == opened:
            yield from self._close(cut_short=True)
            self._trail.space(LINE if self._open else GAP)

    def _close(self, *, cut_short: bool = False) -> Iterator[Piece]:
        top = self._open[-1]
        if top.run:
            for piece in cut("".join(top.run).rstrip(";"), top.line, self._context, enclosed=True):
                piece.weak = piece.weak and not (cut_short and len(self._open) > 1)
                if piece.weak:
                    self._spend(1)
                yield self._stamp(piece)
        elif not (top.pieces or top.nested or top.prose or cut_short):
            yield self._stamp(list_piece([], top.line, self._context))
        self._pop()
        if self._open and top.pieces == 1:
            self._open[-1].pieces += 1

    def _pop(self) -> None:
        self._open.pop()
        self._trail.leave()

    def _stamp(self, piece: Piece) -> Piece:
        if self._open:
            self._open[-1].pieces += 1
        if not piece.weak:
            self._allowance += _TOKENS_PER_ENTRY * piece.size
        return self._trail.stamp(piece)


def _is_slip(run: str, text: str, word: re.Match[str]) -> bool:
    """Whether a word stands in the place of a number, in the midst of a list."""
    after_comma = text[max(word.start() - 2, 0) : word.start()].rstrip().endswith(",")
    in_list = after_comma or run.count(" ") >= SHORT_LIST
    return in_list and len(word[0]) <= SHORT_ROW and bool(_GOES_ON.match(text, word.end()))


def _is_words(run: str) -> bool:
    return run[-1] in "+-" and bool(_WORDS.fullmatch(run))
