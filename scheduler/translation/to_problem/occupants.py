"""Which lot is on which machine at tick 0, and how much work it has left there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from scheduler.instants import TickGrid
from scheduler.operation_names import operation_label
from scheduler.translation import snapshot
from scheduler.translation.to_problem.master_data import whole_ticks
from scheduler.translation.to_problem.working_time import WorkingTime

LotKey = tuple[str, int]


class Occupant(NamedTuple):
    """A lot on a unit: running a step, or finished with it on a blocking machine."""

    order: snapshot.Order
    lot: snapshot.BegunLot
    report: snapshot.Report
    step: snapshot.Step
    machine: snapshot.Machine
    remaining: int  # Working ticks.

    @property
    def needs(self) -> tuple[snapshot.Need, ...]:
        """A running step is past its setup."""
        return self.step.staying_crews if self.remaining else ()


class Occupancy:
    """`occupants` holds each lot's places, and `notices` name the reports that cannot be true any more."""

    def __init__(self, plant: snapshot.Plant, orders: Sequence[snapshot.Order], grid: TickGrid) -> None:
        self.plant = plant
        self.grid = grid
        self.occupants: dict[LotKey, list[Occupant]] = defaultdict(list)
        self.on_unit: dict[tuple[str, int], list[Occupant]] = defaultdict(list)
        self.notices: list[str] = []
        self._used: dict[str, Decimal] = defaultdict(Decimal)

        begun = [(order, lot) for order in orders for lot in order.begun_lots]
        starts = [report.started_at for _, lot in begun for report in lot.under_way if report.started_at]
        self._past = WorkingTime.in_seconds(plant.machine_named, plant.zone, min([grid.start, *starts]), grid.start)

        # Where too many claim a unit or a crew, the lot that is running or came last has it.
        claims = [claim for order, lot in begun for claim in self._claims(order, lot)]
        for claim in sorted(claims, key=lambda claim: _recency(claim.report), reverse=True):
            if busy := self._in_the_way(claim):
                self._plan_anew(claim.order, claim.lot, claim.report, f"while {busy} is busy with other work")
            else:
                self._place(claim)

    def seconds_left(self, lot: snapshot.BegunLot, report: snapshot.Report, step: snapshot.Step) -> Fraction:
        """By the latest that is known of a step under way. One that should have ended by now is about to end."""
        option = step.option_on(report.machine)
        if option is None or report.remaining_seconds == 0:
            return Fraction(0)
        since, seconds = max(reversed(list(_estimates(lot, report, option))), key=lambda estimate: estimate[0])
        machines = [option.machine, *(need.machine for need in step.staying_crews)]
        worked = self._past.worked(machines, since, self.grid.start, report.pauses)
        takes_time = option.duration_seconds or option.per_piece_seconds or seconds
        return max(Fraction(bool(takes_time)), seconds - worked)

    def _claims(self, order: snapshot.Order, lot: snapshot.BegunLot) -> Iterator[Occupant]:
        # A step that is paused or finished frees its machine, unless the lot has nowhere else to go.
        running = [report for report in lot.under_way if report.state == "started"]
        for report in running or [max(lot.reports, key=_recency)]:
            step = lot.route.step_numbered(report.step_number)
            machine = self.plant.machine_named.get(report.machine or "")
            if not (step and machine and report.unit < machine.capacity and step.option_on(machine.code)):
                self._plan_anew(order, lot, report, "where its route no longer goes")
            elif report in lot.under_way and (running or machine.blocking):
                remaining = whole_ticks(self.seconds_left(lot, report, step), self.grid.tick_seconds)
                yield Occupant(order, lot, report, step, machine, remaining)
            elif report.state == "done" and machine.blocking:
                yield Occupant(order, lot, report, step, machine, 0)

    def _in_the_way(self, claim: Occupant) -> str | None:
        """The machine or crew that has no room for it."""
        machine = claim.machine
        if present := self.on_unit.get((machine.code, claim.report.unit)):
            return None if _is_one_batch(machine, [*present, claim]) else machine.code
        for code, share in _shares(claim):
            if self._used[code] + share > self.plant.machine_named[code].capacity:
                return code
        return None

    def _place(self, claim: Occupant) -> None:
        present = self.on_unit[claim.machine.code, claim.report.unit]
        if not present:
            for code, share in _shares(claim):
                self._used[code] += share
        present.append(claim)
        self.occupants[claim.order.reference, claim.lot.number].append(claim)

    def _plan_anew(self, order: snapshot.Order, lot: snapshot.BegunLot, report: snapshot.Report, reason: str) -> None:
        if report.state == "started":
            label = operation_label(order.reference, lot.number, report.step_number)
            self.notices.append(f"{label} is marked as started {reason}, and is planned anew.")


def _estimates(
    lot: snapshot.BegunLot, report: snapshot.Report, option: snapshot.Option
) -> Iterator[tuple[datetime, Fraction]]:
    """When the work left was known, and its seconds then. Of two at one instant, the later is the better."""
    left = Fraction(lot.pieces_left[report.step_number])
    per_lot = Fraction(option.duration_seconds)
    per_piece = Fraction(option.per_piece_seconds)
    yield report.started_at or report.updated_at, per_lot + per_piece * left

    # Once pieces come off the machine, its setup is over. A time that is given for the lot alone is shared out.
    made = Fraction(max(report.good_quantity, lot.booked))
    counted = made + Fraction(report.scrap_quantity)
    if not per_piece and made:
        per_piece = per_lot / (counted + left)
    if per_piece and counted and report.counted_at:
        yield report.counted_at, per_piece * left
    if per_piece and lot.booked > report.good_quantity and lot.booked_at:
        yield lot.booked_at, per_piece * left

    if report.remaining_seconds is not None and report.remaining_at:
        yield report.remaining_at, Fraction(report.remaining_seconds)


def _shares(claim: Occupant) -> list[tuple[str, Decimal]]:
    return [(claim.machine.code, Decimal(1)), *((need.machine, need.share) for need in claim.needs)]


def _is_one_batch(machine: snapshot.Machine, lots: list[Occupant]) -> bool:
    families = {occupant.order.job_type.setup_family for occupant in lots}
    pieces = sum(occupant.order.lot_quantity(occupant.lot.number) for occupant in lots)
    return len(families) == 1 and pieces <= (machine.batch_size or 0)


def _recency(report: snapshot.Report) -> tuple[int, datetime, int]:
    stage = ["waiting", "done", "paused", "started"].index(report.state)
    return stage, report.finished_at or report.started_at or report.updated_at, report.step_number
