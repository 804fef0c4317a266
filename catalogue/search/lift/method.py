"""`--method lift`: from what the user fixed to the spaces that get the time."""

from collections.abc import Sequence
from functools import partial
from math import inf

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group
from catalogue.maths.integers import factorise
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.run_record import RunRecord
from catalogue.search.lift.choices import groups_of_order, storable
from catalogue.search.lift.effort import pool_for
from catalogue.search.lift.plan import Lift
from catalogue.search.lift.ranking import Space, ranked, sizes_of, spaces_in, survey
from catalogue.search.lift.setting import MAX_ORBITS, Setting, Sizes
from catalogue.search.plan import Task
from catalogue.search.request import DEFAULT_SECONDS, SearchOptions

_SPACES = 8  # that share the time of one search


def _choices(sets: Sequence[ParameterSet], options: SearchOptions) -> list[Sizes]:
    choices = sizes_of(sets)
    if options.sizes and options.sizes not in choices:
        given, *known = (",".join(map(str, sizes)) for sizes in (options.sizes, *choices))
        raise CatalogueError(f"--sizes {given} does not fit; choose from {' '.join(known)}")
    return [sizes for sizes in choices if options.sizes in (None, sizes)]


def _spaces(group: Group, choices: list[Sizes], options: SearchOptions) -> list[Space]:
    pool, twist = pool_for(options.memory), options.twist
    given = Setting.checked(storable(group), 1 if twist is None else twist, options.multipliers)
    if options.multipliers and given.orbits > MAX_ORBITS:
        raise CatalogueError(
            f"{group} has {given.orbits} orbits, and the limit is {MAX_ORBITS}; "
            "give more multipliers"
        )
    if twist is not None and options.multipliers:
        return list(spaces_in(given, choices, pool))
    units = options.multipliers or twist is not None  # they are units of one group
    return survey(
        [group] if units or options.group else groups_of_order(group.order),
        choices,
        pool,
        None if twist is None else given.twist,
        given.generators if options.multipliers else None,
    )


def _task(spaces: list[Space], options: SearchOptions, tried: Sequence[RunRecord]) -> Task:
    best = (ranked(spaces, tried) or spaces)[:_SPACES]
    plans = [Lift.of(space.setting, space.sizes, options) for space in best]
    seconds = options.time or (inf if options.first and len(spaces) == 1 else DEFAULT_SECONDS)
    reason = f"Chose the best {len(best)} of {len(spaces):,} spaces" * (len(best) < len(spaces))
    shares = [1 / n for n in range(1, len(plans) + 1)]
    return Task(plans, seconds, reason, shares, partial(_task, spaces, options))


def lift(group: Group, sets: Sequence[ParameterSet], options: SearchOptions) -> list[Task]:
    """One task for the whole v, in which the nth best space gets a share of 1/n."""
    if spaces := _spaces(group, _choices(sets, options), options):
        return [_task(spaces, options, ())]
    cause = "every space is empty, or expects too few classes to be worth a search"
    if factorise(group.order) == {group.order: 1}:
        cause = "it is prime, so there is no quotient to lift from; see catalogue prospects"
    elif options.twist is not None and options.multipliers:
        cause = "these orbits give no family, as the block sizes or a quotient show"
    return [Task([], 0, f"v = {group.order}: {cause}")]
