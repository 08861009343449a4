import pytest

from solvers.engines.cpsat import model
from solvers.search.catalog import CPSAT
from tests.solvers.engines.running import on_budget, open_shop, random_shop, unaided
from tests.solvers.generate import solved_by_brute_force
from tests.solvers.shops import shop, step


def proved(problem):
    result = on_budget(CPSAT, problem, 100_000)
    assert result.status == "optimal"
    return result


@pytest.mark.parametrize(("blocking", "makespan"), [("ABC", 4), ("AB", 2)])
def test_three_lots_rotate_only_if_one_can_step_into_a_buffer(blocking, makespan):
    # Each lot's second machine is the next lot's first. With no buffer, one lot waits until the others have gone.
    jobs = {first: [step(first, 1), step(second, 1)] for first, second in ("AB", "BC", "CA")}
    assert proved(shop(jobs, {name: {"blocking": True} for name in blocking})).makespan == makespan


def test_an_open_shop_takes_the_steps_in_the_order_that_fits():
    assert proved(open_shop({name: [step("saw", 2), step("oven", 2)] for name in "AB"})).makespan == 4


def test_a_changeover_needs_working_time():
    # A runs 0-2, and the changeover of 3 has one tick before the break and two after it.
    saw = {"downtime": [[3, 10]], "setups": [{"from": a, "to": b, "duration": 3} for a, b in ("AB", "BA")]}
    assert proved(shop({name: [step("saw", 2)] for name in "AB"}, {"saw": saw})).makespan == 14


def test_fractional_weights_are_exact():
    orders = {"A": {"due": 0, "weight": 0.1}, "B": {"due": 0, "weight": 0.25}}
    problem = shop({name: [step("saw", 1)] for name in "AB"}, orders=orders, objective="weighted_tardiness")
    assert proved(problem).objective == 0.45


def test_without_a_start_it_proves_the_optimum_and_tie_break_of_brute_force(monkeypatch):
    monkeypatch.setattr("solvers.engines.general.dispatch.run", lambda *_: None)
    for seed, problem, best in solved_by_brute_force():
        findings = unaided(CPSAT, problem, 100_000)
        assert findings.score == findings.bound == best, seed


def test_a_lot_can_pass_through_a_buffer_slot_into_the_batch_of_the_lot_that_held_it():
    # The second lot is sawn by 2. Then the first leaves the slot for the oven, and the second follows it at once.
    machines = {"saw": {"blocking": True}, "slot": {"blocking": True}, "oven": {"batch_size": 2}}
    job = [step("saw", 1), step("slot", 0), step("oven", 5)]
    assert proved(shop({"A": job}, machines, {"A": {"quantity": 2, "lot_size": 1}})).makespan == 7


def test_longest_waits_that_contradict_each_other_are_named_as_the_cause():
    # Both later steps must start on the mill the moment that the saw ends.
    job = [step("saw", 1, max_wait=0), step("mill", 1, after=[0]), step("mill", 1, after=[0])]
    result = on_budget(CPSAT, shop({"A": job}), 1000)
    assert result.status == "infeasible"
    assert result.message.startswith("No schedule can keep every longest wait between steps.")


def test_a_budget_of_conflicts_repeats_the_run():
    problem = random_shop(0, 10, 10)
    assert on_budget(CPSAT, problem, 200, seed=1).operations == on_budget(CPSAT, problem, 200, seed=1).operations


def test_a_small_blocking_shop_takes_few_conflicts_to_prove():
    assert on_budget(CPSAT, random_shop(1, 5, 4, blocking=True), 500).status == "optimal"


@pytest.mark.parametrize("limit", ["MAX_OPERATIONS", "MAX_CONSTRAINTS"])
def test_a_model_that_is_too_large_leaves_the_first_schedule_and_says_so(monkeypatch, limit):
    monkeypatch.setattr(model, limit, 50)
    result = on_budget(CPSAT, random_shop(0, 10, 10), 100)
    assert result.status == "feasible"
    assert "too large" in result.statistics["cpsat_skipped"]


def test_handed_a_rule_that_it_does_not_model_it_offers_and_proves_nothing():
    turning = {"needs": [{"skill": "turn"}]}
    problem = shop(
        {"A": [step("left", 5, **turning)], "B": [step("right", 5, **turning)]}, {"Ann": {"skills": ["turn"]}}
    )
    findings = unaided(CPSAT, problem, 100)
    assert (findings.score.objective, findings.bound.objective) == (10, 0)
