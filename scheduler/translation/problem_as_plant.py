"""A problem as the rows of a plant, so that a run from the same origin gets an equivalent problem."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from scheduler.errors import Invalid
from scheduler.instants import EARLIEST, TickGrid
from scheduler.operation_names import STEP_SPACING
from solvers.problem import JobType, Machine, Order, Problem, Started, Step

Row = dict[str, Any]


def settings_of(problem: Problem, tick_seconds: int) -> Row:
    """A problem that gives no `setup_weight` leaves the plant's as it is."""
    weight = {"setup_weight": problem.setup_weight} if "setup_weight" in problem.model_fields_set else {}
    return weight | {
        "objective": problem.objective,
        "permutation": problem.permutation,
        "repeat_cycles": problem.repeat.cycles if problem.repeat else None,
        "repeat_setup_seconds": problem.repeat.setup * tick_seconds if problem.repeat else 0,
    }


def machine_row(machine: Machine, grid: TickGrid) -> Row:
    """Downtime "for ever" ends with the last date that can be shown."""
    spans = [(start, min(end, grid.last_tick)) for start, end in machine.downtime if start < grid.last_tick]
    return {
        "code": machine.name,
        "capacity": machine.capacity,
        "blocking": machine.blocking,
        "last_family": machine.last_family,
        "batch_size": machine.batch_size,
        "downtime": [{"start": grid.instant(start), "end": grid.instant(end)} for start, end in spans],
        "changeovers": [
            {
                "from_family": s.from_family,
                "to_family": s.to_family,
                "duration_seconds": s.duration * grid.tick_seconds,
            }
            for s in machine.setups
        ],
    }


def job_type_row(job_type: JobType, grid: TickGrid) -> Row:
    routes = [
        {"name": r.name, "any_order": r.any_order, "steps": [_step_row(step, grid.tick_seconds) for step in r.steps]}
        for r in job_type.routes
    ]
    return {"code": job_type.name, "family": job_type.family, "routes": routes}


def _step_row(step: Step, tick: int) -> Row:
    options = [
        {"machine": o.machine, "duration_seconds": o.duration * tick, "per_piece_seconds": o.per_piece * tick}
        for o in step.options
    ]
    return {
        "name": step.name,
        "pausable": step.pausable,
        "wait_seconds": step.wait * tick,
        "max_wait_seconds": None if step.max_wait is None else step.max_wait * tick,
        "after": None if step.after is None else list(map(_number, step.after)),
        "needs": [{"machine": need.machine, "share": need.share, "during": need.during} for need in step.crews],
        "options": options,
    }


def order_row(order: Order, grid: TickGrid) -> Row:
    return {
        "reference": order.name,
        "job_type": order.job_type,
        "quantity": order.quantity,
        "lot_size": order.lot_size,
        "release": _instant(grid, order.release, order.name) if order.release else None,
        "due": None if order.due is None else _instant(grid, order.due, order.name),
        "weight": order.weight,
        "after": list(order.after),
        "early_weight": order.early_weight,
        "materials": [
            {
                "step_number": _number(material.step),
                "route": material.route,
                "at": _instant(grid, material.at, order.name),
            }
            for material in order.materials
        ],
    }


def pin_rows(problem: Problem, grid: TickGrid) -> list[Row]:
    """The columns of each pin, with its order and machine by name. Several pins on one operation become one."""
    rows: dict[tuple[str, int, int], Row] = {}
    for pin in problem.fixed:
        identity = {"order": pin.order, "lot": pin.lot, **_step(pin.step)}
        row = rows.setdefault((pin.order, pin.lot, pin.step), identity)
        start = None if pin.start is None else _instant(grid, pin.start, pin.order)
        given = {"route": pin.route, "machine": pin.machine, "unit": pin.unit, "start": start}
        row.update({name: value for name, value in given.items() if value is not None})
    return list(rows.values())


def report_rows(problem: Problem, grid: TickGrid) -> Iterator[Row]:
    """The columns of the reports that put each started lot where it is, with their order and machine by name."""
    for started in problem.started:
        order = problem.order_named[started.order]
        lot = {
            "order": started.order,
            "lot": started.lot,
            "route": started.route,
            "lot_size": min(order.lot_size or order.quantity, order.quantity),
            "quantity": order.pieces(started.lot),
        }
        for report in _reports(problem, started, grid):
            yield lot | report | {"good_quantity": lot["quantity"] if report["state"] == "done" else 0}


def completed_pieces(problem: Problem) -> dict[str, int]:
    pieces: Counter[str] = Counter()
    for started in problem.started:
        if not _steps_left(problem, started):
            pieces[started.order] += problem.order_named[started.order].pieces(started.lot)
    return pieces


def _steps_left(problem: Problem, started: Started) -> list[int]:
    steps = problem.job_type_of(started.order).routes[started.route].steps
    return [step for step in range(len(steps)) if step not in started.done]


def _reports(problem: Problem, started: Started, grid: TickGrid) -> Iterator[Row]:
    left = _steps_left(problem, started)
    for step in sorted(set(started.done)):
        closes = not left and step == max(started.done)
        yield _step(step) | {"state": "done", "closed_lot": closes}
    for on in started.on:
        _instant(grid, on.remaining, started.order)
        yield _step(on.step) | {
            "state": "started",
            "machine": on.machine,
            "unit": on.unit,
            "started_at": grid.start,
            "remaining_seconds": Decimal(on.remaining * grid.tick_seconds),
            "remaining_at": grid.start,
        }
    if started.has_window or not started.on:
        window = {"ready_at": _instant(grid, started.ready or 0, started.order)}
        if started.by is not None:
            window["start_by"] = _instant(grid, started.by, started.order)
        for step in _next_steps(problem, started):
            yield _step(step) | {"state": "waiting"} | window


def _next_steps(problem: Problem, started: Started) -> list[int]:
    """Those that `ready` and `by` bind: the first that has not begun, or each that waits for no unfinished one."""
    route = problem.job_type_of(started.order).routes[started.route]
    running = {on.step: on.remaining for on in started.on}
    waiting = [step for step in _steps_left(problem, started) if step not in running]
    if not route.forks:
        return waiting[:1]
    unfinished = {*waiting, *(step for step, remaining in running.items() if remaining)}
    return [step for step in waiting if unfinished.isdisjoint(route.steps_before(step))]


def _number(step: int) -> int:
    return (step + 1) * STEP_SPACING


def _instant(grid: TickGrid, tick: int, order: str) -> datetime:
    if not grid.ceil(EARLIEST) <= tick <= grid.last_tick:
        raise Invalid(f"Tick {tick} of order {order} is too far off to be a date. Use a shorter tick.", field="problem")
    return grid.instant(tick)


def _step(index: int) -> Row:
    """A new route's steps have their numbers as keys."""
    return {"step_key": _number(index), "step_number": _number(index)}
