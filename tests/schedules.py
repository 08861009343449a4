"""Tiny schedules written out in full, for what is drawn or said about one."""

from solvers.formats.documents import parse_problem
from solvers.result import Operation, Result


def step(machine, duration, **fields):
    return {"options": [{"machine": machine, "duration": duration}], **fields}


def shop(machines, routes, orders=None, **fields):
    """`machines` and `orders` map names to their fields, and `routes` maps each order's name to its steps."""
    return parse_problem(
        {
            "machines": [{"name": name, **machine} for name, machine in machines.items()],
            "job_types": [{"name": name, "routes": [{"steps": steps}]} for name, steps in routes.items()],
            "orders": [{"name": name, "job_type": name, **(orders or {}).get(name, {})} for name in routes],
            **fields,
        }
    )


def placed(order, step, machine, start, end, *, leave=None, lot=0, unit=0):
    return Operation(order, lot, 0, step, machine, unit, start, end, leave or end)


def schedule(*operations, objective=None):
    makespan = max((operation.end for operation in operations), default=0)
    return Result(
        status="feasible", solver="test", objective=objective or makespan, makespan=makespan, operations=operations
    )
