"""Moving an operation: from the chart, which speaks JSON, or with a form."""

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from dashboard.forms import posted
from dashboard.forms.board import MoveForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.refusals import refusals_in
from dashboard.views.runs.run_pages import run_of
from scheduler.errors import Invalid
from scheduler.models import Plant, Run
from scheduler.services.runs.moves import machines_for, move_operation, operation_in
from scheduler.workers.status import live_workers


@plant_view("planner")
def move(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    run = run_of(plant, pk)
    wants_json = request.headers.get("Accept") == "application/json"
    form = MoveForm(posted(request))
    if form.is_valid():
        with refusals_in(form):
            draft = move_operation(run=run, user=user_of(request), **form.request())
            return JsonResponse(_state(draft)) if wants_json else redirect("dashboard:run", plant.code, draft.pk)
    if wants_json:
        return JsonResponse({"error": " ".join(str(error) for errors in form.errors.values() for error in errors)})
    return _form_page(request, run, form)


@plant_view()
def state(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    return JsonResponse(_state(run_of(plant, pk)))


def _state(draft: Run) -> dict[str, str]:
    """Why the move failed, or else its page and where to ask again while it is being worked out."""
    place = [draft.plant.code, draft.pk]
    page = reverse("dashboard:run", args=place)
    if draft.has_schedule:
        return {"page": page, "figure": reverse("dashboard:run-gantt", args=place)}
    if draft.is_finished:
        return {"error": f"The rest of the schedule could not make way for this move. {draft.error}"}
    if not live_workers():
        return {"page": page}  # It says that no worker is running, and waits for one.
    return {"wait": reverse("dashboard:run-state", args=place)}


def _form_page(request: HttpRequest, run: Run, form: MoveForm) -> HttpResponse:
    try:
        operation = operation_in(run, request.GET.get("operation", ""))
    except Invalid as error:
        raise Http404 from error
    form.initial = {"key": operation.key, "machine": operation.machine_code, "start": operation.start}
    form.offer(machines_for(run, operation))
    context = {
        "form": form,
        "title": f"Move {operation}",
        "lead": "The rest makes way, in a new draft. Nothing changes for the shop until you publish it.",
        "submit": "Move",
        "back_url": reverse("dashboard:run", args=[run.plant.code, run.pk]),
    }
    return render(request, "dashboard/form_page.html", context)
