"""A plant's first page: its published schedule, and what to do next."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dashboard.views.common.access import plant_view, user_of
from dashboard.views.plants.first_steps import first_steps
from dashboard.views.runs.run_pages import ShownSchedule
from scheduler.models import ACTIVE_STATES, OrderStatus, Plant, Publication, RunState
from scheduler.services.runs.publishing import changes_since, publication_at
from scheduler.services.runs.queueing import schedule_to_revise
from scheduler.workers.status import live_workers

SHOWN = 8


@plant_view()
def home(request: HttpRequest, plant: Plant) -> HttpResponse:
    publication = publication_at(plant=plant)
    newer = plant.runs.filter(created_at__gt=publication.published_at) if publication else plant.runs.all()
    latest = newer.first()
    context = {
        "plant": plant,
        "publication": publication,
        "active": plant.runs.filter(state__in=ACTIVE_STATES).first(),
        "draft": latest if latest and (latest.has_schedule or latest.state == RunState.FAILED) else None,
        "no_worker": not live_workers(),
        "open_orders": plant.orders.filter(status=OrderStatus.OPEN).count(),
    }
    if publication:
        return render(request, "dashboard/home/published.html", context | _published(publication))
    if real_run := schedule_to_revise(plant, user_of(request)):
        return render(request, "dashboard/home/what_if.html", context | {"real_run": real_run})
    return first_steps(request, plant, context)


def _published(publication: Publication) -> dict[str, Any]:
    run = publication.run
    changes = changes_since(run=run)
    machines = sorted(run.machines.defer("closed_times"), key=lambda machine: -machine.utilisation)
    return {
        "run": run,
        "schedule": ShownSchedule(run),
        "late": run.orders.filter(late_seconds__gt=0).order_by("-late_seconds", "id")[:SHOWN],
        "machines": machines[:SHOWN],
        "changes": changes[:SHOWN],
        "change_count": changes.count(),
    }
