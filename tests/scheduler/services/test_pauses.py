"""Work that is paused or left behind, and what an undo goes back to."""

import pytest

from scheduler.errors import Invalid
from scheduler.models import Pin, Progress
from tests.factories import (
    at,
    change_machine,
    make_order,
    pin,
    report,
)
from tests.scheduler.services.plates import make_plate_shop, planned, undo

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_plate_shop()


def test_paused_work_frees_its_machine_and_keeps_what_it_has_done(plant):
    report(plant, "P", 10, "started", at(1))
    report(plant, "P", 10, "paused", at(1, 15))
    assert planned(plant)[0, 10] == (50, 35)
    assert not plant.runs.get().operations.filter(running=True).exists()

    make_order(plant, "RUSH")
    report(plant, "RUSH", 10, "started", at(1, 15))
    with pytest.raises(Invalid, match="saw is still running RUSH"):
        report(plant, "P", 10, "started", at(2))
    report(plant, "RUSH", 10, "done", at(2))
    report(plant, "RUSH", 20, "done", at(2))
    report(plant, "P", 10, "started", at(2))
    assert planned(plant, at(2, 10))[0, 10] == (50, 25)


def test_undo_takes_back_one_count_or_pause_at_a_time(plant):
    report(plant, "P", 10, "started", at(1))
    report(plant, "P", 10, "started", at(2), good_quantity=20)
    report(plant, "P", 10, "paused", at(3), good_quantity=30)
    record = report(plant, "P", 10, "done", at(4), scrap_quantity=2)
    seen = []
    for _ in range(4):
        undo(record)
        seen += Progress.objects.values_list("state", "good_quantity", "scrap_quantity")
    assert seen == [("paused", 30, 0), ("started", 20, 0), ("started", 0, 0)]


@pytest.mark.parametrize("blocking", [False, True])
@pytest.mark.parametrize("state", ["started", "paused"])
def test_step_that_a_finished_one_has_overtaken_is_still_planned(plant, state, blocking):
    change_machine(plant, "saw", blocking=blocking)
    report(plant, "P", 10, state, at(5), good_quantity=30)
    report(plant, "P", 20, "done", at(5))
    assert planned(plant) == {(0, 10): (20, 20)}


@pytest.mark.parametrize("state", ["started", "done"])
def test_undo_puts_back_the_pins_that_a_report_ended(plant, state):
    pin(plant, "P", 10, machine="saw", start=at(6))
    pin(plant, "P", 20, machine="mill")
    pins = Pin.objects.order_by("step_number").values_list("step_number", "machine__code", "start")
    milling = report(plant, "P", 20, state, at(1))
    assert not pins.exists()
    undo(milling)
    assert list(pins) == [(10, "saw", at(6)), (20, "mill", None)]
