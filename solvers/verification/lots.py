"""The rules that bind one lot: when it may start, how long each step works, and how it goes from step to step."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise

from solvers.problem import Started
from solvers.result import Operation
from solvers.verification.schedule import (
    Requirement,
    Schedule,
    ScheduledLot,
    batch_of,
    end_of_setup,
    fail,
    require,
    worked_by,
)

Arc = tuple[int, int]
"""The positions of an operation and of one that waits for it."""


def check(schedule: Schedule) -> None:
    complete = dict(schedule.finishes)
    for operation, requirement in zip(schedule.operations, schedule.requirements, strict=True):
        step = requirement.step
        if operation.start < step.earliest and not requirement.running:
            fail("starts before its step's earliest", operation)
        if step.lag:
            complete[operation.order] = max(complete[operation.order], operation.end + step.lag)
        if operation.leave != operation.end and not requirement.machine.blocking:
            fail("leaves its unit at the wrong time", operation)
        ticks = requirement.ticks
        if schedule.batches and requirement.machine.batch_size:
            ticks = max(schedule.requirements[member].ticks for member in schedule.batches[batch_of(operation)])
        _check_working_time(operation, requirement, ticks)
    has_blocking = any(machine.blocking for machine in schedule.problem.machines)
    for lot in schedule.lots.values():
        arcs = _arcs(schedule, lot)
        if lot.started:
            _check_resumption(schedule, lot, lot.started, arcs)
        else:
            _check_first_start(schedule.operations[lot.positions[0]], lot, complete)
        if lot.order.materials:
            _check_materials(schedule, lot)
        _check_waits(schedule, lot, arcs)
        if has_blocking:
            _check_leaving(schedule, lot)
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


def _check_first_start(first: Operation, lot: ScheduledLot, complete: Mapping[str, int]) -> None:
    if first.start < lot.order.release:
        fail("starts before its release", first)
    for name in lot.order.after:
        if first.start < complete.get(name, 0):
            fail("starts before an order that it comes after is complete", first)


def _sends_ahead(requirement: Requirement) -> bool:
    load = requirement.step.send_ahead
    return load is not None and load < requirement.pieces and requirement.ticks > 0


def _has_finished(requirement: Requirement) -> bool:
    """It is listed as running only because it still holds its machine."""
    return requirement.running and not requirement.ticks


def _check_resumption(schedule: Schedule, lot: ScheduledLot, started: Started, arcs: list[Arc]) -> None:
    for position in lot.positions:
        operation = schedule.operations[position]
        waits_for = [schedule.requirements[earlier] for earlier, later in arcs if later == position]
        if schedule.requirements[position].running:
            overlaps = all(earlier.running and _sends_ahead(earlier) for earlier in waits_for)
            require(overlaps, "the running step is not the lot's first", operation)
        elif all(map(_has_finished, waits_for)):
            require(operation.start >= (started.ready or 0), "starts before its lot is ready", operation)
            require(started.by is None or operation.start <= started.by, "starts after its lot's `by`", operation)


def _check_materials(schedule: Schedule, lot: ScheduledLot) -> None:
    for material in lot.order.materials:
        for position in lot.positions:
            operation = schedule.operations[position]
            uses_it = operation.route == material.route and operation.step == material.step
            if uses_it and not schedule.requirements[position].running:
                require(operation.start >= material.at, "starts before its material is there", operation)


def _check_waits(schedule: Schedule, lot: ScheduledLot, arcs: Iterable[Arc]) -> None:
    has_window = lot.started and (lot.started.ready is not None or lot.started.by is not None)
    for earlier, later in arcs:
        operation = schedule.operations[earlier]
        requirement = schedule.requirements[earlier]
        if requirement.step.send_ahead and _sends_ahead(requirement):
            _check_overlap(schedule, earlier, later, requirement.step.send_ahead)
            continue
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


def _check_overlap(schedule: Schedule, earlier: int, later: int, load: int) -> None:
    """The next step starts once the first load is there, and has the last load yet to do when that arrives."""
    sender, sending = schedule.operations[earlier], schedule.requirements[earlier]
    receiver, receiving = schedule.operations[later], schedule.requirements[later]
    if receiving.running:
        return
    wait = sending.step.wait
    behind = math.floor(Fraction(sending.option.per_piece) * (sending.pieces - load))
    left = sending.ticks - worked_by(sender, sending, receiver.start - wait)
    require(receiver.start >= sender.start + wait and left <= behind, "starts before its first pieces", receiver)
    last_load = math.ceil(Fraction(receiving.option.per_piece) * load) or receiving.ticks
    left = receiving.ticks - worked_by(receiver, receiving, sender.end + wait)
    keeps_busy = receiver.end >= sender.end + wait and left >= min(last_load, receiving.ticks)
    require(keeps_busy, "runs out of pieces", receiver)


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
    may_pause = ticks and (requirement.running or requirement.step.pausable)
    if not may_pause and end - start != ticks:
        fail("pauses but may not" if ticks < end - start else "the working time is wrong", operation)
    if requirement.skills and ticks:
        return  # Its stints say when it works.
    alone = end_of_setup(operation, requirement)
    worked = requirement.attended + requirement.calendar.worked(alone, end)
    require(alone <= end and worked == ticks, "the working time is wrong", operation)
    if ticks:
        require(requirement.running or requirement.attended_calendar.is_open(start), "starts in downtime", operation)
        require(requirement.calendar.is_open(end - 1), "ends in downtime", operation)


def _check_pins(schedule: Schedule) -> None:
    for pin in schedule.problem.fixed:
        lot = schedule.lots.get((pin.order, pin.lot))
        for position in lot.positions if lot else ():
            operation = schedule.operations[position]
            if operation.step == pin.step:
                break
        else:
            fail("the pin is not kept", pin)
        is_there = pin.route in (None, operation.route) and pin.machine in (None, operation.machine)
        if not (is_there and pin.unit in (None, operation.unit) and pin.start in (None, operation.start)):
            fail("the pin is not kept", pin)
