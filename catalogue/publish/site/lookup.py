"""The index behind lookup by label. It is cut into scripts, since a page on disk cannot fetch."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from catalogue.files import write_text
from catalogue.maths.fitting import Fitted
from catalogue.maths.labels import encode

_MOST_IN_ONE = 3000


class _Facts(NamedTuple):
    """What many classes share, and a script therefore holds once."""

    page: str
    heading: str
    source: str | None
    anchor: int | None
    order: int | None = None
    """The page that has its certificate."""
    remarks: tuple[str, ...] = ()


def _remarks(form: Fitted) -> tuple[str, ...]:
    found = form.listed.family_class
    if found.border and not form.edge:
        return ("No edge is stored, so it gives no matrix.",)
    if form.listed.parameters:
        return ()
    if form.twist:
        what = (
            f"In twisted form, (A, B, σB, D). It gives a symmetric matrix of order {found.order}."
        )
    else:
        what = f"It fills the GS array, for a matrix of order {found.order}."
    tables = (
        f"{name.capitalize()}:\n" + (" " if name == "cosets" else "\n").join(items)
        for name, items in form.edge_lines.items()
    )
    return what, *tables


class LabelIndex:
    def __init__(self, anchors: Mapping[str, int], orders: Mapping[str, int]) -> None:
        """`anchors` has the place of each source on its page, and `orders` the order of a label."""
        self._anchors, self._orders = anchors, orders
        self._groups: dict[str, dict[str, tuple[int, str]]] = defaultdict(dict)
        self._facts: dict[_Facts, int] = {}

    def __contains__(self, label: str) -> bool:
        return label in self._groups.get(label.partition(".")[0], ())

    def add(self, forms: Iterable[Fitted], page: str) -> None:
        """Add the classes of the page of one parameter set, or with no page, any that have none."""
        heading = ""
        for form in forms:
            x = form.member
            heading = heading if page and heading else form.heading
            anchor, order = self._anchors.get(x.source or ""), self._orders.get(x.label)
            facts = _Facts(page, heading, x.source, anchor, order, () if page else _remarks(form))
            number = self._facts.setdefault(facts, len(self._facts))
            self._groups[x.group].setdefault(x.label, (number, encode(x.masks)))

    def write(self, folder: Path) -> list[str]:
        """Write a script for each group, or for each first character of a large one.

        Return their names: each is the prefix of the labels in it.
        """
        folder.mkdir()
        shards: dict[str, dict[str, tuple[int, str]]] = defaultdict(dict)
        for group, entries in self._groups.items():
            length = len(group) + 1 + (len(entries) > _MOST_IN_ONE)
            for label in sorted(entries):
                shards[label[:length]][label] = entries[label]
        every = list(self._facts)
        for prefix, entries in shards.items():
            facts = {number: every[number]._asdict() for number in {n for n, _ in entries.values()}}
            text = json.dumps([entries, facts], separators=(",", ":"))
            write_text(folder / f"{prefix.replace('.', '-')}.js", [f"showLabels(...{text});\n"])
        return list(shards)
