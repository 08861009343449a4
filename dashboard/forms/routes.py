"""The route editor: a job type or an order has routes, a route has steps, and a step has machines and components.

The rules that most shops do not need stay out of sight: in a crew's own line, or folded away under each step.
"""

import re
from decimal import Decimal
from typing import Any

from django import forms

from dashboard.forms.fields import LotTimeField, OptionalSecondsField, PercentField, SecondsField, WorkField, option_row
from dashboard.forms.nested import NestedForm
from dashboard.forms.records import code_choices
from scheduler.models import During, Plant
from scheduler.services.fields import Row
from scheduler.services.records.combinations import TIMES, need_in_full
from scheduler.services.records.people import skills_in_use

_FRACTION = re.compile(r"(\d{1,3})\s*/\s*([1-9]\d{0,2})")
NO_STEP = "none"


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
    per_piece_seconds = WorkField(label="Time per piece")
    cycle_quantity = forms.DecimalField(label="Pieces per cycle", required=False)

    def __init__(self, *args: Any, initial: Row | None = None, **kwargs: Any) -> None:
        row = initial or {}
        super().__init__(*args, initial=row | {"duration_seconds": row}, **kwargs)

    def shows_rare(self) -> bool:
        """A cycle of one piece changes only the time of a fraction."""
        return bool(self.errors.get("cycle_quantity")) or str(self["cycle_quantity"].value() or 1) != "1"

    def values(self) -> Row:
        return option_row(super().values())


class NeedForm(NestedForm):
    """A row has the field `machine` or the field `skill`."""

    machine = forms.ChoiceField(label="Crew or tool")
    skill = forms.ChoiceField()
    share = ShareField(label="How many of them", required=False, initial=1)
    during = forms.TypedChoiceField(label="Needed for", required=False, empty_value=During.STEP)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        is_skill = self.add_prefix("skill") in self.data if self.is_bound else self.initial.get("skill") is not None
        del self.fields["machine" if is_skill else "skill"]
        spans = [(During.STEP, "Whole step"), (During.SETUP, "Setup only"), (During.CHANGEOVER, "Changeover")]
        self.fields["during"].choices = spans if is_skill else spans[:2]  # type: ignore[attr-defined]


class ComponentForm(NestedForm):
    """The item is typed, with suggestions, since a select of 5,000 items in each row would make the page slow."""

    item = forms.CharField(widget=forms.TextInput(attrs={"list": "item-codes", "autocomplete": "off"}))
    per_lot = forms.DecimalField(label="Quantity per lot", required=False)
    per_piece = forms.DecimalField(label="Quantity per piece", required=False)

    def values(self) -> Row:
        return {name: value for name, value in super().values().items() if value is not None}


class StepForm(NestedForm):
    lists = {"options": OptionForm, "needs": NeedForm, "components": ComponentForm}
    new_row = {"number": 10, "pausable": True, "options": [{}]}
    rare = ("max_wait_seconds", "after", "quantity", "send_ahead", "planned_scrap", "spread")

    key = forms.IntegerField(required=False, widget=forms.HiddenInput)
    untimed = forms.BooleanField(required=False, widget=forms.HiddenInput)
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
    send_ahead = forms.DecimalField(
        required=False, help_text="The next step may start once so many are through. Empty: the whole lot."
    )
    planned_scrap = PercentField(required=False, help_text="In per cent. At 10, 100 go in for 90 good ones.")
    spread = forms.DecimalField(
        label="Spread of its time", required=False, help_text="0.1 is steady and 0.5 erratic. Empty: the plant's."
    )

    def __init__(self, *args: Any, initial: Row | None = None, **kwargs: Any) -> None:
        row = initial or {}
        lists = {
            "options": [_as_shown(option, row.get("untimed", False)) for option in row.get("options", [])],
            "needs": list(map(need_in_full, row.get("needs", []))),
            "components": [{name: value or None for name, value in c.items()} for c in row.get("components", [])],
        }
        super().__init__(*args, initial=row | lists, **kwargs)

    def treats_part(self) -> bool:
        """Only rework does, and that is entered on the order's page."""
        return bool(self["quantity"].value())

    def is_untimed(self) -> bool:
        return bool(self.fields["untimed"].to_python(self["untimed"].value()))

    def blank_skill(self) -> NestedForm:
        return NeedForm(initial={"skill": ""}, prefix="new.needs", choices=self.choices)

    def values(self) -> Row:
        """A time that is typed, even 0, ends the wait for one."""
        values = super().values()
        is_timed = any(name in option for option in values["options"] for name in TIMES)
        return values | {"untimed": values["untimed"] and not is_timed}


def _as_shown(option: Row, is_untimed: bool) -> Row:
    """Times of 0 are left empty, except that an option that is meant to take no time says so."""
    shown = {name: value or None for name, value in option.items()}
    takes_no_time = option and not is_untimed and not any(option[name] for name in TIMES)
    return shown | {"duration_seconds": 0} if takes_no_time else shown


class RouteForm(NestedForm):
    lists = {"steps": StepForm}
    new_row = {"steps": [StepForm.new_row]}

    name = forms.CharField(label="Route name", required=False)
    any_order = forms.BooleanField(label="Steps may run in any order", required=False)


class OwnRouteForm(RouteForm):
    lot = forms.IntegerField(required=False, widget=forms.HiddenInput)


def route_choices(plant: Plant) -> dict[str, Any]:
    """What the editor offers. A plant without skills or items is shown no button for them."""
    skills = [(name, name) for name in skills_in_use(plant)]
    return {
        "machine": code_choices(plant.machines, "Choose…"),
        "skill": skills and [("", "Choose…"), *skills],
        "stock": list(plant.items.values_list("code", "name", "unit")),
    }
