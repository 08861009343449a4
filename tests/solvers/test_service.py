import subprocess
import sys

import pytest

from solvers.errors import OptionsError
from solvers.result import Operation
from solvers.service import Options, catalog, solve, solvers_for
from tests.solvers.shops import large_job_shop, shop, step

SAW = shop({"A": [step("saw", 2)]})


def test_a_solver_that_lacks_a_feature_is_refused_with_those_that_fit():
    problem = shop({"A": [step("saw", 2)]}, {"saw": {"downtime": [[0, 3]]}})
    with pytest.raises(OptionsError, match="tabu does not model downtime; these solvers fit: auto, dispatch, plant"):
        solve(problem, Options(solver="tabu"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (Options(solver="tabbu"), "did you mean 'tabu'"),
        (Options(solver="flowshop"), "flowshop needs a problem with permutation"),
        (Options(time_limit=0), "time_limit: must be a number of seconds above 0"),
        (Options(time_limit=float("nan")), "time_limit"),
        (Options(workers=0), "workers: must be from 1"),
        (Options(seed=-1), "seed: must be from 0"),
        (Options(parameters={"iteration": 5}), "unknown parameter 'iteration'"),
        (Options(parameters={"iterations": "many"}), "parameters.iterations: must be a whole number"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(OptionsError, match=words):
        solve(SAW, options)


def test_names_in_the_catalog_are_unique():
    assert len({solver.name for solver in catalog()}) == len(catalog())


def test_no_orders_make_an_empty_optimal_schedule():
    empty = SAW.model_copy(update={"orders": ()})
    results = [solve(empty, Options(solver=solver.name)) for solver in solvers_for(empty)]
    assert {(result.status, result.objective, result.operations) for result in results} == {("optimal", 0, ())}


def test_a_cancelled_solve_keeps_its_best_schedule():
    reports = []

    def has_improved():
        return len({report.objective for report in reports} - {None}) > 1

    result = solve(large_job_shop(), Options(time_limit=3600), reports.append, has_improved)
    values = [report.objective for report in reports if report.objective is not None]
    assert result.status == "feasible"
    assert values == sorted(values, reverse=True)
    assert result.objective == values[-1] == result.history[-1][1] < values[0]


def test_a_solve_that_is_cancelled_at_once_says_so():
    result = solve(large_job_shop(), Options(solver="dispatch"), should_stop=lambda: True)
    assert (result.status, result.message) == ("unknown", "Stopped before a schedule was found.")


def test_a_wrong_schedule_costs_a_candidate_and_not_the_run(monkeypatch, caplog):
    right = solve(SAW, Options(solver="dispatch")).operations
    too_quick = [Operation("A", 0, 0, 0, "saw", 0, 0, 1, 1)]
    monkeypatch.setattr(
        "solvers.engines.general.dispatch.run", lambda _, search: [search.offer(s) for s in (right, too_quick)]
    )
    result = solve(SAW, Options(solver="dispatch"))
    assert (result.operations, result.statistics["invalid_candidates"]) == (right, 1)
    assert "working time is wrong" in caplog.text
    caplog.clear()


def test_the_catalog_loads_no_engine():
    code = (
        "import sys, solvers.service as s; s.catalog(); print(sorted({'numba', 'ortools', 'django'} & {*sys.modules}))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
