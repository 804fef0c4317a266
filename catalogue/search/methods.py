"""The search methods, and the choice among them. Each turns one parameter set into plans."""

from collections.abc import Callable
from dataclasses import replace
from math import gcd, inf
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group
from catalogue.maths.integers import subgroup, units
from catalogue.maths.parameters import ParameterSet, Selection, parse_selection, select
from catalogue.search.crown import Crown, golay_sizes
from catalogue.search.plan import Plan
from catalogue.search.request import DEFAULT_SECONDS, SearchOptions
from catalogue.search.two_pass import MAX_ATOMS, TwoPass, check_space
from catalogue.search.workers import core_count

_PATIENCE = 1800  # seconds that a search may take to cover its space without being told to


class Task(NamedTuple):
    """Plans that share one allowance of time, and why they were chosen."""

    plans: list[Plan]
    seconds: float
    reason: str = ""


def _wall_seconds(plan: Plan, options: SearchOptions) -> float:
    return plan.estimate().core_seconds / (options.jobs or core_count())


def _check_order(method: str, group: Group) -> None:
    if group.order > MAX_ATOMS:
        raise CatalogueError(
            f"--method {method} takes v up to {MAX_ATOMS}; for v = {group.order}, "
            "--method orbits looks for propus families"
        )


def _exhaustive(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    _check_order("exhaustive", group)
    plan = TwoPass("exhaustive", group, p)
    check_space(plan.space)
    return Task([plan], options.time or inf)


def _sample(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    _check_order("sample", group)
    plan = TwoPass("sample", group, p, seed=options.seed)
    check_space(plan.space)
    return Task([_fitted(plan, options)], options.time or DEFAULT_SECONDS)


def _crown(group: Group, p: ParameterSet | None, options: SearchOptions) -> Task:
    _check_order("crown", group)
    if not group.is_cyclic:
        raise CatalogueError(f"--method crown takes cyclic groups; for {group}, use exhaustive")
    return Task([Crown("crown", group, p, seed=options.seed)], options.time or DEFAULT_SECONDS)


def _fitted(plan: TwoPass, options: SearchOptions) -> TwoPass:
    return replace(plan, sampled=_wall_seconds(plan, options) > (options.time or _PATIENCE))


def _subgroups(v: int) -> set[tuple[int, ...]]:
    """Every non-trivial group of units, as a join of cyclic ones."""
    cyclic = {subgroup([u], v): u for u in units(v)}
    found: dict[tuple[int, ...], tuple[int, ...]] = {(1,): ()}
    for u in cyclic.values():
        for members, generators in list(found.items()):
            if u not in members:
                found.setdefault(subgroup([*generators, u], v), (*generators, u))
    return set(found) - {(1,)}


def _orbits(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    exponent = group.factors[-1]
    if options.multipliers:
        for u in options.multipliers:
            if gcd(u, exponent) != 1:
                raise CatalogueError(f"the multiplier {u} is not a unit modulo {exponent}")
        plan = TwoPass("orbits", group, p, subgroup(options.multipliers, exponent), options.seed)
        check_space(plan.space)
        plan = _fitted(plan, options)
        return Task([plan], options.time or (DEFAULT_SECONDS if plan.sampled else inf))
    plans = []
    for members in _subgroups(exponent):
        plan = TwoPass("orbits", group, p, members, options.seed)
        try:
            if plan.is_possible:
                check_space(plan.space)
                plans.append(plan)
        except CatalogueError:
            continue
    plans.sort(key=lambda plan: (plan.blocks, plan.multipliers))
    seconds = options.time or DEFAULT_SECONDS
    fitted: list[Plan] = [_fitted(plan, replace(options, time=seconds)) for plan in plans]
    reason = (
        "" if plans else f"{p}: no subgroup of multipliers has few enough orbits of these sizes"
    )
    return Task(fitted, seconds, reason)


_METHODS: dict[str, Callable[[Group, ParameterSet, SearchOptions], Task]] = {
    "exhaustive": _exhaustive,
    "sample": _sample,
    "orbits": _orbits,
    "crown": _crown,
}


def _choose(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    if options.method or options.multipliers:
        return _METHODS[options.method or "orbits"](group, p, options)
    allowed = options.time or _PATIENCE
    if group.order > MAX_ATOMS:
        method, why = "orbits", f"v is above {MAX_ATOMS}"
    elif _wall_seconds(TwoPass("exhaustive", group, p), options) <= allowed:
        method, why = "exhaustive", f"it should end within {allowed:g} s"
    else:
        method, why = "sample", f"an exhaustive search would not end within {allowed:g} s"
    task = _METHODS[method](group, p, options)
    return task._replace(reason=task.reason or f"Chose {method} for {p}, because {why}")


def tasks_for(selection: Selection, options: SearchOptions) -> list[Task]:
    """Plan a whole command, so that whatever cannot be done is refused before anything starts."""
    chosen = parse_selection(selection)
    orders = chosen if isinstance(chosen, range) else [chosen.v]
    group = Group.of(options.group) if options.group else None
    if group and list(orders) != [group.order]:
        raise CatalogueError(f"{group} has order {group.order}, so search v = {group.order}")
    if options.golay:
        if not isinstance(chosen, range) or len(chosen) != 1:
            raise CatalogueError("--golay takes one length V")
        golay_sizes(chosen.start)
        return [_crown(group or Group.of(chosen.start), None, options)]
    sets = select(chosen)
    if not sets:
        raise CatalogueError(
            f"v = {selection} has no propus parameter set, being of the form 2^(2k+1)·(8m+7); "
            f"v = {orders[0] - 1} and {orders[0] + 1} have some"
        )
    return [_choose(group or Group.of(p.v), p, options) for p in sets]
