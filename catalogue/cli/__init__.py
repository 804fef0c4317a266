"""The command line. Commands parse, call the library, and print."""

import atexit
import gc
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from catalogue.cli import (
    browse,
    exports,
    families,
    held,
    ingest,
    matrices,
    orders,
    prospects,
    search,
    sources,
    status,
    upkeep,
)
from catalogue.cli.options import DAMAGED
from catalogue.cli.output import FAILED, FINDING, INTERRUPTED, tell
from catalogue.cli.streams import prepare_streams, silence
from catalogue.errors import CatalogueError
from catalogue.version import __version__


@contextmanager
def _stopping_cleanly() -> Iterator[list[int]]:
    """Let a request to end act like Ctrl-C, which cleans up. Yield the list of those that come."""
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    with ExitStack() as stack:
        for name in "SIGTERM", "SIGHUP":
            with suppress(AttributeError, ValueError):  # not on this system, or in this thread
                if signal.getsignal(number := getattr(signal, name)) == signal.SIG_DFL:
                    stack.callback(signal.signal, number, signal.signal(number, stop))
        yield received


class _Commands(TyperGroup):
    """The one place where errors become a message and an exit status."""

    def make_context(self, *arguments: Any, **options: Any) -> Any:
        prepare_streams()
        try:
            return super().make_context(*arguments, **options)
        except BrokenPipeError:
            silence(sys.stdout)
            raise typer.Exit(0) from None

    def invoke(self, ctx: Any) -> Any:
        with _stopping_cleanly() as signals:
            status = self._status(ctx)
        if signals:
            status = 128 + signals[0]
        elif not status and ctx.meta.get(DAMAGED) and ctx.invoked_subcommand != "equiv":
            status = FINDING  # which from equiv would mean that the two are not equivalent
        if status:
            raise typer.Exit(status)

    def _status(self, ctx: Any) -> int:
        try:
            super().invoke(ctx)
            return 0
        except typer.Exit as done:
            return done.exit_code
        except BrokenPipeError:
            silence(sys.stdout)
            return 0
        except KeyboardInterrupt:
            tell("Interrupted.")
            return INTERRUPTED
        except OSError as error:
            message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        except MemoryError:
            message = "out of memory"
        except CatalogueError as error:
            message = str(error)
        tell(f"error: {message}", "red")
        return FAILED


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
    atexit.register(gc.freeze)  # spares the last collection, which is a fifth of a short command


app.command()(status.status)
app.command("import")(ingest.import_files)
app.command()(families.dedupe)
app.command()(families.equiv)
app.command("list")(browse.list_classes)
app.command()(browse.show)
app.command()(search.search)
app.command()(prospects.prospects)
app.command()(ingest.construct)
app.command()(orders.orders)
app.command()(matrices.matrix)
app.command()(held.matrices)
app.command()(exports.cite)
app.command()(ingest.retract)
app.command()(upkeep.verify)
app.command()(upkeep.backup)
app.command()(upkeep.restore)
app.command()(upkeep.init)
app.add_typer(exports.app, name="export")
app.add_typer(sources.app, name="source")
