from typing import Any

from django import forms

from dashboard.forms.records import CODE_INPUT, RecordForm, code_choices


class MachineForm(RecordForm):
    rare = ("batch_size", "subcontractor")

    code = forms.CharField(widget=CODE_INPUT, help_text="As in your other systems, for example SAW-1.")
    name = forms.CharField(required=False)
    calendar = forms.TypedChoiceField(required=False, empty_value=None, help_text="When it works.")
    capacity = forms.IntegerField(
        label="Units", initial=1, help_text="Identical machines, or people in a crew. Each takes one lot."
    )
    last_family = forms.CharField(
        label="Set up for",
        required=False,
        help_text="The family that decides its first changeover, until the shop floor reports other work on it.",
    )
    blocking = forms.BooleanField(
        label="Blocking: nowhere to put a finished lot",
        required=False,
        help_text="The lot stays on the machine until its next step starts, as with a robot or a buffer slot.",
    )
    batch_size = forms.DecimalField(
        required=False,
        help_text="Lots of one family go in together, up to this quantity, and take the longest of their times.",
    )
    subcontractor = forms.BooleanField(
        label="Subcontractor: takes any number of lots at once",
        required=False,
        help_text="Give it a calendar, and write its steps' time per lot as, for example, 5 working days.",
    )

    def plant_choices(self) -> dict[str, Any]:
        return {"calendar": code_choices(self.plant.calendars, "Around the clock")}

    def values(self) -> dict[str, Any]:
        """A copy, whose form opens with no code, gets the original's changeovers too."""
        is_copy = self.initial.get("code") == ""
        copied = {name: self.initial[name] for name in ("changeovers", "default_changeover_seconds") if is_copy}
        return copied | super().values()
