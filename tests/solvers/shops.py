"""Tiny shops that can be checked by eye, written as problem documents."""

from random import Random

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


def large_job_shop(jobs=20, steps=15, **keys):
    """Random, and far too large for any solver to prove."""
    random, names = Random(1), [f"M{number}" for number in range(steps)]
    routes = [[step(name, random.randint(1, 99)) for name in random.sample(names, steps)] for _ in range(jobs)]
    return shop({f"J{number}": route for number, route in enumerate(routes)}, **keys)
