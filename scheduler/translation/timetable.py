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
ORDINARY_WEEKS = 3


class Shift(NamedTuple):
    weekday: int
    start: time
    end: time
    week: int | None = None  # Of the rota, from 0. None is every week.
    valid_from: date | None = None
    valid_until: date | None = None  # The last day on which it starts.

    @classmethod
    def parse(cls, document: list[Any]) -> Self:
        weekday, start, end, *rota = document
        week, *season = rota or [None]
        days = (date.fromisoformat(day) if day else None for day in season)
        return cls(weekday, time.fromisoformat(start), time.fromisoformat(end), week, *days)

    def dump(self) -> list[Any]:
        values = self if self[3:] != (None, None, None) else self[:3]
        return [value.isoformat() if isinstance(value, date | time) else value for value in values]

    def holds(self, day: date, week: int) -> bool:
        return self.week in (None, week) and (self.valid_from or day) <= day <= (self.valid_until or day)


Shifts = tuple[Shift, ...]
WHOLE_DAYS = tuple(Shift(weekday, time(), time()) for weekday in range(7))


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
    rota_weeks: int = 1
    rota_start: date | None = None  # A day in week 0 of the rota. Weeks begin on Mondays.

    @classmethod
    def parse(cls, document: dict[str, Any]) -> Self:
        return cls(
            tuple(map(Shift.parse, document["shifts"])),
            tuple((date.fromisoformat(first), date.fromisoformat(last)) for first, last in document["holidays"]),
            tuple(map(Hours.parse, document.get("overtime", []))),
            document.get("rota_weeks", 1),
            date.fromisoformat(document["rota_start"]) if document.get("rota_start") else None,
        )

    def dump(self) -> dict[str, Any]:
        rota = {"rota_weeks": self.rota_weeks, "rota_start": self.rota_start and self.rota_start.isoformat()}
        return (rota if self.rota_weeks > 1 else {}) | {
            "shifts": [shift.dump() for shift in self.shifts],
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

    def week_of(self, day: date) -> int:
        """Which week of the rota the day is in, from 0."""
        first = self.rota_start or date.min
        return ((day - first).days + first.weekday()) // 7 % self.rota_weeks

    def last_change(self, before: date) -> date:
        """The last day before this one on which a season, holiday or overtime begins or ends."""
        days = [day for shift in self.shifts for day in (shift.valid_from, shift.valid_until) if day]
        days += (day for holiday in self.holidays for day in holiday)
        days += (hours.day for hours in self.overtime)
        return max((day for day in days if day < before), default=EPOCH.date())

    def _periods(self, first_day: date, last_day: date) -> Iterator[tuple[date, time, time]]:
        """The shifts and overtime that start on these days."""
        overtime = defaultdict(list)
        for hours in self.overtime:
            overtime[hours.day].append(hours)
        shifts = defaultdict(list)
        for shift in self.shifts:
            shifts[shift.weekday].append(shift)
        for offset in range((last_day - first_day).days + 1):
            day = first_day + DAY * offset
            extra = overtime.get(day, ())
            yield from ((day, hours.start, hours.end) for hours in extra)
            is_holiday = any(first <= day <= last for first, last in self.holidays)
            if not is_holiday and not any(hours.replaces_shifts for hours in extra):
                week = self.week_of(day)
                yield from ((day, shift.start, shift.end) for shift in shifts[day.weekday()] if shift.holds(day, week))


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
    """A working day is the week's hours over its days with a shift: five of a five-day week are that week.

    Where weeks differ, by a rota or by season, each kind of week counts once.
    """
    seconds = worked_days = 0
    for week in {shift.week for shift in shifts} - {None} or {0}:
        for day in {shift.valid_from or shift.valid_until or date.max for shift in shifts}:
            held = tuple(shift for shift in shifts if shift.holds(day, week or 0))
            seconds += sum(end - start for start, end in _ordinary_weeks(held)) // ORDINARY_WEEKS
            worked_days += len({shift.weekday for shift in held})
    return days * seconds / worked_days


@lru_cache(maxsize=1000)
def shortest_handover(earlier: Shifts, later: Shifts) -> int:
    """The fewest seconds between ending work in the earlier shifts and starting in the later. Neither may be empty."""
    ending = _ordinary_weeks(earlier)
    starting = _ordinary_weeks(later)
    gaps = (opens - end for start, end in ending for opens, closes in starting if closes > start)
    return max(0, min(gaps))


@lru_cache(maxsize=1000)
def open_share(timetable: Timetable) -> float:
    """Roughly the share of all time in which it works."""
    days = len({shift.weekday for shift in timetable.shifts})
    return float(working_seconds(Decimal(days), timetable.shifts)) / WEEK_SECONDS


def _ordinary_weeks(shifts: Shifts) -> list[Span]:
    """The seconds of these shifts in three weeks without holidays or clock changes, whatever their rota and season."""
    until = ORDINARY_WEEKS * WEEK_SECONDS
    weekly = Timetable(tuple(Shift(shift.weekday, shift.start, shift.end) for shift in shifts))
    return Clock(weekly.closed(TickGrid(EPOCH, 1), ZoneInfo("UTC"), until)).working_spans(0, until)
