from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dashboard.forms.machines import MachineForm
from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view
from dashboard.views.common.editing import Editor
from dashboard.views.common.paging import paginate
from scheduler.models import Plant
from scheduler.services.records.downtime import with_down_until
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.routes import with_changeovers

EDITOR = Editor(MACHINES, MachineForm, "machine", "dashboard/machines/form.html")


@plant_view()
def machines(request: HttpRequest, plant: Plant) -> HttpResponse:
    found = with_changeovers(with_down_until(plant.machines.select_related("calendar")))
    search = SearchForm(request.GET)
    context = {"plant": plant, "search": search, "page": paginate(request, search.narrow(found, "code", "name"))}
    return render(request, "dashboard/machines/list.html", context)


@plant_view()
def machine(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    return EDITOR.edit(request, plant, EDITOR.find(plant, pk))
