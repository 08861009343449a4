"""Quoting a date: what the published schedule could do for one more order. A worker finds the answer.

A quote keeps the schedule behind each of its dates. Accepting it makes the order, a promise that replans defend, and
a draft that holds that schedule.
"""

from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils import timezone
from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.models import (
    ACTIVE_STATES,
    Change,
    Order,
    OrderStatus,
    Plant,
    Quote,
    QuoteOption,
    RunKind,
    RunState,
    Slip,
    User,
    published_run,
)
from scheduler.services.access.tokens import OverLimit
from scheduler.services.audit import writing
from scheduler.services.fields import MAX_COUNT, Amount, Code, Deadline, Instant, Schema, validated
from scheduler.services.planning.loading import load_for_quote
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.orders import ORDERS
from scheduler.services.runs.jobs import QUOTE_TASK, queue_job
from scheduler.services.runs.present import (
    CarryOut,
    here,
    present_schedule,
    schedule_to_ask_about,
    start_of_draft,
    stored_plan,
)
from scheduler.services.runs.queueing import queue_found_plan
from scheduler.services.runs.reading import reading
from scheduler.services.runs.searches.quoting import RUSH_FACTOR, Answer, find_dates

VALID_FOR = timedelta(days=1)
QUOTED = "Quoted order"  # Its name in the search.


class QuoteRequest(Schema):
    job_type: Code
    quantity: Amount
    release: Instant | None = Field(None, description="When it could start. At once, unless given.")
    due: Deadline | None = Field(None, description="The date asked for. It becomes the order's due date.")


class Acceptance(Schema):
    reference: Code | None = Field(None, description="Q- and the quote's id, unless given.")
    rushed: bool = Field(False, description="The same as the option `rushed`.")
    option: QuoteOption | None = Field(None, description="Unless given: `wanted` if that is met, else `harmless`.")


def quotes_in_reach(*, plant: Plant, user: User) -> QuerySet[Quote]:
    """A what-if copy's quote may tell of its original's schedule."""
    return plant.quotes.filter(run__plant__in=user.plants_in_reach()).defer("plans")


def request_quote(*, plant: Plant, user: User | None, **request: Any) -> Quote:
    """Queue a quote. Takes the fields of `QuoteRequest`. Orders and stops that are not yet published count too."""
    asked = validated(QuoteRequest, request, {"zone": plant.zone})
    waiting = plant.quotes.filter(author=user, state__in=ACTIVE_STATES).count()
    if waiting >= settings.PETRISHOP_MAX_QUEUED_RUNS:
        raise OverLimit(f"You have {waiting} quotes waiting. Wait for one to be answered.", seconds=2)
    try:
        job_type = plant.job_types.get(code=JOB_TYPES.known(plant).require(asked.job_type))
    except ValueError as error:
        raise Invalid(str(error), field="job_type") from None
    published = schedule_to_ask_about(plant, user, question="A quote")
    with transaction.atomic():
        quote = Quote.objects.create(
            plant=plant,
            run=published,
            author=user,
            job_type=job_type,
            job_type_code=job_type.code,
            quantity=asked.quantity,
            quantity_unit=job_type.unit,
            release=asked.release,
            due=asked.due,
            start=published.present(),
        )
        queue_job(QUOTE_TASK, quote_id=quote.pk)
    return quote


def answer_quote(quote: Quote, carry_out: CarryOut = here) -> None:
    """Find and store the dates. Raises a Refusal if there are none. A quote that has already ended is left alone."""
    with reading(quote.plant) as plant:
        if not plant.job_types.filter(pk=quote.job_type_id or 0).exists():
            raise Conflict(f"The job type {quote.job_type_code} has been deleted.")
        schedule = present_schedule(plant, quote.run)
        asked = Order(plant=plant, reference=_free_reference(plant, QUOTED), job_type_id=quote.job_type_id)
        asked.quantity, asked.release, asked.due = quote.quantity, quote.release, quote.due
        master_data, order = load_for_quote(plant, asked)
        published = dict(quote.run.orders.labelled().values_list("shown_reference", "finish"))
    _store(quote, carry_out(partial(find_dates, schedule, master_data, order, published, quote.run.present())))


@transaction.atomic
def _store(quote: Quote, answer: Answer) -> None:
    harmless, rushed, wanted = (answer.dates.get(option) for option in ("harmless", "rushed", "wanted"))
    columns: dict[str, Any] = {"start": answer.start, "plans": answer.plans}
    for date, names in [
        (harmless, ("finish", "on_time_chance", "likely_finish")),
        (rushed, ("rushed_finish", "rushed_chance", "rushed_likely_finish")),
        (wanted, ("wanted_finish", "wanted_chance", "wanted_likely_finish")),
    ]:
        if date:
            columns |= zip(names, (date.finish, date.chance, date.likely_finish), strict=True)
    waiting = Quote.objects.filter(pk=quote.pk, state__in=ACTIVE_STATES)
    if waiting.update(state=RunState.SUCCEEDED, finished_at=timezone.now(), **columns):
        slips = [
            Slip(quote=quote, option=option, **slip._asdict())
            for option, date in answer.dates.items()
            for slip in date.slips
        ]
        Slip.objects.bulk_create(
            sorted(slips, key=lambda slip: (not slip.becomes_late, not slip.is_late, -slip.seconds))
        )


def why_void(*, quote: Quote) -> str:
    """Why an open quote can no longer be accepted. Empty if it can."""
    if quote.state != RunState.SUCCEEDED or quote.order_id:
        return ""
    latest = published_run(quote.plant_id) or quote.run
    if latest.pk != quote.run_id:
        return f"{latest} has been published since this quote was made."
    taken = Order.objects.filter(pk__in=quote.plant.quotes.values("order"), created_at__gt=quote.created_at)
    if other := taken.first():
        return f"Another quote has become order {other} since, and may have taken this one's place."
    if timezone.now() - quote.created_at > VALID_FOR:
        return "This quote is more than a day old."
    if Quote.objects.filter(pk=quote.pk, plans__isnull=True).exists():
        return "The schedule behind this quote is no longer kept."
    return ""


def why_stale(*, quote: Quote) -> str:
    """Why the dates of an open quote may no longer hold. Empty if nothing has happened since."""
    if reason := why_void(quote=quote):
        return f"{reason} Ask again."
    changed = Change.objects.filter(plant=quote.plant_id, at__gt=quote.created_at).exists()
    if changed and quote.state == RunState.SUCCEEDED and not quote.order_id:
        return "The plant has changed since this quote was made, so its dates may no longer hold."
    return ""


def accept_quote(*, quote: Quote, user: User | None, **request: Any) -> Order:
    """Make the order, due when asked or else when quoted, and queue `quote.draft`. Takes the fields of `Acceptance`."""
    asked = validated(Acceptance, request)
    with writing(quote.plant) as plant:
        quote.refresh_from_db()
        option = _chosen(quote, asked)
        if asked.reference and plant.orders.filter(reference__iexact=asked.reference).exists():
            raise Invalid(f"There is already an order {asked.reference}.", field="reference")
        promised = quote.promise(option)
        row = {
            "reference": asked.reference or _free_reference(plant, f"Q-{quote.pk}"),
            "job_type": quote.job_type.code if quote.job_type else quote.job_type_code,
            "quantity": quote.quantity,
            "unit": quote.quantity_unit,
            "release": quote.release,
            "due": quote.due or promised,
            "promised": promised,
        }
        if option == QuoteOption.RUSHED:
            total = plant.orders.filter(status=OrderStatus.OPEN).aggregate(weight=Sum("weight"))["weight"]
            row["weight"] = min(RUSH_FACTOR * (total or 1), MAX_COUNT)
        order = ORDERS.save(plant, row, user=user)

        plans: Any = Quote.objects.values_list("plans", flat=True).get(pk=quote.pk)
        found = [
            planned._replace(order_id=order.pk) if planned.reference == plans["order"] else planned
            for planned in stored_plan(plans["schedules"][plans["options"][option]])
        ]
        start = start_of_draft(quote.start, quote.run)
        quote.order = order
        quote.draft = queue_found_plan(
            plant=plant, user=user, kind=RunKind.QUOTE, found=found, start=start, name=f"With {order}, as quoted"[:200]
        )
        quote.save(update_fields=["order", "draft"])
        plant.quotes.filter(plans__isnull=False).update(plans=None)  # None of them can be accepted now.
    return order


def _chosen(quote: Quote, asked: Acceptance) -> QuoteOption:
    if quote.state != RunState.SUCCEEDED:
        raise Conflict(f"{quote} has no answer: its state is {quote.state}.")
    if quote.order:
        raise Conflict(f"{quote} has already become order {quote.order}.")
    if reason := why_void(quote=quote):
        raise Conflict(f"{reason} Ask again.")
    if asked.rushed and asked.option not in (None, QuoteOption.RUSHED):
        raise Invalid("Give `rushed` or another option, not both.", field="option")
    if asked.option == QuoteOption.WANTED and quote.wanted_finish is None:
        raise Invalid("No date was asked for.", field="option")
    if asked.rushed:
        return QuoteOption.RUSHED
    return asked.option or (QuoteOption.WANTED if quote.meets_due else QuoteOption.HARMLESS)


def _free_reference(plant: Plant, wanted: str) -> str:
    taken = {
        name.lower() for name in plant.orders.filter(reference__istartswith=wanted).values_list("reference", flat=True)
    }
    candidates = [wanted, *(f"{wanted}-{number}" for number in range(2, len(taken) + 2))]
    return next(reference for reference in candidates if reference.lower() not in taken)
