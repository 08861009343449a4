from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone

from dashboard.forms.fields import InstantField
from scheduler.models import Plant


class StopForm(forms.Form):
    start = InstantField(label="From")
    end = InstantField(
        label="Until",
        end_of_day=True,
        required=False,
        help_text="Your best guess, or empty until further notice. No time: the end of that day.",
    )
    reason = forms.CharField(required=False, widget=forms.TextInput(attrs={"placeholder": "Breakdown, maintenance…"}))


class NewStopForm(StopForm):
    start = InstantField(label="From", help_text="No time: now, or on another day its start.")
    machines: forms.Field = forms.ModelMultipleChoiceField(None, required=False, widget=forms.CheckboxSelectMultiple)
    calendar: forms.Field = forms.ModelChoiceField(
        None, required=False, label="Or every machine of a calendar", empty_label="–"
    )

    field_order = ["machines", "calendar", "start"]

    def __init__(self, *args: Any, plant: Plant, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, records in {"machines": plant.machines, "calendar": plant.calendars}.items():
            self.fields[name].queryset = records.all()  # type: ignore[attr-defined]

    def clean_start(self) -> datetime:
        is_now = self["start"].data == timezone.localdate().isoformat()
        return timezone.now().replace(second=0, microsecond=0) if is_now else self.cleaned_data["start"]
