import pytest

from solvers.analysis.scheduled_net import analysis_parameters
from solvers.errors import OptionsError
from solvers.examples import load_example
from solvers.service import Options, solve
from tests.solvers.methods.shops import METHOD_NAMED, solved, square_shop, tiny_problems
from tests.solvers.shops import shop, step

SEARCHES = ("astar", "two-step", "time-line", "hybrid", "gfbs")
CYCLIC = {"permutation": True, "objective": "cycle_time", "blocking": True}


def too_hard_for(solver):
    return square_shop(25, 10, **CYCLIC) if solver == "cyclic-mip" else square_shop(15, 15)


@pytest.mark.parametrize("solver", [*SEARCHES, "cyclic-mip"])
def test_the_time_limit_ends_a_search_that_would_take_years(solver):
    result = solve(too_hard_for(solver), Options(solver=solver, time_limit=0.3))
    assert result.status in ("feasible", "unknown")
    assert 0.25 <= result.seconds < 60


@pytest.mark.parametrize("solver", SEARCHES)
def test_a_cancelled_search_keeps_its_best_schedule(solver):
    found = []
    options = Options(solver=solver, time_limit=600, parameters={"max_markings": 500} if solver != "astar" else {})
    result = solve(too_hard_for(solver), options, lambda now: found.append(now.objective), lambda: any(found))
    assert result.status == "feasible"
    assert result.seconds < 60


@pytest.mark.parametrize("solver", METHOD_NAMED)
def test_a_method_cancelled_at_once_says_so(solver):
    result = solved(too_hard_for(solver), solver, lambda: True)
    assert (result.status, result.message) == ("unknown", "Stopped before a schedule was found.")


@pytest.mark.parametrize("solver", METHOD_NAMED)
def test_a_feature_outside_the_net_is_refused_by_name(solver):
    with pytest.raises(OptionsError, match=f"{solver} does not model downtime; these solvers fit: auto"):
        solved(shop({"A": [step("saw", 1)]}, {"saw": {"downtime": [[1, 2]]}}), solver)


@pytest.mark.parametrize(
    ("solver", "message"),
    [("hybrid", "does not model blocking"), ("cyclic-mip", "does not model alternative machines")],
)
def test_a_cell_is_refused_by_the_methods_for_other_shops(solver, message):
    with pytest.raises(OptionsError, match=message):
        solved(load_example("fms-example"), solver)


@pytest.mark.parametrize("solver", ["sequence", "cyclic-mip", "astar", "gfbs"])
def test_the_firing_sequence_of_a_result_can_be_timed_again(solver):
    for problem in tiny_problems(solver, 30, range(4, 10)):
        result = solved(problem, solver, **({"global_width": 3} if solver == "gfbs" else {}))
        line = analysis_parameters(problem, result.operations)
        assert solved(problem, "sequence", firing=result.firing_sequence, **line).objective <= result.objective
