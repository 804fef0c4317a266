"""catalogue import, construct and retract"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli.options import Files, GroupName, InputFormat, Json, Rejects, V, open_catalogue
from catalogue.cli.output import FINDING, counted, say, say_json, say_some, tell
from catalogue.cli.problems import tell_problems, watching
from catalogue.files import check_apart
from catalogue.maths.parameters import parse_selection

if TYPE_CHECKING:
    from catalogue.store.report import FlagChange, ImportReport

NEW = "New means new to this catalogue, which lacks many of the families in print."


def say_changes(changes: list[FlagChange], conflicts: list[str]) -> None:
    if changes:
        starred = any("*" in change.before + change.after for change in changes)
        say("Flags changed (* is only claimed):" if starred else "Flags changed:")
        say_some([f"{change.parameters}: {change.before} → {change.after}" for change in changes])
    for conflict in conflicts:
        say(f"Conflict at {conflict}", "red")


def gives(order: int, matrix: str | None) -> str:
    """Say what a bordered class gives: a symmetric or a plain matrix, or none."""
    if matrix:
        return f"with an edge for a {matrix} matrix of order {order}"
    return f"for order {order}, but no edge was found, so it gives no matrix"


def say_report_changes(report: ImportReport) -> None:
    """Print the bordered finds, changed flags, conflicts, and orders that can now be built."""
    if report.bordered:
        say("Bordered classes:")
        edgeless_first = sorted(report.bordered, key=lambda find: bool(find.matrix))
        say_some([f"{x.label}: type {x.type}, {gives(x.order, x.matrix)}" for x in edgeless_first])
    say_changes(report.changes, report.conflicts)
    special = {row.order for row in report.orders + report.skew_orders}
    for adjective, rows in (
        ("Symmetric", report.orders),
        ("Skew", report.skew_orders),
        ("Plain", [row for row in report.plain_orders if row.order not in special]),
    ):
        if rows:
            say(f"{adjective} Hadamard matrices that can now be built:", "bold")
            say_some([f"order {order}, which was {was}" for order, was in rows])


def _render(report: ImportReport) -> None:
    claims = f", and {counted(report.claims, 'claim')}" if report.claims else ""
    say(
        f"Read {counted(report.read, 'family')}{claims}: {report.new:,} new, "
        f"{report.duplicate:,} duplicate, {report.rejected:,} rejected."
    )
    bordered = {find.label for find in report.bordered}  # which get a list of their own
    if labels := [label for label in report.new_labels if label not in bordered]:
        say("New classes:")
        say_some(labels, report.new - len(report.new_labels) + len(labels))
    if report.new:
        say(NEW, "dim", wrap=True)
    say_report_changes(report)
    for verb, numbers in (
        ("Stored as", report.imports),
        ("Nothing added for what repeats", report.repeats),
    ):
        if len(numbers) > 3:
            say(f"{verb} {len(numbers)} imports, from {min(numbers)} to {max(numbers)}.")
        elif numbers:
            say(f"{verb} import {', '.join(map(str, numbers))}.")


def import_files(
    ctx: typer.Context,
    files: Files,
    source: Annotated[
        str | None, typer.Option(metavar="KEY", help="Whom to credit. By default, the file's name.")
    ] = None,
    v: V = None,
    group: GroupName = None,
    format: InputFormat = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Report, but store nothing.")] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Store nothing if any family is rejected.")
    ] = False,
    rejects: Rejects = None,
    as_json: Json = False,
) -> None:
    """Verify and store families and claims, or merge another catalogue."""
    from catalogue.formats.stream import check_readable

    check_readable(files)
    check_apart({"--rejects": rejects}, files)
    catalogue = open_catalogue(ctx)
    with watching(rejects) as watch:
        report = catalogue.import_files(
            *files,
            source=source,
            v=v,
            group=group,
            format=format,
            dry_run=dry_run,
            strict=strict,
            watch=watch,
            watch_edges=watch.edges,
        )
    for key in report.sources if report.stored and report.imports else ():
        credited = catalogue.source(key)
        if key in report.new_sources and credited.year is None:
            tell(f"Created the source {key}. Date it with: catalogue source add {key} --year …")
        elif key in report.new_sources:
            tell(f"Created the source {key}: {credited.citation}")
        elif not source:
            tell(
                f"No --source was given, so the credit goes to {key}: {credited.citation}", "yellow"
            )
    if as_json:
        say_json(report.to_json())
    else:
        tell_problems(report)
        _render(report)
        if not report.stored:
            say(f"Nothing was stored, because of {'--dry-run' if dry_run else '--strict'}.", "bold")
    raise typer.Exit(FINDING if report.rejected or report.conflicts else 0)


def construct(
    ctx: typer.Context,
    orders: Annotated[str, typer.Argument(metavar="V|V1-V2", help="Such as 37 or 3-199.")],
    as_json: Json = False,
) -> None:
    """Build and store the series T (2v-1 a prime power) and X (4v-1 a prime power), for odd v."""
    chosen = parse_selection(orders)
    report = open_catalogue(ctx).construct(chosen)
    if as_json:
        say_json(report.to_json())
    elif report.read:
        _render(report)
    else:
        say(
            f"Neither series lands on v = {orders}: v must be odd, with 2v-1 or 4v-1 a prime power."
        )


def retract(
    ctx: typer.Context,
    number: Annotated[
        int, typer.Argument(metavar="IMPORT", help="The import's number, as source show lists it.")
    ],
    as_json: Json = False,
) -> None:
    """Undo one import or run. Classes that other imports also found are kept."""
    result = open_catalogue(ctx).retract(number)
    if result.shipped:
        tell("That import was shipped data. To have it back, run catalogue init --reload")
    if as_json:
        say_json(result.to_json())
        return
    say(
        f"Retracted import {number} ({result.file}): removed {counted(result.removed, 'class')}, "
        f"and kept {result.kept:,} that others also found."
    )
    say_changes(result.changes, [])
