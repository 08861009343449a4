"""Reading the schedule off the board, in firing order."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solvers.engines.dispatch.board import Board
from solvers.engines.dispatch.construction import Stuck
from solvers.engines.dispatch.lots import LotPlan
from solvers.engines.dispatch.units import Booking
from solvers.result import Operation


def in_firing_order(board: Board, lots: Sequence[LotPlan]) -> list[Operation]:
    """By start, and within a tick each lot after the one that makes room for it. Raises Stuck on a swap."""
    followers: dict[Booking, list[Booking]] = defaultdict(list)
    waiting: Counter[Booking] = Counter()
    for earlier, later in _precedences(board, lots):
        if earlier.start == later.start:
            followers[earlier].append(later)
            waiting[later] += 1
    # A lot has one booking in the heap for any tick, so the key never ties.
    heap = [(b.start, b.lot, b) for lot in lots for b in lot.bookings if not waiting[b]]
    heapq.heapify(heap)
    operations = []
    while heap:
        booking = heapq.heappop(heap)[2]
        operations.append(_operation(lots[booking.lot], booking))
        for later in followers.get(booking, ()):
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(heap, (later.start, later.lot, later))
    if stuck := +waiting:
        raise Stuck(lots[next(iter(stuck)).lot])
    return operations


def _precedences(board: Board, lots: Sequence[LotPlan]) -> Iterator[tuple[Booking, Booking]]:
    next_step = {earlier: later for lot in lots for earlier, later in pairwise(lot.bookings)}
    yield from next_step.items()
    for unit in board.all_units():
        for earlier, later in pairwise(booking for booking in unit.bookings() if booking.task):
            is_blocked = unit.machine.blocking and earlier.lot != later.lot
            yield next_step.get(earlier, earlier) if is_blocked else earlier, later


def _operation(plan: LotPlan, booking: Booking) -> Operation:
    assert booking.task
    lot, unit = plan.work.lot, booking.unit
    where = (lot.order.name, lot.number, plan.route, booking.task.step, unit.machine.name, unit.number)
    return Operation(*where, booking.start, booking.end, booking.leave)
