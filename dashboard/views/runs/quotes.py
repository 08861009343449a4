"""Quoting a date, and turning the quote into an order."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from dashboard import wording
from dashboard.forms import posted
from dashboard.forms.board import AcceptanceForm, QuoteForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_in
from scheduler.models import Plant
from scheduler.services.runs.queueing import schedule_to_revise
from scheduler.services.runs.quotes import accept_quote, request_quote
from scheduler.workers.status import live_workers

A_PAGE = 15


@plant_view()
def quotes(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = QuoteForm(posted(request), plant=plant)
    if form.is_valid():
        with refusals_in(form):
            asked = request_quote(plant=plant, user=user_of(request), **form.cleaned_data)
            return redirect("dashboard:quote", plant.code, asked.pk)
    earlier = plant.quotes.defer("question").select_related("order", "author")
    context = {
        "plant": plant,
        "form": form,
        "published": schedule_to_revise(plant, user_of(request)),
        "page": paginate(request, earlier, A_PAGE),
    }
    return render(request, "dashboard/quotes/list.html", context)


@plant_view()
def quote(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    found = get_object_or_404(plant.quotes.defer("question").select_related("order", "run"), pk=pk)
    form = AcceptanceForm(posted(request))
    if form.is_valid():
        with refusals_in(form):
            order = accept_quote(quote=found, user=user_of(request), **form.request())
            messages.success(request, f"Order {order} is added, due {wording.deadline(order.due)}. Replan to place it.")
            return redirect("dashboard:home", plant.code)
    context = {
        "plant": plant,
        "quote": found,
        "form": form,
        "page": paginate(request, found.slips.all(), A_PAGE),
        "newly_late": sum(slip.becomes_late for slip in found.slips.all()),
        "changes_since": plant.changes.filter(at__gt=found.created_at).count(),
        "no_worker": not found.is_finished and not live_workers(),
    }
    return render(request, "dashboard/quotes/quote.html", context)
