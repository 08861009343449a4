"""The list of orders, and what can be done to many of them at once."""

from datetime import timedelta
from typing import NamedTuple

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST

from dashboard.forms.order_filter import OrderFilter
from dashboard.forms.orders import BulkForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages
from scheduler.errors import Invalid
from scheduler.models import Order, OrderStatus, Plant, User
from scheduler.services.audit import writing
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.orders import delete_orders, upsert_orders
from scheduler.services.runs.publishing import PlannedDates, planned_orders

DONE = {
    "open": "released",
    "on_hold": "put on hold",
    "done": "marked as done",
    "cancelled": "cancelled",
    "due": "given the new due date",
    "weight": "given the new weight",
}


class Outlook(NamedTuple):
    """An order beside its place in the published schedule."""

    order: Order
    plan: PlannedDates | None

    @property
    def late_by(self) -> timedelta | None:
        """Against today's due date, which may have moved since the schedule was made."""
        finish = self.plan.finish if self.plan and self.order.status == OrderStatus.OPEN else self.order.finished_at
        return finish - self.order.due if finish and self.order.due and finish > self.order.due else None


def _with_outlook(plant: Plant, orders: list[Order]) -> list[Outlook]:
    plans = planned_orders(plant=plant, references=[order.reference for order in orders])
    return [Outlook(order, plans.get(order.reference) if order.status in UNFINISHED else None) for order in orders]


@plant_view()
def orders(request: HttpRequest, plant: Plant) -> HttpResponse:
    filters = OrderFilter(request.GET, plant)
    page = paginate(request, filters.orders().prefetch_related("job_type"))
    rows = _with_outlook(plant, list(page))
    # A column that would be empty on this page is left out.
    shown = {
        "customer": any(order.customer or order.sales_order for order in page),
        "weight": any(order.weight != 1 for order in page),
        "release": any(row.plan and row.plan.release_at for row in rows),
        "forecast": any(row.plan and row.plan.likely_finish for row in rows),
        "only_done": all(order.status == OrderStatus.DONE for order in page),
    }
    context = {"plant": plant, "filters": filters, "page": page, "rows": rows, "shown": shown, "bulk": BulkForm()}
    return render(request, "dashboard/orders/list.html", context)


@plant_view()
@require_POST
def bulk(request: HttpRequest, plant: Plant) -> HttpResponse:
    """Acts on the ticked orders, or on all that match the filters in the address."""
    form = BulkForm(request.POST)
    with refusals_as_messages(request):
        if not form.is_valid():
            raise Invalid(" ".join(str(error) for errors in form.errors.values() for error in errors))
        matching = OrderFilter(request.GET, plant).orders()
        ticked = plant.orders.filter(pk__in=form.cleaned_data["selected"])
        with writing(plant):
            outcome = _apply(form, plant, matching if form.cleaned_data["everything"] else ticked, user_of(request))
        messages.success(request, outcome)
    return redirect(reverse("dashboard:orders", args=[plant.code], query=request.GET))


def _apply(form: BulkForm, plant: Plant, chosen: QuerySet[Order], user: User) -> str:
    action = form.cleaned_data["action"]
    if not (count := chosen.count()):
        raise Invalid("Tick the orders first.")
    if action in OrderStatus.values:
        chosen = chosen.filter(status__in=UNFINISHED)
    references = list(chosen.values_list("reference", flat=True))
    if action == "delete":
        delete_orders(plant=plant, orders=chosen, user=user)
    else:
        change = form.change()
        upsert_orders(plant=plant, rows=[{"reference": reference, **change} for reference in references], user=user)
    outcome = f"{len(references):,} order{pluralize(references)} {DONE.get(action, 'deleted')}."
    if closed := count - len(references):
        outcome += (
            f" {closed:,} {pluralize(closed, 'is,are')} done or cancelled, and left so. Reopen one on its own page."
        )
    return outcome
