"""catalogue orders"""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli.options import Json, open_catalogue
from catalogue.cli.output import counted, say, say_json, say_table
from catalogue.maths.kinds import Kind

if TYPE_CHECKING:
    from catalogue.publish.orders import Order

Orders = Annotated[
    str | None,
    typer.Argument(metavar="[N|N1-N2]", help="An order such as 356, or a range such as 4-10000."),
]
KINDS = "symmetric|skew|any"
OfKind = Annotated[str, typer.Option("--kind", metavar=KINDS, help="The kind of Hadamard matrix.")]

_MOST_LISTED = 50


def _say_one(row: Order) -> None:
    verdict = "is built here" if row.steps else "is not built here"
    subject = {Kind.SYMMETRIC: "Order", Kind.SKEW: "Skew order", Kind.ANY: "Plain order"}[row.kind]
    option = "" if row.kind is Kind.SYMMETRIC else f" --kind {row.kind}"
    say(f"{subject} {row.order} {verdict}. {row.standing}", wrap=True)
    if row.steps:
        say()
        cells = [
            (s.order, s.kind, s.recipe, ", ".join(s.inputs), ", ".join(s.sources))
            for s in row.steps
        ]
        say_table(["Order>", "Matrix", "Recipe", "From", "Credit"], cells, fixed=2)
    if row.classes and row.classes > 1:
        order = row.steps[0].order
        say(
            f"This is one of {row.classes:,} stored classes that give order {order}. "
            f"`catalogue matrices {order}{option}` compares their matrices.",
            wrap=True,
        )
    for step in row.steps:
        if not set(step.others) <= set(row.known_from):
            say(f"For families with v = {step.order // 4}, see also {', '.join(step.others)}.")
    if row.wanted:
        say("\nAny one of these would settle it:")
        for text in row.wanted:
            say(f"  {text}")
    if row.citations:
        say()
    for source in row.citations:
        say(f"{source.key}: {source.citation}", wrap=True)
    if row.steps:
        command = f"catalogue matrix {row.order}{option} -o {row.order}.txt"
        say(f"\nTo have it, checked exactly: {command}")
    else:
        say(f"\nTo look for a family: {row.search}")


def _say_list(title: str, rows: list[Order], most: int | None = _MOST_LISTED) -> None:
    numbers = [str(row.order) for row in rows[:most]]
    if numbers:
        more = f" and {len(rows) - len(numbers):,} more" * (len(rows) > len(numbers))
        say(f"\n{title}: {', '.join(numbers)}{more}.", wrap=True)


def _say_summary(rows: list[Order], *, only_open: bool) -> None:
    from catalogue.publish.orders import AS_OF

    counts, title = Counter(row.status for row in rows), rows[0].kind.plural
    say(
        f"{title[0].upper()}{title[1:]}, {counted(len(rows), 'order')} from {rows[0].order} to "
        f"{rows[-1].order}: {counts['built']:,} built, {counts['reported']:,} only reported, "
        f"{counts['open']:,} open.",
        wrap=True,
    )
    undecided = [row for row in rows if row.status == "open"]
    _say_list(f"Open {AS_OF}", undecided, None if only_open else _MOST_LISTED)
    if only_open:
        return
    reported = [row for row in rows if row.status == "reported"]
    for keys in sorted({tuple(row.reported_by) for row in reported}):
        own = [row for row in reported if tuple(row.reported_by) == keys]
        _say_list(f"Only reported, by {', '.join(keys)}", own)
    _say_list("Built here, with no report in those sources", [r for r in rows if r.unreported])
    _say_list(
        "Built from known recipes, though not in the literature's table",
        [row for row in rows if row.steps and not row.reported_by and not row.unreported],
    )
    option = "" if rows[0].kind is Kind.SYMMETRIC else f" --kind {rows[0].kind}"
    say(
        f"\n`catalogue orders N{option}` gives a derivation, or what would settle the order.",
        wrap=True,
    )


def _say_each(rows: list[Order]) -> None:
    from catalogue.publish.orders import HEADERS, legend

    say_table([f"{HEADERS[0]}>", *HEADERS[1:]], (row.cells for row in rows), fixed=2)
    say()
    for note in legend(rows):
        say(note, wrap=True)


def orders(
    ctx: typer.Context,
    span: Orders = None,
    kind: OfKind = Kind.SYMMETRIC.value,
    only_open: Annotated[bool, typer.Option("--open", help="Only the open orders.")] = False,
    each: Annotated[bool, typer.Option("--all", help="A row for each order.")] = False,
    as_json: Json = False,
) -> None:
    """Which Hadamard matrices are built, reported or open. By default, up to 1000."""
    rows = open_catalogue(ctx).orders(span, kind=kind)
    shown = [row for row in rows if row.status == "open" or not only_open]
    if as_json:
        say_json({"orders": [row.to_json() for row in shown]})
    elif not rows:
        say(f"No multiple of 4 lies in {span}.")
    elif len(rows) == 1 and shown:
        _say_one(rows[0])
    elif each and shown:
        _say_each(shown)
    else:
        _say_summary(rows, only_open=only_open)
