"""catalogue matrix"""

from pathlib import Path
from typing import Annotated

import typer

from catalogue.cli.options import GroupName, Json, open_catalogue
from catalogue.cli.output import emit, say_json, tell
from catalogue.errors import CatalogueError


def matrix(
    ctx: typer.Context,
    what: Annotated[
        str, typer.Argument(metavar="LABEL|ORDER", help="A class, or an order such as 172.")
    ],
    skew: Annotated[
        bool, typer.Option("--skew", help="A skew matrix: the same as --array skew.")
    ] = False,
    array: Annotated[
        str | None,
        typer.Option(
            metavar="A",
            help="propus (symmetric), gs, skew, or two-circulant (from a periodic Golay pair). "
            "By default propus, or gs for a class that is not propus.",
        ),
    ] = None,
    group: GroupName = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="OUT", help="Write a .txt, .csv, .npy, .png or .svg file."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write a checked Hadamard matrix, as lines of + and - by default."""
    from catalogue.publish.pictures import signs, write_matrix

    if skew and array not in (None, "skew"):
        raise CatalogueError(f"--skew cannot go with --array {array}")
    found = open_catalogue(ctx).matrix(what, array="skew" if skew else array, group=group)
    if out:
        write_matrix(found.entries, out)
    if as_json:
        rows = {} if out else {"rows": [row.rstrip() for row in signs(found.entries)]}
        say_json(found.to_json() | rows)
        return
    if not out:
        emit(signs(found.entries), None)
    tell(f"{found}. Checked exactly.")
