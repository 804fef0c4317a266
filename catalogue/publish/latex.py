"""LaTeX in the layout of Balonin et al. (2017): an array of sets, and eqnarrays of families."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

from catalogue.maths.classes import Listed
from catalogue.maths.fitting import Fitted
from catalogue.publish.document import Document, count_text, flag_texts, notes
from catalogue.publish.orders import HEADERS, legend
from catalogue.publish.tex import escape, framed

if TYPE_CHECKING:
    from catalogue.store.status import Status

_ROWS_PER_PAGE = 38
_LINES_PER_PAGE = 30  # a family any longer cannot be kept on one page
_LINES_PER_DISPLAY = 300  # TeX holds a whole display in memory
_LINE_WIDTH = 70  # characters of digits and commas that fit the text width at 12pt
_SIGNS_PER_LINE = 60  # in typewriter type, after a name
_PLAIN: tuple[int, ...] = (1,)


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


def _wrapped(text: str) -> list[str]:
    fits = len(text) - text.count(" ") <= _LINE_WIDTH
    lines = [text] if fits else textwrap.wrap(text, _LINE_WIDTH + 10, subsequent_indent="~")
    return [line.replace(" ", "") for line in lines]


def _family_lines(listed: Listed, blocks: list[list[int]], *, orbits: bool) -> list[str]:
    """A propus family leaves out C. Short families take one line, and long blocks wrap."""
    if listed.parameters:
        del blocks[2]
    lists = [str(block) + mark for block, mark in zip(blocks, ",,,;"[-len(blocks) :], strict=True)]
    joined = "~ ".join(text.replace(" ", "") for text in lists)
    if listed.family_class.group.order <= 17 or (orbits and len(joined) <= _LINE_WIDTH):
        return [joined]
    return [line for text in lists for line in _wrapped(text)]


def _orbits(listed: Listed) -> tuple[tuple[int, ...], list[list[int]]]:
    from catalogue.maths.multipliers import orbit_form

    units, representatives = (
        orbit_form(listed) if listed.family_class.multipliers > 1 else (_PLAIN, [])
    )
    return units, representatives if len(units) > 1 else listed.blocks


def _form_lines(form: Fitted) -> list[str]:
    """The twist, and the cosets and rows of an edge."""
    lines = [f"\\sigma=\\mbox{{{form.written_twist}}}"] if form.twist else []
    for name, items in form.edge_lines.items():
        for line in textwrap.wrap(" ".join(items), _SIGNS_PER_LINE, break_on_hyphens=False):
            lines.append(f"\\mbox{{{name}: \\tt {line.replace('-', '{-}')}}}")
    return lines


def _heading(listed: Listed) -> str:
    border = listed.family_class.border
    remark = f"\\ \\mbox{{border {border}}}" if border else ""
    return listed.written + _group(listed.group) + remark


def _eqnarrays(document: Document) -> Iterator[str]:
    """A starred line end forbids a page break, so a family stays whole, and with its heading."""
    heading, in_force, used = "", _PLAIN, 0
    for form in document.fitted():
        listed, as_orbits = form.member, document.orbits and not form.edge
        if used >= _LINES_PER_DISPLAY:
            yield "\\end{eqnarray*}\n\n"
            used = 0
        units, blocks = _orbits(listed) if as_orbits else (_PLAIN, listed.blocks)
        lines = _form_lines(form) + _family_lines(listed, blocks, orbits=units != _PLAIN)
        headed = listed.heading != heading or not used
        if units != in_force or (headed and units != _PLAIN):
            lines[:0] = _wrapped(f"H=\\{{{str(list(units))[1:-1]}\\}}")
        heading, in_force = listed.heading, units
        if headed:
            lines.insert(0, _heading(listed))
            yield "&&  \\\\\n" if used else "\\begin{eqnarray*}\n"
        end = "\\\\*" if len(lines) <= _LINES_PER_PAGE else "\\\\"
        yield "".join(f"&& {line} {end}\n" for line in lines[:-1]) + f"&& {lines[-1]} \\\\\n"
        used += len(lines)
    yield "\\end{eqnarray*}\n" * bool(used)


def families(document: Document) -> Iterator[str]:
    return framed(document, _eqnarrays(document))


def _order_line(texts: Sequence[str]) -> str:
    first, *rest = map(escape, texts)
    wrapping = (f"\\raggedright {text}" if text else "" for text in rest[1:])
    return " & ".join([first, rest[0], *wrapping]) + " \\tabularnewline\n"


def _order_table(document: Document) -> Iterator[str]:
    columns = "".join(f"p{{{share}\\linewidth}}" for share in (0.3, 0.2, 0.27))
    yield "% This needs \\usepackage{longtable}.\n" * (not document.standalone)
    yield f"{{\\footnotesize\\tabcolsep=3pt\n\\begin{{longtable}}{{@{{}}rl{columns}@{{}}}}\n"
    yield _order_line(HEADERS) + "\\hline\\noalign{\\smallskip}\n\\endhead\n"
    yield from (_order_line(row.cells) for row in document.orders)
    yield "\\end{longtable}}\n\n"
    yield from (f"\\noindent {escape(note)}\n\n" for note in legend(document.orders))


def orders(document: Document) -> Iterator[str]:
    return framed(document, _order_table(document))
