"""How long work really had: the time in which its machines were open and it was not paused."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from scheduler.instants import TickGrid
from scheduler.translation import snapshot
from scheduler.translation.timetable import merged
from scheduler.translation.to_problem.master_data import stop_spans
from solvers.model.clock import Clock, Span

LONGEST_LOOK_BACK = timedelta(days=366)

Pause = Sequence[float | None]  # From and to, in Unix seconds. One that has not ended has no second.


class WorkingTime:
    """The calendars and stops of some machines, from tick 0 of `grid` to the tick `until`."""

    def __init__(self, machines: Mapping[str, snapshot.Machine], zone: ZoneInfo, grid: TickGrid, until: int) -> None:
        self.machines = machines
        self.zone = zone
        self.grid = grid
        self.until = until
        self._closed: dict[str, list[Span]] = {}
        self._clocks: dict[tuple[str, ...], Clock] = {}

    @classmethod
    def in_seconds(
        cls, machines: Mapping[str, snapshot.Machine], zone: ZoneInfo, start: datetime, end: datetime
    ) -> "WorkingTime":
        """For a time that has passed."""
        seconds = TickGrid(max(start, end - LONGEST_LOOK_BACK).replace(microsecond=0), 1)
        # A stop with no known end has lasted all that time.
        ended = {
            code: replace(machine, stops=tuple(replace(stop, end=stop.end or end) for stop in machine.stops))
            for code, machine in machines.items()
        }
        return cls(ended, zone, seconds, max(0, seconds.ceil(end)))

    def clock(self, *codes: str) -> Clock:
        """It runs while all of these machines are open."""
        if codes not in self._clocks:
            self._clocks[codes] = Clock(span for code in codes for span in self._closed_spans(code))
        return self._clocks[codes]

    def worked(self, codes: Sequence[str], start: datetime, end: datetime, pauses: Iterable[Pause] = ()) -> int:
        first = max(0, self.grid.floor(start))
        last = max(first, self.grid.floor(end))
        clock = self.clock(*codes)
        paused = []
        for since, until in pauses:
            resumed = last if until is None else self._tick(until)
            paused.append((max(first, self._tick(since or 0)), min(last, resumed)))
        return clock.worked(first, last) - sum(clock.worked(*span) for span in merged(paused))

    def _tick(self, unix: float) -> int:
        return self.grid.floor(datetime.fromtimestamp(unix, UTC))

    def _closed_spans(self, code: str) -> list[Span]:
        if code not in self._closed:
            machine = self.machines[code]
            shifts = machine.timetable.closed(self.grid, self.zone, self.until) if machine.timetable else []
            self._closed[code] = [*stop_spans(machine, self.grid), *shifts]
        return self._closed[code]
