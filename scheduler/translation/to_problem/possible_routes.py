"""Leaving out the machines and routes on which a step could never run, such as ten hours without a pause in a shift
of eight. A solver would put that step after the horizon, however long the horizon is.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import time
from typing import NamedTuple

from scheduler.instants import DAY, TickGrid, wall_clock
from scheduler.translation import snapshot
from scheduler.translation.notices import NAMED
from scheduler.translation.snapshot import Quantity
from scheduler.translation.timetable import Timetable, longest_stretch
from scheduler.translation.to_problem.horizon import YEAR_SECONDS
from scheduler.translation.to_problem.master_data import whole_ticks
from solvers.model.clock import Clock


class Possible(NamedTuple):
    orders: list[snapshot.Order]  # Each with only the routes and machines that it can take.
    impossible: dict[str, str]  # Why each of the other orders cannot be made, by its reference.
    notices: list[str]


def keep_possible(plant: snapshot.Plant, grid: TickGrid) -> Possible:
    if not any(machine.timetable for machine in plant.machines):
        return Possible(list(plant.orders), {}, [])
    shifts = _Shifts(plant, grid)
    orders = []
    impossible = {}
    detours = []
    for order in plant.orders:
        if reason := shifts.obstacle_to_lots_under_way(order):
            impossible[order.reference] = reason
            continue
        job_type, reasons = shifts.narrowed(order)
        if job_type is None:
            impossible[order.reference] = reasons[0]
        elif reasons:
            orders.append(replace(order, job_type=job_type))
            detours.append(f"{reasons[0]} Order {order.reference} takes another route or machine.")
        else:
            orders.append(order)

    notices = [f"{reason} Order {reference} is left out." for reference, reason in impossible.items()]
    notices += detours[:NAMED]
    if len(detours) > NAMED:
        notices.append(f"{len(detours) - NAMED} more orders take another route or machine for such a reason.")
    return Possible(orders, impossible, notices)


class _Shifts:
    def __init__(self, plant: snapshot.Plant, grid: TickGrid) -> None:
        self.plant = plant
        self.grid = grid
        self._stretches: dict[tuple[str, ...], float] = {}
        self._unhindered: set[tuple[str, Quantity]] = set()  # By job type and the pieces in a lot.

    def obstacle_to_lots_under_way(self, order: snapshot.Order) -> str | None:
        for lot in order.begun_lots:
            begun = {report.step_number for report in lot.under_way}
            for step in lot.route.steps:
                if step.number in lot.pieces_left and step.number not in begun:
                    pieces = lot.pieces_left[step.number]
                    if not self._options(step, pieces):
                        return self._reason(order, step, pieces, step.options)
        return None

    def narrowed(self, order: snapshot.Order) -> tuple[snapshot.JobType | None, list[str]]:
        """The job type without what the largest lot yet to begin cannot take, and why. None if no route is left."""
        job_type = order.job_type
        pieces = order.largest_lot_to_begin
        if not pieces or (job_type.code, pieces) in self._unhindered:
            return job_type, []
        begun = {lot.number for lot in order.begun_lots}
        routes = []
        reasons = []
        for route in job_type.routes:
            if route.lot in begun:
                routes.append(route)
                continue
            steps = []
            for step in route.steps:
                treated = min(pieces, step.quantity or pieces)
                options = self._options(step, treated)
                if unfit := [option for option in step.options if option not in options]:
                    reasons.append(self._reason(order, step, treated, unfit))
                steps.append(replace(step, options=options))
            if all(step.options for step in steps):
                routes.append(replace(route, steps=tuple(steps)))
            elif route.lot is not None:
                return None, reasons[-1:]
        if not reasons:
            self._unhindered.add((job_type.code, pieces))
        is_open = any(route.lot is None for route in routes)
        return (replace(job_type, routes=tuple(routes)) if is_open else None), reasons

    def _options(self, step: snapshot.Step, pieces: Quantity) -> tuple[snapshot.Option, ...]:
        def fits(option: snapshot.Option) -> bool:
            ticks = whole_ticks(option.seconds_for(pieces), self.plant.tick_seconds)
            attended = whole_ticks(option.duration_seconds, self.plant.tick_seconds)
            if step.pausable:
                ticks = min(ticks, 1)
                attended = min(attended, 1)
            stays = [need.machine for need in step.staying_crews]
            return ticks <= self._stretch(option.machine, *stays) and attended <= self._stretch(
                option.machine, *step.needs
            )

        return tuple(filter(fits, step.options))

    def _stretch(self, *codes: str) -> float:
        if codes not in self._stretches:
            tables = [table for code in codes if (table := self.plant.machine_named[code].timetable)]
            self._stretches[codes] = max(longest_stretch(tables, self.grid.tick_seconds), self._in_overtime(tables))
        return self._stretches[codes]

    def _in_overtime(self, tables: list[Timetable]) -> int:
        """The longest stretch until the last overtime that has been entered is over."""
        days = [hours.day for table in tables for hours in table.overtime]
        if not days:
            return 0
        last = self.grid.ceil(wall_clock(max(days) + 2 * DAY, time(), self.plant.zone))
        until = max(0, min(last, YEAR_SECONDS // self.grid.tick_seconds))
        clock = Clock(span for table in tables for span in table.closed(self.grid, self.plant.zone, until))
        return max((end - start for start, end in clock.working_spans(0, until)), default=0)

    def _reason(
        self, order: snapshot.Order, step: snapshot.Step, pieces: Quantity, options: Sequence[snapshot.Option]
    ) -> str:
        tick_seconds = self.plant.tick_seconds
        name = f"Step {step.number} of {order.job_type_code or order.job_type.code}"
        machines = " or ".join(option.machine for option in options) + "".join(f" with {code}" for code in step.needs)
        shift = max(self._stretch(option.machine, *step.needs) for option in options) * tick_seconds / 60
        if not shift:
            return f"{name} can never run: there is no shift for {machines}."
        takes = min(whole_ticks(option.seconds_for(pieces), tick_seconds) for option in options) * tick_seconds / 60
        return (
            f"{name} may not pause and takes {takes:g} minutes for order {order.reference},"
            f" but the longest shift of {machines} has {shift:g}."
        )
