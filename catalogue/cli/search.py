"""catalogue search"""

from pathlib import Path
from typing import Annotated

import typer

from catalogue.cli.options import GroupName, Json, open_catalogue, output_format
from catalogue.cli.output import INTERRUPTED, say_json, tell
from catalogue.maths.parameters import parse_selection
from catalogue.search.request import LIFTED_SHAPES, METHODS, SearchOptions

Order = Annotated[
    int | None,
    typer.Option(metavar="N", help="Every group and border that gives a matrix of this order."),
]
MatrixKind = Annotated[
    str | None, typer.Option(metavar="symmetric|skew", help="Of the matrix. By default, symmetric.")
]
BorderType = Annotated[
    str | None, typer.Option(metavar="S/W", help="Bordered families of one type, such as 3/4.")
]


def search(
    ctx: typer.Context,
    sets: Annotated[
        str | None, typer.Argument(metavar="[V|V1-V2|PARAMS]", help="Such as 43 or 43:19,18,18.")
    ] = None,
    order: Order = None,
    kind: MatrixKind = None,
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
    border: BorderType = None,
    cosets: Annotated[
        str | None,
        typer.Option(
            metavar="G[:G...]", help="Generators of the subgroup that carries the border."
        ),
    ] = None,
    shape: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"For lift: {', '.join(LIFTED_SHAPES)}.")
    ] = None,
    chain: Annotated[
        str | None,
        typer.Option(metavar="Q[,Q...]", help="For lift: the quotients, such as 13,26,52,104."),
    ] = None,
    walk: Annotated[
        bool | None,
        typer.Option(help="For sample and orbits: walk toward flat blocks, or go in order."),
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
    chosen = None if sets is None else parse_selection(sets)
    texts = {"multipliers": multipliers or None, "twist": twist, "sizes": sizes, "cosets": cosets}
    options = SearchOptions.parse(
        texts | {"memory": memory},
        method=method,
        time=time,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        first=first,
        golay=golay,
        group=group,
        order=order,
        kind=kind,
        border=border,
        shape=shape,
        chain=chain,
        walk=walk,
    )
    if sets or order:
        tell(f"Planning the search for {sets or f'order {order}'}.")
    from catalogue.api.searches import Agenda, search_to_file
    from catalogue.cli.search_display import Display

    with Display(options, quiet=as_json) as display:
        if out:
            output_format(out, "jsonl")  # for its warning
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
