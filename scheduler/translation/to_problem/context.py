"""The part of a plant that a problem has no place for, and that the run keeps beside it."""

from collections.abc import Sequence

from scheduler.instants import TickGrid
from scheduler.translation import snapshot
from scheduler.translation.run_context import MachineContext, OrderContext, RunContext
from scheduler.translation.to_problem.master_data import stops_ahead


def run_context(plant: snapshot.Plant, orders: Sequence[snapshot.Order], grid: TickGrid) -> RunContext:
    job_types = {order.job_type.code: order.job_type for order in orders}
    return {
        "machines": {machine.code: _machine_context(machine, grid) for machine in plant.machines},
        "calendars": {
            machine.calendar: machine.timetable.dump()
            for machine in plant.machines
            if machine.calendar and machine.timetable
        },
        "step_numbers": {code: _step_numbers(job_type) for code, job_type in job_types.items()},
        "orders": {order.reference: _order_context(order) for order in orders},
        "horizon": None,
    }


def _machine_context(machine: snapshot.Machine, grid: TickGrid) -> MachineContext:
    stops = [[int(start.timestamp()), int(end.timestamp())] for start, end in stops_ahead(machine, grid)]
    return {"name": machine.name, "calendar": machine.calendar, "stops": stops}


def _step_numbers(job_type: snapshot.JobType) -> list[list[int]]:
    return [[step.number for step in route.steps] for route in job_type.routes]


def _order_context(order: snapshot.Order) -> OrderContext:
    return {
        "quantity": order.quantity,
        "release": order.release.isoformat() if order.release else None,
        "due": order.due.isoformat() if order.due else None,
    }
