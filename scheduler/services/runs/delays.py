"""Why an order is late or at risk. `searches/accounts.py` has the method."""

from collections import Counter
from datetime import UTC, datetime
from typing import NamedTuple

from scheduler.errors import Conflict
from scheduler.models import Run, RunOrder
from scheduler.services.runs.searches.accounts import Accounts, Cause
from scheduler.services.runs.searches.outcome import stored_reasons
from scheduler.services.runs.stored import stored_problem, stored_result
from solvers.collector import collector_paused


class Reason(NamedTuple):
    """What cost `order` the most time."""

    cause: Cause
    subject: str
    order: str
    until: datetime
    seconds: int  # Working time, unless the lot waited for a part, material or the like.
    detail: str  # The item of a part, or the reference of a delivery.


class Delay(NamedTuple):
    cause: Cause
    subject: str
    seconds: int
    orders: dict[str, int]  # For a busy machine, the seconds that each order held it, longest first.


class Account(NamedTuple):
    reasons: list[Reason]
    delays: list[Delay]  # Longest first. They add up to the time from the run's start to the order's finish.


def reasons_of(order: RunOrder) -> list[Reason]:
    """What binds a late order or one at risk comes first, and its root last. For any other order, ask `account_of`."""
    return _reasons(order.reasons)


@collector_paused()
def account_of(run: Run, order: RunOrder) -> Account:
    """It replays the run's schedule up to the order's finish, which takes seconds for a large plant."""
    if not (run.has_schedule and (result := stored_result(run))):
        raise Conflict(f"{run} has no schedule: its state is {run.state}.")
    name = RunOrder.objects.values_list("reference", flat=True).get(pk=order.pk)  # That of the run's day.
    accounts = Accounts(stored_problem(run), result, until=run.grid.ceil(order.finish))
    tick = run.tick_seconds

    def in_seconds(orders: dict[str, int]) -> dict[str, int]:
        return {other: ticks * tick for other, ticks in Counter(orders).most_common() if ticks}

    delays = [Delay(one.cause, one.subject, one.ticks * tick, in_seconds(one.orders)) for one in accounts.of(name)]
    return Account(_reasons(stored_reasons(accounts, name, run.grid)), delays)


def delays_of(run: Run, order: RunOrder) -> list[Delay]:
    return account_of(run, order).delays


def _reasons(stored: list[list]) -> list[Reason]:
    return [
        Reason(Cause(cause), subject, order, datetime.fromtimestamp(until, UTC), seconds, detail)
        for cause, subject, order, until, seconds, detail in stored
    ]
