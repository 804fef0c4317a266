"""Lift where an open order is cheapest, and add every run to data/searches.

    python tools/campaign.py --hours 8           # until the shipped records add up to 8 core-hours
    python tools/campaign.py 247 259 --hours 9   # these v, open or not
    python tools/campaign.py --report            # what has been spent, and what the rest would cost

Stop it at any time: the files are the only memory that it needs. Each command has one record, and
more time on it goes on from that record's last shard. A v is left at its first find.
Spaces that suit the two passes better appear in the report, and are left to tools/searches.py.
"""

import argparse
import pickle
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from functools import partial
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from catalogue.formats.run_files import read_runs, write_runs
from catalogue.maths.classes import FamilyClass
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.run_record import RunRecord
from catalogue.search.lift.choices import groups_of_order
from catalogue.search.lift.effort import pool_for
from catalogue.search.lift.plan import Lift
from catalogue.search.lift.ranking import Space, by_best_method, ranked, sizes_of, survey
from catalogue.search.request import SearchOptions, parse_memory
from catalogue.search.run.driver import Outcome, run
from catalogue.search.run.state import State, code_digest
from catalogue.search.run.workers import core_count, open_workers

ROOT = Path(__file__).resolve().parents[1]
SEED = 1000  # not the one that a user starts with
SHORTEST_PIECE, LONGEST_PIECE = 0.5, 120  # seconds


class Records:
    """The lifts that are shipped, one file for each v."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.runs = folder, dict[int, list[RunRecord]]()
        for path in folder.glob("lift-*.xz"):
            self.runs[int(path.stem[5:])] = [record for record, _ in read_runs(path)]

    @property
    def hours(self) -> float:
        return sum(r.core_seconds for runs in self.runs.values() for r in runs) / 3600

    def is_settled(self, v: int) -> bool:
        return any(record.classes for record in self.runs.get(v, ()))

    def add(self, v: int, record: RunRecord, classes: list[FamilyClass]) -> None:
        """Nothing is added after a find, so the earlier records have no classes."""
        earlier = [r for r in self.runs.get(v, ()) if r.command != record.command]
        write_runs(self.folder / f"lift-{v}.xz", [*((r, []) for r in earlier), (record, classes)])
        self.runs[v] = [*earlier, record]


def open_values() -> list[int]:
    """The odd v for which the order 4v is open, given all that is shipped."""
    from catalogue import Catalogue

    with TemporaryDirectory() as folder:
        rows = Catalogue(Path(folder) / "shipped.db").orders(range(4, 10_001))
    return [row.order // 4 for row in rows if row.status == "open" and row.order % 8 == 4]


def _survey(memory: int, v: int) -> list[Space]:
    """Surveys take seconds each, so they are kept until the search code changes."""
    path = ROOT / ".state" / f"survey-{code_digest().hex()[:12]}" / f"{v}-{memory}.pickle"
    if not path.exists():
        found = survey(groups_of_order(v), sizes_of(ParameterSet.all(v)), pool_for(memory))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_bytes(pickle.dumps(list(map(by_best_method, found))))
        path.with_suffix(".part").replace(path)
    return list(pickle.loads(path.read_bytes()))


def _piece(space: Space, earlier: list[RunRecord], memory: int) -> Outcome:
    """Give a space about as much time again as it has had."""
    plan = Lift.of(space.setting, space.sizes, SearchOptions(seed=SEED, first=True, memory=memory))
    seconds = min(
        max(space.tried, space.estimate * min(1, space.classes), SHORTEST_PIECE), LONGEST_PIECE
    )
    with TemporaryDirectory() as folder, open_workers(1, None) as workers:
        state = State(Path(folder), plan)
        for record in earlier:
            if record.command == plan.details["command"]:
                state.skip(record)
        return run(state, workers, seconds=seconds, memory=memory, first=True)


def _price(space: Space) -> float:
    """A small order is worth more: twice the order may cost a quarter as much."""
    return space.seconds * space.group.order**2


def _best(spaces: Iterable[Space], runs: list[RunRecord]) -> Space | None:
    return next(iter(ranked(spaces, runs)), None)


def campaign(
    values: list[int], records: Records, hours: float, pool: Executor, jobs: int, memory: int
) -> None:
    surveys = zip(values, pool.map(partial(_survey, memory), values), strict=True)
    spaces = {v: [space for space in found if space.method == "lift"] for v, found in surveys}
    best = {v: _best(spaces[v], records.runs.get(v, [])) for v in values}
    flying: dict[Future[Outcome], int] = {}
    while True:
        waiting = [space for v, space in best.items() if space and v not in flying.values()]
        for space in sorted(waiting, key=_price)[: (jobs - len(flying)) * (records.hours < hours)]:
            v = space.group.order
            flying[pool.submit(_piece, space, records.runs.get(v, []), memory)] = v
        if not flying:
            return
        for future in wait(flying, return_when=FIRST_COMPLETED).done:
            v, (record, classes, _) = flying.pop(future), future.result()
            records.add(v, record, classes)
            best[v] = None if classes else _best(spaces[v], records.runs[v])
            result = f"FOUND order {4 * v}" if classes else "nothing"
            print(f"{result} in {record.core_seconds:.1f} s: {record.command}", flush=True)


def report(values: list[int], records: Records, pool: Executor, memory: int) -> None:
    found = sorted(4 * v for v in records.runs if records.is_settled(v))
    runs = chain.from_iterable(records.runs.values())
    count = len({(r.group, r.twist, r.generators, r.sizes) for r in runs})
    print(f"{records.hours:.2f} core-hours on {count} spaces; found orders {found}")
    files = (records.folder.glob(f"{v}-*.xz") for v in values)
    others = ([record for path in paths for record, _ in read_runs(path)] for paths in files)
    tried = (records.runs.get(v, []) + more for v, more in zip(values, others, strict=True))
    best = filter(None, map(_best, pool.map(partial(_survey, memory), values), tried))
    for space in sorted(best, key=lambda space: space.seconds)[:10]:
        order, how = 4 * space.group.order, space.command
        print(f"{order}: {space.seconds / 3600:.2g} core-hours, {space.classes:.2g} classes: {how}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("values", nargs="*", type=int, help="by default, every open odd v")
    parser.add_argument("--hours", type=float, default=8, help="core-hours, earlier runs included")
    parser.add_argument("--jobs", type=int, default=core_count())
    parser.add_argument("--memory", type=parse_memory, default=SearchOptions.memory, help="a job's")
    parser.add_argument("--report", action="store_true")
    parser.add_argument("--out", type=Path, default=ROOT / "data" / "searches")
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    records = Records(given.out)
    values = [v for v in given.values or open_values() if not records.is_settled(v)]
    with ProcessPoolExecutor(given.jobs) as pool:
        if not given.report:
            campaign(values, records, given.hours, pool, given.jobs, given.memory)
        report([v for v in values if not records.is_settled(v)], records, pool, given.memory)


if __name__ == "__main__":
    main()
