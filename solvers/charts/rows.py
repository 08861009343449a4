"""Which line of a Gantt chart each operation is drawn on."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solvers.charts.closed import all_closed
from solvers.charts.sheet import Bar, Helper, Resource, Sheet
from solvers.model.clock import Span

BATCH_LINES = 3  # The lots of a larger batch share this many lines.
STEADY_LANES = 4  # In a window, a machine keeps a lane for so many idle units, so that lines do not jump about.


class Band(NamedTuple):
    """The neighbouring lines of one machine, one person or one order."""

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
    """Operations are named by their index among the sheet's bars."""

    bands: list[Band] = field(default_factory=list)
    headings: dict[int, str] = field(default_factory=dict)  # By line.
    place_of: dict[int, Place] = field(default_factory=dict)
    batches: dict[int, Place] = field(default_factory=dict)  # The lines of each batch, by its first operation.
    batch_notes: dict[int, str] = field(default_factory=dict)  # How full each operation's batch is.
    assists: list[tuple[int, Helper, int]] = field(default_factory=list)  # Operation, who helps, and on which line.
    count: int = 0

    def add_heading(self, text: str) -> None:
        self.headings[self.count] = text
        self.count += 1

    def section_of(self, band: Band) -> int:
        """How many headings lie above a band."""
        return sum(line < band.first for line in self.headings)

    def add_band(self, name: str, lanes: Sequence[int], closed: Sequence[Span], depth: int = 1) -> list[int]:
        """Make room for these lanes, each `depth` lines high, and give the first line of each."""
        band = Band(name, self.count, (max(lanes, default=0) + 1) * depth, closed)
        self.bands.append(band)
        self.count += band.lines
        return [band.first + lane * depth for lane in lanes]


def rows_by_machine(sheet: Sheet) -> Rows:
    """A lane for each unit in use, and below the machines a band for each person."""
    hosted: dict[str, list[int]] = defaultdict(list)
    assisted: dict[str, list[tuple[int, Helper]]] = defaultdict(list)
    for index, bar in enumerate(sheet.bars):
        hosted[bar.machine].append(index)
        for helper in bar.helpers:
            assisted[helper.name].append((index, helper))
    rows = Rows()
    if sheet.has_due_dates:
        rows.add_heading("Due dates")
    for resource in sorted(sheet.resources, key=lambda resource: resource.is_person):
        if resource.is_person and "People" not in rows.headings.values():
            rows.add_heading("People")
        _add_resource(rows, sheet, resource, hosted[resource.name], assisted[resource.name])
    return rows


def _add_resource(
    rows: Rows, sheet: Sheet, resource: Resource, hosted: list[int], assisted: list[tuple[int, Helper]]
) -> None:
    bars = [sheet.bars[index] for index in hosted]
    batches: dict[tuple[int, int, int], list[int]] = defaultdict(list)
    for index, bar in zip(hosted, bars, strict=True) if resource.batch_size else ():
        batches[bar.unit, bar.start, bar.end].append(index)
    if resource.is_person:  # Between two stints of one operation, a person may work on another.
        assisted = [(index, helper._replace(spans=[span])) for index, helper in assisted for span in helper.spans]
    lanes = _lanes(resource, bars, [(helper.spans[0][0], helper.spans[-1][1]) for _, helper in assisted])
    idle = [min(resource.capacity, STEADY_LANES) - 1] if sheet.window else []
    depth = min(max(map(len, batches.values()), default=1), BATCH_LINES)
    lines = rows.add_band(resource.name, lanes + idle, resource.closed, depth)
    line_of = dict(zip(hosted, lines, strict=False))
    rows.place_of.update((index, Place(line)) for index, line in line_of.items())
    rows.assists += [(*part, line) for part, line in zip(assisted, lines[len(hosted) :], strict=False)]
    for batch in batches.values():  # Its lots lie above each other.
        line, height = line_of[batch[0]], min(1, depth / len(batch))
        top = line - 0.5 + (depth - height * len(batch)) / 2
        rows.batches[batch[0]] = Place(line + (depth - 1) / 2, depth)
        lots = f"{len(batch)} lots" if len(batch) > 1 else "its own"
        full = sum(sheet.bars[index].size for index in batch) / (resource.batch_size or 1)
        for position, index in enumerate(batch):
            rows.place_of[index] = Place(top + (position + 0.5) * height, height)
            rows.batch_notes[index] = f"In a batch of {lots}, {full:.0%} full"


def _lanes(resource: Resource, hosted: Sequence[Bar], assisted: Sequence[Span]) -> list[int]:
    """Work is packed where units mean nothing: in a crew, and where there are more of them than operations."""
    has_spare_units = resource.capacity > len(hosted) and not any(bar.changeover for bar in hosted)
    if assisted or (has_spare_units and not resource.batch_size):
        return pack([*((bar.first, bar.leave) for bar in hosted), *assisted])
    lane_of = {unit: lane for lane, unit in enumerate(sorted({bar.unit for bar in hosted}))}
    return [lane_of[bar.unit] for bar in hosted]


def rows_by_order(sheet: Sheet) -> Rows:
    """A line for each of an order's lots that are under way at once, and for each step that overlaps another.

    Time is closed when every machine is.
    """
    bars = sheet.bars
    lots: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, bar in enumerate(bars):
        lots[bar.order][bar.lot].append(index)
    closed = all_closed((resource for resource in sheet.resources if not resource.is_person), sheet.span)
    rows = Rows()
    for name in sheet.orders:
        chains = [chain for steps in lots[name].values() for chain in _chains(bars, steps)]
        lanes = pack([(bars[chain[0]].first, bars[chain[-1]].leave) for chain in chains])
        for chain, line in zip(chains, rows.add_band(name, lanes, closed), strict=True):
            rows.place_of.update(dict.fromkeys(chain, Place(line)))
    return rows


def _chains(bars: Sequence[Bar], steps: Sequence[int]) -> list[list[int]]:
    """One lot's steps, in as few sequences as keep them from overlapping."""
    steps = sorted(steps, key=lambda index: bars[index].start)
    chains: dict[int, list[int]] = defaultdict(list)
    for index, lane in zip(steps, pack([(bars[index].start, bars[index].end) for index in steps]), strict=True):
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
