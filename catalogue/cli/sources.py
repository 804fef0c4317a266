"""catalogue source"""

from typing import Annotated

import typer

from catalogue.cli.options import Json, open_catalogue
from catalogue.cli.output import counted, say, say_json, say_table
from catalogue.cli.upkeep import holdings

app = typer.Typer(no_args_is_help=True, help="Add, list and show the sources that get credit.")

Key = Annotated[str, typer.Argument(metavar="KEY", help="A short name, such as smith2026.")]


@app.command()
def add(
    ctx: typer.Context,
    key: Key,
    authors: Annotated[
        list[str] | None,
        typer.Option(
            "--authors", "--author", help="Names, with commas between them. May be repeated."
        ),
    ] = None,
    title: Annotated[str | None, typer.Option(help="The title.")] = None,
    year: Annotated[
        int | None, typer.Option(help="The year, which decides who had a class first.")
    ] = None,
    month: Annotated[int | None, typer.Option(help="The month, from 1 to 12.")] = None,
    arxiv: Annotated[
        str | None, typer.Option(help="The arXiv number. It gives the date too.")
    ] = None,
    doi: Annotated[str | None, typer.Option(help="The DOI.")] = None,
    url: Annotated[str | None, typer.Option(help="A web address.")] = None,
    note: Annotated[str | None, typer.Option(help="Anything else that a citation needs.")] = None,
    journal: Annotated[str | None, typer.Option(help="The journal.")] = None,
    volume: Annotated[str | None, typer.Option(help="The journal's volume.")] = None,
    pages: Annotated[str | None, typer.Option(help="The pages, such as 227-234.")] = None,
    as_json: Json = False,
) -> None:
    """Add a source, or set these fields of an existing one."""
    from catalogue.store.sources import Source

    names = ", ".join(authors) if authors else None
    given = Source(key, names, title, year, month, arxiv, doi, url, note, journal, volume, pages)
    source = open_catalogue(ctx).add_source(given)
    if as_json:
        say_json(source.to_json())
    else:
        say(f"{source.key}: {source.citation}")


@app.command("list")
def list_sources(ctx: typer.Context, as_json: Json = False) -> None:
    """List the sources, oldest first."""
    sources = open_catalogue(ctx).sources()
    if as_json:
        say_json({"sources": [source.to_json() for source in sources]})
    else:
        say_table(
            ["Key", "Date", "Authors", "Title"],
            ([s.key, s.date, s.authors or "", s.title or ""] for s in sources),
            fixed=2,
        )


@app.command()
def show(ctx: typer.Context, key: Key, as_json: Json = False) -> None:
    """Show a source, and its imports with the numbers that retract takes."""
    catalogue = open_catalogue(ctx)
    source, imports = catalogue.source(key), catalogue.imports(key)
    counts, held = holdings(catalogue, key)
    if as_json:
        say_json(source.to_json() | counts | {"imports": [i.to_json() for i in imports]})
        return
    say(f"{source.key} ({source.date})", "bold")
    if source.citation != source.key:
        say(source.citation)
    say(f"{held}, in {counted(len(imports), 'import')}.\n")
    if imports:
        rows = ([i.id, i.time[:10], f"{i.families:,}", i.file] for i in imports)
        say_table(["Import>", "Date", "Families>", "From"], rows, fixed=3)
