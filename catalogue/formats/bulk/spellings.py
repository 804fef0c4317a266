"""The ways to spell a block. For v < 64, the usual ones are decoded thousands at a time."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.formats.pieces import SHORT_LIST, Entries
from catalogue.formats.scanning.runs import cut
from catalogue.maths.masks import Masks

Integers = NDArray[np.int64]

WORD_BITS = 64
_END = "\r"
"""No text holds it, since all line ends have been made alike."""
_GAP = re.compile(r"(?<=[0-9+-])[^\w+\n\x80-\U0010ffff-]{1,6}+(?=[0-9+-])")
_CLOSERS = "]})\"'"


def _bytes(text: bytes) -> NDArray[np.uint8]:
    return np.frombuffer(text, np.uint8)


class Signs(NamedTuple):
    """A row of signs, such as +-+, 010 or 1, -1, 1."""

    plus: str
    minus: str
    separator: str

    def pattern(self, _closer: str = _END, _breaks: int | None = None) -> str:
        if not self.separator:  # with a third member, `re` uses a table in place of branches
            return f"[{_END}{self.plus}{self.minus}]{{7,{WORD_BITS - 1}}}+"
        sign = f"(?:{re.escape(self.minus)}|{re.escape(self.plus)})"
        return f"{sign}(?:{re.escape(self.separator)}{sign}){{6,{WORD_BITS - 2}}}+"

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

    def pattern(self, closer: str = _END, _breaks: int | None = None) -> str:
        """It is loose, because a character class is quick. `decode` checks the rest.

        Before a bracket or a quote it takes all up to that, which may pass a line end.
        """
        longest = WORD_BITS * (2 + len(self.separator))
        if closer in _CLOSERS and closer not in self.separator:
            return f"[0-9][^{re.escape(closer)}]{{4,{longest}}}+(?<=[0-9])"
        return f"[0-9][0-9{re.escape(self.separator)}]{{3,{longest}}}[0-9]"

    def decode(self, blocks: Sequence[str]) -> tuple[Masks, Integers]:
        """Return the masks, and the number of elements in each, or 0 if it is misspelt."""
        data = _bytes((_END * 2 + _END.join(blocks) + _END * (2 + len(self.separator))).encode())
        values = data - ord("0")
        digit, end = values < 10, data == ord(_END)
        size = len(data) - 4 - len(self.separator)

        def shifted(array: NDArray[Any], step: int) -> NDArray[Any]:
            return array[2 + step :][:size]

        last, before = shifted(digit, 0) & ~shifted(digit, 1), shifted(digit, -1)
        numbers = shifted(values, 0) + 10 * shifted(values, -1) * before
        numbers = (numbers | shifted(end, 1).view(np.uint8) << 7).compress(last)  # 128 ends a block
        stops = np.flatnonzero(numbers > 127) + 1
        starts = np.append(0, stops[:-1])
        masks = np.bitwise_or.reduceat(np.uint64(1) << (numbers & 127), starts)
        sizes = (stops - starts) * (np.bitwise_count(masks) == stops - starts)
        due = shifted(digit, 1 + len(self.separator))
        for step, character in enumerate(self.separator, 1):
            due = due & (shifted(data, step) == ord(character))
        too_long = before & (shifted(digit, -2) | (shifted(values, -1) == 0))
        if (wrong := last & (too_long | ~(due | shifted(end, 1)))).any():
            sizes[np.searchsorted(np.flatnonzero(end[2:]), np.flatnonzero(wrong))] = 0
        return masks, sizes * (sizes > 2)


class Loose(NamedTuple):
    """Any other list or word, of any size. It is decoded as the ordinary reader does."""

    separator: str

    def pattern(self, _closer: str = _END, breaks: int | None = None) -> str:
        """With a line break in its separator, it wraps so many times."""
        stretch = f"[0-9{re.escape(self.separator.replace(chr(10), ''))}+-]"
        wraps = "*" if breaks is None else f"{{{breaks}}}"
        lines = rf"(?:{stretch}*+\n){wraps}" if "\n" in self.separator else ""
        return f"(?>[0-9+-]{lines}{stretch}{{{SHORT_LIST},}}(?<=[0-9+-]))"


def entries_in(block: str) -> Entries:
    """Decode one block. If the text is not just one, the result is set aside."""
    found = list(cut(block.replace("\n", " "), enclosed=True))
    return found[0] if len(found) == 1 else Entries(None, aside=True)


Spelling = Signs | Residues | Loose


def spellings_in(text: str, v: int) -> list[Spelling]:
    """Return the ways in which some records may spell their blocks, the quickest first."""
    gap = max(gaps := Counter(_GAP.findall(text)), key=gaps.__getitem__, default=" ")
    quick: list[Spelling] = [Signs("+", "-", ""), Signs("0", "1", "")]
    quick += [Signs("1", "-1", gap), Signs("0", "1", gap), Signs("+", "-", gap), Residues(gap)]
    return [*(quick if v < WORD_BITS else ()), Loose(""), Loose(gap), Loose(gap + " \n")]
