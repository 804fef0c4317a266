"""catalogue list and show"""

from typing import Annotated

import typer

from catalogue.cli.options import GroupName, Json, OfSource, Sets, open_catalogue
from catalogue.cli.output import counted, say, say_json, say_table
from catalogue.maths.equivalence import RELATION
from catalogue.maths.parameters import parse_selection
from catalogue.records import Listed


def _symmetric(listed: Listed) -> str:
    group = listed.family_class.group
    return "".join(n for n, x in zip("ABCD", listed.masks, strict=True) if group.negate(x) == x)


def _details(listed: Listed) -> dict[str, object]:
    found = listed.family_class
    sets = [str(placement.parameters) for placement in found.placements]
    return listed.to_json() | {
        "parameter_sets": sets,
        "kinds": found.kinds,
        "symmetric": list(_symmetric(listed)),
    }


def list_classes(
    ctx: typer.Context,
    sets: Sets = None,
    source: OfSource = None,
    group: GroupName = None,
    limit: Annotated[
        int, typer.Option(min=0, max=2**40, help="How many to print; 0 means all.")
    ] = 50,
    offset: Annotated[int, typer.Option(min=0, max=2**40, help="How many to skip.")] = 0,
    as_json: Json = False,
) -> None:
    """List the stored classes, a page at a time."""
    chosen = None if sets is None else parse_selection(sets)
    catalogue = open_catalogue(ctx)
    total = catalogue.count(chosen, source=source, group=group)
    page = list(
        catalogue.classes(chosen, source=source, group=group, limit=limit or None, offset=offset)
    )
    if as_json:
        classes = [_details(listed) | {"source": listed.source} for listed in page]
        say_json({"total": total, "offset": offset, "classes": classes})
        return
    if page:
        rows = (
            [x.label, x.heading.partition(" ")[0], _symmetric(x), x.family_class.kinds[0], x.source]
            for x in page
        )
        say_table(["Label", "Parameters", "Symmetric", "Kind", "Earliest source"], rows, fixed=2)
        say()
    say(f"{counted(total, 'class')}, up to {RELATION}.", wrap=True)
    if page and len(page) < total:
        end = offset + len(page)
        more = f" Use --offset {end} for more, or --limit 0 for all." * (end < total)
        say(f"These are {offset + 1:,} to {end:,}.{more}")


def show(
    ctx: typer.Context,
    label: Annotated[
        str, typer.Argument(metavar="LABEL", help="A label, or a unique prefix of one.")
    ],
    as_json: Json = False,
) -> None:
    """Show one class: its blocks, and everyone who found it."""
    catalogue = open_catalogue(ctx)
    found, credits = catalogue.family(label).family_class, catalogue.credits(label)
    listed = Listed.of(found)
    if as_json:
        say_json(_details(listed) | {"credits": [credit.to_json() for credit in credits]})
        return
    sets = " and ".join(str(p.parameters) for p in found.placements) or listed.heading.split()[0]
    say(listed.label, "bold")
    say(f"{sets} in {found.group}: {', '.join(found.kinds)}\n")
    for name, block, mask in zip("ABCD", listed.blocks, listed.masks, strict=True):
        skew = not mask & found.group.negate(mask) and 2 * len(block) + 1 == found.group.order
        mark = " symmetric" * (name in _symmetric(listed)) + " skew" * skew
        say(f"{name} = {str(block).replace(' ', '')}{mark}")
    if found.is_golay:
        from catalogue.maths.integers import word_of

        say("\nAs a periodic Golay pair:")
        for name, i in ("P", 3), ("Q", 0):
            say(f"{name} = {word_of(found.form[i], found.group.order)}")
    say("\nFound by:")
    for credit in credits:
        place = f"{credit.file}:{credit.line}" if credit.line else credit.file
        again = f", and {credit.occurrences - 1:,} more" * (credit.occurrences > 1)
        say(f"  {credit.source.key} ({credit.source.date}{', earliest' * credit.first})", "bold")
        if credit.source.citation != credit.source.key:
            say(f"    {credit.source.citation}")
        say(f"    import {credit.import_id}, {place}{again}", "dim")
