"""A backorder that is reported as cut, without having been cut, has got the pieces that another order set aside."""

from collections.abc import Iterable, Iterator
from datetime import timedelta

from django.db.models import F, Sum
from django.utils import timezone

from scheduler.models import Action, Order, Plant, Progress, User
from scheduler.models.bulk import save_all
from scheduler.models.floor import StockMove
from scheduler.services.audit import Trace, log_changes, stamp
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.services.stock.levels import restock
from scheduler.services.stock.movements import post_movements

SPLIT_WITHIN = timedelta(days=1)


def hand_over_spare_lots(plant: Plant, orders: Iterable[Order], user: User | None) -> None:
    """Call it while `writing`, once these orders have been reported on or lowered.

    An ERP lowers an order of 100 that is cut to 40, enters a backorder of 60, and reports that as cut too. The spare
    lot of 60 and the backorder's lot are then the same pieces, so the spare one goes, and its components count once.
    """
    since = timezone.now() - SPLIT_WITHIN
    recent = plant.orders.filter(job_type__in={order.job_type_id for order in orders} - {None}, updated_at__gt=since)
    at_steps = Progress.objects.filter(order__in=recent).values("order", "order__quantity", "step_key")
    overfull = at_steps.annotate(pieces=Sum("quantity")).filter(pieces__gt=F("order__quantity")).values("order")
    for giver in load_lots(plant.orders.filter(pk__in=overfull)).values():
        for number in sorted(giver.tally().spare):
            spare = giver.begun[number]
            alike = recent.filter(job_type=giver.order.job_type_id, progress__quantity=spare.pieces)
            takers = load_lots(alike.filter(created_at__gt=since).exclude(pk=giver.order.pk).distinct())
            if twin := next(_twins(spare, takers.values()), None):
                _hand_over(giver, spare, *twin, user)


def _twins(spare: Lot, orders: Iterable[Lots]) -> Iterator[tuple[Lots, Lot]]:
    """Lots of its size that have passed its steps, though nobody has started those since their order was entered."""
    for lots in orders:
        entered = lots.order.created_at
        if any((report.finished_at or entered) > entered for report in spare.reports.values()):
            continue
        for lot in lots.begun.values():
            reports = [lot.reports.get(key) for key in spare.reports]
            if lot.first_report.quantity == spare.pieces and all(
                report and report.is_done and report.is_timed and (report.started_at or entered) <= entered
                for report in reports
            ):
                yield lots, lot


def _hand_over(giver: Lots, spare: Lot, taker: Lots, lot: Lot, user: User | None) -> None:
    twice = StockMove.objects.filter(order=taker.order, lot=lot.number, step_key__in=spare.reports)
    items = list(twice.values_list("item", flat=True))
    twice.delete()
    StockMove.objects.filter(order=giver.order, lot=spare.number).update(order=taker.order, lot=lot.number)
    reports = [lot.reports[key] for key in spare.reports]
    for report in reports:
        made = spare.reports[report.step_key]
        report.started_at, report.finished_at = made.started_at, made.finished_at
        report.is_timed = False
    stamp(reports, user)
    save_all(reports)
    log_changes(giver.order.plant, [Trace(report, Action.DELETED, {}) for report in spare.reports.values()], user)
    Progress.objects.filter(order=giver.order, lot=spare.number).delete()
    del giver.begun[spare.number]
    post_movements([giver, taker])
    restock(items)
