"""How long the two passes should take to a first find, in order or by walks."""

from math import expm1, inf, sqrt

from catalogue.errors import CatalogueError
from catalogue.search.lift.odds import expected_classes
from catalogue.search.lift.setting import Setting
from catalogue.search.two_pass.plan import TwoPass, check_layout

_WALKS_GAIN = 7, 150
"""For even and odd v: how many times as much of each pass's yield a short walk gets."""


def can_search(plan: TwoPass) -> bool:
    """Whether the space has blocks of the three sizes, and they fit the kernels' words."""
    try:
        if plan.is_possible:
            check_layout(plan.layout)
    except CatalogueError:
        return False
    return plan.is_possible


def classes_of(plan: TwoPass) -> float:
    """Estimate the classes, with A symmetric and with D."""
    p, setting = plan.parameters, Setting.checked(plan.group, 1, plan.multipliers)
    return sum(expected_classes(setting, sizes) for sizes in {(p.x, p.y, p.z), (p.z, p.y, p.x)})


def seconds_to_find(plan: TwoPass, classes: float) -> float:
    """A share f of the time for the whole space finds f² of the classes, if taken in order.

    Walks find (gain · f)² at first. But the flat blocks run out, and then they find about f.
    """
    if not classes:
        return inf
    many = max(classes, 1)
    speed = min(_WALKS_GAIN[plan.group.order % 2] * sqrt(many), many)
    return plan.estimate().core_seconds / (speed * -expm1(-classes))
