import math
from decimal import Decimal
from random import Random
from statistics import NormalDist

import pytest

from solvers.edits import staying_near
from solvers.formats.documents import dump_result, parse_result
from solvers.model.features import Feature
from solvers.replay.forecast import forecast_of, play
from solvers.replay.releases import crowded_until
from solvers.result import Operation, Stint
from solvers.service import Options, solve
from tests.solvers.generate import tiny_problems
from tests.solvers.shops import shop, step

TARDINESS = {"objective": "weighted_tardiness", "spread": 0.3}
SIGMA = math.sqrt(math.log(1.09))
FACTOR = NormalDist(-(SIGMA**2) / 2, SIGMA)  # Of the logarithm.


def on(order, machine, start, end, number=0, stints=()):
    return Operation(order, 0, 0, number, machine, 0, start, end, end, stints)


def solved(problem):
    return solve(problem, Options(time_limit=60, workers=1, parameters={"iterations": 2000}))


def test_one_step_is_on_time_as_often_as_the_lognormal_says():
    problem = shop({"A": [step("saw", 1000)]}, orders={"A": {"due": 1100}}, **TARDINESS)
    forecast = play(problem, [on("A", "saw", 0, 1000)], plays=20_000).forecast()["A"]
    assert forecast.on_time == pytest.approx(FACTOR.cdf(math.log(1.1)), abs=0.01)
    assert forecast.likely_finish == pytest.approx(1000 * math.exp(FACTOR.inv_cdf(0.8)), rel=0.01)


def test_a_step_s_own_spread_goes_before_the_problem_s():
    problem = shop({"A": [step("saw", 10, spread=0)], "B": [step("mill", 10)]}, orders={"A": {"due": 10}}, **TARDINESS)
    forecast = forecast_of(problem, [on("A", "saw", 0, 10), on("B", "mill", 0, 10)])
    assert forecast["A"] == (1, 10)
    assert forecast["B"].on_time is None
    assert forecast["B"].likely_finish > 10


@pytest.mark.parametrize(("pausable", "latest"), [(True, range(1000, 1400)), (False, range(101, 400))])
def test_an_overrun_waits_for_the_next_shift_unless_the_step_may_not_pause(pausable, latest):
    problem = shop({"A": [step("saw", 100, pausable=pausable)]}, {"saw": {"downtime": [[100, 1000]]}}, **TARDINESS)
    assert forecast_of(problem, [on("A", "saw", 0, 100)])["A"].likely_finish in latest


def test_an_overrun_goes_to_the_next_shift_s_person():
    people = {
        "Ann": {"skills": ["turn"], "downtime": [[100, 1000]]},
        "Bo": {"skills": ["turn"], "downtime": [[0, 100]]},
    }
    problem = shop({"A": [step("lathe", 100, needs=[{"skill": "turn"}])]}, people, **TARDINESS)
    assert 100 < play(problem, [on("A", "lathe", 0, 100, stints=(Stint(0, 100, ("Ann",)),))]).finishes.max() < 400


def test_two_plans_meet_the_same_luck():
    problem = shop({"A": [step("saw", 100)], "B": [step("saw", 70)]}, **TARDINESS)
    one = play(problem, [on("A", "saw", 0, 100), on("B", "saw", 100, 170)])
    other = play(problem, [on("B", "saw", 0, 70), on("A", "saw", 70, 170)])
    assert (one.finishes.max(axis=1) == other.finishes.max(axis=1)).all()
    assert one.finishes.std() > 10


def test_the_order_that_is_safe_goes_second():
    # In plain times A then B just keeps both dates and needs no changeover, but B is then late every other time.
    jobs = {"A": [step("saw", 100)], "B": [step("saw", 100)]}
    machines = {"saw": {"setups": [{"from": "B", "to": "A", "duration": 5}]}}
    orders = {"A": {"due": 400}, "B": {"due": 200}}
    assert solved(shop(jobs, machines, orders, objective="weighted_tardiness")).operations[0].order == "A"
    result = solved(shop(jobs, machines, orders, **TARDINESS))
    assert [operation.end - operation.start for operation in result.operations] == [100, 100]
    assert result.operations[0].order == "B"
    assert result.forecast["B"].on_time > 0.95
    assert parse_result(dump_result(result)).forecast == result.forecast


def test_a_margin_is_kept_without_a_spread_too():
    jobs = {"A": [step("saw", 100)], "B": [step("saw", 100)]}
    machines = {"saw": {"setups": [{"from": "B", "to": "A", "duration": 5}]}}
    result = solved(
        shop(jobs, machines, {"A": {"due": 400}, "B": {"due": 200}}, objective="weighted_tardiness", margin=50)
    )
    assert (result.operations[0].order, result.objective, result.forecast) == ("B", 0, {})


def long_book(**keys):
    """Twenty orders are cut in 10 each, and then queue for 100 each at the mill."""
    jobs = {f"O{number}": [step("saw", 10), step("mill", 100)] for number in range(20)}
    dues = Random(0).sample(range(2000, 12_000, 500), 20)
    return shop(jobs, orders={name: {"due": due} for name, due in zip(jobs, dues, strict=True)}, **TARDINESS, **keys)


def test_orders_are_not_begun_long_before_the_bottleneck_can_take_them():
    # Cut at once, they would spend 1,000 in the shop on average.
    result = solved(long_book())
    plays = play(long_book(), result.operations, result.releases)
    assert plays.time_in_shop() < 400
    assert plays.finishes.max(axis=1).mean() < 2700
    assert all(operation.start >= result.releases[operation.order] for operation in result.operations)


def test_with_start_late_they_begin_shortly_before_they_are_due_and_are_still_safe():
    problem = long_book(start_late=True)
    result = solved(problem)
    assert all(100 < order.due - result.releases[order.name] < 600 for order in problem.orders)
    assert play(problem, result.operations, result.releases, seed=5).late_orders() < 0.2


def test_under_every_rule_a_spread_gives_a_valid_plan_with_a_forecast():
    """`solve` verifies the plan."""
    for seed, plain in tiny_problems(40, frozenset(Feature), operations=range(3, 10)):
        problem = plain.replace(spread=Decimal("0.3"), start_late=bool(seed % 2))
        result = solve(problem, Options(time_limit=60, workers=1, parameters={"iterations": 300}))
        orders = {operation.order for operation in result.operations}
        assert result.has_schedule, seed
        assert set(result.forecast) == set(result.releases) == orders, seed
        assert all(operation.start >= result.releases[operation.order] for operation in result.operations), seed


@pytest.mark.parametrize(("at_risk", "until"), [([], 0), ([2, 5], 50), ([2, 5, 39], 50), ([39], 0), ([2, 5, 30], 300)])
def test_a_shop_is_crowded_while_a_tenth_of_its_orders_so_far_are_at_risk(at_risk, until):
    numbers = range(40, 0, -1)
    assert crowded_until([10 * number for number in numbers], [number in at_risk for number in numbers]) == until


def test_a_seed_and_a_budget_repeat_the_plan():
    assert solved(long_book()).operations == solved(long_book()).operations


def test_a_replan_with_nothing_new_keeps_the_sequence():
    first = solved(long_book())
    again = solved(staying_near(long_book(), first.operations))
    assert [op.order for op in again.on("mill")] == [op.order for op in first.on("mill")]
    assert play(long_book(), again.operations, again.releases).time_in_shop() < 400
