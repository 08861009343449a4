"""Why orders are late or at risk, with the labels that their run's pages show."""

from collections.abc import Sequence

from dashboard.views.runs.sheets import seconds
from dashboard.wording.reasons import Why
from scheduler.models import Run, RunOrder
from scheduler.services.runs.delays import Cause, Reason, reasons_of
from solvers.model.clock import Clock

ABOUT_AN_ORDER = {Cause.PART, Cause.EARLIER_ORDER}
ABOUT_NO_MACHINE = {Cause.PEOPLE, Cause.MATERIAL, Cause.DELIVERY, Cause.PURCHASE}


def whys_of(run: Run, orders: Sequence[RunOrder]) -> list[Why]:
    chains = [reasons_of(order) for order in orders]
    if run.follows_plant and any(chains):
        chains = _relabelled(run, chains)
    spare = _working_time_to_spare(run, [order for order in orders if order.is_at_risk])
    return [Why(reasons, spare.get(order.pk)) for order, reasons in zip(orders, chains, strict=True)]


def _relabelled(run: Run, chains: list[list[Reason]]) -> list[list[Reason]]:
    named = {name for reasons in chains for reason in reasons for name in (reason.order, reason.subject)}
    references = dict(run.orders.labelled().filter(reference__in=named).values_list("reference", "shown_reference"))
    codes = dict(run.machines.labelled().filter(person=None).values_list("code", "shown_code"))

    def today(reason: Reason) -> Reason:
        labels = references if reason.cause in ABOUT_AN_ORDER else {} if reason.cause in ABOUT_NO_MACHINE else codes
        order, subject = references.get(reason.order, reason.order), labels.get(reason.subject, reason.subject)
        return reason._replace(order=order, subject=subject)

    return [[today(reason) for reason in reasons] for reasons in chains]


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
