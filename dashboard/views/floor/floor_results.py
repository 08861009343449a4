"""What the planner learns from the floor's reports: which orders have lost pieces, and which times are wrong."""

from collections import defaultdict
from typing import NamedTuple

from django.contrib import messages
from django.db.models import Exists, OuterRef, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages
from scheduler.models import Machine, Plant, Progress, Shortfall
from scheduler.services.floor.timings import DAYS, TimedLot
from scheduler.services.lots.orders import load_lots
from scheduler.services.records.orders import ORDERS
from scheduler.services.runs import actual_times


class MachineTimes(NamedTuple):
    machine: Machine
    lots: int
    planned_seconds: float
    actual_seconds: int

    @property
    def ratio(self) -> float | None:
        return self.actual_seconds / self.planned_seconds if self.planned_seconds else None


@plant_view()
def scrap(request: HttpRequest, plant: Plant) -> HttpResponse:
    """Each button sends an order's id under the name of what is to become of its shortfall."""
    if request.method == "POST":
        choice = next((choice for choice in Shortfall if choice.value in request.POST), Shortfall.MAKE_UP)
        order = get_object_or_404(plant.orders, pk=_id(request, choice.value))
        with refusals_as_messages(request):
            ORDERS.save(plant, {"shortfall": choice.value}, user_of(request), order)
            outcome = "makes up its scrap" if choice is Shortfall.MAKE_UP else "closes short"
            messages.success(request, f"{order} {outcome}. The next replan follows that.")
        return redirect(request.get_full_path())

    losses = Progress.objects.filter(Q(scrap_quantity__gt=0) | Q(missing_quantity__gt=0), order=OuterRef("pk"))
    page = paginate(request, plant.orders.filter(Exists(losses)).order_by("-status", "due", "id"))
    rows = []
    for lots in load_lots(page.object_list).values():
        reports = [report for lot in lots.begun.values() for report in lot.reports.values() if report.lost_quantity]
        is_short = any(lot.shortfall for lot in lots.begun.values())
        rows.append({"order": lots.order, "tally": lots.tally(), "reports": reports, "is_short": is_short})
    return render(request, "dashboard/floor/scrap.html", {"plant": plant, "page": page, "rows": rows})


@plant_view()
def times(request: HttpRequest, plant: Plant) -> HttpResponse:
    if request.method == "POST":
        with refusals_as_messages(request):
            option_id = _id(request, "adopt")
            step = actual_times.adopt_actual_time(plant=plant, option_id=option_id, user=user_of(request)).option.step
            messages.success(request, f"Step {step} of {step.route.job_type} now has the time that it really takes.")
        return redirect(request.get_full_path())

    steps = actual_times.actual_times(plant=plant)
    by_machine: dict[Machine, list[TimedLot]] = defaultdict(list)
    for times in steps:
        by_machine[times.option.machine] += times.lots
    machines = [
        MachineTimes(
            machine, len(lots), sum(lot.planned_seconds for lot in lots), sum(lot.actual_seconds for lot in lots)
        )
        for machine, lots in sorted(by_machine.items(), key=lambda entry: entry[0].code)
    ]
    context = {"plant": plant, "page": paginate(request, steps), "machines": machines, "days": DAYS}
    return render(request, "dashboard/floor/times.html", context)


def _id(request: HttpRequest, name: str) -> int:
    text = request.POST.get(name, "")
    if not (text.isascii() and text.isdigit() and len(text) <= 18):
        raise Http404
    return int(text)
