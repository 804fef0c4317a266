"""From what a user fixed to prospects: list the spaces, and estimate the roughly cheapest first."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import filterfalse
from math import inf
from typing import NamedTuple

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.limits import MAX_V
from catalogue.maths.automorphisms import is_listable, listable
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.shapes import TWISTED, Border, Move, Shape
from catalogue.maths.subgroups import groups_of_order, span, subgroups
from catalogue.search.density import expected_classes
from catalogue.search.lift.plan import check_orbits
from catalogue.search.lift.small_quotients import unsolvable_quotient
from catalogue.search.methods import choose
from catalogue.search.prospects.listing import priced, twists
from catalogue.search.prospects.ranking import Prospect
from catalogue.search.request import SearchOptions
from catalogue.search.space import Identity, Space

FEWEST_CLASSES = 0.02
"""A space that expects fewer is left out, unless it was asked for."""
EDGES = {Border(1, 1): 1, Border(3, 3): 1, Border(3, 4): 1, Border(5, 6): 1, Border(7, 8): 1 / 8}
"""The types of border that an order is tried with, and the share of families that has an edge."""

_HOPELESS = 1e-5  # classes. The sizes change an estimate far less than the multipliers do
_OUT_OF_REACH = 1e13  # core-seconds, or some hundred thousand years
_MOST_DISTANT = 4  # choices of H that are out of reach; those of a higher price are no better
_SURE = 1000  # classes: such a space is seldom empty
_SOON, _HORIZON = 3600, 18  # seconds; and rough bits above a sure space that quick, to stop at
_HOPEFUL = 16, 60
"""Choices of H that expect a class: a group gets at least the first, and all share the second."""
_LISTED_A_TURN = 20_000  # choices of H, times v: they take as long as a few estimates
_TRIES = 16  # choices of H that may be estimated for each of those
_BORDERED_SIZES = 4  # a wide border allows a dozen or more, all much alike


class Target(NamedTuple):
    """A shape in the groups of one order, with the sizes to try."""

    v: int
    shape: Shape
    sizes: Sequence[tuple[int, ...]]


def _targets(v: int, shapes: Iterable[Shape]) -> list[Target]:
    fitting = (shape for shape in shapes if not (shape.border and v % shape.border.cosets))
    return [Target(v, shape, sizes) for shape in fitting if (sizes := shape.sizes(v))]


def _with_sizes(found: Iterable[Target], sizes: tuple[int, ...]) -> list[Target]:
    return [target._replace(sizes=[sizes]) for target in found if sizes in target.sizes]


def targets(
    v: int, options: SearchOptions, sets: Sequence[ParameterSet] | None, is_alone: bool = False
) -> list[Target]:
    """Return what a lift at one v looks for. `sets` confines the twisted shape."""
    found = _targets(v, options.shapes)
    if sets is not None and options.shapes == [TWISTED]:
        sizes = dict.fromkeys(x for p in sets for x in ((p.x, p.y, p.z), (p.z, p.y, p.x)))
        found = [Target(v, TWISTED, list(sizes))]
    if is_alone and v % 2 == 0 and all(shape.is_skew for shape in options.shapes):
        raise CatalogueError(f"v = {v} is even, so no block is skew")
    if is_alone and (border := options.shapes[0].border) and v % border.cosets:
        raise CatalogueError(f"--border {border} needs a v that {border.cosets} divides, not {v}")
    if not options.sizes or not found:
        return found
    if fitting := _with_sizes(found, options.sizes):
        return fitting
    known = (sizes for target in found for sizes in target.sizes)
    given, *others = (",".join(map(str, sizes)) for sizes in (options.sizes, *known))
    raise CatalogueError(f"--sizes {given} does not fit; choose from {' '.join(others)}")


def targets_of_order(order: int, options: SearchOptions) -> list[Target]:
    """Return every shape and type of border that would give a matrix of this order."""
    shapes, only = options.shapes, Group.of(options.group).order if options.group else None
    if not options.border:
        shapes += [x.bordered(border) for x in options.shapes if not x.is_skew for border in EDGES]
    places = ((order // 4 - shape.width, shape) for shape in shapes)
    fitting = ((v, shape) for v, shape in places if 1 < v <= MAX_V and only in (None, v))
    found = [target for v, shape in fitting for target in _targets(v, [shape])]
    return _with_sizes(found, options.sizes) if options.sizes else found


def _may_have_edge(space: Space) -> bool:
    """Edges of the type 7/8 are rare unless G/K is Z8, and σ acts on it as ±3."""
    if space.shape.border != Border(7, 8):
        return True
    group, every = space.group, subgroups(space.group)
    cosets = every.cosets(every.place(space.border_subgroup))
    tripled = cosets[[group.multiply(3, g) for g in range(group.order)]]
    twisted = (cosets[space.orbits.table(move)] for move in (Move.TWIST, Move.NEGATED_TWIST))
    is_cyclic = any(cosets[group.multiply(4, g)] for g in group.generators)
    return is_cyclic and any(np.array_equal(tripled, image) for image in twisted)


def _on_cosets(spaces: list[Space], options: SearchOptions) -> list[Space]:
    if not options.cosets:
        return [space for space in spaces if options.border or _may_have_edge(space)]
    group = spaces[0].group if spaces else None
    if group and max(options.cosets) < group.order:
        members = span(group, options.cosets)
        return [space for space in spaces if np.array_equal(space.border_subgroup, members)]
    return []


def _sized(bare: Space, target: Target) -> Iterable[Space]:
    """The space with each of the sizes, less equivalent ones."""
    spaces = (replace(bare, sizes=sizes) for sizes in reversed(target.sizes))
    return reversed({space.identity: space for space in spaces}.values())


def _prospect(space: Space, options: SearchOptions, methods: Sequence[str]) -> Prospect:
    share_with_edge = EDGES.get(space.shape.border or Border(1, 1), 1)
    return Prospect.of(space, choose(space, options, methods), share_with_edge)


def _prospects(
    bare: Space, target: Target, options: SearchOptions, methods: Sequence[str]
) -> Iterator[Prospect]:
    """Yield those that are not hopeless. The chain of the first sizes serves for the others."""
    left = _BORDERED_SIZES if bare.shape.border else inf
    for space in _sized(bare, target):
        classes = expected_classes(space)
        if 0 < classes < _HOPELESS or not left:
            return
        if classes >= FEWEST_CLASSES and not unsolvable_quotient(space):
            found, left = _prospect(space, options, methods), left - 1
            if found.options.chain:
                options = replace(found.options, method=options.method, sizes=None)
            yield found


def asked_for(group: Group, found: Iterable[Target], options: SearchOptions) -> list[Prospect]:
    """Return the prospects of one twist and H, however poor, unless a quotient empties them."""
    prospects, twist = list[Prospect](), options.twist_or_one
    for target in found:
        given = Space.checked(listable(group), twist, options.multipliers, shape=target.shape)
        check_orbits(given)
        spaces = given.with_each_border()
        if not (chosen := _on_cosets(spaces, options)) and options.border:
            known = " ".join(":".join(map(str, space.cosets)) for space in spaces) or "none"
            raise CatalogueError(
                f"--border {options.border} needs --cosets of a subgroup of that index which the "
                f"twist and the multipliers keep; {group} has: {known}"
            )
        for bare in {space.identity: space for space in chosen}.values():
            solvable = filterfalse(unsolvable_quotient, _sized(bare, target))
            prospects += (_prospect(space, options, ["lift"]) for space in solvable)
    return prospects


class _Survey:
    """The groups take turns, so that none with many choices of H holds up the rest."""

    def __init__(self, options: SearchOptions, methods: Sequence[str], groups: int) -> None:
        self.options, self.methods, self.horizon = options, methods, inf
        self.most_hopeful = max(_HOPEFUL[0], _HOPEFUL[1] // max(groups, 1))

    def of_group(self, target: Target, group: Group) -> Iterator[Prospect | None]:
        options, listed = self.options, []
        given = Space.checked(group, options.twist_or_one, options.multipliers)
        multipliers = given.multipliers if options.multipliers else None
        for twist in twists(group, target.shape) if options.twist is None else [given.twist]:
            for n, (bits, space) in enumerate(priced(group, target.shape, twist, multipliers)):
                if bits < inf and _on_cosets([space], options):
                    listed.append((bits, space))
                if n % max(1, _LISTED_A_TURN // group.order) == 0:
                    yield None
        seen, hopeful, distant = set[Identity](), set[Identity](), 0
        for bits, space in sorted(listed, key=lambda pair: pair[0]):
            is_enough = len(hopeful) + len(seen) / _TRIES > 2 * self.most_hopeful
            if is_enough or bits > self.horizon or distant == _MOST_DISTANT:
                return
            if space.identity not in seen:
                seen.add(space.identity)
                for prospect in _prospects(space, target, options, self.methods):
                    if prospect.estimate > _OUT_OF_REACH:
                        distant += 1
                        break
                    if prospect.classes >= 1:
                        hopeful.add(space.identity)
                    if prospect.classes >= _SURE and prospect.estimate < _SOON:
                        self.horizon = min(self.horizon, bits + _HORIZON)
                    yield prospect
            yield None


def survey(
    found: Sequence[Target], options: SearchOptions, methods: Sequence[str] = ("lift",)
) -> Iterator[Prospect | None]:
    """Yield the prospects that are not hopeless, and None after each small piece of work."""
    if options.group or options.multipliers or options.twist is not None:
        pairs = [(target, listable(Group.of(options.group or target.v))) for target in found]
    else:
        pairs = [(x, group) for x in found for group in groups_of_order(x.v) if is_listable(group)]
    whole = _Survey(options, methods, len(pairs))
    turns = deque(whole.of_group(*pair) for pair in pairs)
    while turns:
        with suppress(StopIteration):
            yield next(turn := turns.popleft())
            turns.append(turn)
