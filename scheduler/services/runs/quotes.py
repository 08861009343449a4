"""Quoting a date: what the published schedule could do for one more order. A worker finds the answer."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Sum
from django.utils import timezone
from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.instants import TickGrid
from scheduler.models import ACTIVE_STATES, Objective, Order, OrderStatus, Plant, Quote, Run, RunState, Slip, User
from scheduler.services.access.tokens import OverLimit
from scheduler.services.audit import writing
from scheduler.services.fields import MAX_COUNT, Amount, Code, Deadline, Instant, Schema, validated
from scheduler.services.records.orders import ORDERS
from scheduler.services.runs.jobs import QUOTE_TASK, queue_job
from scheduler.services.runs.loading import load_plant
from scheduler.services.runs.queueing import schedule_to_revise
from scheduler.translation import snapshot
from scheduler.translation.to_problem.problem import to_problem
from solvers.formats.documents import dump_problem

RUSH_FACTOR = 5  # A rushed order weighs this many times all open ones together.


class QuoteRequest(Schema):
    job_type: Code
    quantity: Amount
    release: Instant | None = Field(None, description="When it could start. At once, unless given.")
    due: Deadline | None = Field(None, description="The date asked for. It becomes the order's due date.")


class Acceptance(Schema):
    reference: Code | None = Field(None, description="Q- and the quote's id, unless given.")
    rushed: bool = Field(False, description="Whether the order goes before other work.")


def request_quote(*, plant: Plant, user: User | None, **request: Any) -> Quote:
    """Queue a quote. Takes the fields of `QuoteRequest`. Orders and stops that are not yet published count too."""
    asked = validated(QuoteRequest, request, {"zone": plant.zone})
    with writing(plant) as plant:
        waiting = plant.quotes.filter(author=user, state__in=ACTIVE_STATES).count()
        if waiting >= settings.PETRISHOP_MAX_QUEUED_RUNS:
            raise OverLimit(f"You have {waiting} quotes waiting. Wait for one to be answered.", seconds=2)
        published = schedule_to_revise(plant, user)
        reference = _free_reference(plant, "Quoted order")
        loaded = _plant_with_order(plant, published, {"reference": reference, **asked.model_dump()})
        if published is None:
            raise Conflict("A quote is measured against the published schedule. Publish one first.")
        if plant.repeat_cycles or Objective(plant.objective).is_cyclic:
            raise Conflict(f"{plant} repeats one cycle, so it has no dates to quote.")

        grid = TickGrid.starting(published.present(), plant.tick_seconds)
        translation = to_problem(loaded, grid, max_operations=settings.PETRISHOP_MAX_OPERATIONS)
        quote = Quote.objects.create(
            plant=plant,
            run=published,
            author=user,
            job_type_code=asked.job_type,
            quantity=asked.quantity,
            quantity_unit=plant.job_types.get(code=asked.job_type).unit,
            release=asked.release,
            due=asked.due,
            start=grid.start,
            tick_seconds=grid.tick_seconds,
            question={"order": reference, "problem": dump_problem(translation.problem), "context": translation.context},
        )
        queue_job(QUOTE_TASK, quote_id=quote.pk)
    return quote


def published_finishes(quote: Quote) -> dict[str, datetime]:
    return dict(quote.run.orders.values_list("reference", "finish"))


@transaction.atomic
def store_answer(
    *, quote: Quote, finish: datetime, rushed_finish: datetime, slips: Mapping[str, tuple[datetime, datetime]]
) -> None:
    """`slips` has each order's planned and new finish. A quote that has already ended is left alone."""
    orders = (quote.question or {})["context"]["orders"]
    if _end(quote, RunState.SUCCEEDED, finish=finish, rushed_finish=rushed_finish):
        rows = []
        for order, (planned, new) in slips.items():
            due = orders[order]["due"] and datetime.fromisoformat(orders[order]["due"])
            rows.append(Slip(quote=quote, order=order, due=due, planned_finish=planned, new_finish=new))
        Slip.objects.bulk_create(
            sorted(rows, key=lambda slip: (not slip.becomes_late, not slip.is_late, -slip.seconds))
        )


def fail_quote(*, quote: Quote, reason: str) -> None:
    _end(quote, RunState.FAILED, error=reason)


def accept_quote(*, quote: Quote, user: User | None, **request: Any) -> Order:
    """Make the order, due when asked or else when quoted. Takes the fields of `Acceptance`."""
    asked = validated(Acceptance, request)
    with writing(quote.plant) as plant:
        quote.refresh_from_db()
        if quote.state != RunState.SUCCEEDED:
            raise Conflict(f"{quote} has no answer: its state is {quote.state}.")
        if quote.order:
            raise Conflict(f"{quote} has already become order {quote.order}.")
        if asked.reference and plant.orders.filter(reference=asked.reference).exists():
            raise Invalid(f"There is already an order {asked.reference}.", field="reference")
        row = {
            "reference": asked.reference or _free_reference(plant, f"Q-{quote.pk}"),
            "job_type": quote.job_type_code,
            "quantity": quote.quantity,
            "release": quote.release,
            "due": quote.due or (quote.rushed_finish if asked.rushed else quote.finish),
        }
        if asked.rushed:
            total = plant.orders.filter(status=OrderStatus.OPEN).aggregate(weight=Sum("weight"))["weight"]
            row["weight"] = min(RUSH_FACTOR * (total or 1), MAX_COUNT)
        order = ORDERS.save(plant, row, user=user)
        Quote.objects.filter(pk=quote.pk).update(order=order)
    return order


def _free_reference(plant: Plant, wanted: str) -> str:
    taken = set(plant.orders.filter(reference__startswith=wanted).values_list("reference", flat=True))
    candidates = [wanted, *(f"{wanted}-{number}" for number in range(2, len(taken) + 2))]
    return next(reference for reference in candidates if reference not in taken)


def _plant_with_order(plant: Plant, published: Run | None, row: Mapping[str, object]) -> snapshot.Plant:
    """The order is stored and taken back again, so that it is checked and cut into lots exactly as a real one."""
    with transaction.atomic():
        ORDERS.save(plant, row, user=None)
        loaded = load_plant(plant, plan=published, objective=Objective.WEIGHTED_TARDINESS)
        transaction.set_rollback(True)
    return loaded


def _end(quote: Quote, state: RunState, **columns: object) -> bool:
    waiting = Quote.objects.filter(pk=quote.pk, state__in=ACTIVE_STATES)
    return bool(waiting.update(state=state, question=None, finished_at=timezone.now(), **columns))
