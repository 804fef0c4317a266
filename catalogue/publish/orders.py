"""What is known of an order of Hadamard matrices, and the words for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from catalogue.maths.kinds import Kind
from catalogue.store.sources import Source

AS_OF = "in the sources that we hold, as of November 2026"
MARK = "†"
HEADERS = ("Order", "Status", "Recipe", "Credit", "Known from")

_STATUSES = (
    "Built: this catalogue derives a {} of the order. Reported: only a "
    f"source says that one exists. Open: there is no recipe and no report {AS_OF}."
)
_MARKED = (
    f"{MARK} Built here, though the literature's table left it undecided, we hold no later "
    "report, and no published recipe that we hold reaches it."
)


@dataclass(frozen=True)
class Step:
    """One matrix of a derivation."""

    order: int
    kind: str
    """Symmetric, skew, conference, two-circulant, T-sequences, or any."""
    recipe: str
    inputs: tuple[str, ...]
    sources: tuple[str, ...]
    """For a stored family, its earliest source comes first."""
    label: str | None = None
    others: tuple[str, ...] = ()
    """Other published sources with a family at the same v."""

    @property
    def source(self) -> str | None:
        return self.sources[0] if self.sources else None

    @property
    def line(self) -> str:
        """Such as "skew 8 by Paley skew: GF(7)". Symmetric goes without saying."""
        kind = f"{self.kind} " * (self.kind not in ("symmetric", "any"))
        return f"{kind}{self.order} by {self}"

    def __str__(self) -> str:
        return self.recipe + f": {', '.join(self.inputs)}" * bool(self.inputs)

    def to_json(self) -> dict[str, Any]:
        fields = {name: list(x) if isinstance(x, tuple) else x for name, x in vars(self).items()}
        return fields | {"source": self.source}


def credit_of(steps: list[Step]) -> list[str]:
    """Return the sources of a derivation, those of its last step first."""
    return list(dict.fromkeys(key for step in steps[::-1] for key in step.sources))


@dataclass(frozen=True)
class Order:
    """An order: its derivation if it is built here, and who reports a matrix."""

    order: int
    kind: Kind
    steps: list[Step]
    reported_by: list[str]
    """By the literature's tables."""
    also_in: list[str] = field(default_factory=list)
    """If ours is from a family: other sources whose recipe or family gives this order."""
    unreported: bool = False
    """Whether it is built, and neither a report nor the published recipes and families give it."""
    wanted: list[str] = field(default_factory=list)
    """What would let the catalogue build it: any one of these."""
    classes: int | None = None
    """If it was asked for alone, and is from an array: how many stored classes fill such a one."""
    citations: list[Source] = field(default_factory=list, repr=False, compare=False)

    @property
    def status(self) -> Literal["built", "reported", "open"]:
        return "built" if self.steps else self.before

    @property
    def before(self) -> Literal["reported", "open"]:
        """Its status if it were not built."""
        return "reported" if self.reported_by else "open"

    @property
    def recipe(self) -> str:
        """The last step of the derivation, with its inputs."""
        return str(self.steps[-1]) if self.steps else ""

    @property
    def credit(self) -> list[str]:
        return credit_of(self.steps)

    @property
    def known_from(self) -> list[str]:
        return self.also_in + self.reported_by

    @property
    def standing(self) -> str:
        """What the literature says of it, in a sentence."""
        reported = [f"It is reported by {', '.join(self.reported_by)}."] * bool(self.reported_by)
        if self.also_in:
            return " ".join([*reported, f"It also follows from {', '.join(self.also_in)}."])
        if reported:
            return reported[0]
        if self.unreported:
            return f"It has no report {AS_OF}."
        if self.steps:
            known = "known recipes and families also reach it, perhaps by another derivation"
            gap = "does not cover it" if self.is_outside_table else "left it undecided"
            return f"The table of orders {gap}, but {known}."
        if self.is_outside_table:
            return f"It is open {AS_OF}. The table of orders covers only 4v with v odd."
        return f"It is open {AS_OF}."

    @property
    def is_outside_table(self) -> bool:
        return self.kind is not Kind.ANY and self.order % 8 == 0

    @property
    def search(self) -> str:
        """The command that looks for a family that would give it."""
        option = " --kind skew" if self.kind is Kind.SKEW else ""
        return f"catalogue search --order {self.order}{option}"

    @property
    def cells(self) -> tuple[str, ...]:
        """A row under `HEADERS`."""
        status = self.status + f" {MARK}" * self.unreported
        keys = (", ".join(sources) for sources in (self.credit, self.known_from))
        return str(self.order), status, self.recipe, *keys

    def to_json(self) -> dict[str, Any]:
        return {
            "order": self.order,
            "kind": self.kind.value,
            "status": self.status,
            "reported_by": self.reported_by,
            "also_in": self.also_in,
            "steps": [step.to_json() for step in self.steps],
            "unreported": self.unreported,
            "wanted": self.wanted,
        }


def legend(orders: Sequence[Order]) -> list[str]:
    """The sentences that a reader of a table of orders needs."""
    notes = [_STATUSES.format((orders[0].kind if orders else Kind.ANY).noun)]
    if any(order.unreported for order in orders):
        notes.append(_MARKED)
    return notes


def cited(orders: Iterable[Order]) -> list[Source]:
    """The sources that the orders name, oldest first."""
    sources = {source.key: source for order in orders for source in order.citations}
    return sorted(sources.values(), key=lambda s: (s.year or 9999, s.month or 0, s.key))
