"""Masks as text, and the labels that are hashes of that text. docs/mathematics.md defines both."""

import re
from collections.abc import Sequence
from hashlib import sha256

from catalogue.maths.group import Group

_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"
_PAIRS = [a + b for a in _ALPHABET for b in _ALPHABET]


def encode_all(masks: Sequence[int]) -> list[str]:
    """Write each four masks in hexadecimal, with commas between them.

    >>> encode_all([1, 2, 3, 26, 0, 0, 0, 1])
    ['1,2,3,1a', '0,0,0,1']
    """
    return ("%x,%x,%x,%x " * (len(masks) // 4) % tuple(masks)).split()


def encode(blocks: Sequence[int]) -> str:
    return encode_all(blocks)[0]


def decode(text: str) -> tuple[int, ...]:
    """Undo `encode`. Anything but four masks raises ValueError."""
    a, b, c, d = text.split(",")
    return int(a, 16), int(b, 16), int(c, 16), int(d, 16)


def name_forms(group: Group, forms: Sequence[str]) -> tuple[list[str], list[int]]:
    """Return the labels of encoded canonical forms, and their 36-bit terms in run checksums."""
    name, d = group.name, _PAIRS
    hashes = [int.from_bytes(sha256(f"{name}:{form}".encode()).digest()[:8]) for form in forms]
    labels = [
        f"{name}.{d[h >> 54]}{d[h >> 44 & 1023]}{d[h >> 34 & 1023]}"
        f"{d[h >> 24 & 1023]}{d[h >> 14 & 1023]}{d[h >> 4 & 1023]}"
        for h in hashes
    ]
    return labels, [h >> 28 for h in hashes]


def looks_like_label(text: str) -> bool:
    """Say whether the text could be a label or a prefix of one, and is no common file name."""
    return bool(
        re.fullmatch(
            rf"[0-9x]+\.(?!(txt|tex|csv|tsv|md|npy|gz)$)[{_ALPHABET}]{{0,12}}", text.lower()
        )
    )
