from typing import Any

from django import forms
from django.db.models import QuerySet

from scheduler.models import Plant


class ReachForm(forms.Form):
    """Asks which plants a user or token reaches. Its `plants` cleans to their codes, or to None for all."""

    reach = forms.ChoiceField(
        label="Plants",
        choices=[("all", "All plants, also those that are added later"), ("some", "Only those ticked below")],
        initial="all",
        required=False,
        widget=forms.RadioSelect,
    )
    plants = forms.MultipleChoiceField(label="Only these", required=False, widget=forms.CheckboxSelectMultiple)

    def __init__(self, *args: Any, plants: QuerySet[Plant], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["plants"]
        field.choices = list(plants.order_by("name", "code").values_list("code", "name"))
        self.order_fields([name for name in self.fields if name not in ReachForm.base_fields])

    def clean(self) -> dict[str, Any]:
        reach = self.cleaned_data.pop("reach", "")
        ticked = self.cleaned_data.get("plants")
        if reach == "all" and ticked:
            self.add_error("plants", "Choose “Only those ticked below”, or untick these.")
        elif reach != "some" and not ticked:
            self.cleaned_data["plants"] = None
        return self.cleaned_data
