"""A run's Gantt chart, and the panel of the order that is highlighted in it."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone

from dashboard import wording
from dashboard.forms.charts import ChartWindow
from dashboard.forms.runs import OrderSearch
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.runs.overlays import mark_moves, mark_the_floor
from dashboard.views.runs.run_pages import is_cyclic, orders_of, render_tab, run_of, scheduled_run_of, throughput_of
from dashboard.views.runs.scheduling import progress_of
from dashboard.views.runs.sheets import RunSheets, seconds
from dashboard.wording.differences import figure_rows
from dashboard.wording.effects import summary
from scheduler.models import Plant, Run, RunOrder, User
from scheduler.services.runs.comparison import compare_figures
from scheduler.services.runs.effects import baseline_in_reach, order_changes
from scheduler.services.runs.jobs import prepare_board
from scheduler.services.runs.moves import operation_in
from scheduler.services.runs.stored import stored_problem, stored_result
from scheduler.workers.status import live_workers
from solvers.charts.closed import folds
from solvers.charts.figure import Figure
from solvers.charts.gantt import gantt_figure
from solvers.charts.of_result import sheet_of
from solvers.charts.scale import ClockScale
from solvers.charts.sheet import Sheet

OPERATIONS_IN_PANEL = 60
FIGURES_OF_A_REVISION = ("late_orders", "tardiness_seconds", "setup_seconds")


@plant_view()
def chart(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    if not run.is_finished:
        return render_tab(request, run, "solving", **progress_of(run))
    if not run.has_schedule:
        return render_tab(request, run, "unsolved")
    context = {"throughput": throughput_of(run), "revision": _revision(run, user_of(request))}
    if request.GET.get("by") != "order":
        return render_tab(request, run, "chart", **context)
    search = OrderSearch(request.GET)
    page = paginate(request, search.found_in(orders_of(run)).order_by("start", "id"))
    figure = _figure(run, _sheet_by_order(run, page), by_order=True) if page else None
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
    """The figure of the chart by machine.

    With `live` it shows what the floor has made of the schedule. With `bare` it has no marks, and no bar can be moved.
    """
    run = scheduled_run_of(plant, pk)
    if is_cyclic(run):
        return _answer(_figure(run, _cycles(run)))
    sheets = RunSheets(run)
    now = timezone.now()
    first, last = sheets.span
    opens_at = seconds(now) if first <= seconds(now) < last else first
    sheet = sheets.by_machine(
        ChartWindow(request.GET).of(run, opens_at=opens_at, folds=folds(sheets.resources, sheets.span))
    )
    if "bare" not in request.GET:
        sheet.tick = run.tick_seconds
        if user_of(request).can_plan and "from" not in request.GET and live_workers():
            prepare_board(run=run)
        if "live" in request.GET:
            mark_the_floor(sheets, sheet, now)
        else:
            mark_moves(sheets, sheet, baseline_in_reach(run=run, user=user_of(request)))
    return _answer(_figure(run, sheet))


def _answer(figure: Figure) -> HttpResponse:
    return JsonResponse(figure, json_dumps_params={"separators": (",", ":"), "ensure_ascii": False})


def _scale(run: Run) -> ClockScale:
    return ClockScale(wording.zone(), run.start, run.tick_seconds)


def _figure(run: Run, sheet: Sheet, *, by_order: bool = False) -> Figure:
    return gantt_figure(sheet, scale=_scale(run), by_order=by_order, now=timezone.now().timestamp())


def _cycles(run: Run) -> Sheet:
    """The rows hold one cycle. The following ones are worked out from the run's problem."""
    result = stored_result(run)
    assert result is not None
    return sheet_of(stored_problem(run), result, _scale(run))


def _sheet_by_order(run: Run, orders: Sequence[RunOrder]) -> Sheet:
    if not is_cyclic(run):
        return RunSheets(run).by_order([order.pk for order in orders])
    sheet = _cycles(run)
    references = run.orders.filter(pk__in=[order.pk for order in orders]).values_list("reference", flat=True)
    sheet.orders = {reference: sheet.orders[reference] for reference in references}
    sheet.bars = [bar for bar in sheet.bars if bar.order in sheet.orders]
    return sheet


@plant_view()
def order_panel(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    search = OrderSearch(request.GET)
    order = orders_of(run).filter(shown_reference=search.cleaned_data["q"]).first() if search.is_valid() else None
    context: dict[str, Any] = {"plant": plant, "run": run, "order": order}
    if order:
        own = run.operations.filter(order_reference__in=run.orders.filter(pk=order.pk).values("reference"))
        context["operations"] = own.labelled(run.follows_plant)[:OPERATIONS_IN_PANEL]
    return render(request, "dashboard/runs/parts/order_panel.html", context)
