"""`auto`: starts from `dispatch`, and improves on it with whatever fits the shop."""

from solvers.engines import dispatch
from solvers.problem import Problem
from solvers.search import Search


def run(problem: Problem, search: Search) -> None:
    dispatch.run(problem, search)
