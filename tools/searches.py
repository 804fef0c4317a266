"""Search, and add the runs to data/searches.

    python tools/searches.py 51-55 --method sample --time 120 --first
    python tools/searches.py 57-99 --method orbits --time 40
    python tools/searches.py 37 49 --method skew --time 10 --first

It takes the options of `catalogue search` on which a find depends. A run that is out of time before
its `--first` find keeps its rows in .state, and the same command goes on from them.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from catalogue.formats.run_files import read_edges, read_runs, write_runs
from catalogue.maths.group import Group
from catalogue.maths.properties import classify
from catalogue.search.agenda import tasks_for
from catalogue.search.plan import Plan
from catalogue.search.request import read_command
from catalogue.search.run.driver import Outcome
from catalogue.search.run.tasks import carry_out
from catalogue.search.space import Space

ROOT = Path(__file__).resolve().parents[1]
PREFIXES = {"symmetric": "order", "skew": "skew-order"}


def add_run(path: Path, outcome: Outcome) -> None:
    """A run replaces the one that it resumed or repeated, unless a class would go."""
    runs, new = [], outcome.record
    for record, families in read_runs(path) if path.exists() else []:
        classes = [found for found in classify(Group.of(record.group), families) if found]
        if not new.command or record.command != new.command or set(classes) - set(outcome.classes):
            runs.append((record, classes))
    write_runs(path, [*runs, (new, outcome.classes)], read_edges(path) if path.exists() else ())


def file_of(found: Space | Plan, kind: str | None) -> str:
    """Name the file of an order of this kind or, with no kind, of a parameter set."""
    if kind or not found.parameters:
        return f"{PREFIXES[kind or 'symmetric']}-{found.order}.xz"
    return f"{found.parameters.slug}.xz"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("sets", nargs="+", help="V, V1-V2 or PARAMS")
    parser.add_argument("--time", type=float, help="seconds for each set")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--out", type=Path, default=ROOT / "data" / "searches")
    given, others = parser.parse_known_args()
    options = read_command(" ".join(["catalogue search 1", *others]))[1]
    options = replace(options, time=given.time, jobs=given.jobs)

    def deliver(plan: Plan, outcome: Outcome) -> None:
        kind = "skew" if plan.options.shapes[0].is_skew else None
        add_run(given.out / file_of(plan, kind), outcome)
        print(f"{plan.title}, {outcome.record}, in {outcome.record.core_seconds} s", flush=True)

    for text in given.sets:
        for spent in carry_out(tasks_for(text, options), options, ROOT / ".state", deliver):
            spent.discard()


if __name__ == "__main__":
    main()
