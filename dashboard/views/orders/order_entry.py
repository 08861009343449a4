"""Entering orders one after another, and the page of a single order."""

import re
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from dashboard.forms import posted
from dashboard.forms.orders import NewOrderForm, OrderForm
from dashboard.forms.records import RecordForm
from dashboard.views.common.access import plant_view
from dashboard.views.common.editing import Editor
from dashboard.views.common.paging import paginate
from scheduler.models import Order, Plant, ProgressState
from scheduler.models.runs import published_run
from scheduler.services.fields import Row
from scheduler.services.records.booking import move_stock_for_booking
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.orders import ORDERS


class OrderEditor(Editor):
    @transaction.atomic
    def save(self, request: HttpRequest, form: RecordForm, record: Any = None) -> Any:
        completed = record.completed_quantity if record else None
        saved = super().save(request, form, record)
        if saved and record and saved.completed_quantity != completed:
            move_stock_for_booking(order=saved, pieces=saved.completed_quantity - completed)
        return saved


EDITOR = OrderEditor(ORDERS, OrderForm, "order", "dashboard/orders/form.html")
_LAST_NUMBER = re.compile(r"[0-9]+(?=[^0-9]*$)")


@plant_view("planner")
def add(request: HttpRequest, plant: Plant) -> HttpResponse:
    """`?copy=` starts from an order. Each saved one brings the form back for the next, with `?following=`."""
    initial: Row = {}
    source = None
    if pk := request.GET.get("copy"):
        source = EDITOR.find(plant, pk)
        if source.job_type_id is None:
            return redirect(reverse("dashboard:order-one-off", args=[plant.code], query={"copy": pk}))
        initial = copy_of(source)
    elif pk := request.GET.get("following"):
        row = copy_of(EDITOR.find(plant, pk))
        initial = {name: row[name] for name in ("reference", "job_type", "quantity", "due", "customer", "sales_order")}
    form = NewOrderForm(posted(request), plant=plant, initial=initial, source=source)
    if saved := EDITOR.save(request, form):
        if "finish" in request.POST:
            return redirect("dashboard:orders", plant.code)
        return redirect(reverse("dashboard:order-add", args=[plant.code], query={"following": saved.pk}))
    latest = plant.orders.select_related("job_type").order_by("-pk")[:8]
    return EDITOR.render(request, form, template="dashboard/orders/add.html", latest=latest)


@plant_view()
def order(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    record = EDITOR.find(plant, pk)
    run = published_run(plant)
    page = paginate(request, run.operations.labelled(today=True).filter(order=record) if run else [], 20)
    routes = record.routes if record.has_routes else record.job_type.routes
    context = {"routes": routes.prefetch_related("steps__options__machine"), "lots_under_way": _lots_under_way(record)}
    return EDITOR.edit(request, plant, record, run=run, page=page, **context)


def _lots_under_way(order: Order) -> list[int]:
    reports = order.progress.exclude(state=ProgressState.WAITING).filter(order__status__in=UNFINISHED)
    under_way = reports.exclude(lot__in=reports.filter(closed_lot=True).values("lot"))
    return list(under_way.order_by("lot").values_list("lot", flat=True).distinct())


def copy_of(order: Order) -> Row:
    """The order's row under the next reference, without the routes that rework gave to single lots."""
    row = ORDERS.row(order)
    routes = [route for route in row["routes"] if route["lot"] is None]
    materials = [each for each in row["materials"] if not routes or (each["route"] or 0) < len(routes)]
    reference = _free_reference_after(order.plant, order.reference)
    return row | {"reference": reference, "routes": routes, "materials": materials}


def _free_reference_after(plant: Plant, reference: str) -> str:
    """`SO-0100` after `SO-0099`; nothing if it has no number or the next one is taken."""
    following = _LAST_NUMBER.sub(lambda number: str(int(number[0]) + 1).zfill(len(number[0])), reference)
    return "" if plant.orders.filter(reference=following).exists() else following
