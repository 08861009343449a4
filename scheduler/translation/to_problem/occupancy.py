"""Which lot is on which machine at tick 0, and how much work it has left there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from scheduler.instants import TickGrid
from scheduler.operation_names import operation_label
from scheduler.step_order import all_steps_before
from scheduler.translation import snapshots
from scheduler.translation.ticks import whole_ticks
from scheduler.translation.working_time import WorkingTime


class Occupant(NamedTuple):
    """A lot on a unit: running a step, or finished with it on a blocking machine."""

    order: snapshots.Order
    lot: snapshots.BegunLot
    report: snapshots.Report
    step: snapshots.Step
    machine: snapshots.Machine
    remaining: int  # Working ticks.

    @property
    def shares(self) -> list[tuple[str, Decimal]]:
        """What it holds of its machine and of its crews. A running step is past its setup."""
        crews = [(need.machine, need.share) for need in self.step.staying if need.machine and self.remaining]
        return [(self.machine.code, Decimal(1)), *crews]


class Occupancy:
    """`occupants` holds each lot's places, and `notices` name the reports that cannot be true any more."""

    def __init__(self, plant: snapshots.Plant, orders: Sequence[snapshots.Order], grid: TickGrid) -> None:
        self.plant = plant
        self.grid = grid
        self.occupants: dict[tuple[str, int], list[Occupant]] = defaultdict(list)
        self.notices: list[str] = []
        self._on_unit: dict[tuple[str, int], list[Occupant]] = defaultdict(list)
        self._used: dict[str, Decimal] = defaultdict(Decimal)

        begun = [(order, lot) for order in orders for lot in order.begun_lots]
        starts = [report.started_at for _, lot in begun for report in lot.under_way if report.started_at]
        self._past = WorkingTime.in_seconds(plant.machines, plant.zone, min([grid.start, *starts]), grid.start)

        # Where too many claim a unit or a crew, the lot that is running or came last has it.
        claims = [claim for order, lot in begun for claim in self._claims(order, lot)]
        for claim in sorted(claims, key=lambda claim: _recency(claim.report), reverse=True):
            if obstacle := self._in_the_way(claim):
                self._plan_anew(claim.order, claim.lot, claim.report, obstacle)
            else:
                self._place(claim)

    def seconds_left(self, lot: snapshots.BegunLot, report: snapshots.Report, step: snapshots.Step) -> Fraction:
        """By the latest that is known of a step under way. One that should have ended by now is about to end."""
        option = step.option_on(report.machine)
        if option is None or report.remaining_seconds == 0:
            return Fraction(0)
        since, seconds = max(reversed(list(_estimates(lot, report, option))), key=lambda estimate: estimate[0])
        clock = self._past.staffed(option.machine, step.staying)
        worked = self._past.worked_by(clock, since, self.grid.start, report.pauses)
        takes_time = option.duration_seconds or option.per_piece_seconds or seconds
        return max(Fraction(bool(takes_time)), seconds - worked)

    def _claims(self, order: snapshots.Order, lot: snapshots.BegunLot) -> Iterator[Occupant]:
        # A step that is paused or finished frees its machine, unless the lot has nowhere else to go.
        running = [report for report in lot.under_way if report.state == "started"]
        steps = {step.key: step for step in lot.route.steps}
        for report in running or [max(lot.reports.values(), key=_recency)]:
            step = steps.get(report.step_key)
            machine = self.plant.machines.get(report.machine or "")
            if not (step and machine and report.unit < machine.capacity and step.option_on(machine.code)):
                self._plan_anew(order, lot, report, "where its route no longer goes")
            elif report in lot.under_way and (running or machine.blocking):
                remaining = whole_ticks(self.seconds_left(lot, report, step), self.grid.tick_seconds)
                yield Occupant(order, lot, report, step, machine, remaining)
            elif report.state == "done" and machine.blocking:
                yield Occupant(order, lot, report, step, machine, 0)

    def _in_the_way(self, claim: Occupant) -> str | None:
        if self._would_split_its_lot(claim):
            return "while its lot is at another step"
        machine = claim.machine
        if present := self._on_unit.get((machine.code, claim.report.unit)):
            return (
                None if _is_one_batch(machine, [*present, claim]) else f"while {machine.code} is busy with other work"
            )
        for code, share in claim.shares:
            if self._used[code] + share > self.plant.machines[code].capacity:
                return f"while {code} is busy with other work"
        return None

    def _would_split_its_lot(self, claim: Occupant) -> bool:
        """In an open shop, a flow line or among blocking machines, a lot is in one place at a time."""
        route = claim.lot.route
        if route.any_order:
            return bool(self.occupants[claim.order.reference, claim.lot.number])
        machines = (self.plant.machines[option.machine] for step in route.steps for option in step.options)
        if not self.plant.permutation and not any(machine.blocking for machine in machines):
            return False
        earlier = all_steps_before(route.steps, any_order=False)[claim.step.number]
        return any(step.number in earlier and step.key in claim.lot.pieces_left for step in route.steps)

    def _place(self, claim: Occupant) -> None:
        present = self._on_unit[claim.machine.code, claim.report.unit]
        if not present:
            for code, share in claim.shares:
                self._used[code] += share
        present.append(claim)
        self.occupants[claim.order.reference, claim.lot.number].append(claim)

    def _plan_anew(
        self, order: snapshots.Order, lot: snapshots.BegunLot, report: snapshots.Report, reason: str
    ) -> None:
        if report.state == "started":
            label = operation_label(order.reference, lot.number, report.step_number)
            self.notices.append(f"{label} is marked as started {reason}, and is planned anew.")


def _estimates(
    lot: snapshots.BegunLot, report: snapshots.Report, option: snapshots.Option
) -> Iterator[tuple[datetime, Fraction]]:
    """When the work left was known, and its seconds then. Of two at one instant, the later is the better."""
    left = Fraction(option.cycles(lot.pieces_left[report.step_key]))
    per_lot = Fraction(option.duration_seconds)
    per_piece = Fraction(option.per_piece_seconds)
    yield report.started_at or report.updated_at, per_lot + per_piece * left

    # Once pieces come off the machine, its setup is over. A time that is given for the lot alone is shared out.
    made = Fraction(max(report.good_quantity, lot.booked))
    counted = made + Fraction(report.scrap_quantity)
    if not per_piece and made:
        left = Fraction(lot.pieces_left[report.step_key])
        per_piece = per_lot / (counted + left)
    if per_piece and counted and report.counted_at:
        yield report.counted_at, per_piece * left
    if per_piece and lot.booked > report.good_quantity and lot.booked_at:
        yield lot.booked_at, per_piece * left

    if report.remaining_seconds is not None and report.remaining_at:
        yield report.remaining_at, Fraction(report.remaining_seconds)


def _is_one_batch(machine: snapshots.Machine, lots: list[Occupant]) -> bool:
    kinds = {(lot.order.job_type.family or lot.order.id, lot.order.job_type.unit) for lot in lots}
    pieces = sum(occupant.lot.pieces_left.get(occupant.step.key, 0) for occupant in lots)
    return bool(machine.batch_size) and len(kinds) == 1 and pieces <= (machine.batch_size or 0)


def _recency(report: snapshots.Report) -> tuple[int, datetime, int]:
    stage = ["waiting", "done", "paused", "started"].index(report.state)
    return stage, report.finished_at or report.started_at or report.updated_at, report.step_number
