"""Making, copying, setting up and deleting a plant."""

from itertools import chain, count
from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.template.defaultfilters import filesizeformat
from django.utils.html import format_html
from django.utils.text import slugify

from dashboard.forms.fields import SecondsField
from dashboard.forms.records import VersionForm
from scheduler.models import Objective, Plant
from scheduler.services.records.plants import time_zones
from solvers.errors import InputError
from solvers.examples import examples, load_example
from solvers.formats.files import TEXT_FORMATS, read_problem
from solvers.problem import Problem

FORMAT_NAMES = {"jobshop": "Job shop", "flowshop": "Flow shop", "openshop": "Open shop", "fjsp": "Flexible job shop"}


class ZoneInput(forms.TextInput):
    """Suggests zones as the planner types, and starts on the browser's own."""

    template_name = "dashboard/plants/zone_input.html"

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"zones": sorted(time_zones())}


class NameForm(forms.Form):
    name = forms.CharField(widget=forms.TextInput(attrs={"autofocus": True}))
    code = forms.CharField(required=False, help_text="Used in addresses and by the API. Empty: made from the name.")

    def values(self) -> dict[str, Any]:
        """The plant's own fields."""
        given = {name: value for name, value in self.cleaned_data.items() if name in PlantForm.base_fields}
        given.pop("version", None)
        return given | {"code": given["code"] or _code_for(given["name"])}


def _code_for(name: str) -> str:
    """A code holds no Japanese or Greek letters, so one that another such name has taken gets a number."""
    stem = slugify(name)[:46] or "plant"
    if not any(letter.isalpha() and not slugify(letter) for letter in name):
        return stem
    taken = set(Plant.objects.filter(code__startswith=stem).exclude(name=name).values_list("code", flat=True))
    return next(code for code in chain([stem], (f"{stem}-{number}" for number in count(2))) if code not in taken)


class NewPlantForm(NameForm):
    time_zone = forms.CharField(
        widget=ZoneInput, help_text="Shifts and due dates follow its clocks. Type a city to find it."
    )

    problem: Problem | None = None


class ExampleForm(NewPlantForm):
    name = forms.CharField(required=False, help_text="Empty: the example's own.")
    example = forms.ChoiceField(
        choices=[
            (example.name, format_html("<b>{}.</b> {}", example.title, example.summary)) for example in examples()
        ],
        initial=examples()[0].name,
        widget=forms.RadioSelect,
    )

    def clean(self) -> None:
        given = self.cleaned_data
        if not self.errors:
            self.problem = load_example(given["example"])
            if not given["name"]:
                title = next(example.title for example in examples() if example.name == given["example"])
                given.update(name=title, code=given["code"] or given["example"])


class ProblemFileForm(NewPlantForm):
    name = forms.CharField()
    file = forms.FileField(label="Problem file", help_text="Petrishop's JSON, or a benchmark in a public text format.")
    format = forms.ChoiceField(
        required=False,
        choices=[("", "Tell from the file"), *((name, FORMAT_NAMES.get(name, name)) for name in TEXT_FORMATS)],
    )
    tick_seconds = SecondsField(label="One tick of the file lasts", required=True, initial=60)
    blocking = forms.BooleanField(label="Make every machine blocking", required=False)

    def clean(self) -> None:
        if not {"file", "format"} & set(self.errors):
            try:
                self.problem = self._read(self.cleaned_data["file"])
            except InputError as error:
                raise forms.ValidationError(["This file cannot be loaded.", *str(error).splitlines()]) from error

    def _read(self, file: UploadedFile) -> Problem:
        if (file.size or 0) > settings.PETRISHOP_MAX_UPLOAD_BYTES:
            limit = filesizeformat(settings.PETRISHOP_MAX_UPLOAD_BYTES)
            raise forms.ValidationError({"file": f"A file may be at most {limit}."})
        return read_problem(
            file.read(),
            name=file.name or "",
            format=self.cleaned_data["format"] or None,
            blocking=self.cleaned_data["blocking"],
            max_operations=settings.PETRISHOP_MAX_OPERATIONS,
        )


class PlantForm(VersionForm, NewPlantForm):
    name = forms.CharField()
    code = forms.CharField(help_text="Changing it changes the plant's addresses, in the API too.")
    objective = forms.ChoiceField(
        label="Goal", choices=Objective.choices, help_text="What the Schedule button aims at."
    )
    frozen_minutes = SecondsField(
        label="Frozen window",
        help_text="Published work that starts within this time, such as 4 h, stays in place when you replan.",
    )
    tick_seconds = SecondsField(
        label="Time step",
        required=True,
        help_text="Times are rounded up to this. A run takes a finer one for very short steps.",
    )
    setup_weight = forms.DecimalField(
        label="Weight of changeovers",
        help_text="Where schedules are equally late: at 1, an hour of changeovers counts as ending an hour later.",
    )
    spread = forms.DecimalField(
        label="Spread of working times",
        help_text="At 0.3, two in three jobs take within 30% of their planned time. At 0, times are taken as exact.",
    )
    margin_seconds = SecondsField(
        label="Margin before due dates", help_text="Aim to finish so much sooner, such as 1 day for shipping."
    )
    start_late = forms.BooleanField(
        label="Start orders no sooner than is safe",
        required=False,
        help_text="Work waits until shortly before it is due, so less lies finished. It needs the goal Meet due dates.",
    )
    permutation = forms.BooleanField(
        label="One sequence: every machine sees the lots in the same order",
        required=False,
        help_text="For a line on which lots cannot overtake. All job types must pass the same machines.",
    )
    repeat_cycles = forms.IntegerField(
        label="Repeat the orders", required=False, help_text="How many times over. Empty: make them once."
    )
    repeat_setup_seconds = SecondsField(label="Setup for each repeat")

    def __init__(self, data: Any, *, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial | {"frozen_minutes": initial["frozen_minutes"] * 60})

    def clean_frozen_minutes(self) -> Any:
        return self.cleaned_data["frozen_minutes"] / 60


class DeletePlantForm(forms.Form):
    typed = forms.CharField(label="Type the plant's code to confirm", widget=forms.TextInput({"autocomplete": "off"}))

    def __init__(self, *args: Any, code: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.code = code

    def clean_typed(self) -> str:
        if self.cleaned_data["typed"] != self.code:
            raise forms.ValidationError(f"The code is {self.code}.")
        return self.code
