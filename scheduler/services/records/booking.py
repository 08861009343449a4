"""What editing an order does to its completed quantity and its status, given what the floor has reported."""

from copy import copy

from django.db.models import Exists, OuterRef
from django.utils import timezone

from scheduler.models import Action, Order, OrderStatus, Progress
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.services.records.kinds import Entry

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

    reported = Order.objects.filter(Exists(Progress.objects.filter(order=OuterRef("pk"))))
    begun = {lots.order.pk: lots for lots in load_lots(reported.filter(pk__in=[e.record.pk for e in edited])).values()}
    for entry in edited:
        _settle(entry, begun.get(entry.record.pk) or Lots(copy(entry.record), routes=[]))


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
