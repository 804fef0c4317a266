"""catalogue dedupe and equiv"""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from catalogue.cli.options import (
    Files,
    GroupName,
    Hadamard,
    InputFormat,
    Json,
    Out,
    Rejects,
    V,
    family_named,
    is_label,
    open_catalogue,
    output_format,
)
from catalogue.cli.output import FINDING, counted, emit, progress, say, say_json, tell
from catalogue.cli.problems import tell_problems, watching
from catalogue.errors import CatalogueError
from catalogue.files import check_apart
from catalogue.maths.classes import Listed
from catalogue.maths.equivalence import HADAMARD_RELATION, RELATION, compare
from catalogue.maths.fitting import fitted
from catalogue.publish import can_write, matrix_writer, render_families
from catalogue.records import FileMatrix, Tally


def _write_families(kept: Iterable[Listed], format: str | None, out: Path | None) -> dict[str, Any]:
    """Write them; or, with no format, return them as keys for the JSON."""
    if format is None:
        return {"families": [fitted(x).to_json() for x in kept]}
    emit(render_families(kept, format), out)
    return {}


def _write_matrices(
    found: Iterable[FileMatrix], format: str | None, out: Path | None
) -> dict[str, Any]:
    from catalogue.publish.document import Document

    kept, write = [], None
    for matrix in found:
        kept.append(matrix)
        if matrix.is_written and format and not write:
            if can_write(format, "matrices") or not matrix.family:  # or else its blocks will do
                write = matrix_writer(format)
    if write:
        emit(write(kept), out)
        return {}
    inline = _write_families(filter(None, (x.listed for x in kept)), format, out)
    if any(matrix.is_written for matrix in kept):
        inline["matrices"] = list(Document(matrices=kept).matrix_records())
    return inline


def dedupe(
    ctx: typer.Context,
    files: Files,
    v: V = None,
    group: GroupName = None,
    format: InputFormat = None,
    new: Annotated[
        bool, typer.Option("--new", help="Keep only the classes that the catalogue lacks.")
    ] = False,
    hadamard: Hadamard = False,
    out: Out = None,
    rejects: Rejects = None,
    as_json: Json = False,
) -> None:
    """Write one family of each class in the files, as JSON Lines by default.

    With --hadamard, a matrix is compared as it is written, and a family by the GS array of its
    blocks. If any class is kept as a matrix, all are written as matrices; LaTeX and Markdown
    get their blocks.
    """
    from catalogue.api import inputs
    from catalogue.formats.stream import check_readable

    if new and hadamard:
        raise CatalogueError(
            "--new cannot go with --hadamard: the catalogue stores no Hadamard classes"
        )
    check_readable(files)
    check_apart({"-o": out, "--rejects": rejects}, files)
    lacking = open_catalogue(ctx).lacking if new else None
    relation, noun = (HADAMARD_RELATION, "matrix") if hadamard else (RELATION, "family")
    written = None if as_json and not out else output_format(out, "jsonl")
    with watching(rejects) as watch:
        tally = Tally(watch=watch)
        options: dict[str, Any] = {"v": v, "group": group, "format": format, "tally": tally}
        if hadamard:
            inline = _write_matrices(inputs.dedupe_matrices(*files, **options), written, out)
        else:
            inline = _write_families(
                inputs.dedupe(*files, lacking=lacking, **options), written, out
            )
    if as_json:
        counts = {key: x for key, x in tally.to_json().items() if new or key != "new"}
        say_json(counts | {"classes": tally.new, "relation": relation} | inline)
    else:
        tell_problems(tally)
        tell(
            f"Read {counted(tally.read, noun)}: {counted(tally.new, 'class')}"
            f"{' that the catalogue lacks' if new else ''}, {tally.duplicate:,} duplicate, "
            f"{tally.rejected:,} rejected.\nClasses are up to {relation}."
        )
    raise typer.Exit(FINDING if tally.rejected else 0)


def equiv(
    ctx: typer.Context,
    first: Annotated[
        str, typer.Argument(metavar="X", help="A label, or a file with one family or matrix.")
    ],
    second: Annotated[str, typer.Argument(metavar="Y", help="Another.")],
    v: V = None,
    group: GroupName = None,
    hadamard: Hadamard = False,
    as_json: Json = False,
) -> None:
    """Print the moves that turn X into Y, or what tells them apart.

    With --hadamard, a file means its matrix, or the GS array of its blocks as given. A label means
    the matrix that `catalogue matrix` writes for it.
    """
    from catalogue.api.inputs import read_matrix
    from catalogue.maths.hadamard import compare_matrices

    if hadamard:
        matrices = [
            open_catalogue(ctx).matrix(name).entries
            if is_label(name)
            else read_matrix(name, v=v, group=group)
            for name in (first, second)
        ]
        with progress("Comparing"):
            result = compare_matrices(*matrices)
    else:
        result = compare(*(family_named(ctx, x, v=v, group=group) for x in (first, second)))
    if as_json:
        moves = [move.to_json() for move in result.moves]
        relation = HADAMARD_RELATION if hadamard else RELATION
        say_json(
            {
                "equivalent": result.equivalent,
                "reason": result.reason,
                "moves": moves,
                "relation": relation,
            }
        )
    else:
        verdict = "Equivalent" if result.equivalent else "Not equivalent"
        say(f"{verdict}{' as Hadamard matrices' if hadamard else ''}: {result.reason}.")
        if result.equivalent and not hadamard:
            say(
                "To turn the first into the second:"
                if result.moves
                else "Their blocks are the same."
            )
        for i, move in enumerate(result.moves, 1):
            say(f"  {i}. {move}")
    raise typer.Exit(0 if result.equivalent else FINDING)
