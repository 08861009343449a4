"""When a stored calendar, machine or person works."""

from collections.abc import Iterable

from scheduler.models import Calendar, Machine, Overtime, Person
from scheduler.translation.timetable import WHOLE_DAYS, Hours, Shift, Shifts, Timetable, with_overtime

TIMETABLE_PARTS = ("overtime", "calendar__shifts", "calendar__holidays", "calendar__overtime")  # To prefetch.


def calendar_timetable(calendar: Calendar) -> Timetable:
    holidays = tuple((holiday.first_day, holiday.last_day) for holiday in calendar.holidays.all())
    overtime = hours_of(calendar.overtime.all())
    return Timetable(shifts_of(calendar) or WHOLE_DAYS, holidays, overtime, calendar.rota_weeks, calendar.rota_start)


def shifts_of(calendar: Calendar) -> Shifts:
    return tuple(Shift(*(getattr(shift, name) for name in Shift._fields)) for shift in calendar.shifts.all())


def timetable_of(machine: Machine | Person) -> Timetable | None:
    """None if it never closes."""
    usual = calendar_timetable(machine.calendar) if machine.calendar else None
    return with_overtime(usual, hours_of(machine.overtime.all()))


def hours_of(periods: Iterable[Overtime]) -> tuple[Hours, ...]:
    return tuple(Hours(period.day, period.start, period.end, period.replaces_shifts) for period in periods)
