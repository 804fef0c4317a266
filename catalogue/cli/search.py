"""catalogue search"""

import re
from pathlib import Path
from typing import Annotated

import typer

from catalogue.cli.options import GroupName, Json, open_catalogue
from catalogue.cli.output import INTERRUPTED, say_json, tell
from catalogue.errors import CatalogueError
from catalogue.maths.parameters import parse_selection
from catalogue.search.request import METHODS, Automorphism, SearchOptions, parse_maps, parse_memory


def duration(seconds: float) -> str:
    """Round a time to one unit.

    >>> duration(0.2), duration(200), duration(1e20)
    ('1 s', '3 min', '3e+12 years')
    """
    for unit, size in ("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60):
        if seconds >= 2 * size:
            return f"{seconds / size:{',.0f' if seconds < 1e4 * size else '.0e'}} {unit}"
    return f"{max(seconds, 1):.0f} s"


def _twist(text: str) -> Automorphism:
    twist, *others = parse_maps(text, "--twist")
    if others:
        raise CatalogueError(f"--twist {text!r} must be one automorphism, such as 70 or 35:34")
    return twist


def _sizes(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"[0-9]{1,9}(, ?[0-9]{1,9}){2}", text):
        raise CatalogueError(f"--sizes {text!r} is not the sizes of A, B and D, such as 93,106,101")
    return tuple(map(int, text.split(",")))


def search(
    ctx: typer.Context,
    sets: Annotated[
        str, typer.Argument(metavar="V|V1-V2|PARAMS", help="Such as 43 or 43:19,18,18.")
    ],
    method: Annotated[
        str | None,
        typer.Option(
            metavar="M",
            help=f"One of {', '.join(METHODS)}. By default the estimate decides.",
        ),
    ] = None,
    time: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            help="Seconds for each set, or each v of a lift. With no end in sight, it is 30.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Chooses the random blocks.")] = 0,
    multipliers: Annotated[
        str | None,
        typer.Option(metavar="G[,G...]", help="Automorphisms that fix every block."),
    ] = None,
    twist: Annotated[
        str | None, typer.Option(metavar="T", help="For lift: the involution that maps B to C.")
    ] = None,
    sizes: Annotated[
        str | None, typer.Option(metavar="A,B,D", help="For lift: the sizes of the blocks.")
    ] = None,
    first: Annotated[bool, typer.Option("--first", help="Stop each v at its first find.")] = False,
    golay: Annotated[
        bool, typer.Option("--golay", help="Look for periodic Golay pairs of length V.")
    ] = False,
    group: GroupName = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Shards at once. By default, one for each core.")
    ] = None,
    memory: Annotated[
        str,
        typer.Option(
            metavar="SIZE", help="The most memory for the targets, or for each job of a lift."
        ),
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
        multipliers=parse_maps(multipliers, "--multipliers") if multipliers else (),
        twist=None if twist is None else _twist(twist),
        sizes=None if sizes is None else _sizes(sizes),
        first=first,
        golay=golay,
        group=group,
    )
    from catalogue.api.searches import Agenda, search_to_file
    from catalogue.cli.search_display import Display

    with Display(options, quiet=as_json) as display:
        if out:
            report = search_to_file(chosen, options, out=out, observer=display)
        else:
            agenda = Agenda.of(chosen, options)  # refuse before a first use loads shipped data
            report = open_catalogue(ctx).search(agenda, options, source=source, observer=display)
    if as_json:
        say_json(report.to_json())
    else:
        display.summarise(report)
    if report.interrupted:
        tell("Interrupted. The same command resumes.")
        raise typer.Exit(INTERRUPTED)
