"""The campaign: give the best prospect a piece of time, and rank them anew."""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import sqrt
from operator import attrgetter

from catalogue.maths.group import Group
from catalogue.maths.run_record import RunRecord
from catalogue.search.lift.chains import written_chain
from catalogue.search.lift.cost import good_ways
from catalogue.search.lift.plan import lift
from catalogue.search.lift.small_quotients import unsolvable_quotient
from catalogue.search.methods import choose
from catalogue.search.plan import Plan
from catalogue.search.prospects.ranking import Prospect, in_vain, is_akin, ranked
from catalogue.search.request import SearchOptions
from catalogue.search.run.tasks import Piece, Progress
from catalogue.search.space import Space

_FIRST_SURVEY = 2.0  # seconds; most end sooner, and then the first choice is the best
_SHORTEST_PIECE, _LONGEST_PIECE = 0.3, 120.0  # seconds, of a lift
_GROWTH = 1 / 2  # of the time that a space has had, or of a fair try, so that its chains take turns
_WORTH_STARTING = 10  # times the time so far: for a dearer prospect, the survey goes on first
_CHAINS = 6  # that a space is tried with
_WALK = 3  # times the estimate. Walks find as the square of their time, so they get it at once


def _warm_up() -> None:
    """Compile the kernels, so that no plan is charged for it."""
    space = Space.checked(Group.of(9), sizes=(3, 3, 3))
    unsolvable_quotient(space)
    lift(space, SearchOptions()).work(0)


@lru_cache(maxsize=256)
def _chains(space: Space, memory: int) -> dict[str, float]:
    return {written_chain(way.chain): way.seconds for way in good_ways(space, memory, _CHAINS)}


def _next_chain(prospect: Prospect, runs: Iterable[RunRecord]) -> str:
    """The estimate is often far out on chains, so each gets time by the root of its speed."""
    estimates = _chains(prospect.space, prospect.options.memory)
    spent = dict.fromkeys(estimates, 0.0)
    for record in runs:
        if record.chain in estimates and is_akin(record, prospect.space):
            spent[record.chain] += in_vain(record)
    return min(estimates, key=lambda x: (spent[x] + _SHORTEST_PIECE) * sqrt(estimates[x]))


@dataclass
class Campaign:
    """Its survey goes on between pieces, and has as much time as they have until it ends."""

    survey: Iterator[Prospect | None]
    options: SearchOptions
    failure: str = ""
    """What to say if the survey ends with nothing."""
    weight: Callable[[Prospect], float] = lambda prospect: 1
    """Multiplies the expected time."""
    goal: Callable[[Space | Plan], object] = attrgetter("order")
    """What a first find settles."""
    known: list[Prospect] = field(default_factory=list)
    _is_surveyed: bool = False

    def _extend(self, seconds: float, progress: Progress) -> None:
        end = time.monotonic() + seconds
        for prospect in self.survey:
            if prospect:
                self.known.append(prospect)
            progress.observer.planning(len(self.known))
            if time.monotonic() > end and (self.known or progress.left <= 0):
                return
        self._is_surveyed = True

    def _plan(self, prospect: Prospect, seconds: float, runs: Iterable[RunRecord]) -> Plan:
        given = {name: getattr(self.options, name) for name in ("seed", "first", "jobs")}
        options = replace(prospect.options, time=seconds, **given)
        if options.chain and prospect.in_vain and not self.options.chain:
            options = replace(options, chain=_next_chain(prospect, runs))
        return choose(prospect.space, options, [str(options.method)])

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        with progress.uncharged():
            _warm_up()
        allowed, is_first, whole = _FIRST_SURVEY, True, progress.left
        while is_first or progress.left > 0:
            if not self._is_surveyed:
                self._extend(min(allowed, progress.left / 2), progress)
            settled = {self.goal(plan) for plan in progress.finders} if self.options.first else ()
            order = ranked(self.known, progress.runs)
            waiting = [x for x in order if self.goal(x.space) not in settled]
            if not waiting and (self._is_surveyed or progress.left <= 0):
                if is_first:
                    late = "The time ran out before a space was found; give more --time"
                    progress.observer.explained(self.failure if self._is_surveyed else late)
                return
            best = min(waiting, key=lambda x: x.seconds * self.weight(x), default=None)
            can_wait = not self._is_surveyed and progress.left > whole / 2
            if not best or (can_wait and best.seconds > _WORTH_STARTING * (whole - progress.left)):
                continue
            seconds = _GROWTH * max(best.tried, best.once)
            seconds = min(max(seconds, _SHORTEST_PIECE), _LONGEST_PIECE)
            if not best.options.chain:
                seconds = max(seconds, _WALK * best.estimate)
            seconds = min(seconds, progress.left, seconds if self._is_surveyed else 2 * allowed)
            start, is_first = time.monotonic(), False
            plan = self._plan(best, max(seconds, _SHORTEST_PIECE), progress.runs)
            yield Piece(plan, seconds, is_last=False)
            allowed = max(time.monotonic() - start, _SHORTEST_PIECE)
