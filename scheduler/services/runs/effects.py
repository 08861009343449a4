"""What a replan or a move changed for the orders, measured against the schedule that it revises."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from scheduler.models import Run, User
from scheduler.services.access.reach import reaches

Effect = Literal["now_late", "now_on_time", "new", "later", "earlier"]


@dataclass(frozen=True)
class OrderChange:
    reference: str
    due: datetime | None
    planned_finish: datetime | None  # None if the baseline does not have the order.
    new_finish: datetime
    planned_late_seconds: int
    new_late_seconds: int

    @property
    def moved_seconds(self) -> int:
        return int((self.new_finish - (self.planned_finish or self.new_finish)).total_seconds())

    @property
    def effect(self) -> Effect:
        if self.planned_finish is None:
            return "new"
        if bool(self.planned_late_seconds) != bool(self.new_late_seconds):
            return "now_late" if self.new_late_seconds else "now_on_time"
        return "later" if self.moved_seconds > 0 else "earlier"


def baseline_in_reach(*, run: Run, user: User) -> Run | None:
    """The baseline of a what-if copy's run may be its original's, which this user may not be allowed to see."""
    baseline = run.baseline
    return baseline if baseline and reaches(user=user, code=baseline.plant.code) else None


def order_changes(*, run: Run) -> list[OrderChange]:
    """The orders that are new or finish at another time, those that matter most first."""
    if run.baseline is None:
        return []
    rows = run.baseline.orders.values_list("reference", "finish", "late_seconds")
    planned = {reference: (finish, late) for reference, finish, late in rows}
    changes = []
    for reference, due, finish, late in run.orders.values_list("reference", "due", "finish", "late_seconds"):
        planned_finish, planned_late = planned.get(reference, (None, 0))
        if finish != planned_finish or bool(late) != bool(planned_late):
            changes.append(OrderChange(reference, due, planned_finish, finish, planned_late, late))
    return sorted(changes, key=_rank)


def importance(late_seconds: list[int], moved_seconds: int) -> tuple[bool, bool, int]:
    """A sort key for an order that has this lateness in each of several runs.

    First come those that cross their due date, then those that are late by more or less, each furthest first.
    """
    crosses_due_date = any(late_seconds) and not all(late_seconds)
    return not crosses_due_date, len(set(late_seconds)) == 1, -abs(moved_seconds)


def _rank(change: OrderChange) -> tuple[bool, tuple[bool, bool, int]]:
    """A new order is most often why the plan was revised, so it comes first."""
    lateness = [change.planned_late_seconds, change.new_late_seconds]
    return change.effect != "new", importance(lateness, change.moved_seconds)
