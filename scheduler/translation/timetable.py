"""Wall-clock calendars as closed spans of ticks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple, Self
from zoneinfo import ZoneInfo

from scheduler.instants import DAY, EPOCH, TickGrid, wall_clock
from solvers.model.clock import Clock, Span

WEEK_SECONDS = 7 * 24 * 3600
WHOLE_DAYS = tuple((weekday, time(), time()) for weekday in range(7))
ORDINARY_WEEKS = 3

Shifts = tuple[tuple[int, time, time], ...]  # Weekday, start and end.


def merged(spans: list[Span]) -> list[Span]:
    return Clock(spans).downtime


class Hours(NamedTuple):
    """Overtime, or a changed shift, on one date."""

    day: date
    start: time
    end: time
    replaces_shifts: bool

    @classmethod
    def parse(cls, document: list[Any]) -> Self:
        day, start, end, replaces_shifts = document
        return cls(date.fromisoformat(day), time.fromisoformat(start), time.fromisoformat(end), replaces_shifts)

    def dump(self) -> list[Any]:
        return [self.day.isoformat(), self.start.isoformat(), self.end.isoformat(), self.replaces_shifts]


@dataclass(frozen=True)
class Timetable:
    """A calendar's shifts, holidays and overtime, apart from the database, so that a run can keep its own copy."""

    shifts: Shifts
    holidays: tuple[tuple[date, date], ...] = ()
    overtime: tuple[Hours, ...] = ()

    @classmethod
    def parse(cls, document: dict[str, Any]) -> Self:
        return cls(
            tuple((day, time.fromisoformat(start), time.fromisoformat(end)) for day, start, end in document["shifts"]),
            tuple((date.fromisoformat(first), date.fromisoformat(last)) for first, last in document["holidays"]),
            tuple(map(Hours.parse, document.get("overtime", []))),
        )

    def dump(self) -> dict[str, Any]:
        return {
            "shifts": [[day, start.isoformat(), end.isoformat()] for day, start, end in self.shifts],
            "holidays": [[first.isoformat(), last.isoformat()] for first, last in self.holidays],
            "overtime": [hours.dump() for hours in self.overtime],
        }

    def closed(self, grid: TickGrid, zone: ZoneInfo, until: int) -> list[Span]:
        """The ticks from 0 to `until` that do not lie wholly within shifts."""
        seconds = TickGrid(grid.start, 1)
        first_day = grid.start.astimezone(zone).date() - DAY  # Its night shift may reach past tick 0.
        last_day = grid.instant(until).astimezone(zone).date()
        shifts = []
        for day, start, end in self._periods(first_day, last_day):
            opens = wall_clock(day, start, zone)
            closes = wall_clock(day if end > start else day + DAY, end, zone)
            shifts.append((seconds.ceil(opens), seconds.floor(closes)))
        size = grid.tick_seconds
        # Shifts that meet are joined before rounding, or a tick would be lost between them.
        open_ticks = [(max(0, -(-start // size)), end // size) for start, end in merged(shifts)]
        return Clock(open_ticks).working_spans(0, until)

    def covers(self, day: date, start: time, end: time) -> bool:
        """Whether it is open throughout these hours, by the clock on the wall."""
        grid = TickGrid(datetime.combine(day, start, UTC), 1)
        until = grid.floor(datetime.combine(day if end > start else day + DAY, end, UTC))
        return not self.closed(grid, ZoneInfo("UTC"), until)

    def _periods(self, first_day: date, last_day: date) -> Iterator[tuple[date, time, time]]:
        """The shifts and overtime that start on these days."""
        overtime = defaultdict(list)
        for hours in self.overtime:
            overtime[hours.day].append(hours)
        for offset in range((last_day - first_day).days + 1):
            day = first_day + DAY * offset
            extra = overtime.get(day, ())
            yield from ((day, hours.start, hours.end) for hours in extra)
            is_holiday = any(first <= day <= last for first, last in self.holidays)
            if not is_holiday and not any(hours.replaces_shifts for hours in extra):
                yield from ((day, start, end) for weekday, start, end in self.shifts if weekday == day.weekday())


def with_overtime(usual: Timetable | None, own: tuple[Hours, ...]) -> Timetable | None:
    """A machine's timetable, from its calendar's and its own overtime. None stands for around the clock.

    Its changed shift also takes the place of the calendar's overtime on that day.
    """
    if not own:
        return usual
    usual = usual or Timetable(WHOLE_DAYS)
    changed = {hours.day for hours in own if hours.replaces_shifts}
    shared = [hours for hours in usual.overtime if hours.day not in changed]
    return replace(usual, overtime=(*shared, *own))


@lru_cache(maxsize=1000)
def working_seconds(days: Decimal, shifts: Shifts) -> Decimal:
    """A working day is the week's hours over its days with a shift: five of a five-day week are that week."""
    week = sum(end - start for start, end in ordinary_weeks([Timetable(shifts)], 1)) // ORDINARY_WEEKS
    return days * week / len({weekday for weekday, _, _ in shifts})


@lru_cache(maxsize=1000)
def shortest_handover(earlier: Shifts, later: Shifts) -> int:
    """The fewest seconds between ending work in the earlier shifts and starting in the later. Neither may be empty."""
    ending = ordinary_weeks([Timetable(earlier)], 1)
    starting = ordinary_weeks([Timetable(later)], 1)
    gaps = (opens - end for start, end in ending for opens, closes in starting if closes > start)
    return max(0, min(gaps))


def ordinary_weeks(timetables: list[Timetable], tick_seconds: int) -> list[Span]:
    """When all of these are open together in three weeks without holidays or clock changes."""
    grid = TickGrid(EPOCH, tick_seconds)
    until = ORDINARY_WEEKS * WEEK_SECONDS // tick_seconds
    closed = [span for table in timetables for span in Timetable(table.shifts).closed(grid, ZoneInfo("UTC"), until)]
    return Clock(closed).working_spans(0, until)


def open_share(timetable: Timetable) -> float:
    return sum(end - start for start, end in ordinary_weeks([timetable], 1)) / (ORDINARY_WEEKS * WEEK_SECONDS)


def longest_stretch(timetables: list[Timetable], tick_seconds: int) -> float:
    """The most ticks for which all of these stay open together; infinite if they never close."""
    longest = max((end - start for start, end in ordinary_weeks(timetables, tick_seconds)), default=0)
    return float("inf") if longest * tick_seconds > WEEK_SECONDS else longest
