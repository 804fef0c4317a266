"""A table as a LaTeX longtable, which breaks across pages by itself."""

from collections.abc import Iterator

from catalogue.publish import latex
from catalogue.publish.document import Document
from catalogue.publish.latex import cells, footnotes
from catalogue.publish.tex import framed


def _body(document: Document) -> Iterator[str]:
    columns, last = ("llr", " & Classes") if document.counts else ("ll", "")
    yield f"\\begin{{longtable}}{{{columns}}}\n"
    yield f"Parameter set & Flags{last} \\\\\n\\hline\n\\endhead\n"
    for row in document.rows:
        yield " & ".join(x and f"${x}$" for x in cells(row, counts=document.counts)) + " \\\\\n"
    yield "\\end{longtable}\n\n"
    yield from footnotes(document)


def table(document: Document) -> Iterator[str]:
    return framed(document, _body(document))


orders = latex.orders
