"""How long the two passes should take to a first find, in order or by walks."""

from math import expm1, inf, sqrt

from catalogue.errors import CatalogueError
from catalogue.search.lift.odds import expected_classes
from catalogue.search.lift.setting import Setting
from catalogue.search.two_pass import TwoPass, check_space

_WALKS_GAIN = 7, 50
"""For even and odd v: how many times sooner walks find a first class, where classes are many."""


def can_search(plan: TwoPass) -> bool:
    """Whether the space has blocks of the three sizes, and they fit the kernels' words."""
    try:
        if plan.is_possible:
            check_space(plan.space)
    except CatalogueError:
        return False
    return plan.is_possible


def classes_of(plan: TwoPass) -> float:
    """Estimate the classes, with A symmetric and with D."""
    p, setting = plan.parameters, Setting.checked(plan.group, 1, plan.multipliers)
    return sum(expected_classes(setting, sizes) for sizes in {(p.x, p.y, p.z), (p.z, p.y, p.x)})


def seconds_to_find(plan: TwoPass, classes: float) -> float:
    """A share f of both passes finds f² of the classes. Walks cannot favour more than there are."""
    if not classes:
        return inf
    gain = min(_WALKS_GAIN[plan.group.order % 2], max(1, classes / 3))
    return plan.estimate().core_seconds / (gain * sqrt(max(classes, 1)) * -expm1(-classes))
