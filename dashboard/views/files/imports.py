"""Importing a file, and pasting orders.

The file stays in the browser, which sends it again with every correction. So the server keeps nothing between the
preview and the import, and any web process can answer.
"""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

from dashboard.forms import posted
from dashboard.forms.imports import FileForm, PasteForm, SourceForm
from dashboard.views.common.access import plant_view, user_of
from dashboard.views.files.exports import LIST_PAGES
from dashboard.wording.previews import Preview
from scheduler.imports import exports, importing
from scheduler.imports.layouts import LAYOUTS
from scheduler.models import Plant


@plant_view("planner")
def import_file(request: HttpRequest, plant: Plant) -> HttpResponse:
    asked = request.GET.get("kind")
    initial = {"kind": asked if asked in importing.KINDS else _next_kind(plant)}
    return _page(request, plant, FileForm(posted(request), request.FILES or None, initial=initial), "file")


@plant_view("planner")
def paste(request: HttpRequest, plant: Plant) -> HttpResponse:
    return _page(request, plant, PasteForm(posted(request)), "paste")


def _next_kind(plant: Plant) -> str:
    return "machines" if not plant.machines.exists() else "orders" if plant.job_types.exists() else "routings"


def _page(request: HttpRequest, plant: Plant, form: SourceForm, template: str) -> HttpResponse:
    preview = None
    limit = settings.PETRISHOP_MAX_UPLOAD_BYTES
    if form.is_valid():
        stores = "store" in request.POST
        report = form.attempt(plant, user_of(request), dry_run=not stores)
        preview = Preview(report, form)
        if "faults" in request.GET:
            return exports.export_faults(faults=report.obstacles, format="xlsx").download()
        if stores and not report.obstacles:
            messages.success(request, preview.result())
            address = reverse(LIST_PAGES[report.kind], args=[plant.code])
            return HttpResponseClientRedirect(address) if "HX-Request" in request.headers else redirect(address)
    context = {"plant": plant, "form": form, "preview": preview, "layouts": LAYOUTS, "limit": limit}
    return render(
        request, f"dashboard/imports/{'preview' if 'HX-Request' in request.headers else template}.html", context
    )
