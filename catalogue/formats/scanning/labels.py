"""What the words before a list, or its key, say about it."""

import re
from enum import Enum
from functools import lru_cache

LONGEST_LABEL = 60
"""Characters before a list that are looked at. A label is a few words."""

_CALL = re.compile(r"[\w.]{3,}\([\s(\[{'\"]*$")  # such as np.array([, which only wraps the list
_CLAUSE = re.compile(r"[^,;:|]*$")
_REMARK = re.compile(r"\s\([^()]*\)")
_OTHER = re.compile(
    r"(?<![a-z])(?:n?pafs?|psds?|acfs?|(?:auto)?corr\w*|spectr\w+|dft|fft|(?:row)?sums?|sizes?"
    r"|counts?|weights?|diff(?:s|erences)|histogram)(?![a-z])"
)
_BLOCK = re.compile(r"(?<![\w(])(?:[a-z]|block|row|seq|sequence|set)[ _]?(?:[0-9]|[a-d])?$")


class Role(Enum):
    BLOCK = "the name of a block, such as A, X1 or row 2"
    OTHER = "the name of another kind of list, such as a PAF"
    UNKNOWN = "any other words"


@lru_cache(maxsize=1024)
def role_of(label: str) -> Role | None:
    """Return what the last clause of a label names, or None if it has no words.

    >>> [role_of(x).name for x in ("X1 (sym): ", "paf(A) = [", "sum 0, B = array([", "best: ")]
    ['BLOCK', 'OTHER', 'BLOCK', 'UNKNOWN']
    """
    words = _CALL.sub("", label).rstrip(" \t:=&([{'\"").lower()
    clause = _REMARK.sub("", _CLAUSE.findall(words)[0])
    if not re.search("[a-z]", clause):
        return None
    if _OTHER.search(clause):
        return Role.OTHER
    return Role.BLOCK if _BLOCK.search(clause) else Role.UNKNOWN
