"""How long the two passes should take to a first find, in order or by walks."""

from math import expm1, inf, sqrt

from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.search.density import expected_classes
from catalogue.search.space import Space

_WALKS_GAIN = 7, 150
"""For even and odd v: how many times as much of each pass's yield a short walk gets."""


def classes_of(group: Group, p: ParameterSet, multipliers: tuple[int, ...]) -> float:
    """Estimate the classes, with A symmetric and with D."""
    both = {(p.x, p.y, p.z), (p.z, p.y, p.x)}
    return sum(expected_classes(Space.checked(group, 1, multipliers, sizes)) for sizes in both)


def seconds_to_find(group: Group, whole: float, classes: float) -> float:
    """A share f of the time for the whole space finds f² of the classes, if taken in order.

    Walks find (gain · f)² at first. But the flat blocks run out, and then they find about f.
    """
    if not classes:
        return inf
    many = max(classes, 1)
    speed = min(_WALKS_GAIN[group.order % 2] * sqrt(many), many)
    return whole / (speed * -expm1(-classes))
