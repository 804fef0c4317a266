"""catalogue dedupe and equiv"""

from typing import Annotated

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
)
from catalogue.cli.output import FINDING, counted, emit, say, say_json, tell
from catalogue.cli.problems import tell_problems, watching
from catalogue.errors import CatalogueError
from catalogue.files import check_apart
from catalogue.maths.equivalence import HADAMARD_RELATION, RELATION, compare
from catalogue.maths.fitting import fitted
from catalogue.records import Tally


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
    """Write one family of each class in the files, as JSON Lines by default."""
    from catalogue.api import inputs
    from catalogue.formats.stream import check_readable
    from catalogue.publish import format_for, render_families

    if new and hadamard:
        raise CatalogueError(
            "--new cannot go with --hadamard: the catalogue stores no Hadamard classes"
        )
    check_readable(files)
    check_apart({"-o": out, "--rejects": rejects}, files)
    lacking = open_catalogue(ctx).lacking if new else None
    relation = HADAMARD_RELATION if hadamard else RELATION
    with watching(rejects) as watch:
        tally = Tally(watch=watch)
        kept = inputs.dedupe(
            *files, v=v, group=group, format=format, hadamard=hadamard, lacking=lacking, tally=tally
        )
        inline = {"families": [fitted(x).to_json() for x in kept]} if as_json and not out else {}
        if not inline:
            emit(render_families(kept, format_for(out, "jsonl")), out)
    if as_json:
        counts = {key: x for key, x in tally.to_json().items() if new or key != "new"}
        say_json(counts | {"classes": tally.new, "relation": relation} | inline)
    else:
        tell_problems(tally)
        tell(
            f"Read {counted(tally.read, 'family')}: {counted(tally.new, 'class')}"
            f"{' that the catalogue lacks' if new else ''}, {tally.duplicate:,} duplicate, "
            f"{tally.rejected:,} rejected.\nClasses are up to {relation}."
        )
    raise typer.Exit(FINDING if tally.rejected else 0)


def equiv(
    ctx: typer.Context,
    first: Annotated[str, typer.Argument(metavar="X", help="A label, or a file with one family.")],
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
        result = compare_matrices(
            *(
                open_catalogue(ctx).matrix(name).entries
                if is_label(name)
                else read_matrix(name, v=v, group=group)
                for name in (first, second)
            )
        )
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
