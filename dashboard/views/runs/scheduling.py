"""Starting, watching, stopping, publishing and deleting runs."""

from hashlib import sha256

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from dashboard import wording
from dashboard.forms import posted
from dashboard.forms.runs import RunChoice, ScheduleForm, SolverForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from dashboard.views.runs.run_pages import run_of
from dashboard.wording.effects import counted
from scheduler.errors import BrokenPins
from scheduler.models import Plant, Run
from scheduler.models.runs import published_run
from scheduler.services.runs.deleting import delete_run, why_kept
from scheduler.services.runs.finishing import cancel_run
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.queueing import queue_run, schedule_to_revise, solve_again
from scheduler.services.runs.staleness import moves_dropped_by, publish_warnings
from scheduler.workers.status import live_workers


@plant_view("planner")
def schedule(request: HttpRequest, plant: Plant) -> HttpResponse:
    initial = {"objective": plant.objective}
    form = ScheduleForm(posted(request), initial=initial | _chosen_solver(request), plant=plant)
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
@require_POST
def take_gain(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """Plan a replan's problem afresh, for the gain that staying calm has left."""
    with refusals_as_messages(request):
        pk = solve_again(run=run_of(plant, pk), user=user_of(request), afresh=True).pk
    return redirect("dashboard:run", plant.code, pk)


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


@plant_view("planner")
def publish(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    """A run that is out of date, or would drop published moves, is published only from a page that says so.

    That page's form carries a digest of what it said, so a move that someone publishes meanwhile is asked about too.
    """
    run = run_of(plant, pk)
    if published_run(plant) == run and request.method == "GET":
        return redirect("dashboard:run", plant.code, pk)
    warnings, moves = publish_warnings(run=run), moves_dropped_by(run=run)
    digest = sha256("\n".join(moves).encode()).hexdigest()
    is_confirmed = request.POST.get("seen") == digest
    if request.method == "POST" and (is_confirmed or not (warnings or moves) or published_run(plant) == run):
        with refusals_as_messages(request):
            publish_run(run=run, user=user_of(request), drop_moves=bool(moves))
            messages.success(request, f"{run} is now the published schedule.")
            return redirect("dashboard:home", plant.code)
        return redirect("dashboard:run", plant.code, pk)
    context = {"plant": plant, "run": run, "warnings": warnings, "moves": moves, "digest": digest}
    return render(request, "dashboard/runs/publish.html", context)


@plant_view("planner")
def delete(request: HttpRequest, plant: Plant) -> HttpResponse:
    """Ask about the runs that `?run=` names, and delete those that may go."""
    ticked = RunChoice(request.GET, runs=plant.runs.all()).ticked()
    if not ticked:
        messages.error(request, "Tick the runs to delete. If you did, they are gone already.")
        return redirect("dashboard:runs", plant.code)
    reasons = {run: why_kept(run) for run in ticked}
    free = [run for run, reason in reasons.items() if not reason]
    if request.method != "POST":
        drafts = plant.runs.filter(base__in=free).exclude(pk__in=[run.pk for run in free])
        context = {"plant": plant, "free": free, "kept": filter(None, reasons.values()), "drafts": drafts}
        return render(request, "dashboard/runs/delete.html", context)
    before = plant.runs.count()
    for run in free:  # Newest first, so a draft goes before the run that it was made from.
        with refusals_as_messages(request):
            delete_run(run=run, user=user_of(request))
    messages.success(request, f"Deleted {counted(max(0, before - plant.runs.count()), 'run')}.")
    return redirect("dashboard:runs", plant.code)
