"""What a format is given to write."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from catalogue.maths.equivalence import RELATION
from catalogue.records import Listed

if TYPE_CHECKING:
    from catalogue.store.sources import Source
    from catalogue.store.status import Status

CLAIMED_NOTE = "A star marks a flag that is only claimed."
COUNTS_NOTE = f"Classes are counted up to {RELATION}."


@dataclass(frozen=True)
class Document:
    """The rows of a table, or a stream of families. Sources are looked up only if wanted."""

    rows: list[Status] = field(default_factory=list)
    families: Iterable[Listed] = ()
    sources: Callable[[], list[Source]] = list
    counts: bool = False
    standalone: bool = False
    orbits: bool = False
    """Whether blocks are written as orbit representatives, where the format can."""


def flag_texts(status: Status) -> list[str]:
    """The flags, starred if only claimed. A source's own view stays as that source printed it."""
    return status.flags if status.view else status.starred


def count_text(status: Status) -> str:
    """The number of classes, as a lower bound unless the list is complete."""
    return str(status.classes) if status.complete else f"≥ {status.classes}"


def notes(document: Document) -> list[str]:
    """The sentences that a reader of the table needs."""
    starred = any("*" in flag for row in document.rows for flag in flag_texts(row))
    return [CLAIMED_NOTE] * starred + [COUNTS_NOTE] * document.counts
