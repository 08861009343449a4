"""When a stored calendar or machine works."""

from collections.abc import Iterable

from scheduler.models import Calendar, Machine, Overtime
from scheduler.translation.timetable import WHOLE_DAYS, Hours, Timetable, with_overtime

TIMETABLE_PARTS = ("overtime", "calendar__shifts", "calendar__holidays", "calendar__overtime")  # To prefetch.


def calendar_timetable(calendar: Calendar) -> Timetable:
    shifts = tuple((shift.weekday, shift.start, shift.end) for shift in calendar.shifts.all())
    holidays = tuple((holiday.first_day, holiday.last_day) for holiday in calendar.holidays.all())
    return Timetable(shifts or WHOLE_DAYS, holidays, hours_of(calendar.overtime.all()))


def timetable_of(machine: Machine) -> Timetable | None:
    """None if it never closes."""
    usual = calendar_timetable(machine.calendar) if machine.calendar else None
    return with_overtime(usual, hours_of(machine.overtime.all()))


def hours_of(periods: Iterable[Overtime]) -> tuple[Hours, ...]:
    return tuple(Hours(period.day, period.start, period.end, period.replaces_shifts) for period in periods)
