import pytest

from solvers.model.features import Feature
from solvers.service import Options, solve
from tests.solvers.generate import BASIC_FEATURES, random_problem
from tests.solvers.shops import shop, step


def dispatched(problem):
    return solve(problem, Options(solver="dispatch"))


def spans(result, machine):
    return [(operation.order, operation.start, operation.end) for operation in result.on(machine)]


@pytest.mark.parametrize("blocking", [frozenset(), frozenset({Feature.BLOCKING})])
def test_it_never_deadlocks(blocking):
    features = BASIC_FEATURES - {Feature.FIXED, Feature.STARTED}
    for seed in range(100):
        assert dispatched(random_problem(seed, features, blocking, orders=6, steps=4)).has_schedule, seed


def test_a_later_order_fills_a_gap():
    jobs = {"A": [step("saw", 10), step("oven", 2)], "B": [step("oven", 3)]}
    result = dispatched(shop(jobs, orders={"A": {"due": 0}, "B": {"due": 50}}, objective="weighted_tardiness"))
    assert spans(result, "oven") == [("B", 0, 3), ("A", 10, 12)]


def test_work_goes_round_a_pin():
    jobs = {"A": [step("saw", 2)], "B": [step("saw", 3)]}
    result = dispatched(shop(jobs, fixed=[{"order": "A", "lot": 0, "step": 0, "start": 2}]))
    assert spans(result, "saw") == [("A", 2, 4), ("B", 4, 7)]


def test_a_running_step_starts_in_downtime_and_needs_no_setup():
    saw = {"downtime": [[0, 5]], "last_family": "B", "setups": [{"from": "B", "to": "A", "duration": 9}]}
    started = [{"order": "A", "lot": 0, "on": {"step": 0, "machine": "saw", "remaining": 2}}]
    assert spans(dispatched(shop({"A": [step("saw", 8)]}, {"saw": saw}, started=started)), "saw") == [("A", 0, 7)]


def test_a_crew_serves_one_machine_at_a_time():
    jobs = {"A": [step("saw", 2, needs=["crew"])], "B": [step("oven", 3, needs=["crew"])]}
    assert dispatched(shop(jobs, {"crew": {}})).makespan == 5


def test_of_two_idle_machines_it_takes_the_faster():
    options = [{"machine": "old", "duration": 45}, {"machine": "new", "duration": 40}]
    (operation,) = solve(shop({"A": [{"options": options}]}), Options(solver="dispatch")).operations
    assert operation.machine == "new"


def test_it_waits_for_a_much_faster_machine_that_nobody_else_wants():
    options = [{"machine": "mill", "duration": 60}, {"machine": "spare", "duration": 200}]
    problem = shop(
        {name: [{"options": options}] for name in "AB"}, orders={"A": {"due": 60}}, objective="weighted_tardiness"
    )
    untuned = solve(problem, Options(solver="dispatch", time_limit=1e-9))
    assert spans(untuned, "mill") == [("A", 0, 60), ("B", 60, 120)]
