"""The changeover matrix, one machine at a time."""

from decimal import Decimal

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dashboard.forms import posted
from dashboard.forms.changeovers import MatrixForm, Pair
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_in
from scheduler.models import Machine, Plant
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.machines import MACHINES

CELLS_A_PAGE = 1_600


@plant_view()
def changeovers(request: HttpRequest, plant: Plant) -> HttpResponse:
    """`?machine=` picks the machine, and `?like=` fills the table from another one, to be looked over and saved."""
    machines = list(plant.machines.annotate(pairs=Count("changeovers")).order_by("code"))
    if not machines:
        return render(request, "dashboard/machines/changeovers.html", {"plant": plant})
    by_id = {str(machine.pk): machine for machine in machines}
    machine = by_id.get(request.GET.get("machine", "")) or max(machines, key=lambda other: other.pairs > 0)
    like = by_id.get(request.GET.get("like", ""))
    stored = _times(machine)
    families = _families(machine, stored)
    page = paginate(request, families, max(1, CELLS_A_PAGE // max(1, len(families))))
    times = _times(like) if like else stored
    form = MatrixForm(
        posted(request), rows=list(page), columns=families, times=times, initial={"version": machine.version}
    )
    if form.is_valid():
        with refusals_in(form):
            data = {"changeovers": form.changeovers(stored)}
            MACHINES.save(plant, data, user=user_of(request), record=machine, version=form.seen_version())
            messages.success(request, f"The changeovers of {machine} are saved.")
            return redirect(f"{request.path}?machine={machine.pk}&page={page.number}")
    context = {"plant": plant, "machines": machines, "machine": machine, "like": like, "form": form, "page": page}
    context["sources"] = [other for other in machines if other.pairs and other != machine]
    return render(request, "dashboard/machines/changeovers.html", context)


def _times(machine: Machine) -> dict[Pair, Decimal]:
    return {(row.from_family, row.to_family): row.duration_seconds for row in machine.changeovers.all()}


def _families(machine: Machine, stored: dict[Pair, Decimal]) -> list[str]:
    """Those that the machine can work on, is set up for, or already has a time for."""
    job_types = machine.plant.job_types.filter(routes__steps__options__machine=machine).distinct()
    orders = machine.plant.orders.filter(status__in=UNFINISHED).select_related("job_type")
    rerouted = orders.filter(routes__steps__options__machine=machine).distinct()
    with_own_family = orders.exclude(family="").filter(job_type__in=job_types)
    families = {owner.setup_family for owners in (job_types, rerouted, with_own_family) for owner in owners}
    families |= {family for pair in stored for family in pair}
    return sorted((families | {machine.last_family}) - {""})
