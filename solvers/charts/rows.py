"""Which line of a Gantt chart each operation is drawn on."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solvers.model.clock import Clock, Span
from solvers.problem import Problem
from solvers.shop.timeline import Timing, step_of


class Band(NamedTuple):
    """The neighbouring lines of one machine or one order."""

    name: str
    first: int
    lines: int
    closed: Sequence[Span]

    @property
    def middle(self) -> float:
        return self.first + (self.lines - 1) / 2


@dataclass
class Rows:
    """Operations are named by their index in the list of timings."""

    bands: list[Band] = field(default_factory=list)
    line_of: dict[int, int] = field(default_factory=dict)
    assists: list[tuple[int, int]] = field(default_factory=list)
    """An operation and its line on a further machine that it needs."""
    count: int = 0

    def add_band(self, name: str, lanes: Sequence[int], closed: Sequence[Span]) -> list[int]:
        """Make room for these lanes, and give the line of each."""
        band = Band(name, self.count, max(lanes, default=0) + 1, closed)
        self.bands.append(band)
        self.count += band.lines
        return [band.first + lane for lane in lanes]


def rows_by_machine(problem: Problem, timings: Sequence[Timing], *, first: int = 0) -> Rows:
    """A line for each unit in use. A step takes any free unit of a machine that it needs, so those are packed."""
    own, needed = defaultdict(list), defaultdict(list)
    for index, timing in enumerate(timings):
        own[timing.operation.machine].append(index)
        for name in step_of(problem, timing.operation).needs if timing.working_spans else ():
            needed[name].append(index)
    rows = Rows(count=first)
    for machine in problem.machines:
        hosted, assisted = own[machine.name], needed[machine.name]
        operations = [timings[index].operation for index in hosted + assisted]
        if assisted:
            lanes = pack([(op.start, op.end) for op in operations])
        else:
            lane_of = {unit: lane for lane, unit in enumerate(sorted({op.unit for op in operations}))}
            lanes = [lane_of[op.unit] for op in operations]
        lines = rows.add_band(machine.name, lanes, machine.downtime)
        rows.line_of.update(zip(hosted, lines[: len(hosted)], strict=True))
        rows.assists.extend(zip(assisted, lines[len(hosted) :], strict=True))
    return rows


def rows_by_order(problem: Problem, timings: Sequence[Timing], orders: Sequence[str]) -> Rows:
    """A line for each of an order's lots that are under way at once. Time is closed when every machine is."""
    lots: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, timing in enumerate(timings):
        lots[timing.operation.order][timing.operation.lot].append(index)
    closed = _all_closed(problem)
    rows = Rows()
    for name in orders:
        visits = list(lots[name].values())
        lanes = pack([(timings[steps[0]].setup_start, timings[steps[-1]].operation.leave) for steps in visits])
        for steps, line in zip(visits, rows.add_band(name, lanes, closed), strict=True):
            rows.line_of.update(dict.fromkeys(steps, line))
    return rows


def pack(spans: Sequence[Span]) -> list[int]:
    """The lowest lane for each span such that no two in a lane overlap."""
    lanes = [0] * len(spans)
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for index in sorted(range(len(spans)), key=spans.__getitem__):
        start, end = spans[index]
        while busy and busy[0][0] <= start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        lanes[index] = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (end, lanes[index]))
    return lanes


def _all_closed(problem: Problem) -> list[Span]:
    calendars = {machine.downtime: machine.name for machine in problem.machines}
    horizon = max((end for downtime in calendars for _, end in downtime), default=0)
    working = Clock(span for name in calendars.values() for span in problem.clock(name).working_spans(0, horizon))
    return working.working_spans(0, horizon)  # With the working spans as its downtime, a clock gives what is left.
