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
    """By machine: where its part of a partial schedule's `queue` begins."""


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
def clear(work: Work, partial: PartialSchedule) -> None:
    for lot, release in enumerate(work.release):
        partial.ready[lot] = release
        partial.lot_left[lot] = 0
        partial.done[lot] = 0
    for machine in range(len(work.first)):
        partial.free[machine] = partial.opens[machine] = partial.machine_left[machine] = partial.queued[machine] = 0
    for operation, machine in enumerate(work.machine):
        position = work.first[machine] + partial.queued[machine]
        partial.queue[position] = operation
        partial.position[operation] = position
        partial.queued[machine] += 1
        partial.lot_left[work.lot[operation]] += work.duration[operation]
        partial.machine_left[machine] += work.duration[operation]


@inlined
def earliest_start(work: Work, partial: PartialSchedule, operation: int) -> int:
    """NEVER while an earlier step of its route is still to be placed."""
    lot = work.lot[operation]
    return (
        NEVER
        if work.turn[operation] > partial.done[lot]
        else max(partial.ready[lot], partial.free[work.machine[operation]])
    )


@inlined
def place(work: Work, partial: PartialSchedule, operation: int) -> int:
    """Returns a bound on the makespan. The greatest bound of all operations is the makespan itself."""
    lot = work.lot[operation]
    machine = work.machine[operation]
    duration = work.duration[operation]
    partial.start[operation] = start = earliest_start(work, partial, operation)
    bound = start + max(partial.lot_left[lot], partial.machine_left[machine])
    partial.ready[lot] = start + duration + work.wait[operation]
    partial.free[machine] = start + duration
    partial.lot_left[lot] -= duration
    partial.machine_left[machine] -= duration
    partial.done[lot] += 1
    _dequeue(work, partial, operation)
    partial.opens[machine] = partial.free[machine] if partial.queued[machine] else NEVER
    if operation + 1 < len(work.turn) and work.turn[operation + 1] > 0:
        onward = work.machine[operation + 1]
        partial.opens[onward] = min(partial.opens[onward], earliest_start(work, partial, operation + 1))
    return bound


@inlined
def _dequeue(work: Work, partial: PartialSchedule, operation: int) -> None:
    machine = work.machine[operation]
    position = partial.position[operation]
    partial.queued[machine] -= 1
    last = partial.queue[work.first[machine] + partial.queued[machine]]
    partial.queue[position] = last
    partial.position[last] = position
