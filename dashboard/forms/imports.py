"""A file or pasted cells, with the user's corrections to how they are read."""

import hashlib
from dataclasses import replace
from typing import Any

from django import forms
from django.core.files import File
from django.core.files.base import ContentFile

from scheduler.imports.choices import ENCODINGS, QUESTIONS, Choices
from scheduler.imports.importing import KINDS, has_header, try_file
from scheduler.imports.report import PLANT, Report
from scheduler.models import Plant, User

COLUMN = "column:"
UNDECIDED = "?"  # For a column that the user has yet to match or leave out.


class SourceForm(forms.Form):
    """The answers and the matching are in fields that the preview makes, so they are read from the data itself."""

    header_row = forms.IntegerField(required=False, min_value=0)
    encoding = forms.ChoiceField(required=False, choices=list(ENCODINGS.items()))
    sheet = forms.CharField(required=False, strip=False)

    def source(self) -> tuple[str, "File[Any]"]:
        """The kind and the file."""
        raise NotImplementedError

    def fingerprint(self) -> str:
        """Corrections outlive a mended file of the same name, but are not carried over to another."""
        kind, file = self.source()
        return hashlib.sha256(f"{kind} {file.name}".encode()).hexdigest()

    def choices(self) -> Choices:
        if self.data.get("fingerprint") != self.fingerprint():
            return Choices()
        given = {name: self.data.get(name) or None for name in QUESTIONS}
        names = [name for name in self.data if name.startswith(COLUMN) and self.data[name] != UNDECIDED]
        columns = {name.removeprefix(COLUMN): self.data[name] for name in names}
        return Choices(**given, **{name: self.cleaned_data[name] for name in SourceForm.base_fields}, columns=columns)

    def attempt(self, plant: Plant, user: User, *, dry_run: bool) -> Report:
        kind, file = self.source()
        return try_file(plant=plant, kind=kind, file=file, user=user, dry_run=dry_run, choices=self.choices())


class FileForm(SourceForm):
    kind = forms.ChoiceField(
        label="The file holds",
        choices=[(kind, "A whole plant" if kind == PLANT else kind.capitalize()) for kind in KINDS],
        widget=forms.RadioSelect,
    )
    file = forms.FileField(
        label="CSV or Excel file", allow_empty_file=True, error_messages={"required": "Choose a file."}
    )

    def source(self) -> tuple[str, "File[Any]"]:
        return self.cleaned_data["kind"], self.cleaned_data["file"]


class PasteForm(SourceForm):
    text = forms.CharField(
        label="Cells", strip=False, widget=forms.Textarea, error_messages={"required": "Paste some cells first."}
    )

    def source(self) -> tuple[str, "File[Any]"]:
        text = self.cleaned_data["text"]
        return "orders", ContentFile(text.encode(), name=f"paste {text.splitlines()[0]}")

    def choices(self) -> Choices:
        """Cells among which no header is recognised have none, unless the user says otherwise."""
        choices = super().choices()
        if choices.header_row is None and not has_header(kind="orders", text=self.cleaned_data["text"]):
            return replace(choices, header_row=0)
        return choices
