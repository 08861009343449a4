"""Reports stay with their steps when a route changes. A door is cut (10), drilled (20) and painted (30)."""

from datetime import timedelta

import pytest
from django.utils import timezone

from scheduler.models import Progress
from scheduler.services.floor.timings import learn_spreads
from scheduler.services.planning.machines import load_machines
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.moving_over import move_over
from scheduler.services.records.rework import add_rework
from scheduler.services.runs.actual_times import actual_times
from tests.factories import at, make_order, make_plant, pin, report, step
from tests.run_factories import make_run

pytestmark = pytest.mark.django_db


def route(plant, *names):
    steps = [step(shop=10) | {"name": name} for name in names]
    upsert_job_types(plant=plant, rows=[{"code": "door", "routes": [{"steps": steps}]}], user=None)


@pytest.fixture
def plant():
    plant = make_plant(spread=0.3)
    upsert_machines(plant=plant, rows=[{"code": "shop", "capacity": 9}], user=None)
    route(plant, "Cut", "Drill", "Paint")
    make_order(plant, "D", "door", 5)
    return plant


def to_make(plant):
    return list(make_run(plant, start=at(9)).operations.values_list("step_name", "quantity"))


def move(plant):
    move_over(plant=plant, order=plant.orders.get(), data={}, user=None)


def test_step_that_now_stands_before_a_finished_one_is_still_made(plant):
    report(plant, "D", 10, "done", at(1))
    route(plant, "Drill", "Cut", "Wash", "Paint")
    move(plant)
    assert to_make(plant) == [("Drill", 5), ("Wash", 5), ("Paint", 5)]


def test_pending_rework_is_still_made_after_moving_over(plant):
    report(plant, "D", 20, "done", at(1))
    add_rework(plant=plant, order=plant.orders.get(), data={"quantity": 2, "step_numbers": [10]}, user=None)
    route(plant, "Cut", "Drill", "Wash", "Paint")
    move(plant)
    assert to_make(plant) == [("Rework: Cut", 2), ("Wash", 5), ("Paint", 5)]


def test_scrap_outlasts_a_step_that_the_new_route_lacks(plant):
    report(plant, "D", 10, "done", at(1), good_quantity=4, scrap_quantity=1)
    route(plant, "Drill", "Paint")
    move_over(plant=plant, order=plant.orders.get(), data={"steps": [{"step_number": 10, "becomes": None}]}, user=None)
    report(plant, "D", 20, "done", at(2))
    assert (plant.orders.get().completed_quantity, to_make(plant)) == (4, [("Drill", 1), ("Paint", 1)])


def test_pin_follows_its_step_when_another_is_put_before_it(plant):
    pinned = pin(plant, "D", 30, start=at(12))
    route(plant, "Cut", "Drill", "Wash", "Paint")
    pinned.refresh_from_db()
    assert pinned.step_number == 40
    assert make_run(plant).operations.get(start=at(12)).step_name == "Paint"


def paint(plant, *minutes):
    """One finished door for each of these times."""
    start = timezone.now() - timedelta(days=1)
    for taken in minutes:
        order = make_order(plant, None, "door")
        report(plant, order.reference, 30, "started", start)
        report(plant, order.reference, 30, "done", start + timedelta(minutes=taken))


def test_actual_times_stay_with_their_step(plant):
    paint(plant, 20)
    route(plant, "Cut", "Drill", "Wash", "Paint")
    assert [(times.option.step.name, times.ratio) for times in actual_times(plant=plant)] == [("Paint", 2)]
    assert Progress.objects.get(started_at__isnull=False).step_number == 40


@pytest.mark.parametrize(
    ("minutes", "spread"),
    [
        ([10] * 4, None),
        # The variance of the logarithm is 0.086 for the plant, half that for the machine, and a quarter for the step.
        ([10] * 5, 0.15),
        # Each lot is off by log 2, which is 0.48 squared: 0.301 for the machine, and 0.399 for the step.
        ([5, 20] * 3, 0.7),
    ],
)
def test_spread_is_the_plants_until_the_reports_say_better(plant, minutes, spread):
    paint(plant, *minutes)
    spreads = learn_spreads(plant, load_machines(plant))
    assert spreads.of(plant.job_types.get().pk, 30, [plant.machines.get().pk]) == spread
