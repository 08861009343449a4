"""What a replan or a move changed for the orders, measured against the schedule that it revises."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from scheduler.models import Run, RunOrder, User
from scheduler.models.schedules import Rows
from scheduler.services.access.reach import reaches

Effect = Literal["now_late", "now_on_time", "new", "left", "later", "earlier"]


class Outlook(NamedTuple):
    """What one run says about an order."""

    due: datetime | None
    finish: datetime
    late_seconds: int
    on_time_chance: float | None


@dataclass(frozen=True)
class OrderChange:
    reference: str
    due: datetime | None
    planned_finish: datetime | None  # None if the baseline does not have the order.
    new_finish: datetime | None  # None if the order has left the plan.
    planned_late_seconds: int
    new_late_seconds: int

    @property
    def moved_seconds(self) -> int:
        if self.planned_finish is None or self.new_finish is None:
            return 0
        return int((self.new_finish - self.planned_finish).total_seconds())

    @property
    def effect(self) -> Effect:
        if self.planned_finish is None:
            return "new"
        if self.new_finish is None:
            return "left"
        if bool(self.planned_late_seconds) != bool(self.new_late_seconds):
            return "now_late" if self.new_late_seconds else "now_on_time"
        return "later" if self.moved_seconds > 0 else "earlier"


def baseline_in_reach(*, run: Run, user: User) -> Run | None:
    """The baseline of a what-if copy's run may be its original's, which this user may not be allowed to see."""
    baseline = run.baseline
    return baseline if baseline and reaches(user=user, code=baseline.plant.code) else None


def outlooks(orders: Rows[RunOrder]) -> dict[str, Outlook]:
    """By today's references, which are the same in two runs after a rename, and in a plant and its what-if copy."""
    rows = orders.labelled().values_list("shown_reference", *Outlook._fields)
    return {reference: Outlook(*columns) for reference, *columns in rows}


def order_changes(*, run: Run) -> list[OrderChange]:
    """The orders that are new, have left or finish at another time, those that matter most first."""
    if (baseline := run.baseline) is None:
        return []
    old_rows, new_rows = baseline.orders, run.orders
    if run.base_id and run.base_id in (baseline.pk, baseline.base_id):
        # Of the rows that two drafts share, none can differ.
        own = RunOrder.objects.filter(run__in={run.pk, baseline.pk} - {run.base_id}).values("reference")
        old_rows, new_rows = old_rows.filter(reference__in=own), new_rows.filter(reference__in=own)
    before, after = outlooks(old_rows), outlooks(new_rows)

    changes = []
    for reference, new in after.items():
        if (old := before.pop(reference, None)) is None:
            changes.append(OrderChange(reference, new.due, None, new.finish, 0, new.late_seconds))
        elif new.finish != old.finish or bool(new.late_seconds) != bool(old.late_seconds):
            changes.append(OrderChange(reference, new.due, old.finish, new.finish, old.late_seconds, new.late_seconds))
    changes += [OrderChange(name, old.due, old.finish, None, old.late_seconds, 0) for name, old in before.items()]
    return sorted(changes, key=_rank)


def importance(late_seconds: list[int], moved_seconds: int) -> tuple[bool, bool, int]:
    """A sort key for an order that has this lateness in each of several runs.

    First come those that cross their due date, then those that are late by more or less, each furthest first.
    """
    crosses_due_date = any(late_seconds) and not all(late_seconds)
    return not crosses_due_date, len(set(late_seconds)) == 1, -abs(moved_seconds)


def _rank(change: OrderChange) -> tuple[bool, bool, tuple[bool, bool, int]]:
    """An order that has come or gone is most often why the plan was revised, so those come first."""
    lateness = [change.planned_late_seconds, change.new_late_seconds]
    return change.effect != "new", change.effect != "left", importance(lateness, change.moved_seconds)
