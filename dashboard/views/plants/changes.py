"""Who changed what in a plant, and when."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view
from dashboard.views.common.paging import paginate
from scheduler.models import Plant

KINDS = {
    "": "Everything",
    "order": "Orders",
    "job type": "Job types",
    "machine": "Machines",
    "calendar": "Calendars",
    "family": "Families",
    "item": "Items",
    "delivery": "Deliveries",
    "person": "People",
    "plant": "Plant settings",
    "pin": "Pins",
    "progress": "Shop floor reports",
}


class ChangeFilter(SearchForm):
    kind = forms.ChoiceField(required=False, choices=list(KINDS.items()))
    record_id = forms.IntegerField(required=False)


@plant_view()
def changes(request: HttpRequest, plant: Plant) -> HttpResponse:
    form = ChangeFilter(request.GET)
    found = form.narrow(plant.changes.all(), "label", "username")
    found = found.filter(
        **{name: form.cleaned_data[name] for name in ("kind", "record_id") if form.cleaned_data.get(name)}
    )
    context = {"plant": plant, "form": form, "page": paginate(request, found)}
    return render(request, "dashboard/changes/list.html", context)
