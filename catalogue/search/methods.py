"""The search methods, and the choice among them. Each turns one parameter set into plans."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from math import inf
from pkgutil import resolve_name

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet, Selection, parse_selection, select
from catalogue.search.crown import Crown, golay_sizes
from catalogue.search.lift.choices import unit_groups
from catalogue.search.lift.setting import Setting
from catalogue.search.plan import Plan, Task
from catalogue.search.request import DEFAULT_SECONDS, METHODS, SearchOptions, group_for
from catalogue.search.run.workers import core_count
from catalogue.search.two_pass.cost import can_search, classes_of, seconds_to_find
from catalogue.search.two_pass.guided import LEAST_SHARE, Guided
from catalogue.search.two_pass.plan import (
    MAX_ATOMS,
    MAX_WALKED_ATOMS,
    TwoPass,
    check_layout,
    most_atoms,
)

_PATIENCE = 1800  # seconds that a search may take to cover its space without being told to


Planner = Callable[[Group, Sequence[ParameterSet], SearchOptions], list[Task]]
"""Plans the sets of one v."""


def _wall_seconds(plan: Plan, options: SearchOptions) -> float:
    return plan.estimate().core_seconds / (options.jobs or core_count())


def _check_order(method: str, group: Group) -> None:
    if group.order > (most_atoms(group.order) if method == "sample" else MAX_ATOMS):
        more = f", and odd v below {MAX_WALKED_ATOMS}" * (method == "sample")
        raise CatalogueError(
            f"--method {method} takes v up to {MAX_ATOMS}{more}; for v = {group.order}, "
            "--method orbits looks for propus families"
        )


def _exhaustive(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    _check_order("exhaustive", group)
    plan = TwoPass("exhaustive", group, p)
    check_layout(plan.layout)
    return Task([plan], options.time or inf)


def _sample(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    _check_order("sample", group)
    plan = TwoPass("sample", group, p, seed=options.seed)
    check_layout(plan.layout)
    return _sampling(plan, options)


def _crown(group: Group, p: ParameterSet | None, options: SearchOptions) -> Task:
    _check_order("crown", group)
    if not group.is_cyclic:
        raise CatalogueError(f"--method crown takes cyclic groups; for {group}, use exhaustive")
    return Task([Crown("crown", group, p, seed=options.seed)], options.time or DEFAULT_SECONDS)


def _fitted(plan: TwoPass, options: SearchOptions) -> Plan:
    """Walk, unless the time allows a good share of the whole space."""
    allowed = options.time or DEFAULT_SECONDS
    if plan.needs_walks or _wall_seconds(plan, options) * LEAST_SHARE > allowed:
        return Guided.of(plan)
    return plan


def _sampling(plan: TwoPass, options: SearchOptions) -> Task:
    """With --first and no --time, allow enough that a find is all but sure."""
    fitted, seconds = _fitted(plan, options), DEFAULT_SECONDS
    if options.first and (expected := fitted.estimate().seconds_to_find or inf) < inf:
        seconds = max(seconds, 3 * expected / (options.jobs or core_count()))
    return Task([fitted], options.time or seconds)


def _urgency(plan: TwoPass) -> tuple[float, tuple[int, ...]]:
    """By the estimate. But it knows nothing of series, so a very small space comes early too."""
    cheap = 100 * plan.estimate().core_seconds
    return min(
        cheap, seconds_to_find(plan, classes_of(plan)) if cheap > 1 else inf
    ), plan.multipliers


def _orbits(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    exponent = group.factors[-1]
    if options.multipliers:
        if not (given := Setting.checked(group, 1, options.multipliers).units):
            raise CatalogueError(
                "--method orbits takes units as multipliers; --method lift takes all"
            )
        plan = TwoPass("orbits", group, p, given, options.seed)
        check_layout(plan.layout)
        if not (options.time or plan.needs_walks) and _wall_seconds(plan, options) <= _PATIENCE:
            return Task([plan], inf)
        return _sampling(plan, options)
    every = (
        TwoPass("orbits", group, p, members, options.seed) for members in unit_groups(exponent)
    )
    plans = sorted((x for x in every if x.multipliers != (1,) and can_search(x)), key=_urgency)
    seconds = options.time or DEFAULT_SECONDS
    fitted: list[Plan] = [_fitted(plan, replace(options, time=seconds)) for plan in plans]
    reason = (
        "" if plans else f"{p}: no subgroup of multipliers has few enough orbits of these sizes"
    )
    return Task(fitted, seconds, reason)


def _set_by_set(plan: Callable[[Group, ParameterSet, SearchOptions], Task]) -> Planner:
    return lambda group, sets, options: [plan(group, p, options) for p in sets]


exhaustive, sample, orbits, crown = map(_set_by_set, (_exhaustive, _sample, _orbits, _crown))


def _choose(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    allowed = options.time or _PATIENCE
    if group.order > MAX_ATOMS:
        method, why = "orbits", f"v is above {MAX_ATOMS}"
    elif _wall_seconds(TwoPass("exhaustive", group, p), options) <= allowed:
        method, why = "exhaustive", f"it should end within {allowed:g} s"
    else:
        method, why = "sample", f"an exhaustive search would not end within {allowed:g} s"
    (task,) = resolve_name(METHODS[method])(group, [p], options)
    return Task(task.plans, task.seconds, task.reason or f"Chose {method} for {p}, because {why}")


def tasks_for(selection: Selection, options: SearchOptions) -> list[Task]:
    """Plan a whole command, so that whatever cannot be done is refused before anything starts."""
    chosen = parse_selection(selection)
    group = group_for(chosen, options.group)
    if options.golay:
        if not isinstance(chosen, range) or len(chosen) != 1:
            raise CatalogueError("--golay takes one length V")
        golay_sizes(chosen.start)
        return [_crown(group or Group.of(chosen.start), None, options)]
    sets = select(chosen)
    if not sets:
        v = chosen.start if isinstance(chosen, range) else chosen.v
        raise CatalogueError(
            f"v = {v} has no propus parameter set, being of the form 2^(2k+1)·(8m+7); "
            f"v = {v - 1} and {v + 1} have some"
        )
    implied = "lift" if options.twist is not None or options.sizes else None
    method = options.method or implied or ("orbits" if options.multipliers else None)
    planner: Planner = resolve_name(METHODS[method]) if method else _set_by_set(_choose)
    return [
        task
        for v, some in groupby(sets, lambda p: p.v)
        for task in planner(group or Group.of(v), list(some), options)
    ]
