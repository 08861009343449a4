"""A result as a schedule in real time, with the figures that lists show."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from scheduler.instants import TickGrid
from scheduler.translation.loads import Loads
from scheduler.translation.pegging import pegging
from scheduler.translation.reading import code_of, due_of, grid_of, in_units, quantity_of, release_of
from solvers.collector import collector_paused
from solvers.model.clock import Span
from solvers.problem import Problem
from solvers.result import SURE, Operation, Result
from solvers.shop.timeline import Timing, timings

Columns = dict[str, Any]


class Schedule(NamedTuple):
    """The columns of a run's rows. `figures` are those of the `Run` itself."""

    operations: list[Columns]
    orders: list[Columns]
    machines: list[Columns]
    figures: Columns
    proposals: list[Columns]
    skill_weeks: dict[str, list[list[Any]]]


@collector_paused()
def to_schedule(problem: Problem, result: Result, machines: Collection[str] | None = None) -> Schedule:
    """With `machines`, only the rows of those machines and people and of the operations that they work on.

    Its figures are then only those that follow from the orders.
    """
    grid = grid_of(problem)
    numbered = [(n, op) for n, op in enumerate(result.operations) if machines is None or op.machine in machines]
    timed = list(timings(problem, (op for _, op in numbered)))
    operations = list(_operations(problem, (number for number, _ in numbered), timed))
    orders = list(_orders(problem, result))

    loads = Loads(problem, result.makespan or 0)
    if machines is not None:
        helped = [op for op in result.operations if op.machine not in machines and _is_helped(problem, op, machines)]
        # A changeover depends on the operation before it, so whole machines are timed.
        others = {op.machine for op in helped}
        timed += timings(problem, (op for op in result.operations if op.machine in others))
    loads.add(timed)
    rows = [loads.row(place) for place, one in enumerate(problem.machines) if machines is None or one.name in machines]

    chances = (order["on_time_chance"] for order in orders if not order["late_seconds"])
    figures = {
        "end": grid.instant(result.makespan or 0),
        "operation_count": len(result.operations),
        "orders_with_due": sum(order["due"] is not None for order in orders),
        "late_orders": sum(order["late_seconds"] > 0 for order in orders),
        "orders_at_risk": sum(chance is not None and chance < SURE for chance in chances),
        "tardiness_seconds": sum(order["late_seconds"] for order in orders),
    }
    if machines is None:
        figures |= machine_figures(rows)
    proposals = pegging(problem, result.operations).proposals()
    return Schedule(operations, orders, rows, figures, proposals, skill_weeks(rows))


def machine_figures(machines: Sequence[Columns]) -> Columns:
    """The columns of a run that follow from all of its machine rows."""
    own = [machine for machine in machines if not machine["subcontractor"] and not machine["skills"]]
    open_seconds = sum(machine["open_seconds"] for machine in own)
    return {
        "setup_seconds": sum(machine["setup_seconds"] for machine in machines),
        "blocked_seconds": sum(machine["blocked_seconds"] for machine in machines),
        "utilisation": sum(machine["work_seconds"] for machine in own) / open_seconds if open_seconds else 0.0,
    }


def skill_weeks(machines: Iterable[Columns]) -> dict[str, list[list[Any]]]:
    """For each skill, the sums of the weeks of all who have it. Time spent on another skill counts as busy."""
    sums: dict[str, dict[str, list[float]]] = {}
    for person in machines:
        for skill in person["skills"]:
            for monday, *seconds in person["weeks"]:
                week = sums.setdefault(skill, {}).setdefault(monday, [0, 0, 0])
                week[:] = map(sum, zip(week, seconds, strict=True))
    return {skill: [[monday, *week] for monday, week in sorted(weeks.items())] for skill, weeks in sums.items()}


def _is_helped(problem: Problem, op: Operation, machines: Collection[str]) -> bool:
    people = (name for stint in (*op.stints, *op.changeover_stints) for name in stint.people)
    return any(name in machines for name in (*people, *problem.step_of(*op[:4]).crew_names))


def _operations(problem: Problem, sequence: Iterable[int], timed: Iterable[Timing]) -> Iterator[Columns]:
    grid = grid_of(problem)
    instant = cache(grid.instant)
    origin, tick = grid.unix(0), grid.tick_seconds
    machines = problem.machine_named
    pinned = {(pin.order, pin.lot, pin.step) for pin in problem.fixed}
    running = {(one.order, one.lot, on.step) for one in problem.started for on in one.on}

    def breaks(spans: list[Span], start: int, end: int) -> list[list[int]]:
        is_whole = spans == ([(start, end)] if start < end else [])
        return [] if is_whole else [[origin + a * tick, origin + b * tick] for a, b in spans or [(start, start)]]

    for number, timing in zip(sequence, timed, strict=True):
        op = timing.operation
        lot = problem.lot_of(op.order, op.lot)
        route = lot.routes[op.route]
        step = route.steps[op.step]
        pieces = step.pieces_of(lot.pieces)
        if counted := lot.order.source.get("counted"):
            pieces -= counted.get(f"{lot.label}/{step.key}", 0)
        crews = [
            [crew.machine, float(crew.share), origin + crew.until * tick]
            for crew in timing.crews
            if crew.share != 1 or crew.until != op.end
        ]
        yield {
            "sequence": number,
            "order_id": lot.order.key,
            "order_reference": op.order,
            "job_type_code": code_of(lot.job_type),
            "lot": lot.label,
            "route": route.position or 0,
            "step": op.step,
            "step_key": step.key,
            "step_number": step.number,
            "step_name": step.name or "",
            "machine_id": machines[op.machine].key,
            "machine_code": op.machine,
            "unit": op.unit,
            "needs": list(step.crew_names),
            "crews": crews,
            "people": _people(problem, op, grid) if op.stints or op.changeover_stints else [],
            "quantity": in_units(pieces, lot.job_type.pieces_per_unit),
            "quantity_unit": lot.order.source.get("unit", ""),
            "setup_start": instant(timing.setup_start),
            "start": instant(op.start),
            "end": instant(op.end),
            "leave": instant(op.leave),
            "work_times": breaks(timing.working_spans, op.start, op.end),
            "setup_times": breaks(timing.setup_spans, timing.setup_start, op.start),
            "pinned": (op.order, op.lot, op.step) in pinned,
            "running": (op.order, op.lot, op.step) in running,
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


def _orders(problem: Problem, result: Result) -> Iterator[Columns]:
    """A held order has no row: only its running steps are planned, so it has no finish."""
    grid = grid_of(problem)
    instant = cache(grid.instant)
    starts: dict[str, int] = {}
    finishes = Counter[str]()
    for op in result.operations:
        starts.setdefault(op.order, op.start)  # They are listed by their starts.
        if op.end > finishes[op.order]:
            finishes[op.order] = op.end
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
