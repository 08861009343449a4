from itertools import count, permutations

import pytest

from solvers.examples import load_example
from solvers.nets.cycle_time import cycle_time
from solvers.nets.line import Line
from solvers.shop.objective import plain
from tests.solvers.methods.shops import solved, square_shop, tiny_problems

CYCLIC = {"permutation": True, "objective": "cycle_time"}


@pytest.mark.parametrize(("name", "best"), [("cyclic-3x3-buffered", 8.5), ("cyclic-3x3-blocking", 10)])
def test_it_proves_the_cycle_times_of_the_paper(name, best, capfd):
    result = solved(load_example(name), "cyclic-mip")
    assert (result.status, result.objective) == ("optimal", best)
    assert capfd.readouterr() == ("", "")


def test_it_finds_the_best_of_all_sequences():
    larger = [square_shop(5, 4, seed=seed, blocking=seed > 1, **CYCLIC) for seed in range(4)]
    for problem in [*tiny_problems("cyclic-mip", 20, range(6, 13)), *larger]:
        line = Line(problem, problem.lots)
        best = min(cycle_time(rows, line.blocking) for rows in permutations(line.durations))
        result = solved(problem, "cyclic-mip")
        assert (result.status, result.objective) == ("optimal", plain(best))


def test_a_cancellation_interrupts_the_program():
    polls = count()
    result = solved(square_shop(25, 10, blocking=True, **CYCLIC), "cyclic-mip", lambda: next(polls) > 20)
    assert result.status == "feasible"
    assert result.seconds < 300


def test_a_program_too_large_to_solve_is_not_built():
    result = solved(square_shop(320, 3, blocking=True, **CYCLIC), "cyclic-mip")
    assert result.status == "feasible"
    assert "too large" in result.statistics["program"]
