"""Shops for the methods, and a way to solve them that no load on the machine can cut short."""

from itertools import count, islice
from random import Random

from solvers.model.features import features_of
from solvers.search.papers import METHODS
from solvers.service import Options, solve
from tests.solvers.generate import random_problem
from tests.solvers.shops import shop, step

METHOD_NAMED = {method.name: method for method in METHODS}


def solved(problem, solver, should_stop=None, **parameters):
    return solve(problem, Options(solver=solver, time_limit=600, parameters=parameters), should_stop=should_stop)


def tiny_problems(solver, number, operations=range(4, 8), requires=frozenset()):
    """Random problems that the solver takes, small enough for brute force."""
    method = METHOD_NAMED[solver]
    problems = (random_problem(seed, method.features, method.requires | requires) for seed in count())
    fitting = (each for each in problems if method.fits(features_of(each)) and each.operation_count in operations)
    return list(islice(fitting, number))


def square_shop(jobs, machines, *, seed=0, blocking=False, **keys):
    """Each job visits every machine: in one order if `keys` make it a permutation, else in an order of its own."""
    random, names = Random(seed), [f"M{number}" for number in range(machines)]
    routes = [names if keys.get("permutation") else random.sample(names, machines) for _ in range(jobs)]
    steps = {f"J{job}": [step(name, random.randint(1, 20)) for name in route] for job, route in enumerate(routes)}
    return shop(steps, {name: {"blocking": blocking} for name in names}, **keys)
