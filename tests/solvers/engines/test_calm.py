"""Replanning near a previous plan."""

import pytest

from solvers.problem import Pin, Planned, Previous
from solvers.search.catalog import AUTO
from solvers.shop.disturbance import disturbed
from tests.solvers.engines.running import on_budget
from tests.solvers.shops import shop, step


def saw_with(orders, planned, tolerance=0.05):
    """Each order takes 10 ticks on the one saw. `planned` gives the old starts."""
    operations = [Planned(order=name, lot=0, step=0, machine="saw", start=start) for name, start in planned.items()]
    problem = shop({name: [step("saw", 10)] for name in orders}, orders=orders, objective="weighted_tardiness")
    return problem.replace(previous=Previous(operations=tuple(operations), tolerance=tolerance))


def starts(problem):
    return {operation.order: operation.start for operation in on_budget(AUTO, problem, 3000).operations}


@pytest.mark.parametrize(("weight", "gain"), [(11, None), (13, {"objective": 330, "share": 1 / 12})])
def test_with_nothing_new_a_gain_of_over_five_percent_is_offered_and_not_taken(weight, gain):
    # As planned the cost is 100 + 20 * weight, and swapped 200 + 10 * weight: 3% less, or 8%.
    orders = {"A": {"due": 0, "weight": 10}, "B": {"due": 0, "weight": weight}}
    result = on_budget(AUTO, saw_with(orders, {"A": 0, "B": 10}), 3000)
    assert [operation.order for operation in result.operations] == ["A", "B"]
    assert result.statistics.get("gain_on_offer") == (gain and pytest.approx(gain))


def test_a_changed_weight_is_news():
    problem = saw_with({"A": {"due": 0, "weight": 10}, "B": {"due": 0, "weight": 13}}, {"A": 0, "B": 10})
    assert starts(problem.replace(previous=problem.previous.replace(has_news=True))) == {"B": 0, "A": 10}


def test_a_breakdown_is_news():
    problem = saw_with({"A": {"due": 10}, "B": {"due": 20, "weight": 9}}, {"A": 0, "B": 10})
    broken = problem.replace(machines=(problem.machines[0].replace(downtime=((0, 10),)),))
    assert starts(broken) == {"B": 10, "A": 20}


def test_work_is_pulled_forward_in_its_sequence():
    orders = {"A": {"due": 100}, "B": {"due": 100}, "C": {"due": 100, "release": 25}}
    assert starts(saw_with(orders, {"B": 5, "A": 40, "C": 50})) == {"B": 0, "A": 10, "C": 25}


def test_overdue_work_pushes_the_rest_along_and_no_more():
    orders = {"A": {"due": 0, "weight": 10}, "B": {"due": 0, "weight": 11}}
    assert starts(saw_with(orders, {"A": -4, "B": 6}, tolerance=0.1)) == {"A": 0, "B": 10}


def test_a_rush_order_goes_first_and_disturbs_nothing():
    orders = {name: {"due": 100} for name in "ABC"} | {"rush": {"due": 10}}
    assert starts(saw_with(orders, {"C": 0, "A": 10, "B": 20})) == {"rush": 0, "C": 10, "A": 20, "B": 30}


def test_lots_and_machines_that_are_gone_are_passed_over():
    problem = saw_with({"A": {"due": 10}}, {"cancelled": 0, "A": 10})
    gone = Planned(order="A", lot=3, step=7, machine="scrapped", start=0)
    previous = Previous(operations=(*problem.previous.operations, gone))
    assert starts(problem.replace(previous=previous)) == {"A": 0}


def test_a_repair_leaves_alone_a_plan_that_still_holds():
    problem = saw_with({"A": {"due": 100}, "B": {"due": 10, "weight": 50}}, {"A": 0, "B": 10}, tolerance=1)
    assert not disturbed(problem.previous.operations, on_budget(AUTO, problem, 3000).operations)


@pytest.mark.parametrize(("weight", "start"), [(1, 20), (50, 0)])
def test_a_repair_fills_a_vacated_place_only_for_a_large_gain(weight, start):
    # A is moved from 0 to 40. C could pass B, which has to wait for its release anyway.
    orders = {"A": {"due": 100}, "B": {"due": 100, "release": 10}, "C": {"due": 10, "weight": weight}}
    problem = saw_with(orders, {"A": 0, "B": 10, "C": 20}, tolerance=1)
    moved = problem.replace(fixed=(Pin(order="A", lot=0, step=0, start=40),))
    assert starts(moved)["C"] == start


def test_overdue_work_keeps_its_turn_on_a_machine_of_two_units():
    jobs = {"A": [step("saw", 10), step("bench", 5)], "B": [step("bench", 5)]}
    problem = shop(jobs, {"bench": {"capacity": 2}}, {"B": {"release": 8}}, objective="weighted_tardiness")
    old = [("A", 0, "saw", -4), ("A", 1, "bench", 6), ("B", 0, "bench", 8)]
    planned = (Planned(order=order, lot=0, step=number, machine=on, start=start) for order, number, on, start in old)
    previous = Previous(operations=tuple(planned))
    result = on_budget(AUTO, problem.replace(previous=previous), 3000)
    assert not disturbed(previous.operations, result.operations)
