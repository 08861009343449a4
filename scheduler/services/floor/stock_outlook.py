"""What a schedule will do to the stock, and what the buyer must order for it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Literal, NamedTuple

from django.db.models import Max, Q, Sum
from django.utils import timezone

from scheduler.models import Component, Item, OrderStatus, Run
from scheduler.models.base import Quantity, as_quantity
from scheduler.models.schedules import ProposalKind, RunProposal
from scheduler.services.floor.work_list import open_operations, waiting_operations
from scheduler.services.lots.orders import load_lots
from scheduler.translation.working_time import assumed_arrival


class Movement(NamedTuple):
    at: datetime
    quantity: Quantity  # Negative for a take.
    kind: Literal["delivery", "overdue", "purchase", "made", "taken"]  # A purchase is only proposed.
    reference: str = ""


class Shortage(NamedTuple):
    proposal: RunProposal
    ordered: Quantity  # How much of it has been put on order since the run.

    @property
    def missing(self) -> Quantity:
        return as_quantity(self.proposal.quantity - self.ordered)


def projection(*, item: Item, run: Run | None) -> list[Movement]:
    """What is yet to come and go, in order. Work that is behind plan moves now."""
    now = timezone.now()
    movements = []
    for delivery in item.deliveries.filter(received=False):
        if delivery.at >= now:
            movements.append(Movement(delivery.at, delivery.quantity, "delivery", delivery.reference))
        else:
            noticed = run.start if run and delivery.at < run.start else now
            at = assumed_arrival(delivery.at, noticed, item.lead_time_days)
            movements.append(Movement(at, delivery.quantity, "overdue", delivery.reference))
    if run:
        purchases = (each for each in shortages(run=run, item=item) if each.missing)
        movements += [Movement(each.proposal.needed_at, each.missing, "purchase") for each in purchases]
        movements += [*_made(item, run), *_taken(item, run)]
    movements = [movement._replace(at=max(movement.at, now)) for movement in movements]
    return sorted(movements, key=lambda movement: (movement.at, movement.quantity < 0))


def shortages(*, run: Run, item: Item | None = None) -> list[Shortage]:
    """The purchases that the run assumes, by their last day to order."""
    proposals = run.proposals.labelled().filter(kind=ProposalKind.BUY)
    deliveries = run.plant.deliveries.filter(created_at__gt=run.created_at)
    if item:
        proposals, deliveries = proposals.filter(item=item.pk), deliveries.filter(item=item)
    on_order = dict(deliveries.order_by().values_list("item").annotate(Sum("quantity")))
    found = []
    for proposal in proposals:
        ordered = min(proposal.quantity, on_order.get(proposal.item_id, 0))
        if ordered:
            on_order[proposal.item_id] -= ordered
        found.append(Shortage(proposal, as_quantity(ordered)))
    return found


def _made(item: Item, run: Run) -> Iterator[Movement]:
    if item.job_type_id is None:
        return
    orders = load_lots(run.plant.orders.filter(job_type=item.job_type_id, to_stock=True, status=OrderStatus.OPEN))
    tallies = {pk: lots.tally() for pk, lots in orders.items()}
    coming = {(pk, work.lot.number): work.good for pk, lots in orders.items() for work in lots.under_way(tallies[pk])}
    planned = open_operations(run).filter(order__in=list(orders)).order_by()
    for pk, lot, end in planned.values_list("order", "lot").annotate(Max("end")):
        if good := coming.get((pk, lot)) or tallies[pk].pieces_to_begin(lot):
            yield Movement(end, good, "made", orders[pk].order.reference)


def _taken(item: Item, run: Run) -> Iterator[Movement]:
    bills: dict[tuple[int | None, int | None], dict[tuple[int, int], Component]] = defaultdict(dict)
    for part in Component.objects.filter(item=item, step__quantity=None).select_related("step__route"):
        route = part.step.route
        bills[route.order_id, route.job_type_id][route.position, part.step.key] = part
    own = {order for order, _ in bills if order}
    usual = Q(order__job_type__in={job_type for _, job_type in bills if job_type}, order__routes=None)
    keys = {key for bill in bills.values() for _, key in bill}
    operations = waiting_operations(run).filter(Q(order__in=own) | usual, step_key__in=keys).distinct()
    columns = ("pk", "order", "order__job_type", "shown_order_reference", "route", "step_key", "quantity", "start")
    for _, order, job_type, reference, position, key, pieces, start in operations.order_by().values_list(*columns):
        if used := bills[(order, None) if order in own else (None, job_type)].get((position, key)):
            yield Movement(start, as_quantity(-(used.per_lot + used.per_piece * pieces)), "taken", reference)
