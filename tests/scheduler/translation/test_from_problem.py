"""A problem loads as a plant, and a run at its origin gets a problem that means the same."""

import pytest

from scheduler.errors import Invalid
from scheduler.services.records.plants import create_plant
from scheduler.services.runs.queueing import queue_run
from scheduler.services.runs.stored import stored_problem
from solvers.examples import examples, load_example
from solvers.formats.documents import parse_problem
from solvers.model.features import Feature
from solvers.model.work import work_left
from solvers.verify import verify_schedule
from tests.factories import MONDAY, at
from tests.scheduler.translation.planning import translated
from tests.schedules import shop, step
from tests.solvers.engines.brute_force import best_schedule, optimum
from tests.solvers.generate import random_problem, tiny_problems

pytestmark = pytest.mark.django_db


def load(problem, code="loaded", origin=MONDAY, **settings):
    return create_plant(data={"code": code, "name": "Loaded", **settings}, user=None, problem=problem, origin=origin)


def through_a_plant(problem, code="loaded", origin=MONDAY, **settings):
    plant = load(problem, code, origin, **settings)
    return stored_problem(queue_run(plant=plant, user=None, solver="dispatch", start=origin))


def meaning(problem):
    """All that a solver can tell about a problem."""
    work = work_left(problem)
    unfinished = {entry.lot.order.name for entry in work}
    return {
        "rules": (problem.objective, problem.permutation, problem.repeat),
        "machines": [
            (m.name, m.capacity, m.blocking, m.batch_size, problem.clock(m.name).downtime, m.setup_table, m.last_family)
            for m in problem.machines
        ],
        "lots": [
            (order.name, lot.number, lot.pieces, lot.job_type.setup_family, order.due, order.weight, ready, paths)
            for lot, ready, _, paths in work
            for order in [lot.order]
        ],
        "after": [set(entry.after) & unfinished for entry in work],
    }


@pytest.mark.parametrize("seed", range(40))
def test_random_problems_survive(seed):
    problem, tick = random_problem(seed), (60, 1, 7, 3600)[seed % 4]
    again = through_a_plant(problem, tick_seconds=tick, time_zone="Australia/Lord_Howe")
    assert meaning(again) == meaning(problem)


@pytest.mark.parametrize("requires", [set(), {Feature.STARTED_WINDOW}], ids=["any", "under way"])
def test_with_the_shop_rules_the_best_schedule_of_the_plant_is_a_best_one_of_the_problem(requires):
    for seed, problem in tiny_problems(10, frozenset(Feature) - {Feature.CYCLE_TIME}, requires, range(2, 6)):
        tick = (60, 1, 7, 3600)[seed % 4]
        plant = load(problem, f"loaded-{seed}", tick_seconds=tick)
        again = translated(plant).problem
        _, operations = best_schedule(again)
        assert verify_schedule(problem, operations).objective == optimum(problem).objective, seed


def test_changeovers_count_once_unless_the_problem_says_otherwise():
    machines = {"saw": {}}
    routes = {"A": [step("saw", 3)]}
    assert through_a_plant(shop(machines, routes), "silent").setup_weight == 1
    assert through_a_plant(shop(machines, routes, setup_weight=0), "outspoken").setup_weight == 0


@pytest.mark.parametrize("name", [example.name for example in examples()])
def test_examples_survive(name):
    problem = load_example(name)
    assert meaning(through_a_plant(problem)) == meaning(problem)


def test_origin_within_a_tick_is_rounded_as_the_start_of_a_run_is():
    problem = shop({"saw": {"downtime": [[5, 9]]}}, {"A": [step("saw", 3)]}, {"A": {"release": 2, "due": -4}})
    assert meaning(through_a_plant(problem, origin=at(minute=0.5))) == meaning(problem)


def test_steps_done_out_of_turn_stay_done():
    started = {"order": "A", "lot": 0, "done": [0, 2], "on": {"step": 1, "machine": "saw", "remaining": 2}}
    problem = shop({"saw": {}}, {"A": [step("saw", 3)] * 4}, started=[started])
    assert meaning(through_a_plant(problem)) == meaning(problem)


def test_running_lot_does_not_set_up_the_other_units():
    oven = {"capacity": 2, "last_family": "B", "setups": [{"from": "B", "to": "A", "duration": 5}]}
    started = {"order": "A", "lot": 0, "on": {"step": 0, "machine": "oven", "remaining": 2}}
    problem = shop({"oven": oven}, {"A": [step("oven", 3)]}, started=[started])
    assert through_a_plant(problem).machines[0].last_family == "B"


def test_pin_that_holds_only_by_way_of_another_family_is_kept():
    # Going from A to C takes 50, but B can run in between and needs no changeover on either side.
    saw = {"last_family": "A", "setups": [{"from": "A", "to": "C", "duration": 50}]}
    routes = {"B": [step("saw", 3)], "C": [step("saw", 3)]}
    problem = shop({"saw": saw}, routes, fixed=[{"order": "C", "lot": 0, "step": 0, "start": 3}])
    assert meaning(through_a_plant(problem)) == meaning(problem)


def test_downtime_for_ever_loads():
    problem = shop({"saw": {}, "scrapped": {"downtime": [[0, 2**53]]}}, {"A": [step("saw", 3)]})
    [(start, end)] = through_a_plant(problem).machine_named["scrapped"].downtime
    assert start == 0
    assert end > 6000 * 365 * 24 * 60


def test_due_beyond_any_date_is_refused_by_name_and_stores_nothing():
    with pytest.raises(Invalid, match="order A is too far off"):
        load(shop({"saw": {}}, {"A": [step("saw", 3)]}, {"A": {"due": 2**50}}))
    assert load(parse_problem({"machines": [], "job_types": [], "orders": []})).code == "loaded"
