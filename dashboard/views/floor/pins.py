"""Pinning operations to a machine and a time, the pins that can no longer hold, and the published moves."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dashboard.forms import posted
from dashboard.forms.floor import PinForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from dashboard.views.floor.operations import Target, pins_of, token_of
from dashboard.views.runs.run_pages import run_of
from scheduler.models import Plant
from scheduler.models.runs import published_run
from scheduler.services.floor.pins import pin_operation, unpin
from scheduler.services.floor.units import ON_THE_FLOOR
from scheduler.services.runs.moves import published_moves, release_move
from scheduler.services.runs.queueing import broken_pins


@plant_view()
def pins(request: HttpRequest, plant: Plant) -> HttpResponse:
    stored = pins_of(plant).filter(order__status__in=ON_THE_FLOOR).select_related("updated_by")
    if request.method == "POST":
        with refusals_as_messages(request):
            _release(request, plant)
        return redirect("dashboard:pins", plant.code)
    broken = broken_pins(plant=plant)
    rows = sorted(((each, broken.get(each.pk)) for each in stored.order_by("start", "id")), key=lambda row: not row[1])
    context = {"plant": plant, "page": paginate(request, rows), "moves": published_moves(plant)}
    return render(request, "dashboard/floor/pins.html", context)


def _release(request: HttpRequest, plant: Plant) -> None:
    """What is gone already is released, as far as the planner is concerned."""
    for chosen in (each for each in pins_of(plant) if token_of(each) == request.POST.get("unpin")):
        unpin(pin=chosen, user=user_of(request))
        messages.success(request, f"{chosen} is no longer pinned.")
    for move in (each for each in published_moves(plant) if token_of(each) == request.POST.get("release")):
        release_move(
            plant=plant, order_id=move.order_id or 0, lot=move.lot, step_key=move.step_key, user=user_of(request)
        )
        messages.success(request, f"{move} is released. The next replan may place it anywhere.")


@plant_view("planner")
def pin(request: HttpRequest, plant: Plant) -> HttpResponse:
    """Starts from the operation's pin, else from its place in the run given as `?run=`, else in the published one."""
    source = request.GET.get("run", "")
    run = run_of(plant, int(source)) if source.isdecimal() and len(source) < 19 else published_run(plant)
    with refusals_as_messages(request):
        target = Target.find(plant, request.POST.get("operation") or request.GET.get("operation", ""))
        ways = target.ways
        planned = target.planned_in(run)
        known = target.among(pins_of(plant))
        initial = {"machine": planned.machine_code, "start": planned.start} if planned else {}
        if known:
            initial = {"machine": known.machine.code if known.machine else "", "start": known.start}
        form = PinForm(posted(request), ways=ways, initial=initial | {"operation": target.token})
        if form.is_valid():
            with refusals_in(form):
                pin_operation(plant=plant, data=target.labels | form.row(), user=user_of(request))
                messages.success(request, f"{target} is pinned. Replan to fit the other work around it.")
                return redirect("dashboard:pins", plant.code)
        context = {"plant": plant, "form": form, "name": str(target), "step": ways[0].step, "planned": planned}
        return render(request, "dashboard/floor/pin.html", context | {"submit": "Pin"})
    return redirect("dashboard:pins", plant.code)
