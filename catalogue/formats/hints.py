"""What prose says about the blocks near it: parameter sets, flags, v and multipliers."""

import re
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.formats.pieces import BREAK, Context, Event
from catalogue.limits import MAX_V
from catalogue.maths.parameters import ParameterSet
from catalogue.records import FLAG_ORDER, Problem, Statement

_N = r"\s*([0-9]{1,9})\s*"
_FLAG = r"(?:AD|A|D|T|X|No|\?)(?:\s*[\^\\]?\s*\*)?"
_HINT = re.compile(
    rf"""\({_N};{_N},{_N},{_N},{_N}(?:;{_N})?\)
        (?P<group>[\s,"|&]*(?:in\s+)?Z_?[0-9]{{1,4}}(?:\s*[x×]\s*Z_?[0-9]{{1,4}}){{1,11}})?
        (?:\s*[&|]\s*[{{]?\s*(?P<flags>{_FLAG}(?:\s*,\s*{_FLAG})*)
            (?=[\s}}*^]*(?:[&|]|$)))?
    | \b(?:H|(?i:multipliers?|subgroup))["']?\s*(?::=|=|:)?\s*[\[{{<⟨(]?
        (?P<multipliers>(?<![A-Za-z]H)(?<!H)[0-9]{{1,4}}(?:\s*,\s*[0-9]{{1,4}}){{0,999}}+)
        (?![0-9])\s*[\]}}>⟩)]?
    | \b(?:(?P<key>[vnpN])["']?\s*(?::=|=|:)
        |(?P<word>(?i:length|order|modulo|mod))["']?\s*(?::=|=|:)?|Z_?\{{?)
        \s*(?P<order>[0-9]{{1,9}})(?![0-9])(?P<more>(?:,\ ?[0-9]+)++(?=\s*(?:[A-Za-z.]|$)))?
    """,
    re.VERBOSE,
)
_OTHER_CELL = re.compile(r"\s*&\s*([A-Za-z][A-Za-z, ]{0,20}?)\s*(?:&|$)")
_MAY_HINT = re.compile(r"[(A-Za-z]")


class Stretch(NamedTuple):
    """Part of a line with its hints taken out, and what they said."""

    text: str
    context: Context


def orders_meant(key: str, number: int) -> tuple[int, ...]:
    """Return what v may be, if the text gives this number: n and order may also mean 4v."""
    either = key.lower() in ("n", "order") and number % 4 == 0
    return (number // 4, number) if either else (number,)


def statement(parameters: str, flags: list[str], file: str, line: int) -> Statement | Problem:
    """Return a table's entry as a claim, or a warning if it cannot be one."""
    try:
        if unknown := set(flags) - set(FLAG_ORDER):
            raise CatalogueError(f"{min(unknown)!r} is not a flag")
        return Statement(ParameterSet.parse(parameters), tuple(flags), line)
    except CatalogueError as error:
        return Problem(file, line, "warning", f"the claim is not stored: {error}")


def read_hints(text: str, context: Context, file: str, line: int) -> Iterator[Stretch | Event]:
    """Yield the stretches of a line with its hints taken out, each with its context.

    A parameter set starts a new stretch. Any other hint holds for its whole stretch.
    """
    stretch, position = "", 0
    for hint in _HINT.finditer(text) if _MAY_HINT.search(text) else ():
        if hint["multipliers"] and not _are_multipliers(hint):
            continue
        stretch, position = f"{stretch}{text[position : hint.start()]} _ ", hint.end()
        if hint["multipliers"]:
            context = context._replace(multipliers=tuple(map(int, hint["multipliers"].split(","))))
        elif hint["order"]:
            orders = orders_meant(hint["key"] or hint["word"] or "", int(hint["order"]))
            if not hint["more"] and not set(orders) & set(context.orders):
                context = context._replace(factors=None, orders=orders, heading=None)
        else:
            heading = tuple(map(int, hint.groups()[:5]))
            factors = tuple(map(int, re.findall("[0-9]+", hint["group"] or "")))
            stated = factors if factors and prod(factors) == heading[0] <= MAX_V else None
            after = context._replace(factors=stated, orders=heading[:1], heading=heading)
            trails = not position < len(text.rstrip()) and re.search("[0-9+]", stretch)
            yield Stretch(stretch, after if trails and not hint["flags"] else context)
            yield BREAK
            stretch, context = "", after
            parameters = hint[0][: hint[0].index(")") + 1]
            if hint["flags"] and not factors:
                printed = re.findall(r"AD|No|[ADTX?]", hint["flags"])
                yield statement(parameters, printed, file, line)
            elif cell := _OTHER_CELL.match(text, position):
                yield statement(parameters, [cell[1]], file, line)
    yield Stretch(stretch + text[position:], context)


def _are_multipliers(hint: re.Match[str]) -> bool:
    """H also names a matrix or a block, and a subgroup holds no 0 and no number twice."""
    numbers = [int(n) for n in hint["multipliers"].split(",")]
    return 0 not in numbers and len(set(numbers)) == len(numbers) and numbers != [1]
