from collections import defaultdict
from datetime import date, time
from typing import Any

from django import forms

from dashboard.forms.fields import ClockField, DayField, WorkingHours
from dashboard.forms.nested import NestedForm
from dashboard.forms.records import CODE_INPUT, RecordForm
from scheduler.models import Weekday
from scheduler.services.records.calendars import MAX_ROTA_WEEKS

WORKING_DAYS = [0, 1, 2, 3, 4]
WHEN = ("week", "valid_from", "valid_until")  # What limits a shift to some weeks.


def group_shifts(shifts: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """One row for the shifts that differ only in their weekday, with those weekdays."""
    names = (*WHEN, "start", "end")
    weekdays = defaultdict(list)
    for shift in shifts:
        weekdays[tuple(map(shift.get, names))].append(shift["weekday"])
    rows = [dict(zip(names, values, strict=True), weekdays=days) for values, days in weekdays.items()]
    return sorted(rows, key=lambda row: (row["valid_from"] or date.min, row["week"] or 0, row["start"], row["end"]))


class ShiftForm(NestedForm, WorkingHours):
    new_row = {"weekdays": WORKING_DAYS}

    weekdays = forms.TypedMultipleChoiceField(
        coerce=int,
        choices=[(day.value, day.label[:3]) for day in Weekday],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one day."},
    )
    start = ClockField(label="Shift starts")
    end = ClockField(label="Shift ends")
    week = forms.TypedChoiceField(
        label="Week of the rota",
        required=False,
        coerce=int,
        empty_value=None,
        choices=[("", "Every week"), *((week, f"In week {week + 1}") for week in range(MAX_ROTA_WEEKS))],
    )
    valid_from = DayField(label="Worked from", required=False)
    valid_until = DayField(label="Worked until", required=False)


class HolidayForm(NestedForm):
    first_day = DayField()
    last_day = DayField(required=False)
    name = forms.CharField(label="Occasion", required=False)


class CalendarForm(RecordForm):
    lists = {"shifts": ShiftForm, "holidays": HolidayForm}
    new_row = {"shifts": [{"weekday": day, "start": time(6), "end": time(14)} for day in WORKING_DAYS]}

    rare = ("rota_weeks", "rota_start")

    code = forms.CharField(widget=CODE_INPUT, help_text="For example DAYS or 2-SHIFT.")
    name = forms.CharField(required=False)
    rota_weeks = forms.IntegerField(
        label="The shifts repeat after",
        required=False,
        initial=1,
        help_text="In weeks. 2 for earlies and lates in turn.",
    )
    rota_start = DayField(label="A day in week 1", required=False, help_text="Weeks begin on Mondays.")

    def __init__(self, *args: Any, initial: dict[str, Any], **kwargs: Any) -> None:
        super().__init__(*args, initial=initial | {"shifts": group_shifts(initial["shifts"])}, **kwargs)

    def shows_rare(self) -> bool:
        shifts = self.rows["shifts"].forms
        return super().shows_rare() or any(row[name].value() not in (None, "") for row in shifts for name in WHEN)

    def locate(self, path: list[str]) -> tuple[NestedForm, list[str]]:
        """The service has a shift for each ticked day, where the form has one row for them all."""
        if path[0] == "shifts" and len(path) > 1:
            rows = [row for row in self.rows["shifts"].forms for _ in row.cleaned_data["weekdays"]]
            row = rows[int(path[1])]
            row.errors.pop(path[-1], None)
            return row, path[2:]
        return super().locate(path)

    def values(self) -> dict[str, Any]:
        values = super().values()
        shifts = [
            {"weekday": day} | {name: row[name] for name in ("start", "end", *WHEN)}
            for row in values["shifts"]
            for day in row["weekdays"]
        ]
        return values | {"shifts": shifts, "rota_weeks": 1 if values["rota_weeks"] is None else values["rota_weeks"]}
