"""Surveys on file, since one order takes seconds and there are hundreds.

A line has a kind of matrix, an order, and then perhaps a command, its classes and its seconds.
"""

import lzma
from collections.abc import Collection, Iterable
from pathlib import Path

from catalogue.files import shipped_folder, write_text
from catalogue.search.prospects.ranking import Prospect
from catalogue.search.request import read_command
from catalogue.search.space import Space

SHIPPED = shipped_folder("data") / "surveys.tsv.xz"

Goal = tuple[str, int]
"""A kind of matrix and an order."""


def _lines(path: Path) -> list[list[str]]:
    text = lzma.decompress(path.read_bytes()).decode() if path.exists() else ""
    return [line.split("\t") for line in text.splitlines()]


def read_surveys(path: Path, goals: Collection[Goal]) -> dict[Goal, list[Prospect]]:
    """Return the prospects of those goals that the file has."""
    found: dict[Goal, list[Prospect]] = {}
    for kind, order, *rest in _lines(path):
        if (kind, int(order)) in goals:
            prospects = found.setdefault((kind, int(order)), [])
            if rest:
                selection, options = read_command(rest[0])
                space, classes, seconds = Space.of(selection, options), *map(float, rest[1:])
                prospects.append(Prospect(space, selection, options, classes, seconds))
    return found


def save_survey(path: Path, goal: Goal, prospects: Iterable[Prospect]) -> None:
    """Put one survey in the file, in place of an earlier one."""
    kind, order = goal
    rows = [[x.command, f"{x.classes:.3g}", f"{x.estimate:.3g}"] for x in prospects]
    lines = [line for line in _lines(path) if line[:2] != [kind, str(order)]]
    lines += [[kind, str(order), *row] for row in rows or [[]]]
    lines.sort(key=lambda line: (line[0], int(line[1])))
    write_text(path, ("\t".join(line) + "\n" for line in lines))
