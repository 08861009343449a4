"""`time-line`: generates the compact timed state space in order of firing time, on all branches at once."""

from solvers.methods.compact_search import search_state_space
from solvers.nets.state_space import StateSpace
from solvers.problem import Problem
from solvers.search.state import Search


def run(problem: Problem, search: Search) -> None:
    search_state_space(problem, search, StateSpace.along_time_line)
