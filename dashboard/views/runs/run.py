"""One run, a tab at a time."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from dashboard.forms import posted
from dashboard.forms.charts import ChartWindow
from dashboard.forms.runs import DispatchFilter, LabelForm, OperationFilter
from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_in
from dashboard.views.runs.curves import progress_figure
from dashboard.views.runs.overlays import as_planned, shop_as_it_is
from dashboard.views.runs.run_pages import ShownSchedule, curve_of, render_tab, run_of
from dashboard.views.runs.scheduling import progress_of
from dashboard.wording.differences import figure_rows
from dashboard.wording.effects import summary
from dashboard.wording.reasons import explain
from scheduler.models import Plant, Run, RunOperation, User
from scheduler.services.runs.comparison import compare_figures
from scheduler.services.runs.delays import Delays
from scheduler.services.runs.effects import baseline_in_reach, order_changes
from scheduler.services.runs.loads import weekly_loads
from scheduler.services.runs.moves import operation_in
from scheduler.services.runs.queueing import describe_run

LATE_ORDERS_A_PAGE = 20
OPERATIONS_IN_PANEL = 60
FIGURES_OF_A_REVISION = ("late_orders", "tardiness_seconds", "setup_seconds")


@plant_view()
def chart(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    if not run.is_finished:
        return render_tab(request, run, "solving", **progress_of(run))
    if not run.has_schedule:
        return render_tab(request, run, "unsolved")
    schedule = ShownSchedule(run)
    context = {"schedule": schedule, "revision": _revision(run, user_of(request))}
    if request.GET.get("by") != "order":
        return render_tab(request, run, "chart", **context)
    search = SearchForm(request.GET)
    page = paginate(request, search.narrow(run.orders.order_by("start", "id"), "reference", "job_type_code"))
    figure = schedule.gantt(orders=[order.reference for order in page]) if page else None
    return render_tab(request, run, "chart", **context, figure=figure, page=page, search=search, by_order=True)


def _revision(run: Run, user: User) -> dict[str, Any] | None:
    """What a replan or a move changed, and what that bought."""
    if not (baseline := baseline_in_reach(run=run, user=user)):
        return None
    runs = [baseline, run]
    figures = [figure for figure in compare_figures(runs) if figure.name in FIGURES_OF_A_REVISION]
    return {
        "operation": operation_in(run, run.moved_key) if run.moved_key else None,
        "phrases": summary(run, order_changes(run=run)),
        "figures": [(label, *cells) for label, cells in figure_rows(figures, runs)],
    }


@plant_view()
def gantt(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """The figure of the chart by machine. With `live`, it also shows what the floor has made of the schedule."""
    run = run_of(plant, pk)
    schedule = ShownSchedule(run)
    if "live" in request.GET:
        overlay = shop_as_it_is(run, schedule.problem, schedule.result, timezone.now())
    else:
        overlay = as_planned(run, schedule.problem, schedule.result, user_of(request))
    return JsonResponse(schedule.gantt(overlay=overlay, window=ChartWindow(request.GET).of(run)))


@plant_view()
def order_panel(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """The order that is highlighted in a Gantt chart."""
    run = run_of(plant, pk)
    search = SearchForm(request.GET)
    order = run.orders.filter(reference=search.cleaned_data["q"]).first() if search.is_valid() else None
    context: dict[str, Any] = {"plant": plant, "run": run, "order": order}
    if order:
        context["operations"] = run.operations.filter(order_reference=order.reference)[:OPERATIONS_IN_PANEL]
        context["record"] = plant.orders.filter(reference=order.reference).first()
    return render(request, "dashboard/runs/parts/order_panel.html", context)


@plant_view()
def late(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    search = SearchForm(request.GET)
    orders = search.narrow(run.orders.filter(late_seconds__gt=0), "reference", "job_type_code")
    page = paginate(request, orders.order_by("-late_seconds", "id"), LATE_ORDERS_A_PAGE)
    accounts = []
    if page:
        schedule = ShownSchedule(run)
        delays = Delays(schedule.problem, schedule.result, run.data.context)
        accounts = [(order, explain(order.reference, delays.of(order.reference), run.tick_seconds)) for order in page]
    return render_tab(request, run, "late", page=page, search=search, accounts=accounts)


@plant_view()
def operations(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    form = OperationFilter(request.GET, run=run)
    return render_tab(
        request, run, "operations", form=form, page=paginate(request, form.found_in(run.operations.all()))
    )


@plant_view()
def machines(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    rows = run.machines.defer("closed_times")
    weeks = []
    if run.has_schedule:
        schedule = ShownSchedule(run)
        loads = weekly_loads(run, schedule.problem, schedule.result)
        weeks = [(machine, loads[machine.code]) for machine in rows if not machine.subcontractor]
    return render_tab(request, run, "machines", machines=rows, weeks=weeks)


@plant_view()
def dispatch_lists(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """What each machine is to do, in sequence, a sheet for each."""
    run = run_of(plant, pk)
    form = DispatchFilter(request.GET, run=run)
    work: dict[str, list[RunOperation]] = defaultdict(list)
    for operation in form.found_in(run.operations.defer("work_times", "setup_times")):
        for code in (operation.machine_code, *operation.needs):
            work[code].append(operation)
    chosen = form.cleaned_data.get("machine")
    shown = [machine for machine in run.machines.defer("closed_times") if chosen in ("", machine.code)]
    sheets = [(machine, work[machine.code]) for machine in shown if work[machine.code]]
    return render(request, "dashboard/runs/dispatch.html", {"plant": plant, "run": run, "form": form, "sheets": sheets})


@plant_view()
def details(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    form = LabelForm(posted(request), initial={"name": run.name, "notes": run.notes})
    if form.is_valid():
        with refusals_in(form):
            describe_run(run=run, **form.cleaned_data)
            messages.success(request, "The name and notes are saved.")
            return redirect("dashboard:run-details", plant.code, pk)
    curve = curve_of(run)
    return render_tab(
        request,
        run,
        "details",
        form=form,
        baseline=baseline_in_reach(run=run, user=user_of(request)),
        curves=progress_figure([curve]) if len(curve.points) > 1 else None,
        statistics=(run.data.result or {}).get("statistics", {}).items(),
        publications=run.publications.select_related("published_by"),
    )
