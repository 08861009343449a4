"""Reports from the shop floor: that an operation has started, has made so many pieces, is paused or is done."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from django.conf import settings
from django.utils import timezone
from pydantic import Field

from scheduler.errors import Fault, Invalid
from scheduler.instants import show_instant
from scheduler.models import OrderStatus, Plant, Progress, ProgressState, User
from scheduler.planned_scrap import pieces_in
from scheduler.services.audit import writing
from scheduler.services.fields import AmountOrZero, Instant, Row, Seconds, validated
from scheduler.services.floor import transitions
from scheduler.services.floor.completion import (
    close_if_over,
    finish_passed_steps,
    report_on,
    require_all_arrived,
    store_completion,
    store_reports,
)
from scheduler.services.floor.operations import OperationRow, Way, look_up, ways_for
from scheduler.services.floor.published import PublishedLots
from scheduler.services.floor.transitions import DONE, STARTED
from scheduler.services.floor.units import Claim, Units
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots
from scheduler.services.records.kinds import require_rows
from scheduler.services.records.spare_lots import hand_over_spare_lots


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
    The steps before a reported one are done too, unless they are under way. A lot that has passed all its steps adds
    its pieces to the order's completed quantity.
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
        faults += Units(plant, orders.values()).grant(batch.claims.values())
        if faults:
            raise Invalid(sorted(faults, key=lambda fault: fault.row or 0))
        batch.store(user)
    return [reports[index] for index in range(len(rows))]


def require_not_ahead(at: datetime, zone: ZoneInfo, *, field: str) -> None:
    if at > timezone.now() + timedelta(seconds=settings.PETRISHOP_MAX_CLOCK_DRIFT_SECONDS):
        raise Invalid(f"{show_instant(at, zone)} is in the future. Report it then.", field=field)


def require_one_step_at_a_time(lot: Lot, report: Progress) -> None:
    """Where the steps may run in any order, the lot is on one machine only."""
    for other in lot.reports.values() if lot.any_order else ():
        if other is not report and other.state == STARTED:
            raise Invalid(f"{other} is still running. Mark that as done or paused first.", field="step_number")


class _Batch:
    """Applies reports to lots in memory, so that any number of them takes a fixed number of queries."""

    def __init__(self, plant: Plant, orders: dict[str, Lots]) -> None:
        self.plant = plant
        self.orders = orders
        self.now = timezone.now()
        self.published = PublishedLots(plant, [lots.order.pk for lots in orders.values()])
        self.was_complete = {reference: lots.is_complete() for reference, lots in orders.items()}
        self.before: dict[object, Row] = {}  # Each stored report of the lots that were looked at, as it was.
        self.lots: dict[tuple[int, int], Lot] = {}  # Those lots.
        self.claims: dict[object, Claim] = {}  # Work that has started or moved, and so needs a free unit.

    def turn(self, row: ProgressRow) -> tuple[object, ...]:
        """Reports of one instant are taken in the order in which the work can have gone."""
        counted = (row.good_quantity or 0) + (row.scrap_quantity or 0)
        stage = ProgressState.values.index(row.state)
        return row.at or self.now, row.order, row.lot, row.step_number, stage, counted, row.model_dump_json()

    def take(self, row: ProgressRow, index: int) -> Progress:
        at = row.at or self.now
        require_not_ahead(at, self.plant.zone, field="at")
        lots = self.orders[row.order]
        ways = self.published.likeliest(lots, row.lot, ways_for(row, lots))
        if row.lot not in lots.begun:
            self._begin(lots, row, _only(ways))
        lot = lots.begun[row.lot]
        key = ways[0].step.key
        if lot.closing_report and key not in lot.reports:
            raise Invalid("This lot is over: it is complete, or all of it is scrapped.", field="lot")
        if self.lots.setdefault((lots.order.pk, lot.number), lot).first_report.operation not in self.before:
            self.before |= {other.operation: transitions.fields_of(other) for other in lot.reports.values()}
        report = report_on(lot, key)

        before = transitions.fields_of(report)
        pieces_before, good_before = lot.pieces, lot.good
        try:
            self._apply(lot, report, row, ways, index)
            if not lot.closing_report:
                finish_passed_steps(lot, at)
            if (row.good_quantity or 0) + (row.scrap_quantity or 0) > lot.first_report.quantity:
                self._take_back_booked_pieces(lot)
            lot.recount()
            require_all_arrived(lot, report)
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
        if lot.good != good_before:
            self.published.recount(lots.order.pk)
        return report

    def store(self, user: User | None) -> None:
        reports = [report for lot in self.lots.values() for report in lot.reports.values()]
        changed = store_reports(self.plant, [(report, self.before.get(report.operation)) for report in reports], user)

        touched = {report.order.reference for report in changed}
        store_completion(self.plant, [(self.orders[name], self.was_complete[name]) for name in sorted(touched)], user)
        hand_over_spare_lots(self.plant, [report.order for report in changed if report.is_done], user)

    def _apply(self, lot: Lot, report: Progress, row: ProgressRow, ways: list[Way], index: int) -> None:
        at = row.at or self.now
        if row.state != DONE and _may_still_run(lot, report):
            transitions.restore(report, {"state": ProgressState.WAITING, "good_quantity": 0})
            transitions.reopen(report)
        if report.is_done:
            is_news = transitions.amend(report, row.state, at, row.good_quantity, row.scrap_quantity)
            if is_news and len(ways) == 1:
                self._note_machine(report, row, ways[0])
            return

        way = _only(ways)
        was_running = report.state == STARTED
        is_latest = transitions.is_latest(report, at)
        has_moved = (is_latest or row.state == DONE) and self._note_machine(report, row, way)
        good = row.good_quantity
        if good is None and row.state == DONE and report.overrun and report.good_quantity >= lot.pieces:
            good = report.good_quantity  # Or the 53 that it has counted would become the 50 that were cut.
        transitions.count(report, row.state, at, good, row.scrap_quantity)
        if row.state == DONE:
            if report.started_at and at < report.started_at:
                started = show_instant(report.started_at, self.plant.zone)
                raise Invalid(f"{report} started later, at {started}.", field="at")
            transitions.finish(report, at)
            return
        transitions.start_or_pause(report, row.state, at)
        transitions.estimate(report, row.remaining_seconds, row.at, self.now)
        if report.state == STARTED and (has_moved or not was_running):
            require_one_step_at_a_time(lot, report)
            self.claims[report.operation] = Claim(report, unit_given=row.unit is not None, row=index)

    def _note_machine(self, report: Progress, row: ProgressRow, way: Way) -> bool:
        """Returns whether the work is somewhere else than was known."""
        place = report.machine_id, report.unit
        if report.machine_id != way.machine.pk:
            planned = self.published.operation(*report.operation)
            if report.state == ProgressState.PAUSED:
                report.is_timed = False
            report.machine = way.machine
            report.unit = 0
            if planned and planned.machine_id == way.machine.pk and planned.unit < way.machine.capacity:
                report.unit = planned.unit
        if row.unit is not None:
            report.unit = row.unit
        return place != (report.machine_id, report.unit)

    def _begin(self, lots: Lots, row: ProgressRow, way: Way) -> None:
        good, booked_before, booked_within = self.published.beginning_of(lots, row.lot)
        pieces = max(pieces_in(list(way.route.steps.all()), good, whole=lots.in_whole_pieces).values())
        report = Progress(
            order=lots.order,
            lot=row.lot,
            step_key=way.step.key,
            step_number=way.step.number,
            route=way.route.position,
            lot_size=lots.size,
            quantity=pieces,
            allowance=pieces - good,
            booked_before=booked_before,
            booked_within=booked_within,
        )
        lots.begun[row.lot] = Lot(row.lot, way.route, {way.step.key: report})

    def _take_back_booked_pieces(self, lot: Lot) -> None:
        """The floor counts more than was left of the lot, so it counts the pieces that were booked as well."""
        for report in lot.reports.values():
            report.quantity += report.booked_within
            report.booked_before -= min(report.booked_before, report.booked_within)
            report.booked_within = 0


def _may_still_run(lot: Lot, report: Progress) -> bool:
    """Its end was only a guess, from a later step that may be working on its first pieces."""
    later = lot.reports_after(report.step_key)
    is_confirmed = any(other.is_done and not other.end_inferred for other in later)
    return transitions.is_only_implied(report) and not is_confirmed and not lot.closing_report


def _only(ways: list[Way]) -> Way:
    codes = dict.fromkeys(way.machine.code for way in ways)
    if len(codes) > 1:
        raise Invalid(f"Say on which machine: {' or '.join(codes)}.", field="machine")
    if len(ways) > 1:
        raise Invalid("Say which route this lot follows.", field="route")
    return ways[0]
