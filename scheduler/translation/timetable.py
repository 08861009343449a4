"""Wall-clock calendars as closed spans of ticks."""

from dataclasses import dataclass
from datetime import date, time
from typing import Any, Self
from zoneinfo import ZoneInfo

from scheduler.instants import DAY, EPOCH, TickGrid, wall_clock
from solvers.model.clock import Clock, Span

WEEK_SECONDS = 7 * 24 * 3600
WHOLE_DAYS = tuple((weekday, time(), time()) for weekday in range(7))


def merged(spans: list[Span]) -> list[Span]:
    return Clock(spans).downtime


@dataclass(frozen=True)
class Timetable:
    """A calendar's shifts and holidays, apart from the database, so that a run can keep its own copy."""

    shifts: tuple[tuple[int, time, time], ...]
    holidays: tuple[tuple[date, date], ...] = ()

    @classmethod
    def parse(cls, document: dict[str, Any]) -> Self:
        return cls(
            tuple((day, time.fromisoformat(start), time.fromisoformat(end)) for day, start, end in document["shifts"]),
            tuple((date.fromisoformat(first), date.fromisoformat(last)) for first, last in document["holidays"]),
        )

    def dump(self) -> dict[str, Any]:
        return {
            "shifts": [[day, start.isoformat(), end.isoformat()] for day, start, end in self.shifts],
            "holidays": [[first.isoformat(), last.isoformat()] for first, last in self.holidays],
        }

    def closed(self, grid: TickGrid, zone: ZoneInfo, until: int) -> list[Span]:
        """The ticks from 0 to `until` that do not lie wholly within shifts."""
        seconds = TickGrid(grid.start, 1)
        first_day = grid.start.astimezone(zone).date() - DAY  # Its night shift may reach past tick 0.
        last_day = grid.instant(until).astimezone(zone).date()
        shifts = []
        for offset in range((last_day - first_day).days + 1):
            day = first_day + DAY * offset
            if any(first <= day <= last for first, last in self.holidays):
                continue
            for weekday, start, end in self.shifts:
                if weekday == day.weekday():
                    opens = wall_clock(day, start, zone)
                    closes = wall_clock(day if end > start else day + DAY, end, zone)
                    shifts.append((seconds.ceil(opens), seconds.floor(closes)))
        size = grid.tick_seconds
        # Shifts that meet are joined before rounding, or a tick would be lost between them.
        open_ticks = [(max(0, -(-start // size)), end // size) for start, end in merged(shifts)]
        return Clock(open_ticks).working_spans(0, until)


def ordinary_weeks(timetables: list[Timetable], tick_seconds: int) -> list[Span]:
    """When all of these are open together in three weeks without holidays or clock changes."""
    grid = TickGrid(EPOCH, tick_seconds)
    until = 3 * WEEK_SECONDS // tick_seconds
    closed = [span for table in timetables for span in Timetable(table.shifts).closed(grid, ZoneInfo("UTC"), until)]
    return Clock(closed).working_spans(0, until)


def open_share(timetable: Timetable) -> float:
    return sum(end - start for start, end in ordinary_weeks([timetable], 1)) / (3 * WEEK_SECONDS)


def longest_stretch(timetables: list[Timetable], tick_seconds: int) -> float:
    """The most ticks for which all of these stay open together; infinite if they never close."""
    longest = max((end - start for start, end in ordinary_weeks(timetables, tick_seconds)), default=0)
    return float("inf") if longest * tick_seconds > WEEK_SECONDS else longest
