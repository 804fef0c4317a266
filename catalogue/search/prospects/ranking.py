"""Which plans to try first: by the estimate, made worse by the time that they have had in vain."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from math import expm1, inf

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.run_record import RunRecord
from catalogue.search.plan import Plan
from catalogue.search.request import SearchOptions, command, read_command
from catalogue.search.space import Identity, Space

_QUICKEST = 0.1  # seconds: no search is worth planning for less
_NEARBY = 1 / 4  # the weight of a failure with other sizes, which suggests the same low estimate
_STUCK = 4  # the weight of a failure that never came to the last step
_DOUBT = 4, 64
"""Times the estimate, after which failure suggests an empty space: for one class, and many."""


@dataclass(frozen=True)
class Prospect:
    """A plan, as the options that give it, with its estimate and its history."""

    space: Space
    selection: ParameterSet | int
    options: SearchOptions
    classes: float
    estimate: float
    """Core-seconds to a matrix, before any run."""
    tried: float = 0.0
    found: int = 0
    in_vain: float = 0.0
    """Core-seconds with no find, weighed by what they show. Those on other sizes count too."""

    @staticmethod
    def of(space: Space, plan: Plan, share_with_edge: float = 1) -> "Prospect":
        """Whether to walk depends on the time that a search is given, so that is left open."""
        options = replace(plan.options, walk=None, seed=0, first=False)
        estimate = plan.estimate_finds()
        seconds = (estimate.seconds_to_find or inf) / share_with_edge
        return Prospect(space, plan.selection, options, estimate.classes, seconds)

    @property
    def command(self) -> str:
        return command(self.selection, self.options)

    @property
    def once(self) -> float:
        """The time of a fair try. A space with less than one class is used up in that share."""
        return max(self.estimate * -expm1(-self.classes), _QUICKEST) if self.classes else inf

    @property
    def seconds(self) -> float:
        """Core-seconds to a find. A failure suggests a low estimate, or an empty space."""
        if self.once == inf:
            return inf
        vain = 0 if self.found else self.in_vain / self.once
        doubt = min(_DOUBT[0] * max(1, self.classes), _DOUBT[1])
        return self.once / -expm1(-self.classes) * (1 + vain / 2) * (1 + vain / doubt) ** 2


@lru_cache(maxsize=1 << 14)
def _identities(record: RunRecord) -> list[Identity]:
    """The spaces that a run searched."""
    with suppress(CatalogueError):
        if record.command and record.sizes:
            return [Space.of(*read_command(record.command)).identity]
        if record.parameters and record.method != "crown":
            p, group = ParameterSet.parse(record.parameters), Group.of(record.group)
            both = {(p.x, p.y, p.z), (p.z, p.y, p.x)}
            return [Space.checked(group, 1, record.multipliers, sizes).identity for sizes in both]
    return []


def is_akin(record: RunRecord, space: Space) -> bool:
    """Whether a run searched this space, perhaps with other sizes."""
    keys = _identities(record) if record.group == space.group.name else ()
    return any(key[:2] == space.identity[:2] for key in keys)


def in_vain(record: RunRecord) -> float:
    """Return the core-seconds of a run that found nothing, weighed by what they show."""
    return 0 if record.classes else record.core_seconds * (1 if record.blocks else _STUCK)


def ranked(prospects: Iterable[Prospect], tried: Iterable[RunRecord] = ()) -> list[Prospect]:
    """Return the prospects with their runs, the quickest first, less those known to be empty."""
    distinct = {(x.selection, x.options): x for x in prospects}.values()
    groups, searched = {prospect.space.group.name for prospect in distinct}, set()
    seconds: dict[Identity, float] = defaultdict(float)
    found: dict[Identity, int] = defaultdict(int)
    vain: dict[Identity | tuple[str, int], float] = defaultdict(float)
    empty = set()
    for record in tried:
        searched.add(record.group)
        for key in _identities(record) if record.group in groups else ():
            seconds[key] += record.core_seconds
            found[key] += record.classes
            vain[key] += (1 - _NEARBY) * in_vain(record)
            vain[key[:2]] += _NEARBY * in_vain(record)
            if record.finished and not record.classes:
                empty.add(key)
    known = []
    for prospect in distinct:
        if prospect.space.group.name not in searched:
            known.append(prospect)
        elif (key := prospect.space.identity) not in empty:
            wasted = vain[key] + vain[key[:2]]
            known.append(replace(prospect, tried=seconds[key], found=found[key], in_vain=wasted))
    return sorted(known, key=lambda prospect: (prospect.seconds, prospect.estimate))
