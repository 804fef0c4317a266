"""Where a search is most likely to pay."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from catalogue.errors import CatalogueError
from catalogue.maths.kinds import Kind
from catalogue.maths.maps import written as written_map
from catalogue.maths.parameters import ParameterSet, Selection, parse_selection, select
from catalogue.maths.run_record import RunRecord
from catalogue.search.prospects import saved
from catalogue.search.prospects.ranking import Prospect, ranked
from catalogue.search.prospects.survey import Target, survey, targets, targets_of_order
from catalogue.search.request import SearchOptions, group_for, written

METHODS = "sample", "orbits", "lift"
_DEFAULT = range(3, 250, 2)  # the orders up to 1000 that a family can settle

Track = Callable[[list[int]], Iterable[int]]


@dataclass(frozen=True)
class ProspectRow:
    """A search space, with what it should give and what it has had."""

    order: int
    """Of the Hadamard matrix that a find would give."""
    group: str
    twist: str
    multipliers: str
    sizes: tuple[int, ...]
    """Of the free blocks: A, B and D in the twisted shape."""
    method: str
    classes: float
    """The expected number in the space."""
    seconds: float
    """Expected core-seconds to a find, allowing for the time that was spent in vain."""
    tried_seconds: float
    found: int
    command: str
    shape: str
    border: str | None

    @staticmethod
    def of(prospect: Prospect) -> "ProspectRow":
        space = prospect.space
        return ProspectRow(
            space.order,
            space.group.name,
            written_map(space.twist),
            str(written(space.options, "multipliers")),
            space.sizes,
            str(prospect.options.method),
            prospect.classes,
            prospect.seconds,
            prospect.tried,
            prospect.found,
            prospect.command,
            space.shape.name,
            space.options.border,
        )

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"sizes": list(self.sizes)}


def surveyed(found: Sequence[Target], options: SearchOptions) -> list[Prospect]:
    return [prospect for prospect in survey(found, options, METHODS) if prospect]


def _of_orders(orders: list[int], options: SearchOptions, track: Track) -> list[Prospect]:
    """The shipped survey was made with no option but the kind."""
    kind = options.kind or Kind.SYMMETRIC
    is_usual = options == SearchOptions(kind=options.kind)
    known = saved.read_surveys(saved.SHIPPED, {(kind, n) for n in orders} if is_usual else ())
    found = [prospect for prospects in known.values() for prospect in prospects]
    for v in track([order // 4 for order in orders if (kind, order) not in known]):
        found += surveyed(targets_of_order(4 * v, options), options)
    return found


def _once_for_each_set(found: Iterable[Prospect]) -> Iterable[Prospect]:
    """A set is settled whether A or D is symmetric, so keep the first of the two."""
    kept: dict[object, Prospect] = {}
    for prospect in found:
        kept.setdefault((prospect.space.parameters, prospect.space.identity[:2]), prospect)
    return kept.values()


def prospects(
    selection: Selection | None,
    options: SearchOptions,
    *,
    tried: Sequence[RunRecord],
    open_orders: Callable[[], Collection[int]] | None = None,
    open_sets: Callable[[Selection], list[ParameterSet]] | None = None,
    track: Track = iter,
) -> list[ProspectRow]:
    """Rank the spaces of an order or of some v, the quickest first. `track` wraps the loop on v.

    With `open_orders`, rank every space of those orders 4v that it gives. With `open_sets`, rank
    only the spaces that could settle those sets.
    """
    if options.order and (selection is not None or open_sets):
        raise CatalogueError("--order goes with no V, no parameter set and no --open-sets")
    chosen = parse_selection(_DEFAULT if selection is None else selection)
    sets, values = (open_sets or select)(chosen), {options.order // 4} if options.order else set()
    if not options.order:
        group_for(chosen, options.group)
        values = set(chosen) if isinstance(chosen, range) else {chosen.v}
    if open_orders:
        values &= {order // 4 for order in open_orders()}
    if options.order or (open_orders and isinstance(chosen, range) and not open_sets):
        found = _of_orders([4 * v for v in sorted(values)], replace(options, order=None), track)
    else:
        options, found = replace(options, twist=1) if open_sets else options, []
        for v in track(sorted(values & {p.v for p in sets} if open_sets else values)):
            found += surveyed(targets(v, options, [p for p in sets if p.v == v]), options)
    found = ranked(found, tried)
    return list(map(ProspectRow.of, _once_for_each_set(found) if open_sets else found))
