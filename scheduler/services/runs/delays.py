"""Why an order finishes when it does: every tick from the run's start to that finish, put down to one cause.

The account follows the order's last lot, and where its steps ran side by side, the branch that the others waited for.
It says what stood in that lot's way on the units that the schedule chose for it, not what another schedule could have
done.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from scheduler.translation.run_context import RunContext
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
    """Too little was free of a further machine that the step needs."""
    CLOSED = "closed"
    RESTING = "resting"
    """The wait that the route prescribes after a step."""
    PINNED = "pinned"
    KEPT_FREE = "kept free"
    """The machine stood idle: the gap was too short, or the schedule saved it for another lot."""
    WORK = "work"
    MATERIAL = "material"
    BATCH = "batch"
    """The machine stood idle until the other lots of its batch were there."""
    LONGEST_WAIT = "longest wait"
    """It was held back so that its next step, on that machine, could follow in time."""
    NOT_EARLY = "not early"
    """It was held back because finishing early has a cost."""
    SUBCONTRACTOR = "subcontractor"
    """The time away, closed time included."""


@dataclass
class Delay:
    cause: Cause
    subject: str
    """The machine, the earlier order or the material, if the cause has one."""
    ticks: int = 0
    orders: Counter[str] = field(default_factory=Counter)
    """For a busy machine, the ticks that each order held it."""


class _Share(NamedTuple):
    cause: Cause
    subject: str
    ticks: int
    orders: Collection[str] = ()


class Delays:
    """Indexes a schedule once, to account for any of its orders."""

    def __init__(self, problem: Problem, result: Result, context: RunContext | None = None) -> None:
        """The run's context tells which machines are subcontractors, and what its materials are called."""
        self._problem = problem
        self._context = context
        self._finishes = order_finishes(result.operations)
        self._pinned = {(pin.order, pin.lot, pin.step) for pin in problem.fixed if pin.start is not None}
        self._timing: dict[Operation, Timing] = {}
        self._on_unit: dict[tuple[str, int], list[Timing]] = defaultdict(list)
        self._of_lot: dict[tuple[str, int], list[Operation]] = defaultdict(list)
        self._last: dict[str, Operation] = {}
        self._holds: dict[str, list[tuple[int, int, Decimal]]] = defaultdict(list)
        self._too_busy = cache(self._find_too_busy)
        for timing in timings(problem, result.operations):
            op = timing.operation
            self._timing[op] = timing
            self._of_lot[op.order, op.lot].append(op)
            self._last[op.order] = max(op, self._last.get(op.order, op), key=lambda op: op.end)
            if not timing.joins_batch:
                self._on_unit[op.machine, op.unit].append(timing)
            self._holds[op.machine].append((op.start, op.end, Decimal(1)))
            for crew in timing.crews:
                self._holds[crew.machine].append((op.start, crew.until, crew.share))

    def of(self, order: str) -> list[Delay]:
        """The causes, longest first. Their ticks add up to the order's finish."""
        delays: dict[tuple[Cause, str], Delay] = {}
        for share in self._shares(order):
            if share.ticks:
                delay = delays.setdefault((share.cause, share.subject), Delay(share.cause, share.subject))
                delay.ticks += share.ticks
                delay.orders.update(dict.fromkeys(share.orders, share.ticks))
        return sorted(delays.values(), key=lambda delay: -delay.ticks)

    def _shares(self, order: str) -> Iterator[_Share]:
        chain = [self._last[order]]
        while earlier := self._waited_for(chain[-1]):
            chain.append(earlier)
        ready = 0
        for op in reversed(chain):
            for cause, subject, until in self._conditions(op):
                until = max(ready, min(until, op.start))
                yield _Share(cause, subject, until - ready)
                ready = until
            timing = self._timing[op]
            yield from self._queueing(timing, ready)
            if self._context and self._context["machines"][op.machine].get("subcontractor"):
                yield _Share(Cause.SUBCONTRACTOR, op.machine, op.end - op.start)
            else:
                yield _Share(Cause.WORK, "", timing.worked)
                yield _Share(Cause.CLOSED, "", op.end - op.start - timing.worked)
            ready = op.end

    def _steps_before(self, op: Operation) -> list[Operation]:
        """The operations of its lot that it follows directly."""
        lot = self._of_lot[op.order, op.lot]
        route = self._problem.job_type_of(op.order).routes[op.route]
        if route.forks:
            return [other for other in lot if other.step in route.steps_before(op.step)]
        return lot[: lot.index(op)][-1:]

    def _waited_for(self, op: Operation) -> Operation | None:
        return max(self._steps_before(op), key=self._rested, default=None)

    def _rested(self, op: Operation) -> int:
        """When the wait after an operation is over. For one that was finished at the start, the problem may say."""
        started = self._problem.started_lots.get((op.order, op.lot))
        running = self._problem.running(op.order, op.lot, op.step)
        if started and started.has_window and running and not running.remaining:
            return started.ready
        return op.end + step_of(self._problem, op).wait

    def _conditions(self, op: Operation) -> Iterator[tuple[Cause, str, int]]:
        """What must pass before the lot can ask for the machine, each with the tick at which it has."""
        order = self._problem.order_named[op.order]
        if earlier := self._waited_for(op):
            yield Cause.RESTING, "", self._rested(earlier)
        elif started := self._problem.started_lots.get((op.order, op.lot)):
            yield Cause.RESTING, "", started.ready
        else:
            yield Cause.RELEASE, "", order.release
            if order.after:
                name = max(order.after, key=lambda name: self._finishes.get(name, 0))
                yield Cause.EARLIER_ORDER, name, self._finishes.get(name, 0)
        arrivals = [
            material.at for material in order.materials if (material.route, material.step) == (op.route, op.step)
        ]
        if arrivals:
            yield Cause.MATERIAL, self._last_material(op), max(arrivals)

    def _last_material(self, op: Operation) -> str:
        """The name, if it has one, of the delivery for this step that comes last."""
        if self._context is None:
            return ""
        number = self._context["step_numbers"][self._problem.order_named[op.order].job_type][op.route][op.step]
        deliveries = [each for each in self._context["orders"][op.order]["materials"] if each["step_number"] == number]
        return max(deliveries, key=lambda delivery: delivery["at"])["name"]

    def _queueing(self, timing: Timing, ready: int) -> Iterator[_Share]:
        """Share out the time from `ready` to the start. Each tick goes to the first cause that claims it."""
        op = timing.operation
        clock = self._problem.clock(op.machine, *(crew.machine for crew in timing.crews))
        yield _Share(Cause.CLOSED, "", op.start - ready - clock.worked(ready, op.start))
        claimed: list[Span] = []
        for other in self._visitors(op, ready):
            setup = other.setup_start, other.operation.start
            stay = other.operation.start, other.operation.leave
            orders = {member.order for member in other.batch or [other.operation]}
            yield _Share(Cause.SETUP, op.machine, _worked(clock, setup, ready, op.start))
            yield _Share(Cause.BUSY, op.machine, _worked(clock, stay, ready, op.start), sorted(orders))
            claimed += [setup, stay]

        rivals = [(Cause.CREW, crew.machine, self._too_busy(crew.machine, crew.share)) for crew in timing.crews]
        if others := [member for member in timing.batch if member != op]:
            complete = max(until for member in others for _, _, until in self._conditions(member))
            rivals.append((Cause.BATCH, op.machine, Clock([(0, complete)])))
        left = _without(clock.working_spans(ready, op.start), Clock(claimed))
        for cause, subject, taken in rivals:
            before = _length(left)
            left = _without(left, taken)
            yield _Share(cause, subject, before - _length(left))
        if left:
            yield _Share(*self._why_idle(op), _length(left))

    def _why_idle(self, op: Operation) -> tuple[Cause, str]:
        """Why the operation did not start although all that it needs was free."""
        if (op.order, op.lot, op.step) in self._pinned:
            return Cause.PINNED, op.machine
        longest_wait = step_of(self._problem, op).max_wait
        for later in self._of_lot[op.order, op.lot]:
            if later.start - op.end == longest_wait and op in self._steps_before(later):
                return Cause.LONGEST_WAIT, later.machine
        order = self._problem.order_named[op.order]
        if order.early_weight and order.due is not None and self._finishes[op.order] <= order.due:
            return Cause.NOT_EARLY, ""
        return Cause.KEPT_FREE, op.machine

    def _visitors(self, op: Operation, since: int) -> list[Timing]:
        """What the operation's unit holds or is set up for, from `since` until the operation starts."""
        visits = self._on_unit[op.machine, op.unit]
        first = bisect_right(visits, since, key=lambda timing: timing.operation.leave)
        return visits[first : bisect_right(visits, op.start, key=lambda timing: timing.operation.start)]

    def _find_too_busy(self, machine: str, share: Decimal) -> Clock:
        """A clock that stands still whenever less than this share of the machine is free."""
        capacity = self._problem.machine_named[machine].capacity
        changes = [change for start, end, held in self._holds[machine] for change in ((start, held), (end, -held))]
        taken = []
        load = Decimal(0)
        since = 0
        for tick, change in sorted(changes):
            if load + share > capacity:
                taken.append((since, tick))
            load += change
            since = tick
        return Clock(taken)


def _worked(clock: Clock, span: Span, earliest: int, latest: int) -> int:
    return max(0, clock.worked(max(span[0], earliest), min(span[1], latest)))


def _without(spans: Iterable[Span], taken: Clock) -> list[Span]:
    return [part for span in spans for part in taken.working_spans(*span)]


def _length(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)
