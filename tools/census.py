"""Rebuild any part of data/census: one exhaustive run per parameter set.

    python tools/census.py 43 45-49 49:21,21,21
    python tools/census.py 25 --group 5x5
    python tools/census.py 25:10,10,10 --check --shards 7 --memory 4096

A set that has its file is skipped, and an interrupted one resumes. `--check` runs it again and
compares; `--force` replaces the file, unless nothing but the core time differs.
"""

import argparse
import sys
from dataclasses import replace
from math import inf
from pathlib import Path

from catalogue.formats.run_files import read_runs, write_runs
from catalogue.maths.group import Group
from catalogue.maths.parameters import select
from catalogue.search.run.driver import run
from catalogue.search.run.state import State
from catalogue.search.run.workers import open_workers
from catalogue.search.two_pass.plan import TwoPass

ROOT = Path(__file__).resolve().parents[1]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", nargs="+", help="V, V1-V2 or PARAMS")
    parser.add_argument("--group", help="a group other than the cyclic one")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--scheduler")
    parser.add_argument("--shards", type=int, help="shards per pass")
    parser.add_argument("--memory", type=int, default=2**30, help="bytes for the join")
    parser.add_argument("--check", action="store_true")
    parser.add_argument("--force", action="store_true")
    parser.add_argument("--out", type=Path, default=ROOT / "data" / "census")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)

    failures = 0
    with open_workers(options.jobs, options.scheduler) as workers:
        for parameters in (p for text in options.sets for p in select(text)):
            group = Group.of(options.group or parameters.v)
            prefix = "" if group.is_cyclic else f"{group.name}-"
            path = options.out / f"{prefix}{parameters.slug}.xz"
            old = read_runs(path)[0][0] if path.exists() else None
            if old and not (options.check or options.force):
                continue
            plan = TwoPass("exhaustive", group, parameters, shards_per_pass=options.shards)
            state = State(ROOT / ".state", plan)
            new, classes, interrupted = run(state, workers, seconds=inf, memory=options.memory)
            if interrupted:
                return 130
            verdict = ""
            if options.check:
                agrees = old and (old.classes, old.checksum) == (new.classes, new.checksum)
                verdict = ", as shipped" if agrees else ", NOT AS SHIPPED"
                failures += not agrees
            elif not old or replace(old, core_seconds=new.core_seconds) != new:
                write_runs(path, [(new, classes)])
            state.discard()
            print(f"{plan.title}: {new.classes} classes, {new.core_seconds} s{verdict}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
