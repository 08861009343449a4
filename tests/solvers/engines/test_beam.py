import pytest

from solvers.engines.beam import solver
from solvers.engines.beam.cell import cell_of, kinds_of
from solvers.engines.beam.plans import makespan_of, mirrored_moves, timed, visits_of
from solvers.model.features import Feature
from solvers.search.catalog import BEAM, CPSAT
from solvers.service import Options, solve
from tests.solvers.engines.running import on_budget, random_shop, unaided
from tests.solvers.generate import random_problem
from tests.solvers.shops import shop, step


def crossing(via, machines):
    jobs = {"A": [step("saw", 2), *via, step("oven", 2)], "B": [step("oven", 2), *via, step("saw", 2)]}
    return shop(jobs, {"saw": {"blocking": True}, "oven": {"blocking": True}, **machines})


@pytest.mark.parametrize(("slots", "makespan"), [(1, 8), (2, 4)])
def test_lots_pass_each_other_only_where_there_is_room_for_both(slots, makespan):
    problem = crossing([step("shelf", 0)], {"shelf": {"blocking": True, "capacity": slots}})
    result = on_budget(BEAM, problem, 1000)
    assert (result.status, result.makespan) == ("optimal", makespan)


def test_a_pass_that_was_cut_proves_nothing():
    assert unaided(BEAM, random_shop(0, 10, 8, blocking=True), 5000).bound.objective == 0


def test_its_bounds_and_those_of_cpsat_hold_for_each_other():
    for seed in range(25):
        problem = random_problem(seed, BEAM.features, {Feature.BLOCKING}, orders=4, steps=4)
        ours, theirs = unaided(BEAM, problem, 3000), unaided(CPSAT, problem, 100)
        assert ours.bound <= theirs.score, seed
        assert theirs.bound <= ours.score, seed


def test_a_schedule_read_backwards_is_no_longer():
    mirrored = 0
    for seed in range(60):
        problem = random_problem(seed, BEAM.features, orders=5, steps=4)
        cell, result = cell_of(problem, kinds_of(problem)), solve(problem, Options(solver="dispatch"))
        if mirror := cell.mirrored():
            mirrored += 1
            backwards = timed(mirror, mirrored_moves(cell, visits_of(cell, result.operations)))
            assert makespan_of(mirror, backwards) <= result.makespan, seed
    assert mirrored > 30


def test_it_copes_with_more_machines_than_a_word_has_bits():
    problem = random_shop(0, 4, 70, blocking=True)
    assert on_budget(BEAM, problem, 5000).objective < solve(problem, Options(solver="dispatch")).objective


def test_a_net_that_is_too_large_leaves_the_first_schedule_and_says_so(monkeypatch):
    monkeypatch.setattr(solver, "MAX_STOPS", 79)
    result = on_budget(BEAM, random_shop(0, 10, 8, blocking=True), 5000)
    assert result.status == "feasible"
    assert "too many" in result.statistics["beam_skipped"]
