"""A result as a schedule in real time, with the figures that lists show."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from scheduler.instants import TickGrid
from scheduler.translation.loads import Loads
from scheduler.translation.pegging import Pegging
from scheduler.translation.reading import code_of, due_of, grid_of, in_units, quantity_of, release_of
from solvers.collector import collector_paused
from solvers.model.clock import Span
from solvers.problem import Problem
from solvers.result import SURE, Operation, Result
from solvers.shop.objective import order_finishes
from solvers.shop.timeline import Timing, timings

Columns = dict[str, Any]


class Schedule(NamedTuple):
    """The columns of a run's rows."""

    operations: list[Columns]
    orders: list[Columns]
    machines: list[Columns]
    proposals: list[Columns]


@collector_paused()
def to_schedule(problem: Problem, result: Result) -> Schedule:
    timed = list(timings(problem, result.operations))
    return Schedule(
        list(operation_rows(problem, enumerate(timed))),
        list(order_rows(problem, result)),
        list(map(Loads(problem, timed).row, range(len(problem.machines)))),
        Pegging(problem, result.operations).proposals(),
    )


def run_figures(problem: Problem, result: Result, orders: Sequence[Columns]) -> Columns:
    """The columns of the `Run` itself that follow from all of its orders' rows."""
    chances = (order["on_time_chance"] for order in orders if not order["late_seconds"])
    return {
        "end": grid_of(problem).instant(result.makespan or 0),
        "operation_count": len(result.operations),
        "orders_with_due": sum(order["due"] is not None for order in orders),
        "late_orders": sum(order["late_seconds"] > 0 for order in orders),
        "orders_at_risk": sum(chance is not None and chance < SURE for chance in chances),
        "tardiness_seconds": sum(order["late_seconds"] for order in orders),
    }


def operation_rows(problem: Problem, timed: Iterable[tuple[int, Timing]]) -> Iterator[Columns]:
    """Each timing comes with its place in the firing order."""
    grid = grid_of(problem)
    instant = cache(grid.instant)
    origin, tick = grid.unix(0), grid.tick_seconds
    machine_ids = {machine.name: machine.key for machine in problem.machines}
    pinned = {(pin.order, pin.lot, pin.step) for pin in problem.fixed}
    running = problem.running_steps

    def breaks(spans: list[Span], start: int, end: int) -> list[list[int]]:
        is_whole = spans == ([(start, end)] if start < end else [])
        return [] if is_whole else [[origin + a * tick, origin + b * tick] for a, b in spans or [(start, start)]]

    @cache
    def of_lot(order: str, number: int, route: int) -> tuple[Any, ...]:
        lot = problem.lot_of(order, number)
        unit, counted = lot.order.source.get("unit", ""), lot.order.source.get("counted")
        labels = code_of(lot.job_type), lot.label, lot.routes[route].position or 0
        return lot.order.key, *labels, unit, lot.job_type.pieces_per_unit, counted

    for number, timing in timed:
        op, step, pieces = timing.operation, timing.step, timing.pieces
        order_id, job_type_code, lot, route, unit, pieces_per_unit, counted = of_lot(*op[:3])
        if counted:
            pieces -= counted.get(f"{lot}/{step.key}", 0)
        crews = timing.crews and [
            [crew.machine, float(crew.share), origin + crew.until * tick]
            for crew in timing.crews
            if crew.share != 1 or crew.until != op.end
        ]
        key = op.order, op.lot, op.step
        yield {
            "sequence": number,
            "order_id": order_id,
            "order_reference": op.order,
            "job_type_code": job_type_code,
            "lot": lot,
            "route": route,
            "step": op.step,
            "step_key": step.key,
            "step_number": step.number,
            "step_name": step.name or "",
            "machine_id": machine_ids[op.machine],
            "machine_code": op.machine,
            "unit": op.unit,
            "needs": list(step.crew_names),
            "crews": crews or [],
            "people": _people(problem, op, grid) if op.stints or op.changeover_stints else [],
            "quantity": in_units(pieces, pieces_per_unit),
            "quantity_unit": unit,
            "setup_start": instant(timing.setup_start),
            "start": instant(op.start),
            "end": instant(op.end),
            "leave": instant(op.leave),
            "work_times": breaks(timing.working_spans, op.start, op.end),
            "setup_times": breaks(timing.setup_spans, timing.setup_start, op.start),
            "turn_lag_seconds": op.turn_lag * tick or None,
            "pinned": key in pinned,
            "running": key in running,
        }


def _people(problem: Problem, op: Operation, grid: TickGrid) -> list[Columns]:
    """One entry for each unbroken stretch that a person works on the operation, or on the changeover before it."""
    entries: list[Columns] = []
    latest: dict[str, Columns] = {}
    for stint in (*op.changeover_stints, *op.stints):
        start, end = grid.unix(stint.start), grid.unix(stint.end)
        for name in dict.fromkeys(stint.people):
            if name in latest and latest[name]["end"] == start:
                latest[name]["end"] = end
            else:
                latest[name] = {
                    "person_id": problem.machine_named[name].key,
                    "person": name,
                    "start": start,
                    "end": end,
                }
                entries.append(latest[name])
    return entries


def order_rows(problem: Problem, result: Result) -> Iterator[Columns]:
    """A held order has no row: only its running steps are planned, so it has no finish."""
    grid = grid_of(problem)
    instant = cache(grid.instant)
    starts = {op.order: op.start for op in reversed(result.operations)}  # They are listed by their starts.
    finishes = order_finishes(result.operations)
    for order in problem.orders:
        if order.name not in starts or order.source.get("held"):
            continue
        job_type = problem.job_type_named[order.job_type]
        due = due_of(order, grid)
        finish = instant(finishes[order.name])
        forecast = result.forecast.get(order.name)
        release_at = result.releases.get(order.name)
        # The chance of keeping a promise says nothing of a due date that comes sooner.
        has_chance = due is not None and order.source.get("promised", 0) <= due.timestamp()
        yield {
            "order_id": order.key,
            "reference": order.name,
            "proposed": order.proposed,
            "job_type_code": code_of(job_type),
            "family": job_type.setup_family,
            "quantity": quantity_of(problem, order),
            "quantity_unit": order.source.get("unit", ""),
            "lot_count": order.lot_count,
            "weight": float(order.source.get("weight", order.weight)),
            "release": release_of(order, grid),
            "due": due,
            "start": instant(starts[order.name]),
            "finish": finish,
            "late_seconds": TickGrid(due, 1).ceil(finish) if due and finish > due else 0,
            "on_time_chance": forecast.on_time if forecast and has_chance else None,
            "likely_finish": instant(min(forecast.likely_finish, grid.last_tick)) if forecast else None,
            "release_at": None if release_at is None else instant(release_at),
        }
