"""Reports from the shop floor: that an operation has started, has made so many pieces, is paused or is done."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal

from django.conf import settings
from django.db.models import Exists, OuterRef
from django.utils import timezone
from pydantic import Field

from scheduler.errors import Fault, Invalid
from scheduler.instants import show_instant
from scheduler.models import Action, OrderStatus, Pin, Plant, Progress, ProgressState, User
from scheduler.models.bulk import save_all
from scheduler.services.audit import Trace, differences, log_changes, stamp, writing
from scheduler.services.fields import AmountOrZero, Instant, Row, Seconds, validated
from scheduler.services.floor import transitions
from scheduler.services.floor.completion import close_if_over, store_completion
from scheduler.services.floor.operations import OperationRow, Way, look_up, ways_for
from scheduler.services.floor.published import PublishedLots
from scheduler.services.floor.transitions import DONE, STARTED
from scheduler.services.floor.units import Claim, Units
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots
from scheduler.services.records.kinds import require_rows


class ProgressRow(OperationRow):
    """The route, machine and unit are those of the published schedule, unless given."""

    state: Literal["started", "paused", "done"] = Field(description="`started` also resumes, and carries a count.")
    at: Instant | None = Field(None, description="Now, unless given. It may not lie in the future.")
    good_quantity: AmountOrZero | None = Field(None, description="The total so far, for this step of this lot.")
    scrap_quantity: AmountOrZero | None = Field(None, description="The total so far, for this step of this lot.")
    remaining_seconds: Seconds | None = Field(None, description="Working time left at `at`, if not as planned.")


def report_progress(*, plant: Plant, rows: Sequence[object], user: User | None) -> list[Progress]:
    """Record these reports, all or none. Returns each row's operation as it stands after all of them.

    They are taken by their times, so their order in the list means nothing. One that brings no news changes nothing.
    The steps before a reported one are done too. A lot's last step adds its pieces to the order's completed quantity.
    """
    require_rows(rows)
    with writing(plant) as plant:
        orders, context = look_up(plant, rows)
        batch = _Batch(plant, orders)
        faults: list[Fault] = []
        valid = {}
        for index, data in enumerate(rows):
            try:
                valid[index] = validated(ProgressRow, data, context, index)
            except Invalid as error:
                faults += error.faults

        reports = {}
        for index in sorted(valid, key=lambda index: batch.turn(valid[index])):
            try:
                reports[index] = batch.take(valid[index], index)
            except Invalid as error:
                faults += [Fault(fault.message, fault.field, index) for fault in error.faults]
        faults += Units(plant, orders).grant(batch.claims.values())
        if faults:
            raise Invalid(sorted(faults, key=lambda fault: fault.row or 0))
        batch.store(user)
    return [reports[index] for index in range(len(rows))]


class _Batch:
    """Applies reports to lots in memory, so that any number of them takes a fixed number of queries."""

    def __init__(self, plant: Plant, orders: dict[str, Lots]) -> None:
        self.plant = plant
        self.orders = orders
        self.now = timezone.now()
        self.published = PublishedLots(plant, orders)
        self.was_complete = {reference: lots.is_complete() for reference, lots in orders.items()}
        self.before: dict[str, tuple[Progress, Row]] = {}  # Each report that was looked at, as it was, by key.
        self.claims: dict[str, Claim] = {}  # Work that has started or moved, and so needs a free unit.

    def turn(self, row: ProgressRow) -> tuple[object, ...]:
        """Reports of one instant are taken in the order in which the work can have gone."""
        counted = (row.good_quantity or 0) + (row.scrap_quantity or 0)
        stage = ProgressState.values.index(row.state)
        return row.at or self.now, row.order, row.lot, row.step_number, stage, counted, row.model_dump_json()

    def take(self, row: ProgressRow, index: int) -> Progress:
        at = row.at or self.now
        if at > self.now + timedelta(seconds=settings.PETRISHOP_MAX_CLOCK_DRIFT_SECONDS):
            raise Invalid(f"{show_instant(at, self.plant.zone)} is in the future. Report it then.", field="at")
        lots = self.orders[row.order]
        ways = self._likeliest(row, ways_for(row, lots), lots.report_on(row.lot, row.step_number))
        counted = (row.good_quantity or 0) + (row.scrap_quantity or 0)
        if row.lot not in lots.begun:
            self._begin(lots, row, _only(ways))
        lot = lots.begun[row.lot]
        if lot.closing_report and row.step_number not in lot.reports:
            raise Invalid("This lot is over: it is complete, or all of it is scrapped.", field="lot")
        report = self._report(lot, row.step_number)

        before = transitions.fields_of(report)
        pieces_before = lot.pieces
        try:
            self._apply(lot, report, row, ways, index)
            if counted > lot.first_report.quantity:
                self._take_back_booked_pieces(lot)
            lot.recount()
        except Invalid:
            transitions.restore(report, before)  # Or the rows that follow would be refused for this one's fault.
            raise
        if not lot.pieces and not report.is_done:
            transitions.finish(report, at)
        if transitions.fields_of(report) == before:
            return report
        if lots.order.status == OrderStatus.CANCELLED:
            raise Invalid(f"Order {row.order} is cancelled.", field="order")
        transitions.remember(report, before)
        close_if_over(lot, report, was_empty=not pieces_before)
        if lot.pieces != pieces_before:
            self.published.recount(row.order)
        return report

    def store(self, user: User | None) -> None:
        traces = []
        for report, before in self.before.values():
            if transitions.fields_of(report) == before:
                continue
            logged = {name: getattr(report, name) for name in ("state", "good_quantity", "scrap_quantity")}
            changes = differences(before | {"state": before["state"] or None}, logged)
            traces.append(Trace(report, Action.UPDATED if report.pk else Action.CREATED, changes))
        reports = [trace.record for trace in traces]
        stamp(reports, user)
        save_all(reports)
        log_changes(self.plant, traces, user)

        same = {name: OuterRef(name) for name in ("order", "lot", "step_number")}
        Pin.objects.filter(Exists(Progress.objects.filter(pk__in=[report.pk for report in reports], **same))).delete()
        touched = {report.order.reference for report in reports if isinstance(report, Progress)}
        store_completion(self.plant, [(self.orders[name], self.was_complete[name]) for name in sorted(touched)], user)

    def _apply(self, lot: Lot, report: Progress, row: ProgressRow, ways: list[Way], index: int) -> None:
        at = row.at or self.now
        if report.is_done:
            is_news = transitions.amend(report, row.state, at, row.good_quantity, row.scrap_quantity)
            if is_news and len(ways) == 1:
                self._note_machine(report, row, ways[0])
            return

        way = _only(ways)
        was_running = report.state == STARTED
        self._finish_earlier_steps(lot, row, at)
        is_latest = transitions.is_latest(report, at)
        has_moved = (is_latest or row.state == DONE) and self._note_machine(report, row, way)
        transitions.count(report, row.state, at, row.good_quantity, row.scrap_quantity)
        if row.state == DONE:
            self._finish(report, at)
            return
        transitions.start_or_pause(report, row.state, at)
        transitions.estimate(report, row.remaining_seconds, row.at, self.now)
        if report.state == STARTED and (has_moved or not was_running):
            self.claims[report.key] = Claim(report, unit_given=row.unit is not None, row=index)

    def _likeliest(self, row: ProgressRow, ways: list[Way], known: Progress | None) -> list[Way]:
        planned = self.published.operation(row.order, row.lot, row.step_number)
        machine = planned.machine if planned else None
        if known and known.machine:
            machine = known.machine.code
        ways = [way for way in ways if planned and way.route.position == planned.route] or ways
        return [way for way in ways if way.machine.code == machine] or ways

    def _note_machine(self, report: Progress, row: ProgressRow, way: Way) -> bool:
        """Returns whether the work is somewhere else than was known."""
        place = report.machine_id, report.unit
        if report.machine_id != way.machine.pk:
            planned = self.published.operation(row.order, row.lot, row.step_number)
            report.machine = way.machine
            report.unit = 0
            if planned and planned.machine == way.machine.code and planned.unit < way.machine.capacity:
                report.unit = planned.unit
        if row.unit is not None:
            report.unit = row.unit
        return place != (report.machine_id, report.unit)

    def _finish_earlier_steps(self, lot: Lot, row: ProgressRow, at: datetime) -> None:
        numbers = set(lot.earlier[row.step_number])
        if lot.any_order and row.state == STARTED:
            numbers = {number for number, report in lot.reports.items() if report.state == STARTED} - {row.step_number}
        for number in sorted(numbers):
            report = self._report(lot, number)
            if not report.is_done:
                before = transitions.fields_of(report)
                self._finish(report, at)
                report.end_inferred = True
                report.good_counted = False
                transitions.remember(report, before)

    def _finish(self, report: Progress, at: datetime) -> None:
        if report.started_at and at < report.started_at:
            raise Invalid(f"{report} started later, at {show_instant(report.started_at, self.plant.zone)}.", field="at")
        transitions.finish(report, at)

    def _begin(self, lots: Lots, row: ProgressRow, way: Way) -> None:
        beginning = self.published.beginning_of(lots, row.lot)
        report = Progress(
            order=lots.order,
            lot=row.lot,
            step_number=row.step_number,
            route=way.route.position,
            lot_size=lots.size,
            **beginning._asdict(),
        )
        lots.begun[row.lot] = Lot(row.lot, way.route, {row.step_number: report})

    def _report(self, lot: Lot, step_number: int) -> Progress:
        """The record to change, made if there is none."""
        if step_number not in lot.reports:
            shared = ("order", "lot", "route", "lot_size", "quantity", "booked_before", "booked_within")
            columns = {name: getattr(lot.first_report, name) for name in shared}
            lot.reports[step_number] = Progress(step_number=step_number, **columns)
        for report in lot.reports.values():  # A count or an end may change any of them.
            if report.key not in self.before:
                self.before[report.key] = report, transitions.fields_of(report)
        return lot.reports[step_number]

    def _take_back_booked_pieces(self, lot: Lot) -> None:
        """The floor counts more than was left of the lot, so it counts the pieces that were booked as well."""
        for report in lot.reports.values():
            report.quantity += report.booked_within
            report.booked_before -= min(report.booked_before, report.booked_within)
            report.booked_within = 0


def _only(ways: list[Way]) -> Way:
    codes = dict.fromkeys(way.machine.code for way in ways)
    if len(codes) > 1:
        raise Invalid(f"Say on which machine: {' or '.join(codes)}.", field="machine")
    if len(ways) > 1:
        raise Invalid("Say which route this lot follows.", field="route")
    return ways[0]
