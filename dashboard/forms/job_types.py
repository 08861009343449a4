"""The route editor: a job type has routes, a route has steps, and a step has machines."""

from typing import Any

from django import forms

from dashboard.forms.fields import SecondsField
from dashboard.forms.nested import NestedForm
from dashboard.forms.records import CODE_INPUT, RecordForm, code_choices


class OptionForm(NestedForm):
    machine = forms.ChoiceField()
    duration_seconds = SecondsField(label="Time per lot")
    per_piece_seconds = SecondsField(label="Time per piece")


class NeedForm(NestedForm):
    machine = forms.ChoiceField(label="Crew or tool")


class StepForm(NestedForm):
    lists = {"options": OptionForm, "needs": NeedForm}
    new_row = {"number": 10, "pausable": True, "options": [{}]}

    number = forms.IntegerField(label="Step number", required=False)
    name = forms.CharField(label="Step name", required=False)
    wait_seconds = SecondsField(label="Then wait")
    pausable = forms.BooleanField(label="May pause over breaks", required=False)

    def __init__(self, *args: Any, initial: dict[str, Any] | None = None, **kwargs: Any) -> None:
        row = initial or {}
        super().__init__(*args, initial=row | {"needs": [{"machine": code} for code in row.get("needs", [])]}, **kwargs)

    def values(self) -> dict[str, Any]:
        values = super().values()
        return values | {"needs": [need["machine"] for need in values["needs"]]}


class RouteForm(NestedForm):
    lists = {"steps": StepForm}
    new_row = {"steps": [StepForm.new_row]}

    name = forms.CharField(label="Route name", required=False)
    any_order = forms.BooleanField(label="Steps may run in any order", required=False)


class JobTypeForm(RecordForm):
    lists = {"routes": RouteForm}
    new_row = {"routes": [RouteForm.new_row]}

    code = forms.CharField(widget=CODE_INPUT, help_text="The item number that orders use.")
    name = forms.CharField(required=False)
    family = forms.CharField(required=False, help_text="For changeovers: a material, colour or tool. Empty: its code.")
    lot_size = forms.IntegerField(required=False, help_text="Pieces that travel together. Empty: the whole order.")

    def plant_choices(self) -> dict[str, Any]:
        return {"machine": code_choices(self.plant.machines, "Choose…")}
