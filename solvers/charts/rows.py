"""Which line of a Gantt chart each operation is drawn on."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solvers.model.clock import Clock, Span
from solvers.problem import Machine, Problem
from solvers.shop.timeline import Assistance, Timing

BATCH_LINES = 3  # The lots of a larger batch share this many lines.


class Band(NamedTuple):
    """The neighbouring lines of one machine or one order."""

    name: str
    first: int
    lines: int
    closed: Sequence[Span]

    @property
    def middle(self) -> float:
        return self.first + (self.lines - 1) / 2


class Place(NamedTuple):
    """The middle and the height of a bar, in lines."""

    line: float
    height: float = 1


@dataclass
class Rows:
    """Operations are named by their index in the list of timings."""

    bands: list[Band] = field(default_factory=list)
    place_of: dict[int, Place] = field(default_factory=dict)
    batches: dict[int, Place] = field(default_factory=dict)
    """The lines of the unit that each batch takes, by its first operation."""
    assists: list[tuple[int, Assistance, int]] = field(default_factory=list)
    """An operation, the part that a crew has in it, and its line among the crew's."""
    count: int = 0

    def add_band(self, name: str, lanes: Sequence[int], closed: Sequence[Span], depth: int = 1) -> list[int]:
        """Make room for these lanes, each `depth` lines high, and give the first line of each."""
        band = Band(name, self.count, (max(lanes, default=0) + 1) * depth, closed)
        self.bands.append(band)
        self.count += band.lines
        return [band.first + lane * depth for lane in lanes]


def rows_by_machine(problem: Problem, timings: Sequence[Timing], *, first: int = 0) -> Rows:
    """A lane for each unit in use. The lots of a batch lie above each other in theirs."""
    own: dict[str, list[int]] = defaultdict(list)
    needed: dict[str, list[tuple[int, Assistance]]] = defaultdict(list)
    for index, timing in enumerate(timings):
        own[timing.operation.machine].append(index)
        for crew in timing.crews:
            needed[crew.machine].append((index, crew))
    rows = Rows(count=first)
    for machine in problem.machines:
        hosted = own[machine.name]
        assisted = needed[machine.name]
        assisted_spans = [(timings[index].operation.start, crew.until) for index, crew in assisted]
        lanes = _lanes(machine, [timings[index] for index in hosted], assisted_spans)
        depth = min(max((len(timings[index].batch) for index in hosted), default=1) or 1, BATCH_LINES)
        lines = rows.add_band(machine.name, lanes, machine.downtime, depth)
        for index, line in zip(hosted, lines[: len(hosted)], strict=True):
            timing = timings[index]
            rows.place_of[index] = _place_in_batch(timing, line, depth) if timing.batch else Place(line)
            if timing.batch and not timing.joins_batch:
                rows.batches[index] = Place(line + (depth - 1) / 2, depth)
        for (index, crew), line in zip(assisted, lines[len(hosted) :], strict=True):
            rows.assists.append((index, crew, line))
    return rows


def _lanes(machine: Machine, hosted: Sequence[Timing], assisted: Sequence[Span]) -> list[int]:
    """Work is packed where units mean nothing: in a crew, and where there are more of them than operations."""
    operations = [timing.operation for timing in hosted]
    has_spare_units = machine.capacity > len(operations) and not machine.setups and not machine.batch_size
    if assisted or has_spare_units:
        return pack([*((op.start, op.leave) for op in operations), *assisted])
    lane_of = {unit: lane for lane, unit in enumerate(sorted({op.unit for op in operations}))}
    return [lane_of[op.unit] for op in operations]


def _place_in_batch(timing: Timing, first_line: int, depth: int) -> Place:
    height = min(1, depth / len(timing.batch))
    top = first_line - 0.5 + (depth - height * len(timing.batch)) / 2
    return Place(top + (timing.batch.index(timing.operation) + 0.5) * height, height)


def rows_by_order(problem: Problem, timings: Sequence[Timing], orders: Sequence[str]) -> Rows:
    """A line for each of an order's lots that are under way at once, and for each step that runs beside another.

    Time is closed when every machine is.
    """
    lots: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, timing in enumerate(timings):
        lots[timing.operation.order][timing.operation.lot].append(index)
    closed = _all_closed(problem)
    rows = Rows()
    for name in orders:
        chains = [chain for steps in lots[name].values() for chain in _chains(timings, steps)]
        lanes = pack([(timings[chain[0]].setup_start, timings[chain[-1]].operation.leave) for chain in chains])
        for chain, line in zip(chains, rows.add_band(name, lanes, closed), strict=True):
            rows.place_of.update(dict.fromkeys(chain, Place(line)))
    return rows


def _chains(timings: Sequence[Timing], steps: Sequence[int]) -> list[list[int]]:
    """One lot's steps, in as few sequences as keep them from overlapping."""
    chains: dict[int, list[int]] = defaultdict(list)
    lanes = pack([(timings[index].operation.start, timings[index].operation.end) for index in steps])
    for index, lane in zip(steps, lanes, strict=True):
        chains[lane].append(index)
    return list(chains.values())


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
