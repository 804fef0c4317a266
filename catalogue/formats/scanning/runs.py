"""Cut a run of numbers and signs into pieces, whatever separates them."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from catalogue.formats.pieces import (
    SAFE_V,
    SHORT_LIST,
    SHORT_ROW,
    Context,
    Piece,
    list_piece,
    word_piece,
)

_TOKEN = re.compile(r"([+-]{2,}(?![0-9])|[+-]?[0-9]+(?:\.0*)?|[+-])")
_SMALL = re.compile(r" {0,9}-?(?:[1-9][0-9]{0,3}|0)")
_BIT_WORDS = re.compile(rf"(?:[01]{{{SHORT_LIST},}}+[ \t,;&|]*+){{3,}}+")
_SIGNS = {"+", "-"}
_STRENGTH = " ,\t;&|"
_INDEX_COLUMNS = 3
"""Numbers that may lead a row of signs: a counter, v and 4v."""
_DIGITS = 12
"""Further digits only matter as a number too large."""


class _Numbers(dict[str, int]):
    """Numbers that cannot be words of bits, as they were spelt. A look-up is quicker than `int`."""

    def __missing__(self, token: str) -> int:
        if not _SMALL.fullmatch(token):
            raise KeyError(token)
        return self.setdefault(token, int(token))


_NUMBERS = _Numbers()


def _plain_numbers(run: str) -> list[int] | None:
    """A shortcut: return the numbers of a run that has one kind of separator."""
    try:
        separator = "," if "," in run else ";" if ";" in run else "\t" if "\t" in run else None
        return list(map(_NUMBERS.__getitem__, run.split(separator)))
    except KeyError:
        return None


@lru_cache(maxsize=256)
def _separator(between: str) -> str:
    """The strongest mark between two tokens. A doubled one, as at an empty cell, differs."""
    mark = max(between, key=_STRENGTH.find, default=" ")
    return mark * 2 if mark != " " and between.count(mark) > 1 else mark


def _is_word(token: str, all_binary: bool) -> bool:
    if not token[-1].isdigit():
        return len(token) > 1 and token[-1] != "."
    return (len(token) >= SHORT_ROW or all_binary) and not token.strip("01")


@lru_cache(maxsize=4096)
def _value(token: str) -> int:
    """A lone sign is ±1."""
    return int(token + "1" if token in "+-" else token.partition(".")[0][:_DIGITS])


def _cells(tokens: list[str], separators: list[str], *, enclosed: bool) -> Iterator[list[str]]:
    """Split at every separator but the commonest, which is the one inside blocks."""
    counts = Counter(separators)
    inner = min(counts, key=lambda mark: (-counts[mark], _STRENGTH.find(mark[0])), default="")
    if enclosed and counts[inner] + 1 == len(separators):  # one list with a slip, and not two
        yield tokens
        return
    start = 0
    for end, separator in enumerate(separators, 1):
        if separator != inner:
            yield tokens[start:end]
            start = end
    yield tokens[start:]


def _lists(numbers: list[int], line: int, context: Context, *, bare: bool) -> Iterator[Piece]:
    """Part a row of signs from the numbers that lead it."""
    if len(numbers) >= SAFE_V:
        rest = set(numbers[_INDEX_COLUMNS:])
        if rest <= (signs := {0, 1} if 0 in rest else {1, -1}):
            lead = max((i + 1 for i in range(_INDEX_COLUMNS) if numbers[i] not in signs), default=0)
            for number in numbers[:lead]:
                yield list_piece([number], line, context)
            numbers = numbers[lead:]
    yield list_piece(numbers, line, context, bare=bare)


def cut(
    run: str, line: int, context: Context, *, bare: bool = False, enclosed: bool = False
) -> Iterator[Piece]:
    """Yield the words and lists in a run of text that holds nothing else.

    A bare run has no label, and an enclosed one has brackets of its own.

    >>> [str(piece) for piece in cut("1 2 4; 0 3 5 | ++- | 2 + 3", 1, Context())]
    ['[1, 2, 4]', '[0, 3, 5]', '++-']
    """
    all_binary = bool(_BIT_WORDS.fullmatch(run))
    if not all_binary and (numbers := _plain_numbers(run)):
        if enclosed:
            yield list_piece(numbers, line, context)
        else:
            yield from _lists(numbers, line, context, bare=bare)
        return
    _, *parts = _TOKEN.split(run)
    tokens, start = parts[::2], 0
    words = [i for i, x in enumerate(tokens) if len(x) > 1 and _is_word(x, all_binary)]
    for end in *words, len(tokens):
        if start < end:
            separators = list(map(_separator, parts[2 * start + 1 : 2 * end - 1 : 2]))
            for cell in _cells(tokens[start:end], separators, enclosed=enclosed):
                if len(cell) > SHORT_ROW and cell[0].isdigit() and _SIGNS.issuperset(cell[1:]):
                    yield list_piece([_value(cell.pop(0))], line, context)
                if not _is_punctuation(cell):
                    yield from _lists(list(map(_value, cell)), line, context, bare=bare)
        if end < len(tokens):
            yield word_piece(tokens[end], line, context)
        start = end + 1


def _is_punctuation(cell: list[str]) -> bool:
    """Lone dashes, or signs that alternate with numbers as in a formula."""
    if len(cell) == 1 or (len(cell) >= SHORT_ROW and set(cell) == {"-"}):
        return cell[0] in "+-"
    return _SIGNS.issuperset(cell[1::2]) and _SIGNS.isdisjoint(cell[::2])
