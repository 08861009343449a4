"""Moving an operation, and asking for a quote."""

from typing import Any

from django import forms

from dashboard.forms.fields import InstantField
from dashboard.forms.records import CODE_INPUT, code_choices
from scheduler.models import Plant
from scheduler.models.quotes import QuoteOption


class MoveForm(forms.Form):
    """The service judges the machine, so that a wrong one is refused with the reason."""

    key = forms.CharField(widget=forms.HiddenInput, strip=False)
    machine = forms.CharField(required=False, strip=False, widget=forms.Select)
    start = InstantField(required=False, help_text="Empty: wherever it fits best on that machine.")

    def offer(self, machines: list[str]) -> None:
        self.fields["machine"].widget.choices = [(code, code) for code in machines]

    def request(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value}


class QuoteForm(forms.Form):
    job_type = forms.ChoiceField()
    quantity = forms.DecimalField()
    due = InstantField(label="Wanted by", required=False, end_of_day=True, help_text="If the customer has a date.")
    release = InstantField(label="Not before", required=False, help_text="When its material would be there.")

    def __init__(self, *args: Any, plant: Plant, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["job_type"].choices = code_choices(plant.job_types, "Choose…")  # type: ignore[attr-defined]


class AcceptanceForm(forms.Form):
    reference = forms.CharField(label="Order reference", required=False, widget=CODE_INPUT)
    option = forms.ChoiceField(choices=QuoteOption, required=False)

    def request(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value}
