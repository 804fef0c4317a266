"""catalogue init, verify, backup and restore"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from catalogue.cli.options import Json, open_catalogue
from catalogue.cli.output import FINDING, counted, progress, say, say_json
from catalogue.errors import CatalogueError

_MOST_DAMAGE = 50

if TYPE_CHECKING:
    from catalogue.api.catalogue import Catalogue


def holdings(catalogue: "Catalogue", source: str | None = None) -> tuple[dict[str, int], str]:
    """Count the classes of GS families and the bordered ones, for JSON and in words."""
    every, bordered = (catalogue.count(source=source, kind=kind) for kind in ("any", "bordered"))
    beside = f" of GS families and {bordered:,} bordered" if bordered else ""
    counts = {"classes": every - bordered, "bordered": bordered}
    return counts, counted(every - bordered, "class") + beside


def init(
    ctx: typer.Context,
    empty: Annotated[
        bool, typer.Option("--empty", help="Make one that never receives shipped data.")
    ] = False,
    reload: Annotated[
        bool, typer.Option("--reload", help="Bring back shipped data that was retracted.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Create a catalogue. Any other command does so too, on first use."""
    from catalogue.store.database import is_absent, path_for

    path = path_for(ctx.obj)
    if empty and not is_absent(path):
        raise CatalogueError(
            f"{path} exists already, so it was left untouched; choose another with --db"
        )
    catalogue = open_catalogue(ctx, empty=empty)
    if reload:
        catalogue.reload()
    counts, held = holdings(catalogue)
    if as_json:
        say_json({"path": str(catalogue.path)} | counts)
    else:
        say(f"{catalogue.path} holds {held}.")


def _entries(entries: list[dict[str, Any]]) -> list[str]:
    return [f"{e['parameters']} {','.join(e['flags'])} ({e['source']})" for e in entries]


def verify(ctx: typer.Context, as_json: Json = False) -> None:
    """Recheck the whole catalogue, and list conflicts and claims without evidence."""
    catalogue = open_catalogue(ctx)
    with progress("Verifying") as advance:
        audit = catalogue.verify(lambda done: advance(done, f"{done:,} rows"))
    if as_json:
        say_json(audit.to_json())
    else:
        more = len(audit.damage) - _MOST_DAMAGE
        sections = {
            "Flags that the evidence supports but a source omits": _entries(audit.omitted),
            "Claims without evidence": _entries(audit.unbacked),
            "Conflicts": audit.conflicts,
            "Damage": audit.damage[:_MOST_DAMAGE] + ([f"… and {more:,} more"] if more > 0 else []),
        }
        for title, lines in sections.items():
            say(f"{title}:" if lines else f"{title}: none", "bold")
            for line in lines:
                say(f"  {line}")
        checked = counted(audit.classes, "class"), counted(audit.occurrences, "occurrence")
        verdict = "all is sound" if audit.ok else "the check failed"
        say(f"Checked {', '.join(checked)} and {counted(audit.runs, 'run')}: {verdict}.")
    raise typer.Exit(0 if audit.ok else FINDING)


def backup(
    ctx: typer.Context,
    out: Annotated[Path, typer.Argument(metavar="OUT", help="The copy to write.")],
    force: Annotated[
        bool, typer.Option("--force", help="Replace OUT even if it is no earlier copy of this.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Write a consistent copy of the catalogue, even while it is in use."""
    open_catalogue(ctx).backup(out, force=force)
    if as_json:
        say_json({"path": str(out)})
    else:
        say(f"Wrote {out}.")


def restore(
    ctx: typer.Context,
    copy: Annotated[Path, typer.Argument(metavar="BACKUP", help="The copy to go back to.")],
    as_json: Json = False,
) -> None:
    """Put a backup in the catalogue's place. The file that was there is kept beside it."""
    from catalogue.api.catalogue import Catalogue
    from catalogue.store.database import path_for

    path = path_for(ctx.obj)
    kept = Catalogue.restore(copy, path)
    if as_json:
        say_json({"path": str(path), "kept": kept and str(kept)})
    else:
        say(f"Restored {path} from {copy}." + (f" What it held is kept as {kept}" if kept else ""))
