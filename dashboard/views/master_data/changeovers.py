"""The changeover matrix, one machine at a time, and renaming a family."""

from decimal import Decimal

from django.contrib import messages
from django.db.models import Q
from django.db.models.functions import Length
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from dashboard.forms import posted
from dashboard.forms.changeovers import FamilyForm, MatrixForm
from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_in
from scheduler.errors import Stale
from scheduler.models import ChangeoverTable, Machine, Plant
from scheduler.services.records.changeovers import Pair, changeover_times
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.families import FAMILIES
from scheduler.services.records.machines import MACHINES

CELLS_A_PAGE = 1_600


@plant_view()
def changeovers(request: HttpRequest, plant: Plant) -> HttpResponse:
    """`?machine=` picks the machine, `?q=` the rows, and `?like=` fills the table from another machine's."""
    sizes = plant.machines.annotate(pairs=Length("changeover_table__packed") / ChangeoverTable.PAIR_BYTES)
    machines = list(sizes.order_by("code"))
    if not machines:
        return render(request, "dashboard/machines/changeovers.html", {"plant": plant})
    by_id = {str(machine.pk): machine for machine in machines}
    sources = [other for other in machines if other.pairs or other.default_changeover_seconds]
    machine = by_id.get(request.GET.get("machine", "")) or (sources or machines)[0]
    like = by_id.get(request.GET.get("like", ""))

    source = like or machine
    times: dict[Pair, Decimal] = changeover_times([source]).get(source.pk, {})
    families = _families(machine, source)
    search = SearchForm(request.GET)
    rows = list(search.narrow(plant.families.filter(name__in=families), "name").values_list("name", flat=True))
    page = paginate(request, sorted(rows), max(1, CELLS_A_PAGE // max(1, len(families))))
    initial = {"version": machine.version, "default_changeover_seconds": source.default_changeover_seconds or None}
    form = MatrixForm(posted(request), rows=list(page), columns=sorted(families), times=times, initial=initial)
    if form.is_valid():
        with refusals_in(form):
            if gone := sorted({*form.from_families, *form.to_families} - set(FAMILIES.known(plant).names)):
                raise Stale(f"The family {gone[0]} has been renamed. Reload the page and make your change again.")
            MACHINES.enter(plant, form.row(), user=user_of(request), record=machine, version=form.seen_version())
            messages.success(request, f"The changeovers of {machine} are saved.")
            query = {"machine": machine.pk, "page": page.number, "q": request.GET.get("q", "")}
            return redirect(reverse("dashboard:changeovers", args=[plant.code], query=query))
    context = {
        "plant": plant,
        "machines": machines,
        "machine": machine,
        "like": like,
        "sources": [other for other in sources if other != machine],
        "families": families,
        "search": search,
        "page": page,
        "form": form,
        "grid": [(name, families.get(name), cells) for name, cells in form.grid()],
    }
    return render(request, "dashboard/machines/changeovers.html", context)


def _families(machine: Machine, source: Machine) -> dict[str, int]:
    """The ids by name of those that the machine can work on or is set up for, or that `source` has a time for."""
    plant = machine.plant
    job_types = plant.job_types.filter(routes__steps__options__machine=machine)
    orders = plant.orders.filter(status__in=UNFINISHED)
    rerouted = orders.filter(routes__steps__options__machine=machine)
    listed = ChangeoverTable.objects.filter(machine=source).values_list("families", flat=True).first() or []
    wanted = Q(pk__in=[machine.last_family_id, *listed]) | Q(pk__in=job_types.values("family"))
    wanted |= Q(pk__in=orders.filter(job_type__in=job_types).values("family"))
    wanted |= Q(pk__in=rerouted.values("family")) | Q(pk__in=rerouted.values("job_type__family"))
    return dict(plant.families.filter(wanted).values_list("name", "pk"))


@plant_view("planner")
def family(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    record = get_object_or_404(plant.families, pk=pk)
    form = FamilyForm(posted(request), initial={"name": record.name, "version": record.version})
    back_url = reverse("dashboard:changeovers", args=[plant.code], query={"machine": request.GET.get("machine", "")})
    if form.is_valid():
        with refusals_in(form):
            data = {"name": form.cleaned_data["name"]}
            saved = FAMILIES.save(plant, data, user_of(request), record, form.seen_version())
            messages.success(request, f"The family {record} is now called {saved}.")
            return redirect(back_url)
    context = {
        "plant": plant,
        "form": form,
        "title": f"Rename the family {record}",
        "lead": "Its job types, its orders and its changeovers on every machine stay with it.",
        "back_url": back_url,
    }
    return render(request, "dashboard/form_page.html", context)
