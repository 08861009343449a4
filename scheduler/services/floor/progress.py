"""Shop-floor feedback: operations that have started or are done. A replan goes on from there."""

from collections.abc import Sequence
from datetime import datetime
from itertools import count
from typing import Literal

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from pydantic import Field

from scheduler.errors import Conflict, Fault, Invalid
from scheduler.instants import show_instant
from scheduler.models import Action, Order, OrderStatus, Pin, Plant, Progress, ProgressState, RunOperation, User
from scheduler.services.audit import Trace, log_changes, require_current, stamp, writing
from scheduler.services.fields import MAX_COUNT, Instant, Row, Seconds, validated
from scheduler.services.floor.lots import Lots, load_lots
from scheduler.services.floor.operations import OperationRow, Way, look_up, ways_for
from scheduler.services.records.kinds import require_rows
from scheduler.services.records.orders import ORDERS

STARTED, DONE = ProgressState.STARTED, ProgressState.DONE
_COLUMNS = [field.name for field in Progress._meta.fields if not field.primary_key]


class ProgressRow(OperationRow):
    """The route, machine and unit are those of the published schedule, unless given."""

    state: Literal["started", "done"]
    at: Instant | None = Field(None, description="Now, unless given.")
    remaining_seconds: Seconds | None = Field(None, description="Working time left at `at`, if not as planned.")


def report_progress(*, plant: Plant, rows: Sequence[object], user: User | None) -> list[Progress]:
    """Record these reports in turn, all or none. One that brings no news changes nothing.

    The steps before a reported one are done too. A lot's last step adds its pieces to the order's completed quantity.
    """
    require_rows(rows)
    with writing(plant) as plant:
        orders, context = look_up(plant, rows)
        floor, reports, faults = _Floor(plant, orders), [], []
        for index, data in enumerate(rows):
            try:
                reports.append(floor.take(validated(ProgressRow, data, context)))
            except Invalid as error:
                faults += [Fault(fault.message, fault.field, index) for fault in error.faults]
        if faults:
            raise Invalid(faults)
        floor.store(user)
    return reports


def undo_progress(*, progress: Progress, user: User | None) -> None:
    """Take back a lot's latest report: done becomes started again where it can, and started becomes not begun."""
    with writing(progress.order.plant) as plant:
        require_current(progress, None)
        [lots] = load_lots(plant, Order.objects.filter(pk=progress.order_id)).values()
        reports, route = lots.reports[progress.lot], lots.route_of(progress.lot)
        report, closing = reports[progress.step_number], lots.closing_report(progress.lot)
        if route and not route.any_order and max(reports) > report.step_number:
            raise Conflict(f"Undo step {max(reports)} of this lot first.")
        if closing:
            closing.closed_lot = False
            closing.save(update_fields=["closed_lot"])
            ORDERS.write(plant, [_completion(lots.order, lots.order.completed_quantity - report.quantity)], user)
        same_unit = Q(machine=report.machine, unit=report.unit, order__status=OrderStatus.OPEN)
        rivals = Progress.objects.filter(same_unit | Q(order=lots.order, lot=report.lot), state=STARTED)
        if report.state == DONE and report.started_at and not rivals.exists():
            report.state, report.finished_at = STARTED, None
            stamp([report], user)
            report.save()
            log_changes(plant, [Trace(report, Action.UPDATED, {"state": [DONE, STARTED]})], user)
        else:
            log_changes(plant, [Trace(report, Action.DELETED, {})], user)
            report.delete()


def _completion(order: Order, completed: int) -> Row:
    row = {"reference": order.reference, "completed_quantity": min(max(0, completed), MAX_COUNT)}
    if order.status in (OrderStatus.OPEN, OrderStatus.DONE) and completed < order.completed_quantity:
        return row | {"status": OrderStatus.DONE if completed >= order.quantity else OrderStatus.OPEN}
    return row | {"status": OrderStatus.DONE} if completed >= order.quantity else row


class _Floor:
    """The state of the floor while a batch of reports is applied, so that a batch takes a fixed number of queries."""

    def __init__(self, plant: Plant, orders: dict[str, Lots]) -> None:
        self.plant, self.orders, self.now = plant, orders, timezone.now()
        running = Progress.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN, state=STARTED)
        self.running = {(report.machine_id, report.unit): report for report in running.select_related("order")}
        planned = RunOperation.objects.filter(run=plant.publications.values("run")[:1], order_reference__in=orders)
        self.planned = {
            (order, lot, number): (route, machine, unit)
            for order, lot, number, route, machine, unit in planned.values_list(
                "order_reference", "lot", "step_number", "route", "machine_code", "unit"
            )
        }
        self.completed_before = {name: lots.order.completed_quantity for name, lots in orders.items()}
        self.touched: dict[str, tuple[Progress, str | None]] = {}  # With its state before, by key.

    def take(self, row: ProgressRow) -> Progress:
        lots, at = self.orders[row.order], row.at or self.now
        ways = ways_for(row, lots)
        known = lots.reports.get(row.lot, {}).get(row.step_number)
        if known and not self._is_news(row, known):
            return known
        if lots.order.status == OrderStatus.CANCELLED:
            raise Invalid(f"Order {row.order} is cancelled.", field="order")
        way = self._choose(row, ways, known)
        self._finish_earlier_steps(lots, row, way, at)
        report = self._report(lots, row.lot, way.route.position, row.step_number)
        if row.state == DONE:
            self._finish(report, at)
            if not report.machine_id or row.machine not in (None, report.machine and report.machine.code):
                report.machine, report.unit = way.machine, self._preferred_unit(row, way)
        else:
            self._start(report, row, way, at)
        if lots.is_finished(row.lot) and not lots.closing_report(row.lot):
            report.closed_lot = True
            lots.order.completed_quantity += report.quantity
        return report

    def store(self, user: User | None) -> None:
        reports = [report for report, _ in self.touched.values()]
        stamp(reports, user)
        # A lot may have one started step only, so the steps that end are written before those that begin.
        reports.sort(key=lambda report: report.state == STARTED)
        for batch in ([report for report in reports if report.pk], [report for report in reports if not report.pk]):
            Progress.objects.bulk_create(batch, update_conflicts=True, unique_fields=["pk"], update_fields=_COLUMNS)
        traces = [
            Trace(report, Action.UPDATED if before else Action.CREATED, {"state": [before, report.state]})
            for report, before in self.touched.values()
        ]
        log_changes(self.plant, traces, user)
        same = {name: OuterRef(name) for name in ("order", "lot", "step_number")}
        Pin.objects.filter(Exists(Progress.objects.filter(pk__in=[report.pk for report in reports], **same))).delete()
        grown = [
            lots.order
            for name, lots in self.orders.items()
            if lots.order.completed_quantity != self.completed_before[name]
        ]
        ORDERS.write(self.plant, [_completion(order, order.completed_quantity) for order in grown], user)

    def _is_news(self, row: ProgressRow, known: Progress) -> bool:
        if known.state != STARTED or row.state == DONE:
            return known.state != DONE
        moved = row.machine not in (None, known.machine and known.machine.code) or row.unit not in (None, known.unit)
        same_estimate = row.remaining_seconds == known.remaining_seconds and row.at in (None, known.remaining_at)
        began_sooner = bool(row.at and known.started_at and row.at < known.started_at)
        return moved or began_sooner or not (row.remaining_seconds is None or same_estimate)

    def _choose(self, row: ProgressRow, ways: list[Way], known: Progress | None) -> Way:
        route, machine, _ = self.planned.get((row.order, row.lot, row.step_number), (None, None, None))
        if known and known.machine:
            machine = known.machine.code
        ways = [way for way in ways if way.route.position == route] or ways
        ways = [way for way in ways if way.machine.code == machine] or ways
        if len(codes := dict.fromkeys(way.machine.code for way in ways)) > 1:
            raise Invalid(f"Say on which machine: {' or '.join(codes)}.", field="machine")
        if len(ways) > 1:
            raise Invalid("Say which route this lot follows.", field="route")
        return ways[0]

    def _preferred_unit(self, row: ProgressRow, way: Way) -> int:
        _, machine, unit = self.planned.get((row.order, row.lot, row.step_number), (None, None, 0))
        planned = unit if machine == way.machine.code and unit < way.machine.capacity else 0
        return planned if row.unit is None else row.unit

    def _finish_earlier_steps(self, lots: Lots, row: ProgressRow, way: Way, at: datetime) -> None:
        reports = lots.reports.get(row.lot, {})
        numbers = [] if way.route.any_order else [s.number for s in way.route.steps.all() if s.number < row.step_number]
        if row.state == STARTED:
            numbers += [n for n, report in reports.items() if report.state == STARTED and n != row.step_number]
        for number in dict.fromkeys(numbers):
            if number not in reports or reports[number].state != DONE:
                self._finish(self._report(lots, row.lot, way.route.position, number), at)

    def _report(self, lots: Lots, lot: int, route: int, number: int) -> Progress:
        """The record to change, made if there is none."""
        report = lots.reports.get(lot, {}).get(number)
        if report is None:
            quantity = lots.quantity
            size = min(lots.size or quantity, quantity)
            begun = next(iter(lots.reports.get(lot, {}).values()), None)
            pieces = begun.quantity if begun else min(size, quantity - lot * size)
            report = Progress(
                order=lots.order, lot=lot, step_number=number, route=route, lot_size=size, quantity=pieces
            )
            lots.reports.setdefault(lot, {})[number] = report
        self.touched.setdefault(report.key, (report, report.state or None))
        return report

    def _finish(self, report: Progress, at: datetime) -> None:
        if report.started_at and at < report.started_at:
            raise Invalid(f"{report} started later, at {show_instant(report.started_at, self.plant.zone)}.", field="at")
        self._vacate(report)
        report.state, report.finished_at = DONE, at
        report.ready_at = report.remaining_seconds = report.remaining_at = None

    def _start(self, report: Progress, row: ProgressRow, way: Way, at: datetime) -> None:
        self._vacate(report)
        machine = way.machine
        unit = report.unit if report.machine == machine and row.unit is None else self._preferred_unit(row, way)
        if rival := self.running.get((machine.pk, unit)):
            unit = next(other for other in count() if (machine.pk, other) not in self.running)
            if row.unit is not None or unit >= machine.capacity:
                raise Invalid(f"{machine} is still running {rival}. Mark that as done first.", field="machine")
        report.state, report.machine, report.unit = STARTED, machine, unit
        report.started_at, report.ready_at = min(report.started_at or at, at), None
        if row.remaining_seconds is not None:
            report.remaining_seconds, report.remaining_at = row.remaining_seconds, at
        self.running[machine.pk, unit] = report

    def _vacate(self, report: Progress) -> None:
        if report.state == STARTED:
            self.running.pop((report.machine_id, report.unit), None)
