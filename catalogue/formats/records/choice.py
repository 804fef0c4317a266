"""Exact verification chooses among the readings of a record.

A tier is tried only if no earlier one verifies. A bordered family is sought only if none is GS.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from catalogue.maths.borders import border_of
from catalogue.maths.check import is_family
from catalogue.maths.group import Group
from catalogue.maths.properties import classify
from catalogue.maths.shapes import Border


class Reading(NamedTuple):
    """Two, three or four blocks in a group."""

    group: Group
    blocks: tuple[int, ...]
    option: str = ""
    """The option that would ask for this reading, unless it is --v."""
    how: str = ""
    """What the pieces were taken for, unless it is whole blocks."""
    border: Border | None = None
    doubtful: bool = False
    """Whether it is so small that nothing shows that a family was meant."""


Tier = list[Reading | str]
"""A string says why a reading is not possible."""


def arrangements(blocks: Sequence[int]) -> list[tuple[int, ...]]:
    """A pair stands for (P, P, Q, Q). Of three blocks, the middle one usually repeats."""
    if len(blocks) == 3:
        a, b, c = blocks
        return [(a, b, b, c), (a, c, c, b), (b, a, a, c)]
    return [tuple(blocks) if len(blocks) == 4 else (blocks[0], *blocks, blocks[1])]


def _verified(tier: Tier, check: Callable[[Group, Sequence[int]], object]) -> Reading | str | None:
    found: list[Reading] = []
    for reading in tier:
        if not isinstance(reading, str):
            for blocks in arrangements(reading.blocks):
                if passed := check(reading.group, blocks):
                    border = passed if isinstance(passed, Border) else None
                    found.append(
                        Reading(reading.group, blocks, reading.option, reading.how, border)
                    )
                    break
    if len(found) > 1 and len({classify(x.group, [x.blocks])[0] for x in found}) > 1:
        options = dict.fromkeys(x.option or f"--v {x.group.order}" for x in found)
        advice = f"choose with {' or '.join(options)}"
        advice = advice if len(options) > 1 else "write the blocks out, with elements from 0"
        return f"two readings verify, and give different classes; {advice}"
    return found[0] if found else None


def choose(tiers: Iterable[Tier]) -> Reading | str | None:
    """Return the first reading that verifies, as four blocks, or a message if two differ."""
    tried = []
    for tier in filter(None, tiers):
        if found := _verified(tier, is_family):
            return found
        tried.append(tier)
    return next(filter(None, (_verified(tier, border_of) for tier in tried)), None)
