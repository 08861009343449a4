"""What reports do to their order: its completed quantity and its status."""

from collections.abc import Iterable

from scheduler.models import Action, Plant, Progress, User
from scheduler.models.bulk import save_all
from scheduler.services.audit import Trace, differences, log_changes, stamp
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots


def close_if_over(lot: Lot, report: Progress, *, was_empty: bool) -> None:
    """A closed lot stays finished whatever becomes of its route, unless a corrected count gives it pieces again."""
    if was_empty and lot.pieces and lot.closing_report:
        lot.closing_report.closed_lot = False
    if lot.is_over() and not lot.closing_report:
        report.closed_lot = True


def store_completion(plant: Plant, orders: Iterable[tuple[Lots, bool]], user: User | None) -> None:
    """Each order comes with whether it was complete before its reports changed."""
    traces = []
    for lots, was_complete in orders:
        order = lots.order
        now = {"completed_quantity": lots.tally().completed, "status": lots.status_after(was_complete=was_complete)}
        if changes := differences({name: getattr(order, name) for name in now}, now):
            for name, value in now.items():
                setattr(order, name, value)
            traces.append(Trace(order, Action.UPDATED, changes))
    changed = [trace.record for trace in traces]
    stamp(changed, user)
    save_all(changed)
    log_changes(plant, traces, user)
