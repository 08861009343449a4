from collections import defaultdict
from datetime import time
from typing import Any

from django import forms

from dashboard.forms.fields import ClockField, DayField
from dashboard.forms.nested import NestedForm
from dashboard.forms.records import CODE_INPUT, RecordForm
from scheduler.models import Weekday

WORKING_DAYS = [0, 1, 2, 3, 4]


def group_shifts(shifts: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """One row for each pair of times, with the weekdays on which it is worked."""
    weekdays = defaultdict(list)
    for shift in shifts:
        weekdays[shift["start"], shift["end"]].append(shift["weekday"])
    return [{"start": start, "end": end, "weekdays": days} for (start, end), days in sorted(weekdays.items())]


class ShiftForm(NestedForm):
    new_row = {"weekdays": WORKING_DAYS}

    weekdays = forms.TypedMultipleChoiceField(
        coerce=int,
        choices=[(day.value, day.label[:3]) for day in Weekday],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one day."},
    )
    start = ClockField(label="Shift starts")
    end = ClockField(label="Shift ends")


class HolidayForm(NestedForm):
    first_day = DayField()
    last_day = DayField(required=False)
    name = forms.CharField(label="Occasion", required=False)


class CalendarForm(RecordForm):
    lists = {"shifts": ShiftForm, "holidays": HolidayForm}
    new_row = {"shifts": [{"weekday": day, "start": time(6), "end": time(14)} for day in WORKING_DAYS]}

    code = forms.CharField(widget=CODE_INPUT, help_text="For example DAYS or 2-SHIFT.")
    name = forms.CharField(required=False)

    def __init__(self, *args: Any, initial: dict[str, Any], **kwargs: Any) -> None:
        super().__init__(*args, initial=initial | {"shifts": group_shifts(initial["shifts"])}, **kwargs)

    def values(self) -> dict[str, Any]:
        values = super().values()
        shifts = [
            {"weekday": day, "start": row["start"], "end": row["end"]}
            for row in values["shifts"]
            for day in row["weekdays"]
        ]
        return values | {"shifts": shifts}
