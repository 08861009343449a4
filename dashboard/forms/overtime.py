from typing import Any

from django import forms

from dashboard.forms.fields import ClockField, DayField
from scheduler.models import Calendar, Machine, Plant


class OvertimeForm(forms.Form):
    """Small enough to open over the board."""

    who = forms.ChoiceField(label="For")
    day = DayField(label="On")
    start = ClockField(label="From")
    end = ClockField(label="Until")
    replaces_shifts = forms.BooleanField(label="In place of that day's usual shifts", required=False)
    reason = forms.CharField(required=False)

    def __init__(self, data: Any = None, *, plant: Plant, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial, auto_id="overtime_%s")
        machines = {f"machine-{machine.pk}": machine for machine in plant.machines.all()}
        calendars = {f"calendar-{calendar.pk}": calendar for calendar in plant.calendars.all()}
        self.owners: dict[str, Machine | Calendar] = {**machines, **calendars}
        self.fields["who"].choices = [  # type: ignore[attr-defined]
            ("", "Choose…"),
            ("One machine", [(key, machine.code) for key, machine in machines.items()]),
            ("Every machine of a calendar", [(key, f"All on {calendar}") for key, calendar in calendars.items()]),
        ]

    def arguments(self) -> dict[str, Any]:
        """For `add_overtime`."""
        data = dict(self.cleaned_data)
        owner = self.owners[data.pop("who")]
        return {"data": data, "machines": [owner]} if isinstance(owner, Machine) else {"data": data, "calendar": owner}
