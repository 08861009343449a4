"""Quoting a date, and turning the quote into an order."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from dashboard import wording
from dashboard.forms import posted
from dashboard.forms.board import AcceptanceForm, QuoteForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from dashboard.wording.offers import offers_of
from scheduler.models import Plant
from scheduler.models.schedules import SURE
from scheduler.services.runs.queueing import schedule_to_revise
from scheduler.services.runs.quotes import accept_quote, quotes_in_reach, request_quote, why_stale, why_void
from scheduler.workers.status import live_workers

A_PAGE = 15


@plant_view()
def quotes(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = QuoteForm(posted(request), plant=plant)
    if form.is_valid():
        with refusals_in(form):
            asked = request_quote(plant=plant, user=user_of(request), **form.cleaned_data)
            return redirect("dashboard:quote", plant.code, asked.pk)
    earlier = quotes_in_reach(plant=plant, user=user_of(request)).select_related("order", "author")
    context = {
        "plant": plant,
        "form": form,
        "published": schedule_to_revise(plant, user_of(request)),
        "page": paginate(request, earlier, A_PAGE),
    }
    return render(request, "dashboard/quotes/list.html", context)


@plant_view()
def quote(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    found = get_object_or_404(
        quotes_in_reach(plant=plant, user=user_of(request)).select_related("order", "run", "draft"), pk=pk
    )
    form = AcceptanceForm(posted(request))
    if form.is_valid():
        with refusals_in(form):
            order = accept_quote(quote=found, user=user_of(request), **form.request())
            found.refresh_from_db(fields=["draft"])
            promised = wording.deadline(order.promised or order.due)
            messages.success(
                request, f"Order {order} is added, promised for {promised}. Publish this schedule to place it."
            )
            return redirect("dashboard:run", plant.code, found.draft_id)
    offers = offers_of(found)
    slipping = plant.orders.filter(reference__in=found.all_slips.values("order"))
    context = {
        "plant": plant,
        "quote": found,
        "form": form,
        "offers": offers,
        "is_unsure": found.wanted_chance is not None and found.wanted_chance < SURE,
        "soonest": min((offer.promise for offer in offers), default=None),
        "customers": {row["reference"]: row for row in slipping.values("reference", "customer", "sales_order")},
        "stale": why_stale(quote=found),
        "is_void": bool(why_void(quote=found)),
        "no_worker": not found.is_finished and not live_workers(),
    }
    return render(request, "dashboard/quotes/quote.html", context)


@plant_view("planner")
@require_POST
def again(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """The same question, put to the schedule that is published now."""
    old = get_object_or_404(quotes_in_reach(plant=plant, user=user_of(request)).select_related("job_type"), pk=pk)
    with refusals_as_messages(request):
        code = old.job_type.code if old.job_type else old.job_type_code
        question = {"job_type": code, "quantity": old.quantity, "due": old.due, "release": old.release}
        pk = request_quote(plant=plant, user=user_of(request), **question).pk
    return redirect("dashboard:quote", plant.code, pk)
