"""catalogue search"""

import re
from pathlib import Path
from typing import Annotated

import typer

from catalogue.cli.options import GroupName, Json, open_catalogue
from catalogue.cli.output import INTERRUPTED, say_json, tell
from catalogue.errors import CatalogueError
from catalogue.maths.parameters import parse_selection
from catalogue.search.request import SearchOptions, parse_memory


def _multipliers(text: str | None) -> tuple[int, ...]:
    if text and not re.fullmatch(r"-?[0-9]{1,9}(, ?-?[0-9]{1,9})*", text):
        raise CatalogueError(f"--multipliers {text!r} is not a list of units such as 26 or 4,7")
    return tuple(map(int, text.split(","))) if text else ()


def search(
    ctx: typer.Context,
    sets: Annotated[
        str, typer.Argument(metavar="V|V1-V2|PARAMS", help="Such as 43 or 43:19,18,18.")
    ],
    method: Annotated[
        str | None,
        typer.Option(
            metavar="M",
            help="exhaustive, sample, orbits or crown. By default the estimate decides.",
        ),
    ] = None,
    time: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Seconds for each parameter set. A search with no end in sight gets 30.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Chooses the random blocks.")] = 0,
    multipliers: Annotated[
        str | None, typer.Option(metavar="G[,G...]", help="For orbits: units that fix every block.")
    ] = None,
    golay: Annotated[
        bool, typer.Option("--golay", help="Look for periodic Golay pairs of length V.")
    ] = False,
    group: GroupName = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Shards at once. By default, one for each core.")
    ] = None,
    memory: Annotated[
        str, typer.Option(metavar="SIZE", help="The most memory for the targets.")
    ] = "1G",
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the shards on this Dask cluster.")
    ] = None,
    source: Annotated[
        str | None, typer.Option(metavar="KEY", help="Whom to credit. By default, local-search.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="OUT",
            help="Write the finds to this file, and use no catalogue.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Search for families, and store them. After Ctrl-C or a kill, the same command resumes."""
    chosen = parse_selection(sets)
    options = SearchOptions(
        method=method,
        time=time,
        seed=seed,
        jobs=jobs,
        memory=parse_memory(memory),
        scheduler=scheduler,
        multipliers=_multipliers(multipliers),
        golay=golay,
        group=group,
    )
    from catalogue.api.searches import search_to_file
    from catalogue.cli.search_display import Display
    from catalogue.search.methods import tasks_for

    with Display(options, quiet=as_json) as display:
        if out:
            report = search_to_file(chosen, options, out=out, observer=display)
        else:
            tasks_for(chosen, options)  # refuse before a first use loads the shipped data
            report = open_catalogue(ctx).search(chosen, options, source=source, observer=display)
    if as_json:
        say_json(report.to_json())
    else:
        display.summarise(report)
    if report.interrupted:
        tell("Interrupted. The same command resumes.")
        raise typer.Exit(INTERRUPTED)
