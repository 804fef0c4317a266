"""Add to data/searches: sampled and orbit runs past the census, one file per parameter set.

    python tools/searches.py 51-55 --method sample --time 120 --until-found
    python tools/searches.py 57-99 --method orbits --time 40

Only odd v are taken. A run that a file already holds is not repeated; give another `--seed`.
"""

import argparse
from pathlib import Path

from catalogue.formats.run_files import read_runs, write_runs
from catalogue.maths.classes import classify
from catalogue.maths.group import Group
from catalogue.maths.parameters import ParameterSet, select
from catalogue.search.campaign import Observer, carry_out
from catalogue.search.driver import Outcome
from catalogue.search.methods import tasks_for
from catalogue.search.plan import Plan
from catalogue.search.request import SearchOptions

ROOT = Path(__file__).resolve().parents[1]


class _UntilFound(Observer):
    def advanced(self, shards: int, classes: int) -> bool:
        return classes > 0


def _extend(path: Path, p: ParameterSet, options: SearchOptions, *, until_found: bool) -> None:
    runs = [
        (record, [c for c in classify(Group.of(p.v), families) if c])
        for record, families in (read_runs(path) if path.exists() else [])
    ]
    if until_found and any(classes for _, classes in runs):
        return

    def is_new(plan: Plan) -> bool:
        return not any(
            (r.method, r.multipliers) == (plan.method, plan.multipliers)
            and (r.finished or r.seed == plan.seed)
            for r, _ in runs
        )

    def deliver(plan: Plan, outcome: Outcome) -> None:
        record = outcome.record
        runs.append((record, outcome.classes))
        write_runs(path, runs)
        print(f"{plan.title}: {record.classes} classes, {record.coverage:.2%} covered", flush=True)

    tasks = [t._replace(plans=list(filter(is_new, t.plans))) for t in tasks_for(p, options)]
    observer = _UntilFound() if until_found else None
    for state in carry_out(tasks, options, ROOT / ".state", deliver, observer):
        state.discard()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", nargs="+", help="V, V1-V2 or PARAMS")
    parser.add_argument("--method", choices=["sample", "orbits"], required=True)
    parser.add_argument("--time", type=float, required=True, help="seconds for each set")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--until-found", action="store_true", help="stop a run at its first find")
    parser.add_argument("--out", type=Path, default=ROOT / "data" / "searches")
    given = parser.parse_args()
    given.out.mkdir(parents=True, exist_ok=True)
    options = SearchOptions(method=given.method, time=given.time, seed=given.seed, jobs=given.jobs)
    for p in (p for text in given.sets for p in select(text) if p.v % 2):
        _extend(given.out / f"{p.slug}.xz", p, options, until_found=given.until_found)


if __name__ == "__main__":
    main()
