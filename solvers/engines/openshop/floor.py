"""An open shop as arrays, and a schedule that grows one operation at a time."""

from typing import NamedTuple

from solvers.shop.kernel import NEVER, Ints, inlined

ANY_TURN = -1


class Work(NamedTuple):
    """Operations are numbered lot by lot and step by step."""

    lot: Ints
    machine: Ints
    duration: Ints
    wait: Ints
    turn: Ints
    """How many steps of its lot come before it, or ANY_TURN."""
    release: Ints
    """By lot."""
    first: Ints
    """By machine: where its part of a floor's `queue` begins."""


class PartialSchedule(NamedTuple):
    """The shop after some operations have been placed."""

    ready: Ints
    lot_left: Ints
    """Ticks of work."""
    done: Ints
    """By lot: steps placed."""
    free: Ints
    opens: Ints
    """By machine: it can start nothing sooner."""
    machine_left: Ints
    queued: Ints
    """By machine: operations to be placed."""
    queue: Ints
    position: Ints
    """By operation: where it is in `queue`."""
    start: Ints


@inlined
def clear(work: Work, floor: PartialSchedule) -> None:
    for lot, release in enumerate(work.release):
        floor.ready[lot] = release
        floor.lot_left[lot] = 0
        floor.done[lot] = 0
    for machine in range(len(work.first)):
        floor.free[machine] = floor.opens[machine] = floor.machine_left[machine] = floor.queued[machine] = 0
    for operation, machine in enumerate(work.machine):
        position = work.first[machine] + floor.queued[machine]
        floor.queue[position] = operation
        floor.position[operation] = position
        floor.queued[machine] += 1
        floor.lot_left[work.lot[operation]] += work.duration[operation]
        floor.machine_left[machine] += work.duration[operation]


@inlined
def earliest_start(work: Work, floor: PartialSchedule, operation: int) -> int:
    """NEVER while an earlier step of its route is still to be placed."""
    lot = work.lot[operation]
    return (
        NEVER if work.turn[operation] > floor.done[lot] else max(floor.ready[lot], floor.free[work.machine[operation]])
    )


@inlined
def place(work: Work, floor: PartialSchedule, operation: int) -> int:
    """Returns a bound on the makespan. The greatest bound of all operations is the makespan itself."""
    lot = work.lot[operation]
    machine = work.machine[operation]
    duration = work.duration[operation]
    floor.start[operation] = start = earliest_start(work, floor, operation)
    bound = start + max(floor.lot_left[lot], floor.machine_left[machine])
    floor.ready[lot] = start + duration + work.wait[operation]
    floor.free[machine] = start + duration
    floor.lot_left[lot] -= duration
    floor.machine_left[machine] -= duration
    floor.done[lot] += 1
    _dequeue(work, floor, operation)
    floor.opens[machine] = floor.free[machine] if floor.queued[machine] else NEVER
    if operation + 1 < len(work.turn) and work.turn[operation + 1] > 0:
        onward = work.machine[operation + 1]
        floor.opens[onward] = min(floor.opens[onward], earliest_start(work, floor, operation + 1))
    return bound


@inlined
def _dequeue(work: Work, floor: PartialSchedule, operation: int) -> None:
    machine = work.machine[operation]
    position = floor.position[operation]
    floor.queued[machine] -= 1
    last = floor.queue[work.first[machine] + floor.queued[machine]]
    floor.queue[position] = last
    floor.position[last] = position
