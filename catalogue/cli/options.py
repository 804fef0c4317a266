"""The arguments and options that commands share, and opening the catalogue that they name."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli.output import counted, progress, tell

if TYPE_CHECKING:
    from catalogue.api.catalogue import Catalogue

Sets = Annotated[
    str | None,
    typer.Argument(
        metavar="[V|V1-V2|PARAMS]", help='Such as 43, 3-49, 43:19,18,18 or "(43;19,18,18,18;30)".'
    ),
]
Files = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="Files to read; - is standard input.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
V = Annotated[
    int | None,
    typer.Option("--v", metavar="V", help="The order of the group, if it cannot be told."),
]
GroupName = Annotated[
    str | None,
    typer.Option("--group", metavar="G", help="An abelian group by its factors, such as 5x5."),
]
InputFormat = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="F",
        help="The input's layout, if it cannot be told: text, csv, latex, json, jsonl, yaml, "
        "half-mask, half-mask-decimal or half-mask-hex.",
    ),
]
OfSource = Annotated[
    str | None, typer.Option("--source", metavar="KEY", help="Only what this source has.")
]
Rejects = Annotated[
    Path | None,
    typer.Option("--rejects", metavar="OUT", help="Write the rejected families to this file."),
]
Out = Annotated[
    Path | None,
    typer.Option(
        "-o",
        "--output",
        metavar="OUT",
        help="Write to this file. Its extension chooses the format.",
    ),
]
Hadamard = Annotated[
    bool,
    typer.Option(
        "--hadamard", help="Compare the Hadamard matrices, not the families. Needs igraph."
    ),
]


def _track(sizes: dict[str, int]) -> Iterator[str]:
    done = 0
    tell(f"Verifying and loading {counted(len(sizes), 'file')} of shipped data. This happens once.")
    with progress("Loading", sum(sizes.values())) as advance:
        for name, size in sizes.items():
            advance(done, name)
            yield name
            done += size


def open_catalogue(ctx: typer.Context, *, empty: bool = False) -> "Catalogue":
    from catalogue.api.catalogue import Catalogue

    return Catalogue(ctx.obj, empty=empty, notify=tell, track=_track)
