"""What follows from a changed report: for its lot's other steps, for its order, and for the stock."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

from django.utils import timezone

from scheduler.errors import Invalid
from scheduler.models import Action, Order, OrderStatus, Plant, Progress, User
from scheduler.models.bulk import save_all
from scheduler.services.audit import Trace, differences, log_changes, require_current, stamp, writing
from scheduler.services.fields import Row
from scheduler.services.floor import transitions
from scheduler.services.floor.pins import end_pins, restore_pins
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.services.stock.movements import post_movements

_OF_THE_LOT = (
    "order",
    "lot",
    "route",
    "lot_size",
    "quantity",
    "allowance",
    "overrun",
    "booked_before",
    "booked_within",
)
_LOGGED = ("state", "good_quantity", "scrap_quantity")
_NO_REPORT = transitions.fields_of(Progress()) | {"state": None}


def report_on(lot: Lot, step_key: int) -> Progress:
    """The record to change, made if there is none."""
    if step_key not in lot.reports:
        columns = {name: getattr(lot.first_report, name) for name in _OF_THE_LOT}
        lot.reports[step_key] = Progress(step_key=step_key, step_number=lot.steps[step_key].number, **columns)
    return lot.reports[step_key]


def finish_passed_steps(lot: Lot, at: datetime) -> None:
    """Record as done the steps that nobody has reported, though a later one has begun."""
    passed = lot.steps_passed()
    for report in [report_on(lot, key) for key in lot.steps if key in passed]:
        if not report.is_done:
            transitions.finish(report, at)
            report.end_inferred = True


def require_all_arrived(lot: Lot, report: Progress) -> None:
    """A step that ended with 30 of 100 would lose the 70 that the step before it is still making."""
    if report.missing_quantity and (coming := lot.steps_under_way & lot.earlier[report.step_key]):
        number = min(lot.reports[key].step_number for key in coming)
        message = (
            f"Step {number} is still under way, so more pieces are coming. Save the count, or end that step first."
        )
        raise Invalid(message, field="good_quantity")


def close_if_over(lot: Lot, report: Progress, *, was_empty: bool) -> None:
    """A closed lot stays finished whatever becomes of its route, unless a corrected count gives it pieces again."""
    if was_empty and lot.pieces and lot.closing_report:
        lot.closing_report.closed_lot = False
    if lot.is_over() and not lot.closing_report:
        report.closed_lot = True


def store_reports(
    plant: Plant, reports: Iterable[tuple[Progress, Row | None]], user: User | None, *, logged: Sequence[str] = _LOGGED
) -> list[Progress]:
    """Each comes with its fields as they were, or None if it is new. Returns those that have changed."""
    traces = []
    for report, before in reports:
        if transitions.fields_of(report) != before:
            old = before if report.pk and before else _NO_REPORT
            changes = differences(old, {name: getattr(report, name) for name in logged})
            traces.append(Trace(report, Action.UPDATED if report.pk else Action.CREATED, changes))
    changed = [trace.record for trace in traces if isinstance(trace.record, Progress)]
    end_pins(changed)
    stamp(changed, user)
    save_all(changed)
    log_changes(plant, traces, user)
    return changed


def store_completion(plant: Plant, orders: Sequence[tuple[Lots, bool]], user: User | None) -> None:
    """Each order comes with whether it was complete before its reports changed."""
    traces = []
    for lots, was_complete in orders:
        order = lots.order
        status = lots.status_after(was_complete=was_complete)
        now = {"completed_quantity": lots.tally().completed, "status": status, "finished_at": _finish(lots, status)}
        if changes := differences({name: getattr(order, name) for name in now}, now):
            for name, value in now.items():
                setattr(order, name, value)
            traces.append(Trace(order, Action.UPDATED, changes))
    changed = [trace.record for trace in traces]
    stamp(changed, user)
    save_all(changed)
    log_changes(plant, traces, user)
    post_movements([lots for lots, _ in orders])


def _finish(lots: Lots, status: str) -> datetime | None:
    """When its last lot ended, which may be well before that was reported."""
    if status != OrderStatus.DONE:
        return None
    ends = [lot.finished_at for lot in lots.begun.values() if lot.finished_at]
    return max(ends) if ends and lots.is_complete() else lots.order.finished_at


@contextmanager
def rewriting(progress: Progress, version: int | None, user: User | None) -> Iterator[tuple[Lots, Lot, Progress]]:
    """Yields a report, if it is still at `version`, to be changed or taken out of its lot. Stores all that follows."""
    with writing(progress.order.plant) as plant:
        progress = require_current(progress, version)
        [lots] = load_lots(Order.objects.filter(pk=progress.order_id)).values()
        was_complete = lots.is_complete()
        lot = lots.begun[progress.lot]
        report = lot.reports[progress.step_key]
        stored = dict(lot.reports)
        before = {key: transitions.fields_of(other) for key, other in stored.items()}
        was_empty = not lot.pieces

        yield lots, lot, report

        is_reopened = not report.is_done or report.step_key not in lot.reports
        if is_reopened:
            _reopen(lot)
        if lot.reports:
            finish_passed_steps(lot, report.finished_at or timezone.now())
            lot.recount()
            if report.step_key in lot.reports:
                require_all_arrived(lot, report)
                close_if_over(lot, report, was_empty=was_empty)
        else:
            del lots.begun[lot.number]

        gone = [other for key, other in stored.items() if key not in lot.reports]
        log_changes(plant, [Trace(other, Action.DELETED, {}) for other in gone], user)
        Progress.objects.filter(pk__in=[other.pk for other in gone]).delete()
        restore_pins(gone, lot, user)
        reports = [(other, before.get(key)) for key, other in lot.reports.items()]
        store_reports(plant, reports, user, logged=(*_LOGGED, "started_at", "finished_at"))
        store_completion(plant, [(lots, was_complete)], user)


def _reopen(lot: Lot) -> None:
    """Steps that were done only because a later one had begun are to be made again, once none has."""
    passed = lot.steps_passed()
    for key, report in list(lot.reports.items()):
        report.closed_lot = False
        if transitions.is_only_implied(report) and key not in passed:
            del lot.reports[key]
