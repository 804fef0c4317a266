"""The one choice among methods."""

from collections.abc import Sequence
from math import inf
from pkgutil import resolve_name

from catalogue.errors import CatalogueError
from catalogue.search.plan import Method, Plan
from catalogue.search.request import METHODS, SearchOptions
from catalogue.search.run.workers import PATIENCE, wall_seconds
from catalogue.search.space import Space


def choose(space: Space, options: SearchOptions, methods: Sequence[str]) -> Plan:
    """Return a plan that proves its list in the time allowed, or else the quickest to a find.

    If every method refuses the space, the refusal of the last is raised.
    """
    plans: list[Plan] = []
    for name in methods:
        method: Method = resolve_name(METHODS[name])
        try:
            plan = method(space, options)
        except CatalogueError:
            if name == methods[-1] and not plans:
                raise
            continue
        is_proof = name == "exhaustive"
        if is_proof and wall_seconds(plan, options) <= (options.time or PATIENCE):
            return plan
        if not is_proof or len(methods) == 1:
            plans.append(plan)
    if len(plans) == 1:
        return plans[0]
    return min(plans, key=lambda plan: plan.estimate_finds().seconds_to_find or inf)
