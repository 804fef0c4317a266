"""What an import or a retraction did."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from catalogue.maths.kinds import Kind
from catalogue.records import KEPT, Tally
from catalogue.store.status import Status


class FlagChange(NamedTuple):
    """A set whose flags changed. A star marks a flag that is only claimed."""

    parameters: str
    before: str
    after: str


class SettledOrder(NamedTuple):
    """An order that can now be built, and whether it was open or only reported."""

    order: int
    before: str


class BorderedFind(NamedTuple):
    """A bordered class that is new, or has a new edge."""

    label: str
    type: str
    order: int
    matrix: str | None
    """symmetric or plain; or None, if no edge was found."""


def _summary(status: Status | None) -> str:
    if status is None:
        return "?"
    flags = ",".join(status.starred)
    return f"{flags} (complete)" if status.complete else flags


def flag_changes(before: dict[int, Status], after: dict[int, Status]) -> list[FlagChange]:
    """Compare two results of `stored_statuses`."""
    cases = sorted((before | after).items(), key=lambda case: (case[1].parameters, case[1].group))
    changes = (
        FlagChange(s.title, _summary(before.get(i)), _summary(after.get(i))) for i, s in cases
    )
    return [change for change in changes if change.before != change.after]


@dataclass
class ImportReport(Tally):
    """The result of storing files, series or runs."""

    claims: int = 0
    stored: bool = True
    """False after a dry run, or when strictness refused the import."""
    imports: list[int] = field(default_factory=list)
    repeats: list[int] = field(default_factory=list)
    """The earlier imports that this one repeated."""
    new_labels: list[str] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    new_sources: list[str] = field(default_factory=list)
    changes: list[FlagChange] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    bordered: list[BorderedFind] = field(default_factory=list)
    settle: Callable[[], dict[Kind, list[SettledOrder]]] = field(
        default=dict, repr=False, compare=False
    )
    """Finds the orders that can now be built. That takes longer than most imports, so it waits."""

    @cached_property
    def _settled(self) -> dict[Kind, list[SettledOrder]]:
        return self.settle()

    @property
    def orders(self) -> list[SettledOrder]:
        """Those of symmetric matrices."""
        return self._settled.get(Kind.SYMMETRIC, [])

    @property
    def skew_orders(self) -> list[SettledOrder]:
        return self._settled.get(Kind.SKEW, [])

    @property
    def plain_orders(self) -> list[SettledOrder]:
        return self._settled.get(Kind.ANY, [])

    def count(self, new_labels: list[str], total: int) -> None:
        self.new_labels += new_labels[: KEPT - len(self.new_labels)]
        self.add(len(new_labels), total)

    def to_json(self) -> dict[str, Any]:
        own = {
            name: getattr(self, name) for name in ImportReport.__annotations__ if name != "settle"
        }
        tables = "changes", "orders", "skew_orders", "plain_orders", "bordered"
        rows = {name: [row._asdict() for row in getattr(self, name)] for name in tables}
        return super().to_json() | own | rows
