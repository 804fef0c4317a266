"""catalogue status"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli.options import GroupName, Json, Sets, open_catalogue
from catalogue.cli.output import counted, plain, say, say_json, say_table
from catalogue.maths.equivalence import RELATION
from catalogue.maths.parameters import ParameterSet, parse_selection

if TYPE_CHECKING:
    from catalogue.maths.run_record import RunRecord
    from catalogue.store.status import Status

_PAPER = "balonin2017"
_PAPER_LAST_V = 49


def _tried(runs: list[RunRecord]) -> str:
    """Sum up the runs on a set. Asking for the set by itself lists them."""
    seconds = sum(run.core_seconds for run in runs)
    time = f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:,.0f} min"
    return f"{counted(len(runs), 'run')}, {time}"


def _notes(status: Status, *, alone: bool) -> str:
    notes = ["open"] if status.open else []
    if status.verified not in ((), ("?",), ("No",)):
        for flag in "A", "D":
            state = status.existence(flag)
            if flag not in status.flags and state != "exists":
                notes.append(f"{flag} {'impossible' if state == 'impossible' else 'undecided'}")
    notes += [f"in print: {key}" for key in status.in_print]
    if not status.view:
        notes += [f"series {name}, not stored" for name in status.series]
        notes += [f"{key}: {count:,}" for key, count in status.found_by.items()]
    notes += [
        f"{key} claims {','.join(flags)}" for key, flags in status.claims.items() if key != _PAPER
    ]
    if not status.complete and not status.view:
        notes += [f"{key} claims a complete list" for key in status.claimed_complete]
        if alone:
            notes += [f"tried {run}" for run in status.telling_runs]
        elif status.runs and status.open:
            notes[0] += f" after {_tried(status.runs)}"
        elif status.runs:
            notes.append(f"tried {_tried(status.runs)}")
    if status.conflicts:
        notes.append("conflict: see below")
    return "\n".join(notes)


def _literature(rows: list[Status]) -> Iterator[str]:
    """What is in print at these v, though it sets no flag."""
    from catalogue.api.literature import searches_in_print

    printed: dict[str, dict[int, None]] = defaultdict(dict)
    searched: dict[str, dict[int, None]] = defaultdict(dict)
    for row in rows:
        v = row.parameters.v
        for key in row.in_print_at_v if not row.complete else ():
            printed[key][v] = None
        for key in (
            searches_in_print(v) if row.is_cyclic and v > _PAPER_LAST_V and not row.view else ()
        ):
            searched[key][v] = None
    for key, orders in printed.items():
        yield f"{key} has v = {', '.join(map(str, orders))} in print; we lack the blocks."
    for key, orders in searched.items():
        yield f"{key} reports a systematic search that covers v = {', '.join(map(str, orders))}."


def _render(sets: list[Status], scope: str) -> None:
    from catalogue.store.status import with_other_groups

    rows = with_other_groups(sets)
    say_table(
        ["Parameter set", "Flags", "Paper", "Classes>", "List", "Notes, and who found them"],
        (
            [
                row.title.replace(" in ", "\n  in "),
                plain(",".join(row.starred), "bold yellow" if row.open else "bold"),
                ",".join(row.claims.get(_PAPER, [])),
                f"{row.classes:,}",
                "complete" if row.complete else "partial" if row.classes else "",
                _notes(row, alone=len(sets) == 1),
            ]
            for row in rows
        ),
        fixed=5,
    )
    say()
    for conflict in (conflict for row in rows for conflict in row.conflicts):
        say(f"Conflict at {conflict}", "red", wrap=True)
    say(f"{counted(len(sets), 'parameter set')}{scope}, {sum(row.open for row in sets):,} open.")
    for remark in _literature(rows):
        say(remark, wrap=True)
    if len(sets) > 1 and any(len(row.runs) > 1 and not row.complete for row in rows):
        say("Ask for one set to see its runs. Times are for one core.", "dim")
    if any(row.unverified for row in rows):
        say("* Only claimed: no stored family or finished run backs it.")


def status(
    ctx: typer.Context,
    sets: Sets = None,
    only_open: Annotated[bool, typer.Option("--open", help="Only the open sets.")] = False,
    source: Annotated[
        str | None, typer.Option(metavar="KEY", help="Give this source's own view.")
    ] = None,
    differs: Annotated[
        str | None,
        typer.Option(metavar="KEY", help="Only the sets where we differ from this source's table."),
    ] = None,
    group: GroupName = None,
    as_json: Json = False,
) -> None:
    """Show flags, open cases, class counts and evidence. By default, for odd v < 50."""
    chosen = None if sets is None else parse_selection(sets)
    catalogue = open_catalogue(ctx)
    every = catalogue.status(chosen, source=source, group=group, differs=differs)
    rows = [row for row in every if row.open or not only_open]
    if as_json:
        say_json({"parameter_sets": [row.to_json() for row in rows], "relation": RELATION})
        return
    scope = " with odd v < 50" if chosen is None and not group else ""
    if differs:
        scope = f" with other flags than in {differs}"
    if rows:
        _render(rows, scope)
    elif differs and not every:
        say(f"No parameter set{f' in {sets}' if sets else ''} has other flags than in {differs}.")
    elif every:
        say(f"None of the {counted(len(every), 'parameter set')}{scope} is open.")
        if scope and not differs:
            say("To look further, give a range: catalogue status 51-99 --open")
    else:
        say(f"v = {sets or group} has no propus parameter set: it is of the form 2^(2k+1)·(8m+7).")
    if chosen and not isinstance(chosen, ParameterSet) and not only_open and not differs:
        if others := catalogue.count(chosen, source=source, group=group, propus=False):
            twisted = catalogue.count(chosen, source=source, group=group, kind="twisted")
            some = f", of which {twisted:,} twisted (see catalogue orders)" if twisted else ""
            total = counted(others, "class")
            say(f"Also stored: {total} of GS families that are not propus{some}.", wrap=True)
        if bordered := catalogue.count(chosen, source=source, group=group, kind="bordered"):
            total = counted(bordered, "bordered class")
            say(f"Also stored: {total} (see catalogue list --kind bordered).", wrap=True)
    if rows:
        say(f"Classes are counted up to {RELATION}.", "dim", wrap=True)
