"""CSV."""

import csv
import io
import json
from collections.abc import Iterator

from catalogue.publish.document import Document

_FORMS = ("twist", "twisted", "edge")
_NUMBERS = ("v", "multiplier_count")


def _row(*cells: object) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(cells)
    return line.getvalue()


def _text(text: str | None) -> str:
    """An apostrophe is how a spreadsheet is told that a cell is text, and not a formula."""
    line = " ".join((text or "").split())
    return f"'{line}" if line.startswith(("=", "+", "-", "@")) else line


def table(document: Document) -> Iterator[str]:
    yield _row("parameters", "group", "flags", "unverified", "classes", "complete")
    for row in document.rows:
        flags = map(",".join, (row.flags, row.unverified))
        yield _row(row.parameters, row.group, *flags, row.classes, str(row.complete).lower())


def families(document: Document) -> Iterator[str]:
    credits = {s.key: [_text(s.key), _text(s.authors), _text(s.title)] for s in document.sources()}
    yield _row("label", "parameters", *"ABCD", "source", "authors", "title", *_FORMS, *_NUMBERS)
    for form in document.fitted():
        listed, forms = form.listed, form.forms
        credit = credits.get(listed.source or "", [""] * 3)
        twisted = form.member.blocks if "twisted" in forms else ""
        edge = json.dumps(forms["edge"]) if form.edge else ""
        added = form.written_twist, twisted, edge
        numbers = listed.family_class.group.order, listed.family_class.multipliers
        yield _row(listed.label, listed.heading, *listed.blocks, *credit, *added, *numbers)


def orders(document: Document) -> Iterator[str]:
    yield _row("order", "status", "unreported", "steps", "credit", "reported_by", "also_in")
    for row in document.orders:
        steps = "; ".join(step.line for step in row.steps)
        keys = (_text(", ".join(sources)) for sources in (row.credit, row.reported_by, row.also_in))
        yield _row(row.order, row.status, str(row.unreported).lower(), steps, *keys)


def matrices(document: Document) -> Iterator[str]:
    """Rows of 1 and -1, with an empty line after each matrix."""
    for matrix in document.matrices:
        yield "".join(_row(*row) for row in matrix.entries.tolist()) + "\n"
