"""Why an order finishes when it does: every tick from the run's start to that finish, put down to one cause.

The account follows the order's last lot. It says what stood in that lot's way on the units that the schedule
chose for it, not what another schedule could have done.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from solvers.model.clock import Clock, Span
from solvers.problem import Problem
from solvers.result import Operation, Result
from solvers.shop.objective import order_finishes
from solvers.shop.timeline import Timing, step_of, timings


class Cause(StrEnum):
    RELEASE = "release"
    EARLIER_ORDER = "earlier order"
    BUSY = "busy"
    """The machine held other lots."""
    SETUP = "setup"
    CREW = "crew"
    """Every unit of a further machine that the step needs was taken."""
    CLOSED = "closed"
    RESTING = "resting"
    """The wait that the route prescribes after a step."""
    PINNED = "pinned"
    KEPT_FREE = "kept free"
    """The machine stood idle: the gap was too short, or the schedule saved it for another lot."""
    WORK = "work"


@dataclass
class Delay:
    cause: Cause
    subject: str
    """The machine or the earlier order, if the cause has one."""
    ticks: int = 0
    orders: Counter[str] = field(default_factory=Counter)
    """For a busy machine, the ticks that each order held it."""


class _Share(NamedTuple):
    cause: Cause
    subject: str
    ticks: int
    order: str | None = None


class Delays:
    """Indexes a schedule once, to account for any of its orders."""

    def __init__(self, problem: Problem, result: Result) -> None:
        self._problem = problem
        self._finishes = order_finishes(result.operations)
        self._pinned = {(pin.order, pin.lot, pin.step) for pin in problem.fixed if pin.start is not None}
        self._on_unit: dict[tuple[str, int], list[Timing]] = defaultdict(list)
        self._of_order: dict[str, list[Timing]] = defaultdict(list)
        self._holds: dict[str, list[Span]] = defaultdict(list)
        self._fully_taken = cache(self._find_fully_taken)
        for timing in timings(problem, result.operations):
            op = timing.operation
            self._on_unit[op.machine, op.unit].append(timing)
            self._of_order[op.order].append(timing)
            for name in (op.machine, *step_of(problem, op).needs):
                self._holds[name].append((op.start, op.end))

    def of(self, order: str) -> list[Delay]:
        """The causes, longest first. Their ticks add up to the order's finish."""
        delays: dict[tuple[Cause, str], Delay] = {}
        for share in self._shares(order):
            if share.ticks:
                delay = delays.setdefault((share.cause, share.subject), Delay(share.cause, share.subject))
                delay.ticks += share.ticks
                if share.order is not None:
                    delay.orders[share.order] += share.ticks
        return sorted(delays.values(), key=lambda delay: -delay.ticks)

    def _shares(self, order: str) -> Iterator[_Share]:
        last = max(self._of_order[order], key=lambda timing: timing.operation.end).operation
        ready, earlier = 0, None
        for timing in (timing for timing in self._of_order[order] if timing.operation.lot == last.lot):
            op = timing.operation
            for cause, subject, until in self._conditions(op, earlier):
                yield _Share(cause, subject, max(0, until - ready))
                ready = max(ready, until)
            yield from self._queueing(timing, ready)
            worked = _length(timing.working_spans)
            yield _Share(Cause.WORK, "", worked)
            yield _Share(Cause.CLOSED, "", op.end - op.start - worked)
            ready, earlier = op.end, op

    def _conditions(self, op: Operation, earlier: Operation | None) -> Iterator[tuple[Cause, str, int]]:
        """What must pass before the lot can ask for the machine, each with the tick at which it has."""
        order = self._problem.order_named[op.order]
        if earlier:
            yield Cause.RESTING, "", earlier.end + step_of(self._problem, earlier).wait
        elif started := self._problem.started_lots.get((op.order, op.lot)):
            yield Cause.RESTING, "", started.ready
        else:
            yield Cause.RELEASE, "", order.release
            if order.after:
                name = max(order.after, key=lambda name: self._finishes.get(name, 0))
                yield Cause.EARLIER_ORDER, name, self._finishes.get(name, 0)

    def _queueing(self, timing: Timing, ready: int) -> Iterator[_Share]:
        """Share out the time from `ready` to the start. Each tick goes to the first cause that claims it."""
        op = timing.operation
        needs = step_of(self._problem, op).needs
        clock = self._problem.clock(op.machine, *needs)
        yield _Share(Cause.CLOSED, "", op.start - ready - clock.worked(ready, op.start))
        claimed: list[Span] = []
        for other in self._visitors(op, ready):
            setup, stay = (other.setup_start, other.operation.start), (other.operation.start, other.operation.leave)
            yield _Share(Cause.SETUP, op.machine, _worked(clock, setup, ready, op.start))
            yield _Share(Cause.BUSY, op.machine, _worked(clock, stay, ready, op.start), other.operation.order)
            claimed += [setup, stay]
        left = _without(clock.working_spans(ready, op.start), Clock(claimed))
        for name in needs:
            before, left = _length(left), _without(left, self._fully_taken(name))
            yield _Share(Cause.CREW, name, before - _length(left))
        pinned = (op.order, op.lot, op.step) in self._pinned
        yield _Share(Cause.PINNED if pinned else Cause.KEPT_FREE, op.machine, _length(left))

    def _visitors(self, op: Operation, since: int) -> list[Timing]:
        """What the operation's unit holds or is set up for, from `since` until the operation starts."""
        visits = self._on_unit[op.machine, op.unit]
        first = bisect_right(visits, since, key=lambda timing: timing.operation.leave)
        return visits[first : bisect_right(visits, op.start, key=lambda timing: timing.operation.start)]

    def _find_fully_taken(self, machine: str) -> Clock:
        """A clock that stands still whenever the machine has no free unit."""
        capacity = self._problem.machine_named[machine].capacity
        changes = sorted(change for start, end in self._holds[machine] for change in ((start, 1), (end, -1)))
        taken, load, since = [], 0, 0
        for tick, change in changes:
            if load >= capacity:
                taken.append((since, tick))
            load, since = load + change, tick
        return Clock(taken)


def _worked(clock: Clock, span: Span, earliest: int, latest: int) -> int:
    return max(0, clock.worked(max(span[0], earliest), min(span[1], latest)))


def _without(spans: Iterable[Span], taken: Clock) -> list[Span]:
    return [part for span in spans for part in taken.working_spans(*span)]


def _length(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)
