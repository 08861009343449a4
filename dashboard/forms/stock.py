"""Items, their counts, and deliveries."""

from typing import Any

from django import forms
from django.utils import timezone

from dashboard.forms.fields import InstantField
from dashboard.forms.records import CODE_INPUT, RecordForm, code_choices


class ItemForm(RecordForm):
    """The count starts empty, so that saving a new name does not count the stock again."""

    code = forms.CharField(widget=CODE_INPUT, help_text="The job type with the same code makes it.")
    name = forms.CharField(required=False)
    unit = forms.CharField(required=False, help_text="Such as kg. Empty: pieces.")
    lead_time_days = forms.IntegerField(
        label="Days to buy more", required=False, help_text="Calendar days. Empty if it cannot be bought."
    )
    order_multiple = forms.DecimalField(label="In multiples of", required=False, help_text="Such as a box of 50.")
    stock = forms.DecimalField(label="Counted", required=False, help_text="Empty leaves the stock as it is.")
    counted_at = InstantField(required=False, help_text="Empty: now. What has moved since is applied on top.")

    def __init__(self, *args: Any, initial: dict[str, Any], **kwargs: Any) -> None:
        super().__init__(*args, initial=initial | {"stock": None, "counted_at": None}, **kwargs)

    def clean(self) -> None:
        if self.cleaned_data.get("counted_at") and self.cleaned_data.get("stock", 0) is None:
            self.add_error("stock", "Say how much was counted then.")

    def values(self) -> dict[str, Any]:
        row = super().values()
        stock, counted_at = row.pop("stock"), row.pop("counted_at")
        return row if stock is None else row | {"stock": stock, "counted_at": counted_at or timezone.now()}


class DeliveryForm(RecordForm):
    reference = forms.CharField(widget=CODE_INPUT, help_text="Such as the purchase order and its line.")
    item = forms.ChoiceField()
    quantity = forms.DecimalField(help_text="In the item’s unit.")
    at = InstantField(label="Arrives", help_text="Once that has passed, it is overdue until it is received.")
    received = forms.BooleanField(required=False, label="Received: it is in stock")

    def plant_choices(self) -> dict[str, Any]:
        return {"item": code_choices(self.plant.items, "Choose…")}

    def values(self) -> dict[str, Any]:
        """A date that was left alone is when it was expected, and does not say when it came."""
        row = super().values()
        if "version" in self.initial and row["at"] == self.initial["at"]:
            del row["at"]
        return row
