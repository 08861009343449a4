"""A problem loads as a plant, and a run at its origin gets a problem that means the same."""

import pytest

from scheduler.errors import Invalid
from scheduler.services.records.plants import create_plant
from solvers.examples import examples, load_example
from solvers.formats.documents import parse_problem
from solvers.model.features import Feature
from solvers.model.work import work_left
from solvers.verify import verify_schedule
from tests.factories import MONDAY, at, make_plant_with_every_rule, report
from tests.scheduler.translation.planning import plan, translated
from tests.schedules import shop, step
from tests.solvers.engines.brute_force import best_schedule, optimum
from tests.solvers.generate import PEOPLE, random_problem, tiny_problems

pytestmark = pytest.mark.django_db


def load(problem, code="loaded", origin=MONDAY, **settings):
    return create_plant(data={"code": code, "name": "Loaded", **settings}, user=None, problem=problem, origin=origin)


def through_a_plant(problem, code="loaded", origin=MONDAY, **settings):
    return translated(load(problem, code, origin, **settings), origin).problem


def meaning(problem):
    """All that a solver can tell about a problem, with lots and routes as its plant numbers them."""
    work = work_left(problem)
    unfinished = {entry.lot.order.name for entry in work}

    def paths(entry):
        for path in entry.paths:
            position = entry.lot.routes[path.route].position
            earliest = {}
            tasks = []
            for task in path.tasks:
                floor = [task.earliest, *map(earliest.get, task.after), 0 if task.running else entry.ready]
                earliest[task.step] = max(floor)
                is_followed = path.any_order or any(task.step in other.after for other in path.tasks)
                waits = {"lag": 0} if is_followed else {"wait": 0, "max_wait": None}
                pieces = task.pieces * bool(task.shortest or not task.running)
                tasks.append(task._replace(earliest=earliest[task.step], options=(), pieces=pieces, **waits))
            yield path._replace(route=path.route if position is None else position, tasks=tasks)

    return {
        "rules": (problem.objective, problem.permutation, problem.repeat),
        "machines": [
            (m.name, m.capacity, m.blocking, m.batch_size, problem.clock(m.name).downtime, m.setup_table, m.last_family)
            for m in problem.machines
        ],
        "lots": [
            (order.name, entry.lot.label, entry.lot.job_type.setup_family, order.due, order.weight, *paths(entry))
            for entry in work
            for order in [entry.lot.order]
        ],
        "after": [set(entry.after) & unfinished for entry in work],
    }


def as_in(problem, again, operations):
    """The operations of a plant's problem, with the lots and routes of the problem that it was loaded from."""
    for op in operations:
        lot = again.lot_of(op.order, op.lot)
        started = problem.started_lots.get((op.order, lot.label))
        route = min(lot.routes[op.route].position, len(problem.routes_of(op.order, lot.label)) - 1)
        yield op._replace(lot=lot.label, route=started.route if started else route)


@pytest.mark.parametrize("seed", range(40))
def test_random_problems_survive(seed):
    problem, tick = random_problem(seed), (60, 1, 7, 3600)[seed % 4]
    again = through_a_plant(problem, tick_seconds=tick, time_zone="Australia/Lord_Howe")
    assert meaning(again) == meaning(problem)


# In a plant, whichever step of an open route comes last holds back later orders by its wait.
RULES = frozenset(Feature) - PEOPLE - {Feature.CYCLE_TIME, Feature.ANY_ORDER, Feature.LAG, Feature.STEP_PIECES}


@pytest.mark.parametrize("requires", [Feature.STARTED_WINDOW, Feature.OWN_ROUTES, Feature.STOCK, Feature.SEND_AHEAD])
def test_the_best_schedule_of_the_plant_is_a_best_one_of_the_problem(requires):
    compared = 0
    for seed, problem in tiny_problems(8, RULES, {requires}, range(2, 4)):
        try:
            plant = load(problem, f"loaded-{seed}", tick_seconds=(60, 1, 7, 3600)[seed % 4])
        except Invalid:
            continue
        again = translated(plant).problem
        operations = list(as_in(problem, again, best_schedule(again)[1]))
        assert verify_schedule(problem, operations).objective == optimum(problem).objective, seed
        compared += 1
    assert compared >= 2


def test_people_and_parts_load_as_what_they_are():
    turning = {"options": [{"machine": "lathe", "per_piece": 2}], "needs": [{"skill": "turning"}], "spread": 0.5}
    shaft = turning | {"takes": [{"item": "bar", "per_piece": 0.5}], "gives": [{"item": "shaft", "per_piece": 1}]}
    pump = turning | {"takes": [{"item": "shaft", "per_lot": 3}]}
    problem = parse_problem(
        {
            "spread": 0.2,
            "start_late": True,
            "margin": 30,
            "machines": [{"name": "lathe"}, {"name": "ann", "skills": ["turning"], "downtime": [[4, 30]]}],
            "items": [{"name": "bar", "stock": 1, "deliveries": [{"at": 9, "quantity": 2}]}, {"name": "shaft"}],
            "job_types": [
                {"name": "shaft", "routes": [{"steps": [shaft]}]},
                {"name": "pump", "routes": [{"steps": [pump]}]},
            ],
            "orders": [{"name": "A", "job_type": "shaft", "quantity": 3}, {"name": "B", "job_type": "pump"}],
        }
    )
    plant = load(problem)
    again = translated(plant).problem
    assert (plant.people.get().code, plant.orders.get(to_stock=True).reference) == ("ann", "A")
    assert (meaning(again), again.spread, again.start_late, again.margin) == (
        meaning(problem),
        problem.spread,
        True,
        30,
    )
    assert [(item.stock, [one.at for one in item.deliveries]) for item in again.items] == [(1, [9]), (0, [])]


def test_a_runs_own_problem_loads_as_a_plant_again():
    plant = make_plant_with_every_rule()
    report(plant, "SO-1", 10, "done", scrap_quantity=1.5)
    problem = translated(plant).problem
    assert plan(load(problem)).times == plan(plant).times


def test_what_no_plant_can_say_is_refused_by_name():
    gives = step("saw", 3) | {"gives": [{"item": "chips", "per_lot": 2}]}
    with pytest.raises(Invalid, match="Order A gives what a plant's order cannot"):
        load(shop({"saw": {}}, {"A": [gives]}, items=[{"name": "chips"}]))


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
