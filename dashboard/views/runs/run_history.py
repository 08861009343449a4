"""Finding past runs, past published schedules and past promises."""

from django import forms
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dashboard.forms.fields import InstantField
from dashboard.forms.runs import RunFilter
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from scheduler.models import Plant, Publication
from scheduler.services.runs.comparison import comparable_runs
from scheduler.services.runs.publishing import promise_history, publication_at
from scheduler.workers.status import live_workers

WHAT_IFS_SHOWN = 3


class MomentForm(forms.Form):
    at = InstantField(label="Day", end_of_day=True, required=False)


class ReferenceForm(forms.Form):
    order = forms.CharField(label="Order reference", required=False)


@plant_view()
def runs(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = RunFilter(request.GET, plant=plant)
    found = form.found_in(plant.runs.select_related("author"))
    publication = publication_at(plant=plant)
    of_copies = comparable_runs(plant=plant, user=user_of(request)).filter(plant__original=plant, end__isnull=False)
    context = {
        "plant": plant,
        "form": form,
        "what_ifs": of_copies.order_by("-plant_id", "-id").distinct("plant_id")[:WHAT_IFS_SHOWN] if publication else [],
        "page": paginate(request, found.annotate(was_published=Exists(Publication.objects.filter(run=OuterRef("pk"))))),
        "publication": publication,
        "no_worker": not live_workers(),
    }
    return render(request, "dashboard/runs/list.html", context)


@plant_view()
def published(request: HttpRequest, plant: Plant) -> HttpResponse:
    """Every publication, and the one that was in force at a chosen moment."""
    form = MomentForm(request.GET)
    at = form.cleaned_data["at"] if form.is_valid() else None
    in_force = publication_at(plant=plant, at=at) if at else None
    context = {
        "plant": plant,
        "form": form,
        "at": at,
        "in_force": in_force,
        "page": paginate(request, plant.publications.select_related("run", "published_by")),
    }
    return render(request, "dashboard/runs/published.html", context)


@plant_view()
def promises(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = ReferenceForm(request.GET)
    reference = form.cleaned_data["order"] if form.is_valid() else ""
    history = promise_history(plant=plant, reference=reference) if reference else []
    context = {"plant": plant, "form": form, "reference": reference, "history": history}
    if history:
        context["moved_seconds"] = (history[-1].planned.finish - history[0].planned.finish).total_seconds()
    return render(request, "dashboard/runs/promises.html", context)
