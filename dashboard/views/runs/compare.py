"""Two to four runs side by side. The page fetches its charts, each for a window of time."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dashboard.forms.charts import WHOLE_UP_TO_OPERATIONS
from dashboard.forms.runs import RunChoice
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages
from dashboard.views.runs.curves import curve_of, progress_figure
from dashboard.views.runs.run_pages import orders_of
from dashboard.wording.differences import changed_fields, figure_rows
from dashboard.wording.runs import label_of
from scheduler.models import Plant, Run, RunMachine
from scheduler.models.runs import published_run
from scheduler.services.runs.comparison import comparable_runs, compare_figures, input_differences, moved_orders

MOVED_A_PAGE = 20
DIFFERENCES_SHOWN = 40
MOST_DIFFERENCES = 2_000


@plant_view()
def compare(request: HttpRequest, plant: Plant) -> HttpResponse:
    """`?only=inputs` gives just the differences in the input, which large runs take long to find."""
    published = published_run(plant)
    choice = RunChoice(request.GET, runs=comparable_runs(plant=plant, user=user_of(request)))
    with refusals_as_messages(request):
        runs = choice.runs(published.pk if published else None)
        context = {"plant": plant, "runs": runs, "published": published}
        if request.GET.get("only") == "inputs":
            return render(request, "dashboard/compare/inputs.html", context | _inputs(request, runs))
        is_large = any(run.operation_count > WHOLE_UP_TO_OPERATIONS for run in runs)
        scheduled = [run for run in runs if run.has_schedule]
        curves = [curve_of(run) for run in scheduled if run.objective == runs[0].objective]  # Others would not compare.
        context |= {
            "figures": figure_rows(compare_figures(runs), runs),
            "people": _people(runs),
            "scheduled": scheduled,
            "is_large": is_large,
            "curves": progress_figure(curves) if curves else None,
        }
        context |= _moved(request, runs) | ({} if is_large else _inputs(request, runs))
        return render(request, "dashboard/compare/page.html", context)
    return redirect("dashboard:runs", plant.code)


def _moved(request: HttpRequest, runs: list[Run]) -> dict[str, Any]:
    shows_all = "all" in request.GET
    moved = moved_orders(runs)
    listed = sorted((order for order in moved if shows_all or order.matters), key=lambda order: order.rank)
    page = paginate(request, listed, MOVED_A_PAGE)
    references = [order.reference for order in page]
    rows = [
        {row.reference: row for row in orders_of(run, today=True).filter(shown_reference__in=references)}
        for run in runs
    ]
    lines = []
    for order in page:
        places = [
            (of_run.get(order.reference), seconds) for of_run, seconds in zip(rows, order.moved_seconds, strict=True)
        ]
        lines.append((next(row for row, _ in places if row), places))
    unchanged = sum(not order.matters for order in moved)
    return {"shows_all": shows_all, "unchanged_lateness": unchanged, "page": page, "moved": lines}


def _people(runs: list[Run]) -> list[tuple[str, list[RunMachine | None]]]:
    """Each person's load in every run. A what-if copy's people are found by their codes."""
    found = [run.machines.labelled().exclude(person=None).defer("closed_times", "stops", "weeks") for run in runs]
    by_run = [{row.code: row for row in rows} for rows in found]
    names = {code: label_of(row) for rows in by_run for code, row in rows.items()}
    return [(name, [rows.get(code) for rows in by_run]) for code, name in names.items()]


def _inputs(request: HttpRequest, runs: list[Run]) -> dict[str, Any]:
    limit = MOST_DIFFERENCES if "inputs" in request.GET else DIFFERENCES_SHOWN
    found = list(input_differences(runs, user_of(request)))
    inputs = []
    for run in runs[1:]:
        differences = [each for each in found if each.run == run.pk]
        shown = [(each, changed_fields(each)) for each in differences[:limit]]
        inputs.append((run, shown, len(differences) - len(shown)))
    return {"inputs": inputs}
