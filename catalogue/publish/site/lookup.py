"""The index behind lookup by label. It is cut into scripts, since a page on disk cannot fetch."""

import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from catalogue.files import write_text
from catalogue.maths.classes import Listed
from catalogue.maths.labels import encode

_MOST_IN_ONE = 3000


class LabelIndex:
    def __init__(self) -> None:
        self._groups: dict[str, dict[str, list[str | None]]] = defaultdict(dict)

    def add(self, classes: Iterable[Listed], page: str) -> None:
        for x in classes:
            entry = [page, x.heading, encode(x.masks), x.source]
            self._groups[x.family_class.group.name].setdefault(x.label, entry)

    def write(self, folder: Path) -> list[str]:
        """Write a script for each group, or for each first character of a large one.

        Return their names: each is the prefix of the labels in it.
        """
        folder.mkdir()
        shards: dict[str, dict[str, list[str | None]]] = defaultdict(dict)
        for group, entries in self._groups.items():
            length = len(group) + 1 + (len(entries) > _MOST_IN_ONE)
            for label in sorted(entries):
                shards[label[:length]][label] = entries[label]
        for prefix, entries in shards.items():
            text = json.dumps(entries, separators=(",", ":"))
            write_text(folder / f"{prefix.replace('.', '-')}.js", [f"showLabels({text});\n"])
        return list(shards)
