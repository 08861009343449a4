"""Machines and job types as the parts of a problem's document."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from scheduler.instants import Clock
from scheduler.models import Downtime, JobType, Machine, Step
from scheduler.translation.to_problem.timetable import merged

Document = dict[str, Any]


def whole_ticks(seconds: Decimal | Fraction | int, tick_seconds: int) -> int:
    return math.ceil(Fraction(seconds) / tick_seconds)


def exact_ticks(seconds: Decimal, tick_seconds: int) -> int | float:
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


def stops_of(machine: Machine, clock: Clock) -> list[Downtime]:
    """One-off downtime that is not over yet."""
    stops = [*machine.downtime.all(), *(machine.calendar.downtime.all() if machine.calendar else [])]
    return [stop for stop in stops if stop.end > clock.start]


def machine_document(machine: Machine, clock: Clock) -> Document:
    stops = [(max(0, clock.floor(stop.start)), clock.ceil(stop.end)) for stop in stops_of(machine, clock)]
    return {
        "name": machine.code,
        "capacity": machine.capacity,
        "blocking": machine.blocking,
        "downtime": merged(stops),
        "setups": [
            {"from": c.from_family, "to": c.to_family, "duration": whole_ticks(c.duration_seconds, clock.tick_seconds)}
            for c in machine.changeovers.all()
        ],
    }


def job_type_document(job_type: JobType, tick_seconds: int) -> Document:
    routes = [
        {
            "name": route.name or None,
            "any_order": route.any_order,
            "steps": [_step_document(step, tick_seconds) for step in route.steps.all()],
        }
        for route in job_type.routes.all()
    ]
    return {"name": job_type.code, "family": job_type.family or None, "routes": routes}


def _step_document(step: Step, tick_seconds: int) -> Document:
    return {
        "name": step.name or None,
        "pausable": step.pausable,
        "wait": whole_ticks(step.wait_seconds, tick_seconds),
        "needs": [need.machine.code for need in step.needs.all()],
        "options": [
            {
                "machine": option.machine.code,
                "duration": exact_ticks(option.duration_seconds, tick_seconds),
                "per_piece": exact_ticks(option.per_piece_seconds, tick_seconds),
            }
            for option in step.options.all()
        ],
    }
