"""Turn a command into tasks, so that whatever cannot be done is refused before anything starts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import groupby
from math import inf

from catalogue.errors import CatalogueError
from catalogue.maths.automorphisms import listable
from catalogue.maths.group import Group
from catalogue.maths.integers import factorise
from catalogue.maths.parameters import ParameterSet, Selection, parse_selection, select
from catalogue.maths.shapes import TWISTED
from catalogue.maths.subgroups import unit_groups
from catalogue.search.crown import golay_sizes
from catalogue.search.density import expected_classes
from catalogue.search.methods import choose
from catalogue.search.plan import Plan
from catalogue.search.prospects.campaign import Campaign
from catalogue.search.prospects.survey import Target, asked_for, survey, targets, targets_of_order
from catalogue.search.request import DEFAULT_SECONDS, SearchOptions, group_for
from catalogue.search.run.tasks import Piece, Progress, Task
from catalogue.search.run.workers import PATIENCE, core_count, wall_seconds
from catalogue.search.space import Space
from catalogue.search.two_pass.plan import MAX_ATOMS, TwoPass, most_atoms

ORDER_SECONDS = 300.0
"""For `--order` with no time. It stops at its first find."""
_SURELY = 3  # times the estimate: a find is then all but sure
_SMALL = 0.01  # core-seconds. The estimate knows nothing of series, so such a space comes early


def _alone(plan: Plan, options: SearchOptions, reason: str = "") -> Task:
    """With no --time, cover the space if that is quick or asked for; or allow for a first find."""
    seconds, expected = DEFAULT_SECONDS, plan.estimate().seconds_to_find or inf
    is_quick = plan.method == "orbits" and wall_seconds(plan, options) <= PATIENCE
    if plan.method == "exhaustive" or is_quick or (options.first and options.is_lift):
        seconds = inf
    elif options.first and expected < inf:
        seconds = max(seconds, _SURELY * expected / (options.jobs or core_count()))
    return Task.of(plan, options.time or seconds, reason)


def _urgency(plan: Plan) -> tuple[float, tuple[int, ...]]:
    whole = plan.estimate().core_seconds
    found = inf if whole < _SMALL else plan.estimate_finds().seconds_to_find or inf
    return min(whole / _SMALL, found), plan.multipliers


def _each_subgroup(
    group: Group, p: ParameterSet, options: SearchOptions, progress: Progress
) -> Iterator[Piece]:
    """Every group of units that the two passes can take, the most promising first."""
    with progress.uncharged():
        expected_classes(Space.checked(Group.of(9), sizes=(3, 3, 3)))  # which compiles
    plans, whole = [], options.time or DEFAULT_SECONDS
    cause = "no subgroup of multipliers has few enough orbits of these sizes"
    for members, generators in unit_groups(group.factors[-1]):
        if generators and len(members) * most_atoms(p.v) >= p.v:
            space = Space.checked(group, 1, generators, (p.x, p.y, p.z))
            with suppress(CatalogueError):
                plan = choose(space, replace(options, time=whole), ["orbits"])
                if TwoPass("orbits", group, p, members).is_possible:
                    plans.append((_urgency(plan), plan))
        progress.observer.planning(len(plans))
        if progress.left < (whole / 2 if plans else 0):
            cause = "the time ran out before a subgroup of multipliers was found; give more --time"
            break
    if not plans:
        progress.observer.explained(f"{p}: {cause}")
    for n, (_, plan) in enumerate(sorted(plans, key=lambda pair: pair[0])):
        if not n or progress.left > 0:
            yield Piece(plan, progress.left)


def _for_set(group: Group, p: ParameterSet, options: SearchOptions) -> Task:
    method, reason = options.method or ("orbits" if options.multipliers else None), ""
    if not method and p.v > MAX_ATOMS:
        method, reason = "orbits", f"Chose orbits for {p}, because v is above {MAX_ATOMS}"
    if method == "orbits" and not options.multipliers:
        pieces = partial(_each_subgroup, group, p, options)
        return Task(pieces, options.time or DEFAULT_SECONDS, reason, 4 * p.v)
    space = Space.checked(group, 1, options.multipliers, (p.x, p.y, p.z))
    usual = ["exhaustive", "sample"] if options.walk is None else ["sample"]
    plan = choose(space, options, [method] if method else usual)
    if not method and options.walk is None:
        why = "it should" if plan.method == "exhaustive" else "an exhaustive search would not"
        allowed = options.time or PATIENCE
        reason = f"Chose {plan.method} for {p}, because {why} end within {allowed:g} s"
    return _alone(plan, options, reason)


def _lifting(subject: str, order: int, found: Sequence[Target], options: SearchOptions) -> Task:
    cause = "every space is empty, or expects too few classes to be worth a search"
    if all(target.shape.is_skew for target in found):
        cause = "no suitable multipliers allow a skew block"
    if not found:
        cause = "no block sizes fit"
    elif options.names_orbits and not options.order:
        prospects = asked_for(Group.of(options.group or found[0].v), found, options)
        if len(prospects) == 1:
            chain = prospects[0].options.chain
            return _alone(
                choose(prospects[0].space, replace(options, chain=chain), ["lift"]), options
            )
        if not prospects and not found[0].shape.is_skew:
            cause = "these orbits give no family, as the block sizes or a quotient show"
        campaign = Campaign(iter(()), options, f"{subject}: {cause}", known=prospects)
        return Task(campaign.pieces, options.time or DEFAULT_SECONDS, "", order)
    elif [x.shape for x in found] == [TWISTED] and factorise(found[0].v) == {found[0].v: 1}:
        cause = "it is prime, so there is no quotient to lift from; see catalogue prospects"
    if options.group or options.multipliers or options.twist is not None:
        for target in found:  # a bad twist is refused now, though the survey comes later
            group = listable(Group.of(options.group or target.v))
            Space.checked(group, options.twist_or_one, options.multipliers)
    campaign = Campaign(survey(found, options), options, f"{subject}: {cause}")
    return Task(campaign.pieces, options.time or DEFAULT_SECONDS, "", order)


def settled_options(options: SearchOptions) -> SearchOptions:
    """A search for an order, with no time, is one for a first find."""
    if options.order and not options.time:
        return replace(options, first=True, time=ORDER_SECONDS)
    return options


def tasks_for(selection: Selection | None, options: SearchOptions) -> list[Task]:
    if (selection is None) == (options.order is None):
        raise CatalogueError("give either what to search, such as 43 or 43:19,18,18, or --order N")
    if selection is None:
        order = options.order or 0
        return [_lifting(f"Order {order}", order, targets_of_order(order, options), options)]
    chosen = parse_selection(selection)
    group = group_for(chosen, options.group)
    if options.golay:
        if not isinstance(chosen, range) or len(chosen) != 1:
            raise CatalogueError("--golay takes one length V")
        golay_sizes(chosen.start)
        space = Space.checked(group or Group.of(chosen.start))
        return [_alone(choose(space, options, ["crown"]), options)]
    sets = {v: list(some) for v, some in groupby(select(chosen), lambda p: p.v)}
    values = list(chosen) if isinstance(chosen, range) else [chosen.v]
    if options.shapes != [TWISTED]:
        if not isinstance(chosen, range) and options.method != "skew":
            raise CatalogueError(f"{chosen} is a set of propus families; give just v, and --sizes")
    elif not (values := list(sets)):
        v = chosen.start if isinstance(chosen, range) else chosen.v
        raise CatalogueError(
            f"v = {v} has no propus parameter set, being of the form 2^(2k+1)·(8m+7); "
            f"v = {v - 1} and {v + 1} have some"
        )
    if not options.is_lift:
        return [_for_set(group or Group.of(v), p, options) for v in values for p in sets[v]]
    found = {v: targets(v, options, sets.get(v), is_alone=len(values) == 1) for v in values}
    return [_lifting(f"v = {v}", options.shapes[0].order(v), found[v], options) for v in values]
