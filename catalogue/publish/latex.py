"""LaTeX in the layout of Balonin et al. (2017): an array of sets, and eqnarrays of families."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from itertools import zip_longest
from typing import TYPE_CHECKING

from catalogue.publish.document import Document, count_text, flag_texts, notes
from catalogue.publish.tex import framed
from catalogue.records import Listed

if TYPE_CHECKING:
    from catalogue.store.status import Status

_ROWS_PER_PAGE = 38
_LINES_PER_PAGE = 32
_LINE_WIDTH = 70  # characters of digits and commas that fit the text width at 12pt


def _group(name: str) -> str:
    factors = " \\times ".join(f"Z_{{{m}}}" for m in name.split("x"))
    return f"\\ {factors}" if "x" in name else ""


def cells(status: Status, *, counts: bool) -> list[str]:
    """Return the cells of one set, for mathematics mode."""
    flags = ",".join(flag_texts(status)).replace("No", r"{\rm No}").replace("*", "^*")
    count = [count_text(status).replace("≥", r"\ge")] if counts else []
    return [f"{status.parameters}{_group(status.group)}", flags, *count]


def footnotes(document: Document) -> Iterator[str]:
    return (f"\\noindent {note}\n\n" for note in notes(document))


def _arrays(document: Document) -> Iterator[str]:
    entries = [" & ".join(cells(row, counts=document.counts)) for row in document.rows]
    across = 2 if max(map(len, entries), default=0) < (46 if document.counts else 38) else 1
    rows = [" & ".join(filter(None, row)) for row in zip_longest(*[iter(entries)] * across)]
    columns = ("llr" if document.counts else "ll") * across
    for start in range(0, len(rows), _ROWS_PER_PAGE):
        yield f"$$\n\\begin{{array}}{{{columns}}}\n"
        yield from (f"{row} \\\\\n" for row in rows[start : start + _ROWS_PER_PAGE])
        yield "\\end{array}\n$$\n\n"
    yield from footnotes(document)


def table(document: Document) -> Iterator[str]:
    return framed(document, _arrays(document))


def _family_lines(listed: Listed) -> list[str]:
    """A propus family leaves out C. Short families take one line, and long blocks wrap."""
    blocks = listed.blocks
    if listed.parameters:
        del blocks[2]
    lists = [str(block) + mark for block, mark in zip(blocks, ",,,;"[-len(blocks) :], strict=True)]
    if listed.family_class.group.order <= 17:
        return ["~ ".join(text.replace(" ", "") for text in lists)]
    lines = []
    for text in lists:
        fits = len(text) - text.count(" ") <= _LINE_WIDTH
        wrapped = [text] if fits else textwrap.wrap(text, _LINE_WIDTH + 10, subsequent_indent="~")
        lines += [line.replace(" ", "") for line in wrapped]
    return lines


def _eqnarrays(document: Document) -> Iterator[str]:
    heading, used = "", 0
    for listed in document.families:
        lines, own = _family_lines(listed), listed.heading
        if used and used + len(lines) + 2 * (own != heading) > _LINES_PER_PAGE:
            yield "\\end{eqnarray*}\n\n"
            used = 0
        if own != heading or not used:
            title = own.partition(" ")[0] + _group(listed.family_class.group.name)
            lines[:0] = [""] * bool(used) + [title]
        heading = own
        for line in lines:
            if used == _LINES_PER_PAGE:  # one family longer than a page
                yield "\\end{eqnarray*}\n\n"
                used = 0
            yield "\\begin{eqnarray*}\n" * (not used) + f"&& {line} \\\\\n"
            used += 1
    yield "\\end{eqnarray*}\n" * bool(used)


def families(document: Document) -> Iterator[str]:
    return framed(document, _eqnarrays(document))
