"""People, with their skills and absences."""

from typing import Any

from django import forms

from dashboard.forms.fields import InstantField, LinesField
from dashboard.forms.nested import NestedForm
from dashboard.forms.records import CODE_INPUT, RecordForm, code_choices


class AbsenceForm(NestedForm):
    start = InstantField(label="Away from")
    end = InstantField(label="Away until", end_of_day=True, required=False)
    reason = forms.CharField(required=False)


class PersonForm(RecordForm):
    lists = {"absences": AbsenceForm}

    code = forms.CharField(widget=CODE_INPUT, help_text="Initials or a staff number.")
    name = forms.CharField(required=False)
    calendar = forms.TypedChoiceField(required=False, empty_value=None, help_text="Their shifts.")
    skills = LinesField(required=False, help_text="One on each line, such as Turning.")

    def plant_choices(self) -> dict[str, Any]:
        return {"calendar": code_choices(self.plant.calendars, "At any hour")}
