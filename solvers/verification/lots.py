"""The rules that bind one lot: when it may start, how long each step works, and how it goes from step to step."""

from collections.abc import Iterable
from itertools import pairwise

from solvers.problem import Started
from solvers.result import Operation
from solvers.verification.schedule import Requirement, Schedule, ScheduledLot, batch_of, end_of_setup, fail, require

Arc = tuple[int, int]
"""The positions of an operation and of one that waits for it."""


def check(schedule: Schedule) -> None:
    for lot in schedule.lots.values():
        arcs = _arcs(schedule, lot)
        if lot.started:
            _check_resumption(schedule, lot, lot.started, arcs)
        else:
            _check_first_start(schedule, lot)
        _check_materials(schedule, lot)
        _check_waits(schedule, lot, arcs)
        _check_leaving(schedule, lot)
    for operation, requirement in zip(schedule.operations, schedule.requirements, strict=True):
        ticks = requirement.ticks
        if requirement.machine.batch_size:
            ticks = max(schedule.requirements[member].ticks for member in schedule.batches[batch_of(operation)])
        _check_working_time(operation, requirement, ticks)
    _check_pins(schedule)


def _arcs(schedule: Schedule, lot: ScheduledLot) -> list[Arc]:
    steps = lot.route.steps
    if {step.after for step in steps} == {None}:
        return list(pairwise(lot.positions))
    position_of = {schedule.operations[position].step: position for position in lot.positions}
    arcs = []
    for number, position in position_of.items():
        after = steps[number].after
        for earlier in [number - 1] if after is None else after:
            if earlier in position_of:
                arcs.append((position_of[earlier], position))
    return arcs


def _check_first_start(schedule: Schedule, lot: ScheduledLot) -> None:
    first = schedule.operations[lot.positions[0]]
    require(first.start >= lot.order.release, "starts before its release", first)
    for name in lot.order.after:
        complete = schedule.finishes.get(name, 0)
        require(first.start >= complete, "starts before an order that it comes after is complete", first)


def _has_finished(requirement: Requirement) -> bool:
    """It is listed as running only because it still holds its machine."""
    return requirement.running and not requirement.ticks


def _check_resumption(schedule: Schedule, lot: ScheduledLot, started: Started, arcs: list[Arc]) -> None:
    for position in lot.positions:
        operation = schedule.operations[position]
        waits_for = [schedule.requirements[earlier] for earlier, later in arcs if later == position]
        if schedule.requirements[position].running:
            require(not waits_for, "the running step is not the lot's first", operation)
        elif all(map(_has_finished, waits_for)):
            require(operation.start >= (started.given_ready or 0), "starts before its lot is ready", operation)
            require(started.by is None or operation.start <= started.by, "starts after its lot's `by`", operation)


def _check_materials(schedule: Schedule, lot: ScheduledLot) -> None:
    for material in lot.order.materials:
        for position in lot.positions:
            operation = schedule.operations[position]
            uses_it = operation.route == material.route and operation.step == material.step
            if uses_it and not schedule.requirements[position].running:
                require(operation.start >= material.at, "starts before its material is there", operation)


def _check_waits(schedule: Schedule, lot: ScheduledLot, arcs: Iterable[Arc]) -> None:
    has_window = lot.started and (lot.started.given_ready is not None or lot.started.by is not None)
    for earlier, later in arcs:
        operation = schedule.operations[earlier]
        requirement = schedule.requirements[earlier]
        least = requirement.step.wait
        most = requirement.step.max_wait
        if has_window and _has_finished(requirement):
            least = 0
            most = None
        waited = schedule.operations[later].start - operation.end
        if waited < least:
            fail("the next step is too early", operation)
        if most is not None and waited > most:
            fail("the next step is too late", operation)


def _check_leaving(schedule: Schedule, lot: ScheduledLot) -> None:
    """A lot stays on a blocking machine until its next step starts."""
    following = None
    for position in reversed(lot.positions):
        operation = schedule.operations[position]
        leave = following.start if following and schedule.requirements[position].machine.blocking else operation.end
        if operation.leave != leave:
            fail("leaves its unit at the wrong time", operation)
        following = operation


def _check_working_time(operation: Operation, requirement: Requirement, ticks: int) -> None:
    start = operation.start
    end = operation.end
    if end - start == ticks and end <= requirement.attended_calendar.open_until(start):
        return
    alone = end_of_setup(operation, requirement)
    worked = requirement.attended + requirement.calendar.worked(alone, end)
    require(alone <= end and worked == ticks, "the working time is wrong", operation)
    if ticks:
        require(requirement.running or requirement.attended_calendar.is_open(start), "starts in downtime", operation)
        require(requirement.calendar.is_open(end - 1), "ends in downtime", operation)
    may_pause = ticks and (requirement.running or requirement.step.pausable)
    require(may_pause or end - start == ticks, "pauses but may not", operation)


def _check_pins(schedule: Schedule) -> None:
    for pin in schedule.problem.fixed:
        lot = schedule.lots.get((pin.order, pin.lot))
        operations = [schedule.operations[position] for position in lot.positions] if lot else []
        kept = any(
            operation.step == pin.step
            and pin.route in (None, operation.route)
            and pin.machine in (None, operation.machine)
            and pin.unit in (None, operation.unit)
            and pin.start in (None, operation.start)
            for operation in operations
        )
        require(kept, "the pin is not kept", pin)
