"""Note on each piece what lay between it and the one before: brackets, space, labels, numbers."""

import re
from functools import lru_cache

from catalogue.formats.pieces import HARD, JOINED, SAFE_V, Context, Entries, Piece, Role

LONGEST_LABEL = 60
"""Characters before a list that are looked at. A label is a few words."""
_LEADS = 3
"""Numbers before a record that are kept: enough for a counter, v and 4v."""

_CALL = re.compile(r"[\w.]{3,}\([\s(\[{'\"]*$")  # such as np.array([, which only wraps the list
_CLAUSE = re.compile(r"[^,;:|]*$")
_REMARK = re.compile(r"\s\([^()]*\)")
_OTHER = re.compile(
    r"(?<![a-z])(?:n?pafs?|psds?|acfs?|(?:auto)?corr\w*|spectr\w+|dft|fft|(?:row)?sums?|sizes?"
    r"|counts?|weights?|diff(?:s|erences)|histogram)(?![a-z])"
)
_FAMILY = re.compile(r"block|fam|sds|sets|sol|found|find|hit|result|record|propus")
_BLOCK = re.compile(r"(?<![\w(])(?:[a-z]|block|row|seq|sequence|set)[ _]?(?:[0-9]|[a-d])?$")


@lru_cache(maxsize=1024)
def label_of(text: str) -> tuple[Role | None, str]:
    """Return what the last clause of a label names, if it has words, and its letters.

    >>> [label_of(x)[0].name for x in ("X1 (sym): ", "paf(A) = [", "sum 0, B = array([", "best: ")]
    ['BLOCK', 'OTHER', 'BLOCK', 'UNKNOWN']
    """
    words = _CALL.sub("", text[-LONGEST_LABEL:]).rstrip(" \t:=&([{'\"").lower()
    clause = _REMARK.sub("", _CLAUSE.findall(words)[0])
    if _OTHER.search(clause):
        return Role.OTHER, clause
    if block := _BLOCK.search(clause):
        return Role.BLOCK, block[0].rstrip("0123456789")
    if _FAMILY.search(clause):
        return Role.FAMILY, clause
    return (Role.UNKNOWN, clause) if re.search("[a-z]", clause) else (None, "")


class Trail:
    """The way through one file. Readers report what they pass, and have each piece stamped."""

    def __init__(self) -> None:
        self.depth = self._lowest = 0
        self._space = HARD
        self._role: Role | None = None
        self._name = ""
        self._lead: tuple[int, ...] = ()
        self._lead_depth, self._lead_used, self._counter = 0, False, -1
        self._counted = self._resumes = False

    def enter(self) -> None:
        self.depth += 1

    def leave(self) -> None:
        self.depth -= 1
        self._lowest = min(self._lowest, self.depth)
        if self._lead_used:
            self.end_line()

    def space(self, strength: int) -> None:
        if strength > self._space:
            self._space = strength

    def label(self, role: Role | None = None, name: str = "") -> None:
        """The role holds until the next label."""
        self._role, self._name = role, name

    def new_line(self) -> None:
        """A label ends with its line, but what is in its brackets is still something unknown."""
        self.label(Role.UNKNOWN if self.depth and self._role is Role.UNKNOWN else None)

    def number(self, value: int) -> None:
        """Note a number that stands alone. One that counts up from 0 or 1 is not v."""
        if self._lead_used:
            self._lead, self._lead_used = (), False
        self._counted = self._resumes or value in (0, 1, self._counter + 1)
        self._resumes = False
        if self._counted:
            self._counter = value
        else:
            self._lead, self._lead_depth = (*self._lead, value)[-_LEADS:], self.depth

    def skip(self) -> None:
        """Records were read by other means, so a counter goes on from further up."""
        self._resumes = self._counted

    def end_line(self) -> None:
        """A number leads nothing beyond its line, unless a bracket has opened after it."""
        if self._lead and self.depth <= self._lead_depth:
            self._lead, self._lead_used = (), False

    def stamp(self, entries: Entries, line: int, context: Context) -> Piece:
        mark = HARD if self._space == HARD else self._space - HARD * self._lowest
        self._space, self._lowest = JOINED, self.depth
        lead: tuple[int, ...] = ()
        if self._lead and not (entries.weak and self.depth <= self._lead_depth):
            lead, self._lead_used = self._lead, True
            self.end_line()
            if entries.length > SAFE_V and 2 in lead:  # the 1 before was taken for a sign
                self._counter = 2
        name = self._name
        if not entries.aside:
            self._name = ""
        return tuple.__new__(
            Piece, (*entries, line, context, mark, lead, self._role, name)
        )  # is quicker
