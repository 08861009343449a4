"""Taking a report back."""

from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models import Action, Order, Plant, Progress, User
from scheduler.services.audit import Trace, differences, log_changes, require_current, stamp, writing
from scheduler.services.floor import transitions
from scheduler.services.floor.completion import store_completion
from scheduler.services.floor.units import Claim, Units
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots, load_lots


def undo_progress(*, progress: Progress, user: User | None) -> None:
    """Take back the latest report on an operation: its end, a count, a pause or a resumption, and at last its start."""
    with writing(progress.order.plant) as plant:
        require_current(progress, None)
        [lots] = load_lots(Order.objects.filter(pk=progress.order_id)).values()
        was_complete = lots.is_complete()
        lot = lots.begun[progress.lot]
        report = lot.reports[progress.step_number]
        _require_last(lot, report)

        before = {other.pk: transitions.fields_of(other) for other in lot.reports.values()}
        for other in lot.reports.values():
            other.closed_lot = False
        if transitions.go_back(report) and _keeps_its_place(plant, lots, lot, report):
            logged = {name: getattr(report, name) for name in ("state", "good_quantity", "scrap_quantity")}
            log_changes(plant, [Trace(report, Action.UPDATED, differences(before[report.pk], logged))], user)
        else:
            log_changes(plant, [Trace(report, Action.DELETED, {})], user)
            lot.reports.pop(report.step_number).delete()

        if lot.reports:
            lot.recount()
        else:
            del lots.begun[lot.number]
        for other in lot.reports.values():
            if transitions.fields_of(other) != before[other.pk]:
                stamp([other], user)
                other.save()
        store_completion(plant, [(lots, was_complete)], user)


def _require_last(lot: Lot, report: Progress) -> None:
    if lot.closing_report and not set(lot.reports) <= set(lot.steps):
        raise Conflict("This lot was finished on a route that has since changed. Raise the order's quantity instead.")
    later = [number for number in lot.reports if report.step_number in lot.earlier.get(number, ())]
    if later:
        raise Conflict(f"Undo step {max(later)} of this lot first.")


def _keeps_its_place(plant: Plant, lots: Lots, lot: Lot, report: Progress) -> bool:
    """Work cannot run again where other work has started since. It is then paused if it has counts, or else unbegun."""
    if report.state != transitions.STARTED:
        return True
    others = [other for other in lot.reports.values() if other is not report]
    is_elsewhere = lot.any_order and any(other.state == transitions.STARTED for other in others)
    if not is_elsewhere and not Units(plant, {lots.order.reference: lots}).grant([Claim(report, unit_given=True)]):
        return True
    report.state = transitions.PAUSED
    report.pauses = [*report.pauses, [timezone.now().timestamp(), None]]
    return bool(report.good_quantity or report.scrap_quantity)
