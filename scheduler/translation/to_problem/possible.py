"""Which machines and routes a lot can take at all, and why some orders cannot be made.

Ten hours without a pause never fit a shift of eight, and a machine that is down until 2099 makes nothing. A solver
would put such work after the horizon, however long the horizon is, and one such order would stop the whole plant.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from typing import NamedTuple

from scheduler.instants import TickGrid, show_instant, wall_clock
from scheduler.translation import snapshots
from scheduler.translation.horizon import LONGEST_ROTA_SECONDS, MAX_YEARS, TOO_FAR, furthest_horizon
from scheduler.translation.snapshots import Quantity, Routes
from scheduler.translation.ticks import whole_ticks
from scheduler.translation.timetable import WEEK_SECONDS, open_share
from scheduler.translation.working_time import YEAR, WorkingTime

YEAR_SECONDS = YEAR.total_seconds()
_ORDER = "\0"  # Stands for the order's reference in a sentence that many orders share. No name can hold it.


class Impossible(Exception):
    """Why an order cannot be made, as a sentence."""


class _Open(NamedTuple):
    """The routes that lots of one size can take, cut down to the machines that can do each step."""

    routes: Routes
    obstacles: list[str]  # Why others cannot be taken: a step's number, and the words after "Step 10 of bracket".
    seconds: float  # The least elapsed time for one lot.
    busiest: float  # The least elapsed time that each further lot adds.


class Possibilities:
    def __init__(self, plant: snapshots.Plant, grid: TickGrid, max_operations: int) -> None:
        self.plant = plant
        self.grid = grid
        self.max_operations = max_operations
        self.furthest = grid.instant(furthest_horizon(grid))
        self.future = WorkingTime(plant.machines, plant.zone, grid, self._look_ahead())
        self.detours: dict[str, str] = {}  # Why an order has lost a route or machine, by its reference.
        self._shares = {code: open_share(m.timetable) if m.timetable else 1 for code, m in plant.machines.items()}
        self._stretches: dict[tuple[str, tuple[snapshots.Need, ...]], float] = {}
        self._open: dict[tuple[int, Quantity], tuple[Routes, _Open]] = {}
        self._largest: dict[int, Quantity] = {}
        for lots in (lots for order in plant.orders for lots in order.new_lots):
            self._largest[id(lots.routes)] = max(lots.good, self._largest.get(id(lots.routes), 0))

    def narrowed(self, order: snapshots.Order) -> snapshots.Order:
        """The order with only the routes and machines that its lots can take. Raises Impossible."""
        self._check_dates(order)
        obstacles: list[str] = []
        operations = 0
        seconds = 0.0
        new_lots = []
        for lots in order.new_lots:
            # What is open to a job type's largest lot is open to all, so most plants are judged once for each job type.
            largest = max(lots.good, self._largest.get(id(lots.routes), 0))
            found = self._open_routes(lots.routes, largest, order.job_type.unit)
            if found.obstacles or len(lots.numbers) * found.seconds > YEAR_SECONDS:
                found = self._open_routes(lots.routes, lots.good, order.job_type.unit)
            if not found.routes:
                raise Impossible(self._worded(found.obstacles[0], order))
            obstacles += found.obstacles
            new_lots.append(lots._replace(routes=found.routes) if found.obstacles else lots)
            operations += len(lots.numbers) * len(found.routes[0].steps)
            seconds = max(seconds, found.seconds, len(lots.numbers) * found.busiest)
        begun_lots = []
        for lot in order.begun_lots:
            if obstacle := self.stuck(lot):
                raise Impossible(self._worded(obstacle, order))
            pieces = [None if step.key in lot.running else lot.pieces_left.get(step.key) for step in lot.route.steps]
            found = self._open_route(lot.route, pieces)
            if not found.routes:
                raise Impossible(self._worded(found.obstacles[-1], order))
            begun_lots.append(lot._replace(route=found.routes[0]))
            seconds = max(seconds, found.seconds)

        if operations > self.max_operations:
            limit = f"the limit for a whole plant is {self.max_operations:,}"
            raise Impossible(f"Order {order.reference} has {operations:,} operations, and {limit}.")
        if seconds > MAX_YEARS * YEAR_SECONDS:
            raise Impossible(f"Order {order.reference} would take {TOO_FAR}. Look for a mistyped quantity or time.")
        if obstacles:
            self.detours[order.reference] = self._worded(obstacles[0], order)
        if obstacles or begun_lots:
            return order._replace(new_lots=tuple(new_lots), begun_lots=tuple(begun_lots))
        return order

    def stuck(self, lot: snapshots.BegunLot) -> str | None:
        """Why a running step of the lot can never end, as on a machine that is down for good."""
        steps = {step.key: step for step in lot.route.steps}
        for report in lot.under_way:
            step = steps[report.step_key]
            if report.state == "started" and report.machine and step.option_on(report.machine):
                going_on = step._replace(pausable=True, untimed=False)
                if obstacle := self._obstacle(going_on, snapshots.Option(report.machine, Decimal(0), Decimal(1)), None):
                    return f"{step.number} {obstacle}"
        return None

    def is_staffed(self, step: snapshots.Step) -> bool:
        return not any(self._lacking(step))

    def _check_dates(self, order: snapshots.Order) -> None:
        dates: list[tuple[str, datetime | None]] = [("may not start before", order.release)]
        dates += ((f"waits for {material.name or 'material'} until", material.at) for material in order.materials)
        if order.early_weight:
            dates.append(("has a cost of being early, and is due on", order.due))
        for words, moment in dates:
            if moment and moment > self.furthest:
                shown = show_instant(moment, self.plant.zone)
                raise Impossible(f"Order {order.reference} {words} {shown}, which is {TOO_FAR} away.")

    def _worded(self, obstacle: str, order: snapshots.Order) -> str:
        number, words = obstacle.split(" ", 1)
        return f"Step {number} of {order.job_type.code or order.reference} {words.replace(_ORDER, order.reference)}"

    def _open_routes(self, routes: Routes, good: Quantity, unit: str) -> _Open:
        key = id(routes), good
        if key not in self._open:
            each = [self._open_route(route, route.pieces_in(good, unit)) for route in routes]
            usable = [found for found in each if found.routes]
            obstacles = [obstacle for found in each for obstacle in found.obstacles]
            if not usable:
                obstacles = each[0].obstacles[-1:]
            self._open[key] = (
                routes,
                _Open(
                    routes=tuple(found.routes[0] for found in usable) if obstacles else routes,
                    obstacles=obstacles,
                    seconds=min((found.seconds for found in usable), default=0),
                    busiest=min((found.busiest for found in usable), default=0) / len(routes),
                ),
            )
        return self._open[key][1]

    def _open_route(self, route: snapshots.Route, pieces: Sequence[Quantity | None]) -> _Open:
        """`pieces` has None for a step that is done or running."""
        steps = []
        obstacles = []
        total = busiest = 0.0
        for step, treated in zip(route.steps, pieces, strict=True):
            if treated is not None:
                options = []
                for option in step.options:
                    if obstacle := self._obstacle(step, option, treated):
                        obstacles.append(f"{step.number} {obstacle}")
                    else:
                        options.append(option)
                if not options:
                    return _Open((), obstacles, 0, 0)
                seconds = min(float(option.seconds_for(treated)) / self._shares[option.machine] for option in options)
                total += seconds + float(step.wait_seconds)
                busiest = max(busiest, seconds / sum(self._room(option.machine, treated) for option in options))
                if len(options) < len(step.options):
                    step = step._replace(options=tuple(options))
            steps.append(step)
        return _Open((replace(route, steps=tuple(steps)) if obstacles else route,), obstacles, total, busiest)

    def _room(self, code: str, pieces: Quantity) -> int:
        """How many such lots the machine holds at once."""
        machine = self.plant.machines[code]
        return machine.capacity * (int(machine.batch_size // pieces) if machine.batch_size and pieces else 1)

    def _obstacle(self, step: snapshots.Step, option: snapshots.Option, pieces: Quantity | None) -> str | None:
        """Why the step cannot be done there. A running step is in its machine already, and gives no `pieces`."""
        machine = self.plant.machines[option.machine]
        if step.untimed:
            return "has no time yet."
        if machine.batch_size and pieces and pieces > machine.batch_size:
            return f"treats {pieces} in a lot of order {_ORDER}, but {machine.code} holds only {machine.batch_size}."
        if step.needs and (skill := next(self._lacking(step), None)):
            who = "too few people have" if self.future.people[skill] else "nobody has"
            return f"needs the skill {skill}, which {who}."

        tick = self.grid.tick_seconds
        staying = step.staying
        parts = [(staying, option.seconds_for(1 if pieces is None else pieces))]
        if len(staying) < len(step.needs):
            parts.append((tuple(need for need in step.needs if need.during != "changeover"), option.duration_seconds))
        for needs, seconds in parts:
            stretch = self._stretch(machine.code, needs)
            if seconds and not stretch:
                return f"can never run: {self._never_open(machine.code, needs)}."
            if not step.pausable and whole_ticks(seconds, tick) > stretch:
                return (
                    f"may not pause and takes {whole_ticks(seconds, tick) * tick / 60:g} minutes for order {_ORDER},"
                    f" but the longest shift of {_together(machine.code, needs)} has {stretch * tick / 60:g}."
                )
        return None

    def _lacking(self, step: snapshots.Step) -> Iterator[str]:
        """The skills of which the step needs more people at once than there are."""
        for need in step.needs:
            if need.skill:
                with_it = (
                    other for other in step.needs if (other.during == "changeover") == (need.during == "changeover")
                )
                if sum(other.share for other in with_it if other.skill == need.skill) > len(
                    self.future.people[need.skill]
                ):
                    yield need.skill

    def _never_open(self, code: str, needs: tuple[snapshots.Need, ...]) -> str:
        names = [code, *(name for need in needs for name in self._helpers(need))]
        for machine in map(self.plant.machines.__getitem__, names):
            if ends := [end for _, end in machine.stops if end and end > self.furthest]:
                state = "away" if machine.skills else "down"
                return f"{machine.code} is {state} until {show_instant(max(ends), self.plant.zone)}"
        return f"there is no shift for {_together(code, needs)}"

    def _helpers(self, need: snapshots.Need) -> list[str]:
        return [need.machine] if need.machine else self.future.people[need.skill or ""]

    def _stretch(self, code: str, needs: tuple[snapshots.Need, ...]) -> float:
        """The most ticks for which the machine and all that a step needs stay open. Infinite if they never close."""
        code = self.future.alike[code]
        if (code, needs) not in self._stretches:
            until = self.future.until
            spans = self.future.staffed(code, needs).working_spans(0, until)
            longest: float = max((end - start for start, end in spans), default=0)
            if spans and spans[-1][1] == until and (until - spans[-1][0]) * self.grid.tick_seconds > WEEK_SECONDS:
                longest = math.inf
            self._stretches[code, needs] = longest
        return self._stretches[code, needs]

    def _look_ahead(self) -> int:
        """A turn of the longest rota beyond the last stop, holiday, season or overtime."""
        dates = [self.grid.start]
        for machine in self.plant.machines.values():
            dates += (moment for stop in machine.stops for moment in stop if moment and moment < self.furthest)
            dates += (self.grid.start + YEAR for stop in machine.stops if stop.end is None)
            if machine.timetable:
                dates.append(wall_clock(machine.timetable.last_change(self.furthest.date()), time(), self.plant.zone))
        return self.grid.ceil(max(dates)) + (LONGEST_ROTA_SECONDS + WEEK_SECONDS) // self.grid.tick_seconds + 1


def _together(code: str, needs: Sequence[snapshots.Need]) -> str:
    return code + "".join(f" with {need.machine or need.skill}" for need in needs)
