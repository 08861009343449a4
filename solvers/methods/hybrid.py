"""`hybrid`: depth-first to the objective marking, then along the time line for as long as the limits allow."""

from collections.abc import Callable

from solvers.methods.compact_search import search_state_space
from solvers.nets.state_space import StateSpace
from solvers.problem import Problem
from solvers.search.state import Search


def run(problem: Problem, search: Search) -> None:
    search_state_space(problem, search, _generate)


def _generate(space: StateSpace, stopped: Callable[[], bool]) -> None:
    space.depth_first(stopped, until_objective=True)
    space.along_time_line(stopped)
