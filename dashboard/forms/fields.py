"""Form fields that turn what a planner types into the values that the services take."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone

from dashboard import wording
from scheduler.imports.values.durations import read_typed_duration
from scheduler.instants import due_day, read_instant

_CLOCK = re.compile(r"(\d{1,2})(?:[:.h]?(\d\d))?")


def full_clock_time(text: str) -> str:
    """`6`, `630` and `6.30` as `06:00` and `06:30`. Anything else is left for the services to judge."""
    short = _CLOCK.fullmatch(text.strip())
    return f"{short[1]:0>2}:{short[2] or '00'}" if short else text.strip()


class InstantInput(forms.Widget):
    """A date picker beside an optional 24-hour time, which together make one ISO 8601 text."""

    template_name = "dashboard/parts/instant_input.html"

    def value_from_datadict(self, data: Any, files: Any, name: str) -> str:
        day = data.get(name, "")
        time = full_clock_time(data.get(f"{name}_time", ""))
        return f"{day}T{time}" if time else day

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        day, _, time = (value or "").partition("T")
        return super().get_context(name, day, attrs) | {"time": time}


class InstantField(forms.Field):
    """A moment in the plant's zone. A date alone is the start of that day, or with `end_of_day` its end."""

    widget = InstantInput

    def __init__(self, *, end_of_day: bool = False, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.end_of_day = end_of_day

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, datetime):
            return value.isoformat() if isinstance(value, date) else value
        if self.end_of_day and (day := due_day(value, wording.zone())):
            return day.isoformat()
        local = timezone.localtime(value)
        shown = local if wording.happens_twice(local) else local.replace(tzinfo=None)
        return shown.isoformat(timespec="auto" if local.second or local.microsecond else "minutes")

    def to_python(self, value: Any) -> datetime | None:
        try:
            return read_instant(value, wording.zone(), end_of_day=self.end_of_day) if value else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")


class ClockField(forms.TimeField):
    """A 24-hour time of day, whatever the browser's language."""

    widget = forms.TimeInput(attrs={"placeholder": "hh:mm", "size": 6})
    default_error_messages = {"invalid": "Give a time such as 06:00."}

    def prepare_value(self, value: Any) -> Any:
        return value if isinstance(value, str | None) else value.isoformat("auto" if value.second else "minutes")

    def to_python(self, value: Any) -> Any:
        text = full_clock_time(value or "")
        return super().to_python("00:00" if text == "24:00" else text)


class SecondsField(forms.Field):
    """A duration such as `90`, `45 s` or `1 h 30 min`, as exact seconds. A bare number is minutes; nothing is zero."""

    def __init__(self, *, required: bool = False, **kwargs: Any) -> None:
        super().__init__(required=required, **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return value if isinstance(value, str | None) else wording.exact_duration(value) if value else ""

    def to_python(self, value: Any) -> Decimal | None:
        if not (value or "").strip():
            return None if self.required else Decimal(0)
        try:
            return read_typed_duration(value)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class OptionalSecondsField(SecondsField):
    """Left empty it is None, which is not the same as zero."""

    def prepare_value(self, value: Any) -> Any:
        return "0" if value == 0 else super().prepare_value(value)

    def to_python(self, value: Any) -> Any:
        return super().to_python(value) if (value or "").strip() else None


class LinesField(forms.CharField):
    """Names, one on each line, since a name may hold a comma."""

    widget = forms.Textarea(attrs={"rows": 2})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return [line.strip() for line in super().clean(value).splitlines() if line.strip()]
