"""A bracket takes 10 minutes on the saw (step 10) and 30 on the mill (step 20)."""

import pytest

from scheduler.errors import BrokenPins, Conflict, Invalid
from scheduler.models import Pin
from scheduler.services.floor.pins import unpin
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import upsert_machines
from scheduler.services.runs.queueing import broken_pins
from tests.factories import MONDAY, at, change_order, make_machine, make_shop, pin, report, step
from tests.run_factories import make_run, times

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_shop()


def reroute(plant, *steps, **route):
    upsert_job_types(plant=plant, rows=[{"code": "bracket", "routes": [{"steps": list(steps), **route}]}], user=None)


def reason(plant, start=MONDAY):
    """Why the one broken pin cannot hold. Without it the plant can be scheduled."""
    [text] = broken_pins(plant=plant, at=start).values()
    assert make_run(plant, start=start, release_pins=True).has_schedule
    return text


def test_pinned_operation_keeps_its_time_until_it_is_unpinned(plant):
    pinned = pin(plant, "SO-1", 20, start=at(3))
    operation = make_run(plant).operations.get(pinned=True)
    assert (operation.key, operation.start) == ("SO-1/0/20", at(3))
    unpin(pin=pinned, user=None)
    assert make_run(plant).end == at(1, 10)


def test_pin_holds_a_slower_machine(plant):
    make_machine(plant, "old")
    reroute(plant, step(mill=1, old=100))
    pin(plant, "SO-2", 10, machine="old")
    assert make_run(plant).operations.get(order_reference="SO-2").machine_code == "old"


def test_second_pin_replaces_the_first(plant):
    pin(plant, "SO-1", 20, start=at(3))
    pin(plant, "SO-1", 20, machine="mill")
    assert Pin.objects.values_list("machine__code", "start").get() == ("mill", None)


def test_pin_stays_with_its_step_when_another_is_put_before_it(plant):
    pin(plant, "SO-1", 20, start=at(3))
    reroute(plant, step(saw=10), step(saw=5) | {"number": 15}, step(mill=30) | {"number": 20})
    assert times(make_run(plant))["SO-1/0/20"][0] == at(3)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "Give a machine, a start or both"),
        ({"machine": "saw"}, "Step 20 runs on mill, not on saw"),
        ({"machine": "mill", "lot": 1}, "no such lot"),
        ({"machine": "mill", "unit": 1}, "no such unit"),
        ({"route": 1}, "no such route"),
    ],
)
def test_pin_on_what_does_not_exist_is_refused(plant, fields, message):
    with pytest.raises(Invalid, match=message):
        pin(plant, "SO-1", 20, **fields)


def test_starting_an_operation_ends_its_pin(plant):
    pin(plant, "SO-1", 10, start=at(3))
    report(plant, "SO-1", 10, "started")
    assert not Pin.objects.exists()
    with pytest.raises(Conflict, match="already started"):
        pin(plant, "SO-1", 10, start=at(3))


def test_broken_pin_refuses_the_run_or_is_left_out_on_request(plant):
    pin(plant, "SO-1", 20, machine="mill", start=at(3))
    add_downtime(plant=plant, machines=[plant.machines.get(code="mill")], start=at(2), end=at(4), user=None)
    why = "SO-1, lot 1, step 20 is pinned to mill at 2027-03-01 03:00, "
    why += "but the machine or its crew is closed or down then."

    with pytest.raises(BrokenPins) as refusal:
        make_run(plant)

    assert (refusal.value.reasons, plant.runs.count()) == ([why], 0)
    assert make_run(plant, release_pins=True).data.notices == [f"{why} The pin is left out."]
    assert Pin.objects.count() == 1


def test_time_that_has_passed(plant):
    pin(plant, "SO-1", 10, start=at(1))
    assert reason(plant, at(2)).endswith("that time has passed.")


def test_lot_that_cannot_be_ready(plant):
    change_order(plant, "SO-2", after=["SO-1"])
    pin(plant, "SO-2", 20, start=at(minute=45))
    assert reason(plant).endswith("its lot cannot be ready before 2027-03-01 00:50.")


def test_machine_taken_by_an_earlier_pin(plant):
    pin(plant, "SO-2", 20, start=at(3, 29))
    pin(plant, "SO-1", 20, start=at(3))
    assert reason(plant).endswith("03:29, but mill is taken then by SO-1, lot 1, step 20.")


def test_machine_taken_by_running_work(plant):
    pin(plant, "SO-2", 20, start=at(minute=20))
    report(plant, "SO-1", 20, "started")
    assert reason(plant).endswith("mill is taken then by SO-1, lot 1, step 20.")


def test_no_time_for_the_changeover(plant):
    changeover = {"from_family": "brass", "to_family": "bracket", "duration_seconds": 3600}
    upsert_machines(plant=plant, rows=[{"code": "saw", "last_family": "brass", "changeovers": [changeover]}], user=None)
    pin(plant, "SO-1", 10, start=at(minute=59))
    assert reason(plant).endswith("saw has no time for the changeover before it.")


def test_steps_pinned_in_the_wrong_order(plant):
    pin(plant, "SO-1", 20, start=at(1))
    pin(plant, "SO-1", 10, start=at(2))
    assert reason(plant).endswith("it would not be done in time for the pin of SO-1, lot 1, step 20.")


def test_orders_pinned_in_the_wrong_order(plant):
    change_order(plant, "SO-2", after=["SO-1"])
    pin(plant, "SO-2", 10, start=at(1))
    pin(plant, "SO-1", 20, start=at(2))
    assert reason(plant).endswith("in time for the pin of SO-2, lot 1, step 10.")


def test_open_shop_lot_pinned_to_two_machines_at_once(plant):
    reroute(plant, step(saw=10), step(mill=30), any_order=True)
    pin(plant, "SO-1", 20, start=at(1))
    pin(plant, "SO-1", 10, start=at(1, 20))
    assert "SO-1, lot 1, step 20" in reason(plant)


def test_step_or_machine_that_the_route_has_lost(plant):
    pin(plant, "SO-1", 20, machine="mill")
    reroute(plant, step(saw=10), step(saw=30))
    assert reason(plant).endswith("its lot cannot take a route that does the step there.")
    reroute(plant, step(saw=10))
    assert reason(plant).endswith("its route has no such step.")


def test_pin_of_an_order_on_hold_is_moot(plant):
    pin(plant, "SO-1", 10, start=at(day=-1))
    change_order(plant, "SO-1", status="on_hold")
    assert make_run(plant).data.notices == []
