"""The methods that use the two passes: `exhaustive`, `sample` and `orbits`."""

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group
from catalogue.search.plan import Plan
from catalogue.search.request import DEFAULT_SECONDS, SearchOptions
from catalogue.search.run.workers import PATIENCE, wall_seconds
from catalogue.search.space import Space
from catalogue.search.two_pass.guided import LEAST_SHARE, Guided
from catalogue.search.two_pass.plan import (
    MAX_ATOMS,
    MAX_WALKED_ATOMS,
    TwoPass,
    check_layout,
    most_atoms,
)


def check_order(method: str, group: Group) -> None:
    """Refuse a group whose blocks, with no multipliers, do not fit the kernels' words."""
    walks = method == "sample"
    if group.order > (most_atoms(group.order) if walks else MAX_ATOMS):
        more = f", and odd v below {MAX_WALKED_ATOMS}" if walks else ""
        raise CatalogueError(
            f"--method {method} takes v up to {MAX_ATOMS}{more}; for v = {group.order}, "
            "--method orbits looks for propus families"
        )


def _in_order(method: str, space: Space, seed: int) -> TwoPass:
    if not space.parameters or bool(space.multipliers) > (method == "orbits"):
        raise CatalogueError(f"--method {method} does not take this space; --method lift does")
    if not space.units:
        raise CatalogueError("--method orbits takes units as multipliers; --method lift takes all")
    if method != "orbits":
        check_order(method, space.group)
    if (most := most_atoms(space.group.order)) < len(space.orbits):
        raise CatalogueError(
            f"{space.group} has {len(space.orbits)} orbits, and the limit is {most}; "
            "use --method orbits with more multipliers"
        )
    plan = TwoPass(method, space.group, space.parameters, space.units, seed)
    check_layout(plan.layout)
    return plan


def _walking_or_not(plan: TwoPass, options: SearchOptions, allowed: float) -> Plan:
    """Walk, unless the time allows a good share of the whole space."""
    if plan.needs_walks and options.walk is False:
        raise CatalogueError(f"--no-walk takes at most {MAX_ATOMS} orbits")
    is_long = wall_seconds(plan, options) * LEAST_SHARE > allowed
    walks = (plan.needs_walks or is_long) if options.walk is None else options.walk
    return Guided.of(plan) if walks and plan.is_possible else plan


def exhaustive(space: Space, options: SearchOptions) -> Plan:
    return _in_order("exhaustive", space, 0)


def sample(space: Space, options: SearchOptions) -> Plan:
    plan = _in_order("sample", space, options.seed)
    return _walking_or_not(plan, options, options.time or DEFAULT_SECONDS)


def orbits(space: Space, options: SearchOptions) -> Plan:
    plan = _in_order("orbits", space, options.seed)
    allowed = PATIENCE if wall_seconds(plan, options) <= PATIENCE else DEFAULT_SECONDS
    return _walking_or_not(plan, options, options.time or allowed)
