"""A completed quantity that an ERP books, beside what the floor reports."""

import pytest

from scheduler.services.records.plants import copy_plant
from scheduler.services.runs.publishing import publish_run
from tests.factories import (
    at,
    change_order,
    make_order,
    report,
)
from tests.run_factories import make_run
from tests.scheduler.services.plates import at_last_step, completion, make_plate_shop, planned, undo

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_plate_shop()


@pytest.mark.parametrize("events", [("book", "report"), ("report", "book")], ids="-".join)
@pytest.mark.parametrize("replans", [False, True])
def test_lot_that_both_the_erp_and_the_floor_complete_counts_once(plant, events, replans):
    change_order(plant, "P", quantity=100, lot_size=40)
    for event in events:
        if event == "book":
            change_order(plant, "P", completed_quantity=40)
        else:
            last = report(plant, "P", 20, "done", at(1))
        if replans:
            publish_run(run=make_run(plant), user=None)
    assert (completion(plant), at_last_step(plant)) == ((40, "open"), {1: 40, 2: 20})
    undo(last)
    assert (completion(plant), at_last_step(plant)) == ((40, "open"), {1: 40, 2: 20})
    report(plant, "P", 20, "done", at(2), lot=1)
    assert (completion(plant), at_last_step(plant)) == ((80, "open"), {2: 20})
    report(plant, "P", 20, "done", at(3))
    assert completion(plant) == (80, "open")


def test_booking_is_taken_for_the_lot_that_was_planned_to_finish_first(plant):
    change_order(plant, "P", quantity=80, lot_size=40)
    run = make_run(plant)
    publish_run(run=run, user=None)
    run.operations.filter(lot=0).update(end=at(day=9), leave=at(day=9))
    change_order(plant, "P", completed_quantity=40)
    report(plant, "P", 20, "done", at(1), lot=1)
    assert (completion(plant), at_last_step(plant)) == ((40, "open"), {0: 40})


def test_pieces_that_were_complete_when_the_order_came_are_in_none_of_its_lots(plant):
    plant.orders.all().delete()
    make_order(plant, "P", "plate", 100, lot_size=40, completed_quantity=40)
    report(plant, "P", 20, "done", at(1))
    assert (completion(plant), at_last_step(plant)) == ((80, "open"), {1: 20})
    copy = copy_plant(plant=plant, data={"code": "what-if"}, user=None)
    assert (completion(copy), at_last_step(copy)) == ((80, "open"), {1: 20})


def test_booking_that_is_taken_back_hides_no_lot(plant):
    change_order(plant, "P", quantity=80, lot_size=40, completed_quantity=40)
    report(plant, "P", 20, "done", at(1), lot=1)
    for booked in (0, 40):
        change_order(plant, "P", completed_quantity=booked)
    assert (completion(plant), at_last_step(plant)) == ((40, "open"), {0: 40})


def test_erp_that_lags_behind_the_floor_takes_nothing_back(plant):
    change_order(plant, "P", lot_size=20)
    report(plant, "P", 20, "done", at(1))
    version = plant.orders.get().version
    assert change_order(plant, "P", completed_quantity=0).version == version
    assert completion(plant) == (20, "open")


@pytest.mark.parametrize("echo", [{}, {"status": "done", "completed_quantity": 50}])
def test_order_that_its_reports_completed_opens_again_for_more(plant, echo):
    report(plant, "P", 20, "done", at(1))
    change_order(plant, "P", quantity=70, **echo)
    assert (completion(plant), at_last_step(plant)) == ((50, "open"), {1: 20})


def test_order_that_was_closed_by_hand_stays_closed_when_it_grows(plant):
    change_order(plant, "P", status="done")
    assert change_order(plant, "P", quantity=70).status == "done"


@pytest.mark.parametrize("counts", [{}, {"good_quantity": 30}])
def test_booked_pieces_come_off_a_running_lot(plant, counts):
    report(plant, "P", 20, "started", at(5), **counts)
    change_order(plant, "P", completed_quantity=30)
    assert planned(plant) == {(0, 20): (20, 40)}
    report(plant, "P", 20, "done", at(6))
    assert completion(plant) == (50, "done")


@pytest.mark.parametrize("good", [20, 50])
def test_lot_that_was_partly_booked_before_it_began_may_be_counted_either_way(plant, good):
    change_order(plant, "P", quantity=100, lot_size=50, completed_quantity=30)
    assert at_last_step(plant) == {0: 20, 1: 50}
    report(plant, "P", 20, "done", at(1), good_quantity=good)
    assert (completion(plant), at_last_step(plant)) == ((50, "open"), {1: 50})


def test_open_order_with_nothing_left_is_named(plant):
    make_order(plant, "B")
    change_order(plant, "P", completed_quantity=50)
    assert make_run(plant).data.notices == ["These orders are still open, but have nothing left to make: P."]
