from typing import Any

from django import forms

from dashboard.forms.fields import ClockField, DayField, WorkingHours
from scheduler.models import Calendar, Machine, Person, Plant


class OvertimeForm(WorkingHours):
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
        people = {f"person-{person.pk}": person for person in plant.people.all()}
        self.owners: dict[str, Machine | Calendar | Person] = {**machines, **calendars, **people}
        self.fields["who"].choices = [  # type: ignore[attr-defined]
            ("", "Choose…"),
            ("One machine", [(key, machine.code) for key, machine in machines.items()]),
            ("All that follow a calendar", [(key, f"All on {calendar}") for key, calendar in calendars.items()]),
            *([("One person", [(key, each.name or each.code) for key, each in people.items()])] if people else []),
        ]

    def arguments(self) -> dict[str, Any]:
        """For `add_overtime`."""
        data = dict(self.cleaned_data)
        owner = self.owners[data.pop("who")]
        if isinstance(owner, Calendar):
            return {"data": data, "calendar": owner}
        return {"data": data, "machines" if isinstance(owner, Machine) else "people": [owner]}
