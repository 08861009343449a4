"""The shop floor: marking the published schedule's operations as started or done."""

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from dashboard.forms import posted
from dashboard.forms.floor import CorrectionForm, DivisionForm, ReportForm
from dashboard.forms.runs import OperationFilter
from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from dashboard.views.floor.operations import (
    Target,
    current_reports,
    next_operations,
    press,
    reports_of,
    standing,
    stations,
    waiting_with_pins,
)
from scheduler.errors import Conflict, Invalid
from scheduler.models import Plant, Progress, ProgressState, Run
from scheduler.models.runs import published_run
from scheduler.services.audit import writing
from scheduler.services.fields import Row
from scheduler.services.floor.corrections import correct_progress, correction_row
from scheduler.services.floor.progress import report_progress
from scheduler.services.records.dividing import divide_lot
from scheduler.services.runs.staleness import changes_since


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
    machine = ""
    if form.has_changed():
        page = paginate(request, form.found_in(waiting_with_pins(run)))
        reported = form.narrow(reported, "order__reference", "order__job_type__code")
        machine = form.cleaned_data.get("machine") or ""
    waiting = next_operations(run) if page is None else page
    return {
        "form": form,
        "page": page,
        "stations": stations(run, list(reported), list(waiting), machine),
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
    with refusals_as_messages(request):
        target = Target.find(plant, request.GET.get("operation", ""))
        planned = target.planned_in(published_run(plant))
        known = target.report
        machine = known.machine.code if known and known.machine else planned and planned.machine_code
        initial = {"state": known.state if known else ProgressState.STARTED, "machine": machine}
        form = ReportForm(posted(request), ways=target.ways, initial=initial | {"operation": target.token})
        if known and known.is_done and not form.is_bound:
            return redirect(reverse("dashboard:correct", args=[plant.code], query={"operation": target.token}))
        if form.is_valid():
            with refusals_in(form), writing(plant):
                target = _as_seen(plant, form)
                [saved] = report_progress(plant=plant, rows=[target.labels | form.row()], user=user_of(request))
                _require_taken(saved, form.row())
                messages.success(request, f"{target} is {standing(saved)}.")
                return redirect("dashboard:floor", plant.code)
        return _form_page(request, plant, "report", form, target, planned=planned)
    return redirect("dashboard:floor", plant.code)


def _require_taken(saved: Progress, row: Row) -> None:
    """The service passes over what is older than a stored report. Someone who typed it must hear of that."""
    for name in ("state", "good_quantity", "scrap_quantity"):
        if name in row and getattr(saved, name) != row[name] and not saved.closed_lot:
            raise Invalid("A later report says otherwise. Use Correct… to change that one.", field=name)
    if "remaining_seconds" in row and saved.is_done:
        raise Invalid("A step that is done has no work left.", field="remaining_seconds")


@plant_view("operator", write="operator")
def correct(request: HttpRequest, plant: Plant) -> HttpResponse:
    """It opens on all that the report says, and what is saved replaces that."""
    with refusals_as_messages(request):
        target = Target.find(plant, request.GET.get("operation", ""))
        if target.report is None:
            raise Conflict(f"{target} has no report to correct.")
        initial = correction_row(target.report) | {"operation": target.token}
        form = CorrectionForm(posted(request), ways=target.ways, initial=initial)
        if form.is_valid():
            with refusals_in(form), writing(plant):
                _as_seen(plant, form)
                saved = correct_progress(progress=target.report, data=form.row(), user=user_of(request))
                messages.success(request, f"{target} is {standing(saved)}.")
                return redirect("dashboard:reports", plant.code)
        return _form_page(request, plant, "correct", form, target)
    return redirect("dashboard:reports", plant.code)


@plant_view("planner")
def divide(request: HttpRequest, plant: Plant) -> HttpResponse:
    """`?operation=` is any reported step of the lot."""
    with refusals_as_messages(request):
        target = Target.find(plant, request.GET.get("operation", ""))
        if target.report is None:
            raise Conflict(f"{target} has not begun.")
        order = target.report.order
        form = DivisionForm(posted(request), order=order, initial={"operation": target.token})
        if form.is_valid():
            with refusals_in(form), writing(plant):
                _as_seen(plant, form)
                data = {
                    "lot": target.lot,
                    "quantity": form.cleaned_data["quantity"],
                    "into": form.cleaned_data["into"] or None,
                }
                divide_lot(plant=plant, order=order, data=data, user=user_of(request))
                messages.success(request, f"Lot {target.lot + 1} of {order} is divided. The next replan follows that.")
                return redirect("dashboard:reports", plant.code)
        return _form_page(request, plant, "divide", form, target)
    return redirect("dashboard:reports", plant.code)


def _as_seen(plant: Plant, form: Form) -> Target:
    target = Target.find(plant, form.cleaned_data["operation"])
    target.require_as_seen("nothing was stored")
    return target


def _form_page(
    request: HttpRequest, plant: Plant, page: str, form: Form, target: Target, **context: object
) -> HttpResponse:
    context |= {"plant": plant, "form": form, "name": str(target), "step": target.ways[0].step, "known": target.report}
    return render(request, f"dashboard/floor/{page}.html", context)
