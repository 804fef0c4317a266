"""Run a search, and put what it finds into a catalogue or a file."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catalogue.files import check_writable, write_text
from catalogue.maths.classes import FamilyClass, Listed
from catalogue.maths.parameters import Selection
from catalogue.maths.run_record import RunRecord
from catalogue.search.agenda import settled_options, tasks_for
from catalogue.search.plan import Plan
from catalogue.search.request import SearchOptions
from catalogue.search.run.driver import Outcome
from catalogue.search.run.tasks import Observer, Task, carry_out

if TYPE_CHECKING:
    from catalogue.store.report import ImportReport

Keeper = Callable[[str, RunRecord, list[FamilyClass]], "ImportReport | None"]


@dataclass(frozen=True)
class Agenda:
    """A search that has been planned, and so has passed every refusal."""

    tasks: list[Task]

    @staticmethod
    def of(selection: Selection | None, options: SearchOptions) -> "Agenda":
        return Agenda(tasks_for(selection, settled_options(options)))


@dataclass(frozen=True)
class Run:
    """One run: its record, its classes, and what storing them did."""

    title: str
    record: RunRecord
    classes: list[FamilyClass]
    stored: "ImportReport | None"

    def to_json(self) -> dict[str, Any]:
        extra = {"coverage": self.record.coverage, "import": self.stored and self.stored.to_json()}
        return self.record.to_json() | extra


@dataclass
class SearchReport:
    """The runs of one search command."""

    runs: list[Run] = field(default_factory=list)
    interrupted: bool = False
    partial_file: Path | None = None
    """Where the finds went, if the search was cut short and OUT was there already."""

    def families(self) -> list[Listed]:
        """Return one family of each class that was found."""
        return list(map(Listed.of, dict.fromkeys(c for run in self.runs for c in run.classes)))

    def to_json(self) -> dict[str, Any]:
        return {"runs": [run.to_json() for run in self.runs], "interrupted": self.interrupted}


def search_into(
    selection: Selection | Agenda | None,
    options: SearchOptions | None,
    state: Path,
    keep: Keeper,
    observer: Observer | None,
    finish: Callable[[SearchReport, bool], None] = lambda report, is_whole: None,
    *,
    tried: Sequence[RunRecord] = (),
) -> SearchReport:
    """Search, passing each run to `keep`. Ctrl-C ends it with what has been found so far.

    `finish` gets the report, and whether the search ran to its end, even if an error follows.
    """
    options, report = settled_options(options or SearchOptions()), SearchReport()

    def deliver(plan: Plan, outcome: Outcome) -> None:
        record, classes, _ = outcome
        report.runs.append(Run(plan.title, record, classes, keep(plan.title, record, classes)))
        if observer:
            observer.ended(report.runs[-1])

    try:
        planned = selection if isinstance(selection, Agenda) else Agenda.of(selection, options)
        spent = carry_out(planned.tasks, options, state, deliver, observer, tried)
    except KeyboardInterrupt:
        report.interrupted = True
        finish(report, False)
        return report
    except Exception:
        if report.runs:
            finish(report, False)
        raise
    exhaustive = (run.record for run in report.runs if run.record.method == "exhaustive")
    finish(report, all(record.finished for record in exhaustive))
    for folder in spent:
        folder.discard()
    return report


def search_to_file(
    selection: Selection | Agenda | None,
    options: SearchOptions | None = None,
    *,
    out: Path | str,
    observer: Observer | None = None,
) -> SearchReport:
    """Search without a catalogue. OUT gets one family per class, and OUT.run.json the runs.

    A search that is cut short never replaces an earlier OUT. It writes partial-OUT beside it.
    """
    from catalogue.publish import format_for, render_families

    out = Path(out)
    check_writable(out)
    format = format_for(out, "jsonl")

    def write(report: SearchReport, is_whole: bool) -> None:
        path = out
        if not is_whole and out.is_file() and out.stat().st_size:
            path = report.partial_file = out.with_name(f"partial-{out.name}")
            (observer or Observer()).explained(
                f"{out} is kept as it was; the finds so far go to {path}"
            )
        write_text(path, render_families(report.families(), format))
        write_text(Path(f"{path}.run.json"), [json.dumps(report.to_json(), indent=2), "\n"])

    return search_into(selection, options, Path(f"{out}.state"), lambda *run: None, observer, write)
