"""catalogue list and show"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from catalogue.cli.held import identified, say_identity
from catalogue.cli.ingest import gives
from catalogue.cli.options import (
    GroupName,
    Json,
    Kind,
    MinMultipliers,
    OfSource,
    Sets,
    Symmetric,
    V,
    is_label,
    open_catalogue,
)
from catalogue.cli.output import FINDING, counted, say, say_json, say_table
from catalogue.maths.classes import Listed
from catalogue.maths.equivalence import RELATION
from catalogue.maths.fitting import Fitted, fitted
from catalogue.maths.group import Group
from catalogue.maths.integers import word_of
from catalogue.maths.parameters import parse_selection
from catalogue.maths.shapes import SHAPES
from catalogue.records import FileMatrix

if TYPE_CHECKING:
    from catalogue.api.catalogue import Catalogue
    from catalogue.maths.family import Family
    from catalogue.store.classes import Credit

_MULTIPLIERS_SHOWN = 24


def _symmetric(listed: Listed) -> str:
    group = listed.family_class.group
    return "".join(n for n, x in zip("ABCD", listed.masks, strict=True) if group.negate(x) == x)


def _details(listed: Listed) -> dict[str, Any]:
    found = listed.family_class
    sets = [str(placement.parameters) for placement in found.placements]
    return listed.to_json() | {
        "parameter_sets": sets,
        "kinds": found.kinds,
        "symmetric": list(_symmetric(listed)),
        "multiplier_count": found.multipliers,
        **({"type": str(found.border), "order": found.order} if found.border else {}),
    }


def _fitted(catalogue: "Catalogue", listed: Listed) -> Fitted:
    return fitted(listed, catalogue.edge(listed) if listed.family_class.border else None)


def _forms(form: Fitted) -> dict[str, Any]:
    """Any twisted form; and for a bordered class, its edge and the kind of matrix that it gives."""
    if not form.listed.family_class.border:
        return form.forms
    return {"matrix": form.edge and form.edge.kind, "edge": None} | form.forms


def _say_page(catalogue: "Catalogue", page: list[Listed]) -> None:
    """Bordered classes have a table of their own."""
    if unbordered := [x for x in page if not x.family_class.border]:
        headers = ["Label", "Parameters", "Symmetric", "Kind", "Earliest held"]
        rows = (
            [x.label, fitted(x).member.written, _symmetric(x), x.family_class.kinds[0], x.source]
            for x in unbordered
        )
        say_table(headers, rows, fixed=2)
        say()
    if bordered := [_fitted(catalogue, x) for x in page if x.family_class.border]:
        headers = ["Label", "Sizes", "Type", "Order>", "Matrix", "Earliest held"]
        cells = (
            [
                x.label,
                x.written,
                x.family_class.border,
                x.family_class.order,
                edge.kind if edge else "no edge",
                x.source,
            ]
            for _, x, _, edge in bordered
        )
        say_table(headers, cells, fixed=5)
        say()


def _by_group(counts: dict[str, int]) -> str:
    """Say how the count divides, unless all of it is in cyclic groups."""
    others = {Group.of(name): n for name, n in counts.items() if "x" in name}
    cyclic = [(f"Z{name}", n) for name, n in counts.items() if "x" not in name]
    if len(cyclic) > 1:
        cyclic = [("cyclic groups", sum(n for _, n in cyclic))]
    parts = [*cyclic, *sorted(others.items(), key=lambda part: part[0].order)]
    return f" ({', '.join(f'{n:,} in {place}' for place, n in parts)})" if others else ""


def list_classes(
    ctx: typer.Context,
    sets: Sets = None,
    source: OfSource = None,
    group: GroupName = None,
    kind: Kind = None,
    symmetric: Symmetric = None,
    min_multipliers: MinMultipliers = None,
    limit: Annotated[
        int, typer.Option(min=0, max=2**40, help="How many to print; 0 means all.")
    ] = 50,
    offset: Annotated[int, typer.Option(min=0, max=2**40, help="How many to skip.")] = 0,
    as_json: Json = False,
) -> None:
    """List the stored classes, a page at a time."""
    chosen = None if sets is None else parse_selection(sets)
    catalogue = open_catalogue(ctx)
    filters: dict[str, Any] = {"source": source, "group": group, "kind": kind}
    filters |= {"symmetric": symmetric, "min_multipliers": min_multipliers}
    counts = catalogue.count_by_group(chosen, **filters)
    total = sum(counts.values())
    page = list(catalogue.classes(chosen, limit=limit or None, offset=offset, **filters))
    if as_json:
        classes = [_details(x) | _forms(_fitted(catalogue, x)) | {"source": x.source} for x in page]
        say_json({"total": total, "groups": counts, "offset": offset, "classes": classes})
        return
    _say_page(catalogue, page)
    say(f"{counted(total, 'class')}{_by_group(counts)}, up to {RELATION}.", wrap=True)
    if page and len(page) < total:
        end = offset + len(page)
        more = f" Use --offset {end} for more, or --limit 0 for all." if end < total else ""
        say(f"These are {offset + 1:,} to {end:,}.{more}")


def _structure(listed: Listed, *, orbits: bool) -> dict[str, Any]:
    """The multipliers, the skew shapes, and the orbits if they are wanted."""
    from catalogue.maths.arrangements import member_of
    from catalogue.maths.multipliers import multipliers_of, orbit_form

    found = listed.family_class
    structure: dict[str, Any] = {"multiplier_maps": list(map(list, multipliers_of(found)))}
    skew_shapes = (shape for shape in SHAPES.values() if shape.is_skew and shape.has_twist)
    structure["skew_shapes"] = [shape.name for shape in skew_shapes if member_of(found, shape)]
    if orbits:
        units, representatives = orbit_form(listed)
        structure["orbits"] = {"multipliers": list(units), "blocks": representatives}
    return structure


def _say_blocks(blocks: list[list[int]], marks: list[str]) -> None:
    for name, block, mark in zip("ABCD", blocks, marks, strict=True):
        say(f"{name} = {str(block).replace(' ', '')}{mark}")


def _say_class(form: Fitted, structure: dict[str, Any]) -> None:
    from catalogue.maths.maps import written

    listed = form.member
    found, group = listed.family_class, listed.family_class.group
    sets = " and ".join(str(p.parameters) for p in found.placements) or listed.written
    say(listed.label, "bold")
    say(f"{sets} in {group}: {', '.join(found.kinds)}")
    if found.border:
        if structure["known"]:
            outcome = gives(found.order, structure["matrix"])
        else:
            outcome = f"for order {found.order}; catalogue matrix searches for an edge"
        say(f"Border of type {found.border}, {outcome}", wrap=True)
    if structure["skew_shapes"]:
        say(f"Skew shapes with a twist: {', '.join(structure['skew_shapes'])}")
    maps = [written(images) for images in structure["multiplier_maps"]]
    shown = [*maps[:_MULTIPLIERS_SHOWN], "…"] if len(maps) > _MULTIPLIERS_SHOWN else maps
    say(f"{counted(len(maps), 'multiplier')}: {', '.join(shown)}\n")
    marks = [" symmetric" if name in _symmetric(listed) else "" for name in "ABCD"]
    if form.twist:
        say(f"Twist σ = {form.written_twist}")
        marks = [" fixed by -σ", "", " σB", " fixed by σ"]
    if orbits := structure.get("orbits"):
        say(f"Orbit representatives for H = {{{','.join(map(str, orbits['multipliers']))}}}")
        _say_blocks(orbits["blocks"], marks)
    elif form.twist:
        _say_blocks(listed.blocks, marks)
    else:
        for i, mask in enumerate(listed.masks):
            is_skew = not mask & group.negate(mask) and 2 * mask.bit_count() + 1 == group.order
            if is_skew:
                marks[i] += " skew"
        _say_blocks(listed.blocks, marks)
    if not orbits:
        for name, items in form.edge_lines.items():
            say(f"{name.capitalize()}: {' '.join(items)}")
    if found.is_golay:
        say("\nAs a periodic Golay pair:")
        for name, i in ("P", 3), ("Q", 0):
            say(f"{name} = {word_of(found.form[i], group.order)}")


def _say_credits(credits: list["Credit"]) -> None:
    say("\nFound by:" if credits else "\nThis class is not in the catalogue.")
    for credit in credits:
        place = f"{credit.file}:{credit.line}" if credit.line else credit.file
        again = f", and {credit.occurrences - 1:,} more" if credit.occurrences > 1 else ""
        earliest = ", earliest" if credit.first else ""
        say(f"  {credit.source.key} ({credit.source.date}{earliest})", "bold")
        if credit.source.citation != credit.source.key:
            say(f"    {credit.source.citation}")
        say(f"    import {credit.import_id}, {place}{again}", "dim")


def _show_class(
    catalogue: "Catalogue", family: "Family", *, orbits: bool, quietly: bool
) -> dict[str, Any]:
    """Print the family's class, and return it for JSON."""
    from catalogue.api.literature import in_print_beside

    listed, credits = Listed.of(family.family_class), catalogue.credits(family)
    structure, in_print = _structure(listed, orbits=orbits), in_print_beside(family.family_class)
    form = _fitted(catalogue, listed)
    structure |= {"twisted": None} | _forms(form) | {"known": bool(credits)}
    if not quietly:
        _say_class(form, structure)
        _say_credits(credits)
        if in_print:
            say(f"{' and '.join(in_print)} had a family at v = {family.v}. We lack its blocks.")
    finders = {"credits": [credit.to_json() for credit in credits]}
    return _details(listed) | structure | finders | {"in_print_at_v": in_print}


def show(
    ctx: typer.Context,
    name: Annotated[
        str,
        typer.Argument(
            metavar="LABEL|FILE",
            help="A label, a unique prefix of one, or a file with one family or matrix.",
        ),
    ],
    v: V = None,
    group: GroupName = None,
    orbits: Annotated[
        bool, typer.Option("--orbits", help="Print the blocks as orbit representatives.")
    ] = False,
    time: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            min=0,
            help="Seconds to spend on a matrix; by default 60. Past order 256, it also asks for "
            "the 4-profile.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show one class: its blocks, its multipliers, and everyone who found it.

    Of a matrix, show its invariants, and which of ours is equivalent to it.
    """
    if is_label(name):
        given: Family | FileMatrix = open_catalogue(ctx).family(name)
    else:
        from catalogue.api.inputs import read_family_or_square

        given = read_family_or_square(name, v=v, group=group)
    catalogue, record, identity = open_catalogue(ctx), {}, None
    if isinstance(given, FileMatrix):
        identity = identified(catalogue, given.entries, time)
        record = {"as_matrix": identity.to_json()}
        if not as_json:
            say_identity(identity, in_array=given.family is not None)
    if family := given.family if isinstance(given, FileMatrix) else given:
        record = _show_class(catalogue, family, orbits=orbits, quietly=as_json) | record
    if as_json:
        say_json(record)
    raise typer.Exit(FINDING if identity and not identity.hadamard else 0)
