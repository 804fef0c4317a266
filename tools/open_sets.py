"""Search open parameter sets in the order of `prospects --open-sets`, and add to data/searches.

    python tools/open_sets.py 42-64 --hours 0.1
    python tools/open_sets.py 65-99 --odd --hours 4

It ends when no set is open, or when it has spent the core-hours. Each run gets a seed of its own,
so a later call adds to the earlier ones. The walks keep their rows in .state while they run.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from searches import ROOT, extend

from catalogue import Catalogue, ParameterSet, SearchOptions
from catalogue.formats.run_files import read_runs
from catalogue.maths.group import Group
from catalogue.maths.run_record import RunRecord
from catalogue.search.lift.effort import pool_for
from catalogue.search.lift.ranking import Space, by_best_method, ranked, sizes_of, survey
from catalogue.search.request import parse_memory

_SHORTEST, _LONGEST_LIFT = 0.5, 600  # seconds


def _options(space: Space, seed: int, longest: float, memory: int) -> SearchOptions:
    """A lift gets about as much time again as it has had. Walks find as the square of their time,
    so they get it all at once."""
    multipliers = tuple(h[-1] for h in space.generators)
    options = SearchOptions(seed=seed, jobs=1, first=True, multipliers=multipliers or (1,))
    if space.method == "lift":
        seconds = max(space.tried, space.estimate * min(1, space.classes), _SHORTEST)
        seconds = min(seconds, _LONGEST_LIFT, longest)
        return replace(options, time=seconds, twist=1, sizes=space.sizes)
    seconds = min(max(3 * space.estimate, _SHORTEST), longest)
    return replace(
        options, method=space.method, time=seconds, multipliers=multipliers, memory=memory
    )


def settle(sets: list[ParameterSet], out: Path, hours: float, longest: float, memory: int) -> None:
    def runs(p: ParameterSet) -> list[RunRecord]:
        path = out / f"{p.slug}.xz"
        return [record for record, _ in read_runs(path)] if path.exists() else []

    def best(p: ParameterSet) -> Space | None:
        tried = runs(p)
        return None if any(r.classes for r in tried) else next(iter(ranked(spaces[p], tried)), None)

    def spent() -> float:
        return sum(record.core_seconds for p in sets for record in runs(p))

    pool, end = pool_for(SearchOptions.memory), spent() + 3600 * hours
    spaces = {
        p: list(map(by_best_method, survey([Group.of(p.v)], sizes_of([p]), pool, (1,))))
        for p in sets
    }
    waiting = {p: space for p in sets if (space := best(p))}
    (ROOT / ".state").mkdir(exist_ok=True)
    while waiting and spent() < end:
        p = min(waiting, key=lambda p: waiting[p].seconds)
        options = _options(waiting.pop(p), len(runs(p)), longest, memory)
        with TemporaryDirectory(dir=ROOT / ".state") as state:
            extend(out / f"{p.slug}.xz", p, options, Path(state) / "shards")
        if space := best(p):
            waiting[p] = space


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", help="V, V1-V2 or PARAMS")
    parser.add_argument("--odd", action="store_true", help="leave out even v")
    parser.add_argument("--hours", type=float, required=True, help="start no run after these")
    parser.add_argument("--longest", type=float, default=5400, help="seconds for one run")
    parser.add_argument("--memory", type=parse_memory, default="8G", help="for the join")
    parser.add_argument("--out", type=Path, default=ROOT / "data" / "searches")
    given = parser.parse_args()
    with TemporaryDirectory() as folder:
        rows = Catalogue(Path(folder) / "shipped.db").status(given.sets)
    sets = [x.parameters for x in rows if x.open and (x.parameters.v % 2 or not given.odd)]
    settle(sets, given.out, given.hours, given.longest, given.memory)


if __name__ == "__main__":
    main()
