"""The ways to spell a block that can be decoded thousands at a time, for v < 64."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.masks import Masks

Integers = NDArray[np.int64]

WORD_BITS = 64
_END = "\r"
"""No text holds it, since all line ends have been made alike."""
_SEPARATORS = (", ", ",", " ", ";", "\t")


def _bytes(text: bytes) -> NDArray[np.uint8]:
    return np.frombuffer(text, np.uint8)


class Signs(NamedTuple):
    """A row of signs, such as +-+, 010 or 1, -1, 1."""

    plus: str
    minus: str
    separator: str

    @property
    def pattern(self) -> str:
        if not self.separator:  # with a third member, `re` uses a table in place of branches
            return f"[{_END}{self.plus}{self.minus}]{{7,{WORD_BITS - 1}}}+"
        sign = f"(?:{re.escape(self.minus)}|{re.escape(self.plus)})"
        return f"{sign}(?:{self.separator}{sign}){{6,{WORD_BITS - 2}}}+"

    def pattern_before(self, _closer: str) -> str:
        return self.pattern

    def decode(self, blocks: Sequence[str]) -> tuple[Masks, Integers]:
        """Return the masks, and the number of signs in each."""
        text = (_END.join(blocks) + _END).encode()
        data = _bytes(text.translate(None, self.separator.encode()) if self.separator else text)
        if len(self.minus) > 1:  # keep the - of each -1
            data = data[np.append(True, data[:-1] != ord("-"))]
        ends = np.flatnonzero(data == ord(_END))
        starts = np.append(0, ends[:-1] + 1)
        packed = np.packbits(data == ord(self.minus[0]), bitorder="little")
        words = np.append(packed, np.zeros(16 - len(packed) % 8, np.uint8)).view("<u8")
        word, shift = starts >> 6, (starts & 63).astype(np.uint64)
        masks = words[word] >> shift | words[word + 1] << WORD_BITS - shift
        lengths = ends - starts
        return masks & (np.uint64(1) << lengths.astype(np.uint64)) - 1, lengths


class Residues(NamedTuple):
    """A list of three or more elements without signs, such as 0, 1, 8."""

    separator: str

    @property
    def _longest(self) -> int:
        return WORD_BITS * (2 + len(self.separator))

    @property
    def pattern(self) -> str:
        """It is loose, because a character class is quick. `decode` checks the rest."""
        return f"[0-9][0-9{self.separator}]{{3,{self._longest}}}[0-9]"

    def pattern_before(self, closer: str) -> str:
        """Before a bracket, take all up to it, which is quicker still. That may pass a line end."""
        if closer not in "]})":
            return self.pattern
        return f"[0-9][^{re.escape(closer)}]{{4,{self._longest}}}+(?<=[0-9])"

    def decode(self, blocks: Sequence[str]) -> tuple[Masks, Integers]:
        """Return the masks, and the number of elements in each, or 0 if it is misspelt."""
        data = _bytes((_END * 2 + _END.join(blocks) + _END * 3).encode())
        values = data - ord("0")
        digit, end = values < 10, data == ord(_END)
        last = digit[2:-3] & ~digit[3:-2]
        numbers = values[2:-3] + 10 * values[1:-4] * digit[1:-4] | end[3:-2].view(np.uint8) << 7
        numbers = numbers.compress(last)  # the top bit marks the last of a block
        stops = np.flatnonzero(numbers > 127) + 1
        starts = np.append(0, stops[:-1])
        masks = np.bitwise_or.reduceat(np.uint64(1) << (numbers & 127), starts)
        sizes = (stops - starts) * (np.bitwise_count(masks) == stops - starts)
        due = digit[3 + len(self.separator) :][: len(last)]
        for i, c in enumerate(self.separator):
            due = due & (data[3 + i : len(data) - 2 + i] == ord(c))
        too_long = digit[1:-4] & (digit[:-5] | (values[1:-4] == 0))
        if (wrong := last & (too_long | ~(due | end[3:-2]))).any():
            sizes[np.searchsorted(np.flatnonzero(end[2:]), np.flatnonzero(wrong))] = 0
        return masks, sizes * (sizes > 2)


Spelling = Signs | Residues

SPELLINGS: tuple[Spelling, ...] = (
    Signs("+", "-", ""),
    *map(Residues, _SEPARATORS),
    Signs("0", "1", ""),
    *(
        Signs(*pair, between)
        for pair in (("1", "-1"), ("0", "1"), ("+", "-"))
        for between in _SEPARATORS
    ),
)
