import pytest

from solvers.methods import compact_search
from tests.solvers.engines.brute_force import optimum
from tests.solvers.methods.shops import solved, square_shop, tiny_problems

SEARCHES = ("two-step", "time-line", "hybrid")
HARD = 3
"""The seed of a shop whose optimum is above its simple bounds, so that no search can end early."""


def test_each_proves_the_optimum_of_brute_force_whatever_the_cap():
    for problem in tiny_problems("hybrid", 30, range(4, 7)):
        best = optimum(problem).objective
        for solver in SEARCHES:
            for cap in (3, 1000):
                result = solved(problem, solver, max_markings=cap)
                assert (result.status, result.objective) == ("optimal", best)


@pytest.mark.parametrize("solver", SEARCHES)
def test_the_counters_account_for_every_s_old_node(solver):
    # Four jobs of four steps have 5⁴ untimed markings, and each job has a step left in four fifths of them.
    problem = square_shop(4, 4, seed=HARD)
    result = solved(problem, solver)
    counters = result.statistics
    assert (counters["nodes"], counters["complete"]) == (625, True)
    assert counters["stored_s_old_nodes"] == 4 * 500 - 624
    assert counters["stored_s_old_nodes"] == sum(counters[f"{k}_nodes"] for k in ("updated", "rejected", "undecided"))
    assert counters["updates"] < len(result.history)
    assert (result.status, result.objective) == ("optimal", solved(problem, "astar").objective)


@pytest.mark.parametrize("solver", SEARCHES)
def test_time_that_is_left_at_the_cap_goes_to_exploring_further(solver):
    problem = square_shop(4, 4, seed=HARD)
    result = solved(problem, solver, max_markings=40)
    assert (result.statistics["nodes"], result.statistics["complete"]) == (40, False)
    assert result.statistics["explored_further"] > 0
    assert result.objective == solved(problem, "astar").objective


def test_with_no_time_to_weigh_bindings_the_jobs_take_turns(monkeypatch):
    monkeypatch.setattr(compact_search, "GENERATION_SHARE", 0)
    problem = square_shop(4, 4, seed=HARD)
    result = solved(problem, "two-step")
    assert result.statistics["nodes"] == 1
    assert result.history[0][1] > result.objective == solved(problem, "astar").objective
