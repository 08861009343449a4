"""What a schedule asks of each machine and person: in all, and week by week."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import time, timedelta
from typing import Any

from scheduler.instants import wall_clock
from scheduler.translation.reading import grid_of, in_units, zone_of
from solvers.model.clock import Span
from solvers.problem import Problem
from solvers.shop.timeline import Timing

WEEK = timedelta(days=7)
WEEKS = 26


class Loads:
    """Times are summed over a machine's units. Weeks begin on Monday by the plant's clocks.

    No row depends on when other machines' work ends, so a move leaves the rows of the machines that it does not touch.
    """

    def __init__(self, problem: Problem, timed: Iterable[Timing]) -> None:
        self.problem = problem
        self.grid = grid = grid_of(problem)
        zone = zone_of(problem)
        first_day = grid.start.astimezone(zone).date()
        first_monday = first_day - timedelta(days=first_day.weekday())
        self.mondays = [first_monday + number * WEEK for number in range(WEEKS + 1)]
        self.edges = [max(0, grid.ceil(wall_clock(monday, time(), zone))) for monday in self.mondays]
        self.work: dict[str, float] = defaultdict(float)
        self.changeovers = Counter[str]()
        self.blocked = Counter[str]()
        self.last = Counter[str]()  # The tick at which each is done.
        self.busy: dict[str, list[float]] = defaultdict(lambda: [0] * WEEKS)  # Ticks in each week.
        for timing in timed:
            op = timing.operation
            for crew in timing.crews:
                self.work[crew.machine] += self._book(crew.machine, crew.working_spans, float(crew.share))
            for person in timing.people:
                self.work[person.person] += self._book(person.person, [(person.start, person.end)], float(person.share))
            if timing.joins_batch:
                continue
            self.work[op.machine] += self._book(op.machine, timing.working_spans)
            if timing.setup:
                self.changeovers[op.machine] += timing.setup
                self._book(op.machine, timing.setup_spans)
            if op.leave > op.end:
                waiting = self.problem.clock(op.machine).working_spans(op.end, op.leave)
                self.blocked[op.machine] += int(self._book(op.machine, waiting))

    def row(self, position: int) -> dict[str, Any]:
        """Its open time runs to its own last work, so that a machine which is full for five weeks shows as full."""
        machine = self.problem.machines[position]
        name = machine.name
        origin, tick = self.grid.unix(0), self.grid.tick_seconds
        clock = self.problem.clock(name)
        # A subcontractor has no capacity to use, and so no utilisation.
        subcontractor = machine.source.get("subcontractor", False)
        units = 0 if subcontractor else machine.capacity
        scale = self.problem.source.get("batch_scale", 1)
        return {
            "machine_id": None if machine.skills else machine.key,
            "person_id": machine.key if machine.skills else None,
            "position": position,
            "code": name,
            "name": machine.source.get("name", ""),
            "capacity": machine.capacity,
            "blocking": machine.blocking,
            "subcontractor": subcontractor,
            "batch_size": machine.batch_size and in_units(machine.batch_size, scale),
            "skills": list(machine.skills),
            "open_seconds": min(clock.worked(0, self.last[name]) * units * tick, 2**62),
            "work_seconds": round(self.work[name] * tick),
            "setup_seconds": self.changeovers[name] * tick,
            "blocked_seconds": self.blocked[name] * tick,
            "closed_times": [[origin + a * tick, origin + b * tick] for a, b in clock.downtime],
            "stops": [[int(start), int(end)] for start, end in machine.source.get("stops", [])],
            "weeks": list(self._weeks(name, machine.capacity)),
        }

    def _weeks(self, name: str, units: int) -> Iterator[list[Any]]:
        """Each week's Monday, and its open, closed and busy seconds."""
        tick = self.grid.tick_seconds
        for monday, start, end, busy in zip(self.mondays, self.edges, self.edges[1:], self.busy[name], strict=False):
            worked = self.problem.clock(name).worked(start, end)
            yield [monday.isoformat(), worked * units * tick, (end - start - worked) * units * tick, round(busy * tick)]

    def _book(self, name: str, spans: Sequence[Span], share: float = 1) -> float:
        """Add these spans to the weeks that they reach into. Returns their ticks, times the share."""
        edges = self.edges
        ticks = 0
        for start, end in spans:
            ticks += end - start
            week = bisect_right(edges, start) - 1
            while week < WEEKS and edges[week] < end:
                self.busy[name][week] += share * (min(end, edges[week + 1]) - max(start, edges[week]))
                week += 1
        if spans and spans[-1][1] > self.last[name]:
            self.last[name] = spans[-1][1]
        return share * ticks
