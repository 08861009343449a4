"""Reporting on an operation, correcting a report, dividing a lot, and pinning an operation."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict

from dashboard.forms.fields import InstantField, OptionalSecondsField
from scheduler.models import Order, OrderStatus
from scheduler.services.floor.operations import Way

_TIMES = ("started_at", "finished_at")
STATES = [("started", "Under way"), ("paused", "Paused"), ("done", "Done")]


class OperationForm(forms.Form):
    """Offers only the machines that can do the operation."""

    operation = forms.CharField(widget=forms.HiddenInput)
    machine = forms.ChoiceField(required=False)
    without_machine: list[tuple[str, str]] = []

    def __init__(self, data: QueryDict | None, *, ways: Sequence[Way], initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        machines = {way.machine.code: f"{way.machine.code} {way.machine.name}".strip() for way in ways}
        self.fields["machine"].choices = [*machines.items(), *self.without_machine]  # type: ignore[attr-defined]

    def row(self) -> dict[str, Any]:
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        return {name: value for name, value in given.items() if name != "operation"}


class ReportForm(OperationForm):
    state = forms.ChoiceField(label="It is", choices=STATES, widget=forms.RadioSelect)
    at = InstantField(label="Since", required=False, help_text="Now, if left empty.")
    good_quantity = forms.DecimalField(
        label="Good so far", required=False, help_text="Empty when done: all but the scrap."
    )
    scrap_quantity = forms.DecimalField(label="Scrap so far", required=False)
    remaining_seconds = OptionalSecondsField(
        label="Work left at that time",
        help_text="Only for work under way that is ahead of plan or behind it. For example 2 h.",
    )


class CorrectionForm(OperationForm):
    state = forms.ChoiceField(label="It is", choices=STATES, widget=forms.RadioSelect)
    started_at = InstantField(label="Started", required=False)
    finished_at = InstantField(label="Ended", required=False, help_text="Only once it is done. Empty: now.")
    good_quantity = forms.DecimalField(label="Good", required=False, help_text="Empty when done: all but the scrap.")
    scrap_quantity = forms.DecimalField(label="Scrap", required=False)

    def __init__(self, data: QueryDict | None, *, ways: Sequence[Way], initial: dict[str, Any]) -> None:
        self.without_machine = [] if initial["machine"] else [("", "Not known")]
        minutes = {name: initial[name] and initial[name].replace(second=0, microsecond=0) for name in _TIMES}
        super().__init__(data, ways=ways, initial=initial | minutes)

    def row(self) -> dict[str, Any]:
        """An empty field counts too. A time that was left alone keeps its seconds, which the form does not show."""
        left_alone = [name for name in _TIMES if self.cleaned_data[name] == self.initial[name]]
        row = {name: value for name, value in self.cleaned_data.items() if name not in ("operation", *left_alone)}
        return row | {"machine": row["machine"] or None}


class DivisionForm(forms.Form):
    operation = forms.CharField(widget=forms.HiddenInput)
    quantity = forms.DecimalField(label="How many leave the lot")
    into = forms.ChoiceField(label="They go to", required=False)

    def __init__(self, data: QueryDict | None, *, order: Order, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        alike = order.plant.orders.filter(job_type=order.job_type_id, status=OrderStatus.OPEN).exclude(pk=order.pk)
        others = [(name, f"Order {name}") for name in alike.order_by("-id").values_list("reference", flat=True)[:500]]
        self.fields["into"].choices = [("", f"A new lot of {order}"), *others]  # type: ignore[attr-defined]


class PinForm(OperationForm):
    without_machine = [("", "Any machine")]

    start = InstantField(required=False, help_text="Leave it empty to pin only the machine.")
