"""Two to four runs side by side."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dashboard.forms.runs import RunChoice
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages
from dashboard.views.runs.curves import progress_figure
from dashboard.views.runs.run_pages import ShownSchedule, curve_of, published_run
from dashboard.wording.differences import changed_fields, figure_rows
from scheduler.models import Plant, Run
from scheduler.services.runs.comparison import Comparison, comparable_runs, compare_runs
from solvers.charts.colours import order_colours

MOVED_A_PAGE = 20
DIFFERENCES_SHOWN = 40


@plant_view()
def compare(request: HttpRequest, plant: Plant) -> HttpResponse:
    published = published_run(plant)
    runs = RunChoice(request.GET, runs=comparable_runs(plant=plant, user=user_of(request))).runs(
        published.pk if published else None
    )
    with refusals_as_messages(request):
        comparison = compare_runs(runs=runs)
        context = {"plant": plant, "runs": runs, "published": published}
        return render(request, "dashboard/compare/page.html", context | _tables(request, comparison) | _charts(runs))
    return redirect("dashboard:runs", plant.code)


def _tables(request: HttpRequest, comparison: Comparison) -> dict[str, Any]:
    shows_all = "all" in request.GET
    moved = sorted(comparison.moved_orders, key=lambda order: order.rank)
    page = paginate(request, [order for order in moved if shows_all or order.matters], MOVED_A_PAGE)
    limit = None if "inputs" in request.GET else DIFFERENCES_SHOWN
    inputs = []
    for run in comparison.runs[1:]:
        differences = [each for each in comparison.input_differences if each.run == run.pk]
        shown = [(each, changed_fields(each)) for each in differences[:limit]]
        inputs.append((run, shown, len(differences) - len(shown)))
    return {
        "figures": figure_rows(comparison.figures, comparison.runs),
        "shows_all": shows_all,
        "unchanged_lateness": sum(not order.matters for order in moved),
        "page": page,
        "moved": [
            (order, list(zip(order.finishes, order.moved_seconds, order.late_seconds, strict=True))) for order in page
        ],
        "inputs": inputs,
    }


def _charts(runs: list[Run]) -> dict[str, Any]:
    """An order has one colour in every chart. Curves of different goals would not compare, so they are left out."""
    schedules = [ShownSchedule(run) for run in runs if run.has_schedule]
    colours = order_colours(*(schedule.result.operations for schedule in schedules))
    curves = [curve_of(schedule.run) for schedule in schedules if schedule.run.objective == runs[0].objective]
    return {
        "charts": [(each.run, f"gantt-{each.run.pk}", each.gantt(colours=colours)) for each in schedules],
        "curves": progress_figure(curves) if curves else None,
    }
