"""A shortcut for the lines that come by the million: one plain family each, in Z_v with v < 64.

It reads a chunk of lines at once in NumPy, and only ever says yes. A line that it does not
recognise, or that fails the check, takes the ordinary path, which can say why.
"""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from catalogue.maths.canonical import Masks, are_families
from catalogue.maths.group import Group
from catalogue.records import Candidate

_CHUNK = 2048
_CHUNK_CHARACTERS = 1 << 22
_WORTHWHILE = 64  # lines
_LIST = r"[\[{]([0-9][0-9, ]{8,254}+)[\]}]"
_FOUR = rf"{_LIST}[, ]*{_LIST}[, ]*{_LIST}[, ]*{_LIST}"
_WORD = r"([+-]{7,63}+)"
_WORDS = re.compile(rf"(){_WORD}[ ,;\t]+{_WORD}[ ,;\t]+{_WORD}[ ,;\t]+{_WORD}\s*")
_LISTS = re.compile(rf"(\[)?{_FOUR}(?(1)\])\s*")
_RECORD = re.compile(
    rf'\{{"v": ?([1-5]?[0-9]|6[0-3]), ?"blocks": ?\[{_FOUR}\](?:, ?"label": ?"[0-9a-z.]*")?\}}\s*'
)

Row = tuple[str, ...]
Parser = Callable[[list[Row]], tuple[Masks, Masks]]


def _from_words(rows: list[Row]) -> tuple[Masks, Masks]:
    """Return a column of v, with 0 where the lengths differ, and the blocks."""
    words = np.array([row[1:] for row in rows], "S64")
    lengths = np.char.str_len(words)
    minus = words.view(np.uint8).reshape(-1, 4, 64) == ord("-")
    blocks = np.packbits(minus, axis=2, bitorder="little").view("<u8")[:, :, 0]
    return lengths[:, :1] * (lengths == lengths[:, :1]).all(axis=1, keepdims=True), blocks


def _from_lists(rows: list[Row]) -> tuple[Masks, Masks]:
    """Return columns of the v that are stated or that the sizes allow, or 0, and the blocks."""
    text = ",-1,".join([",-1,".join(row[1:]) for row in rows]) + ",-1"
    with warnings.catch_warnings(action="error"):
        numbers = np.fromstring(text, np.int64, sep=",")
    ends = np.flatnonzero(numbers < 0)
    sizes = np.diff(ends, prepend=-1).reshape(len(rows), 4) - 1
    bits = np.uint64(1) << numbers.astype(np.uint64)  # nothing for -1, or for 64 and above
    blocks = np.bitwise_or.reduceat(bits, ends - sizes.ravel()).reshape(-1, 4)
    if str(rows[0][0]).isdigit():
        v = np.array([[int(row[0])] for row in rows])
    else:
        half = sizes.sum(axis=1, keepdims=True) + 1
        square = half * half - 4 * (sizes * sizes).sum(axis=1, keepdims=True)
        v = (half + np.sqrt(np.maximum(square, 0)).astype(int) * [-1, 1]) // 2
    inside = np.bitwise_or.reduce(blocks, axis=1, keepdims=True) >> v.astype(np.uint64) == 0
    distinct = (np.bitwise_count(blocks) == sizes).all(axis=1, keepdims=True)
    return v * (inside & distinct & (v > 1) & (v < 64)), blocks


def _families(
    chunk: list[tuple[int, str]], patterns: dict[re.Pattern[str], Parser]
) -> dict[int, Candidate]:
    found: dict[int, Candidate] = {}
    for pattern, parse in patterns.items():
        matches = {n: m.groups() for n, line in chunk if (m := pattern.fullmatch(line))}
        if len(matches) < _WORTHWHILE:
            continue
        try:
            orders, blocks = parse(list(matches.values()))
        except (ValueError, DeprecationWarning):
            continue
        numbers, verified = np.array(list(matches)), {}
        for v in np.unique(orders[orders > 0]).tolist():
            verified[v] = (orders == v).any(axis=1)
            verified[v][verified[v]] = are_families(Group.of(v), blocks[verified[v]])
        unambiguous = sum(verified.values()) == 1
        for v, marks in verified.items():
            group, chosen = Group.of(v), marks & unambiguous
            for n, family in zip(numbers[chosen].tolist(), blocks[chosen].tolist(), strict=True):
                found[n] = Candidate(group, tuple(family), n)
        if 2 * len(matches) > len(chunk):
            break
    return found


def _chunks(lines: Iterable[tuple[int, str]]) -> Iterator[list[tuple[int, str]]]:
    chunk, size = [], 0
    for numbered in lines:
        chunk.append(numbered)
        size += len(numbered[1])
        if len(chunk) == _CHUNK or size > _CHUNK_CHARACTERS:
            yield chunk
            chunk, size = [], 0
    yield chunk


def with_families(
    lines: Iterable[tuple[int, str]], *, records: bool
) -> Iterator[tuple[int, str, Candidate | None]]:
    """Yield each numbered line with its family, if the shortcut finds one."""
    patterns: dict[re.Pattern[str], Parser]
    patterns = {_RECORD: _from_lists} if records else {_WORDS: _from_words, _LISTS: _from_lists}
    for chunk in _chunks(lines):
        family_at = _families(chunk, patterns).get
        yield from [(number, line, family_at(number)) for number, line in chunk]
