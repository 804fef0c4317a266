"""Cut a run of numbers and signs into pieces, whatever separates them."""

import re
from collections import Counter
from functools import lru_cache

from catalogue.formats.pieces import Context, Piece, list_piece, word_piece

_TOKEN = re.compile(r"([+-]{2,}(?![0-9])|[+-]?[0-9]+(?:\.0*)?|[+-])")
_SMALL = r"-?(?:[1-9][0-9]{0,3}|0)"
_PLAIN = re.compile(rf"{_SMALL}(?:(, ?| +|;|\t){_SMALL}(?:\1{_SMALL})*+)?")
_STRENGTH = " ,\t;&|"
_INDEX_COLUMNS = 3


@lru_cache(maxsize=256)
def _separator(between: str) -> str:
    """The strongest mark between two tokens. A doubled one, as at an empty cell, differs."""
    mark = max(between, key=_STRENGTH.find, default=" ")
    return mark * 2 if mark != " " and between.count(mark) > 1 else mark


def _is_word(token: str, all_binary: bool) -> bool:
    if not token[-1].isdigit():
        return len(token) > 1 and token[-1] != "."
    return not token.strip("01") and (len(token) >= 5 or all_binary)


@lru_cache(maxsize=4096)
def _value(token: str) -> int:
    """A lone sign is ±1. Digits past the twelfth only matter as a number too large."""
    return int(token + "1" if token in "+-" else token.partition(".")[0][:12])


def _cells(tokens: list[str], separators: list[str]) -> list[list[str]]:
    """Split at every separator but the commonest, which is the one inside blocks."""
    counts = Counter(separators)
    inner = min(counts, key=lambda mark: (-counts[mark], _STRENGTH.find(mark[0])), default="")
    cells = [[tokens[0]]]
    for separator, token in zip(separators, tokens[1:], strict=True):
        if separator != inner:
            cells.append([])
        cells[-1].append(token)
    return cells


def _without_index(numbers: list[int]) -> list[int]:
    """Drop the counters that lead a row of signs."""
    signs = set(numbers[_INDEX_COLUMNS:])
    if len(numbers) < 8 + _INDEX_COLUMNS or not (signs <= {1, -1} or signs <= {0, 1}):
        return numbers
    return numbers[
        max((i + 1 for i in range(_INDEX_COLUMNS) if numbers[i] not in signs), default=0) :
    ]


def cut(run: str, line: int, context: Context, *, bare: bool) -> list[Piece]:
    """Return the words and lists in a run of text that holds nothing else.

    >>> [str(piece) for piece in cut("1 2 4; 0 3 5 | ++-", 1, Context(), bare=True)]
    ['[1, 2, 4]', '[0, 3, 5]', '++-']
    """
    plain = _PLAIN.fullmatch(run)
    if plain and (len(run) > 19 or not bare):  # a shortcut; a short run may be words of bits
        numbers = list(map(int, run.split(plain[1])))
        return [list_piece(_without_index(numbers) if bare else numbers, line, context, bare=bare)]
    _, *parts = _TOKEN.split(run)
    tokens, separators = parts[::2], list(map(_separator, parts[1:-1:2]))
    all_binary = len(tokens) > 2 and all(len(t) > 2 and not t.strip("01") for t in tokens)
    pieces, start = [], 0
    for i, token in enumerate([*tokens, ""]):
        if (0 < len(token) < 3 and token.isdigit()) or (token and not _is_word(token, all_binary)):
            continue
        if start < i:
            for cell in _cells(tokens[start:i], separators[start : i - 1]):
                numbers = _without_index(list(map(_value, cell)))
                if cell[0] not in "+-" or len(cell) > 1:  # a lone dash is punctuation
                    pieces.append(list_piece(numbers, line, context, bare=bare))
        if token:
            pieces.append(word_piece(token, line, context))
        start = i + 1
    return pieces
