"""What the shop floor's pages show: each machine's work, and the operation that a form is about."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, Func, OuterRef, QuerySet
from django.http import Http404

from scheduler.models import Machine, OrderStatus, Pin, Plant, Progress, ProgressState, Run, RunOperation
from scheduler.operation_names import operation_label
from scheduler.services.fields import validated
from scheduler.services.floor.operations import OperationRow, Way, look_up, ways_for
from scheduler.services.records.downtime import with_down_until

NEXT_A_MACHINE = 3
_KEY = re.compile(r"([^\0]+)/([0-9]{1,10})/([0-9]{1,10})")


class OperationName(NamedTuple):
    """Pages name an operation by its key, which means the same in every run."""

    order: str
    lot: int
    step_number: int

    @classmethod
    def of(cls, key: str) -> "OperationName":
        if not (parts := _KEY.fullmatch(key)):
            raise Http404("There is no such operation.")
        return cls(parts[1], int(parts[2]), int(parts[3]))

    def __str__(self) -> str:
        return operation_label(*self)

    def ways(self, plant: Plant) -> list[Way]:
        """Refuses with `Invalid` if its order or route has changed so that the operation is no more."""
        orders, context = look_up(plant, [self._asdict()])
        row = validated(OperationRow, self._asdict(), context)
        return ways_for(row, orders[row.order])

    def among(self, notes: QuerySet[Any]) -> Any:
        """Its pin or its report, if these hold one."""
        return notes.filter(order__reference=self.order, lot=self.lot, step_number=self.step_number).first()

    def planned_in(self, run: Run | None) -> RunOperation | None:
        same = {"order_reference": self.order, "lot": self.lot, "step_number": self.step_number}
        return run.operations.filter(**same).first() if run else None


class Reported(NamedTuple):
    report: Progress
    planned: RunOperation | None


@dataclass
class Station:
    """A machine with the work that it finished last, has under way and is to do next."""

    machine: Machine
    reported: list[Reported] = field(default_factory=list)
    waiting: list[RunOperation] = field(default_factory=list)


def reports_of(plant: Plant) -> QuerySet[Progress]:
    reports = Progress.objects.filter(order__plant=plant).exclude(state=ProgressState.WAITING)
    return reports.select_related("order__job_type", "machine")


def pins_of(plant: Plant) -> QuerySet[Pin]:
    return Pin.objects.filter(order__plant=plant).select_related("order", "machine")


def waiting_operations(run: Run) -> QuerySet[RunOperation]:
    """The run's operations that have not begun, of orders that are still open."""
    same = {
        "order__reference": OuterRef("order_reference"),
        "lot": OuterRef("lot"),
        "step_number": OuterRef("step_number"),
    }
    is_open = run.plant.orders.filter(reference=OuterRef("order_reference"), status=OrderStatus.OPEN)
    waiting = run.operations.filter(Exists(is_open), ~Exists(reports_of(run.plant).filter(**same)))
    return waiting.annotate(has_pin=Exists(pins_of(run.plant).filter(**same))).defer("work_times", "setup_times")


def next_operations(run: Run) -> QuerySet[RunOperation]:
    """Each machine's queue is read only as far as it is shown."""
    waiting = waiting_operations(run)
    first = ArraySubquery(waiting.filter(machine_code=OuterRef("code")).values("pk")[:NEXT_A_MACHINE])
    return waiting.filter(pk__in=run.machines.annotate(next=Func(first, function="unnest")).values("next"))


def current_reports(plant: Plant) -> QuerySet[Progress]:
    """All that is under way, and what each machine finished last."""
    reports = reports_of(plant).filter(machine__isnull=False)
    done = reports.filter(state=ProgressState.DONE).order_by("machine_id", "-updated_at", "-id").distinct("machine_id")
    running = reports.filter(state=ProgressState.STARTED, order__status=OrderStatus.OPEN)
    return (running | reports.filter(pk__in=done.values("pk"))).order_by("state", "unit")


def stations(run: Run, reports: list[Progress], waiting: list[RunOperation]) -> list[Station]:
    """The machines that have any of this work."""
    planned = {op.key: op for op in run.operations.filter(order_reference__in={r.order.reference for r in reports})}
    machines = with_down_until(run.plant.machines.order_by("id"))
    found = {machine.code: Station(machine) for machine in machines}
    for report in reports:
        if report.machine:
            found[report.machine.code].reported.append(Reported(report, planned.get(report.key)))
    for operation in waiting:
        found.setdefault(operation.machine_code, Station(Machine(code=operation.machine_code))).waiting.append(
            operation
        )
    return [station for station in found.values() if station.reported or station.waiting]
