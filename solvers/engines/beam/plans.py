"""Between firing sequences, which name no lots or units, and schedules."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from solvers.engines.beam.cell import Cell
from solvers.result import Operation
from solvers.shop.kernel import Ints

LotKey = tuple[int, int]
"""A kind, and a number among its lots."""


class Visit(NamedTuple):
    start: int
    lot: LotKey
    stop: int
    unit: int


def timed(cell: Cell, moves: Ints) -> list[Visit]:
    """Each move as early as its lot and a unit allow, in firing order."""
    free = [[(0, unit) for unit in range(capacity)] for capacity in cell.capacities]
    lots: dict[int, deque[tuple[int, LotKey, int]]] = defaultdict(deque)
    for kind, alike in enumerate(cell.lots):
        lots[kind].extend((cell.stops[kind].lag, (kind, number), 0) for number in range(len(alike)))
    visits = []
    for source, target in moves.tolist():
        left = cell.stops[source]
        entered = cell.stops[target]
        start, lot, unit = lots[source].popleft()
        held = unit
        if not (left.holds and left.machine == entered.machine):
            free_at, unit = heappop(free[entered.machine])
            start = max(start, free_at)
            if left.holds:
                heappush(free[left.machine], (start, held))
        if not entered.holds:
            heappush(free[entered.machine], (start + entered.ticks, unit))
        lots[target].append((start + entered.ticks + entered.lag, lot, unit))
        visits.append(Visit(start, lot, target, unit))
    return sorted(visits, key=lambda visit: visit.start)


def makespan_of(cell: Cell, visits: Iterable[Visit]) -> int:
    return max(visit.start + cell.stops[visit.stop].ticks + cell.stops[visit.stop].lag for visit in visits)


def moves_of(visits: Iterable[Visit]) -> Ints:
    at: dict[LotKey, int] = {}
    moves = []
    for visit in visits:
        moves.append((at.get(visit.lot, visit.lot[0]), visit.stop))
        at[visit.lot] = visit.stop
    return np.array(moves, np.int64)


def mirrored_moves(cell: Cell, visits: Sequence[Visit]) -> Ints:
    """The same schedule in the cell's mirror, where lots take units in the reverse of the order that they left them."""
    leaving = _leaving(cell, visits)
    return moves_of(visits[index] for index in sorted(range(len(visits)), key=leaving.__getitem__, reverse=True))


def _leaving(cell: Cell, visits: Sequence[Visit]) -> list[tuple[int, float]]:
    """When each visit frees its unit, and where that falls in the firing order."""
    leaving = []
    next_move: dict[LotKey, tuple[int, float]] = {}
    for index in reversed(range(len(visits))):
        start, lot, stop, _ = visits[index]
        ending = start + cell.stops[stop].ticks, index + 0.5
        leaving.append(next_move[lot] if cell.stops[stop].holds else ending)
        next_move[lot] = start, float(index)
    return leaving[::-1]


def operations_of(cell: Cell, visits: Sequence[Visit]) -> list[Operation]:
    operations = []
    for (start, (kind, number), stop, unit), (leave, _) in zip(visits, _leaving(cell, visits), strict=True):
        lot = cell.lots[kind][number]
        (route, step, machine, ticks) = cell.labels[stop]
        operations.append(
            Operation(lot.order.name, lot.number, route, step, machine, unit, start, start + ticks, leave)
        )
    return operations


def visits_of(cell: Cell, operations: Iterable[Operation]) -> list[Visit]:
    lots = {
        (lot.order.name, lot.number): (kind, number)
        for kind, alike in enumerate(cell.lots)
        for number, lot in enumerate(alike)
    }
    stops = {(cell.stops[stop].kind, *label[:3]): stop for stop, label in cell.labels.items()}
    visits = []
    for operation in operations:
        lot = lots[operation.order, operation.lot]
        stop = stops[lot[0], operation.route, operation.step, operation.machine]
        visits.append(Visit(operation.start, lot, stop, operation.unit))
    return visits
