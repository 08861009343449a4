"""When machines and people work: their calendars and stops as clocks."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.instants import DAY, TickGrid
from scheduler.translation import snapshots
from scheduler.translation.reading import unix
from scheduler.translation.timetable import WHOLE_DAYS, Timetable, merged, working_seconds
from solvers.model.clock import Clock, Span

YEAR = 366 * DAY

Pause = Sequence[float | None]  # From and to, in Unix seconds. One that has not ended has no second.


def assumed_end(start: datetime, now: datetime, timetable: Timetable | None, zone: ZoneInfo) -> datetime:
    """A stop with no known end lasts one more working day, or as much working time again as it has cost by `now`.

    On a machine that works weekdays from 08:00 to 16:00, a breakdown on Friday at 14:00 ends on Monday at 14:00.
    """
    seconds = TickGrid(max(start, now - YEAR).replace(microsecond=0), 1)
    so_far = max(0, seconds.ceil(now))
    until = 2 * so_far + seconds.ceil(seconds.start + 60 * DAY)
    clock = Clock(timetable.closed(seconds, zone, until) if timetable else ())
    day = int(working_seconds(Decimal(1), timetable.shifts if timetable else WHOLE_DAYS))
    return seconds.instant(clock.finish(so_far, max(day, clock.worked(0, so_far))))


def assumed_arrival(at: datetime, now: datetime, lead_time_days: int | None) -> datetime:
    """A delivery that was due `at` needs as long again as it is overdue: at least a day, and at most its lead time."""
    if at >= now:
        return at
    longest = YEAR if lead_time_days is None else DAY * min(lead_time_days, YEAR.days)
    return now + max(DAY, min(now - at, longest))


class StopsAhead(NamedTuple):
    """One-off downtime that is not over at tick 0."""

    ticks: list[Span]  # Every tick that it touches.
    seconds: list[list[float]]  # The start and end of each stop, in Unix seconds.


class WorkingTime:
    """The calendars and stops of some machines, from tick 0 of `grid` to the tick `until`."""

    def __init__(self, machines: Mapping[str, snapshots.Machine], zone: ZoneInfo, grid: TickGrid, until: int) -> None:
        self.machines = machines
        self.zone = zone
        self.grid = grid
        self.until = until
        self._shifts: dict[Timetable | None, list[Span]] = {None: []}
        self._stops: dict[str, StopsAhead] = {}
        self._staffed: dict[tuple[str, tuple[snapshots.Need, ...]], Clock] = {}
        self.people: dict[str, list[str]] = defaultdict(list)  # By skill.
        for machine in machines.values():
            for skill in machine.skills:
                self.people[skill].append(machine.code)
        # Machines with the same hours share what is worked out for the first of them.
        first: dict[object, str] = {}
        self.alike = {code: first.setdefault((one.stops, one.timetable), code) for code, one in machines.items()}
        self._clocks: dict[tuple[str, ...], Clock] = {}

    @classmethod
    def in_seconds(
        cls, machines: Mapping[str, snapshots.Machine], zone: ZoneInfo, start: datetime, end: datetime
    ) -> "WorkingTime":
        """For a time that has passed."""
        seconds = TickGrid(max(start, end - YEAR).replace(microsecond=0), 1)
        ended = {}
        for code, machine in machines.items():
            # A stop with no known end has lasted all that time.
            stops = (snapshots.Stop(since, until or end) for since, until in machine.stops if since < end)
            ended[code] = replace(machine, stops=tuple(stops))
        return cls(ended, zone, seconds, max(0, seconds.ceil(end)))

    def stops(self, code: str) -> StopsAhead:
        code = self.alike[code]
        if code not in self._stops:
            machine = self.machines[code]
            grid = self.grid
            ended = (
                (start, end or assumed_end(start, grid.start, machine.timetable, self.zone))
                for start, end in machine.stops
            )
            ahead = [(start, end) for start, end in ended if end > grid.start]
            ticks = merged([(max(0, grid.floor(start)), grid.ceil(end)) for start, end in ahead])
            self._stops[code] = StopsAhead(ticks, [[unix(start), unix(end)] for start, end in ahead])
        return self._stops[code]

    def closed(self, code: str) -> list[Span]:
        table = self.machines[code].timetable
        if table and table not in self._shifts:
            self._shifts[table] = table.closed(self.grid, self.zone, self.until)
        return [*self.stops(code).ticks, *self._shifts[table]]

    def clock(self, *codes: str) -> Clock:
        """It runs while all of these machines are open."""
        codes = tuple(self.alike[code] for code in codes)
        if codes not in self._clocks:
            self._clocks[codes] = Clock(span for code in codes for span in self.closed(code))
        return self._clocks[codes]

    def staffed(self, code: str, needs: tuple[snapshots.Need, ...]) -> Clock:
        """It runs while the machine and its crews are open, and enough people with each skill are at work."""
        key = self.alike[code], needs
        if key not in self._staffed:
            closed = [span for name in (code, *(need.machine for need in needs)) if name for span in self.closed(name)]
            for skill in {need.skill for need in needs if need.skill}:
                present = [
                    span for name in self.people[skill] for span in self.clock(name).working_spans(0, self.until)
                ]
                wanted = math.ceil(sum(need.share for need in needs if need.skill == skill))
                closed += Clock(_covered(present, wanted)).working_spans(0, self.until)
            self._staffed[key] = Clock(closed)
        return self._staffed[key]

    def worked(self, codes: Sequence[str], start: datetime, end: datetime, pauses: Iterable[Pause] = ()) -> int:
        """The ticks in which all of these machines were open and the work was not paused."""
        return self.worked_by(self.clock(*codes), start, end, pauses)

    def worked_by(self, clock: Clock, start: datetime, end: datetime, pauses: Iterable[Pause]) -> int:
        first = max(0, self.grid.floor(start))
        last = max(first, self.grid.floor(end))
        paused = []
        for since, until in pauses:
            resumed = last if until is None else self._tick(until)
            paused.append((max(first, self._tick(since or 0)), min(last, resumed)))
        return clock.worked(first, last) - sum(clock.worked(*span) for span in merged(paused))

    def _tick(self, unix: float) -> int:
        return self.grid.floor(datetime.fromtimestamp(unix, UTC))


def _covered(spans: Sequence[Span], depth: int) -> list[Span]:
    """Where at least `depth` of these spans overlap."""
    starts = sorted(start for start, _ in spans)
    ends = sorted(end for _, end in spans)
    return list(zip(starts[depth - 1 :], ends, strict=False))
