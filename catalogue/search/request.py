"""What a user asks of a search. Importing this loads no kernel."""

import re
from dataclasses import dataclass

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group, GroupSpec
from catalogue.maths.parameters import ParameterSet

METHODS = {
    "exhaustive": "catalogue.search.methods:exhaustive",
    "sample": "catalogue.search.methods:sample",
    "orbits": "catalogue.search.methods:orbits",
    "lift": "catalogue.search.lift.method:lift",
    "skew": "catalogue.search.skew:skew",
    "crown": "catalogue.search.methods:crown",
}
"""Each method, and where its `Planner` is. That is imported only when the method is used."""
DEFAULT_SECONDS = 30.0
"""For each parameter set, when a search has no end in sight and no time is given."""

Automorphism = int | tuple[int, ...]
"""A unit, or the images of the group's generators."""


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The options of `catalogue search`. `time` is in seconds, for each parameter set."""

    method: str | None = None
    time: float | None = None
    seed: int = 0
    jobs: int | None = None
    memory: int = 1 << 30
    scheduler: str | None = None
    multipliers: tuple[Automorphism, ...] = ()
    golay: bool = False
    group: GroupSpec | None = None
    twist: Automorphism | None = None
    sizes: tuple[int, ...] | None = None
    first: bool = False

    def __post_init__(self) -> None:
        faults = {
            f"unknown method {self.method!r}; choose from {', '.join(METHODS)}": self.method
            not in (None, *METHODS),
            "--time must be more than 0": self.time is not None and not self.time > 0,
            "--jobs must be at least 1": self.jobs is not None and self.jobs < 1,
            "--seed must be from 0 to 2^30": not 0 <= self.seed <= 1 << 30,
            "--multipliers goes with --method orbits, lift or skew": self.multipliers
            and (self.golay or self.method not in (None, "orbits", "lift", "skew")),
            "--twist and --sizes go with --method lift": (self.twist is not None or self.sizes)
            and (self.golay or self.method not in (None, "lift")),
            "--golay uses --method crown": self.golay and self.method not in (None, "crown"),
        }
        for message, wrong in faults.items():
            if wrong:
                raise CatalogueError(message)


def group_for(chosen: ParameterSet | range, spec: GroupSpec | None) -> Group | None:
    """Return the group that was named, if any. It must have the one order that was chosen."""
    group = Group.of(spec) if spec else None
    if group and (list(chosen) if isinstance(chosen, range) else [chosen.v]) != [group.order]:
        raise CatalogueError(f"{group} has order {group.order}, so search v = {group.order}")
    return group


def parse_maps(text: str, option: str) -> tuple[Automorphism, ...]:
    """Read automorphisms with commas between them: units, or images with colons between them.

    >>> parse_maps("-1, 70:11", "--multipliers")
    (-1, (70, 11))
    """
    one = r"(-?[0-9]{1,9}|[0-9]{1,9}(:[0-9]{1,9})+)"
    if not re.fullmatch(rf"{one}(, ?{one})*", text):
        raise CatalogueError(
            f"{option} {text!r} is not a list of units such as 26 or 4,7, nor of the images of a "
            "group's generators, such as 35:34"
        )
    words = text.split(",")
    return tuple(tuple(map(int, w.split(":"))) if ":" in w else int(w) for w in words)


def parse_memory(text: str) -> int:
    """Read a size such as 500M or 2GB. A bare number counts MiB.

    >>> parse_memory("1.5k"), parse_memory("2")
    (1536, 2097152)
    """
    size = re.fullmatch(r"\s*([0-9]{1,15}(?:\.[0-9]+)?)\s*(?:([KMGT])I?B?|(B))?\s*", text.upper())
    if not size or not float(size[1]):
        raise CatalogueError(f"--memory {text!r} is not a size such as 500M or 2G")
    return int(float(size[1]) * 1024 ** "BKMGT".index(size[2] or size[3] or "M"))


def written_memory(size: int) -> str:
    """Write a size exactly, in the largest unit that divides it.

    >>> written_memory(8 << 30), written_memory(1536)
    ('8G', '1536B')
    """
    power = max(n for n in range(5) if size % 1024**n == 0)
    return f"{size // 1024**power}{'BKMGT'[power]}"
