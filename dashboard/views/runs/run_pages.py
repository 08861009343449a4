"""What the pages about runs share: finding a run, listing its orders, and the frame around its tabs."""

from datetime import datetime
from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from dashboard import wording
from dashboard.views.common.access import user_of
from scheduler import instants
from scheduler.models import Objective, OrderStatus, Plant, Progress, ProgressState, Run, RunOrder
from scheduler.models.runs import published_run
from scheduler.models.schedules import SURE
from scheduler.services.access.reach import reaches
from scheduler.services.runs.publishing import publication_at
from scheduler.services.runs.staleness import changes_since
from scheduler.services.runs.stored import stored_problem, stored_result
from solvers.charts.cycles import cycle_ticks

IN_DOUBT = Q(late_seconds__gt=0) | Q(on_time_chance__lt=SURE)
WORST_FIRST = ("-late_seconds", F("on_time_chance").asc(nulls_last=True), "due", "id")


class Throughput(NamedTuple):
    cycle_seconds: float
    pieces: int
    cycles: int | None
    total_seconds: int | None

    @property
    def per_hour(self) -> float:
        return self.pieces * 3_600 / self.cycle_seconds


def run_of(plant: Plant, pk: int) -> Run:
    return get_object_or_404(plant.runs.select_related("author"), pk=pk)


def scheduled_run_of(plant: Plant, pk: int) -> Run:
    run = run_of(plant, pk)
    if not run.has_schedule:
        raise Http404("This run has no schedule.")
    return run


def orders_of(run: Run, *, today: bool = False) -> QuerySet[Any]:
    """The run's orders with the labels to show, and with `customer` and `sales_order` as the plant has them now."""
    rows = run.orders.labelled(today or run.follows_plant)
    return rows.annotate(customer=F("order__customer"), sales_order=F("order__sales_order"))


def still_open(orders: QuerySet[RunOrder]) -> QuerySet[RunOrder]:
    """Without the orders that have been finished, cancelled or deleted since the run."""
    return orders.filter(Q(order__status__in=[OrderStatus.OPEN, OrderStatus.ON_HOLD]) | Q(proposed=True, order=None))


def to_release(orders: QuerySet[RunOrder], until: datetime) -> QuerySet[RunOrder]:
    """The open orders that nobody has begun, and that should go to the floor before `until`, soonest first."""
    begun = Progress.objects.filter(order=OuterRef("order")).exclude(state=ProgressState.WAITING)
    waiting = still_open(orders).filter(~Exists(begun)).annotate(go=Coalesce("release_at", "start"))
    return waiting.filter(go__lt=until).order_by("go", "start", "id")


def end_of_this_week(run: Run) -> datetime:
    """Or of the run's first week, if that is yet to come."""
    return instants.end_of_this_week(max(timezone.now(), run.start), wording.zone())


def is_cyclic(run: Run) -> bool:
    return Objective(run.objective).is_cyclic or run.data.is_repeated


def throughput_of(run: Run) -> Throughput | None:
    """Only a cyclic or periodic schedule has one."""
    if not is_cyclic(run) or not (result := stored_result(run)):
        return None
    problem = stored_problem(run)
    if not (period := cycle_ticks(problem, result)):
        return None
    pieces = sum(order.total_pieces for order in problem.orders)
    cycles = problem.repeat.cycles if problem.repeat else None
    tick = run.tick_seconds
    return Throughput(period * tick, pieces, cycles, result.total_time and result.total_time * tick)


def render_tab(request: HttpRequest, run: Run, tab: str, **context: Any) -> HttpResponse:
    """One tab of a run's page, under the heading and buttons that all of them have."""
    user = user_of(request)
    publication = publication_at(plant=run.plant)
    is_published = publication is not None and publication.run_id == run.pk
    original = run.plant.original
    frame = {
        "plant": run.plant,
        "run": run,
        "publication": publication,
        "is_published": is_published,
        "original": published_run(original) if original and reaches(user=user, code=original.code) else None,
        "change_count": changes_since(run=run).count(),
        "has_proposals": run.has_schedule and run.proposals.exists(),
    }
    page = render(request, f"dashboard/runs/{tab}.html", frame | context)
    if not run.is_finished:  # This page loads anew when the run ends, which may be before anyone has read them.
        messages.get_messages(request).used = False  # type: ignore[union-attr]
    return page
