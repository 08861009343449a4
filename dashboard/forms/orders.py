"""Entering an order, and acting on many at once."""

from typing import Any, ClassVar

from django import forms

from dashboard.forms.fields import InstantField, LinesField
from dashboard.forms.nested import NestedForm
from dashboard.forms.records import CODE_INPUT, RecordForm, code_choices
from scheduler.models import Order, OrderStatus, Plant
from scheduler.services.fields import Row
from scheduler.services.lots.orders import load_lots
from scheduler.services.records.orders import routes_in_use

FOLDED = ("release", "weight", "early_weight", "lot_size", "after", "notes")  # Until one of them is used.


class MaterialForm(NestedForm):
    """`step` is a step's number, after its route's place and a colon if it is meant for that route alone."""

    name = forms.CharField(label="Material", required=False)
    step = forms.ChoiceField(label="For step")
    at = InstantField(label="Arrives")

    def __init__(self, *args: Any, initial: Row | None = None, **kwargs: Any) -> None:
        row = initial or {}
        step = _choice(row.get("route"), row.get("step_number"))
        super().__init__(*args, initial=row | {"step": step}, **kwargs)

    def values(self) -> Row:
        values = super().values()
        route, _, number = values.pop("step").rpartition(":")
        return values | {"route": int(route) if route else None, "step_number": int(number)}


def _choice(route: int | None, number: int | None) -> str:
    return f"{number}" if route is None else f"{route}:{number}"


class OrderFields(RecordForm):
    """What every form of an order has. `source` is the stored order that it edits or copies, if there is one."""

    lists: ClassVar[dict[str, type[NestedForm]]] = {"materials": MaterialForm}
    rare: ClassVar[tuple[str, ...]] = (*FOLDED, "unit", "family", "to_stock")

    reference = forms.CharField(widget=CODE_INPUT)
    quantity = forms.DecimalField()
    due = InstantField(required=False, end_of_day=True, help_text="No time: the end of that day.")
    customer = forms.CharField(required=False)
    sales_order = forms.CharField(required=False)
    notes = forms.CharField(required=False, widget=forms.Textarea(attrs={"rows": 2}))
    release = InstantField(label="Not before", required=False, help_text="Nothing of it starts sooner.")
    weight = forms.DecimalField(
        label="Priority weight", initial=1, help_text="At 2, an hour late counts as two for an ordinary order."
    )
    early_weight = forms.DecimalField(
        label="Cost of being early",
        required=False,
        help_text="At 0.1, ten hours before the due date count as one hour late. Empty: early is fine.",
    )
    lot_size = forms.DecimalField(required=False, help_text="How much travels together. Empty: the job type's.")
    after = LinesField(
        label="After these orders", required=False, help_text="Those that must be complete first, one reference a line."
    )
    unit = forms.CharField(required=False, help_text="Such as g. It is converted to the job type's.")
    family = forms.CharField(required=False, help_text="For changeovers and ovens. Empty: the job type's.")
    to_stock = forms.BooleanField(
        label="For stock", required=False, help_text="Its good pieces go into stock, where other orders can take them."
    )

    def __init__(self, data: Any, *, plant: Plant, initial: Row, source: Order | None = None) -> None:
        self.source = source
        self.order = initial
        super().__init__(data, plant=plant, initial=initial | {"early_weight": initial.get("early_weight") or None})
        if not (initial.get("to_stock") or plant.items.exists()):
            del self.fields["to_stock"]

    def plant_choices(self) -> dict[str, Any]:
        nothing = "None: a one-off" if self.order.get("routes") else "Choose…"
        return {"job_type": code_choices(self.plant.job_types, nothing), "step": self._steps()}

    def clean_early_weight(self) -> Any:
        return self.cleaned_data["early_weight"] or 0

    def clean_notes(self) -> str:
        return str(self.cleaned_data["notes"]).replace("\r\n", "\n")

    def _steps(self) -> list[tuple[str, str]]:
        """Each step number once, and then with its route where there are several, or a material names one."""
        routes = routes_in_use(self.source) if self.source else []
        anywhere: dict[str, str] = {}
        in_one: dict[str, str] = {}
        for position, route in enumerate(routes):
            for step in route["steps"]:
                label = f"step {step['number']} {step['name']}".strip()
                anywhere.setdefault(_choice(None, step["number"]), label)
                in_one[_choice(position, step["number"])] = f"{label} of route {route['name'] or position + 1}"
        materials = self.order.get("materials", [])
        stored = {_choice(row["route"], row["step_number"]): row["step_number"] for row in materials}
        chosen = {key: in_one.get(key) or f"step {number}" for key, number in stored.items() if key not in anywhere}
        return list((anywhere | (in_one if len(routes) > 1 else {}) | chosen).items())


class NewOrderForm(OrderFields):
    job_type = forms.ChoiceField()
    keeps_routes = forms.BooleanField(label="With the copied order's own route", required=False, initial=True)

    def values(self) -> Row:
        values = super().values()
        keeps_routes = values.pop("keeps_routes") and values["job_type"] == self.order.get("job_type")
        copied = {name: self.order[name] for name in ("shortfall", "routes") if name in self.order}
        return copied | values | ({} if keeps_routes else {"routes": []})


class OrderForm(OrderFields):
    job_type = forms.TypedChoiceField(required=False, empty_value=None)
    status = forms.ChoiceField(choices=OrderStatus.choices, help_text="Only open orders are scheduled.")
    completed_quantity = forms.DecimalField(label="Completed", help_text="This much is made, and needs no scheduling.")
    promised = InstantField(required=False, end_of_day=True, help_text="From a quote. Replans defend it.")

    def __init__(self, data: Any, *, plant: Plant, initial: Row) -> None:
        super().__init__(data, plant=plant, initial=initial, source=plant.orders.get(reference=initial["reference"]))
        if not initial["promised"]:
            del self.fields["promised"]

    def clean_completed_quantity(self) -> Any:
        """An ERP that lags behind the floor is forgiven. A planner is told."""
        completed = self.cleaned_data["completed_quantity"]
        if 0 <= completed < self.order["completed_quantity"]:
            [lots] = load_lots(self.plant.orders.filter(reference=self.order["reference"])).values()
            if completed < (reported := lots.reported):
                raise forms.ValidationError(f"The floor has reported {reported} as done. Undo those reports first.")
        return completed

    def values(self) -> Row:
        """A completed quantity that was only shown is no booking, and must not outlast an undo on the floor."""
        values = super().values()
        if values["completed_quantity"] == self.order["completed_quantity"]:
            del values["completed_quantity"]
        return values


class BulkForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in (*OrderStatus.values, "due", "weight", "delete")])
    selected = forms.Field(required=False, widget=forms.MultipleHiddenInput)
    everything = forms.BooleanField(required=False)
    due = InstantField(label="New due date", required=False, end_of_day=True)
    weight = forms.DecimalField(label="New priority weight", required=False)

    def clean_selected(self) -> list[int]:
        return [forms.IntegerField().clean(pk) for pk in self.cleaned_data["selected"]]

    def clean(self) -> None:
        action = self.cleaned_data.get("action")
        if action in ("due", "weight") and action not in self.errors and self.cleaned_data[action] is None:
            self.add_error(action, f"Give the {str(self[action].label).lower()} first.")

    def change(self) -> dict[str, Any]:
        """What to set on each chosen order."""
        action = self.cleaned_data["action"]
        return {"status": action} if action in OrderStatus.values else {action: self.cleaned_data[action]}
