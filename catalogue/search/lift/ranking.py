"""Which spaces to search: by the estimate, made worse by the time that they have had in vain."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations_with_replacement
from math import expm1, inf, log2
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.maths import maps
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.run_record import RunRecord
from catalogue.search.lift.choices import Identity, identity, settings
from catalogue.search.lift.images import is_too_lumpy, unsolvable_quotient
from catalogue.search.lift.odds import odds
from catalogue.search.lift.plan import command
from catalogue.search.lift.setting import Setting, Sizes
from catalogue.search.request import parse_maps
from catalogue.search.two_pass.cost import can_search, classes_of, seconds_to_find
from catalogue.search.two_pass.plan import TwoPass, most_atoms

FEWEST_CLASSES = 0.02
"""A space that expects fewer is left out, unless it was asked for."""
_QUICKEST = 0.1  # seconds: no search is worth planning for less
_MAX_CONDITIONS = 44
_MAX_BITS = 78  # of a last step; the rough count reaches this at some years of one core


class Space(NamedTuple):
    """A setting with block sizes, its estimate, and the runs that it has had."""

    twist: maps.Map
    generators: tuple[maps.Map, ...]
    group: Group
    sizes: Sizes
    identity: Identity
    classes: float
    estimate: float
    """Core-seconds to a find, before any run."""
    method: str = "lift"
    tried: float = 0.0
    found: int = 0
    tried_nearby: float = 0.0
    """Core-seconds in vain on the setting's other sizes."""

    @property
    def setting(self) -> Setting:
        return Setting(self.group, self.twist, self.generators)

    @property
    def command(self) -> str:
        if self.method == "lift":
            return command(self.setting, self.sizes)
        a, b, d = self.sizes
        words = [f"catalogue search {self.group.order}:{max(a, d)},{b},{min(a, d)}"]
        words += [
            f"--method {self.method}",
            *[f"--group {self.group.name}"] * (not self.group.is_cyclic),
        ]
        words += [f"--multipliers {','.join(str(h[-1]) for h in self.generators)}"] * bool(
            self.generators
        )
        return " ".join(words)

    @property
    def seconds(self) -> float:
        """Core-seconds to a find. A failure suggests that the estimate was low, or the space empty.

        A space with less than one class is used up in that share of the time.
        """
        if not self.classes:
            return inf
        chance = -expm1(-self.classes)
        once = max(self.estimate * chance, _QUICKEST)
        vain = 0 if self.found else (self.tried + self.tried_nearby / 4) / once
        return once / chance * (1 + vain / 4) ** 3


def sizes_of(sets: Iterable[ParameterSet]) -> list[Sizes]:
    """Return the sizes of A, B and D that these sets allow, in both orders."""
    return list(dict.fromkeys(s for p in sets for s in ((p.x, p.y, p.z), (p.z, p.y, p.x))))


def _suits_two_passes(setting: Setting) -> bool:
    fits = setting.orbits <= most_atoms(setting.group.order)
    return setting.is_propus and bool(setting.units) and fits


def by_best_method(space: Space) -> Space:
    """Return the space with the estimate of the two passes, if they should be quicker."""
    setting, (a, b, d) = space.setting, space.sizes
    if _suits_two_passes(setting):
        method = "orbits" if space.generators else "sample"
        parameters = ParameterSet(space.group.order, max(a, d), b, min(a, d))
        plan = TwoPass(method, space.group, parameters, setting.units or ())
        if (
            can_search(plan)
            and (seconds := seconds_to_find(plan, classes_of(plan))) < space.estimate
        ):
            return space._replace(method=method, estimate=seconds)
    return space


def _is_worth_estimating(setting: Setting) -> bool:
    """Count bits roughly: the choices must exceed the conditions, and the last step be in reach."""
    if setting.conditions > _MAX_CONDITIONS:
        return False
    per_condition = log2(1.25 * setting.group.order**0.5)
    choices = sum(int(labels.max()) + 1 for labels in setting.atoms)
    if choices < setting.conditions * (per_condition + 0.6):
        return False
    pairs = combinations_with_replacement(setting.quotients[:-1], 2)  # the second is a side
    solved = max(int((q.characters | side.characters).sum()) for q, side in pairs) - 1
    in_reach = (setting.conditions - solved) * (per_condition - 1.1) < _MAX_BITS
    return (in_reach or _suits_two_passes(setting)) and not is_too_lumpy(setting)


def _estimated(setting: Setting, choices: Iterable[Sizes], pool: int) -> Iterator[Space]:
    for key, sizes in {identity(setting, s): s for s in reversed(list(choices))}.items():
        classes, seconds, *_ = odds(setting, sizes, pool)
        yield Space(setting.twist, setting.generators, setting.group, sizes, key, classes, seconds)


def spaces_in(setting: Setting, choices: Iterable[Sizes], pool: int) -> list[Space]:
    """Return the spaces that no small quotient rules out, equivalent ones once."""
    solvable = [sizes for sizes in choices if unsolvable_quotient(setting, sizes) is None]
    return list(_estimated(setting, solvable, pool))


def survey(
    groups: Iterable[Group],
    choices: list[Sizes],
    pool: int,
    twist: maps.Map | None = None,
    generators: tuple[maps.Map, ...] | None = None,
) -> list[Space]:
    """Estimate the spaces of some groups of one order, leaving out the hopeless ones."""
    candidates = (setting for group in groups for setting in settings(group, twist, generators))
    found, horizon = [], inf
    for setting in sorted(filter(_is_worth_estimating, candidates), key=lambda s: s.conditions):
        reach = inf if _suits_two_passes(setting) else horizon
        for space in _estimated(setting, choices, pool):
            # The sizes change an estimate far less than the setting does.
            if space.classes and (space.classes < 1e-5 or space.estimate > reach):
                break
            if space.classes >= FEWEST_CLASSES and not unsolvable_quotient(setting, space.sizes):
                found.append(space)
                if space.classes >= 10:
                    horizon = min(horizon, max(1e7, 1e3 * space.estimate))
    return found


def _identities(record: RunRecord) -> list[Identity]:
    """The spaces that a run searched."""
    group = Group.of(record.group)
    with suppress(CatalogueError):
        if record.twist and record.generators and record.sizes:
            twist, generators = parse_maps(record.twist, ""), parse_maps(record.generators, "")
            return [identity(Setting.checked(group, twist[0], generators), record.sizes)]
        if record.parameters and record.method != "crown":
            setting = Setting.checked(group, 1, record.multipliers)
            return [identity(setting, s) for s in sizes_of([ParameterSet.parse(record.parameters)])]
    return []


def ranked(spaces: Iterable[Space], tried: Iterable[RunRecord] = ()) -> list[Space]:
    """Return the spaces with their runs, the quickest first. Those known to be empty are gone."""
    spaces = list(spaces)
    groups = {space.group.name for space in spaces}
    seconds: dict[Identity, float] = defaultdict(float)
    found: dict[Identity, int] = defaultdict(int)
    nearby: dict[tuple[str, bytes], float] = defaultdict(float)
    empty = set()
    for record in tried:
        for key in _identities(record) if record.group in groups else ():
            seconds[key] += record.core_seconds
            found[key] += record.classes
            if not record.classes:
                nearby[key[:2]] += record.core_seconds
                empty |= {key} if record.finished else set()
    known = (
        space._replace(
            tried=seconds[space.identity],
            found=found[space.identity],
            tried_nearby=max(0, nearby[space.identity[:2]] - seconds[space.identity]),
        )
        for space in spaces
        if space.identity not in empty
    )
    return sorted(known, key=lambda space: (space.seconds, space.estimate))
