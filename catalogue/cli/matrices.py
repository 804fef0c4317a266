"""catalogue matrix"""

from pathlib import Path
from typing import Annotated

import typer

from catalogue.cli.options import GroupName, Json, V, family_named, is_label, open_catalogue
from catalogue.cli.orders import KINDS
from catalogue.cli.output import emit, progress, say_json, tell
from catalogue.errors import CatalogueError
from catalogue.files import check_apart


def matrix(
    ctx: typer.Context,
    what: Annotated[
        str,
        typer.Argument(
            metavar="LABEL|FILE|ORDER",
            help="A class, a file with one family, or an order such as 172.",
        ),
    ],
    kind: Annotated[
        str | None,
        typer.Option(
            "--kind", metavar=KINDS, help="The kind of matrix. For an order, by default symmetric."
        ),
    ] = None,
    skew: Annotated[
        bool, typer.Option("--skew", help="A skew matrix: the same as --kind skew.")
    ] = False,
    array: Annotated[
        str | None,
        typer.Option(
            metavar="A",
            help="propus or symmetric, twisted, gs (for an order: any matrix), skew, or "
            "two-circulant. By default symmetric, or gs for a family that gives no such matrix.",
        ),
    ] = None,
    normalised: Annotated[
        bool,
        typer.Option(
            "--normalised", help="Make the first row +1, and the first column too unless skew."
        ),
    ] = False,
    v: V = None,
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
    from catalogue.api.matrices import is_order
    from catalogue.publish.orders import credit_of
    from catalogue.publish.pictures import check_destination, signs, write_matrix

    if skew and array not in (None, "skew"):
        raise CatalogueError(f"--skew cannot go with --array {array}")
    if skew and kind not in (None, "skew"):
        raise CatalogueError(f"--skew cannot go with --kind {kind}")
    if out := None if str(out) == "-" else out:
        check_destination(out)
    is_file = not is_order(what) and not is_label(what)
    check_apart({"-o": out}, [what] * is_file)
    subject = family_named(ctx, what, v=v, group=group) if is_file else what
    catalogue = open_catalogue(ctx)
    with progress("Matrix", 1) as advance:
        advance(0, "building")
        found = catalogue.matrix(
            subject,
            array="skew" if skew else array,
            kind=kind,
            normalised=normalised,
            group=group,
            watch=lambda share: advance(share, "checking"),
            watch_edges=lambda label, share: advance(share, "searching for an edge"),
        )
        if out:
            advance(1, "writing")
            write_matrix(found, out)
    if as_json:
        rows = {} if out else {"rows": [row.rstrip() for row in signs(found.entries)]}
        say_json(found.to_json() | rows)
        return
    if not out:
        emit(signs(found.entries), None)
    tell(f"{found}. Checked exactly.")
    if found.label is None and (credit := credit_of(found.steps)):
        tell(f"Credit: {', '.join(credit)}.")
    if found.known_from and is_order(what):
        tell(f"This order is known from {', '.join(found.known_from)}.")
