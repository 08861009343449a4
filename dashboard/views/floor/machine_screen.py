"""The operator's screen for one machine, made for a phone or a tablet."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.refusals import refusals_as_messages
from dashboard.views.floor.operations import press, reports_of
from scheduler.errors import Conflict
from scheduler.models import Machine, Plant, ProgressState
from scheduler.models.runs import published_run
from scheduler.services.fields import is_storable
from scheduler.services.floor.breakdowns import open_breakdowns, report_breakdown, report_repair
from scheduler.services.floor.work_list import current_work, upcoming_work
from scheduler.services.records.downtime import with_down_until

UPCOMING = 6


@plant_view(write="operator")
def machine_screen(request: HttpRequest, plant: Plant) -> HttpResponse:
    """With no machine named, it offers them all."""
    machines = with_down_until(plant.machines.all())
    code = request.GET.get("machine")
    if code is None:
        in_use = machines.filter(options__isnull=False).distinct()
        return render(
            request, "dashboard/floor/screens.html", {"plant": plant, "machines": in_use, "people": plant.people.all()}
        )
    known_id = request.GET.get("id", "")
    if known_id.isascii() and known_id.isdecimal() and len(known_id) < 19:  # A printed code outlasts a new name.
        machine = machines.filter(pk=known_id).first()
    else:
        machine = machines.filter(code=code).first() if is_storable(code) else None
    if machine is None:
        raise Http404("This plant has no such machine.")
    if request.method == "POST":
        with refusals_as_messages(request):
            _act(request, plant, machine)
        return redirect(request.get_full_path())

    run = published_run(plant)
    finished = reports_of(plant).filter(machine=machine, state=ProgressState.DONE)
    context = {
        "plant": plant,
        "machine": machine,
        "run": run,
        "now": timezone.now(),
        "is_broken": open_breakdowns(machine).exists(),
        "current": current_work(machine=machine, run=run),
        "upcoming": upcoming_work(machine=machine, run=run, count=UPCOMING) if run else [],
        "finished": finished.order_by("-updated_at", "-id").first(),
    }
    return render(request, "dashboard/floor/screen.html", context)


def _act(request: HttpRequest, plant: Plant, machine: Machine) -> None:
    if "breakdown" in request.POST:
        report_breakdown(machine=machine, reason=request.POST.get("reason", ""), user=user_of(request))
        messages.success(request, f"{machine} is reported as broken down.")
    elif "repaired" in request.POST:
        report_repair(machine=machine, user=user_of(request))
        messages.success(request, f"{machine} is running again.")
    elif "started" in request.POST and open_breakdowns(machine).exists():
        raise Conflict(f"{machine} is broken down. Press Running again first.")
    else:
        press(request, plant, machine=machine.code, **_counts(request))


def _counts(request: HttpRequest) -> dict[str, str]:
    """Only a count that the operator has changed is sent on, so that Done alone means that the rest is good."""
    names = ("good_quantity", "scrap_quantity")
    typed = {name: request.POST[name].strip() or "0" for name in names if name in request.POST}
    return {name: text for name, text in typed.items() if text != request.POST.get(f"shown_{name}")}
