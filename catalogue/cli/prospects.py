"""catalogue prospects"""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli.options import GroupName, Json, Sets, open_catalogue
from catalogue.cli.output import counted, duration, progress, say, say_json, say_table
from catalogue.cli.search import BorderType, MatrixKind, Order
from catalogue.maths.parameters import parse_selection
from catalogue.maths.shapes import TWISTED
from catalogue.search.request import parse_memory

if TYPE_CHECKING:
    from catalogue.api.prospects import ProspectRow

_ROWS, _ROWS_OF_ONE_ORDER = 20, 3


def _track(values: list[int]) -> Iterator[int]:
    with progress("Estimating", len(values)) as advance:
        for done, v in enumerate(values):
            advance(done, f"v = {v}")
            yield v


def _roughly(number: float) -> str:
    """Two significant digits, with an exponent only from a million up."""
    return f"{float(f'{number:.2g}'):,g}"


def _history(row: "ProspectRow") -> str:
    if row.found:
        return "found"
    return duration(row.tried_seconds) if row.tried_seconds else ""


def prospects(
    ctx: typer.Context,
    sets: Sets = None,
    order: Order = None,
    kind: MatrixKind = None,
    border: BorderType = None,
    only_open: Annotated[
        bool, typer.Option("--open", help="Every space for each order 4v that is open.")
    ] = False,
    open_sets: Annotated[
        bool, typer.Option("--open-sets", help="Only where a find settles an open parameter set.")
    ] = False,
    group: GroupName = None,
    memory: Annotated[
        str,
        typer.Option(metavar="SIZE", help="Estimate for this much memory in each job of a lift."),
    ] = "1G",
    every: Annotated[
        bool, typer.Option("--all", help="List every space, not the best 20.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Rank search spaces by the expected time to a find. By default, for odd v below 250."""
    chosen, size = parse_selection(sets) if sets else None, parse_memory(memory)
    rows = open_catalogue(ctx).prospects(
        chosen,
        only_open=only_open,
        open_sets=open_sets,
        group=group,
        memory=size,
        order=order,
        kind=kind,
        border=border,
        track=_track,
    )
    if as_json:
        return say_json({"prospects": [row.to_json() for row in rows]})
    if not rows:
        return say(f"No space {'of an open order ' if only_open else ''}expects a family there.")
    most = _ROWS_OF_ONE_ORDER if len({row.order for row in rows}) > 1 else _ROWS
    shown: list[ProspectRow] = []
    places = Counter[int]()
    for row in rows:
        places[row.order] += 1
        if every or (places[row.order] <= most and len(shown) < _ROWS):
            shown.append(row)
    columns: dict[str, list[object]] = {
        "Order>": [row.order for row in shown],
        "Group": [row.group for row in shown],
        "Border": [row.border or "" for row in shown],
        "Shape": ["" if row.shape == TWISTED.name else row.shape for row in shown],
        "Twist": [row.twist for row in shown],
        "H": [row.multipliers for row in shown],
        "Sizes": [",".join(map(str, row.sizes)) for row in shown],
        "Method": [row.method for row in shown],
        "Classes>": [_roughly(row.classes) for row in shown],
        "To a find>": [duration(row.seconds) for row in shown],
    }
    used = {name: cells for name, cells in columns.items() if any(cells)}
    say_table([*used, "Tried>"], zip(*used.values(), map(_history, shown), strict=True), fixed=2)
    say(f"{len(shown):,} of {counted(len(rows), 'space')}. Times are for one core. For the first:")
    return say(f"  {rows[0].command} --first")
