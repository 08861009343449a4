"""The changeover matrix of one machine."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from dashboard.forms.fields import WorkField
from dashboard.forms.records import VersionForm
from scheduler.services.records.changeovers import Pair, as_rows

CELL = WorkField()


class MatrixCell(NamedTuple):
    name: str
    to_family: str
    text: str
    is_bad: bool


class MatrixForm(VersionForm):
    """The cells are not fields, because Django would take seconds to draw thousands of them.

    The page sends its own headings back, so that a family added in the meantime cannot shift the cells.
    """

    default_changeover_seconds = WorkField(
        label="Default changeover", help_text="Between any two different families whose cell is empty."
    )

    def __init__(
        self,
        data: QueryDict | None,
        *,
        rows: list[str],
        columns: list[str],
        times: Mapping[Pair, Decimal],
        **kwargs: Any,
    ) -> None:
        super().__init__(data, **kwargs)
        self.from_families = rows if data is None else data.getlist("from")
        self.to_families = columns if data is None else data.getlist("to")
        self.times = times
        self.entered: dict[Pair, Decimal | None] = {}
        self.bad: set[str] = set()

    def grid(self) -> Iterator[tuple[str, list[MatrixCell]]]:
        for row, from_family in enumerate(self.from_families):
            names = [(f"{row}.{column}", to_family) for column, to_family in enumerate(self.to_families)]
            yield (
                from_family,
                [MatrixCell(name, to, self._text(name, (from_family, to)), name in self.bad) for name, to in names],
            )

    def clean(self) -> None:
        if len(self.from_families) * len(self.to_families) > len(self.data):
            self.from_families = self.to_families = []
            raise forms.ValidationError("Part of the table did not arrive.", code="stale")
        for from_family, cells in self.grid():
            for cell in cells:
                try:
                    self.entered[from_family, cell.to_family] = CELL.clean(cell.text)
                except forms.ValidationError as error:
                    self.bad.add(cell.name)
                    self.add_error(None, f"From {from_family} to {cell.to_family}: {error.messages[0]}")

    def row(self) -> dict[str, Any]:
        """The machine's default and its whole list, with this page's cells in place of those in `times`."""
        default = self.cleaned_data["default_changeover_seconds"] or 0
        times = {**self.times, **self.entered}
        listed = ((pair, seconds) for pair, seconds in times.items() if seconds is not None)
        return {"default_changeover_seconds": default, "changeovers": as_rows(listed)}

    def _text(self, name: str, pair: Pair) -> str:
        return self.data.get(name, "") if self.is_bound else CELL.prepare_value(self.times.get(pair)) or ""


class FamilyForm(VersionForm):
    name = forms.CharField(widget=forms.TextInput(attrs={"autofocus": True}))
