"""What editing an order does to its completed quantity, its status, and the work that the floor has reported."""

from copy import copy
from decimal import Decimal

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce, Greatest
from django.utils import timezone

from scheduler.models import Action, Order, OrderStatus, Pin, Plant, Progress, ProgressState, Step, User
from scheduler.models.base import Quantity
from scheduler.models.bulk import save_all
from scheduler.services.audit import Trace, log_changes, stamp, writing
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.services.records.dividing import set_surplus_aside
from scheduler.services.records.kinds import Entry
from scheduler.services.records.spare_lots import hand_over_spare_lots
from scheduler.services.stock.movements import post_movements

_WHAT_IS_WANTED = ("quantity", "shortfall")


def settle_orders(entries: list[Entry[Order]]) -> None:
    """A row's `completed_quantity` is a booking. The order's is worked out from that and from the reports."""
    edited = []
    for entry in entries:
        order = entry.record
        completed = entry.values["completed_quantity"]
        if entry.action == Action.CREATED:
            order.booked_quantity = completed
            order.opening_quantity = completed
        elif entry.changes.keys() & {"completed_quantity", *_WHAT_IS_WANTED} or _is_booking(entry):
            edited.append(entry)
    if not edited:
        return

    begun = _load_begun(edited)
    for entry in edited:
        _settle(entry, begun.get(entry.record.pk) or Lots(copy(entry.record), routes=[]))


def after_saving(plant: Plant, entries: list[Entry[Order]]) -> None:
    """Bring the reports of these orders, and their moves of stock, in line with what has been saved."""
    if rerouted := [entry.record.pk for entry in entries if "routes" in entry.changes]:
        relabel(plant.orders.filter(pk__in=rerouted))
    rebooked = [entry.record for entry in entries if entry.changes.keys() & {"completed_quantity", "to_stock"}]
    if by_hand := [order for order in rebooked if order.booked_by_hand]:
        post_movements(list(load_lots(by_hand).values()))
    entries = [entry for entry in entries if entry.changes.keys() & {"quantity", "status", "to_stock"}]
    if not entries or not (begun := _load_begun(entries)):
        return
    user = entries[0].record.updated_by
    for entry in entries:
        if entry.record.pk in begun and "quantity" in entry.changes:
            set_surplus_aside(begun[entry.record.pk], user)
    _pause_closed_orders(plant, list(begun.values()), user)
    post_movements([begun[e.record.pk] for e in entries if e.record.pk in begun and "to_stock" in e.changes])
    hand_over_spare_lots(plant, [entry.record for entry in entries if "quantity" in entry.changes], user)


def move_stock_for_booking(*, order: Order, pieces: Quantity) -> None:
    """A planner has raised the completed quantity by `pieces`, or lowered it. Unlike an ERP, they send no count."""
    with writing(order.plant) as plant:
        stored = plant.orders.filter(pk=order.pk)
        stored.update(booked_by_hand=Greatest(F("booked_by_hand") + pieces, Value(Decimal(0))))
        post_movements(list(load_lots(stored).values()))


def relabel(orders: QuerySet[Order]) -> None:
    """Give the reports and pins of these orders the numbers that their steps now have."""
    routes = Q(route__order=OuterRef("order")) | Q(route__job_type__orders=OuterRef("order"))
    steps = Step.objects.filter(
        routes,
        Q(route__lot=None) | Q(route__lot=OuterRef("lot")),
        key=OuterRef("step_key"),
        route__position=Coalesce(OuterRef("route"), F("route__position")),
    )
    number = Subquery(steps.order_by("route__order_id", "route__lot", "route__position").values("number")[:1])
    for notes in (Progress.objects.all(), Pin.objects.all()):
        renumbered = notes.filter(order__in=orders).exclude(step_number=Coalesce(number, "step_number"))
        renumbered.update(step_number=number, version=F("version") + 1, updated_at=timezone.now())


def _load_begun(entries: list[Entry[Order]]) -> dict[int, Lots]:
    reported = Order.objects.filter(Exists(Progress.objects.filter(order=OuterRef("pk"))))
    return load_lots(reported.filter(pk__in=[entry.record.pk for entry in entries]))


def _pause_closed_orders(plant: Plant, orders: list[Lots], user: User | None) -> None:
    """Their machines are free for other work, so they must not be found running if the order is opened again."""
    closed = [lots for lots in orders if lots.order.status in (OrderStatus.CANCELLED, OrderStatus.DONE)]
    reports = [report for lots in closed for lot in lots.begun.values() for report in lot.reports.values()]
    running = [report for report in reports if report.state == ProgressState.STARTED]
    for report in running:
        report.state = ProgressState.PAUSED
        report.pauses = [*report.pauses, [timezone.now().timestamp(), None]]
    stamp(running, user)
    save_all(running)
    log_changes(plant, [Trace(report, Action.UPDATED, {"state": ["started", "paused"]}) for report in running], user)


def _is_booking(entry: Entry[Order]) -> bool:
    return "completed_quantity" in entry.given and entry.values["completed_quantity"] != entry.record.booked_quantity


def _book(entry: Entry[Order], lots: Lots) -> None:
    order = entry.record
    booked = entry.values["completed_quantity"]
    taken_back = order.booked_quantity - booked
    order.booked_quantity = booked
    order.booked_at = timezone.now()
    order.opening_quantity = min(order.opening_quantity, booked)
    lots.order.booked_quantity = booked

    # A booking that is lowered was wrong, and no lot comes after the pieces that it takes back.
    reports = [report for lot in lots.begun.values() for report in lot.reports.values()]
    corrected = [report for report in reports if report.booked_before and taken_back > 0]
    for report in corrected:
        report.booked_before = max(0, report.booked_before - taken_back)
    entry.hidden_changes = [order, *corrected] if lots.begun else []


def _settle(entry: Entry[Order], lots: Lots) -> None:
    was_complete = lots.is_complete()
    if _is_booking(entry):
        _book(entry, lots)
    for name in _WHAT_IS_WANTED:
        setattr(lots.order, name, entry.values[name])
    entry.amend("completed_quantity", lots.tally().completed if lots.begun else lots.order.booked_quantity)

    if "status" in entry.changes or lots.is_complete() == was_complete:
        return
    status = lots.status_after(was_complete=was_complete)
    # Whoever only books a quantity also says when the order is done. The floor's reports say that by themselves.
    is_reported = bool(lots.begun) and all(lot.closing_report for lot in lots.begun.values())
    if status != OrderStatus.DONE or is_reported:
        entry.amend("status", str(status))
