"""Add to data/searches: sampled and orbit runs past the census, one file per parameter set.

    python tools/searches.py 51-55 --method sample --time 120 --until-found
    python tools/searches.py 57-99 --method orbits --time 40
    python tools/searches.py 37 49 --method skew --time 10 --until-found

A run that a file already holds is not repeated; give another `--seed`. With `--until-found`, a run
that is out of time keeps its rows in .state, and the same command goes on from them.
"""

import argparse
from operator import attrgetter
from pathlib import Path

from catalogue.formats.run_files import read_runs, write_runs
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet, select
from catalogue.maths.properties import classify
from catalogue.search.methods import tasks_for
from catalogue.search.plan import Plan
from catalogue.search.request import SearchOptions, parse_memory
from catalogue.search.run.driver import Outcome
from catalogue.search.run.tasks import carry_out

ROOT = Path(__file__).resolve().parents[1]


def extend(path: Path, p: ParameterSet | int, options: SearchOptions, state: Path) -> None:
    """Search, and add each run to the file."""
    runs = [
        (record, [c for c in classify(Group.of(record.group), families) if c])
        for record, families in (read_runs(path) if path.exists() else [])
    ]
    if options.first and any(classes for _, classes in runs):
        return

    def is_new(plan: Plan) -> bool:
        return not any(
            (r.method, r.multipliers) == (plan.method, plan.multipliers)
            and (r.finished or (r.seed == plan.seed and not options.first))
            for r, _ in runs
        )

    def deliver(plan: Plan, outcome: Outcome) -> None:
        record = outcome.record
        same = attrgetter("method", "multipliers", "seed", "shards")  # a run that this one resumed
        runs[:] = [(r, classes) for r, classes in runs if classes or same(r) != same(record)]
        runs.append((record, outcome.classes))
        write_runs(path, runs)
        print(f"{plan.subject}, {record}, in {record.core_seconds:.0f} s", flush=True)

    tasks = [t._replace(plans=list(filter(is_new, t.plans))) for t in tasks_for(p, options)]
    for spent in carry_out(tasks, options, state, deliver):
        spent.discard()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", nargs="+", help="V, V1-V2 or PARAMS")
    parser.add_argument(
        "--method", choices=["exhaustive", "sample", "orbits", "skew"], required=True
    )
    parser.add_argument("--time", type=float, required=True, help="seconds for each set")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--multipliers", type=int, nargs="*", default=())
    parser.add_argument("--memory", type=parse_memory, default=SearchOptions.memory)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--until-found", action="store_true", help="stop a run at its first find")
    parser.add_argument("--out", type=Path, default=ROOT / "data" / "searches")
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    options = SearchOptions(
        method=given.method,
        time=given.time,
        seed=given.seed,
        jobs=given.jobs,
        memory=given.memory,
        first=given.until_found,
        multipliers=tuple(given.multipliers),
    )
    sets = [p for text in given.sets for p in select(text)]
    if given.method == "skew":
        for v in dict.fromkeys(p.v for p in sets):
            extend(given.out / f"skew-{v}.xz", v, options, ROOT / ".state")
    else:
        for p in sets:
            extend(given.out / f"{p.slug}.xz", p, options, ROOT / ".state")


if __name__ == "__main__":
    main()
