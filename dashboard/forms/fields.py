"""Form fields that turn what a planner types into the values that the services take."""

import re
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone

from dashboard import wording
from scheduler.imports.values.durations import UNITS, read_typed_duration
from scheduler.imports.values.rates import WORKING_DAYS
from scheduler.instants import due_day, read_instant
from scheduler.models.base import plain

_CLOCK = re.compile(r"(?P<hour>\d{1,2})(?:[:.h]?(?P<minute>\d\d))? ?(?:(?P<half>[ap])\.? ?m?\.?)?", re.IGNORECASE)
_DAY_WORDS = "|".join([WORKING_DAYS, *(word for word, unit in UNITS.items() if unit == "days")])
_DAYS = re.compile(rf"(\d+(?:,\d\d?|\.\d+)?)\s*(?:{_DAY_WORDS})(?![a-z])\.?\s*\+?", re.IGNORECASE)


def full_clock_time(text: str) -> str:
    """`6`, `630`, `6.30` and `6:30 pm` as `06:00`, `06:30` and `18:30`. The services judge anything else."""
    short = _CLOCK.fullmatch(text.strip())
    if not short or (short["half"] and not 1 <= int(short["hour"]) <= 12):
        return text.strip()
    hour = int(short["hour"])
    if short["half"]:
        hour = hour % 12 + (12 if short["half"] in "pP" else 0)
    return f"{hour:02}:{short['minute'] or '00'}"


class WorkingHours(forms.Form):
    """Has the `ClockField`s `start` and `end`. From 8 to 4:30 ends in the afternoon, and from 8 to 04:30 at night."""

    def clean_end(self) -> time:
        start = self.cleaned_data.get("start")
        end: time = self.cleaned_data["end"]
        typed = _CLOCK.fullmatch(self["end"].data.strip())
        is_ambiguous = typed and not typed["half"] and typed["hour"][0] != "0" and int(typed["hour"]) < 12
        return end.replace(hour=end.hour + 12) if is_ambiguous and start and end <= start < time(13) else end


class InstantInput(forms.Widget):
    """A date picker beside an optional 24-hour time, which together make one ISO 8601 text."""

    template_name = "dashboard/parts/instant_input.html"

    def value_from_datadict(self, data: Any, files: Any, name: str) -> str:
        day = data.get(name, "")
        clock = full_clock_time(data.get(f"{name}_time", ""))
        return f"{day}T{clock}" if clock else day

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        day, _, clock = (value or "").partition("T")
        return super().get_context(name, day, attrs) | {"time": clock}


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


class WorkField(OptionalSecondsField):
    """A length of working time. Days are refused, since one of them may be 8 hours of work or 24."""

    def to_python(self, value: Any) -> Any:
        if _DAYS.search(value or ""):
            raise forms.ValidationError("Give this in hours or minutes. Only a time per lot can begin with days.")
        return super().to_python(value)


class LotTimeField(WorkField):
    """A time per lot, which may begin with working days: `5 days`, `2 d + 3 h`. It gives keys of an option's row.

    Plain days are working days too. As 24 hours each, five of them would be three weeks of a day shift.
    """

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        days = wording.working_days(value["working_days"]) if value.get("working_days") else ""
        return " + ".join(filter(None, [days, super().prepare_value(value.get("duration_seconds"))]))

    def to_python(self, value: Any) -> Any:
        text = (value or "").strip()
        found = _DAYS.match(text)
        days = Decimal(found[1].replace(",", ".")) if found else None
        return {"working_days": days, "duration_seconds": super().to_python(text[found.end() :] if found else text)}


def option_row(cleaned: dict[str, Any]) -> dict[str, Any]:
    """An option from a form's machine and times. A time that is left empty is left out, which is not the same as 0."""
    return {name: value for name, value in (cleaned | cleaned["duration_seconds"]).items() if value is not None}


class PercentField(forms.DecimalField):
    """A share, typed as `10` or `10%`. Left empty it is 0."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def prepare_value(self, value: Any) -> Any:
        return value if isinstance(value, str | None) else f"{plain(value * 100):f}%" if value else ""

    def to_python(self, value: Any) -> Any:
        percent = super().to_python((value or "").strip().removesuffix("%").strip()) or Decimal(0)
        if not (percent.is_finite() and 0 <= percent < 100):
            raise forms.ValidationError("Give a percentage from 0 to below 100.")
        return percent / 100


class LinesField(forms.CharField):
    """Names, one on each line, since a name may hold a comma."""

    widget = forms.Textarea(attrs={"rows": 2})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return [line.strip() for line in super().clean(value).splitlines() if line.strip()]
