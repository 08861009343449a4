"""A problem as the rows of a plant, so that a run from the same origin gets an equivalent problem."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from scheduler import models
from scheduler.errors import Invalid
from scheduler.instants import EARLIEST, Clock
from scheduler.services.fields import Row
from scheduler.services.records.job_types import STEP_SPACING
from solvers.problem import JobType, Machine, Order, Problem, Started, Step


def settings_of(problem: Problem, tick_seconds: int) -> Row:
    return {
        "objective": problem.objective,
        "permutation": problem.permutation,
        "repeat_cycles": problem.repeat.cycles if problem.repeat else None,
        "repeat_setup_seconds": problem.repeat.setup * tick_seconds if problem.repeat else 0,
    }


def machine_row(machine: Machine, clock: Clock) -> Row:
    """Downtime "for ever" ends with the last date that can be shown."""
    spans = [(start, min(end, clock.last_tick)) for start, end in machine.downtime if start < clock.last_tick]
    return {
        "code": machine.name,
        "capacity": machine.capacity,
        "blocking": machine.blocking,
        "last_family": machine.last_family,
        "downtime": [{"start": clock.instant(start), "end": clock.instant(end)} for start, end in spans],
        "changeovers": [
            {
                "from_family": s.from_family,
                "to_family": s.to_family,
                "duration_seconds": s.duration * clock.tick_seconds,
            }
            for s in machine.setups
        ],
    }


def job_type_row(job_type: JobType, clock: Clock) -> Row:
    routes = [
        {"name": r.name, "any_order": r.any_order, "steps": [_step_row(step, clock.tick_seconds) for step in r.steps]}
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
        "needs": list(step.needs),
        "options": options,
    }


def order_row(order: Order, clock: Clock) -> Row:
    return {
        "reference": order.name,
        "job_type": order.job_type,
        "quantity": order.quantity,
        "lot_size": order.lot_size,
        "release": _instant(clock, order.release, order.name) if order.release else None,
        "due": None if order.due is None else _instant(clock, order.due, order.name),
        "weight": order.weight,
        "after": list(order.after),
    }


def store_floor(plant: models.Plant, problem: Problem, clock: Clock) -> None:
    """Write the problem's pins and started lots, once its orders and machines are stored."""
    if not problem.fixed and not problem.started:
        return
    orders = dict(plant.orders.values_list("reference", "pk"))
    machines = dict(plant.machines.values_list("code", "pk"))
    pins: dict[tuple[str, int, int], Row] = {}
    for pin in problem.fixed:
        start = None if pin.start is None else _instant(clock, pin.start, pin.order)
        given = {"route": pin.route, "machine_id": machines.get(pin.machine or ""), "unit": pin.unit, "start": start}
        pins.setdefault((pin.order, pin.lot, pin.step), {}).update({k: v for k, v in given.items() if v is not None})
    models.Pin.objects.bulk_create(
        models.Pin(order_id=orders[order], lot=lot, step_number=_number(step), **fields)
        for (order, lot, step), fields in pins.items()
    )
    models.Progress.objects.bulk_create(
        models.Progress(
            order_id=orders[started.order],
            lot=started.lot,
            route=started.route,
            lot_size=min(order.lot_size or order.quantity, order.quantity),
            quantity=order.pieces(started.lot),
            **report,
        )
        for started in problem.started
        for order in [problem.order_named[started.order]]
        for report in _reports(problem, started, machines, clock)
    )


def completed_pieces(problem: Problem) -> dict[str, int]:
    pieces: Counter[str] = Counter()
    for started in problem.started:
        if not _steps_left(problem, started):
            pieces[started.order] += problem.order_named[started.order].pieces(started.lot)
    return pieces


def _steps_left(problem: Problem, started: Started) -> list[int]:
    steps = problem.job_type_of(started.order).routes[started.route].steps
    return [step for step in range(len(steps)) if step not in started.done]


def _reports(problem: Problem, started: Started, machines: dict[str, int], clock: Clock) -> Iterator[Row]:
    left = _steps_left(problem, started)
    for step in sorted(set(started.done)):
        closes = not left and step == max(started.done)
        yield {"step_number": _number(step), "state": models.ProgressState.DONE, "closed_lot": closes}
    for on in started.running:
        _instant(clock, on.remaining, started.order)
        yield {
            "step_number": _number(on.step),
            "state": models.ProgressState.STARTED,
            "machine_id": machines[on.machine],
            "unit": on.unit,
            "started_at": clock.start,
            "remaining_seconds": Decimal(on.remaining * clock.tick_seconds),
            "remaining_at": clock.start,
        }
    if left and not started.running:
        ready_at = _instant(clock, started.ready, started.order)
        yield {"step_number": _number(left[0]), "state": models.ProgressState.WAITING, "ready_at": ready_at}


def _number(step: int) -> int:
    return (step + 1) * STEP_SPACING


def _instant(clock: Clock, tick: int, order: str) -> datetime:
    if not clock.ceil(EARLIEST) <= tick <= clock.last_tick:
        raise Invalid(f"Tick {tick} of order {order} is too far off to be a date. Use a shorter tick.", field="problem")
    return clock.instant(tick)
