"""A plant's first page: what is at risk in its published schedule, and what to do next."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dashboard.views.common.access import plant_view, user_of
from dashboard.views.plants.first_steps import first_steps
from dashboard.views.runs.run_pages import (
    IN_DOUBT,
    WORST_FIRST,
    end_of_this_week,
    orders_of,
    still_open,
    throughput_of,
    to_release,
)
from dashboard.views.runs.whys import whys_of
from dashboard.wording.reasons import in_short
from scheduler.models import ACTIVE_STATES, OrderStatus, Plant, Run, RunState
from scheduler.models.schedules import ProposalKind
from scheduler.services.runs.publishing import publication_at
from scheduler.services.runs.queueing import schedule_to_revise
from scheduler.services.runs.staleness import changes_since
from scheduler.workers.status import live_workers

SHOWN = 8
AT_RISK_SHOWN = 5  # So that the chart begins on a laptop's first screen.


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
        return render(request, "dashboard/home/published.html", context | _published(publication.run))
    if real_run := schedule_to_revise(plant, user_of(request)):
        return render(request, "dashboard/home/what_if.html", context | {"real_run": real_run})
    return first_steps(request, plant, context)


def _published(run: Run) -> dict[str, Any]:
    changes = changes_since(run=run)
    machines = run.machines.labelled().filter(subcontractor=False).defer("closed_times", "stops", "weeks")
    in_doubt = still_open(orders_of(run).filter(IN_DOUBT))
    worst = list(in_doubt.order_by(*WORST_FIRST)[:AT_RISK_SHOWN])
    until = end_of_this_week(run)
    releases = to_release(orders_of(run), until)
    return {
        "run": run,
        "throughput": throughput_of(run),
        "at_risk": [(row, in_short(why)) for row, why in zip(worst, whys_of(run, worst), strict=True)],
        "at_risk_count": in_doubt.count(),
        "until": until,
        "releases": releases[:SHOWN],
        "release_count": releases.count(),
        "purchases": run.proposals.filter(kind=ProposalKind.BUY, order_by__lt=until).count(),
        "machines": sorted(machines, key=lambda machine: -machine.work_seconds / machine.capacity)[:SHOWN],
        "changes": changes[:SHOWN],
        "change_count": changes.count(),
    }
