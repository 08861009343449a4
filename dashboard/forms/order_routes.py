"""Routes for one order: a one-off, a changed route, and rework."""

from typing import Any

from django import forms

from dashboard.forms.orders import FOLDED, OrderFields
from dashboard.forms.records import RecordForm
from dashboard.forms.routes import OwnRouteForm, route_choices
from scheduler.models import Progress
from scheduler.services.fields import Row


class OrderRoutesForm(RecordForm):
    lists = {"routes": OwnRouteForm}

    def plant_choices(self) -> dict[str, Any]:
        return route_choices(self.plant)


class OneOffForm(OrderFields):
    lists = {**OrderFields.lists, "routes": OwnRouteForm}
    new_row = {"routes": [OwnRouteForm.new_row], "quantity": 1}
    rare = FOLDED

    unit = forms.CharField(required=False, help_text="Such as kg. Empty: pieces.")
    family = forms.CharField(required=False, help_text="For changeovers and ovens.")

    def plant_choices(self) -> dict[str, Any]:
        return super().plant_choices() | route_choices(self.plant)


class ReworkForm(forms.Form):
    """For one lot, whose reports say which steps it can repeat."""

    quantity = forms.DecimalField(label="How many need rework")
    step_numbers = forms.TypedMultipleChoiceField(
        label="Steps to do again",
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one step."},
    )

    def __init__(self, *args: Any, route: Row, reports: list[Progress], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reached = {report.step_key for report in reports}
        self.fields["step_numbers"].choices = [  # type: ignore[attr-defined]
            (step["number"], f"{step['number']} {step['name']} on {' or '.join(o['machine'] for o in step['options'])}")
            for step in route["steps"]
            if step["key"] in reached
        ]
