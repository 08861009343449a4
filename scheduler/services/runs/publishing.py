"""The plant's schedule: which run it is, which it was, and what has happened since."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Case, Exists, Func, OuterRef, QuerySet, Subquery, When
from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models import Change, Order, Plant, Publication, Run, RunOrder, User
from scheduler.models.prepared import Prepared
from scheduler.services.audit import writing
from scheduler.services.webhooks.subscriptions import notify


class PlannedDates(NamedTuple):
    run_id: int
    start: datetime
    finish: datetime


class Promise(NamedTuple):
    """What one published schedule said about an order."""

    publication: Publication
    planned: RunOrder
    moved_seconds: int | None  # How much later it finishes than in the schedule before; None for the first.


def publish_run(*, run: Run, user: User | None) -> Publication:
    """Make this run the plant's schedule. If it already is, nothing happens."""
    with writing(run.plant) as plant:
        run.refresh_from_db()
        if not run.has_schedule:
            raise Conflict(f"{run} has no schedule to publish.")
        current = publication_at(plant=plant)
        if current and current.run_id == run.pk:
            return current
        publication = Publication.objects.create(plant=plant, run=run, published_by=user, published_at=timezone.now())
        notify(event="schedule.published", subject=publication)
    return publication


def publication_at(*, plant: Plant, at: datetime | None = None) -> Publication | None:
    """The publication in force at an instant, or the latest."""
    return _in_force.first(plant=plant.pk, at=at or "infinity")


def changes_since(*, run: Run) -> QuerySet[Change]:
    """What has changed in the plant since this run read it, newest first."""
    return Change.objects.filter(plant=run.plant_id, at__gt=run.inputs_at)


def promise_history(*, plant: Plant, reference: str) -> list[Promise]:
    """How an order's planned finish moved from one published schedule to the next, oldest first."""
    rows = RunOrder.objects.filter(reference=reference, run__in=plant.publications.values("run"))
    by_run = {row.run_id: row for row in rows}
    history: list[Promise] = []
    for publication in plant.publications.filter(run__in=by_run).select_related("run", "published_by").reverse():
        planned = by_run[publication.run_id]
        moved = int((planned.finish - history[-1].planned.finish).total_seconds()) if history else None
        history.append(Promise(publication, planned, moved))
    return history


def with_plan(orders: QuerySet[Order], plant: Plant) -> QuerySet[Order]:
    """Annotate orders with `planned_start` and `planned_finish` in the published schedule, or None."""
    planned = plan_of_order(plant)
    # PostgreSQL answers the EXISTS from one hash table, which spares every unplanned order a look-up.
    start, finish = (Case(When(Exists(planned), then=Subquery(planned.values(name)))) for name in ("start", "finish"))
    return orders.annotate(planned_start=start, planned_finish=finish)


def plan_of_order(plant: Plant) -> QuerySet[RunOrder]:
    """A subquery for a list of orders: each one's row in the published schedule. Filter by `Exists` of it."""
    return _published_orders(plant).filter(reference=OuterRef("reference")).order_by()


def planned_orders(*, plant: Plant, references: Iterable[str]) -> dict[str, PlannedDates]:
    rows = _planned_orders.rows(plant=plant.pk, references=list(references))
    return {reference: PlannedDates(*dates) for reference, *dates in rows}


def _published_orders(plant: Any) -> QuerySet[RunOrder]:
    return RunOrder.objects.filter(run=Subquery(Publication.objects.filter(plant=plant).values("run")[:1]))


@Prepared
def _planned_orders(plant: Any, references: Any) -> QuerySet[Any]:
    each = Func(references, template="SELECT unnest(%(expressions)s::text[])")
    planned = _published_orders(plant).filter(reference__in=each)
    return planned.values_list("reference", *PlannedDates._fields).order_by()


@Prepared
def _in_force(plant: Any, at: Any) -> QuerySet[Publication]:
    return Publication.objects.filter(plant=plant, published_at__lte=at)[:1]
