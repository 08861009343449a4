from typing import Any

from django import forms

from dashboard.forms.records import CODE_INPUT, RecordForm
from dashboard.forms.routes import RouteForm, route_choices


class JobTypeForm(RecordForm):
    lists = {"routes": RouteForm}
    new_row = {"routes": [RouteForm.new_row]}

    code = forms.CharField(widget=CODE_INPUT, help_text="The item number that orders use.")
    name = forms.CharField(required=False)
    family = forms.CharField(
        required=False, help_text="For changeovers and ovens: a material, colour or tool. Empty: its code."
    )
    lot_size = forms.DecimalField(required=False, help_text="How much travels together. Empty: the whole order.")
    unit = forms.CharField(required=False, help_text="Such as kg or m. Empty: pieces.")

    def plant_choices(self) -> dict[str, Any]:
        return route_choices(self.plant)
