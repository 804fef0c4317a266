"""Markdown tables."""

import re
from collections.abc import Iterator

from catalogue.publish.document import Document, count_text, flag_texts, notes
from catalogue.publish.orders import HEADERS, legend


def _escape(text: str) -> str:
    return re.sub(r"([\\`*_{}\[\]<>|#&$~!])", r"\\\1", " ".join(text.split()))


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |\n"


def _sources(document: Document) -> Iterator[str]:
    if document.standalone:
        yield "\n## Sources\n\n"
        yield from (f"- **{_escape(s.key)}**: {_escape(s.citation)}\n" for s in document.sources())


def table(document: Document) -> Iterator[str]:
    width = 3 if document.counts else 2
    yield _row(*("Parameter set", "Flags", "Classes")[:width])
    yield _row(*("---", "---", "---:")[:width])
    for row in document.rows:
        yield _row(*(row.title, _escape(",".join(flag_texts(row))), count_text(row))[:width])
    yield from (f"\n{note}\n" for note in notes(document))
    yield from _sources(document)


def families(document: Document) -> Iterator[str]:
    yield _row("Label", "Parameters", *"ABCD")
    yield _row(*["---"] * 6)
    edges = []
    for form in document.fitted():
        label = form.member.label
        yield _row(label, form.heading, *map(str, form.member.blocks))
        edges += [f"- {label} {name}: `{' '.join(x)}`\n" for name, x in form.edge_lines.items()]
    if edges:
        yield "\n" + "".join(edges)
    yield from _sources(document)


def orders(document: Document) -> Iterator[str]:
    yield _row(*HEADERS)
    yield _row("---:", *["---"] * 4)
    yield from (_row(*map(_escape, row.cells)) for row in document.orders)
    yield from (f"\n{note}\n" for note in legend(document.orders))
    yield from _sources(document)
