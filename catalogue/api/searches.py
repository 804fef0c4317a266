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
from catalogue.search.methods import tasks_for
from catalogue.search.plan import Plan, Task
from catalogue.search.request import SearchOptions
from catalogue.search.run.driver import Outcome
from catalogue.search.run.tasks import Observer, carry_out

if TYPE_CHECKING:
    from catalogue.store.report import ImportReport

Keeper = Callable[[str, RunRecord, list[FamilyClass]], "ImportReport | None"]


@dataclass(frozen=True)
class Agenda:
    """A search that has been planned, and so has passed every refusal."""

    tasks: list[Task]

    @staticmethod
    def of(selection: Selection, options: SearchOptions) -> "Agenda":
        return Agenda(tasks_for(selection, options))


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

    def families(self) -> list[Listed]:
        """Return one family of each class that was found."""
        return list(map(Listed.of, dict.fromkeys(c for run in self.runs for c in run.classes)))

    def to_json(self) -> dict[str, Any]:
        return {"runs": [run.to_json() for run in self.runs], "interrupted": self.interrupted}


def search_into(
    selection: Selection | Agenda,
    options: SearchOptions | None,
    state: Path,
    keep: Keeper,
    observer: Observer | None,
    finish: Callable[[SearchReport], None] = lambda report: None,
    *,
    tried: Sequence[RunRecord] = (),
) -> SearchReport:
    """Search, passing each run to `keep`. Ctrl-C ends it with what has been found so far."""
    options, report, spent = options or SearchOptions(), SearchReport(), []

    def deliver(plan: Plan, outcome: Outcome) -> None:
        record, classes, _ = outcome
        report.runs.append(Run(plan.title, record, classes, keep(plan.title, record, classes)))
        if observer:
            observer.ended(report.runs[-1])

    try:
        planned = selection if isinstance(selection, Agenda) else Agenda.of(selection, options)
        tasks = [task.revise(tried) if task.revise and tried else task for task in planned.tasks]
        spent = carry_out(tasks, options, state, deliver, observer)
    except KeyboardInterrupt:
        report.interrupted = True
    finish(report)
    for folder in spent:
        folder.discard()
    return report


def search_to_file(
    selection: Selection | Agenda,
    options: SearchOptions | None = None,
    *,
    out: Path | str,
    observer: Observer | None = None,
) -> SearchReport:
    """Search without a catalogue. OUT gets one family per class, and OUT.run.json the runs."""
    from catalogue.publish import format_for, render_families

    out = Path(out)
    check_writable(out)
    format = format_for(out, "jsonl")

    def write(report: SearchReport) -> None:
        write_text(out, render_families(report.families(), format))
        write_text(Path(f"{out}.run.json"), [json.dumps(report.to_json(), indent=2), "\n"])

    return search_into(selection, options, Path(f"{out}.state"), lambda *run: None, observer, write)
