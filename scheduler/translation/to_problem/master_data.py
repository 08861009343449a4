"""Machines and job types as the parts of a problem's document."""

import math
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from scheduler.instants import DAY, TickGrid, show_instant
from scheduler.translation import snapshot
from scheduler.translation.run_context import Document
from scheduler.translation.timetable import merged
from scheduler.translation.to_problem.pieces import in_pieces
from solvers.model.clock import Span


def whole_ticks(seconds: Decimal | Fraction | int, tick_seconds: int) -> int:
    return math.ceil(Fraction(seconds) / tick_seconds)


def exact_ticks(seconds: Decimal | Fraction, tick_seconds: int) -> int | float:
    """Seconds as ticks, for a sum that is rounded up only once for the whole lot.

    40 s is 0.666… of a minute. The nearest decimal ends in 7, and three pieces would then take 3 ticks instead
    of 2, so a value that cannot be written exactly is cut short, never rounded up.
    """
    ticks = Fraction(seconds) / tick_seconds
    if ticks.denominator == 1:
        return int(ticks)
    written = float(ticks)
    while Fraction(repr(written)) > ticks:
        written = math.nextafter(written, 0)
    return written


def stops_ahead(machine: snapshot.Machine, grid: TickGrid) -> list[tuple[datetime, datetime]]:
    """One-off downtime that is not over at tick 0."""
    stops = [(stop.start, stop.end or assumed_end(stop.start, grid.start)) for stop in machine.stops]
    return [(start, end) for start, end in stops if end > grid.start]


def assumed_end(start: datetime, plan_start: datetime) -> datetime:
    """A stop with no known end is taken to last one more day, or as long again as it has lasted if that is longer."""
    return max(start, plan_start) + max(DAY, plan_start - start)


def open_stop_notices(plant: snapshot.Plant, grid: TickGrid) -> list[str]:
    return [
        f"{machine.code} is down until further notice."
        f" This run takes it to be back at {show_instant(assumed_end(stop.start, grid.start), plant.zone)}."
        for machine in plant.machines
        for stop in machine.stops
        if stop.end is None
    ]


def stop_spans(machine: snapshot.Machine, grid: TickGrid) -> list[Span]:
    """Every tick that one-off downtime touches."""
    return merged([(max(0, grid.floor(start)), grid.ceil(end)) for start, end in stops_ahead(machine, grid)])


def machine_document(machine: snapshot.Machine, grid: TickGrid, scale: int) -> Document:
    """`scale` is the pieces in one unit of its batch size."""
    setups = [
        {
            "from": changeover.from_family,
            "to": changeover.to_family,
            "duration": whole_ticks(changeover.duration_seconds, grid.tick_seconds),
        }
        for changeover in machine.changeovers
    ]
    return {
        "name": machine.code,
        "capacity": machine.capacity,
        "blocking": machine.blocking,
        "downtime": stop_spans(machine, grid),
        "setups": setups,
        "last_family": machine.last_family or None,
        "batch_size": in_pieces(machine.batch_size, scale),
    }


def job_type_document(order: snapshot.Order, tick_seconds: int, scale: int) -> Document:
    """That of this order, and of all others that have it. `scale` is the pieces in one unit of their quantities."""
    job_type = order.job_type
    routes = []
    for route in job_type.routes:
        steps = []
        for step in route.steps:
            units_per_piece = _share_treated(order, route, step) / scale
            steps.append(_step_document(step, route, tick_seconds, units_per_piece))
        routes.append({"name": route.name or None, "any_order": route.any_order, "steps": steps})
    return {"name": job_type.code, "family": job_type.family or None, "routes": routes}


def _share_treated(order: snapshot.Order, route: snapshot.Route, step: snapshot.Step) -> Fraction:
    """A problem's step treats the whole lot. One that treats a fifth of it takes a fifth of the time a piece."""
    if step.quantity is None or route.lot is None:
        return Fraction(1)
    return Fraction(step.quantity) / Fraction(max(step.quantity, order.lot_quantity(route.lot)))


def _step_document(
    step: snapshot.Step, route: snapshot.Route, tick_seconds: int, units_per_piece: Fraction
) -> Document:
    wait = whole_ticks(step.wait_seconds, tick_seconds)
    document: Document = {
        "name": step.name or None,
        "pausable": step.pausable,
        "wait": wait,
        "needs": [
            {"machine": need.machine, "share": need.share, "during": "setup" if need.during == "setup" else None}
            for need in step.crews
        ],
        "options": [
            {
                "machine": option.machine,
                "duration": exact_ticks(option.duration_seconds, tick_seconds),
                "per_piece": exact_ticks(Fraction(option.per_piece_seconds) * units_per_piece, tick_seconds),
            }
            for option in step.options
        ],
    }
    if step.max_wait_seconds is not None:
        # Rounded down, unless no whole tick lies between the shortest and the longest wait.
        document["max_wait"] = max(wait, int(step.max_wait_seconds // tick_seconds))
    if step.after is not None:
        document["after"] = [index for index, other in enumerate(route.steps) if other.number in step.after]
    return document
