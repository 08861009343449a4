"""Form fields that several pages share."""

from datetime import datetime
from typing import Any

from django import forms


class InstantInput(forms.DateTimeInput):
    """The browser's own date and time picker."""

    input_type = "datetime-local"

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, datetime):
            return value.replace(tzinfo=None).isoformat(timespec="seconds" if value.second else "minutes")
        return super().format_value(value)


class InstantField(forms.DateTimeField):
    """A wall-clock time in the plant's zone. One that the clocks skip or repeat is refused."""

    widget = InstantInput
    default_error_messages = {"invalid": "Enter a date and a time."}


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
