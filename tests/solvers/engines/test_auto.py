from random import Random

import pytest

from solvers.edits import staying_near
from solvers.engines.auto import stages
from solvers.search.compiling import samples
from solvers.service import Options, solve
from tests.solvers.shops import large_job_shop, shop, step
from tests.solvers.under_way import replanned

CROSSING = {"A": [step("saw", 3), step("oven", 2)], "B": [step("oven", 2), step("saw", 4)]}


@pytest.mark.parametrize(
    ("problem", "engine"),
    [
        (large_job_shop(), "tabu"),
        (shop({"A": CROSSING["A"]}, permutation=True), "flowshop"),
        (shop(CROSSING, {"saw": {"blocking": True}}), "beam"),
        (next(sample for sample in samples() if sample.job_types[0].routes[0].any_order), "openshop"),
        (large_job_shop(objective="weighted_tardiness"), "plant"),
    ],
)
def test_the_engine_follows_the_shape_of_the_shop(problem, engine):
    assert stages(problem)[-1].engine.name == engine


def test_it_stops_once_it_has_a_proof():
    # Either order is 3 late if it goes second, and the simple bound sees neither.
    orders = {"A": {"due": 3, "weight": 2}, "B": {"due": 3}}
    problem = shop({name: [step("saw", 3)] for name in "AB"}, orders=orders, objective="weighted_tardiness")
    result = solve(problem, Options(time_limit=3600))
    assert (result.status, result.objective) == ("optimal", 3)


def test_it_finds_a_way_where_pins_defeat_dispatch(monkeypatch):
    monkeypatch.setattr("solvers.engines.general.dispatch.run", lambda *_, **__: None)
    problem = shop(CROSSING, fixed=[{"order": "B", "lot": 0, "step": 1, "start": 2}])
    # B has the saw from 2 to 6, so A follows it there and ends at 6 + 3 + 2.
    assert solve(problem, Options(time_limit=60, parameters={"iterations": 1000})).makespan == 11


def test_lots_that_are_already_deadlocked_are_proved_infeasible():
    started = [
        {"order": order, "lot": 0, "on": {"step": 0, "machine": machine, "remaining": 1}}
        for order, machine in (("A", "saw"), ("B", "oven"))
    ]
    result = solve(shop(CROSSING, {"saw": {"blocking": True}, "oven": {"blocking": True}}, started=started))
    assert (result.status, result.operations) == ("infeasible", ())
    assert "No schedule can keep" in result.message
    assert "finish order '" in result.message


@pytest.mark.parametrize("objective", ["makespan", "weighted_tardiness"])
def test_one_worker_a_seed_and_a_budget_repeat_a_run(objective):
    problem = large_job_shop(objective=objective, orders={f"J{number}": {"due": 900} for number in range(20)})

    def run(seed):
        return solve(problem, Options(time_limit=600, workers=1, seed=seed, parameters={"iterations": 3000})).operations

    assert run(1) == run(1) != run(2)


@pytest.mark.parametrize("frozen", [0, 150])
def test_a_bufferless_shop_can_be_replanned_at_any_moment(frozen):
    shop = large_job_shop(12, 8, machines={f"M{number}": {"blocking": True} for number in range(8)})
    published = solve(shop, Options(solver="beam", time_limit=600, workers=1, parameters={"iterations": 10}))
    for now in range(100, published.makespan, 100):
        problem = replanned(shop, published.operations, now, Random(now), share_pinned=frozen / 3000, frozen=frozen)
        problem = staying_near(problem, [op._replace(start=op.start - now) for op in published.operations])
        result = solve(problem, Options(time_limit=600, workers=1, parameters={"iterations": 1}))
        assert result.makespan <= published.makespan - now


def test_the_bound_on_tardiness_counts_the_queue():
    # Each order alone is on time. Together they are late by 0, 10, ... 1490.
    jobs = {f"J{number}": [step("saw", 10)] for number in range(150)}
    problem = shop(jobs, orders={name: {"due": 10} for name in jobs}, objective="weighted_tardiness")
    bounds = []

    def note(progress):
        bounds.append(progress.lower_bound or 0)

    result = solve(problem, Options(time_limit=600), note, lambda: max(bounds, default=0) > 0)
    assert 0 < result.lower_bound <= result.objective == 111_750


def test_an_engine_that_knows_no_people_gets_no_turn():
    jobs = {name: [step(machine, 3, needs=[{"skill": "turning"}])] for name, machine in ("AX", "BY")}
    assert {stage.engine.name for stage in stages(shop(jobs, {"ann": {"skills": ["turning"]}}))} == {"plant"}
