"""Starting, watching, stopping and publishing runs."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from dashboard import wording
from dashboard.forms import posted
from dashboard.forms.runs import ScheduleForm, SolverForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from dashboard.views.runs.run_pages import run_of
from scheduler.errors import BrokenPins
from scheduler.models import Plant, Run
from scheduler.services.runs.finishing import cancel_run
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.queueing import queue_run, schedule_to_revise, solve_again
from scheduler.workers.status import live_workers


@plant_view("planner")
def schedule(request: HttpRequest, plant: Plant) -> HttpResponse:
    initial = {"objective": plant.objective}
    form = ScheduleForm(posted(request), initial=initial | _chosen_solver(request))
    broken_pins: list[str] = []
    if form.is_valid():
        with refusals_in(form):
            try:
                run = queue_run(plant=plant, user=user_of(request), **form.request())
                return redirect("dashboard:run", plant.code, run.pk)
            except BrokenPins as refusal:
                broken_pins = refusal.reasons
    context = {
        "plant": plant,
        "form": form,
        "broken_pins": broken_pins,
        "published": schedule_to_revise(plant, user_of(request)),
    }
    return render(request, "dashboard/runs/schedule.html", context)


@plant_view("planner")
def again(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    initial = {"solver": run.solver, "time_limit": f"{run.time_limit:g}", "seed": run.seed} | _chosen_solver(request)
    parameters = run.parameters if initial["solver"] == run.solver else {}
    form = SolverForm(posted(request), initial=initial | {"parameters": parameters})
    if form.is_valid():
        with refusals_in(form):
            return redirect(
                "dashboard:run", plant.code, solve_again(run=run, user=user_of(request), **form.request()).pk
            )
    return render(
        request, "dashboard/runs/again.html", {"plant": plant, "run": run, "form": form, "submit": "Search again"}
    )


def _chosen_solver(request: HttpRequest) -> dict[str, object]:
    """Choosing a solver fetches the form again, for that solver's parameters."""
    return {"solver": request.GET["solver"]} if "solver" in request.GET else {}


@plant_view()
def progress(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    if run.is_finished:
        return HttpResponseClientRefresh()
    return render(request, "dashboard/runs/parts/progress.html", {"plant": plant, "run": run} | progress_of(run))


def progress_of(run: Run) -> dict[str, object]:
    seconds = run.progress.get("seconds", 0)
    best = run.progress.get("objective") or 0
    bound = run.progress.get("lower_bound") or 0
    return {
        "no_worker": not live_workers(),
        "percent": min(100, round(100 * seconds / run.time_limit)) if run.time_limit else 100,
        "seconds": round(seconds),
        "best": run.progress.get("objective"),
        "bound": bound if bound >= (1 - wording.TELLING_GAP) * best else None,
    }


@plant_view()
@require_POST
def stop(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        cancel_run(run=run_of(plant, pk))
    return redirect("dashboard:run", plant.code, pk)


@plant_view()
@require_POST
def publish(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    with refusals_as_messages(request):
        publish_run(run=run, user=user_of(request))
        messages.success(request, f"{run} is now the published schedule.")
        return redirect("dashboard:home", plant.code)
    return redirect("dashboard:run", plant.code, pk)
