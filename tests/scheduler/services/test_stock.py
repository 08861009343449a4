"""Reports move the stock. A pump takes 2 bearings a piece at the mill, and 1 more for each lot."""

from itertools import permutations

import pytest
import time_machine

from scheduler.services.floor.corrections import correct_progress
from scheduler.services.floor.undo import undo_progress
from scheduler.services.records.booking import move_stock_for_booking
from scheduler.services.records.dividing import divide_lot
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.orders import delete_orders
from scheduler.services.records.plants import copy_plant
from scheduler.services.records.rework import add_rework
from tests.factories import at, change_order, make_job_type, make_order, make_shop, report, step

pytestmark = pytest.mark.django_db


def pump_steps(per_piece=2):
    bearings = {"components": [{"item": "bearing", "per_piece": per_piece, "per_lot": 1}]}
    return [step(saw=1), step(mill=1) | bearings]


def count(plant, code, stock, when):
    ITEMS.upsert(plant, [{"code": code, "stock": stock, "counted_at": when}], None, False)


@pytest.fixture
def plant():
    with time_machine.travel(at(12)):
        plant = make_shop(orders=0)
        count(plant, "bearing", 100, at(0))
        make_job_type(plant, "pump", *pump_steps())
        count(plant, "pump", 0, at(0))
        make_order(plant, "P", "pump", 10, to_stock=True)
        yield plant


def stock(plant):
    return tuple(plant.items.values_list("stock", flat=True))


def test_step_takes_at_its_start_the_lot_gives_at_its_end_and_undo_takes_both_back(plant):
    report(plant, "P", 10, "done", at(1), scrap_quantity=1)
    assert stock(plant) == (100, 0)
    report(plant, "P", 20, "started", at(2))
    assert stock(plant) == (81, 0)
    milling = report(plant, "P", 20, "done", at(3), scrap_quantity=2)
    assert stock(plant) == (81, 7)
    undo_progress(progress=milling, user=None)
    assert stock(plant) == (81, 0)
    undo_progress(progress=milling, user=None)
    assert stock(plant) == (100, 0)


@pytest.mark.parametrize("events", list(permutations(["start", "count", "end"])), ids="-".join)
def test_count_and_reports_never_count_twice(plant, events):
    # The count at 03:00 has the bearings that went at 02:00, and not yet the pumps of 04:00.
    for event in events:
        if event == "count":
            count(plant, "bearing", 75, at(3))
            count(plant, "pump", 1, at(3))
        else:
            report(plant, "P", 20, *{"start": ("started", at(2)), "end": ("done", at(4))}[event])
    assert stock(plant) == (75, 11)


def test_pieces_that_an_erp_has_booked_and_counted_are_not_added_by_a_late_report(plant):
    change_order(plant, "P", completed_quantity=10)
    count(plant, "pump", 10, at(12, 1))
    count(plant, "bearing", 79, at(12, 1))
    report(plant, "P", 20, "done", at(12, 3))
    assert stock(plant) == (79, 10)


def test_stock_that_is_read_and_written_back_later_stays_true(plant):
    report(plant, "P", 20, "started", at(2))
    exported = ITEMS.rows(plant)
    report(plant, "P", 20, "done", at(3))
    ITEMS.upsert(plant, exported, None, False)
    assert stock(plant) == (79, 10)


def test_corrected_count_goes_by_the_bill_of_its_day(plant):
    cutting = report(plant, "P", 10, "done", at(1))
    report(plant, "P", 20, "started", at(2))
    upsert_job_types(plant=plant, rows=[{"code": "pump", "routes": [{"steps": pump_steps(5)}]}], user=None)
    correct_progress(progress=cutting, data={"scrap_quantity": 1}, user=None)
    assert stock(plant) == (81, 0)


def test_rework_a_division_a_copy_and_a_deleted_order_move_nothing(plant):
    order = plant.orders.get()
    report(plant, "P", 20, "started", at(2), good_quantity=6)
    add_rework(plant=plant, order=order, data={"quantity": 1, "step_numbers": [20]}, user=None)
    report(plant, "P", 21, "paused", at(3))
    assert stock(plant) == (79, 0)
    other = make_order(plant, "Q", "pump", 10)
    report(plant, "Q", 20, "paused", at(4))
    divide_lot(plant=plant, order=other, data={"quantity": 4}, user=None)
    assert stock(plant) == (66, 0)  # The 4 pieces that leave have not been milled, and take their bearings later.
    copy = copy_plant(plant=plant, data={"code": "what-if"}, user=None)
    report(copy, "Q", 20, "done", at(5))
    assert stock(copy) == (66, 0)
    delete_orders(plant=plant, orders=[order], user=None)
    report(plant, "Q", 20, "done", at(5), lot=1)
    assert stock(plant) == (57, 0)


def test_received_delivery_adds_to_the_stock_unless_a_later_count_holds_it(plant):
    rows = [{"reference": f"PO-{hour}", "item": "bearing", "quantity": hour, "at": at(hour)} for hour in (1, 5, 20)]
    DELIVERIES.upsert(plant, [row | {"received": True} for row in rows[:2]] + rows[2:], None, False)
    assert stock(plant) == (106, 0)
    count(plant, "bearing", 50, at(3))
    DELIVERIES.upsert(plant, [{"reference": "PO-20", "received": True}], None, False)
    assert stock(plant) == (75, 0)


@pytest.mark.parametrize("events", list(permutations(["lower", "report"])), ids="-".join)
@pytest.mark.parametrize(("started", "bearings", "lots_left"), [(False, 79, 1), (True, 66, 2)])
def test_backorder_takes_components_again_only_if_it_is_really_made(plant, events, started, bearings, lots_left):
    make_job_type(plant, "hub", *reversed(pump_steps()))
    make_order(plant, "H", "hub", 10)
    report(plant, "H", 10, "done", at(1))
    make_order(plant, "H-2", "hub", 6)
    for event in events:
        if event == "lower":
            change_order(plant, "H", quantity=4)
            continue
        if started:
            report(plant, "H-2", 10, "started", at(12, 2))
        report(plant, "H-2", 10, "done", at(12, 3))
    assert stock(plant) == (bearings, 0)
    assert plant.orders.get(reference="H").progress.count() == lots_left


def test_pieces_that_a_planner_books_move_the_stock_once(plant):
    def book(total, by):
        move_stock_for_booking(order=change_order(plant, "P", completed_quantity=total), pieces=by)

    book(4, by=4)
    assert stock(plant) == (91, 4)
    count(plant, "bearing", 90, at(12, 1))
    with time_machine.travel(at(13)):
        book(7, by=3)
        assert stock(plant) == (84, 7)
        upsert_job_types(plant=plant, rows=[{"code": "pump", "routes": [{"steps": pump_steps(3)}]}], user=None)
        book(5, by=-2)  # By the bill of its day.
        assert stock(plant) == (88, 5)
        report(plant, "P", 20, "done", at(13))  # The other five, as a lot of their own, by the new bill.
    assert stock(plant) == (72, 10)
