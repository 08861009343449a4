"""The plant's schedule: which run it is, which it was, and what has happened since."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.db.models import Case, Exists, OuterRef, QuerySet, Subquery, When
from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models import Order, Plant, Publication, Run, RunOrder, User
from scheduler.models.bulk import note_growth
from scheduler.models.runs import FirstPromise, published_run
from scheduler.services.audit import writing
from scheduler.services.runs.jobs import prepare_board
from scheduler.services.runs.parts import order_parts
from scheduler.services.runs.staleness import changes_since, last_change, moves_dropped_by
from scheduler.services.webhooks.subscriptions import notify


class DropsMoves(Conflict):
    """The run does not know moves that the published schedule holds. `moves` has a sentence for each."""

    def __init__(self, run: Run, moves: list[str]) -> None:
        self.moves = moves
        super().__init__(
            f"Publishing {run} would drop moves that the published schedule holds. {' '.join(moves)} "
            "Replan to keep them, or publish with drop_moves."
        )


class PlannedDates(NamedTuple):
    run_id: int
    start: datetime
    finish: datetime
    on_time_chance: float | None
    likely_finish: datetime | None
    release_at: datetime | None


class Promise(NamedTuple):
    """What one published schedule said about an order."""

    publication: Publication
    planned: RunOrder
    moved_seconds: int | None  # How much later it finishes than in the schedule before; None for the first.


def publish_run(*, run: Run, user: User | None, drop_moves: bool = False) -> Publication:
    """Make this run the plant's schedule, and the parts that it proposes orders. If it already is, nothing happens."""
    with writing(run.plant) as plant:
        if not Run.objects.select_for_update(no_key=True).filter(pk=run.pk).exists():
            raise Conflict(f"{run} has been deleted.")
        run.refresh_from_db()
        if not run.has_schedule:
            raise Conflict(f"{run} has no schedule to publish.")
        current = publication_at(plant=plant)
        if current and current.run_id == run.pk:
            return current
        if not drop_moves and (dropped := moves_dropped_by(run=run)):
            raise DropsMoves(run, dropped)

        run.unpack()
        was_up_to_date = not changes_since(run=run).exists()
        order_parts(plant=plant, run=run, user=user)
        if was_up_to_date:  # The orders of its own parts are no news to it.
            run.last_change = last_change(plant)
            run.save(update_fields=["last_change"])
        _note_first_promises(run)
        plant.quotes.filter(plans__isnull=False).update(plans=None)  # None of them can be accepted now.
        prepare_board(run=run)
        publication = Publication.objects.create(plant=plant, run=run, published_by=user, published_at=timezone.now())
        notify(event="schedule.published", subject=publication)
    return publication


def _note_first_promises(run: Run) -> None:
    new = run.orders.filter(order__in=run.plant.orders.filter(first_promise=None))
    promises = [
        FirstPromise(order_id=order, finish=finish, likely_finish=likely)
        for order, finish, likely in new.values_list("order", "finish", "likely_finish")
    ]
    FirstPromise.objects.bulk_create(promises)
    note_growth(FirstPromise, len(promises))


def publication_at(*, plant: Plant, at: datetime | None = None) -> Publication | None:
    """The publication in force at an instant, or the latest."""
    publications = Publication.objects.filter(plant=plant)
    return (publications.filter(published_at__lte=at) if at else publications).first()


def promise_history(*, plant: Plant, reference: str) -> list[Promise]:
    """How an order's planned finish moved from one published schedule to the next, oldest first."""
    publications = list(plant.publications.select_related("run", "published_by").reverse())
    runs = {pk for publication in publications for pk in (publication.run_id, publication.run.base_id)}
    order = plant.orders.filter(reference=reference).first()
    rows = RunOrder.objects.filter(order=order) if order else RunOrder.objects.filter(reference=reference)
    by_run: dict[int | None, RunOrder] = {row.run_id: row for row in rows.filter(run__in=runs - {None})}
    history: list[Promise] = []
    for publication in publications:
        if planned := by_run.get(publication.run_id) or by_run.get(publication.run.base_id):
            moved = int((planned.finish - history[-1].planned.finish).total_seconds()) if history else None
            history.append(Promise(publication, planned, moved))
    return history


def with_plan(orders: QuerySet[Order], plant: Plant) -> QuerySet[Order]:
    """Annotate orders with `planned_start`, `planned_finish` and the forecast of the published schedule, or None."""
    planned = plan_of_order(plant)
    names = {"planned_start": "start", "planned_finish": "finish"}
    names |= {name: name for name in ("on_time_chance", "likely_finish", "release_at")}
    # PostgreSQL answers the EXISTS from one hash table, which spares every unplanned order a look-up.
    return orders.annotate(
        **{name: Case(When(Exists(planned), then=Subquery(planned.values(column)))) for name, column in names.items()}
    )


def plan_of_order(plant: Plant) -> QuerySet[RunOrder]:
    """A subquery for a list of orders: each one's row in the published schedule. Filter by `Exists` of it."""
    run = published_run(plant)
    rows = run.orders if run else RunOrder.objects.filter(run=0)
    return rows.filter(order=OuterRef("pk")).order_by()


def planned_orders(*, plant: Plant, references: Iterable[str]) -> dict[str, PlannedDates]:
    """By today's references."""
    if (run := published_run(plant)) is None:
        return {}
    rows = run.orders.filter(order__plant=plant, order__reference__in=list(references)).order_by()
    dates = rows.values_list("order__reference", *PlannedDates._fields[1:])
    return {reference: PlannedDates(run.pk, *values) for reference, *values in dates}
