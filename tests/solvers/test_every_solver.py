"""One suite of behaviour for all the solvers. `solve` verifies each result, and raises if it is wrong."""

import pytest

from solvers.errors import OptionsError
from solvers.model.features import Feature, features_of
from solvers.search.catalog import AUTO, CPSAT, DISPATCH, FLOWSHOP, PLANT
from solvers.service import Options, catalog, solve, solvers_for
from tests.solvers.engines.running import on_budget
from tests.solvers.generate import (
    FACTORY_RULES,
    PEOPLE,
    SHOP_RULES,
    random_problem,
    solved_by_brute_force,
    tiny_problems,
)
from tests.solvers.shops import shop, step

SEEDS = range(25)
CYCLIC_MIP = next(solver for solver in catalog() if solver.name == "cyclic-mip")
# It times the sequence that it is given, and searches for nothing.
SEARCHES = [solver for solver in catalog() if solver.name != "sequence"]


def briefly(problem, solver):
    """Solve with little effort, but enough that a slow machine gives a schedule too."""
    reports = []

    def is_enough():
        return bool(reports) and reports[-1].objective is not None and reports[-1].seconds > 0.2

    budget = {"iterations": 300} if any(parameter.name == "iterations" for parameter in solver.parameters) else {}
    options = Options(solver=solver.name, time_limit=60, workers=1, parameters=budget)
    return solve(problem, options, reports.append, None if budget else is_enough)


def second_opinion(solver, problem):
    """A solver that shares no search with this one, as far as there is one."""
    if problem.is_cyclic:
        return FLOWSHOP if solver is CYCLIC_MIP else CYCLIC_MIP
    return CPSAT if solver is not CPSAT and CPSAT.fits(features_of(problem)) else PLANT


@pytest.mark.parametrize("solver", SEARCHES, ids=lambda solver: solver.name)
def test_no_schedule_of_a_random_problem_beats_the_bound_of_another_solver(solver):
    problems = [random_problem(seed, solver.features, solver.requires) for seed in SEEDS]
    for seed, problem in zip(SEEDS, problems, strict=True):
        result = briefly(problem, solver)
        other = briefly(problem, second_opinion(solver, problem))
        assert (result.has_schedule, other.has_schedule) == (True, True), seed
        assert result.lower_bound <= other.objective, seed
        assert other.lower_bound <= result.objective, seed


@pytest.mark.parametrize("solver", [AUTO, PLANT, CPSAT], ids=lambda solver: solver.name)
def test_the_general_solvers_reach_the_optimum_of_brute_force(solver):
    for seed, problem, best in solved_by_brute_force():
        if not solver.fits(features_of(problem)):
            continue
        result = on_budget(solver, problem, 3000)
        assert result.objective == float(best.objective), seed
        assert solver is not CPSAT or result.status == "optimal", seed


def test_with_people_the_general_engine_does_as_well_as_brute_force():
    for seed, problem, best in solved_by_brute_force(PLANT.features, frozenset({Feature.SKILLS}), 30):
        result = on_budget(AUTO, problem, 3000)
        assert result.lower_bound <= result.objective <= float(best.objective), seed


def test_dispatch_brackets_the_optimum_of_brute_force():
    for seed, problem, best in solved_by_brute_force():
        result = solve(problem, Options(solver=DISPATCH.name, workers=1))
        assert result.has_schedule, seed
        assert result.lower_bound <= float(best.objective) <= result.objective, seed


def test_the_random_problems_mix_all_features():
    features = set().union(*(features_of(problem) for _, problem, _ in solved_by_brute_force()))
    assert features == PLANT.features - PEOPLE


@pytest.mark.parametrize("rule", sorted(SHOP_RULES | FACTORY_RULES))
def test_any_other_solver_refuses_a_shop_rule_by_name(rule):
    problems = (problem for _, problem in tiny_problems(50, frozenset(Feature), frozenset({rule})))
    problem = next(problem for problem in problems if rule in features_of(problem))
    for solver in set(catalog()) - {AUTO, DISPATCH, PLANT, CPSAT}:
        with pytest.raises(OptionsError, match=f"{solver.name} does not model .*{rule}"):
            solve(problem, Options(solver=solver.name))


def fitting(problem):
    return pytest.mark.parametrize(
        ("problem", "solver"),
        [pytest.param(problem, solver, id=solver.name) for solver in solvers_for(problem) if solver in SEARCHES],
    )


@fitting(
    shop({"A": [step("saw", 1), step("oven", 5)]}, {"saw": {"blocking": True}}, {"A": {"quantity": 3, "lot_size": 1}})
)
def test_a_blocking_machine_is_held_until_the_next_one_is_free(problem, solver):
    # The oven runs 1-6, 6-11 and 11-16, and each lot stays on the saw until its turn.
    assert [operation.leave for operation in briefly(problem, solver).on("saw")] == [1, 6, 11]


@fitting(
    shop(
        {"A": [step("saw", 2), step("oven", 2)], "B": [step("oven", 2), step("saw", 2)]},
        {"saw": {"blocking": True}, "oven": {"blocking": True}},
    )
)
def test_lots_that_would_have_to_swap_machines_go_one_after_the_other(problem, solver):
    assert briefly(problem, solver).makespan == 8


@fitting(shop({"A": [step("saw", 10**14), step("oven", 3 * 10**14)], "B": [step("saw", 2 * 10**14), step("oven", 1)]}))
def test_large_ticks_do_not_overflow(problem, solver):
    assert briefly(problem, solver).makespan in (4 * 10**14 + 1, 6 * 10**14)


@fitting(shop({"A": [step("saw", 3)]}, repeat={"cycles": 4, "setup": 2}))
def test_a_repeat_gives_the_time_for_all_cycles(problem, solver):
    assert briefly(problem, solver).total_time == 20
