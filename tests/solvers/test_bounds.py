import pytest

from solvers.shop.bounds import lower_bound, tardiness
from tests.solvers.generate import solved_by_brute_force
from tests.solvers.shops import shop, step


def test_the_bottleneck_has_a_head_and_a_tail():
    # The oven cannot start before 1, works for 10, and 2 more follow.
    jobs = {name: [step("saw", 1), step("oven", 5), step("pack", 2)] for name in "AB"}
    assert lower_bound(shop(jobs)).objective == 13


def test_units_share_the_load():
    problem = shop({"A": [step("oven", 4)]}, {"oven": {"capacity": 2}}, {"A": {"quantity": 6, "lot_size": 1}})
    assert lower_bound(problem).objective == 12


def test_lots_that_share_an_oven_share_its_time():
    # Six lots go in two batches of three.
    problem = shop({"A": [step("oven", 4)]}, {"oven": {"batch_size": 3}}, {"A": {"quantity": 6, "lot_size": 1}})
    assert lower_bound(problem).objective == 8


@pytest.mark.parametrize(("need", "bound"), [({}, 40), ({"share": 0.5}, 20), ({"during": "setup"}, 12)])
def test_a_crew_is_loaded_by_its_share_and_span(need, bound):
    option = {"machine": "mills", "duration": 3, "per_piece": 7}
    job = [{"options": [option], "needs": [{"machine": "crew", **need}]}]
    problem = shop({"A": job}, {"mills": {"capacity": 4}, "crew": {}}, {"A": {"quantity": 4, "lot_size": 1}})
    assert lower_bound(problem).objective == bound


def test_steps_side_by_side_count_by_the_longest_branch_and_wait_for_material():
    job = [step("saw", 2), step("mill", 5, after=[]), step("fit", 1, after=[0, 1])]
    assert lower_bound(shop({"A": job})).objective == 6
    assert lower_bound(shop({"A": job}, orders={"A": {"materials": [{"step": 0, "at": 7}]}})).objective == 10


def test_downtime_counts():
    assert lower_bound(shop({"A": [step("saw", 3)], "B": [step("saw", 3)]}, {"saw": {"downtime": [[4, 10]]}}))[0] == 12


def test_an_order_that_is_late_even_alone_in_the_shop_bounds_the_tardiness():
    # B cannot end before 4 + 3, which is 2 after it is due.
    orders = {"B": {"after": ["A"], "due": 5, "weight": 3}}
    problem = shop({"A": [step("saw", 4)], "B": [step("oven", 3)]}, orders=orders, objective="weighted_tardiness")
    assert lower_bound(problem) == (6, 7)


def queue_bound(problem, objective, makespan):
    """With time enough that the number of steps ends the search."""
    return tardiness.tardiness_bound(problem, objective, makespan, seconds=600)


def three_lots_due_at(due, machines=None, **keys):
    orders = {name: {"due": due, "weight": weight, **keys} for name, weight in zip("ABC", (1, 2, 3), strict=True)}
    return shop({name: [step("saw", 4)] for name in "ABC"}, machines, orders, objective="weighted_tardiness")


@pytest.mark.parametrize(
    ("problem", "least", "makespan"),
    [
        # C ends at 4, B is 4 late and A 8.
        (three_lots_due_at(4), 2 * 4 + 8, 12),
        # The break makes A 10 later still.
        (three_lots_due_at(4, {"saw": {"downtime": [[9, 19]]}}), 2 * 4 + 18, 22),
        # They end at 8, 12 and 16, with A last: one is 4 early, and A is 4 late.
        (three_lots_due_at(12, early_weight=1), 4 + 4, 16),
    ],
)
def test_the_queue_at_a_machine_bounds_the_tardiness(problem, least, makespan):
    assert lower_bound(problem).objective == 0
    assert queue_bound(problem, least, makespan) == least


def test_the_search_for_prices_stops_when_asked():
    assert tardiness.tardiness_bound(three_lots_due_at(4), 16, 12, seconds=600, should_stop=lambda: True) == 0


@pytest.mark.parametrize("columns", [6, 100])
def test_no_bound_is_above_the_optimum_of_brute_force(monkeypatch, columns):
    for name, value in {"MAX_STEPS": 25, "MAX_CELLS": 1, "MIN_COLUMNS": columns}.items():
        monkeypatch.setattr(tardiness, name, value)
    gains = 0
    for seed, problem, best in solved_by_brute_force():
        quick = lower_bound(problem)
        assert quick <= best, seed
        if problem.counts_due_dates:
            bound = queue_bound(problem, 2 * best.objective + 5, int(best.tie_break))
            assert quick.objective <= bound <= best.objective, seed
            gains += bound > quick.objective
    assert gains
