"""The arguments and options that commands share, and opening the catalogue that they name."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli.output import progress, tell
from catalogue.maths.labels import looks_like_label
from catalogue.publish import EXTENSIONS, extension_of, format_for

if TYPE_CHECKING:
    from catalogue.api.catalogue import Catalogue
    from catalogue.maths.family import Family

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

Kind = Annotated[
    str | None,
    typer.Option(
        "--kind",
        metavar="K",
        help="Only propus, twisted, williamson, skew, golay or bordered. Bordered classes are "
        "left out but for that, and for any, which means every class.",
    ),
]
Symmetric = Annotated[
    str | None,
    typer.Option(
        "--symmetric",
        metavar="A|D|AD",
        help="Only propus classes in which that block, or both, can be symmetric.",
    ),
]
MinMultipliers = Annotated[
    int | None,
    typer.Option(
        "--min-multipliers", metavar="N", min=1, help="Only classes with at least N multipliers."
    ),
]

DAMAGED = "catalogue.damaged"
"""The key under which a command's context notes that shipped data could not be loaded."""


def _track(sizes: dict[str, int]) -> Iterator[str]:
    done = 0
    with progress("Loading", sum(sizes.values())) as advance:
        for name, size in sizes.items():
            advance(done, name)
            yield name
            done += size


def open_catalogue(ctx: typer.Context, *, empty: bool = False) -> "Catalogue":
    from catalogue.api.catalogue import Catalogue

    catalogue = Catalogue(ctx.obj, empty=empty, notify=tell, track=_track)
    ctx.meta[DAMAGED] = catalogue._file.damage
    return catalogue


def output_format(out: Path | None, default: str) -> str:
    """Return the format that OUT's extension asks for, and warn if it asks for none."""
    if (extension := extension_of(out)) and extension not in EXTENSIONS:
        tell(
            f"warning: {extension} names no format, so {out} is written as {default}. "
            f"The extensions are {', '.join(EXTENSIONS)}.",
            "yellow",
        )
    return format_for(out, default)


def is_label(name: str) -> bool:
    """Whether an argument names a class, and not a file."""
    bare = re.fullmatch("[0-9x]+", name) or looks_like_label(name)
    return bool(bare) and not Path(name).exists()


def family_named(
    ctx: typer.Context, name: str, *, v: int | None = None, group: str | None = None
) -> "Family":
    """Return the representative of a label, or the only family of a file, as it is given."""
    if is_label(name):
        return open_catalogue(ctx).family(name)
    from catalogue.api.inputs import read_one

    return read_one(name, v=v, group=group)
