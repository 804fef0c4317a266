"""catalogue status"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli.options import GroupName, Json, Sets, open_catalogue
from catalogue.cli.output import counted, plain, say, say_json, say_table
from catalogue.maths.equivalence import RELATION
from catalogue.maths.parameters import ParameterSet, parse_selection

if TYPE_CHECKING:
    from catalogue.store.status import Status

_PAPER = "balonin2017"


def _notes(status: Status) -> str:
    notes = ["open"] * status.open
    if status.verified not in ((), ("?",), ("No",)):
        for flag in "A", "D":
            state = status.existence(flag)
            if flag not in status.flags and state != "exists":
                notes.append(f"{flag} {'impossible' if state == 'impossible' else 'undecided'}")
    if status.found_by and not status.view:
        notes += [f"{key}: {count:,}" for key, count in status.found_by.items()]
    notes += [
        f"{key} claims {','.join(flags)}" for key, flags in status.claims.items() if key != _PAPER
    ]
    if not status.complete and not status.view:
        notes += [f"{key} claims a complete list" for key in status.claimed_complete]
        notes += [f"tried {run}" for run in status.telling_runs]
    return "\n".join(notes + ["conflict: see below"] * bool(status.conflicts))


def _render(sets: list[Status]) -> None:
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
                _notes(row),
            ]
            for row in rows
        ),
        fixed=5,
    )
    say()
    for conflict in (conflict for row in rows for conflict in row.conflicts):
        say(f"Conflict at {conflict}", "red", wrap=True)
    say(f"{counted(len(sets), 'parameter set')}, {sum(row.open for row in sets)} open.")
    if any(row.unverified for row in rows):
        say("* Only claimed: no stored family or finished run backs it.")


def status(
    ctx: typer.Context,
    sets: Sets = None,
    only_open: Annotated[bool, typer.Option("--open", help="Only the open sets.")] = False,
    source: Annotated[
        str | None, typer.Option(metavar="KEY", help="Give this source's own view.")
    ] = None,
    group: GroupName = None,
    as_json: Json = False,
) -> None:
    """Show flags, open cases, class counts and evidence. By default, for odd v < 50."""
    chosen = None if sets is None else parse_selection(sets)
    catalogue = open_catalogue(ctx)
    every = catalogue.status(chosen, source=source, group=group)
    rows = [row for row in every if row.open or not only_open]
    if as_json:
        say_json({"parameter_sets": [row.to_json() for row in rows], "relation": RELATION})
        return
    if rows:
        _render(rows)
    elif every:
        say(f"None of the {counted(len(every), 'parameter set')} is open.")
    else:
        say(f"v = {sets or group} has no propus parameter set: it is of the form 2^(2k+1)·(8m+7).")
    if chosen and not isinstance(chosen, ParameterSet) and not only_open:
        if others := catalogue.count(chosen, source=source, group=group, propus=False):
            say(f"Also stored: {counted(others, 'class')} of GS families that are not propus.")
    if rows:
        say(f"Classes are counted up to {RELATION}.", "dim", wrap=True)
