"""The names in a source's list of authors."""

import re
from typing import NamedTuple

_INITIALS = re.compile(r"(?:[^\W\d_]{1,2}\.[ -]*)+")
_SUFFIX = re.compile(r"[JS]r\.?|II|III|IV")
_WORD = re.compile(r"[^\W\d_]+(?:[.'’-]+[^\W\d_]*)*")
_PARTICLES = {"da", "de", "del", "della", "den", "der", "di", "du", "la", "le", "van", "von"}
_BODIES = {"the", "project", "team", "group", "university", "institute", "developers"}
_MOST_WORDS = 5


class Name(NamedTuple):
    """A person, or with only `last` a body or a lone surname."""

    last: str
    first: str = ""
    suffix: str = ""


def _is_person(words: list[str]) -> bool:
    return len(words) <= _MOST_WORDS and all(
        _WORD.fullmatch(word) and word.lower() not in _BODIES
        and (word[0].isupper() or word in _PARTICLES)
        for word in words
    )  # fmt: skip


def _name(parts: list[str]) -> Name:
    """Read "First Last" or "Last", "First", with a suffix anywhere after the first word."""
    words = [part.split() for part in parts]
    suffix = " ".join(w for part in words for w in part if _SUFFIX.fullmatch(w))
    words = [kept for part in words if (kept := [w for w in part if not _SUFFIX.fullmatch(w)])]
    if not 0 < len(words) <= 2 or not all(map(_is_person, words)):
        return Name(", ".join(parts))
    if len(words) == 2:
        return Name(" ".join(words[0]), " ".join(words[1]), suffix)
    (whole,) = words
    after_initials = [i + 1 for i, word in enumerate(whole[:-1]) if _INITIALS.fullmatch(word)]
    particles = [i for i, word in enumerate(whole) if i and word.lower() in _PARTICLES]
    start = min(particles, default=len(whole) - 1)
    if after_initials == list(range(1, len(after_initials) + 1)) and len(after_initials) > 1:
        start = after_initials[-1]
    return Name(" ".join(whole[start:]), " ".join(whole[:start]), suffix)


def _parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, text) if part.strip()]


def names_in(authors: str) -> list[Name]:
    """Split at semicolons if there are any, and else at "and" and the commas between people.

    >>> [name.last for name in names_in("Balonin, N. A., M. Hall, Jr. and O. Di Matteo")]
    ['Balonin', 'Hall', 'Di Matteo']
    """
    if ";" in authors:
        return [_name(_parts(name, ",")) for name in _parts(authors, r";(?:\s*and\b)?")]
    runs = [_parts(run, ",") for run in _parts(authors, r"\band\b")]
    is_inverted = all(len(run) == 2 and min(len(x.split()) for x in run) == 1 for run in runs)
    if len(runs) > 1 and is_inverted:  # as BibTeX writes them
        return [_name(run) for run in runs]
    people: list[list[str]] = []
    for run in runs:
        for i, part in enumerate(run):
            if i and (_SUFFIX.fullmatch(part) or _INITIALS.fullmatch(part)):
                people[-1].append(part)
            else:
                people.append([part])
    return [_name(parts) for parts in people]
