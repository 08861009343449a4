"""What is on order, and what the buyer has yet to order."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from dashboard import wording
from dashboard.forms import posted
from dashboard.forms.records import VersionForm
from dashboard.forms.search import SearchForm
from dashboard.forms.stock import DeliveryForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.editing import Editor
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages
from dashboard.views.stock import items
from scheduler.errors import Conflict
from scheduler.models import Plant
from scheduler.models.runs import published_run
from scheduler.models.schedules import ProposalKind
from scheduler.services.floor import stock_outlook
from scheduler.services.records.items import DELIVERIES

EDITOR = Editor(DELIVERIES, DeliveryForm, "purchase", "dashboard/stock/delivery.html")


@plant_view()
def deliveries(request: HttpRequest, plant: Plant) -> HttpResponse:
    search = SearchForm(request.GET)
    found = search.narrow(plant.deliveries.select_related("item"), "reference", "item__code", "item__name")
    awaited, received = found.filter(received=False), found.filter(received=True)
    page = paginate(request, received.order_by("-received_at") if "received" in request.GET else awaited)
    context = {"plant": plant, "search": search, "page": page, "now": timezone.now(), "past": "received" in request.GET}
    return render(request, "dashboard/stock/deliveries.html", context)


@plant_view()
def delivery(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    return EDITOR.edit(request, plant, EDITOR.find(plant, pk))


@plant_view("planner")
def add(request: HttpRequest, plant: Plant) -> HttpResponse:
    """`?item=` and `?quantity=` start from a shortage, which arrives after the item's lead time if ordered now."""
    if "item" not in request.GET:
        return EDITOR.add(request, plant)
    item = items.EDITOR.find(plant, request.GET["item"])
    arrives = timezone.localdate() + timedelta(days=max(1, item.lead_time_days or 0))
    initial = {"item": item.code, "quantity": request.GET.get("quantity"), "at": arrives}
    form = DeliveryForm(posted(request), plant=plant, initial=initial)
    if EDITOR.save(request, form):
        return redirect("dashboard:shortages" if "quantity" in request.GET else "dashboard:purchases", plant.code)
    return EDITOR.render(request, form)


@plant_view()
@require_POST
def receive(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    record = EDITOR.find(plant, pk)
    form = VersionForm(request.POST)
    form.full_clean()
    with refusals_as_messages(request):
        if record.received:
            raise Conflict(f"Delivery {record} has been received already.")
        saved = DELIVERIES.save(plant, {"received": True}, user_of(request), record, form.seen_version())
        stock = f"{wording.number(saved.item.stock)} {saved.item.unit}".strip()
        messages.success(request, f"Delivery {saved} is received. {saved.item} now has {stock} in stock.")
    return redirect("dashboard:purchases", plant.code)


@plant_view()
def shortages(request: HttpRequest, plant: Plant) -> HttpResponse:
    run = published_run(plant)
    now = timezone.now()
    overdue = plant.deliveries.filter(received=False, at__lt=now)
    context: dict[str, object] = {"plant": plant, "run": run, "now": now, "overdue": overdue.count()}
    if run:
        page = paginate(request, stock_outlook.shortages(run=run))
        stored = plant.items.in_bulk({shortage.proposal.item_id for shortage in page})
        context["page"] = page
        context["rows"] = [(shortage, stored.get(shortage.proposal.item_id)) for shortage in page]
        context["parts"] = run.proposals.filter(kind=ProposalKind.MAKE).count()
    return render(request, "dashboard/stock/shortages.html", context)
