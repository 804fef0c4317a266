"""Classes of families: their labels, their kind, and the member that stands for each."""

import re
from collections.abc import Sequence
from functools import cache, reduce
from hashlib import sha256
from itertools import chain
from operator import or_
from typing import NamedTuple

from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet

Blocks = tuple[int, ...]
"""Four blocks, as bit masks."""

_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"
_CHUNK = 2048


def encode(blocks: Sequence[int]) -> str:
    """Write four masks in hexadecimal, with commas between them."""
    return "%x,%x,%x,%x" % tuple(blocks)  # noqa: UP031 - twice as fast, on the bulk path


def decode(text: str) -> Blocks:
    """Undo `encode`. Anything but four masks raises ValueError."""
    a, b, c, d = [int(mask, 16) for mask in text.split(",")]
    return a, b, c, d


@cache
def _digit_pairs() -> list[str]:
    return [a + b for a in _ALPHABET for b in _ALPHABET]


def name_form(group: Group, form: str) -> tuple[str, int]:
    """Return the label of an encoded canonical form, and its 36-bit term in run checksums."""
    h = int.from_bytes(sha256(f"{group.name}:{form}".encode()).digest()[:8]) >> 4
    d = _digit_pairs()
    return (
        f"{group.name}.{d[h >> 50]}{d[h >> 40 & 1023]}{d[h >> 30 & 1023]}"
        f"{d[h >> 20 & 1023]}{d[h >> 10 & 1023]}{d[h & 1023]}",
        h >> 24,
    )


def looks_like_label(text: str) -> bool:
    """Say whether the text could be a label or a prefix of one, and is no common file name."""
    return bool(
        re.fullmatch(
            rf"[0-9x]+\.(?!(txt|tex|csv|tsv|md|npy|gz)$)[{_ALPHABET}]{{0,12}}", text.lower()
        )
    )


class Placement(NamedTuple):
    """One way in which a class is propus: the set, and where A, B, C, D are in the form."""

    parameters: ParameterSet
    order: tuple[int, int, int, int]
    a_symmetric: bool
    d_symmetric: bool


@cache
def _placements(
    v: int, sizes: tuple[int, ...], equal: tuple[bool, ...], symmetric: int
) -> tuple[Placement, ...]:
    found: dict[ParameterSet, Placement] = {}
    for b in range(3):
        d, a = (i for i in range(4) if i not in (b, b + 1))
        if sizes[a] == sizes[d] and not symmetric >> a & 1:
            a, d = d, a
        marks = bool(symmetric >> a & 1), bool(symmetric >> d & 1)
        if equal[b] and any(marks):
            parameters = ParameterSet(v, sizes[a], sizes[b], sizes[d])
            found.setdefault(parameters, Placement(parameters, (a, b, b + 1, d), *marks))
    return tuple(sorted(found.values()))


class FamilyClass(NamedTuple):
    """An equivalence class: its canonical form, and which blocks can be symmetric or skew."""

    group: Group
    form: Blocks
    symmetric: int
    skew: int

    @property
    def label(self) -> str:
        return name_form(self.group, encode(self.form))[0]

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(map(int.bit_count, self.form))

    @property
    def placements(self) -> tuple[Placement, ...]:
        """The propus parameter sets of the class: none, one, or two for some (P, P, Q, Q)."""
        p, q, r, s = self.form
        return _placements(self.group.order, self.sizes, (p == q, q == r, r == s), self.symmetric)

    @property
    def is_golay(self) -> bool:
        """Whether the class is (P, P, Q, Q), which makes (P, Q) a periodic Golay pair."""
        return self.form[0] == self.form[1] and self.form[2] == self.form[3]

    @property
    def kinds(self) -> list[str]:
        """What the class is, in the field's words."""
        facts = {
            "propus": bool(self.placements),
            "Williamson": self.symmetric == 15,
            "periodic Golay pair": self.is_golay,
            "with a skew block": bool(self.skew),
        }
        return [kind for kind, holds in facts.items() if holds] or ["plain GS"]

    def representative(self, parameters: ParameterSet | None = None) -> Blocks:
        """Return the member that the label stands for, in propus form if there is one.

        Each block of the canonical form moves to its first symmetric translate, or else to its
        first skew one. `parameters` chooses between two propus forms.
        """
        chosen = [p for p in self.placements if parameters in (None, p.parameters)]
        order = chosen[0].order if chosen else (3, 2, 1, 0)
        return tuple([self.centred(i, skew=not self.symmetric >> i & 1) for i in order])

    def centred(self, i: int, *, skew: bool) -> int:
        """Return block i's first skew or symmetric translate, or the block if it has none."""
        block, group = self.form[i], self.group
        if not (self.skew if skew else self.symmetric) >> i & 1:
            return block
        negative = group.negate(block)
        for t, double in enumerate(_doubles(group)):
            moved = group.translate(block, double)
            if (not moved & negative) if skew else moved == negative:
                return int(group.translate(block, t))
        return block


@cache
def _doubles(group: Group) -> list[int]:
    return [group.multiply(2, t) for t in range(group.order)]


def classify(group: Group, families: Sequence[Sequence[int]]) -> list[FamilyClass | None]:
    """Verify each quadruple of masks exactly, and return its class, or None if it fails.

    One with a bit outside the group is checked as four empty blocks, which are never a family.
    """
    from catalogue.maths import canonical

    classes: list[FamilyClass | None] = [None] * len(families)
    step = _CHUNK if group.is_cyclic else 64
    for start in range(0, len(families), step):
        chunk = families[start : start + step]
        if reduce(or_, chain.from_iterable(chunk)) >> group.order:
            chunk = [f if 0 <= min(f) <= max(f) <= group.full else (0, 0, 0, 0) for f in chunk]
        masks = canonical.as_masks(group, chunk)
        (valid,) = canonical.are_families(group, masks).nonzero()
        if len(valid):
            forms, _ = canonical.canonical_forms(group, masks[valid])
            columns = (valid + start, forms, *canonical.symmetries(group, forms))
            for i, form, symmetric, skew in zip(*(c.tolist() for c in columns), strict=True):
                classes[i] = FamilyClass(group, tuple(form), symmetric, skew)
    return classes


def checksum(classes: Sequence[FamilyClass]) -> int:
    """Return the sum of the classes' 36-bit hashes, which SQL can recompute."""
    return sum(name_form(c.group, encode(c.form))[1] for c in classes)
