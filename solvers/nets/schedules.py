"""From timed firings to a schedule: which lot each token was, and which unit of a machine it took."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from solvers.nets.net import LotId, Net, StepOnMachine
from solvers.nets.timing import Firing
from solvers.result import Operation


class Start(NamedTuple):
    time: int
    lot: LotId
    activity: StepOnMachine


def starts_of(net: Net, firings: Iterable[Firing]) -> list[Start]:
    """Follow the lots through the firings. Of the tokens in a place, the one that has waited longest moves."""
    waiting = [sorted(zip(place.ready or [0] * len(place.lots), count(), place.lots)) for place in net.places]
    starts = []
    for turn, (index, time) in enumerate(sorted(firings, key=lambda firing: firing.time)):
        transition = net.transitions[index]
        lot = transition.lot
        if transition.source is not None and transition.target is not None:
            *_, lot = heappop(waiting[transition.source])
            heappush(waiting[transition.target], (time + net.places[transition.target].delay, turn, lot))
        if lot and transition.starts:
            starts.append(Start(time, lot, transition.starts))
    return starts


def operations_of(starts: Iterable[Start], blocking: Collection[str]) -> list[Operation]:
    """The schedule in firing order. Starts at one tick must be given in an order in which they can fire."""
    starts = sorted(starts, key=lambda start: start.time)
    last = {start.lot: index for index, start in enumerate(starts)}
    free_from: dict[str, list[float]] = defaultdict(list)
    held: dict[LotId, int] = {}
    operations: list[Operation] = []
    for index, (time, lot, (route, step, machine, ticks)) in enumerate(starts):
        if lot in held:
            previous = operations[held[lot]] = operations[held[lot]]._replace(leave=time)
            free_from[previous.machine][previous.unit] = time
            del held[lot]
        units = free_from[machine]
        unit = next((unit for unit, free in enumerate(units) if free <= time), len(units))
        stays = machine in blocking and index != last[lot]
        units[unit : unit + 1] = [inf if stays else time + ticks]
        if stays:
            held[lot] = index
        operations.append(Operation(*lot, route, step, machine, unit, time, time + ticks, time + ticks))
    return operations
