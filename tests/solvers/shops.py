"""Tiny shops that can be checked by eye, written as problem documents."""

from solvers.formats.documents import parse_problem


def step(machine, duration, **keys):
    return {"options": [{"machine": machine, "duration": duration}], **keys}


def document(jobs, machines=None, orders=None, **keys):
    """`jobs` maps a name to its steps, and becomes a job type with one order. The others add keys by name."""
    machines, orders = machines or {}, orders or {}
    used = [option["machine"] for steps in jobs.values() for entry in steps for option in entry["options"]]
    return {
        "machines": [{"name": name, **machines.get(name, {})} for name in dict.fromkeys([*used, *machines])],
        "job_types": [{"name": name, "routes": [{"steps": steps}]} for name, steps in jobs.items()],
        "orders": [{"name": name, "job_type": name, **orders.get(name, {})} for name in jobs],
        **keys,
    }


def shop(jobs, machines=None, orders=None, **keys):
    return parse_problem(document(jobs, machines, orders, **keys))
