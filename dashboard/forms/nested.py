"""Forms with lists of rows inside them, to any depth: a job type's routes, their steps, and those steps' machines.

An input is named by the dotted path that the services use (`routes.0.steps.1.name`), so a fault finds its field
without a translation. `rows.js` adds, moves and removes rows in the browser, and keeps the paths in step.
"""

from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any, ClassVar

from django import forms


class NestedForm(forms.Form):
    """`lists` names the form of each list's rows. `choices` fills the selects of that name at every depth.

    The fields named in `rare` are folded away until one of them is used.
    """

    rare: ClassVar[tuple[str, ...]] = ()
    lists: ClassVar[dict[str, type["NestedForm"]]] = {}
    new_row: ClassVar[dict[str, Any]] = {}

    def __init__(self, *args: Any, choices: dict[str, Any] | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.choices = choices or {}
        for name, field in self.fields.items():
            if isinstance(field, forms.ChoiceField) and name in self.choices:
                field.choices = self.choices[name]
        self.rows = {name: Rows(self, name, self._row_forms(name)) for name in self.lists}

    def add_prefix(self, field_name: str) -> str:
        return f"{self.prefix}.{field_name}" if self.prefix else field_name

    def is_valid(self) -> bool:
        return self.is_bound and not self.has_errors()

    def has_errors(self) -> bool:
        """Whether this form or any row below it has an error."""
        return bool(self.errors) or any(row.has_errors() for rows in self.rows.values() for row in rows.forms)

    def shows_rare(self) -> bool:
        """Whether a rare field has an error, or holds something else than it does in an empty form."""
        for bound in (self[name] for name in self.rare if name in self.fields):
            usual = bound.field.initial
            if bound.errors or str(bound.value() or "") not in ("", str(usual)):
                return True
        return False

    def values(self) -> dict[str, Any]:
        """The cleaned data in the shape that the services take."""
        return self.cleaned_data | {name: [row.values() for row in rows.forms] for name, rows in self.rows.items()}

    def locate(self, path: list[str]) -> tuple["NestedForm", list[str]]:
        """The deepest row that a fault's path leads to, and what is left of the path."""
        if len(path) > 1 and path[0] in self.rows and path[1].isdecimal():
            rows = self.rows[path[0]].forms
            if int(path[1]) < len(rows):
                return rows[int(path[1])].locate(path[2:])
        return self, path

    def _row_forms(self, name: str) -> list["NestedForm"]:
        form = self.lists[name]
        prefixes = (f"{self.add_prefix(name)}.{index}" for index in count())
        if self.is_bound:
            sent = takewhile(lambda prefix: prefix in self.data, prefixes)
            return [form(self.data, prefix=prefix, choices=self.choices) for prefix in sent]
        rows = zip(prefixes, self.initial.get(name, []), strict=False)
        return [form(initial=row, prefix=prefix, choices=self.choices) for prefix, row in rows]


@dataclass
class Rows:
    """One list of a form."""

    owner: NestedForm
    name: str
    forms: list[NestedForm]

    def blank(self) -> NestedForm:
        """The row that the browser copies when one is added."""
        form = self.owner.lists[self.name]
        return form(initial=form.new_row, prefix=f"new.{self.name}", choices=self.owner.choices)
