"""Reporting on an operation, and pinning one."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from dashboard.forms.fields import InstantField, OptionalSecondsField
from scheduler.services.floor.operations import Way


class OperationForm(forms.Form):
    """Offers only the machines that can do the operation."""

    machine = forms.ChoiceField(required=False)
    without_machine: list[tuple[str, str]] = []

    def __init__(self, data: QueryDict | None, *, ways: Sequence[Way], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        machines = {way.machine.code: f"{way.machine.code} {way.machine.name}".strip() for way in ways}
        self.fields["machine"].choices = [*machines.items(), *self.without_machine]  # type: ignore[attr-defined]

    def row(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}


class ReportForm(OperationForm):
    state = forms.ChoiceField(
        label="It is",
        choices=[("started", "Under way"), ("paused", "Paused"), ("done", "Done")],
        widget=forms.RadioSelect,
    )
    at = InstantField(label="Since", required=False, help_text="Now, if left empty.")
    good_quantity = forms.DecimalField(
        label="Good so far", required=False, help_text="Empty when done: all but the scrap."
    )
    scrap_quantity = forms.DecimalField(label="Scrap so far", required=False)
    remaining_seconds = OptionalSecondsField(
        label="Work left at that time",
        help_text="Only for work under way that is ahead of plan or behind it. For example 2 h.",
    )


class PinForm(OperationForm):
    without_machine = [("", "Any machine")]

    start = InstantField(required=False, help_text="Leave it empty to pin only the machine.")
