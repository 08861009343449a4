"""Maintenance and breakdowns."""

from django.contrib import messages
from django.db import transaction
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from dashboard.forms import posted
from dashboard.forms.downtime import NewStopForm, StopForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from scheduler.models import Plant
from scheduler.services.records.downtime import add_downtime, delete_downtime, end_downtime, stops_in

SAVED = "The downtime is saved. The next replan works around it."


@plant_view()
def downtime(request: HttpRequest, plant: Plant) -> HttpResponse:
    now = timezone.now()
    past = "past" in request.GET
    stops = stops_in(plant).filter(end__lte=now).reverse() if past else stops_in(plant).filter(until__gt=now)
    context = {"plant": plant, "page": paginate(request, stops), "past": past, "now": now}
    return render(request, "dashboard/downtime/list.html", context)


@plant_view("planner")
def add(request: HttpRequest, plant: Plant) -> HttpResponse:
    today = timezone.localdate()
    initial = {"start": today, "machines": request.GET.getlist("machine"), "calendar": request.GET.get("calendar")}
    form = NewStopForm(posted(request), plant=plant, initial=initial)
    if form.is_valid():
        with refusals_in(form):
            add_downtime(plant=plant, user=user_of(request), **form.cleaned_data)
            messages.success(request, SAVED)
            return redirect("dashboard:floor" if "floor" in request.GET else "dashboard:downtime", plant.code)
    return _form_page(request, plant, form, "Add downtime")


@plant_view("planner")
def edit(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """A changed stop is a new row, so the second of two people who edit one finds it gone."""
    stop = stops_in(plant).filter(pk=pk).first()
    if stop is None:
        messages.error(request, "That downtime has been changed or deleted in the meantime. This is how it stands now.")
        return redirect("dashboard:downtime", plant.code)
    form = StopForm(posted(request), initial=model_to_dict(stop))
    if form.is_valid():
        user = user_of(request)
        machines = [stop.machine] if stop.machine else []
        with refusals_in(form), transaction.atomic():
            delete_downtime(downtime=stop, user=user)
            add_downtime(plant=plant, user=user, machines=machines, calendar=stop.calendar, **form.cleaned_data)
            messages.success(request, SAVED)
            return redirect("dashboard:downtime", plant.code)
    return _form_page(request, plant, form, f"Downtime of {stop.machine or stop.calendar}")


@plant_view()
@require_POST
def delete(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        delete_downtime(downtime=get_object_or_404(stops_in(plant), pk=pk), user=user_of(request))
        messages.success(request, "The downtime is deleted.")
    return redirect("dashboard:downtime", plant.code)


@plant_view()
@require_POST
def end(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    stop = get_object_or_404(stops_in(plant), pk=pk)
    with refusals_as_messages(request):
        end_downtime(downtime=stop, user=user_of(request))
        messages.success(request, f"{stop.machine or stop.calendar} is back in service. Replan to use it again.")
    return redirect("dashboard:downtime", plant.code)


def _form_page(request: HttpRequest, plant: Plant, form: StopForm, title: str) -> HttpResponse:
    context = {
        "plant": plant,
        "form": form,
        "title": title,
        "back_url": reverse("dashboard:downtime", args=[plant.code]),
    }
    return render(request, "dashboard/downtime/form.html", context)
