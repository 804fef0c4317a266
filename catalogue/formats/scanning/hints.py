"""What prose says about the blocks near it: parameter sets, flags, v and multipliers."""

import re
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.formats.pieces import SHORT_ROW, Context, orders_meant
from catalogue.limits import MAX_V
from catalogue.maths.group import Group
from catalogue.maths.integers import mask_of
from catalogue.maths.orbits import ENOUGH_ORBITS, orbit_of
from catalogue.maths.parameters import ParameterSet
from catalogue.records import FLAG_ORDER, Problem, Statement

_N = r"\s*([0-9]{1,9})\s*"
_FLAG = r"(?:AD|A|D|T|X|No|\?)(?:\s*[\^\\]?\s*\*)?"
_UNITS = r"-?[0-9]{1,4}(?:\s*,\s*-?[0-9]{1,4}){0,2499}+(?![0-9])"
_HINT = re.compile(
    rf"""(?=[(⟨A-Za-z])(?:
      \({_N};{_N},{_N},{_N},{_N}(?:;{_N})?\)
        (?P<group>[\s,"|&]*(?:in\s+)?Z_?[0-9]{{1,4}}(?:\s*[x×]\s*Z_?[0-9]{{1,4}}){{1,11}})?
        (?:\s*[&|]\s*[{{]?\s*(?P<flags>{_FLAG}(?:\s*,\s*{_FLAG})*)
            (?=[\s}}*^]*(?:[&|]|$)))?
    | (?:\b(?P<name>H|(?i:multipliers?|subgroup))|\b(?i:generat(?:ed\ by|ors?))|(?=⟨))
        ["']?\s*+&?(?::=|=|:)?&?\s*+(?P<opening>[\[{{<⟨(]\s*+)?
        (?P<multipliers>(?<!H){_UNITS})\s*+(?:[>⟩]\s*=\s*\{{\s*{_UNITS}\s*\}}|[\]}}>⟩)])?
    | \b(?i:subgroup|multiplier)s?\s(?:H\s+)?of\sorder\s+[0-9]+
    | \b(?:(?P<key>[vnpN])["']?\s*+(?::=|=|:)
        |(?P<word>(?i:length|order|modulo|mod))["']?\s*+(?::=|=|:)?|Z_?\{{?)
        \s*+(?P<order>[0-9]{{1,9}})(?![0-9])(?P<more>(?:,\ ?[0-9]+)++(?=\s*(?:[A-Za-z.]|$)))?
    )""",
    re.VERBOSE,
)
_TIMES = r"\s*+(?:[*·]|\\cdot)?\s*+"
_ORBIT = re.compile(
    rf"""(?<![\w\\])\\?[^\W\d]{{1,12}}+(?P<number>[0-9]{{1,4}})\s*+&?[=:]&?\s*+(?:
        (?:(?P<left>-?[0-9]{{1,4}}){_TIMES})?H(?:{_TIMES}(?P<right>[0-9]{{1,4}}))?\b
        | [\[{{]\s*+(?P<set>[0-9]{{1,4}}(?:\s*,\s*[0-9]{{1,4}})*+)\s*+[\]}}])""",
    re.VERBOSE,
)
_SENTENCE = re.compile(r"[A-Za-z]{2} [a-z]{2,20} [a-z]")
_OTHER_CELL = re.compile(r"\s*&\s*([A-Za-z][A-Za-z, ]{0,20}?)\s*(?:&|$)")
_MAY_HINT = re.compile(r"[(⟨A-Za-z]")
_MAY_HOLD_BLOCKS = re.compile("[0-9+]")
_LINE_END = re.compile(r"\s*$")
_HINTS_AT_ONCE = 1000
"""A long line is passed on in parts, so that a limit is met before all of it is read."""
_CLAUSE = 20
"""Characters on each side of a hint, in which three words make it part of a sentence."""


class Stretch(NamedTuple):
    """Part of a line with its hints taken out, and what they said."""

    text: str
    context: Context
    before_heading: bool = False


def statement(parameters: str, flags: list[str], file: str, line: int) -> Statement | Problem:
    """Return a table's entry as a claim, or a warning if it cannot be one."""
    try:
        if unknown := set(flags) - set(FLAG_ORDER):
            raise CatalogueError(f"{min(unknown)!r} is not a flag")
        return Statement(ParameterSet.parse(parameters), tuple(flags), line)
    except CatalogueError as error:
        return Problem(file, line, "warning", f"the claim is not stored: {error}")


def _after_multipliers(hint: re.Match[str], context: Context) -> Context | None:
    """H also names a matrix or a block, and a subgroup holds no 0 and no number twice."""
    units = tuple(map(int, hint["multipliers"].split(",")))
    if 0 in units or len(set(units)) < len(units):
        return None
    if set(units) <= {1, -1} and not (hint["opening"] and hint[0][-1] in "]}>⟩)"):
        return None
    # A generator with no name may be that of something else, so it does not quite end H.
    former = () if hint["name"] else context.multipliers or context.former
    return context._replace(multipliers=() if units == (1,) else units, former=former)


def _after_order(hint: re.Match[str], context: Context) -> Context:
    orders = orders_meant(hint["key"] or hint["word"] or "", int(hint["order"]))
    if hint["more"]:
        return context
    if max(orders) < SHORT_ROW and (hint["word"] or hint["key"] or "v") != "v":
        return context._replace(
            factors=None, orders=(), heading=None, guesses=orders
        )  # as in mod 2
    in_sentence = bool(
        _SENTENCE.search(hint.string, max(hint.start() - _CLAUSE, 0), hint.end() + _CLAUSE)
    )
    if set(orders).isdisjoint(context.orders):
        return context._replace(factors=None, orders=orders, heading=None, in_sentence=in_sentence)
    return context._replace(in_sentence=False) if context.in_sentence > in_sentence else context


def _after_heading(hint: re.Match[str], context: Context) -> Context:
    heading = tuple(map(int, hint.groups()[:5]))
    factors = tuple(map(int, re.findall("[0-9]+", hint["group"] or "")))
    return context._replace(
        factors=factors if factors and prod(factors) == heading[0] <= MAX_V else None,
        orders=heading[:1],
        in_sentence=False,
        heading=heading,
        multipliers=(),
        former=context.multipliers or context.former,
    )


def _claims(hint: re.Match[str], file: str, line: int) -> Iterator[Statement | Problem]:
    parameters = hint[0][: hint[0].index(")") + 1]
    if hint["flags"] and not hint["group"]:
        yield statement(parameters, re.findall(r"AD|No|[ADTX?]", hint["flags"]), file, line)
    elif cell := _OTHER_CELL.match(hint.string, hint.end()):
        yield statement(parameters, [cell[1]], file, line)


def _is_an_orbit(elements: list[int], context: Context) -> bool:
    for v in context.orders or context.guesses:
        if max(1, *elements) < v <= MAX_V:
            orbits = orbit_of(Group.of(v), context.multipliers)
            if orbits and orbits[elements[0]] == mask_of(elements):
                return len(set(orbits)) >= ENOUGH_ORBITS
    return False


def _stretch(parts: list[str], context: Context, *, before_heading: bool = False) -> Stretch:
    """Move the definitions of orbits, such as α_3 = 5H or C3 = {5, 30, 8}, into the context."""
    text = " _ ".join(parts)
    if not context.multipliers:
        return Stretch(text, context, before_heading)
    orbits: dict[int, tuple[int, ...]] = {}

    def take(entry: re.Match[str]) -> str:
        elements = list(
            map(int, (entry["set"] or entry["left"] or entry["right"] or "1").split(","))
        )
        if entry["set"] and not _is_an_orbit(elements, context):
            return entry[0]
        orbits[int(entry["number"])] = tuple(elements[:1])
        return " _ "

    text = _ORBIT.sub(take, text)
    if orbits:
        goes_on = orbits.keys().isdisjoint(dict(context.orbits))  # or a new numbering has begun
        context = context._replace(orbits=(*(context.orbits if goes_on else ()), *orbits.items()))
    return Stretch(text, context, before_heading)


def read_hints(
    text: str, context: Context, file: str, line: int
) -> Iterator[Stretch | Statement | Problem]:
    """Yield the stretches of a line with its hints taken out, each with its context.

    A hint holds for its whole stretch. A parameter set starts a new one, unless it ends the line,
    and so does a second v.
    """
    parts: list[str] = []
    position, has_order = 0, False
    for hint in _HINT.finditer(text) if _MAY_HINT.search(text) else ():
        after: Context | None = context
        if hint["multipliers"]:
            after = _after_multipliers(hint, context)
        elif hint["order"]:
            after = _after_order(hint, context)
        elif hint[1]:
            after = _after_heading(hint, context)
        if after is None:
            continue
        parts.append(text[position : hint.start()])
        position = hint.end()
        if hint[1]:
            trails = _LINE_END.match(text, position) and any(map(_MAY_HOLD_BLOCKS.search, parts))
            own = after if trails and not hint["flags"] else context
            yield _stretch([*parts, ""], own, before_heading=True)
            yield from _claims(hint, file, line)
            parts, has_order = [], False
        elif (has_order and after.orders != context.orders) or len(parts) == _HINTS_AT_ONCE:
            yield _stretch([*parts, ""], context)
            parts = []
        context, has_order = after, has_order or bool(hint["order"])
    yield _stretch([*parts, text[position:]], context)
