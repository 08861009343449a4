from collections.abc import Iterable
from datetime import time, timedelta
from typing import NamedTuple

from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from dashboard import wording
from dashboard.forms.calendars import CalendarForm
from dashboard.views.common.access import plant_view
from dashboard.views.common.editing import Editor
from dashboard.views.common.paging import paginate
from scheduler.models import Calendar, Holiday, Plant, Weekday
from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.timetables import shifts_of
from scheduler.translation.timetable import Shift, Timetable

EDITOR = Editor(CALENDARS, CalendarForm, "calendar", "dashboard/calendars/form.html")


class Day(NamedTuple):
    """A weekday's line in the picture of a calendar. Each bar is its left edge and width, in per cent of the day."""

    name: str
    shifts: list[Shift]
    bars: list[tuple[float, float]]


@plant_view()
def calendars(request: HttpRequest, plant: Plant) -> HttpResponse:
    to_come = Prefetch("holidays", Holiday.objects.filter(last_day__gte=timezone.localdate()))
    page = paginate(request, plant.calendars.prefetch_related("shifts", "machines", "people", to_come), 20)
    weeks = [(calendar, _weeks(calendar)) for calendar in page]
    return render(request, "dashboard/calendars/list.html", {"plant": plant, "page": page, "weeks": weeks})


@plant_view()
def calendar(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    return EDITOR.edit(request, plant, EDITOR.find(plant, pk))


def _weeks(calendar: Calendar) -> list[tuple[str, list[Day]]]:
    """A picture with its caption for each week of the rota, from this week on, with the shifts that hold then."""
    today = timezone.localdate()
    timetable = Timetable(shifts_of(calendar), rota_weeks=calendar.rota_weeks, rota_start=calendar.rota_start)
    has_seasons = any(shift.valid_from or shift.valid_until for shift in timetable.shifts)
    pictures = []
    for ahead in range(calendar.rota_weeks):
        monday = today + timedelta(weeks=ahead, days=-today.weekday())
        number = timetable.week_of(monday)
        worked = [shift for shift in timetable.shifts if shift.holds(monday + timedelta(days=shift.weekday), number)]
        when = f"from {wording.day(monday)}" if ahead else "this week"
        caption = f"Week {number + 1}, {when}" if calendar.rota_weeks > 1 else "This week" if has_seasons else ""
        pictures.append((caption, week(worked)))
    return pictures


def week(shifts: Iterable[Shift]) -> list[Day]:
    """A night shift is listed on the day that it starts, and drawn on both."""
    days = [Day(weekday.label[:3], [], []) for weekday in Weekday]
    for shift in shifts:
        start = _percent(shift.start)
        end = _percent(shift.end)
        days[shift.weekday].shifts.append(shift)
        days[shift.weekday].bars.append((start, (end if end > start else 100) - start))
        if 0 < end <= start:
            days[(shift.weekday + 1) % 7].bars.append((0, end))
    return days


def _percent(clock: time) -> float:
    return (clock.hour * 3600 + clock.minute * 60 + clock.second) / 864
