"""A run's Petri net: its drawing, the token game and the worker's analysis."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dashboard import wording
from dashboard.views.common.access import plant_view
from dashboard.views.common.refusals import refusals_as_messages
from dashboard.views.runs.run_pages import render_tab, run_of
from scheduler.models import Plant, Run, RunAnalysis
from scheduler.services.runs.analyses import request_analysis
from scheduler.services.runs.stored import stored_problem, stored_result
from scheduler.workers.status import live_workers
from solvers.analysis.scheduled_net import NetView, ScheduledNet
from solvers.formats.dot import nodes_of
from solvers.nets.shop_net import why_no_net

READABLE_NODES = 60
DRAWABLE_NODES = 500  # Beyond this the browser takes many seconds to lay a net out.


@plant_view()
def net(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """`?part=` names a job type, or is empty for the whole net. Without it, a large net shows its first job type."""
    run = run_of(plant, pk)
    if not run.is_finished:
        return redirect("dashboard:run", plant.code, pk)
    problem = stored_problem(run)
    if reason := why_no_net(problem):
        return render_tab(request, run, "net", why_no_net=reason)
    result = stored_result(run)
    whole = ScheduledNet(problem, result.operations if result else ())
    nodes = sum(whole.size)
    parts = whole.job_types
    part = request.GET.get("part")
    if part not in parts:
        part = None if not parts or nodes <= (DRAWABLE_NODES if part == "" else READABLE_NODES) else parts[0]
    drawable = sum(map(len, nodes_of(whole.net, part))) <= DRAWABLE_NODES
    return render_tab(
        request,
        run,
        "net",
        size=whole.size,
        parts=parts,
        part=part,
        fits_whole=nodes <= DRAWABLE_NODES,
        is_small=nodes <= READABLE_NODES,
        game=_game(run, whole.view(part)) if drawable else None,
        **_analysis(run),
    )


def _game(run: Run, view: NetView) -> dict[str, Any]:
    """What token_game.js plays. `at` is a position on the Gantt chart."""
    firings = [
        {
            "at": (instant := run.instant(firing.time)).timestamp(),
            "text": f"{wording.instant(instant)}: {firing.text} ({firing.name})",
            "transition": firing.transition,
            "changes": firing.changes,
        }
        for firing in view.firings
    ]
    return view._asdict() | {"start": run.start.timestamp(), "firings": firings}


@plant_view()
def analysis(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """The part of the page that asks for the analysis, waits for it and shows it."""
    run = run_of(plant, pk)
    if request.method == "POST":
        with refusals_as_messages(request):
            request_analysis(run=run)
    if "HX-Request" not in request.headers:
        return redirect("dashboard:run-net", plant.code, pk)
    return render(request, "dashboard/net/analysis.html", {"plant": plant, "run": run} | _analysis(run))


def _analysis(run: Run) -> dict[str, Any]:
    return {"analysis": RunAnalysis.objects.filter(run=run).first(), "no_worker": not live_workers()}
