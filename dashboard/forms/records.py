"""What the forms of a plant's records share."""

from typing import Any

from django import forms

from dashboard.forms.nested import NestedForm
from scheduler.models import Plant

CODE_INPUT = forms.TextInput(attrs={"autocomplete": "off"})


class VersionForm(forms.Form):
    """Carries the version that the page showed, so that a change made since is not overwritten."""

    version = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def seen_version(self) -> int:
        """No record has version 0, so a form that lost its version is stale rather than unchecked."""
        return self.cleaned_data.get("version") or 0


class RecordForm(VersionForm, NestedForm):
    """Edits one row of a service. Its fields are named like the row's keys."""

    def __init__(self, *args: Any, plant: Plant, **kwargs: Any) -> None:
        self.plant = plant
        super().__init__(*args, choices=self.plant_choices(), **kwargs)

    def plant_choices(self) -> dict[str, Any]:
        return {}

    def values(self) -> dict[str, Any]:
        return {name: value for name, value in super().values().items() if name != "version"}


def code_choices(records: Any, nothing: str) -> list[tuple[str, str]]:
    """A select's options for a queryset of records with a code and a name, after one that stands for none."""
    pairs = records.values_list("code", "name")
    return [("", nothing), *((code, f"{code} · {name}" if name and name != code else code) for code, name in pairs)]
