"""No item's level is ever below 0."""

from collections import defaultdict
from decimal import Decimal, localcontext

from solvers.verification.schedule import Schedule, fail


def check(schedule: Schedule) -> None:
    if not schedule.problem.items:
        return
    with localcontext(prec=100):  # Enough digits for any sum to be exact.
        for name, changes in _changes(schedule).items():
            level = Decimal(0)
            for time in sorted(changes):
                level += changes[time]
                if level < 0:
                    fail("runs short", (name, time))


def _changes(schedule: Schedule) -> dict[str, dict[int, Decimal]]:
    """The net change of each item at each tick. What arrives at a tick can be taken at that tick."""
    changes: dict[str, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for item in schedule.problem.items:
        changes[item.name][0] += item.stock
        for delivery in item.deliveries:
            changes[item.name][delivery.at] += delivery.quantity
    for operation, requirement in zip(schedule.operations, schedule.requirements, strict=True):
        step = requirement.step
        for flow in () if requirement.running else step.takes:
            changes[flow.item][operation.start] -= flow.per_lot + flow.per_piece * requirement.pieces
        for flow in step.gives:
            changes[flow.item][operation.end + step.lag] += flow.per_lot + flow.per_piece * requirement.pieces
    return changes
