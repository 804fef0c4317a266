"""Chains of quotients, from the trivial one up to G, and how a command writes them.

A quotient that does not cover the one before it is a *side*: the next step keeps both images.
"""

from collections.abc import Sequence

from catalogue.errors import CatalogueError
from catalogue.maths.subgroups import generators_of, span, subgroups
from catalogue.search.quotients import Quotient, quotients
from catalogue.search.request import Link, parse_chain
from catalogue.search.space import Space

Chain = tuple[Quotient, ...]


def solved_after(solved: Chain, upper: Quotient) -> Chain:
    """Return the lower quotient, and perhaps the side, that a step to `upper` leaves.

    It is empty if there is no such step.
    """
    if not upper.new_characters(*solved).any():
        return ()
    if all(map(upper.covers, solved)):
        return (upper,)
    return (*solved, upper) if len(solved) == 1 else ()


def _link(quotient: Quotient) -> Link:
    group = quotient.orbits.group
    if sum(other.order == quotient.order for other in quotients(quotient.orbits)) == 1:
        return Link(quotient.order)
    return Link(quotient.order, generators_of(group, subgroups(group).members[quotient.place]))


def written_chain(chain: Sequence[Quotient]) -> str:
    """Name each quotient by its order and, if another has that order, by generators of N."""
    return ",".join(str(_link(quotient)) for quotient in chain[1:])


def named(space: Space, text: str) -> list[list[Quotient]]:
    """Return the quotients that each link can mean. The first, 1, and the last may be left out."""
    every, group = quotients(space.orbits), space.group
    found = []
    for link in parse_chain(text):
        fitting = [q for q in every if q.order == link.order]
        if link.generators:
            members = span(group, (g for g in link.generators if g < group.order))
            place = subgroups(group).place(members)
            fitting = [
                q for q in fitting if q.place == place and max(link.generators) < group.order
            ]
        if not fitting:
            known = written_chain(every)
            raise CatalogueError(
                f"--chain: the twist and the multipliers act on no quotient {link} of {group}; "
                f"choose from {known.replace(',', ' ')}"
            )
        if 1 < link.order < group.order:
            found.append(fitting)
    return [*found, every[-1:]]
