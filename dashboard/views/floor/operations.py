"""What the shop floor's pages share: each machine's work, the operation that a form is about, and the buttons."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.contrib import messages
from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, Func, OuterRef, QuerySet
from django.http import Http404, HttpRequest

from dashboard import wording
from dashboard.views.common.access import user_of
from scheduler.errors import Conflict
from scheduler.models import UNDER_WAY, Machine, OrderStatus, Pin, Plant, Progress, ProgressState, Run, RunOperation
from scheduler.operation_names import operation_label
from scheduler.services.fields import validated
from scheduler.services.floor.operations import OperationRow, Way, look_up, ways_for
from scheduler.services.floor.progress import report_progress
from scheduler.services.floor.undo import undo_progress
from scheduler.services.floor.work_list import waiting_operations
from scheduler.services.records.downtime import with_down_until

NEXT_A_MACHINE = 3
_BUTTONS = ("started", "count", "paused", "done", "undo")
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


class ReportedOperation(NamedTuple):
    report: Progress
    planned: RunOperation | None


@dataclass
class Station:
    """A machine with the work that it finished last, has under way and is to do next."""

    machine: Machine
    reported: list[ReportedOperation] = field(default_factory=list)
    waiting: list[RunOperation] = field(default_factory=list)


def reports_of(plant: Plant) -> QuerySet[Progress]:
    reports = Progress.objects.filter(order__plant=plant).exclude(state=ProgressState.WAITING)
    return reports.select_related("order__job_type", "machine")


def pins_of(plant: Plant) -> QuerySet[Pin]:
    return Pin.objects.filter(order__plant=plant).select_related("order", "machine")


def press(request: HttpRequest, plant: Plant, **more: str) -> None:
    """Each button sends an operation's key under its own name. `more` goes into the report."""
    button = next((name for name in _BUTTONS if name in request.POST), "")
    name = OperationName.of(request.POST.get(button, ""))
    known = name.among(reports_of(plant))
    if button == "undo":
        _undo(request, name, known)
        return
    state = button
    if button == "count":
        if not (known and known.is_under_way):
            raise Conflict(f"{name} is no longer under way, so that count was not stored.")
        state = known.state
    [report] = report_progress(plant=plant, rows=[name._asdict() | {"state": state, **more}], user=user_of(request))
    counts = f"{wording.number(report.good_quantity)} good, {wording.number(report.scrap_quantity)} scrapped"
    has_counts = report.good_counted or report.scrap_quantity
    messages.success(request, f"{name} is {report.state}{f': {counts}' if has_counts else ''}.")


def _undo(request: HttpRequest, name: OperationName, known: Progress | None) -> None:
    """A second tap on the same button must not take back a second report."""
    if known is None:
        raise Conflict(f"The report on {name} has already been taken back.")
    if request.POST.get("version", str(known.version)) != str(known.version):
        raise Conflict(f"{name} has changed since this page was loaded, so nothing was taken back.")
    undo_progress(progress=known, user=user_of(request))
    messages.success(request, f"The last report on {name} is taken back.")


def waiting_with_pins(run: Run) -> QuerySet[RunOperation]:
    same = {
        "order__reference": OuterRef("order_reference"),
        "lot": OuterRef("lot"),
        "step_number": OuterRef("step_number"),
    }
    return waiting_operations(run).annotate(has_pin=Exists(pins_of(run.plant).filter(**same)))


def next_operations(run: Run) -> QuerySet[RunOperation]:
    """Each machine's queue is read only as far as it is shown."""
    waiting = waiting_with_pins(run)
    first = ArraySubquery(waiting.filter(machine_code=OuterRef("code")).values("pk")[:NEXT_A_MACHINE])
    return waiting.filter(pk__in=run.machines.annotate(next=Func(first, function="unnest")).values("next"))


def current_reports(plant: Plant) -> QuerySet[Progress]:
    """All that is under way, and what each machine finished last."""
    reports = reports_of(plant).filter(machine__isnull=False)
    done = reports.filter(state=ProgressState.DONE).order_by("machine_id", "-updated_at", "-id").distinct("machine_id")
    running = reports.filter(state__in=UNDER_WAY, order__status=OrderStatus.OPEN)
    return (running | reports.filter(pk__in=done.values("pk"))).order_by("state", "unit")


def stations(run: Run, reports: list[Progress], waiting: list[RunOperation]) -> list[Station]:
    """The machines that have any of this work."""
    planned = {op.key: op for op in run.operations.filter(order_reference__in={r.order.reference for r in reports})}
    machines = with_down_until(run.plant.machines.order_by("id"))
    found = {machine.code: Station(machine) for machine in machines}
    for report in reports:
        if report.machine:
            found[report.machine.code].reported.append(ReportedOperation(report, planned.get(report.key)))
    for operation in waiting:
        found.setdefault(operation.machine_code, Station(Machine(code=operation.machine_code))).waiting.append(
            operation
        )
    return [station for station in found.values() if station.reported or station.waiting]
