"""Read text as the door would get it, without the cost of canonical forms."""

import io
from typing import NamedTuple

from catalogue import formats
from catalogue.formats.pieces import Options
from catalogue.formats.stream import Text
from catalogue.maths.integers import elements_of


class Result(NamedTuple):
    families: list
    """(v, blocks) in the file's order."""
    lines: list
    problems: list


def read(text, name="input.txt", v=None, format=None):
    found, problems = [], []
    data = text.encode() if isinstance(text, str) else text
    options = Options((v,) if v else None, format)
    for item in formats.read(Text(name, io.BytesIO(data)), options):
        if not isinstance(item, list):
            problems += [] if getattr(item, "severity", "") == "note" else [item]
            continue
        rows = [
            (line, (batch.group.order, [list(elements_of(mask)) for mask in masks]))
            for batch in item
            for line, masks in zip(batch.lines.tolist(), batch.masks.tolist(), strict=True)
        ]
        found += sorted(rows, key=lambda row: row[0])
    return Result([family for _, family in found], [line for line, _ in found], problems)


def said(text, *options, **named):
    """Return the families, and the severity and line of each problem."""
    result = read(text, *options, **named)
    return result.families, [(x.severity, x.line) for x in result.problems]
