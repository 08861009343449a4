"""Running one engine on a budget, so that a test does the same work on a slow machine as on a fast one."""

from random import Random

import numpy as np

from solvers.formats.documents import parse_problem
from solvers.search.state import Search
from solvers.service import Options, solve
from solvers.verify import verify_schedule
from tests.solvers.shops import document, shop, step


def on_budget(solver, problem, iterations, workers=1, seed=0):
    parameters = {"iterations": iterations}
    return solve(
        problem, Options(solver=solver.name, time_limit=600, workers=workers, seed=seed, parameters=parameters)
    )


def unaided(solver, problem, iterations, workers=1):
    """The findings of the engine without the service's bound, so that any bound is the engine's own."""
    solver.prepare(problem)
    search = Search(problem, time_limit=600, workers=workers, parameters={"iterations": iterations})
    solver.run(problem, search)
    verify_schedule(problem, search.best)
    return search.findings


def random_shop(seed, jobs, machines, *, blocking=False, any_order=False, scale=1, **keys):
    """Every job visits every machine once: in one order if it is a `permutation`, and otherwise in its own."""
    random, names = Random(seed), [f"M{number}" for number in range(machines)]
    routes = [names if keys.get("permutation") else random.sample(names, machines) for _ in range(jobs)]
    steps = [[step(name, scale * random.randint(1, 99)) for name in route] for route in routes]
    machine_keys = {name: {"blocking": blocking} for name in names}
    named = {f"J{number}": route for number, route in enumerate(steps)}
    return (open_shop if any_order else shop)(named, machine_keys, **keys)


def open_shop(jobs, machines=None, orders=None, **keys):
    problem = document(jobs, machines, orders, **keys)
    for job_type in problem["job_types"]:
        job_type["routes"][0]["any_order"] = True
    return parse_problem(problem)


def balanced_open_shop(size):
    """Ticks are shifted round the corners of random rectangles, which keeps the sums of all rows and columns equal."""
    random, ticks = Random(0), np.full((size, size), 100)
    for _ in range(size**2):
        corners = np.ix_(random.sample(range(size), 2), random.sample(range(size), 2))
        ticks[corners] += random.randint(0, ticks[corners].min()) * np.array([[1, -1], [-1, 1]])
    return open_shop({f"J{j}": [step(f"M{m}", t) for m, t in enumerate(row)] for j, row in enumerate(ticks.tolist())})
