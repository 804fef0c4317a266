"""Search where something open is cheapest, and add every run to data/searches.

    python tools/campaign.py 4-3000 --minutes 60              # the open orders in a range
    python tools/campaign.py 4-3000 --kind skew --minutes 60  # the open skew orders
    python tools/campaign.py 51-99 --sets --minutes 60        # the open parameter sets of these v
    python tools/campaign.py 4-3000 --report                  # what is spent, and the cheapest rest
    python tools/campaign.py 4-3000 --survey                  # estimate anew: data/surveys.tsv.xz

Stop it at any time: the files are the only memory that it needs. It works in rounds, each with a
seed of its own, and leaves an order or a set at its first find. For each further core, start
another copy on other orders.
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from searches import PREFIXES, ROOT, add_run, file_of

from catalogue import Catalogue
from catalogue.api.prospects import surveyed
from catalogue.formats.run_files import read_runs
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.run_record import RunRecord
from catalogue.search.plan import Plan
from catalogue.search.prospects import saved
from catalogue.search.prospects.campaign import Campaign
from catalogue.search.prospects.ranking import Prospect, ranked
from catalogue.search.prospects.survey import targets, targets_of_order
from catalogue.search.request import SearchOptions, parse_memory
from catalogue.search.run.driver import Outcome
from catalogue.search.run.tasks import Task, carry_out

_ROUND = 600  # seconds
_SAVED = 24  # prospects of each order
_FIRST_SEED = 1000  # not the one that a user starts with


def records_in(folder: Path, pattern: str = "*[0-9].xz") -> list[RunRecord]:
    return [record for path in sorted(folder.glob(pattern)) for record, _ in read_runs(path)]


def of_orders(orders: list[int], kind: str, path: Path, *, anew: bool = False) -> list[Prospect]:
    """Read the saved surveys, and add those that are missing."""
    options, found = SearchOptions(kind=kind), []
    known = {} if anew else saved.read_surveys(path, {(kind, order) for order in orders})
    for order in orders:
        if (kind, order) not in known:
            best = ranked(surveyed(targets_of_order(order, options), options))[:_SAVED]
            saved.save_survey(path, (kind, order), best)
            known[kind, order] = best
            print(f"order {order}: {len(best)} prospects", flush=True)
        found += known[kind, order]
    return found


def of_sets(sets: Iterable[ParameterSet]) -> list[Prospect]:
    options = SearchOptions(twist=1)
    return [x for p in sets for x in surveyed(targets(p.v, options, [p]), options)]


def campaign(
    prospects: list[Prospect], kind: str | None, folder: Path, seconds: float, memory: int
) -> None:
    """A small order is worth more: twice the order may cost a quarter as much."""
    end, settled = time.monotonic() + seconds, set()

    def deliver(plan: Plan, outcome: Outcome) -> None:
        add_run(folder / file_of(plan, kind), outcome)
        if outcome.classes:
            settled.add(file_of(plan, kind))
            print(f"FOUND {plan.order}, {outcome.record.core_seconds} s: {outcome.record.command}")

    while (left := end - time.monotonic()) > 0 and (
        waiting := [x for x in prospects if file_of(x.space, kind) not in settled]
    ):
        tried = records_in(folder)
        seed = max([_FIRST_SEED - 1, *(record.seed for record in tried)]) + 1
        options = SearchOptions(seed=seed, first=True, jobs=1, memory=memory)
        loop = Campaign(
            iter(()),
            options,
            weight=lambda prospect: prospect.space.order**2,
            goal=lambda found: file_of(found, kind),
            known=[replace(x, options=replace(x.options, memory=memory)) for x in waiting],
        )
        (ROOT / ".state").mkdir(exist_ok=True)
        with TemporaryDirectory(dir=ROOT / ".state") as state:
            task = Task(loop.pieces, min(left, _ROUND))
            carry_out([task], options, Path(state) / "shards", deliver, tried=tried)


def report(prospects: list[Prospect], kind: str | None, folder: Path) -> None:
    own = records_in(folder, f"{PREFIXES[kind]}-*.xz" if kind else "[0-9]*.xz")
    print(f"{sum(record.core_seconds for record in own) / 3600:.2f} core-hours in {len(own)} runs")
    by_goal = defaultdict(list)
    for prospect in ranked(prospects, records_in(folder)):
        by_goal[file_of(prospect.space, kind)].append(prospect)
    unsettled = (some for some in by_goal.values() if not any(x.found for x in some))
    for x in [*chain.from_iterable(some[:1] for some in unsettled)][:10]:
        hours = f"{x.seconds / 3600:.2g} core-hours"
        print(f"{x.space.order}: {hours}, {x.classes:.2g} classes: {x.command}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("ranges", nargs="+", help="of orders or, with --sets, of v")
    parser.add_argument("--kind", choices=["symmetric", "skew"], default="symmetric")
    parser.add_argument("--sets", action="store_true")
    parser.add_argument("--minutes", type=float, default=0)
    parser.add_argument("--memory", type=parse_memory, default=SearchOptions.memory)
    parser.add_argument("--survey", action="store_true")
    parser.add_argument("--report", action="store_true")
    parser.add_argument("--db", type=Path, help="says what is open; by default, a new catalogue")
    parser.add_argument("--data", type=Path, default=ROOT / "data")
    given = parser.parse_args()
    kind, folder = None if given.sets else given.kind, given.data / "searches"
    with TemporaryDirectory() as scratch:
        shipped = Catalogue(given.db or Path(scratch) / "shipped.db")
        if kind:
            rows = (row for text in given.ranges for row in shipped.orders(text, kind=kind))
            orders = [row.order for row in rows if row.status == "open"]
            path = given.data / saved.SHIPPED.name
            prospects = of_orders(orders, kind, path, anew=given.survey)
        else:
            sets = (row for text in given.ranges for row in shipped.status(text))
            prospects = of_sets(row.parameters for row in sets if row.open)
    campaign(prospects, kind, folder, 60 * given.minutes, given.memory)
    if given.report:
        report(prospects, kind, folder)


if __name__ == "__main__":
    main()
