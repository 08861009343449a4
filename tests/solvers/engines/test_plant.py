from random import Random

import pytest

from solvers.edits import staying_near
from solvers.search.catalog import PLANT
from solvers.service import Options, solve
from tests.solvers.generate import random_problem
from tests.solvers.shops import large_job_shop, shop, step
from tests.solvers.under_way import replanned

DUE = {f"J{number}": {"due": 700 + 30 * number, "weight": 1 + number % 3} for number in range(20)}
LATE_SHOP = large_job_shop(objective="weighted_tardiness", orders=DUE)


def annealed(problem, iterations=2000, workers=1, **options):
    parameters = {"iterations": iterations}
    return solve(problem, Options(solver="plant", time_limit=600, workers=workers, parameters=parameters, **options))


def dispatched(problem):
    return solve(problem, Options(solver="dispatch"))


def test_random_problems_verify_from_a_stale_or_partial_schedule():
    for seed in range(25):
        problem = random_problem(seed, PLANT.features, orders=5)
        if (first := dispatched(problem)).has_schedule:
            stale = dispatched(random_problem(seed + 1, PLANT.features, orders=5)).operations
            old = first.operations[seed % 3 :] if seed % 2 else stale
            _, untuned = first.history[0]
            result = annealed(staying_near(problem, old, tolerance=0), 500, workers=1 + seed % 2)
            assert result.objective <= untuned, seed


def test_it_makes_lots_of_one_family_together():
    # Six lots of 1 tick and a single changeover of 10.
    saw = {"setups": [{"from": a, "to": b, "duration": 10} for a, b in ("AB", "BA")]}
    orders = {name: {"quantity": 3, "lot_size": 1} for name in "AB"}
    assert annealed(shop({name: [step("saw", 1)] for name in "AB"}, {"saw": saw}, orders)).makespan == 16


def test_it_cuts_the_tardiness_of_dispatch():
    _, first = dispatched(LATE_SHOP).history[0]
    assert annealed(LATE_SHOP, 30_000).objective < 0.9 * first


def test_with_nothing_late_it_shortens_the_makespan():
    problem = large_job_shop(objective="weighted_tardiness")
    result = annealed(problem, 30_000)
    assert (result.status, result.objective) == ("optimal", 0)
    assert result.makespan < dispatched(problem).makespan


def test_it_is_never_worse_than_the_schedule_that_it_starts_from():
    published = annealed(LATE_SHOP, 30_000)
    assert annealed(staying_near(LATE_SHOP, published.operations), 1).objective <= published.objective


@pytest.mark.parametrize("now", [100, 400])
def test_a_replan_resumes_the_published_schedule(now):
    published = annealed(large_job_shop(), 30_000)
    problem = replanned(large_job_shop(), published.operations, now, Random(0), frozen=100)
    shifted = [op._replace(start=op.start - now, end=op.end - now, leave=op.leave - now) for op in published.operations]
    assert annealed(staying_near(problem, shifted), 1).makespan <= published.makespan - now


@pytest.mark.parametrize(("setup_weight", "makespan"), [(0, 31), (1, 34)])
def test_changeover_time_counts_where_lateness_ties(setup_weight, makespan):
    # B first lets the oven begin at once, for a changeover of 10. A first needs none, and ends 3 later.
    jobs = {"A": [step("saw", 3)], "B": [step("saw", 1), step("oven", 30)]}
    saw = {"setups": [{"from": "B", "to": "A", "duration": 10}]}
    problem = shop(jobs, {"saw": saw}, objective="weighted_tardiness", setup_weight=setup_weight)
    assert annealed(problem).makespan == makespan


def test_it_finds_a_way_where_dispatch_finds_none(monkeypatch):
    monkeypatch.setattr("solvers.engines.general.plant.solver.first_plans", lambda *_: [])
    result = annealed(shop({"A": [step("saw", 3), step("oven", 2)], "B": [step("oven", 2), step("saw", 4)]}))
    assert (result.makespan, result.statistics["engines"]) == (7, ["cpsat"])


def test_a_budget_with_room_for_a_population_reaches_the_optimum_and_repeats():
    orders = {f"J{number}": {"due": 250, "weight": 1 + number % 3} for number in range(6)}
    problem = large_job_shop(6, 4, objective="weighted_tardiness", orders=orders)
    result = annealed(problem, 400_000)
    assert result.operations == annealed(problem, 400_000).operations
    proved = solve(problem, Options(solver="cpsat", time_limit=600, workers=1))
    assert (proved.status, proved.objective) == ("optimal", result.objective)
