"""Symmetric blocks as half masks: bit i-1 says that entries i and v-i are -1, and entry 0 is +1."""

import re
from collections.abc import Iterator
from math import prod

from catalogue.errors import CatalogueError
from catalogue.formats.pieces import Options, Outcome
from catalogue.formats.readings import Reading, choose, explain
from catalogue.formats.stream import Text
from catalogue.maths.group import Group
from catalogue.records import Problem

BASES = {"half-mask": (10, 16), "half-mask-decimal": (10,), "half-mask-hex": (16,)}
_NUMBER = re.compile(r"(?:0[xX])?[0-9a-fA-F]{1,400}")


def _readings(tokens: list[str], group: Group, bases: tuple[int, ...]) -> Iterator[Reading | str]:
    for base in bases:
        try:
            halves = [int(t, 16 if t[:2].lower() == "0x" else base) for t in tokens]
        except ValueError:
            continue
        if max(halves) >> group.order // 2:
            yield f"a half mask for v = {group.order} has at most {group.order // 2} bits"
        else:
            blocks = [half << 1 | group.negate(half << 1) for half in halves]
            yield Reading(group, blocks, f"--format half-mask-{'hex' if base == 16 else 'decimal'}")


def read(text: Text, options: Options) -> Iterator[Outcome]:
    """Read lines of three or four numbers. Any other line with numbers is rejected."""
    if not options.factors:
        raise CatalogueError(f"{text.name}: --format {options.format} needs --v")
    group, bases = Group.of(prod(options.factors)), BASES[options.format or "half-mask"]
    for number, line in text.lines():
        tokens = re.findall(r"""[^\s,;|"'\[\]]+""", line.partition("#")[0])
        if not all(map(_NUMBER.fullmatch, tokens)) or not re.search(
            "[0-9]|[a-fA-F]{2}", "".join(tokens)
        ):
            if sum(token.isdigit() for token in tokens) < 3:
                continue
            result = "expected only half masks on the line"
        elif len(tokens) not in (3, 4):
            result = f"expected three or four half masks, not {len(tokens)}"
        else:
            readings = list(_readings(tokens, group, bases))
            chosen = choose(readings, number) or explain(readings)
            if not isinstance(chosen, str):
                yield chosen
                continue
            result = chosen
        yield Problem(text.name, number, "error", result, line.rstrip())
