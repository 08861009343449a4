"""Shops that flow one way without being declared a `permutation`. In these, the order of the lots matters most."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from solvers.model.features import Feature, features_of
from solvers.problem import Problem

Stations = tuple[frozenset[str], ...]
"""For each step of a route, the machines that can do it."""


def is_line(problem: Problem) -> bool:
    """Whether the flow shop engine can schedule it, at the price of keeping one sequence on every machine."""
    is_plain = features_of(problem) <= {Feature.BLOCKING, Feature.REPEAT}
    return is_plain and len(_routes(problem)) == 1 and is_one_way(problem)


def is_one_way(problem: Problem) -> bool:
    """Whether the machines can be put in a row along which no lot ever goes back."""
    row: TopologicalSorter[object] = TopologicalSorter()
    for handover in {handover for route in _routes(problem) for handover in pairwise(route)}:
        row.add(handover, *handover[0])
        for machine in handover[1]:
            row.add(machine, handover)
    try:
        row.prepare()
    except CycleError:
        return False
    return True


def _routes(problem: Problem) -> set[Stations]:
    return {
        tuple(frozenset(option.machine for option in step.options) for step in route.steps)
        for routes in problem.route_sets
        for route in routes
    }
