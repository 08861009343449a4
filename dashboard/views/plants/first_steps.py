"""The Overview of a plant that has published nothing: the steps to a first schedule, each with a short form."""

import re
from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from dashboard.forms.first_steps import (
    FIRST_CALENDAR,
    FirstJobTypeForm,
    FirstOrdersForm,
    FirstStepForm,
    HoursForm,
    MachinesForm,
)
from dashboard.views.common.access import user_of
from dashboard.views.common.refusals import refusals_in
from scheduler.errors import Fault, Invalid
from scheduler.models import Machine, Plant, User
from scheduler.services.fields import folded
from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.machines import MACHINES, upsert_machines
from scheduler.services.records.orders import ORDERS


def first_steps(request: HttpRequest, plant: Plant, context: dict[str, Any]) -> HttpResponse:
    sent = request.POST.get("step")
    forms = {
        name: form(request.POST if name == sent else None, plant=plant, prefix=name)
        for name, (form, _) in STEPS.items()
    }
    if sent in forms and forms[sent].is_valid():
        _, save = STEPS[sent]
        with refusals_in(forms[sent]), transaction.atomic():
            save(plant, forms[sent], user_of(request))
            stay = {"step": sent} if "another" in request.POST else {}
            return redirect(reverse("dashboard:home", args=[plant.code], query=stay))
    counts = {
        "hours": plant.calendars.count(),
        "machines": plant.machines.count(),
        "job_type": plant.job_types.count(),
        "orders": context["open_orders"],
    }
    # Once there are orders, a plant without calendars is meant to work around the clock, or is told below that it will.
    to_do = None if counts["orders"] else next(name for name, count in counts.items() if not count)
    context |= {
        "forms": forms,
        "counts": counts,
        "open_step": sent or request.GET.get("step") or to_do,
        "around_the_clock": _without_calendar(plant).count(),
    }
    return render(request, "dashboard/home/first_steps.html", context)


def _without_calendar(plant: Plant) -> QuerySet[Machine]:
    return plant.machines.filter(calendar=None, subcontractor=False)


def _save_hours(plant: Plant, form: HoursForm, user: User) -> None:
    """The first hours are given to every machine. After that, one without a calendar is meant to have none."""
    CALENDARS.save(plant, form.row(), user=user, record=form.calendar, version=form.seen_version())
    if not form.calendar:
        rows = [{"code": machine.code, "calendar": FIRST_CALENDAR} for machine in _without_calendar(plant)]
        upsert_machines(plant=plant, rows=rows, user=user)


def _save_machines(plant: Plant, form: MachinesForm, user: User) -> None:
    """They follow the plant's first calendar. One that is there already stays as it is."""
    calendar = plant.calendars.order_by("pk").values_list("code", flat=True).first()
    known = MACHINES.known(plant)
    typed = {folded(code): code for code in reversed(form.cleaned_data["codes"])}
    codes = [
        code for code in dict.fromkeys(form.cleaned_data["codes"]) if code in typed.values() and not known.find(code)
    ]
    try:
        upsert_machines(plant=plant, rows=[{"code": code, "calendar": calendar} for code in codes], user=user)
    except Invalid as error:
        raise Invalid(Fault(f"{codes[f.row or 0]}: {f.message}", "codes") for f in error.faults) from None


def _save_job_type(plant: Plant, form: FirstJobTypeForm, user: User) -> None:
    def placed(fault: Fault) -> Fault:
        if found := re.fullmatch(r"routes\.0\.steps\.(\d+)\.options\.0\.(\w+)", fault.field):
            return Fault(fault.message, f"{found[2]}_{form.filled_lines()[int(found[1])]}")
        return fault

    try:
        JOB_TYPES.save(plant, form.row(), user=user)
    except Invalid as error:
        raise Invalid(map(placed, error.faults)) from None


def _save_orders(plant: Plant, form: FirstOrdersForm, user: User) -> None:
    for line, row in zip(form.filled_lines(), form.rows(), strict=True):
        try:
            ORDERS.save(plant, row, user=user)
        except Invalid as error:
            raise Invalid(Fault(fault.message, f"{fault.field}_{line}") for fault in error.faults) from None


STEPS: dict[str, tuple[type[FirstStepForm], Callable[[Plant, Any, User], None]]] = {
    "hours": (HoursForm, _save_hours),
    "machines": (MachinesForm, _save_machines),
    "job_type": (FirstJobTypeForm, _save_job_type),
    "orders": (FirstOrdersForm, _save_orders),
}
