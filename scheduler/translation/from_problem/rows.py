"""Machines, people, items, orders and their progress as rows."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from scheduler.instants import EARLIEST, TickGrid
from scheduler.translation.from_problem.routes import RouteWriter, Row, refuse, step_columns, step_number
from scheduler.translation.reading import in_units
from solvers.problem import JobType, Lot, Machine, Order, Problem, Route, Started


class PlantRows(NamedTuple):
    """In the order in which they are written. Pins and reports are columns, with their order and machine by name."""

    machines: list[Row]
    people: list[Row]
    items: list[Row]
    deliveries: list[Row]
    job_types: list[Row]
    orders: list[Row]  # A `completed_quantity` is that of the lots which the reports finish.
    pins: list[Row]
    reports: list[Row]


def settings_of(problem: Problem, tick_seconds: int) -> Row:
    """A problem that gives no `setup_weight` leaves the plant's as it is."""
    weight = {"setup_weight": problem.setup_weight} if "setup_weight" in problem.model_fields_set else {}
    return weight | {
        "objective": problem.objective,
        "permutation": problem.permutation,
        "repeat_cycles": problem.repeat.cycles if problem.repeat else None,
        "repeat_setup_seconds": problem.repeat.setup * tick_seconds if problem.repeat else 0,
        "spread": problem.spread,
        "start_late": problem.start_late,
        "margin_seconds": problem.margin * tick_seconds,
    }


def rows_of(problem: Problem, grid: TickGrid) -> PlantRows:
    """Raises Invalid."""
    writer = _Writer(problem, grid)
    rows = PlantRows([], [], [], [], [], [], [], [])
    for machine in problem.machines:
        if machine.skills:
            rows.people.append(writer.person(machine))
        else:
            rows.machines.append(writer.machine(machine))
    for item in problem.items:
        there = sum(delivery.quantity for delivery in item.deliveries if not delivery.at)
        rows.items.append({"code": item.name, "unit": item.source.get("unit", ""), "stock": item.stock + there})
        rows.deliveries.extend(
            {
                "reference": f"{item.name[:190]}/{number}",
                "item": item.name,
                "quantity": delivery.quantity,
                "at": writer.instant(delivery.at, f"item {item.name}"),
            }
            for number, delivery in enumerate(item.deliveries, start=1)
            if delivery.at and delivery.quantity
        )
    rows.job_types.extend(map(writer.job_type, writer.products.values()))
    for order in problem.orders:
        row, reports = writer.order(order)
        rows.orders.append(row)
        rows.reports.extend(reports)
    rows.pins.extend(writer.pins())
    return rows


class _Writer:
    def __init__(self, problem: Problem, grid: TickGrid) -> None:
        self.problem = problem
        self.grid = grid
        self.tick = grid.tick_seconds
        self.routes = RouteWriter(problem, grid.tick_seconds)
        self.own_position: dict[tuple[str, int], int] = {}  # Of the route that a lot has to itself.
        # A run's problem may have several job types for one of its plant's. The others become their orders' routes.
        self.products: dict[str, JobType] = {}
        for job_type in sorted(problem.job_types, key=lambda job_type: bool(job_type.code)):
            self.products.setdefault(_product(job_type), job_type)
        self.units = {_product(problem.job_type_of(one.name)): one.source.get("unit", "") for one in problem.orders}

    def instant(self, tick: int, whose: str) -> datetime:
        if not self.grid.ceil(EARLIEST) <= tick <= self.grid.last_tick:
            refuse(f"Tick {tick} of {whose} is too far off to be a date. Use a shorter tick.")
        return self.grid.instant(tick)

    def machine(self, machine: Machine) -> Row:
        ticks: dict[tuple[str | None, str], int] = {}
        if matrix := machine.setup_matrix:
            for before, durations in zip(matrix.families, matrix.durations, strict=True):
                ticks |= {(before, after): time for after, time in zip(matrix.families, durations, strict=True)}
        return {
            "code": machine.name,
            "capacity": machine.capacity,
            "blocking": machine.blocking,
            "last_family": machine.last_family,
            "batch_size": machine.batch_size
            and in_units(machine.batch_size, self.problem.source.get("batch_scale", 1)),
            "downtime": self._stops(machine),
            "default_changeover_seconds": machine.default_setup * self.tick,
            "changeovers": [
                {"from_family": before, "to_family": after, "duration_seconds": time * self.tick}
                for (before, after), time in (ticks | machine.setup_table).items()
            ],
        }

    def person(self, machine: Machine) -> Row:
        if machine.capacity > 1:
            refuse(f"{machine.name} has skills and a capacity of {machine.capacity}. List each person apart.")
        return {"code": machine.name, "skills": list(machine.skills), "absences": self._stops(machine)}

    def _stops(self, machine: Machine) -> list[Row]:
        """Downtime "for ever" ends with the last date that can be shown."""
        grid = self.grid
        spans = [(start, min(end, grid.last_tick)) for start, end in machine.downtime if start < grid.last_tick]
        return [{"start": grid.instant(start), "end": grid.instant(end)} for start, end in spans]

    def job_type(self, job_type: JobType) -> Row:
        code = _product(job_type)
        routes = [self.routes.route(route, job_type, None) for route in job_type.routes]
        family = None if job_type.setup_family == code else job_type.setup_family
        return {"code": code, "family": family, "unit": self.units.get(code, ""), "routes": routes}

    def order(self, order: Order) -> tuple[Row, list[Row]]:
        """Its row, and the reports that put its lots where they are."""
        problem = self.problem
        job_type = problem.job_type_named[order.job_type]
        scale = job_type.pieces_per_unit
        whose = f"order {order.name}"
        numbers = range(order.lot_count) if order.lots else sorted({0, order.lot_count - 1})
        lots = [problem.lot_of(order.name, number) for number in numbers]
        size = max(lot.pieces for lot in lots)
        routes = self._routes_of(order, lots)
        row: Row = {
            "reference": order.name,
            "job_type": _product(job_type),
            "quantity": in_units(order.total_pieces, scale),
            "lot_size": in_units(order.lot_size or size, scale) if order.lot_size or len(order.lots) > 1 else None,
            "release": self.instant(order.release, whose) if order.release else None,
            "due": None if order.due is None else self.instant(order.due, whose),
            "weight": order.weight,
            "after": list(order.after),
            "early_weight": order.early_weight,
            "to_stock": self._goes_into_stock(order, lots),
            "materials": self._materials(order, routes),
        }
        product = self.products[_product(job_type)]
        if [route for route, _ in routes] != list(product.routes):
            row["routes"] = [
                self.routes.route(route, job_type, lot.pieces if lot else size if lots[-1].pieces == size else None)
                | {"lot": lot and lot.number}
                for route, lot in routes
            ]
        if job_type.setup_family != product.setup_family:
            row["family"] = job_type.setup_family

        reports: list[Row] = []
        for started in self._placed_lots(order, lots, size):
            lot = problem.lot_of(order.name, started.lot)
            columns = {
                "order": order.name,
                "lot": started.lot,
                "route": self.own_position.get((order.name, started.lot), started.route),
                "lot_size": in_units(size, scale),
                "quantity": in_units(lot.pieces, scale),
            }
            for report in self._reports(lot.routes[started.route], started):
                reports.append(columns | report | {"good_quantity": columns["quantity"] * (report["state"] == "done")})
        row["completed_quantity"] = sum(report["quantity"] for report in reports if report.get("closed_lot"))
        return row, reports

    def _routes_of(self, order: Order, lots: Sequence[Lot]) -> list[tuple[Route, Lot | None]]:
        """Those that its lots share, and then each that one lot has to itself."""
        started = self.problem.started_lots
        shared = next(
            (lot.routes for lot in lots if len(lot.routes) > 1 and (order.name, lot.number) not in started), None
        )
        routes: list[tuple[Route, Lot | None]] = [(route, None) for route in shared or lots[0].job_type.routes]
        for lot in lots:
            if lot.routes != (shared or lot.job_type.routes):
                begun = started.get((order.name, lot.number))
                if len(lot.routes) > 1 and not begun:
                    refuse(
                        f"The lots of order {order.name} have different choices of route. In a plant they share one."
                    )
                self.own_position[order.name, lot.number] = len(routes)
                routes.append((lot.routes[begun.route if begun else 0], lot))
        return routes

    def _materials(self, order: Order, routes: Sequence[tuple[Route, Lot | None]]) -> list[Row]:
        """A step's `earliest` becomes a material too."""
        rows: list[Row] = []
        for position, (route, lot) in enumerate(routes):
            begun = self.problem.started_lots.get((order.name, lot.number)) if lot else None
            index = begun.route if begun else 0 if lot else position
            awaited = [(one.step, one.at, one.name) for one in order.materials if one.route == index]
            for place, step in enumerate(route.steps):
                if step.earliest:
                    awaited.append((place, step.earliest, step.earliest_reason.name if step.earliest_reason else ""))
            rows += (
                {
                    "step_number": step_number(place),
                    "route": position,
                    "at": self.instant(at, f"order {order.name}"),
                    "name": name,
                }
                for place, at, name in awaited
                if place < len(route.steps)
            )
        return rows

    def _goes_into_stock(self, order: Order, lots: Sequence[Lot]) -> bool:
        """A plant's order gives either nothing, or its own pieces when its last step ends."""
        routes = [(lot, route) for lot in lots for route in lot.routes]
        if not any(step.gives for _, route in routes for step in route.steps):
            return False
        for lot, route in routes:
            given = [
                (index, flow.item, flow.quantity(step.pieces_of(lot.pieces)) * lot.job_type.pieces_per_unit)
                for index, step in enumerate(route.steps)
                for flow in step.gives
            ]
            if given != [(len(route.steps) - 1, _product(lot.job_type), lot.pieces)]:
                refuse(
                    f"Order {order.name} gives what a plant's order cannot. That gives only the item with its job"
                    " type's name, one for each piece, when its last step ends."
                )
        return True

    def _placed_lots(self, order: Order, lots: Sequence[Lot], size: int) -> Iterator[Started]:
        """The lots under way, and each smaller one before the last: a plant knows its size only by a report."""
        started = self.problem.started_lots
        if not order.lots:
            yield from self._started_of.get(order.name, ())
            return
        for lot in lots:
            if begun := started.get((order.name, lot.number)):
                yield begun
            elif lot.pieces < size and lot is not lots[-1]:
                if order.after or len(lot.routes) > 1:
                    refuse(
                        f"Lot {lot.number} of order {order.name} is smaller than a later one, as no plant cuts them."
                    )
                yield Started(order=order.name, lot=lot.number)

    @cached_property
    def _started_of(self) -> dict[str, list[Started]]:
        found: dict[str, list[Started]] = {}
        for started in self.problem.started:
            found.setdefault(started.order, []).append(started)
        return found

    def _reports(self, route: Route, started: Started) -> Iterator[Row]:
        whose = f"order {started.order}"
        left = [step for step in range(len(route.steps)) if step not in started.done]
        for step in sorted(set(started.done)):
            yield step_columns(step) | {"state": "done", "closed_lot": not left and step == max(started.done)}
        for on in started.on:
            self.instant(on.remaining, whose)
            yield step_columns(on.step) | {
                "state": "started",
                "machine": on.machine,
                "unit": on.unit,
                "started_at": self.grid.start,
                "remaining_seconds": Decimal(on.remaining * self.tick),
                "remaining_at": self.grid.start,
            }
        if started.has_window or not started.on:
            window = {"ready_at": self.instant(started.ready or 0, whose)}
            if started.by is not None:
                window["start_by"] = self.instant(started.by, whose)
            # These bind the first step that has not begun, or each that waits for no unfinished one.
            running = {on.step: on.remaining for on in started.on}
            waiting = [step for step in left if step not in running]
            unfinished = {*waiting, *(step for step, remaining in running.items() if remaining)}
            free = [step for step in waiting if unfinished.isdisjoint(route.steps_before(step))]
            for step in free if route.forks else waiting[:1]:
                yield step_columns(step) | {"state": "waiting"} | window

    def pins(self) -> Iterator[Row]:
        """Several pins on one operation become one."""
        rows: dict[tuple[str, int, int], Row] = {}
        for pin in self.problem.fixed:
            row = rows.setdefault(
                (pin.order, pin.lot, pin.step), {"order": pin.order, "lot": pin.lot} | step_columns(pin.step)
            )
            start = None if pin.start is None else self.instant(pin.start, f"order {pin.order}")
            route = self.own_position.get((pin.order, pin.lot), pin.route)
            given = {"route": route, "machine": pin.machine, "unit": pin.unit, "start": start}
            row.update({name: value for name, value in given.items() if value is not None})
        return iter(rows.values())


def _product(job_type: JobType) -> str:
    return job_type.code or job_type.name
