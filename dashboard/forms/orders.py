"""Entering an order, narrowing the list of orders, and acting on many at once."""

from typing import Any

from django import forms

from dashboard.forms.fields import InstantField, LinesField
from dashboard.forms.records import CODE_INPUT, RecordForm, code_choices
from scheduler.models import OrderStatus


class NewOrderForm(RecordForm):
    reference = forms.CharField(widget=CODE_INPUT)
    job_type = forms.ChoiceField()
    quantity = forms.IntegerField()
    due = InstantField(required=False, end_of_day=True, help_text="No time: the end of that day.")
    release = InstantField(label="Not before", required=False, help_text="When its material is there.")
    weight = forms.DecimalField(
        label="Priority weight", initial=1, help_text="At 2, an hour late counts as two for an ordinary order."
    )
    lot_size = forms.IntegerField(required=False, help_text="Pieces that travel together. Empty: the job type's.")
    after = LinesField(
        label="After these orders", required=False, help_text="Those that must be complete first, one reference a line."
    )

    def plant_choices(self) -> dict[str, Any]:
        return {"job_type": code_choices(self.plant.job_types, "Choose…")}

    def shows_more(self) -> bool:
        """Whether the rarely used fields hold something that should not be folded away."""
        rare = ("release", "weight", "lot_size", "after")
        return self.is_bound and any(self[name].errors or name in self.changed_data for name in rare)


class OrderForm(NewOrderForm):
    status = forms.ChoiceField(choices=OrderStatus.choices, help_text="Only open orders are scheduled.")
    completed_quantity = forms.IntegerField(label="Completed", help_text="Pieces that need no more scheduling.")


class BulkForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in (*OrderStatus.values, "due", "weight", "delete")])
    selected = forms.Field(required=False, widget=forms.MultipleHiddenInput)
    everything = forms.BooleanField(required=False)
    due = InstantField(label="New due date", required=False, end_of_day=True)
    weight = forms.DecimalField(label="New priority weight", required=False)

    def clean_selected(self) -> list[int]:
        return [forms.IntegerField().clean(pk) for pk in self.cleaned_data["selected"]]

    def clean(self) -> None:
        action = self.cleaned_data.get("action")
        if action in ("due", "weight") and action not in self.errors and self.cleaned_data[action] is None:
            self.add_error(action, f"Give the {str(self[action].label).lower()} first.")

    def change(self) -> dict[str, Any]:
        """What to set on each chosen order."""
        action = self.cleaned_data["action"]
        return {"status": action} if action in OrderStatus.values else {action: self.cleaned_data[action]}
