"""The route editor: a job type or an order has routes, a route has steps, and a step has machines.

The rules that most shops do not need stay out of sight: in a crew's own line, or folded away under each step.
"""

import re
from decimal import Decimal
from typing import Any

from django import forms

from dashboard import wording
from dashboard.forms.fields import OptionalSecondsField, SecondsField
from dashboard.forms.nested import NestedForm
from scheduler.imports.values.rates import WORKING_DAYS
from scheduler.models import During
from scheduler.services.fields import Row
from scheduler.services.records.combinations import need_in_full

_WORKING_DAYS = re.compile(rf"(\d+(?:,\d\d?|\.\d+)?)\s*(?:{WORKING_DAYS}|days?|d)\b\s*\+?", re.IGNORECASE)
_FRACTION = re.compile(r"(\d{1,3})\s*/\s*([1-9]\d{0,2})")
NO_STEP = "none"


class LotTimeField(SecondsField):
    """A duration that may begin with working days: `5 working days`, `2 d + 3 h`. It fills two keys of a row.

    Plain days are working days too. As 24 hours each, five of them would be three weeks of a day shift.
    """

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        days = wording.working_days(value["working_days"]) if value.get("working_days") else ""
        return " + ".join(filter(None, [days, super().prepare_value(value.get("duration_seconds"))]))

    def to_python(self, value: Any) -> Any:
        text = (value or "").strip()
        found = _WORKING_DAYS.match(text)
        days = Decimal(found[1].replace(",", ".")) if found else Decimal(0)
        return {"working_days": days, "duration_seconds": super().to_python(text[found.end() :] if found else text)}


class ShareField(forms.DecimalField):
    """A number, or a fraction such as `1/3`. That is cut short, so that three of them still fit into one."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        if fraction := _FRACTION.fullmatch((value or "").strip()):
            return Decimal(1_000_000 * int(fraction[1]) // int(fraction[2])) / 1_000_000
        return super().to_python(value) if value else Decimal(1)


class EarlierStepsField(forms.CharField):
    """Step numbers, or `none`. Left empty it is None: the step before."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) or NO_STEP if isinstance(value, list) else value

    def clean(self, value: Any) -> list[int] | None:
        words = re.findall(r"[^\s,;+&]+", super().clean(value).lower())
        if words in ([NO_STEP], ["-"]):
            return []
        if not all(word.isdecimal() and len(word) <= 10 for word in words):
            raise forms.ValidationError(f"Give step numbers such as 10, 20, or write {NO_STEP}.")
        return list(map(int, words)) or None


class OptionForm(NestedForm):
    machine = forms.ChoiceField()
    duration_seconds = LotTimeField(label="Time per lot")
    per_piece_seconds = SecondsField(label="Time per piece")

    def __init__(self, *args: Any, initial: Row | None = None, **kwargs: Any) -> None:
        row = initial or {}
        super().__init__(*args, initial=row | {"duration_seconds": row}, **kwargs)

    def values(self) -> Row:
        values = super().values()
        return values | values["duration_seconds"]


class NeedForm(NestedForm):
    machine = forms.ChoiceField(label="Crew or tool")
    share = ShareField(label="How many of them", required=False, initial=1)
    during = forms.TypedChoiceField(
        label="Needed for",
        choices=[(During.STEP, "Whole step"), (During.SETUP, "Setup only")],
        required=False,
        empty_value=During.STEP,
    )


class StepForm(NestedForm):
    lists = {"options": OptionForm, "needs": NeedForm}
    new_row = {"number": 10, "pausable": True, "options": [{}]}
    rare = ("max_wait_seconds", "after", "quantity")

    number = forms.IntegerField(label="Step number", required=False)
    name = forms.CharField(label="Step name", required=False)
    wait_seconds = SecondsField(label="Then wait")
    pausable = forms.BooleanField(label="May pause over breaks", required=False)
    max_wait_seconds = OptionalSecondsField(
        label="Next step starts within", help_text="As for glue that sets. 0: at once. Empty: any time."
    )
    after = EarlierStepsField(
        label="Waits for steps",
        required=False,
        help_text=f"Such as 10, 20, or {NO_STEP}, to run beside others. Empty: the step before.",
    )
    quantity = forms.DecimalField(
        label="Treats only this many", required=False, help_text="Of the lot, as rework does. Empty: all."
    )

    def __init__(self, *args: Any, initial: Row | None = None, **kwargs: Any) -> None:
        row = initial or {}
        super().__init__(*args, initial=row | {"needs": list(map(need_in_full, row.get("needs", [])))}, **kwargs)

    def treats_part(self) -> bool:
        """Only rework does, and that is entered on the order's page."""
        return bool(self["quantity"].value())


class RouteForm(NestedForm):
    lists = {"steps": StepForm}
    new_row = {"steps": [StepForm.new_row]}

    name = forms.CharField(label="Route name", required=False)
    any_order = forms.BooleanField(label="Steps may run in any order", required=False)


class OwnRouteForm(RouteForm):
    lot = forms.IntegerField(required=False, widget=forms.HiddenInput)
