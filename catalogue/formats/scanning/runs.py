"""Cut a run of numbers and signs into lists and words, whatever separates them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import isqrt
from operator import le

from catalogue.formats.pieces import SAFE_V, SHORT_LIST, SHORT_ROW, SLIPS, SURE_LIST, Entries

_TOKEN = re.compile(r"([+-]{2,}(?![0-9])|[+-]?[0-9]+(?:\.0*)?|[+-])")
_SMALL = re.compile(r" {0,9}-?(?:[1-9][0-9]{0,3}|0)")
_BIT_WORDS = re.compile(rf"(?:[01]{{{SHORT_LIST},}}+[ \t,;&|]*+){{3,}}+")
_SIGNS, _ONES, _BITS = {"+", "-"}, {1, -1}, {0, 1}
_SIGN_BITS = str.maketrans("+-", "01")
_STRENGTH = " ,\t;&|"
_INDEX_COLUMNS = 3
"""Numbers that may lead a row of signs: a counter, v and 4v."""
_DIGITS = 12
"""Further digits only matter as a number too large."""
_RULER = 9
"""So many numbers in a row from 0 or 1 head columns. No block holds such a run and no more."""
_JOINTS = 3
"""Places at which four sorted blocks, written end to end, fail to rise."""


def as_word(word: str) -> Entries:
    """Read a word of + and -, or of 0 and 1."""
    signs, length = int(word.translate(_SIGN_BITS)[::-1], 2), len(word)
    if word[0] in "01":  # it could be a number, unless it is balanced like a block or a row
        excess = abs(length - 2 * signs.bit_count()) - 2 * SLIPS * (length > SAFE_V + 1)
        return Entries(None, length, signs, length < SHORT_ROW or excess > isqrt(4 * length))
    is_rule = "+" not in word and length >= SHORT_ROW
    return Entries(None, length, signs, is_rule or length < SHORT_LIST, is_rule)


def as_list(numbers: Sequence[int]) -> Entries:
    count, values = len(numbers), set(numbers)
    if count > 1 and (values <= _ONES or values <= _BITS):
        minus, short = -1 if values <= _ONES else 1, count < SHORT_ROW
        signs = int("".join(["1" if x == minus else "0" for x in reversed(numbers)]), 2)
        return Entries(tuple(numbers) if short else None, count, signs, short)
    if len(values) < count:
        return Entries(tuple(numbers), 0, 0, count <= SURE_LIST, _is_no_set(numbers, len(values)))
    is_ruler = count >= _RULER and numbers[-1] - numbers[0] == count - 1
    is_ruler = is_ruler and numbers[0] in _BITS and list(numbers) == sorted(numbers)
    return Entries(tuple(numbers), 0, 0, count < SHORT_LIST, is_ruler)


def _is_no_set(numbers: Sequence[int], distinct: int) -> bool:
    """Whether a list repeats too much for a misprint, and is not signs or blocks end to end."""
    if len(numbers) - distinct <= SLIPS:
        return False
    ones, others = numbers.count(1), max(numbers.count(-1), numbers.count(0))
    if ones and others and len(numbers) - ones - others <= SLIPS:
        return False
    return sum(map(le, numbers[1:], numbers)) > _JOINTS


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


def _are_two(tokens: list[str], separators: list[str]) -> bool:
    """Whether a lone semicolon parts two blocks, and is no slip in one."""
    if separators.count(";") != 1 or (distinct := len(set(tokens))) == len(tokens):
        return False
    return distinct > 2 or 2 * (separators.index(";") + 1) == len(tokens)


def _cells(tokens: list[str], separators: list[str], *, enclosed: bool) -> Iterator[list[str]]:
    """Split at every separator but the commonest, which is the one inside blocks."""
    counts = Counter(separators)
    inner = min(counts, key=lambda mark: (-counts[mark], _STRENGTH.find(mark[0])), default="")
    if enclosed and counts[inner] + 1 == len(separators) and not _are_two(tokens, separators):
        yield tokens
        return
    start = 0
    for end, separator in enumerate(separators, 1):
        if separator != inner:
            yield tokens[start:end]
            start = end
    yield tokens[start:]


def _lists(numbers: list[int]) -> Iterator[Entries]:
    """Part a row of signs from the numbers that lead it."""
    if len(numbers) >= SAFE_V:
        rest = set(numbers[_INDEX_COLUMNS:])
        if rest <= (signs := _BITS if 0 in rest else _ONES):
            leading = (i + 1 for i in range(_INDEX_COLUMNS) if numbers[i] not in {-1, *signs})
            lead = max(leading, default=0)
            yield from (as_list([number]) for number in numbers[:lead])
            numbers = numbers[lead:]
    yield as_list(numbers)


def cut(run: str, *, enclosed: bool = False) -> Iterator[Entries]:
    """Yield the words and lists in a run that holds nothing else. It may fill its own brackets.

    >>> [x.numbers or x.length for x in cut("1 2 4; 0 3 5 | ++- | 2 + 3")]
    [(1, 2, 4), (0, 3, 5), 3]
    """
    if len(run) > 1 and not run.strip("+-"):
        yield as_word(run)
        return
    all_binary = bool(_BIT_WORDS.fullmatch(run))
    if not all_binary and (numbers := _plain_numbers(run)):
        yield from [as_list(numbers)] if enclosed else _lists(numbers)
        return
    _, *parts = _TOKEN.split(run)
    tokens, start = parts[::2], 0
    words = [i for i, x in enumerate(tokens) if len(x) > 1 and _is_word(x, all_binary)]
    for end in *words, len(tokens):
        if start < end:
            separators = list(map(_separator, parts[2 * start + 1 : 2 * end - 1 : 2]))
            for cell in _cells(tokens[start:end], separators, enclosed=enclosed):
                yield from _in_cell(cell)
        if end < len(tokens):
            yield as_word(tokens[end])
        start = end + 1


def _in_cell(cell: list[str]) -> Iterator[Entries]:
    if len(cell) > SHORT_ROW and cell[0].isdigit() and _SIGNS.issuperset(cell[1:]):
        yield as_list([_value(cell.pop(0))])
    if not _is_punctuation(cell):
        yield from _lists(list(map(_value, cell)))


def _is_punctuation(cell: list[str]) -> bool:
    """Lone dashes, or signs that alternate with numbers as in a formula."""
    if len(cell) == 1 or (len(cell) >= SHORT_ROW and set(cell) == {"-"}):
        return cell[0] in "+-"
    return _SIGNS.issuperset(cell[1::2]) and _SIGNS.isdisjoint(cell[::2])
