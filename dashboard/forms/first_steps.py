"""The short forms that take an empty plant to its first schedule. Each gives the rows that the usual services take."""

from datetime import time
from typing import Any

from django import forms

from dashboard.forms.calendars import WHEN, group_shifts
from dashboard.forms.fields import (
    ClockField,
    InstantField,
    LinesField,
    LotTimeField,
    WorkField,
    WorkingHours,
    option_row,
)
from dashboard.forms.records import CODE_INPUT, VersionForm, code_choices
from scheduler.models import Plant, Weekday
from scheduler.services.fields import Row
from scheduler.services.records.calendars import CALENDARS

LINES = 5
FIRST_CALENDAR = "Shop hours"


class FirstStepForm(forms.Form):
    use_required_attribute = False

    def __init__(self, *args: Any, plant: Plant, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.plant = plant


class HoursForm(FirstStepForm, VersionForm, WorkingHours):
    """Makes the plant's first calendar. It changes that calendar for as long as it has the one shift."""

    weekdays = forms.TypedMultipleChoiceField(
        label="Working days",
        choices=[(day.value, day.label[:3]) for day in Weekday],
        coerce=int,
        initial=list(range(5)),
        widget=forms.CheckboxSelectMultiple,
    )
    start = ClockField(label="From", initial=time(8))
    end = ClockField(label="To", initial=time(16))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.calendar = CALENDARS.stored(self.plant).filter(code=FIRST_CALENDAR).first()
        self.is_open = not self.plant.calendars.exists()
        if self.calendar:
            shifts = group_shifts(CALENDARS.row(self.calendar)["shifts"])
            self.is_open = len(shifts) == 1 and not any(shifts[0][name] is not None for name in WHEN)
            self.initial = shifts[0] | {"version": self.calendar.version} if self.is_open else {}

    def clean(self) -> None:
        if not self.is_open:
            raise forms.ValidationError("The plant has other shifts by now. Change them under Calendars.")

    def row(self) -> Row:
        hours = {name: self.cleaned_data[name] for name in ("start", "end")}
        shifts = [{"weekday": day, **hours} for day in self.cleaned_data["weekdays"]]
        return {"shifts": shifts} | ({} if self.calendar else {"code": FIRST_CALENDAR, "name": "Working hours"})


class MachinesForm(FirstStepForm):
    codes = LinesField(label="Machines, one on each line", widget=forms.Textarea(attrs={"rows": 4}))


class TableForm(FirstStepForm):
    """Has some lines of the same fields. One that is left empty is passed over, and any other must be complete."""

    required_columns: tuple[str, ...]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.names = list(self.columns())
        for line in range(LINES):
            self.fields |= {f"{name}_{line}": field for name, field in self.columns().items()}

    def columns(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def lines(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}_{line}"] for name in self.names] for line in range(LINES)]

    def filled_lines(self) -> list[int]:
        return [line for line, fields in enumerate(self.lines()) if any(bound.data for bound in fields)]

    def rows(self) -> list[Row]:
        return [{name: self.cleaned_data[f"{name}_{line}"] for name in self.names} for line in self.filled_lines()]

    def clean(self) -> None:
        for line in self.filled_lines() or [0]:
            for name in (f"{column}_{line}" for column in self.required_columns):
                if not self[name].data:
                    self.add_error(name, "This is required.")


class FirstJobTypeForm(TableForm):
    code = forms.CharField(label="Product", widget=CODE_INPUT)
    required_columns = ("machine",)

    def columns(self) -> dict[str, forms.Field]:
        return {
            "machine": forms.ChoiceField(
                required=False, label="Machine", choices=code_choices(self.plant.machines, "")
            ),
            "duration_seconds": LotTimeField(label="Minutes a lot"),
            "per_piece_seconds": WorkField(label="Minutes a piece"),
        }

    def row(self) -> Row:
        steps = [{"options": [option_row(row)]} for row in self.rows()]
        return {"code": self.cleaned_data["code"], "routes": [{"steps": steps}]}


class FirstOrdersForm(TableForm):
    required_columns = ("reference", "job_type", "quantity")

    def columns(self) -> dict[str, forms.Field]:
        job_types = code_choices(self.plant.job_types, "")
        return {
            "reference": forms.CharField(required=False, label="Reference"),
            "job_type": forms.ChoiceField(required=False, label="Job type", choices=job_types),
            "quantity": forms.DecimalField(required=False, label="Quantity"),
            "due": InstantField(required=False, label="Due", end_of_day=True),
        }
