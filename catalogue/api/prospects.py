"""Where a search is most likely to pay."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from catalogue.maths.group import Group, GroupSpec
from catalogue.maths.parameters import ParameterSet, Selection, parse_selection, select
from catalogue.maths.run_record import RunRecord
from catalogue.search.request import SearchOptions, group_for, written_memory

_DEFAULT = range(3, 250, 2)  # the orders up to 1000 that a family can settle


@dataclass(frozen=True)
class Prospect:
    """A search space, with what it should give and what it has had."""

    order: int
    """Of the symmetric Hadamard matrix that a find would give."""
    group: str
    twist: str
    multipliers: str
    sizes: tuple[int, int, int]
    """Of A, B and D."""
    method: str
    classes: float
    """The expected number in the space."""
    seconds: float
    """Expected core-seconds to a find, allowing for the time that was spent in vain."""
    tried_seconds: float
    found: int
    command: str

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"sizes": list(self.sizes)}


def prospects(
    selection: Selection | None,
    *,
    tried: Sequence[RunRecord],
    open_orders: Callable[[], Collection[int]],
    only_open: bool = False,
    open_sets: Callable[[Selection], list[ParameterSet]] | None = None,
    group: GroupSpec | None = None,
    memory: int = SearchOptions.memory,
    track: Callable[[list[int]], Iterable[int]] = iter,
) -> list[Prospect]:
    """Rank the spaces of some parameter sets, the quickest first. `track` wraps the loop on v.

    With `open_sets`, only the spaces that could settle those sets are ranked.
    """
    from catalogue.maths import maps
    from catalogue.search.lift.choices import groups_of_order, storable
    from catalogue.search.lift.effort import pool_for
    from catalogue.search.lift.ranking import Space, by_best_method, ranked, sizes_of, survey

    chosen = parse_selection(_DEFAULT if selection is None else selection)
    given, sets = group_for(chosen, group), (open_sets or select)(chosen)
    values = sorted({p.v for p in sets})
    if only_open:
        values = [order // 4 for order in sorted({4 * v for v in values} & set(open_orders()))]

    def spaces_of(v: int) -> list[Space]:
        groups = [storable(given)] if given else [Group.of(v)] if open_sets else groups_of_order(v)
        twist = maps.scalar(groups[0], 1) if open_sets else None
        sizes = sizes_of(p for p in sets if p.v == v)
        return survey(groups, sizes, pool_for(memory), twist)

    spaces = [by_best_method(space) for v in track(values) for space in spaces_of(v)]
    option = f" --memory {written_memory(memory)}" * (memory != SearchOptions.memory)
    return [
        Prospect(
            4 * space.group.order,
            space.group.name,
            maps.written(space.twist),
            space.setting.multipliers,
            space.sizes,
            space.method,
            space.classes,
            space.seconds,
            space.tried,
            space.found,
            space.command + option,
        )
        for space in ranked(spaces, tried)
    ]
