"""Lots that have begun as a problem's `started` entries: what is done, what is running, and when the rest may go on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from scheduler.instants import TickGrid
from scheduler.operation_names import operation_label
from scheduler.step_order import steps_before
from scheduler.translation import snapshot
from scheduler.translation.notices import listed
from scheduler.translation.run_context import Document
from scheduler.translation.timetable import WEEK_SECONDS
from scheduler.translation.to_problem.master_data import whole_ticks
from scheduler.translation.to_problem.occupants import LotKey, Occupancy, Occupant
from scheduler.translation.to_problem.working_time import WorkingTime

LOOK_AHEAD_SECONDS = 8 * WEEK_SECONDS


@dataclass
class Resumption:
    """How one lot goes on. `route` is the one that it began, changed where that no longer says what is left."""

    route: snapshot.Route
    entry: Document  # Its `started` entry, but for the route's index.
    holds: dict[int, int] = field(default_factory=dict)  # Earliest ticks that `ready` cannot say, by step number.
    needs_own_route: bool = False


def resume_lots(
    plant: snapshot.Plant, orders: Sequence[snapshot.Order], grid: TickGrid
) -> tuple[dict[LotKey, Resumption], list[str]]:
    """Each lot under way, and notices about what the plan cannot keep to."""
    occupancy = Occupancy(plant, orders, grid)
    future = WorkingTime(plant.machine_named, plant.zone, grid, LOOK_AHEAD_SECONDS // grid.tick_seconds)
    resumptions = {}
    overdue: list[str] = []
    astray: list[str] = []
    for order in orders:
        for lot in order.begun_lots:
            going_on = _GoingOn(order, lot, occupancy, future)
            resumptions[order.reference, lot.number] = going_on.resumption()
            overdue += [operation_label(order.reference, lot.number, number) for number in going_on.overdue]
            gone = [report.step_number for report in lot.reports if report.step_number not in going_on.steps]
            astray += [operation_label(order.reference, lot.number, number) for number in gone]

    notices = occupancy.notices
    if overdue:
        notices.append(f"These cannot start within their longest wait, and are planned without it: {listed(overdue)}.")
    if astray:
        notices.append(f"These were reported, but their route no longer has such a step: {listed(astray)}.")
    scheduled = {order.reference for order in orders}
    if early := [order.reference for order in orders if order.begun_lots and scheduled.intersection(order.after)]:
        notices.append(f"These began before an order that they come after. Their begun lots go on: {listed(early)}.")
    return resumptions, notices


def started_documents(orders: Sequence[snapshot.Order], resumptions: dict[LotKey, Resumption]) -> Iterator[Document]:
    """Of orders that have been given their lots' routes."""
    for order in orders:
        for lot in order.begun_lots:
            yield resumptions[order.reference, lot.number].entry | {"route": order.job_type.index_of(lot.route)}
        # A problem leaves a lot out by calling all of its steps done.
        every_step = list(range(len(order.job_type.routes[0].steps)))
        for numbers in order.lots_left_out:
            for number in numbers:
                yield {"order": order.reference, "lot": number, "done": every_step}


class _GoingOn:
    """Times are ticks, and steps are named by their numbers."""

    def __init__(
        self, order: snapshot.Order, lot: snapshot.BegunLot, occupancy: Occupancy, future: WorkingTime
    ) -> None:
        self.order = order
        self.lot = lot
        self.occupancy = occupancy
        self.future = future
        self.grid = occupancy.grid
        self.steps = {step.number: step for step in lot.route.steps}
        self.reports = {report.step_number: report for report in lot.reports}
        self.on = {occupant.step.number: occupant for occupant in occupancy.occupants[order.reference, lot.number]}
        self.before = steps_before(lot.route.steps, any_order=lot.route.any_order)
        self.to_start = [number for number in self.steps if number in lot.pieces_left and number not in self.on]
        self.overdue: list[int] = []  # Steps that cannot start within the longest wait before them.

    def resumption(self) -> Resumption:
        indexes = {number: index for index, number in enumerate(self.steps)}
        done = [indexes[number] for number in self.steps if number in self.lot.done and number not in self.on]
        entry: Document = {"order": self.order.reference, "lot": self.lot.number, "done": done}
        running = [
            {"step": indexes[number], "machine": on.machine.code, "unit": on.report.unit, "remaining": on.remaining}
            for number, on in sorted(self.on.items())
        ]
        if running:
            entry["on"] = running[0] if len(running) == 1 else running

        # `ready` and `by` bind the steps that can go next. Any other step is held as if it waited for material.
        earliest = {number: self._earliest(number) for number in self.to_start}
        next_steps = [number for number in self.to_start if self._can_go_next(number)]
        ready = 0
        if next_steps and self._has_window(next_steps, earliest):
            ready = min(earliest[number] for number in next_steps)
            entry["ready"] = ready
            if (by := self._by(next_steps, earliest)) is not None:
                entry["by"] = by
        holds = {
            number: tick
            for number, tick in earliest.items()
            if tick > (ready if number in next_steps else self._implied(number, earliest))
        }

        route = self._route_left(earliest)
        is_own_hold = any(tick > self._release() for tick in holds.values())
        return Resumption(route, entry, holds, needs_own_route=is_own_hold or route != self.lot.route)

    def _can_go_next(self, number: int) -> bool:
        if self.lot.route.any_order:
            return not any(occupant.remaining for occupant in self.on.values())
        # A chain closes up around a step that was done out of turn.
        is_chain = all(step.after is None for step in self.steps.values())
        earlier = [other for other in self.steps if other < number] if is_chain else self.before[number]
        return all(map(self._has_ended, earlier))

    def _has_ended(self, number: int) -> bool:
        return not self.on[number].remaining if number in self.on else number in self.lot.done

    def _has_window(self, next_steps: list[int], earliest: dict[int, int]) -> bool:
        """Beside a finished step that still blocks its machine, a window replaces the waits that have begun."""
        finished = [on for on in self.on.values() if not on.remaining]
        if not finished or any(report.state == "waiting" for report in self.lot.reports):
            return True
        if any(on.report.state != "done" for on in finished):
            return False
        has_waits = any(on.step.wait_seconds or on.step.max_wait_seconds is not None for on in finished)
        return has_waits or any(earliest[number] for number in next_steps)

    def _release(self) -> int:
        return max(0, self.grid.ceil(self.order.release)) if self.order.release else 0

    def _implied(self, number: int, earliest: dict[int, int]) -> int:
        """The tick to which a step is already held by those that it waits for."""
        return max((earliest.get(other, 0) for other in self.before[number]), default=0)

    def _earliest(self, number: int) -> int:
        ticks = [self._release()]
        ticks += [self.grid.ceil(report.ready_at) for report in self._waiting(number) if report.ready_at]
        for report in self._just_finished(number):
            if report.finished_at:
                wait = timedelta(seconds=float(self.steps[report.step_number].wait_seconds))
                ticks.append(self.grid.ceil(report.finished_at + wait))
        return max(ticks)

    def _latest(self, number: int) -> int | None:
        ticks = [self.grid.floor(report.start_by) for report in self._waiting(number) if report.start_by]
        for report in self._just_finished(number):
            longest = self.steps[report.step_number].max_wait_seconds
            if report.finished_at and longest is not None:
                # A report's time is seldom a whole tick, and the tick in which the wait ends still counts.
                ticks.append(self.grid.ceil(report.finished_at + timedelta(seconds=float(longest))))
        return min(ticks, default=None)

    def _waiting(self, number: int) -> list[snapshot.Report]:
        """What a problem file said of the step. In a route in any order, it said so of whichever goes next."""
        waiting = [report for report in self.lot.reports if report.state == "waiting"]
        return [report for report in waiting if self.lot.route.any_order or report.step_number == number]

    def _just_finished(self, number: int) -> list[snapshot.Report]:
        """The finished steps whose waits bind this one. A wait is over once the lot has gone on."""
        if number in self.reports and self.reports[number].started_at:
            return []
        known = [report for report in self.lot.reports if report.step_number in self.steps]
        if not self.lot.route.any_order:
            return [report for report in known if report.step_number in self.before[number]]
        timed = [(at, report.step_number) for report in known if (at := report.finished_at or report.started_at)]
        return [self.reports[max(timed)[1]]] if timed else []

    def _by(self, next_steps: list[int], earliest: dict[int, int]) -> int | None:
        """A limit that cannot be met would leave the whole plant without a schedule."""
        limits = {number: tick for number in next_steps if (tick := self._latest(number)) is not None}
        if not limits:
            return None
        by = min(limits.values())
        starts = [self._soonest_start(number, earliest[number]) for number in next_steps]
        if (min(starts) if self.lot.route.any_order else max(starts)) <= by:
            return by
        self.overdue += limits
        return None

    def _soonest_start(self, number: int, ready: int) -> int:
        """If the step had to wait only for its material, its calendars, and the work that is running."""
        step = self.steps[number]
        for material in self.order.materials:
            if material.step_number == number and material.route in (None, self.lot.route.position):
                ready = max(ready, self.grid.ceil(material.at))
        starts = []
        for option in step.options:
            free = max(ready, self._free_at(self.occupancy.plant.machine_named[option.machine]))
            seconds = option.seconds_for(self.lot.pieces_left[number])
            clock = self.future.clock(option.machine, *(need.machine for need in step.staying_crews))
            starts.append(clock.fit(free, whole_ticks(seconds, self.grid.tick_seconds), step.pausable)[0])
        return min(starts)

    def _free_at(self, machine: snapshot.Machine) -> int:
        busy = [present for (code, _), present in self.occupancy.on_unit.items() if code == machine.code and present]
        if len(busy) < machine.capacity:
            return 0
        return min(max(map(self._end, present)) for present in busy)

    def _end(self, occupant: Occupant) -> int:
        clock = self.future.clock(occupant.machine.code, *(need.machine for need in occupant.needs))
        return clock.finish(0, occupant.remaining)

    def _route_left(self, earliest: dict[int, int]) -> snapshot.Route:
        steps = []
        for number, step in self.steps.items():
            if number in self.on:
                step = self._within_reach(step, earliest)
            elif number in self.to_start:
                step = self._part_left(step)
            steps.append(step)
        return replace(self.lot.route, steps=tuple(steps))

    def _within_reach(self, step: snapshot.Step, earliest: dict[int, int]) -> snapshot.Step:
        """A running step loses its longest wait if a step that follows cannot start in time."""
        occupant = self.on[step.number]
        if step.max_wait_seconds is None or not occupant.remaining:
            return step
        end = self._end(occupant)
        ready = end + whole_ticks(step.wait_seconds, self.grid.tick_seconds)
        by = max(ready, end + int(step.max_wait_seconds // self.grid.tick_seconds))
        followers = [number for number in self.to_start if step.number in self.before[number]]
        late = [number for number in followers if self._soonest_start(number, max(ready, earliest[number])) > by]
        self.overdue += late
        return replace(step, max_wait_seconds=None) if late else step

    def _part_left(self, step: snapshot.Step) -> snapshot.Step:
        """Paused work goes on where it stopped, or is set up again on another machine for the pieces left."""
        left = self.lot.pieces_left[step.number]
        step = step.treating(left, of=self.order.lot_quantity(self.lot.number))
        report = self.reports.get(step.number)
        if report is None or report.state != "paused" or step.option_on(report.machine) is None:
            return step
        seconds = self.occupancy.seconds_left(self.lot, report, step)
        # As time a piece it needs no setter, who would be held for any time per lot.
        rest = (Decimal(0), seconds / Fraction(left)) if left else (seconds, Decimal(0))
        options = [
            snapshot.Option(option.machine, *rest) if option.machine == report.machine else option
            for option in step.options
        ]
        return replace(step, quantity=left, options=tuple(options))
