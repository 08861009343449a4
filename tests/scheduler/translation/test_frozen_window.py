"""Published work that is about to start stays where it is."""

from datetime import timedelta
from random import Random

import pytest

from scheduler.services.floor.progress import report_progress
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.plants import create_plant
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.stored import stored_problem
from solvers.model.features import Feature
from tests.factories import MONDAY, at, change_order, make_job_type, make_order, make_shop, pin, step
from tests.run_factories import make_run, times
from tests.solvers.generate import BASIC_FEATURES, random_problem

pytestmark = pytest.mark.django_db


def publish(plant):
    return publish_run(run=make_run(plant), user=None).run


def frozen(run):
    return {operation.key: operation.start for operation in run.operations.filter(pinned=True)}


@pytest.fixture
def plant():
    """Published: the saw runs SO-1, SO-2 and SO-3 from 0, 10 and 20, and the mill from 10, 40 and 70."""
    plant = make_shop(orders=3, frozen_minutes=15)
    for number in (1, 2, 3):
        change_order(plant, f"SO-{number}", due=at(minute=10 + 30 * number))
    publish(plant)
    return plant


def test_rush_order_comes_after_the_window(plant):
    make_order(plant, "RUSH", due=at(), weight=100)
    run = make_run(plant)
    assert frozen(run) == {"SO-1/0/10": at(), "SO-2/0/10": at(minute=10), "SO-1/0/20": at(minute=10)}
    assert times(run)["RUSH/0/10"][0] == at(minute=20)


def test_run_can_do_without_the_window_and_still_starts_from_the_published_schedule(plant):
    run = make_run(plant, frozen_minutes=0)
    assert frozen(run) == {}
    assert [op.start for op in stored_problem(run).previous.operations if op.machine == "mill"] == [10, 40, 70]


def test_work_that_a_breakdown_displaces_is_let_go_and_named(plant):
    add_downtime(plant=plant, machines=[plant.machines.get(code="saw")], start=at(), end=at(minute=5), user=None)
    run = make_run(plant)
    assert frozen(run) == {"SO-2/0/10": at(minute=10)}
    assert run.data.notices == [
        "These no longer fit their place in the frozen window: SO-1, lot 1, step 10; SO-1, lot 1, step 20."
    ]


def test_work_that_is_a_minute_overdue_goes_first_and_the_window_slips_along(plant):
    make_order(plant, "RUSH", due=at(), weight=100)
    run = make_run(plant, start=at(minute=1))
    assert frozen(run) == {"SO-1/0/10": at(minute=1), "SO-2/0/10": at(minute=11), "SO-1/0/20": at(minute=11)}
    assert run.data.notices == []


def test_after_a_step_that_is_long_overdue_a_lot_keeps_its_machines(plant):
    run = make_run(plant, start=at(minute=30))
    assert [(one.order, one.machine, one.start) for one in stored_problem(run).fixed if one.step] == [
        ("SO-2", "mill", None)
    ]


def test_pin_of_the_planner_beats_the_window(plant):
    pin(plant, "SO-3", 10, start=at(minute=10))
    assert frozen(make_run(plant)) == {"SO-1/0/10": at(), "SO-3/0/10": at(minute=10), "SO-1/0/20": at(minute=10)}


def test_window_gives_way_where_a_pinned_lot_could_not_get_to_its_pin(plant):
    pin(plant, "SO-3", 20, start=at(minute=15))
    run = make_run(plant)
    assert frozen(run) == {"SO-3/0/20": at(minute=15)}
    assert run.data.notices[-1] == (
        "These left the frozen window to make way for the pins: SO-1, lot 1, step 10; SO-2, lot 1, step 10."
    )


def test_window_gives_way_from_the_first_pin_on_before_it_does_altogether():
    # WEST, pinned to the saw, can leave it only for the mill, which EAST is frozen to hold until it gets the saw.
    plant = make_shop(orders=1, frozen_minutes=200)
    upsert_machines(plant=plant, rows=[{"code": code, "blocking": True} for code in ("saw", "mill")], user=None)
    make_job_type(plant, "east", step(mill=30), step(saw=10))
    make_order(plant, "EAST", "east", release=at(1))
    make_order(plant, "WEST", release=at(1))
    change_order(plant, "EAST", due=at(), weight=100)
    publish_run(run=make_run(plant, solver="cpsat"), user=None)
    pin(plant, "WEST", 10, start=at(1))

    run = make_run(plant)

    assert frozen(run) == {"SO-1/0/10": at(), "SO-1/0/20": at(minute=10), "WEST/0/10": at(1)}


def test_window_never_freezes_a_deadlock():
    # EAST was to cross both machines before WEST set out. Delayed on the saw, it must not find WEST on the mill.
    plant = make_shop(orders=0)
    upsert_machines(plant=plant, rows=[{"code": code, "blocking": True} for code in ("saw", "mill")], user=None)
    make_job_type(plant, "east", step(saw=10), step(mill=10))
    make_job_type(plant, "west", step(mill=10), step(saw=10))
    make_order(plant, "EAST", "east")
    make_order(plant, "WEST", "west", release=at(minute=20))
    publish(plant)
    add_downtime(plant=plant, machines=[plant.machines.get(code="mill")], start=at(), end=at(minute=20), user=None)

    run = make_run(plant, frozen_minutes=25)

    assert (run.has_schedule, frozen(run)) == (True, {"EAST/0/10": at()})


def reports_until(run, now):
    """What the floor would have said by `now`, had it kept to the schedule."""
    for op in run.operations.filter(start__lt=now):
        row = {"order": op.order_reference, "lot": op.lot, "step_number": op.step_number}
        if op.start < op.end:
            yield row | {"state": "started", "at": op.start}
        if op.end <= now:
            yield row | {"state": "done", "at": op.end}


@pytest.mark.parametrize("seed", range(16))
def test_any_plant_can_be_replanned_after_a_breakdown(seed):
    features = BASIC_FEATURES - {Feature.CYCLE_TIME, Feature.REPEAT, Feature.FIXED, Feature.STARTED}
    chance, data = Random(seed), {"code": "random", "name": "Random"}
    plant = create_plant(data=data, user=None, problem=random_problem(seed, features, orders=4), origin=MONDAY)
    published = publish(plant)
    now = at(minute=chance.randint(0, published.makespan_seconds // 120))
    report_progress(plant=plant, rows=list(reports_until(published, now)), user=None)
    broken = chance.choice(plant.machines.all())
    add_downtime(plant=plant, machines=[broken], start=now, end=now + timedelta(minutes=6), user=None)

    run = make_run(plant, start=now, frozen_minutes=20)

    assert run.has_schedule, run.error
    assert all(start == times(published)[key][0] for key, start in frozen(run).items())
