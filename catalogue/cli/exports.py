"""catalogue export and cite"""

from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Annotated, Any

import typer

from catalogue.cli.options import (
    GroupName,
    Kind,
    MinMultipliers,
    OfSource,
    Out,
    Sets,
    Symmetric,
    open_catalogue,
    output_format,
)
from catalogue.cli.orders import KINDS, OfKind, Orders
from catalogue.cli.output import counted, emit, tell
from catalogue.maths.parameters import parse_selection
from catalogue.publish import FORMATS

app = typer.Typer(no_args_is_help=True, help="Write tables, families, certificates or a web site.")

Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="F",
        help=f"{', '.join(FORMATS)}. By default latex, or as OUT's extension says.",
    ),
]
Standalone = Annotated[
    bool, typer.Option("--standalone", help="A whole LaTeX or Markdown document, with its sources.")
]
Even = Annotated[bool, typer.Option("--even", help="Include the even v of a range.")]
Orbits = Annotated[
    bool,
    typer.Option(
        "--orbits", help="In LaTeX, give blocks by representatives of their multipliers' orbits."
    ),
]
Classes = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[V|V1-V2|PARAMS|LABEL]...",
        help="Such as 43, 3-49, 43:19,18,18 or a label; or a list, such as 119,163,245.",
    ),
]
Directory = Annotated[
    Path, typer.Option("-o", "--output", metavar="DIR", help="The directory to write.")
]

_FEW_PIECES = 100


def _export(
    ctx: typer.Context,
    what: str,
    sets: str | list[str] | None,
    format: str | None,
    out: Path | None,
    **options: Any,
) -> None:
    export = partial(open_catalogue(ctx).export, what, None if sets == [] else sets, **options)
    pieces = export(format=format or output_format(out, "latex"))
    start = list(islice(pieces, _FEW_PIECES))
    emit(chain(start, pieces), out)
    # A short export may be nothing but its frame. CSV has a line for each item, after one header.
    if len(start) < _FEW_PIECES and len(list(export(format="csv", orbits=False))) == 1:
        noun = {"table": "parameter set", "orders": "multiple of 4"}.get(what, "stored family")
        tell(f"The export is empty: no {noun} fits what was asked for.")


@app.command()
def table(
    ctx: typer.Context,
    sets: Sets = None,
    format: Format = None,
    source: OfSource = None,
    group: GroupName = None,
    even: Even = False,
    counts: Annotated[bool, typer.Option("--counts", help="Add the number of classes.")] = False,
    standalone: Standalone = False,
    out: Out = None,
) -> None:
    """The parameter sets with their flags. By default, for odd v < 50, or those of --source."""
    _export(
        ctx,
        "table",
        sets,
        format,
        out,
        source=source,
        group=group,
        even=even,
        counts=counts,
        standalone=standalone,
    )


@app.command()
def appendix(
    ctx: typer.Context,
    sets: Classes = None,
    format: Format = None,
    source: OfSource = None,
    group: GroupName = None,
    even: Even = False,
    every: Annotated[
        bool, typer.Option("--all", help="Every class, not one for each flag.")
    ] = False,
    orbits: Orbits = False,
    standalone: Standalone = False,
    out: Out = None,
) -> None:
    """One family for each flag, and twisted and bordered ones. By default, for odd v < 50.

    With --source, all the families of that source, by default at any v.
    """
    _export(
        ctx,
        "appendix",
        sets,
        format,
        out,
        source=source,
        group=group,
        even=even,
        every_family=every,
        orbits=orbits,
        standalone=standalone,
    )


@app.command()
def families(
    ctx: typer.Context,
    sets: Classes = None,
    format: Format = None,
    source: OfSource = None,
    group: GroupName = None,
    kind: Kind = None,
    symmetric: Symmetric = None,
    min_multipliers: MinMultipliers = None,
    orbits: Orbits = False,
    standalone: Standalone = False,
    out: Out = None,
) -> None:
    """One family of every stored class. By default, for all v."""
    _export(
        ctx,
        "families",
        sets,
        format,
        out,
        source=source,
        group=group,
        kind=kind,
        symmetric=symmetric,
        min_multipliers=min_multipliers,
        orbits=orbits,
        standalone=standalone,
    )


@app.command()
def orders(
    ctx: typer.Context,
    span: Orders = None,
    kind: OfKind = "symmetric",
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="F",
            help="latex, markdown, csv, json, yaml or bibtex. "
            "By default latex, or as OUT's extension says.",
        ),
    ] = None,
    standalone: Standalone = False,
    out: Out = None,
) -> None:
    """Each order of a kind of matrix, with its status and credits. By default, up to 1000."""
    _export(ctx, "orders", span, format, out, kind=kind, standalone=standalone)


@app.command()
def certificate(
    ctx: typer.Context,
    what: Annotated[
        str,
        typer.Argument(
            metavar="ORDER|LABEL",
            help="An order or a label. A list such as 428,980 gives one paper, and so does a range "
            "such as 4-1000, of its orders that are built only here.",
        ),
    ],
    out: Directory,
    kind: Annotated[
        str | None,
        typer.Option(
            "--kind",
            metavar=KINDS,
            help="The kind of matrix. By default symmetric, or the first that a label gives.",
        ),
    ] = None,
) -> None:
    """A note with the proof, its data, and checkers in Python and GAP that stand alone."""
    covered = open_catalogue(ctx).export_certificate(what, out, kind=kind)
    subject = f"order {covered[0]}" if len(covered) == 1 else counted(len(covered), "order")
    tell(f"Wrote {out / 'note.tex'}, for {subject}. To check it: python3 {out / 'check.py'}")


@app.command()
def site(
    ctx: typer.Context,
    out: Directory,
    sets: Sets = None,
    program: Annotated[
        str | None,
        typer.Option("--program", metavar="URL", help="Where visitors can get this program."),
    ] = None,
) -> None:
    """A static web site, which works from disk or from any plain web host."""
    chosen = None if sets is None else parse_selection(sets)
    count = open_catalogue(ctx).export_site(out, chosen, program=program)
    tell(f"Wrote {counted(count, 'parameter set')}. Open {out / 'index.html'}")


def cite() -> None:
    """BibTeX for the catalogue itself, with its version and the edition of its data."""
    from catalogue.api import shipped

    emit([shipped.cite()], None)
