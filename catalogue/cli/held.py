"""catalogue matrices, and what show says of a matrix"""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.cli.options import Json, Out, open_catalogue, output_format
from catalogue.cli.orders import OfKind
from catalogue.cli.output import counted, emit, progress, say, say_json, say_some
from catalogue.files import check_writable
from catalogue.maths.equivalence import HADAMARD_RELATION
from catalogue.maths.kinds import Kind
from catalogue.publish import matrix_writer
from catalogue.records import FileMatrix

if TYPE_CHECKING:
    from catalogue.api.catalogue import Catalogue
    from catalogue.api.held import Held, Identity, Inequivalent
    from catalogue.maths.matrices import Matrix

_MOVES = "up to permuting and negating rows and columns"


def _holdings(result: Identity | Inequivalent) -> str:
    total = counted(result.of_classes + result.of_recipes, "matrix")
    return f"{total}: {result.of_classes:,} of stored classes and {result.of_recipes:,} of recipes"


def identified(catalogue: Catalogue, matrix: Matrix, time: float | None) -> Identity:
    with progress("Matrix", 1) as advance:
        return catalogue.identify(matrix, time=time, watch=lambda note, done: advance(done, note))


def _was_refused(identity: Identity) -> bool:
    """Whether the comparison could not start, for want of igraph or past the limit."""
    return bool(identity.obstacle) and not identity.of_classes + identity.of_recipes


def _say_invariants(identity: Identity) -> None:
    automorphisms, profile = identity.automorphisms, identity.four_profile
    say(f"Rank over GF(2), once normalised: {identity.binary_rank}")
    counts = profile and " ".join(f"{value}:{count}" for value, count in profile.items())
    missing = "not worked out; a longer --time may do it"
    say(
        f"4-profile, as value:count: {missing if profile is None else counts or 'empty'}", wrap=True
    )
    if not _was_refused(identity):
        say(f"Order of the automorphism group: {automorphisms or missing}", wrap=True)


def _comparison(identity: Identity) -> str:
    if match := identity.match:
        return f"Equivalent to {match}, {_MOVES}."
    if _was_refused(identity):
        return f"It was not compared with our matrices: {identity.obstacle}."
    if not identity.of_classes + identity.of_recipes:
        return "The catalogue has no matrix of this order to compare it with."
    if identity.obstacle:
        return (
            f"Undecided: {identity.obstacle} after {identity.compared:,} of our "
            f"{_holdings(identity)}. Give a longer --time."
        )
    return (
        f"Compared, {_MOVES}, with our {_holdings(identity)}. None is equivalent. That does not "
        "make it new: a class or a recipe has other matrices, and so has the literature."
    )


def say_identity(identity: Identity, *, in_array: bool) -> None:
    noun = "A Hadamard matrix" if identity.hadamard else "A matrix of ±1"
    kinds = [kind for kind in ("symmetric", "skew") if getattr(identity, kind)]
    kind = " and ".join(kinds) or "neither symmetric nor skew"
    say(f"{noun} of order {identity.order}, {kind} as given.", "bold", wrap=True)
    if identity.hadamard:
        _say_invariants(identity)
        say(f"\n{_comparison(identity)}", wrap=True)
    else:
        say(f"It is not Hadamard: {identity.fault}.")
    if in_array:
        say("\nIt is in a known array, and this is the class of its blocks:\n")


def _name(held: Held, kind: Kind) -> str:
    name = held.recipe or str(held.label)
    return f"{name} [{held.array}]" if kind is Kind.ANY else name


def _say_count(result: Inequivalent) -> None:
    count, kind, order = len(result.classes), result.kind, result.order
    if not result.of_classes + result.of_recipes:
        say(f"The catalogue holds no {kind.noun} of order {order}.")
        return
    counted_classes = counted(count, f"inequivalent {kind.noun}")
    least = "" if result.complete else "At least "
    say(f"{least}{counted_classes} of order {order}, {_MOVES}.", "bold", wrap=True)
    some = "" if result.complete else f"{result.compared:,} of "
    say(
        f"That is among {some}our {_holdings(result)}. A class or a recipe has other matrices, "
        "which are not counted.",
        wrap=True,
    )
    if not result.complete:
        say("The time ran out. Give a longer --time, or none.")
    if shared := [members for members in result.classes if len(members) > 1]:
        say("\nEquivalent to each other:")
        say_some([" = ".join(_name(held, kind) for held in members) for members in shared])


def matrices(
    ctx: typer.Context,
    order: Annotated[int, typer.Argument(metavar="ORDER", help="Such as 92.")],
    kind: OfKind = Kind.SYMMETRIC.value,
    time: Annotated[
        float | None,
        typer.Option(metavar="S", min=0, help="Stop after so many seconds, with a lower bound."),
    ] = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Count our inequivalent Hadamard matrices of an order. -o writes one of each class."""
    write = out and matrix_writer(output_format(out, "words"))
    if out:
        check_writable(out)
    catalogue = open_catalogue(ctx)
    with progress("Matrices", 1) as advance:
        result = catalogue.inequivalent(
            order, kind=kind, time=time, watch=lambda note, done: advance(done, note)
        )
    if write:
        emit(write(FileMatrix(entries, 0) for entries in result.matrices()), out)
    if as_json:
        say_json(result.to_json() | {"relation": HADAMARD_RELATION})
    else:
        _say_count(result)
