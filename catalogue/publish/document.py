"""What a format is given to write."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from catalogue.maths.classes import FamilyClass, Listed
from catalogue.maths.equivalence import RELATION
from catalogue.maths.fitting import Fitted, fitted

if TYPE_CHECKING:
    from catalogue.maths.edges import Edge
    from catalogue.publish.orders import Order
    from catalogue.records import FileMatrix
    from catalogue.store.sources import Source
    from catalogue.store.status import Status

CLAIMED_NOTE = "A star marks a flag that is only claimed."
BLANK_NOTE = "A blank count means that no class is stored, though some may exist."
COUNTS_NOTE = f"Classes are counted up to {RELATION}."


@dataclass(frozen=True)
class Document:
    """Sets, orders, or a stream of families or matrices. Sources are looked up only if wanted."""

    rows: list[Status] = field(default_factory=list)
    families: Iterable[Listed] = ()
    sources: Callable[[], list[Source]] = list
    counts: bool = False
    standalone: bool = False
    orbits: bool = False
    """Whether blocks are written as orbit representatives, which only LaTeX can do."""
    orders: list[Order] = field(default_factory=list)
    edge_of: Callable[[FamilyClass], Edge | None] | None = None
    matrices: Iterable[FileMatrix] = ()

    def fitted(self) -> Iterator[Fitted]:
        """Yield each family with the form that gives its matrix."""
        for listed in self.families:
            found = listed.family_class
            is_bordered = not listed.parameters and found.border
            yield fitted(listed, self.edge_of(found) if is_bordered and self.edge_of else None)

    def matrix_records(self) -> Iterator[dict[str, Any]]:
        """Yield each matrix by its rows, after the keys of its family if it has one."""
        from catalogue.publish.pictures import signs

        for matrix in self.matrices:
            family = fitted(listed).to_json() if (listed := matrix.listed) else {}
            rows = [row.rstrip() for row in signs(matrix.entries)]
            yield family | {"order": len(rows), "rows": rows}


def flag_texts(status: Status) -> list[str]:
    """The flags, starred if only claimed. A source's own view stays as that source printed it."""
    return status.flags if status.view else status.starred


def count_text(status: Status) -> str:
    """The number of classes: a lower bound unless the list is complete, and blank for none."""
    if status.complete:
        return str(status.classes)
    return f"≥ {status.classes}" if status.classes else ""


def notes(document: Document) -> list[str]:
    """The sentences that a reader of the table needs."""
    starred = any("*" in flag for row in document.rows for flag in flag_texts(row))
    blank = document.counts and not all(map(count_text, document.rows))
    return [CLAIMED_NOTE] * starred + [COUNTS_NOTE] * document.counts + [BLANK_NOTE] * blank
