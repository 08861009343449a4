"""How a lot that has begun goes on: what is done, what is running, and when the rest may start."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from scheduler.translation import snapshots
from scheduler.translation.snapshots import Quantity
from scheduler.translation.ticks import whole_ticks
from scheduler.translation.to_problem.occupancy import Occupancy
from scheduler.translation.working_time import WorkingTime

_CUT_SHORT = Context(rounding=ROUND_DOWN)


class Hold(NamedTuple):
    """A step starts no sooner than `until`. `kind` is "material", "release" or "wait"."""

    until: datetime
    kind: str
    name: str = ""


class Resumption(NamedTuple):
    """Steps are named by their indexes in `route`."""

    route: snapshots.Route  # The one that the lot began, changed where that no longer says what is left.
    pieces: list[Quantity | None]  # What each step has yet to treat. None if it is done.
    holds: dict[int, Hold]
    started: dict[str, Any]  # Its entry in the problem's `started`, but for the order and lot.
    overdue: list[int]  # The numbers of the steps whose longest wait is over already.


class _Lot:
    """A lot under way, with its steps by index."""

    def __init__(self, order: snapshots.Order, lot: snapshots.BegunLot, occupancy: Occupancy) -> None:
        self.order = order
        self.lot = lot
        self.route = lot.route
        self.occupancy = occupancy
        self.grid = occupancy.grid
        steps = lot.route.steps
        present = {on.step.key: on for on in occupancy.occupants[order.reference, lot.number]}
        self.on = {index: present[step.key] for index, step in enumerate(steps) if step.key in present}
        self.reports = {index: lot.reports[step.key] for index, step in enumerate(steps) if step.key in lot.reports}
        self.to_start = [i for i, step in enumerate(steps) if step.key in lot.pieces_left and i not in self.on]
        self.done = [index for index in range(len(steps)) if index not in self.on and index not in self.to_start]

        # A step waits for the unfinished steps before it, and for whatever a done or running one has overtaken.
        self.waits_for: list[set[int]] = []
        for before in lot.route.before:
            overtaken = [self.waits_for[other] for other in before if other not in self.to_start]
            self.waits_for.append({other for other in before if other not in self.done}.union(*overtaken))

    def hold_of(self, index: int) -> Hold | None:
        holds = [Hold(self.order.release, "release")] if self.order.release else []
        holds += (Hold(report.ready_at, "wait") for report in self._waiting(index) if report.ready_at)
        for step, finished_at in self._just_finished(index):
            holds.append(Hold(finished_at + timedelta(seconds=float(step.wait_seconds)), "wait", step.name))
        return max(holds, default=None)

    def latest_start(self, index: int) -> int | None:
        ticks = [self.grid.floor(report.start_by) for report in self._waiting(index) if report.start_by]
        for step, finished_at in self._just_finished(index):
            if step.max_wait_seconds is not None:
                # A report's time is seldom a whole tick, and the tick in which the wait ends still counts.
                ticks.append(self.grid.ceil(finished_at + timedelta(seconds=float(step.max_wait_seconds))))
        return min(ticks, default=None)

    def can_go_next(self, index: int) -> bool:
        before = self.on if self.route.any_order else self.waits_for[index]
        return all(other in self.on and not self.on[other].remaining for other in before)

    def _waiting(self, index: int) -> list[snapshots.Report]:
        """What a problem file said of the step. In a route in any order, it said so of whichever goes next."""
        waiting = [(place, report) for place, report in self.reports.items() if report.state == "waiting"]
        return [report for place, report in waiting if self.route.any_order or place == index]

    def _just_finished(self, index: int) -> list[tuple[snapshots.Step, datetime]]:
        """The finished steps whose waits bind this one, with their ends. A wait is over once the lot has gone on."""
        if index in self.reports and self.reports[index].started_at:
            return []
        before = [other for other in self.route.before[index] if other in self.reports]
        if self.route.any_order:
            timed = [(at, other) for other, one in self.reports.items() if (at := one.finished_at or one.started_at)]
            before = [max(timed)[1]] if timed else []
        return [(self.route.steps[other], at) for other in before if (at := self.reports[other].finished_at)]


def resume(order: snapshots.Order, begun: snapshots.BegunLot, occupancy: Occupancy, future: WorkingTime) -> Resumption:
    lot = _Lot(order, begun, occupancy)
    remaining = _remaining(lot, future)
    running = [
        {"step": index, "machine": on.machine.code, "unit": on.report.unit, "remaining": remaining[index]}
        for index, on in lot.on.items()
    ]
    started: dict[str, Any] = {"done": lot.done, "on": running}
    overdue = []

    # Beside a finished step that still blocks its machine, `ready` says that its wait does not begin anew.
    finished = [on for on in lot.on.values() if not on.remaining]
    is_waiting = any(report.state == "waiting" for report in lot.reports.values())
    if is_waiting or all(on.report.state == "done" for on in finished):
        next_steps = [index for index in lot.to_start if lot.can_go_next(index)]
        limits = [tick for index in next_steps if (tick := lot.latest_start(index)) is not None]
        if next_steps and finished:
            started["ready"] = 0
        if limits and min(limits) >= 0:
            started["by"] = min(limits)
        elif limits:
            overdue = [lot.route.steps[index].number for index in next_steps]

    steps = [_what_is_left(lot, index) for index in range(len(lot.route.steps))]
    pieces: list[Quantity | None] = [
        None if index in lot.done else begun.pieces_left.get(step.key, 0) for index, step in enumerate(steps)
    ]
    holds = {index: hold for index in lot.to_start if (hold := lot.hold_of(index))}
    return Resumption(replace(lot.route, steps=_linked(lot, steps)), pieces, holds, started, overdue)


def _remaining(lot: _Lot, future: WorkingTime) -> dict[int, int]:
    """Working ticks. Of two running steps in a row, the second ends no sooner than one piece after the first."""
    remaining: dict[int, int] = {}
    ends: dict[int, int] = {}
    tick = lot.grid.tick_seconds
    for index, on in lot.on.items():
        clock = future.staffed(on.machine.code, on.step.staying)
        remaining[index] = on.remaining
        for other in lot.waits_for[index] & ends.keys():
            last_piece = ends[other] + whole_ticks(lot.route.steps[other].wait_seconds, tick)
            per_piece = next(
                option for option in on.step.options if option.machine == on.machine.code
            ).per_piece_seconds
            remaining[index] = max(remaining[index], clock.worked(0, last_piece) + whole_ticks(per_piece, tick))
        ends[index] = clock.finish(0, remaining[index])
    return remaining


def _what_is_left(lot: _Lot, index: int) -> snapshots.Step:
    """Paused work goes on where it stopped, or is set up again on another machine. It has taken its components."""
    step = lot.route.steps[index]
    if not lot.lot.has_begun(step):
        return step
    step = step._replace(components=())
    report = lot.reports[index]
    if index not in lot.to_start or report.state != "paused" or step.option_on(report.machine) is None:
        return step
    seconds = lot.occupancy.seconds_left(lot.lot, report, step)
    left = lot.lot.pieces_left[step.key]
    # As time a piece it needs no setter, who would be held for any time per lot.
    rest = (Decimal(0), _decimal(seconds / Fraction(left))) if left else (_decimal(seconds), Decimal(0))
    options = (snapshots.Option(one.machine, *rest) if one.machine == report.machine else one for one in step.options)
    return step._replace(options=tuple(options))


def _decimal(number: Fraction) -> Decimal:
    return _CUT_SHORT.divide(number.numerator, number.denominator)


def _linked(lot: _Lot, steps: list[snapshots.Step]) -> tuple[snapshots.Step, ...]:
    """The steps with explicit `after`, if the floor has begun one before another that it follows has ended."""
    overtaking = [*lot.on, *(lot.done if lot.route.forks else ())]
    overtaken = set[int]().union(*(lot.waits_for[index] for index in overtaking))
    if not overtaken:
        return tuple(steps)
    linked = []
    for index, step in enumerate(steps):
        after = sorted(steps[other].number for other in lot.waits_for[index]) if index in lot.to_start else []
        if index in overtaken:  # What follows it directly has begun, so these no longer bind anything.
            step = step._replace(max_wait_seconds=None, send_ahead=None)
        linked.append(step._replace(after=after))
    return tuple(linked)
