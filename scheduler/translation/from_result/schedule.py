"""A result as a schedule in real time, with the figures that lists show."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from scheduler.instants import TickGrid
from scheduler.translation.run_context import (
    RunContext,
    job_type_code,
    parse_quantity,
    quantity_treated,
    route_position,
)
from solvers.model.clock import Span
from solvers.problem import Problem
from solvers.result import Result
from solvers.shop.timeline import Timing, step_of, timings

Columns = dict[str, Any]


class Schedule(NamedTuple):
    """The columns of a run's `RunOperation`, `RunOrder` and `RunMachine` rows, and of the `Run` itself."""

    operations: list[Columns]
    orders: list[Columns]
    machines: list[Columns]
    figures: Columns


def to_schedule(problem: Problem, result: Result, context: RunContext, grid: TickGrid) -> Schedule:
    makespan = result.makespan or 0
    timed = list(timings(problem, result.operations))
    operations = list(_operations(problem, timed, context, grid))
    orders = list(_orders(problem, operations, context))
    machines = list(_machines(problem, timed, context, grid, makespan))

    open_seconds = sum(machine["open_seconds"] for machine in machines)
    work_seconds = sum(machine["work_seconds"] for machine in machines if not machine["subcontractor"])
    figures = {
        "end": grid.instant(makespan),
        "operation_count": len(operations),
        "late_orders": sum(order["late_seconds"] > 0 for order in orders),
        "tardiness_seconds": sum(order["late_seconds"] for order in orders),
        "setup_seconds": sum(machine["setup_seconds"] for machine in machines),
        "blocked_seconds": sum(machine["blocked_seconds"] for machine in machines),
        "utilisation": work_seconds / open_seconds if open_seconds else 0.0,
    }
    return Schedule(operations, orders, machines, figures)


def _unix(grid: TickGrid, spans: list[Span]) -> list[list[int]]:
    return [[grid.unix(start), grid.unix(end)] for start, end in spans]


def _operations(problem: Problem, timed: list[Timing], context: RunContext, grid: TickGrid) -> Iterator[Columns]:
    # A pin that only keeps a lot off the route of another is not the planner's.
    pinned = {
        (pin.order, pin.lot, pin.step)
        for pin in problem.fixed
        if (pin.machine, pin.unit, pin.start) != (None, None, None)
        or "route_positions" not in context["orders"][pin.order]
    }
    for sequence, timing in enumerate(timed):
        op = timing.operation
        step = step_of(problem, op)
        order = problem.order_named[op.order]
        yield {
            "sequence": sequence,
            "order_reference": op.order,
            "job_type_code": job_type_code(context, order),
            "lot": op.lot,
            "route": route_position(context, order, op.route),
            "step": op.step,
            "step_number": context["step_numbers"][order.job_type][op.route][op.step],
            "step_name": step.name or "",
            "machine_code": op.machine,
            "unit": op.unit,
            "needs": list(step.needs),
            "quantity": quantity_treated(context, order, op.lot, op.route, op.step),
            "quantity_unit": context["orders"][op.order].get("unit", ""),
            "setup_start": grid.instant(timing.setup_start),
            "start": grid.instant(op.start),
            "end": grid.instant(op.end),
            "leave": grid.instant(op.leave),
            "work_times": _unix(grid, timing.working_spans),
            "setup_times": _unix(grid, timing.setup_spans),
            "pinned": (op.order, op.lot, op.step) in pinned,
            "running": problem.running(op.order, op.lot, op.step) is not None,
        }


def _orders(problem: Problem, operations: list[Columns], context: RunContext) -> Iterator[Columns]:
    starts: dict[str, datetime] = {}
    finishes: dict[str, datetime] = {}
    for operation in operations:
        name = operation["order_reference"]
        start: datetime = operation["start"]
        end: datetime = operation["end"]
        starts[name] = min(start, starts.get(name, start))
        finishes[name] = max(end, finishes.get(name, end))
    for order in problem.orders:
        if order.name not in finishes:
            continue
        asked = context["orders"][order.name]
        due = _instant(asked["due"])
        finish = finishes[order.name]
        yield {
            "reference": order.name,
            "job_type_code": job_type_code(context, order),
            "quantity": parse_quantity(asked["quantity"]),
            "quantity_unit": asked.get("unit", ""),
            "weight": float(order.weight),
            "release": _instant(asked["release"]),
            "due": due,
            "start": starts[order.name],
            "finish": finish,
            "late_seconds": max(0, TickGrid(due, 1).ceil(finish)) if due else 0,
        }


def _instant(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


def _machines(
    problem: Problem, timed: list[Timing], context: RunContext, grid: TickGrid, makespan: int
) -> Iterator[Columns]:
    work: dict[str, Decimal] = defaultdict(Decimal)
    setup = Counter[str]()
    blocked = Counter[str]()
    for timing in timed:
        op = timing.operation
        for name, ticks in timing.loads():
            work[name] += ticks
        setup[op.machine] += timing.setup
        blocked[op.machine] += problem.clock(op.machine).worked(op.end, op.leave)
    for machine in problem.machines:
        clock = problem.clock(machine.name)
        closed = [(start, end) for start, end in clock.downtime if start <= makespan]
        # A subcontractor has no capacity to use, and so no utilisation.
        subcontractor = context["machines"][machine.name].get("subcontractor", False)
        units = 0 if subcontractor else machine.capacity
        yield {
            "code": machine.name,
            "name": context["machines"][machine.name]["name"],
            "capacity": machine.capacity,
            "blocking": machine.blocking,
            "subcontractor": subcontractor,
            "open_seconds": min(clock.worked(0, makespan) * units * grid.tick_seconds, 2**62),
            "work_seconds": round(work[machine.name] * grid.tick_seconds),
            "setup_seconds": setup[machine.name] * grid.tick_seconds,
            "blocked_seconds": blocked[machine.name] * grid.tick_seconds,
            "closed_times": _unix(grid, closed),
        }
