"""What a user asks of a search, and how a command line writes it. This loads no kernel."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from catalogue.errors import CatalogueError
from catalogue.maths.group import Group, GroupSpec
from catalogue.maths.kinds import Kind
from catalogue.maths.parameters import ParameterSet
from catalogue.maths.shapes import PROPUS, SHAPES, SKEW, TWISTED, Border, Shape

METHODS = {
    "exhaustive": "catalogue.search.two_pass.methods:exhaustive",
    "sample": "catalogue.search.two_pass.methods:sample",
    "orbits": "catalogue.search.two_pass.methods:orbits",
    "lift": "catalogue.search.lift.plan:lift",
    "skew": "catalogue.search.lift.plan:lift",
    "crown": "catalogue.search.crown:crown",
}
"""Each `Method`, and where it is. `skew` is the lift, with the skew shape."""
LIFTED_SHAPES = [name for name, shape in SHAPES.items() if shape != PROPUS]
"""Propus families are those with the twist 1."""
DEFAULT_SECONDS = 30.0
"""For each parameter set, when a search has no end in sight and no time is given."""

Automorphism = int | tuple[int, ...]
"""A unit, or the images of the group's generators."""

_LIFT_OPTIONS = "twist", "sizes", "shape", "border", "cosets", "chain", "order", "kind"
_NUMBER = "[0-9]{1,9}"


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The options of `catalogue search`. `time` is in seconds, for each parameter set."""

    method: str | None = None
    time: float | None = None
    seed: int = 0
    jobs: int | None = None
    memory: int = 1 << 30
    scheduler: str | None = None
    multipliers: tuple[Automorphism, ...] = ()
    golay: bool = False
    group: GroupSpec | None = None
    twist: Automorphism | None = None
    sizes: tuple[int, ...] | None = None
    first: bool = False
    order: int | None = None
    kind: str | None = None
    shape: str | None = None
    border: str | None = None
    cosets: tuple[int, ...] | None = None
    chain: str | None = None
    walk: bool | None = None

    def __post_init__(self) -> None:
        if fault := next(iter(self._faults()), None):
            raise CatalogueError(fault)

    def _faults(self) -> Iterable[str]:
        method = "crown" if self.golay else self.method
        if self.method not in (None, *METHODS):
            yield f"unknown method {self.method!r}; choose from {', '.join(METHODS)}"
        if self.shape not in (None, *LIFTED_SHAPES):
            yield f"unknown shape {self.shape!r}; choose from {', '.join(LIFTED_SHAPES)}"
        if self.time is not None and not self.time > 0:
            yield "--time must be more than 0"
        if self.jobs is not None and self.jobs < 1:
            yield "--jobs must be at least 1"
        if not 0 <= self.seed <= 1 << 30:
            yield "--seed must be from 0 to 2^30"
        if self.order is not None and (self.order < 8 or self.order % 4):
            yield f"--order must be a multiple of 4, from 8 on, not {self.order}"
        if self.multipliers and method not in (None, "orbits", "lift", "skew"):
            yield "--multipliers goes with --method orbits, lift or skew"
        if self._lift_options and method not in (None, "lift", "skew"):
            yield f"options such as --{self._lift_options[0]} go with --method lift"
        if self.walk is not None and (self.is_lift or method in ("exhaustive", "crown")):
            yield "--walk and --no-walk go with --method sample or orbits"
        if self.golay and self.method not in (None, "crown"):
            yield "--golay uses --method crown"
        if self.cosets and not self.border:
            yield "--cosets goes with --border"
        if not self.shapes:
            yield "no shape fits --kind, --shape, --border and --method: a skew one has no border"
        if self.twist not in (None, 1) and not any(shape.has_twist for shape in self.shapes):
            yield "that shape has no twist; try --shape twisted-skew"
        if self.chain and parse_chain(self.chain) and not self.names_orbits:
            yield "--chain needs --twist and --multipliers, since they decide the quotients"

    @property
    def _lift_options(self) -> list[str]:
        return [name for name in _LIFT_OPTIONS if getattr(self, name) not in (None, ())]

    @property
    def is_lift(self) -> bool:
        return self.method in ("lift", "skew") or bool(self._lift_options)

    @property
    def shapes(self) -> list[Shape]:
        """Those that a lift may try, with the border if one is given."""
        implied = SKEW if self.method == "skew" else None if self.kind else TWISTED
        named = SHAPES[self.shape] if self.shape else implied
        border = Border.parse(self.border) if self.border else None
        kind = Kind.of(self.kind or Kind.ANY)
        return [
            shape.bordered(border)
            for shape in map(SHAPES.__getitem__, LIFTED_SHAPES)
            if named in (None, shape)
            and kind in (Kind.ANY, Kind.SKEW if shape.is_skew else Kind.SYMMETRIC)
            and not (border and shape.is_skew)
        ]

    @property
    def twist_or_one(self) -> Automorphism:
        return 1 if self.twist is None else self.twist

    @property
    def names_orbits(self) -> bool:
        """Whether the twist and the multipliers are both fixed."""
        is_open = self.twist is None and any(shape.has_twist for shape in self.shapes)
        return bool(self.multipliers) and not is_open

    @staticmethod
    def parse(texts: Mapping[str, str | None], **values: Any) -> "SearchOptions":
        """Read some options as a command line has them, and take the others as they are."""
        read = {name: _SPELLINGS[name].read(x) for name, x in texts.items() if x is not None}
        return SearchOptions(**values, **read)


class Link(NamedTuple):
    """A quotient G/N in a chain: its order, and perhaps generators of N."""

    order: int
    generators: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.order}/{_colons(self.generators)}" if self.generators else str(self.order)


def group_for(chosen: ParameterSet | range, spec: GroupSpec | None) -> Group | None:
    """Return the group that was named, if any. It must have the one order that was chosen."""
    group = Group.of(spec) if spec else None
    if group and (list(chosen) if isinstance(chosen, range) else [chosen.v]) != [group.order]:
        raise CatalogueError(f"{group} has order {group.order}, so search v = {group.order}")
    return group


def parse_maps(text: str, option: str) -> tuple[Automorphism, ...]:
    """Read automorphisms with commas between them: units, or images with colons between them.

    >>> parse_maps("-1, 70:11", "--multipliers")
    (-1, (70, 11))
    """
    one = r"(-?[0-9]{1,9}|[0-9]{1,9}(:[0-9]{1,9})+)"
    if not re.fullmatch(rf"{one}(, ?{one})*", text):
        raise CatalogueError(
            f"{option} {text!r} is not a list of units such as 26 or 4,7, nor of the images of a "
            "group's generators, such as 35:34"
        )
    words = text.split(",")
    return tuple(tuple(map(int, w.split(":"))) if ":" in w else int(w) for w in words)


def parse_memory(text: str) -> int:
    """Read a size such as 500M or 2GB. A bare number counts MiB.

    >>> parse_memory("1.5k"), parse_memory("2")
    (1536, 2097152)
    """
    size = re.fullmatch(r"\s*([0-9]{1,15}(?:\.[0-9]+)?)\s*(?:([KMGT])I?B?|(B))?\s*", text.upper())
    if not size or not float(size[1]):
        raise CatalogueError(f"--memory {text!r} is not a size such as 500M or 2G")
    return int(float(size[1]) * 1024 ** "BKMGT".index(size[2] or size[3] or "M"))


def written_memory(size: int) -> str:
    """Write a size exactly, in the largest unit that divides it.

    >>> written_memory(8 << 30), written_memory(1536)
    ('8G', '1536B')
    """
    power = max(n for n in range(5) if size % 1024**n == 0)
    return f"{size // 1024**power}{'BKMGT'[power]}"


def parse_chain(text: str) -> tuple[Link, ...]:
    """Read the quotients of a lift.

    >>> parse_chain("13, 26/26:52")
    (Link(order=13, generators=()), Link(order=26, generators=(26, 52)))
    """
    one = rf"{_NUMBER}(/{_NUMBER}(:{_NUMBER})*)?"
    if not re.fullmatch(rf"{one}(, ?{one})*", text):
        raise CatalogueError(
            f"--chain {text!r} is not a list of quotients, such as 13,26,52/26,104"
        )
    numbers = (list(map(int, re.split("[/:]", word))) for word in text.split(","))
    return tuple(Link(order, tuple(generators)) for order, *generators in numbers)


def _parse_twist(text: str) -> Automorphism:
    twist, *others = parse_maps(text, "--twist")
    if others:
        raise CatalogueError(f"--twist {text!r} must be one automorphism, such as 70 or 35:34")
    return twist


def _parse_sizes(text: str) -> tuple[int, ...]:
    if not re.fullmatch(rf"{_NUMBER}(, ?{_NUMBER}){{1,3}}", text):
        raise CatalogueError(f"--sizes {text!r} is not the sizes of A, B and D, such as 93,106,101")
    return tuple(map(int, text.split(",")))


def _parse_cosets(text: str) -> tuple[int, ...]:
    if not re.fullmatch(rf"{_NUMBER}(:{_NUMBER})*", text):
        raise CatalogueError(f"--cosets {text!r} is not a subgroup's generators, such as 4 or 2:26")
    return tuple(map(int, text.split(":")))


def _colons(value: Automorphism) -> str:
    return str(value) if isinstance(value, int) else ":".join(map(str, value))


def _commas(values: Iterable[Any]) -> str:
    return ",".join(map(str, values))


class _Spelling(NamedTuple):
    read: Callable[[str], Any]
    write: Callable[[Any], str] = str


_SPELLINGS = {
    "method": _Spelling(str),
    "group": _Spelling(str, lambda group: Group.of(group).name),
    "shape": _Spelling(str),
    "border": _Spelling(str),
    "cosets": _Spelling(_parse_cosets, _colons),
    "twist": _Spelling(_parse_twist, _colons),
    "multipliers": _Spelling(
        lambda text: parse_maps(text, "--multipliers"), lambda maps: _commas(map(_colons, maps))
    ),
    "sizes": _Spelling(_parse_sizes, _commas),
    "chain": _Spelling(str),
    "seed": _Spelling(int),
    "first": _Spelling(bool),
    "walk": _Spelling(bool),
    "memory": _Spelling(parse_memory, written_memory),
}
"""The options on which a find can depend, in the order of a command."""


def written(options: SearchOptions, name: str) -> str | None:
    """Write the value of an option, or return None if it is the default."""
    value = getattr(options, name)
    return None if value == getattr(SearchOptions, name) else _SPELLINGS[name].write(value)


def command(subject: ParameterSet | int, options: SearchOptions) -> str:
    """Write the command for one parameter set or one v.

    >>> command(213, SearchOptions(method="lift", twist=70, multipliers=(25,), first=True))
    'catalogue search 213 --method lift --twist 70 --multipliers 25 --first'
    """
    p = subject
    words = ["catalogue search", str(p) if isinstance(p, int) else f"{p.v}:{p.x},{p.y},{p.z}"]
    for name, spelling in _SPELLINGS.items():
        if (text := written(options, name)) is None:
            continue
        if spelling.read is bool:
            words.append(f"--{name}" if getattr(options, name) else f"--no-{name}")
        else:
            words.append(f"--{name} {text}")
    return " ".join(words)


def read_command(text: str) -> tuple[ParameterSet | int, SearchOptions]:
    """Undo `command`."""
    start, *given = text.split(" --")
    texts = dict(words for option in given if len(words := option.split(" ", 1)) == 2)
    flags = {x.removeprefix("no-"): not x.startswith("no-") for x in given if " " not in x}
    subject = start.removeprefix("catalogue search ")
    try:
        options = SearchOptions.parse(texts, **flags)
        return int(subject) if subject.isdigit() else ParameterSet.parse(subject), options
    except (KeyError, TypeError, ValueError):
        raise CatalogueError(f"{text!r} is not the command of a run") from None
