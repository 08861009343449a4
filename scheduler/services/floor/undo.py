"""Taking a report back."""

from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models import Progress, User
from scheduler.services.floor import transitions
from scheduler.services.floor.completion import rewriting
from scheduler.services.floor.units import Claim, Units
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots


def undo_progress(*, progress: Progress, user: User | None, version: int | None = None) -> None:
    """Take back the latest report on an operation: its end, a count, a pause or a resumption, and at last its start."""
    with rewriting(progress, version, user) as (lots, lot, report):
        require_same_route(lot, report)
        later = lot.reports_after(report.step_key)
        is_overtaken = report.is_done and any(_ended_since(other, report) for other in later)
        is_left = transitions.go_back(report) and _keeps_its_place(lots, lot, report)
        if is_overtaken or (later and not is_left):
            raise Conflict(f"Undo step {max(other.step_number for other in later)} of this lot first.")
        if not is_left:
            del lot.reports[report.step_key]


def require_same_route(lot: Lot, report: Progress) -> None:
    """A finished lot cannot be opened again on a route that it never had."""
    is_as_made = report.step_key in lot.steps and (not lot.pieces or lot.steps.keys() <= lot.reports.keys())
    if lot.closing_report and not is_as_made:
        raise Conflict("This lot was finished on a route that has since changed. Raise the order's quantity instead.")


def _ended_since(other: Progress, report: Progress) -> bool:
    if other.finished_at and report.finished_at:
        return other.finished_at >= report.finished_at and not report.closed_lot
    return other.is_done


def _keeps_its_place(lots: Lots, lot: Lot, report: Progress) -> bool:
    """Work cannot run again where other work has started since. It is then paused if it has counts, or else unbegun."""
    if report.state != transitions.STARTED:
        return True
    others = [other for other in lot.reports.values() if other is not report]
    is_elsewhere = lot.any_order and any(other.state == transitions.STARTED for other in others)
    if not is_elsewhere and not Units(lots.order.plant, [lots]).grant([Claim(report, unit_given=True)]):
        return True
    report.state = transitions.PAUSED
    report.pauses = [*report.pauses, [timezone.now().timestamp(), None]]
    return bool(report.good_quantity or report.scrap_quantity or lot.reports_after(report.step_key))
