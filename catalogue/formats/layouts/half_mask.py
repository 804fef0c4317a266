"""Symmetric blocks as half masks: bit i-1 says that entries i and v-i are -1, and entry 0 is +1."""

import re
from collections.abc import Iterator
from itertools import groupby
from math import prod

from catalogue.errors import CatalogueError
from catalogue.formats.pieces import Candidate, Options, Outcome
from catalogue.formats.records.choice import Reading, Tier, choose
from catalogue.formats.records.messages import explain
from catalogue.formats.scanning.notation import plain_line
from catalogue.formats.stream import Text
from catalogue.maths.group import Group
from catalogue.records import Problem

BASES = {"half-mask": (10, 16), "half-mask-decimal": (10,), "half-mask-hex": (16,)}
_NUMBER = re.compile(r"(?:0[xX])?[0-9a-fA-F]{1,400}")
_COMMENT = re.compile(r"#(?![0-9]|N/A|[A-Z/0]+[!?])|^\s*#(?=[0-9]++(?!:))")
_TOKEN = re.compile(r"""[^\s,;|"'\[\](){}]+""")
_BLOCK_NAME = re.compile(r"\b(?:[A-Da-d]|[A-Za-z]_?[0-4]|masks?)\s*[=:]\s*")
_LABEL = re.compile(  # a setting, a name or a counter with its colon, a time, a date or a share
    r"\b[A-Za-z]\w*+=[\w.]++(?!,\w+,)|\b\w++[=:](?!\w+:)(?![0-9]{2}\b)|#[0-9]+|^\s*[0-9]+[.)]\s"
    r"|\b[0-9]++(?:[:./-][0-9]++)+\w*|\b[0-9]++ ?(?:m?s\b|sec|min|%)"
    r"|^\W*[G-Zg-z][A-Za-z]++_?[0-9]+\b"
)


def _readings(tokens: list[str], group: Group, bases: tuple[int, ...]) -> Tier:
    tier: Tier = []
    for base in bases:
        try:
            halves = [int(t, 16 if t[:2].lower() == "0x" else base) for t in tokens]
        except ValueError:
            continue
        if max(halves) >> group.order // 2:
            tier.append(f"a half mask for v = {group.order} has at most {group.order // 2} bits")
        else:
            blocks = tuple(half << 1 | group.negate(half << 1) for half in halves)
            option = f"--format half-mask-{'hex' if base == 16 else 'decimal'}"
            tier.append(Reading(group, blocks, option))
    return tier


def _may_be_a_mask(token: str) -> bool:
    """A misprinted mask counts, so that no family is made from the others."""
    return bool(_NUMBER.fullmatch(token) or re.search("[0-9]", token))


def _masks(line: str) -> list[str]:
    """Return the masks of a line: all that it holds, or else three or more in a row among words."""
    line = re.sub(r"(?<=[0-9])\.0++\b", "", line)
    tokens = _TOKEN.findall(line)
    if all(map(_NUMBER.fullmatch, tokens)) and tokens[:3:2] != ["A", "B"]:
        return tokens if re.search("[0-9]|[a-fA-F]{2}", "".join(tokens)) else []
    if tokens.count("A") == tokens.count("B") == tokens.count("D") == 1:
        line = re.sub(r"\b[A-D]\s", " ", line)
    tokens = _TOKEN.findall(_LABEL.sub(" _ ", _BLOCK_NAME.sub(" ", line)))
    runs = [list(run) for is_mask, run in groupby(tokens, _may_be_a_mask) if is_mask]
    longest = max(runs, key=len, default=[])
    return longest if len(longest) > 2 and re.search("[0-9]", "".join(longest)) else []


def _verdict(masks: list[str], line: int, group: Group, bases: tuple[int, ...]) -> Candidate | str:
    if len(masks) == 5:  # the first numbers the record, or is a label such as "face"
        masks = masks[1:]
    if wrong := next((mask for mask in masks if not _NUMBER.fullmatch(mask)), None):
        return f"{wrong[:40]!r} is not a half mask"
    if len(masks) not in (3, 4):
        return f"expected three or four half masks, not {len(masks)}"
    tier = _readings(masks, group, bases)
    found = choose([tier]) or explain(tier)
    return found if isinstance(found, str) else Candidate(group, found.blocks, line)


def read(text: Text, options: Options) -> Iterator[Outcome]:
    """Read one record from each line that has masks."""
    if not options.factors:
        raise CatalogueError(f"{text.name}: --format {options.format} needs --v")
    group, bases = Group.of(prod(options.factors)), BASES[options.format or "half-mask"]
    for number, line in text.lines():
        content, *comment = _COMMENT.split(plain_line(line), maxsplit=1)
        if masks := _masks(content):
            verdict = _verdict(masks, number, group, bases)
            if isinstance(verdict, str):
                yield Problem(text.name, number, "error", verdict, line.rstrip())
            else:
                yield verdict
        if comment and len(masks := _masks(comment[0])) > 2:
            if isinstance(_verdict(masks, number, group, bases), Candidate):
                warning = f"a comment holds a family for v = {group.order}: passed over"
                yield Problem(text.name, number, "warning", warning)
