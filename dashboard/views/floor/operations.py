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
from scheduler.errors import Conflict, Stale
from scheduler.models import UNDER_WAY, Machine, Pin, Plant, Progress, ProgressState, Run, RunMove, RunOperation
from scheduler.models.base import Quantity
from scheduler.models.floor import OperationNote
from scheduler.operation_names import operation_label
from scheduler.services.audit import writing
from scheduler.services.fields import Row, is_storable
from scheduler.services.floor.operations import OperationRow, Way, ways_for
from scheduler.services.floor.progress import report_progress
from scheduler.services.floor.undo import undo_progress
from scheduler.services.floor.units import ON_THE_FLOOR
from scheduler.services.floor.work_list import machine_of, planned_for, waiting_operations
from scheduler.services.lots.orders import load_lots
from scheduler.services.records.downtime import with_down_until

NEXT_A_MACHINE = 3
_BUTTONS = ("started", "count", "paused", "done", "done_short", "undo")
_AS_IT_IS = "any"  # A key in an address names no version.
_ID = "([0-9]{1,10})"
_BY_IDS = re.compile(f"{_ID}-{_ID}-{_ID}(?:-([0-9]+-[0-9]+))?")
_BY_LABELS = re.compile(rf"(.+)/{_ID}/{_ID}", re.DOTALL)


def token_of(operation: RunOperation | RunMove | OperationNote) -> str:
    """Names an operation by its ids, so that a button means the same after a step is renumbered or an order renamed.

    A report's also has its version, so that a button on an old page changes nothing that the page did not show.
    """
    ids = f"{operation.order_id}-{operation.lot}-{operation.step_key}"
    return f"{ids}-{_version(operation)}" if isinstance(operation, Progress) else ids


def _version(report: Progress) -> str:
    return f"{report.pk}-{report.version}"


class Target(NamedTuple):
    """The operation that a button or a form is about."""

    order_id: int
    lot: int
    step_key: int
    labels: Row  # As services name it today.
    ways: list[Way]
    report: Progress | None
    seen: str | None  # The version of the report that the page showed.

    @classmethod
    def find(cls, plant: Plant, name: str) -> "Target":
        """`name` is a token, or a key such as SO-1/0/10. Refuses if the operation is no more."""
        if parts := _BY_IDS.fullmatch(name):
            orders, attribute, seen = plant.orders.filter(pk=int(parts[1])), "key", parts[4]
        elif is_storable(name) and (parts := _BY_LABELS.fullmatch(name)):
            orders, attribute, seen = plant.orders.filter(reference=parts[1]), "number", _AS_IT_IS
        else:
            raise Http404("There is no such operation.")
        lots = next(iter(load_lots(orders).values()), None)
        if lots is None:
            raise Stale("That order has been deleted or renamed in the meantime.")
        lot = int(parts[2])
        steps = [step for route in lots.routes_for(lot) for step in route.steps.all()]
        step = next((step for step in steps if getattr(step, attribute) == int(parts[3])), None)
        if step is None:
            raise Stale(f"The route of {lots.order} has changed, and no longer has that step.")
        labels: Row = {"order": lots.order.reference, "lot": lot, "step_number": step.number}
        ways = ways_for(OperationRow.model_construct(**labels), lots)
        if any(way.step.key != step.key for way in ways):  # In another route, that number is another step.
            ways = [way for way in ways if way.step.key == step.key]
            labels["route"] = step.route.position
        report = lots.report_on(lot, step.key)
        return cls(lots.order.pk, lot, step.key, labels, ways, report if report and report.has_begun else None, seen)

    def __str__(self) -> str:
        return operation_label(self.labels["order"], self.lot, self.labels["step_number"])

    @property
    def token(self) -> str:
        return token_of(self.report) if self.report else f"{self.order_id}-{self.lot}-{self.step_key}"

    def among(self, rows: QuerySet[Any]) -> Any:
        """Its pin, or its place in a run."""
        return rows.filter(order=self.order_id, lot=self.lot, step_key=self.step_key).first()

    def planned_in(self, run: Run | None) -> RunOperation | None:
        return self.among(run.operations.labelled()) if run else None

    def require_as_seen(self, outcome: str) -> None:
        if self.seen not in (_AS_IT_IS, _version(self.report) if self.report else None):
            now = f"It is {standing(self.report)}." if self.report else "Its report has been taken back."
            raise Stale(f"{self} has changed since this page was loaded, so {outcome}. {now}")


class ReportedOperation(NamedTuple):
    report: Progress
    planned: RunOperation | None
    pieces: Quantity


@dataclass
class Station:
    """A machine with the work that it finished last, has under way and is to do next."""

    machine: Machine
    reported: list[ReportedOperation] = field(default_factory=list)
    waiting: list[RunOperation] = field(default_factory=list)


def reports_of(plant: Plant) -> QuerySet[Progress]:
    reports = Progress.objects.filter(order__plant=plant).exclude(state=ProgressState.WAITING)
    return reports.select_related("order__job_type", "machine").defer("history")


def pins_of(plant: Plant) -> QuerySet[Pin]:
    return Pin.objects.filter(order__plant=plant).select_related("order", "machine")


def standing(report: Progress) -> str:
    """Such as `started: 30 good, 1 scrapped`."""
    counts = f"{wording.number(report.good_quantity)} good, {wording.number(report.scrap_quantity)} scrapped"
    return f"{report.state}: {counts}" if report.good_counted or report.scrap_quantity else report.state


def press(request: HttpRequest, plant: Plant, **more: str) -> None:
    """Each button sends an operation's token under its own name. `more` goes into the report."""
    button = next((name for name in _BUTTONS if name in request.POST), "")
    with writing(plant) as plant:
        target = Target.find(plant, request.POST.get(button, ""))
        known = target.report
        if button == "undo":
            if known is None:
                raise Conflict(f"The report on {target} has already been taken back.")
            target.require_as_seen("nothing was taken back")
            undo_progress(progress=known, user=user_of(request))
            messages.success(request, f"The last report on {target} is taken back.")
            return

        target.require_as_seen("nothing was stored")
        row: Row = {"state": button}
        if button in ("count", "done_short"):
            if not (known and known.is_under_way):
                raise Conflict(f"{target} is not under way, so that count was not stored.")
            row = (
                {"state": known.state} if button == "count" else {"state": "done", "good_quantity": known.good_quantity}
            )
        [report] = report_progress(plant=plant, rows=[target.labels | row | more], user=user_of(request))
    messages.success(request, f"{target} is {standing(report)}.")


def waiting_with_pins(run: Run) -> QuerySet[RunOperation]:
    same = {name: OuterRef(name) for name in ("order", "lot", "step_key")}
    return waiting_operations(run).annotate(has_pin=Exists(Pin.objects.filter(**same)))


def next_operations(run: Run) -> QuerySet[RunOperation]:
    """Each machine's queue is read only as far as it is shown."""
    first = ArraySubquery(waiting_operations(run).filter(machine=OuterRef("pk")).values("pk")[:NEXT_A_MACHINE])
    ids = run.plant.machines.annotate(next=Func(first, function="unnest")).values_list("next", flat=True)
    return waiting_with_pins(run).filter(pk__in=list(ids))


def current_reports(plant: Plant) -> QuerySet[Progress]:
    """All that is under way, and what each machine finished last."""
    reports = reports_of(plant).filter(machine__isnull=False)
    done = reports.filter(state=ProgressState.DONE).order_by("machine_id", "-updated_at", "-id").distinct("machine_id")
    running = reports.filter(state__in=UNDER_WAY, order__status__in=ON_THE_FLOOR)
    return (running | reports.filter(pk__in=done.values("pk"))).order_by("state", "unit")


def stations(run: Run, reports: list[Progress], waiting: list[RunOperation], only: str = "") -> list[Station]:
    """The machines that have any of this work, or `only` the one with that code."""
    planned = planned_for(reports, run)
    orders = load_lots({report.order for report in reports})
    machines = with_down_until(run.plant.machines.order_by("id"))
    found: dict[int | None, Station] = {machine.pk: Station(machine) for machine in machines}
    for report in reports:
        operation = planned.get(report.operation)
        if station := found.get(machine_of(report, operation, run)) or found.get(report.machine_id):
            lot = orders[report.order_id].begun.get(report.lot)
            if lot and report.step_key in lot.reports:  # Or it has just been taken back.
                station.reported.append(ReportedOperation(report, operation, lot.pieces_in_all(report.step_key)))
    for operation in waiting:
        deleted = Station(Machine(code=operation.machine_code))
        found.setdefault(operation.machine_id, deleted).waiting.append(operation)
    shown = (station for station in found.values() if only in ("", station.machine.code))
    return [station for station in shown if station.reported or station.waiting]
