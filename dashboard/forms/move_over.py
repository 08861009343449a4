"""Saying which step of a job type's route each step of an order's own route becomes."""

from collections.abc import Sequence

from django import forms
from django.http import QueryDict

from scheduler.services.fields import Row
from scheduler.services.records.moving_over import matching_steps
from scheduler.services.records.step_keys import machines_of


class MoveOverForm(forms.Form):
    def __init__(self, data: QueryDict | None, *, old_steps: Sequence[Row], new_steps: Sequence[Row]) -> None:
        super().__init__(data)
        self.numbers = [step["number"] for step in old_steps]
        likely = matching_steps(old_steps, new_steps)
        choices = [*((step["number"], _described(step)) for step in new_steps), ("", "No step of the new route")]
        for step in old_steps:
            self.fields[f"step_{step['number']}"] = forms.TypedChoiceField(
                label=f"{_described(step)} becomes",
                choices=choices,
                coerce=int,
                empty_value=None,
                required=False,
                initial=(likely[step["key"]] or {}).get("number"),
            )

    def matches(self) -> list[Row]:
        return [{"step_number": number, "becomes": self.cleaned_data[f"step_{number}"]} for number in self.numbers]


def _described(step: Row) -> str:
    name = f"Step {step['number']} {step['name']}".strip()
    return f"{name} on {' or '.join(sorted(machines_of(step)))}"
