"""The command line. Commands parse, call the library, and print."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from catalogue.cli import (
    browse,
    exports,
    families,
    ingest,
    matrices,
    search,
    sources,
    status,
    upkeep,
)
from catalogue.cli.output import FAILED, INTERRUPTED, tell
from catalogue.errors import CatalogueError
from catalogue.version import __version__


class _Commands(TyperGroup):
    """The one place where errors become a message and an exit status."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(0) from None
        except KeyboardInterrupt:
            tell("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None
        except OSError as error:
            message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        except MemoryError:
            message = "out of memory"
        except CatalogueError as error:
            message = str(error)
        tell(f"error: {message}", "red")
        raise typer.Exit(FAILED)


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"propus-catalogue {__version__}")
        raise typer.Exit


@app.callback()
def main(
    ctx: typer.Context,
    db: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="The catalogue. By default CATALOGUE_DB, or a file in your data directory.",
        ),
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """A catalogue of propus families and symmetric Hadamard matrices.

    Start with: catalogue status 43

    Exit status: 0 done; 1 a finding, such as a rejected family; 2 could not run.
    """
    ctx.obj = db
    gc.set_threshold(100_000)  # batches of tuples would set off a collection for every 700


app.command()(status.status)
app.command("import")(ingest.import_files)
app.command()(families.dedupe)
app.command()(families.equiv)
app.command("list")(browse.list_classes)
app.command()(browse.show)
app.command()(search.search)
app.command()(ingest.construct)
app.command()(matrices.matrix)
app.command()(ingest.retract)
app.command()(upkeep.verify)
app.command()(upkeep.backup)
app.command()(upkeep.init)
app.add_typer(exports.app, name="export")
app.add_typer(sources.app, name="source")
