"""Searching, filtering and sorting the list of orders."""

from typing import Any

from django import forms
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from dashboard.forms.fields import DayField
from dashboard.forms.records import code_choices
from dashboard.forms.search import SearchForm
from scheduler.instants import end_of_this_week, read_instant
from scheduler.models import Order, OrderStatus, Plant, Progress
from scheduler.models.schedules import SURE
from scheduler.services.records.order_search import orders_matching
from scheduler.services.runs.publishing import plan_of_order, with_plan

SORTS = {
    "reference": "reference",
    "job_type": "job_type__code",
    "customer": "customer",
    "quantity": "quantity",
    "due": "due",
    "finish": "planned_finish",
    "chance": "on_time_chance",
    "release": "release_at",
    "finished": "finished_at",
    "weight": "weight",
    "status": "status",
}
SHOWN = {
    "": ("Open and on hold", Q(status__in=[OrderStatus.OPEN, OrderStatus.ON_HOLD])),
    "late": ("Planned late", Q(status=OrderStatus.OPEN)),
    "at_risk": (f"Chance below {SURE:.0%}", Q(status=OrderStatus.OPEN)),
    "release": ("To release this week", Q(status=OrderStatus.OPEN)),
    "unplanned": ("Not planned yet", Q(status=OrderStatus.OPEN)),
    **{status.value: (status.label, Q(status=status)) for status in OrderStatus},
    "all": ("All orders", Q()),
}

USUAL_SORTS = {"at_risk": "chance", "release": "release", "done": "-finished"}


class OrderFilter(SearchForm):
    show = forms.ChoiceField(required=False, choices=[(key, label) for key, (label, _) in SHOWN.items()])
    job_type = forms.ChoiceField(required=False)
    due_by = DayField(required=False)
    sort = forms.ChoiceField(
        required=False, widget=forms.HiddenInput, choices=[(sign + key, key) for key in SORTS for sign in ("", "-")]
    )

    def __init__(self, data: Any, plant: Plant) -> None:
        super().__init__(data)
        self.plant = plant
        self.fields["job_type"].choices = code_choices(plant.job_types, "All job types")  # type: ignore[attr-defined]

    def clean_due_by(self) -> Any:
        day = self.cleaned_data["due_by"]
        try:
            return day and read_instant(day, self.plant.zone, end_of_day=True)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error

    def sorted_by(self) -> str:
        return self.cleaned_data.get("sort") or USUAL_SORTS.get(self.cleaned_data.get("show", ""), "due")

    def is_narrowed(self) -> bool:
        return any(name != "sort" for name in self.changed_data)

    def orders(self) -> QuerySet[Order]:
        """The orders that match, sorted. None do while a filter is in error, so a bulk action cannot reach too far."""
        if not self.is_valid():
            return self.plant.orders.none()
        given = self.cleaned_data
        key = self.sorted_by().removeprefix("-")
        orders = self.plant.orders.all()
        if key in ("finish", "chance", "release"):
            orders = with_plan(orders, self.plant)
        orders = orders.filter(SHOWN[given["show"]][1])
        if given["show"] == "late":
            orders = orders.filter(Exists(plan_of_order(self.plant).filter(finish__gt=OuterRef("due"))))
        elif given["show"] == "at_risk":
            orders = orders.filter(Exists(plan_of_order(self.plant).filter(on_time_chance__lt=SURE)))
        elif given["show"] == "release":
            plan = plan_of_order(self.plant).alias(go=Coalesce("release_at", "start"))
            orders = orders.filter(Exists(plan.filter(go__lt=end_of_this_week(timezone.now(), self.plant.zone))))
            orders = orders.exclude(Exists(Progress.objects.filter(order=OuterRef("pk"))))
        elif given["show"] == "unplanned":
            orders = orders.exclude(Exists(plan_of_order(self.plant)))
        if text := given["q"]:
            orders = orders.filter(orders_matching(text))
        if given["job_type"]:
            orders = orders.filter(job_type__code=given["job_type"])
        if given["due_by"]:
            orders = orders.filter(due__lte=given["due_by"])
        column = F(SORTS[key])
        return orders.order_by(column.desc(nulls_last=True) if self.sorted_by() != key else column.asc(), "pk")
