"""Overtime, and changed shifts, on one date."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from dashboard import wording
from dashboard.forms import posted
from dashboard.forms.overtime import OvertimeForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from scheduler.models import Overtime, Plant
from scheduler.services.records.overtime import (
    add_overtime,
    crews_left_closed,
    delete_overtime,
    overtime_in,
    skills_left_out,
)
from scheduler.services.runs.queueing import queue_run


@plant_view()
def overtime(request: HttpRequest, plant: Plant) -> HttpResponse:
    """Yesterday's is still listed as to come, since it may run through the night."""
    yesterday = timezone.localdate() - timedelta(days=1)
    past = "past" in request.GET
    periods = overtime_in(plant)
    shown = periods.filter(day__lt=yesterday).reverse() if past else periods.filter(day__gte=yesterday)
    context = {"plant": plant, "page": paginate(request, shown), "past": past}
    return render(request, "dashboard/overtime/list.html", context)


@plant_view("planner")
def add(request: HttpRequest, plant: Plant) -> HttpResponse:
    """`?machine=` (id or code), `?person=` or `?calendar=`, and `?day=`, fill the form in. `?next=` is the way back."""
    initial = {"who": _asked_for(request, plant), "day": request.GET.get("day") or timezone.localdate()}
    form = OvertimeForm(posted(request), plant=plant, initial=initial)
    back_url = request.GET.get("next", "")
    if not url_has_allowed_host_and_scheme(back_url, allowed_hosts=None) or not back_url.startswith("/"):
        back_url = reverse("dashboard:overtime", args=[plant.code])
    if form.is_valid():
        with refusals_in(form):
            [period] = add_overtime(plant=plant, user=user_of(request), **form.arguments())
            _confirm(request, period)
            return _replan(request, plant, back_url) if "replan" in request.POST else redirect(back_url)
    context = {"plant": plant, "form": form, "title": "Overtime or a changed shift", "back_url": back_url}
    return render(request, "dashboard/overtime/form.html", context)


@plant_view()
@require_POST
def delete(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        delete_overtime(overtime=get_object_or_404(overtime_in(plant), pk=pk), user=user_of(request))
        messages.success(request, "Those hours are deleted.")
    return redirect("dashboard:overtime", plant.code)


def _asked_for(request: HttpRequest, plant: Plant) -> str:
    if machine := request.GET.get("machine"):
        ids = dict(plant.machines.values_list("code", "pk"))
        return f"machine-{ids.get(machine, machine)}"
    if person := request.GET.get("person"):
        return f"person-{person}"
    return f"calendar-{request.GET.get('calendar')}"


def _confirm(request: HttpRequest, period: Overtime) -> None:
    who = period.machine or period.person or f"Calendar {period.calendar}"
    hours = f"{period.start:%H:%M} to {period.end:%H:%M} on {wording.day(period.day)}"
    messages.success(request, f"{who} {'works only' if period.replaces_shifts else 'also works'} from {hours}.")
    if crews := crews_left_closed(period):
        messages.warning(request, f"Steps that need {' or '.join(crews)} can use those hours only if they work too.")
    if skills := skills_left_out(period):
        messages.warning(request, f"Nobody with the skill {' or '.join(skills)} works then. Add overtime for someone.")


def _replan(request: HttpRequest, plant: Plant, back_url: str) -> HttpResponse:
    """`?revises=` is the draft on whose page the form was."""
    with refusals_as_messages(request):
        pk = request.GET.get("revises", "")
        draft = plant.runs.filter(pk=pk).first() if pk.isdecimal() else None
        return redirect("dashboard:run", plant.code, queue_run(plant=plant, user=user_of(request), revises=draft).pk)
    return redirect(back_url)
