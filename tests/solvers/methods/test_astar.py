import pytest

from solvers.examples import load_example
from solvers.model.features import Feature
from tests.solvers.engines.brute_force import optimum
from tests.solvers.methods.shops import solved, square_shop, tiny_problems
from tests.solvers.shops import shop, step


@pytest.mark.parametrize(
    ("name", "makespan"),
    [
        ("flow-4x3", 340),
        ("periodic-3x3", 22),
        ("fms-example", 75),
        ("fms01", 293),
        ("two-robots", 21),
        ("three-robots-2", 30),
    ],
)
def test_it_proves_the_optima_of_the_papers(name, makespan):
    result = solved(load_example(name), "astar")
    assert (result.status, result.objective) == ("optimal", makespan)


def test_the_best_periodic_schedule_gives_m2_to_j2_first():
    result = solved(load_example("periodic-3x3"), "astar")
    assert (result.on("M2")[0].order, result.total_time) == ("J2", 10 * (22 + 1))


@pytest.mark.parametrize(("number", "requires"), [(60, set()), (20, {Feature.PERMUTATION, Feature.NEEDS})])
def test_it_agrees_with_brute_force(number, requires):
    for problem in tiny_problems("astar", number, range(4, 7), requires):
        result, best = solved(problem, "astar"), optimum(problem).objective
        assert result.lower_bound <= result.objective == best


@pytest.mark.parametrize("keys", [{}, {"blocking": True}, {"permutation": True, "blocking": True}])
def test_it_proves_what_brute_force_finds_where_lots_compete(keys):
    for seed in range(5):
        problem = square_shop(3, 3, seed=seed, **keys)
        result = solved(problem, "astar")
        assert (result.status, result.objective) == ("optimal", optimum(problem).objective)


def test_lots_of_a_line_keep_their_sequence_but_take_a_crew_in_any_order():
    # B is loaded while A bakes, so the oven works from 1 to 11.
    steps = [step("load", 1, needs=["crew"]), step("oven", 5), step("unload", 1, needs=["crew"])]
    problem = shop({"A": steps, "B": steps}, {"crew": {}}, permutation=True)
    result = solved(problem, "astar")
    assert (result.status, result.objective) == ("optimal", 12)


def test_at_the_cap_it_returns_its_best_so_far():
    result = solved(load_example("fms01"), "astar", max_markings=20)
    assert (result.status, result.statistics["stored_markings"]) == ("feasible", 20)
    assert result.lower_bound <= 293 <= result.objective
