"""Lists, schedules and templates to download."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from dashboard.forms.order_filter import OrderFilter
from dashboard.views.common.access import plant_view, role_required
from dashboard.views.common.refusals import refusals_as_messages
from scheduler.imports import exports, importing
from scheduler.imports.report import PLANT
from scheduler.models import Plant

LIST_PAGES = {
    "calendars": "dashboard:calendars",
    "machines": "dashboard:machines",
    "people": "dashboard:persons",
    "items": "dashboard:items",
    "routings": "dashboard:job-types",
    "bills": "dashboard:job-types",
    "deliveries": "dashboard:purchases",
    "orders": "dashboard:orders",
    PLANT: "dashboard:orders",
}


@plant_view()
def export_list(request: HttpRequest, plant: Plant, kind: str, format: str) -> HttpResponse:
    """Orders take the filters of their list. Without any, all are exported, done and cancelled ones too."""
    _require_known(format, kind)
    filters = OrderFilter(request.GET, plant)
    only = list(filters.orders().values_list("pk", flat=True)) if kind == "orders" and filters.is_narrowed() else None
    with refusals_as_messages(request):
        indented = "indented" in request.GET
        return exports.export_list(plant=plant, kind=kind, format=format, only=only, indented=indented).download()
    return redirect(LIST_PAGES[kind], plant.code)


@plant_view()
def export_schedule(request: HttpRequest, plant: Plant, pk: int, format: str) -> HttpResponse:
    _require_known(format)
    run = get_object_or_404(plant.runs, pk=pk)
    with refusals_as_messages(request):
        return exports.export_schedule(run=run, format=format).download()
    return redirect("dashboard:run", plant.code, pk)


@role_required()
def template(request: HttpRequest, kind: str, format: str) -> HttpResponse:
    _require_known(format, kind)
    return exports.export_template(kind=kind, format=format).download()


def _require_known(format: str, kind: str | None = None) -> None:
    if format not in exports.FORMATS or kind not in (None, *importing.KINDS) or (kind, format) == (PLANT, "csv"):
        raise Http404
