"""`two-step`: generates the compact timed state space depth-first, led by the utility of the time stamps."""

from solvers.methods.compact_search import search_state_space
from solvers.nets.state_space import StateSpace
from solvers.problem import Problem
from solvers.search.state import Search


def run(problem: Problem, search: Search) -> None:
    search_state_space(problem, search, StateSpace.depth_first)
