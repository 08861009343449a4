from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dashboard.forms.job_types import JobTypeForm
from dashboard.forms.search import SearchForm
from dashboard.views.common.access import plant_view
from dashboard.views.common.editing import Editor
from dashboard.views.common.paging import paginate
from scheduler.models import Plant
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.job_types import JOB_TYPES

ORDERS_NAMED = 20

EDITOR = Editor(JOB_TYPES, JobTypeForm, "job-type", "dashboard/job_types/form.html")


@plant_view()
def job_types(request: HttpRequest, plant: Plant) -> HttpResponse:
    search = SearchForm(request.GET)
    listed = plant.job_types.select_related("family").prefetch_related("routes__steps__options__machine")
    found = search.narrow(listed, "code", "name", "family__name")
    context = {"plant": plant, "search": search, "page": paginate(request, found, 25)}
    return render(request, "dashboard/job_types/list.html", context)


@plant_view()
def job_type(request: HttpRequest, plant: Plant, pk: int) -> HttpResponse:
    record = EDITOR.find(plant, pk)
    apart = record.orders.filter(status__in=UNFINISHED, routes__isnull=False).distinct()
    return EDITOR.edit(request, plant, record, orders_apart=apart[:ORDERS_NAMED], orders_apart_count=apart.count())
