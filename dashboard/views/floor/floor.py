"""The shop floor: marking the published schedule's operations as started or done."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from dashboard.forms import posted
from dashboard.forms.floor import ReportForm
from dashboard.forms.runs import OperationFilter
from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from dashboard.views.floor.operations import (
    OperationName,
    current_reports,
    next_operations,
    press,
    reports_of,
    stations,
    waiting_with_pins,
)
from dashboard.views.runs.run_pages import published_run
from scheduler.models import Plant, ProgressState, Run
from scheduler.services.floor.progress import report_progress
from scheduler.services.runs.publishing import changes_since


@plant_view(write="operator")
def floor(request: HttpRequest, plant: Plant) -> HttpResponse:
    """The next few operations of every machine or, once filtered, all that match."""
    if request.method == "POST":
        return _press(request, plant)
    run = published_run(plant)
    return render(
        request, "dashboard/floor/work.html", {"plant": plant, "run": run} | (_work(request, run) if run else {})
    )


def _work(request: HttpRequest, run: Run) -> dict[str, object]:
    form = OperationFilter(request.GET, run=run)
    reported = current_reports(run.plant)
    page = None
    if form.has_changed():
        page = paginate(request, form.found_in(waiting_with_pins(run)))
        reported = form.narrow(reported, "order__reference", "order__job_type__code")
        if machine := form.cleaned_data.get("machine"):
            reported = reported.filter(machine__code=machine)
    waiting = next_operations(run) if page is None else page
    return {
        "form": form,
        "page": page,
        "stations": stations(run, list(reported), list(waiting)),
        "change_count": changes_since(run=run).count(),
        "now": timezone.now(),
    }


@plant_view(write="operator")
def reports(request: HttpRequest, plant: Plant) -> HttpResponse:
    if request.method == "POST":
        return _press(request, plant)
    search = SearchForm(request.GET)
    found = search.narrow(reports_of(plant), "order__reference", "machine__code").select_related("updated_by")
    page = paginate(request, found.order_by("-updated_at", "-step_number", "-id"))
    return render(request, "dashboard/floor/reports.html", {"plant": plant, "search": search, "page": page})


def _press(request: HttpRequest, plant: Plant) -> HttpResponse:
    """A refusal shows at the page's top."""
    with refusals_as_messages(request):
        press(request, plant)
        return redirect(request.get_full_path())
    return redirect(f"{request.get_full_path()}#main")


@plant_view("operator", write="operator")
def report(request: HttpRequest, plant: Plant) -> HttpResponse:
    """For work that did not go to plan: at another time, on another machine, for longer, or with scrap."""
    name = OperationName.of(request.GET.get("operation", ""))
    with refusals_as_messages(request):
        ways = name.ways(plant)
        planned = name.planned_in(published_run(plant))
        known = name.among(reports_of(plant))
        machine = known.machine.code if known and known.machine else planned and planned.machine_code
        initial = {"state": known.state if known else ProgressState.STARTED, "machine": machine}
        form = ReportForm(posted(request), ways=ways, initial=initial)
        if form.is_valid():
            with refusals_in(form):
                [saved] = report_progress(plant=plant, rows=[name._asdict() | form.row()], user=user_of(request))
                messages.success(request, f"{name} is {saved.state}.")
                return redirect("dashboard:floor", plant.code)
        context = {
            "plant": plant,
            "form": form,
            "name": str(name),
            "step": ways[0].step,
            "planned": planned,
            "known": known,
        }
        return render(request, "dashboard/floor/report.html", context)
    return redirect("dashboard:floor", plant.code)
