"""Why orders are late or at risk, with the labels that their run's pages show."""

from collections.abc import Sequence

from dashboard.views.runs.sheets import seconds
from dashboard.wording.reasons import Share, Why, account
from scheduler.models import Run, RunOrder
from scheduler.services.runs.delays import Cause, Delay, Reason, delays_of, reasons_of
from solvers.model.clock import Clock

ABOUT_AN_ORDER = {Cause.PART, Cause.EARLIER_ORDER}
ABOUT_NO_MACHINE = {Cause.PEOPLE, Cause.MATERIAL, Cause.DELIVERY, Cause.PURCHASE}


def whys_of(run: Run, orders: Sequence[RunOrder]) -> list[Why]:
    chains = [reasons_of(order) for order in orders]
    labels = _Labels(run, {name for reasons in chains for reason in reasons for name in (reason.order, reason.subject)})
    spare = _working_time_to_spare(run, [order for order in orders if order.is_at_risk])
    items = _item_codes(run, [reason for reasons in chains for reason in reasons])

    def shown(reason: Reason) -> Reason:
        is_of_an_item = reason.cause in (Cause.DELIVERY, Cause.PURCHASE)
        subject = items.get(reason.subject, reason.subject) if is_of_an_item else labels.subject(reason)
        detail = items.get(reason.detail, reason.detail) if reason.cause == Cause.PART else reason.detail
        return reason._replace(order=labels.order(reason.order), subject=subject, detail=detail)

    return [Why(list(map(shown, reasons)), spare.get(order.pk)) for order, reasons in zip(orders, chains, strict=True)]


def _item_codes(run: Run, reasons: Sequence[Reason]) -> dict[str, str]:
    """Today's code of each item that a reason names, found through its purchase, its delivery or its part order."""
    if not (run.follows_plant and reasons):
        return {}
    bought = run.proposals.labelled().filter(item_code__in={reason.subject for reason in reasons})
    codes = dict(bought.values_list("item_code", "shown_item_code"))
    delivered = {reason.detail: reason.subject for reason in reasons if reason.cause == Cause.DELIVERY}
    for reference, code in run.plant.deliveries.filter(reference__in=delivered).values_list("reference", "item__code"):
        codes[delivered[reference]] = code
    made = {reason.subject: reason.detail for reason in reasons if reason.cause == Cause.PART}
    parts = run.orders.filter(reference__in=made, order__job_type__isnull=False)
    return codes | {
        made[reference]: code for reference, code in parts.values_list("reference", "order__job_type__code")
    }


def account_of(run: Run, order: RunOrder) -> list[Share]:
    """Where the order's time goes."""
    delays = delays_of(run, order)
    labels = _Labels(run, {name for delay in delays for name in (delay.subject, *delay.orders)})
    shown = [
        delay._replace(
            subject=labels.subject(delay), orders={labels.order(name): held for name, held in delay.orders.items()}
        )
        for delay in delays
    ]
    return account(order, shown)


class _Labels:
    """From the references and machine codes of a run's day to those that its pages show."""

    def __init__(self, run: Run, names: set[str]) -> None:
        self._references: dict[str, str] = {}
        self._codes: dict[str, str] = {}
        if names and run.follows_plant:
            orders = run.orders.labelled().filter(reference__in=names)
            self._references = dict(orders.values_list("reference", "shown_reference"))
            self._codes = dict(run.machines.labelled().filter(person=None).values_list("code", "shown_code"))

    def order(self, reference: str) -> str:
        return self._references.get(reference, reference)

    def subject(self, wait: Reason | Delay) -> str:
        if wait.cause in ABOUT_AN_ORDER:
            return self.order(wait.subject)
        return wait.subject if wait.cause in ABOUT_NO_MACHINE else self._codes.get(wait.subject, wait.subject)


def _working_time_to_spare(run: Run, orders: Sequence[RunOrder]) -> dict[int, int]:
    """Seconds, by the order's row, on the machine of its last operation.

    An order that is due at midnight and finishes at 15:56, on a machine that closes at 16:00, has four minutes.
    """
    if not orders:
        return {}
    ends = run.operations.filter(order__in=[order.order_id for order in orders]).order_by("order_id", "-end")
    last_machine = dict(ends.distinct("order_id").values_list("order_id", "machine_id"))
    closed = dict(run.machines.filter(machine__in=last_machine.values()).values_list("machine_id", "closed_times"))
    spare = {}
    for order in orders:
        if order.due and order.order_id in last_machine:
            clock = Clock((start, end) for start, end in closed[last_machine[order.order_id]])
            spare[order.pk] = clock.worked(seconds(order.finish), seconds(order.due))
    return spare
