"""What a user asks of a search. Importing this loads no kernel."""

import re
from dataclasses import dataclass

from catalogue.errors import CatalogueError
from catalogue.maths.group import GroupSpec

METHODS = ("exhaustive", "sample", "orbits", "crown")
DEFAULT_SECONDS = 30.0
"""For each parameter set, when a search has no end in sight and no time is given."""


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The options of `catalogue search`. `time` is in seconds, for each parameter set."""

    method: str | None = None
    time: float | None = None
    seed: int = 0
    jobs: int | None = None
    memory: int = 1 << 30
    scheduler: str | None = None
    multipliers: tuple[int, ...] = ()
    golay: bool = False
    group: GroupSpec | None = None

    def __post_init__(self) -> None:
        faults = {
            f"unknown method {self.method!r}; choose from {', '.join(METHODS)}": self.method
            not in (None, *METHODS),
            "--time must be more than 0": self.time is not None and not self.time > 0,
            "--jobs must be at least 1": self.jobs is not None and self.jobs < 1,
            "--seed must be from 0 to 2^30": not 0 <= self.seed <= 1 << 30,
            "--multipliers goes with --method orbits": self.multipliers
            and (self.golay or self.method not in (None, "orbits")),
            "--golay uses --method crown": self.golay and self.method not in (None, "crown"),
        }
        for message, wrong in faults.items():
            if wrong:
                raise CatalogueError(message)


def parse_memory(text: str) -> int:
    """Read a size such as 500M or 2GB. A bare number counts MiB.

    >>> parse_memory("1.5k"), parse_memory("2")
    (1536, 2097152)
    """
    size = re.fullmatch(r"\s*([0-9]{1,15}(?:\.[0-9]+)?)\s*(?:([KMGT])I?B?|(B))?\s*", text.upper())
    if not size or not float(size[1]):
        raise CatalogueError(f"--memory {text!r} is not a size such as 500M or 2G")
    return int(float(size[1]) * 1024 ** "BKMGT".index(size[2] or size[3] or "M"))
