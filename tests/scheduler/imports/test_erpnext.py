"""Files with the columns that ERPNext exports. The data is made up."""

from datetime import date
from decimal import Decimal

import pytest

from scheduler.services.records.calendars import CALENDARS
from tests.scheduler.imports.files import components, faults, load, machines, orders, routes, steps


def child(table, *labels):
    return ",".join(f"{label} ({table})" for label in labels)


OPERATIONS = child("Operations", "Operation", "Workstation", "Operation Time", "Fixed Time")


@pytest.mark.parametrize("choices", [{}, {"duration_unit": "minutes", "columns": {"Quantity": "base_quantity"}}])
def test_a_time_is_for_the_bills_quantity_unless_it_is_fixed(plant, choices):
    rows = "BOM-1,HUB,10,Warm up,LATHE,15,1\n,,,Trim,DRILL,20,0"
    load(plant, f"ID,Item,Quantity,{OPERATIONS}\n{rows}", "routings", **choices)
    assert steps(plant) == {10: [("LATHE", 900, 0)], 20: [("DRILL", 0, 120)]}


def test_a_whole_bill_with_its_items_and_its_loss(plant):
    header = f"ID,Item,Quantity,Is Active,% Process Loss,{child('Items', 'Item Code', 'Qty', 'UOM')},{OPERATIONS}"
    rows = "BOM-1,HUB,1,0,0,OLD,1,Nos,Cast,CREW,9,0\nBOM-2,HUB,10,1,5,BAR,5,Kg,Turn,LATHE,20,0\n,,,,,NUT,40,Nos,,,,"
    load(plant, f"{header}\n{rows}", "routings")
    [route] = routes(plant)
    assert route["steps"][0]["planned_scrap"] == Decimal("0.05")
    assert components(plant) == {10: [("BAR", 0.5, 0), ("NUT", 4, 0)]}


def test_one_sequence_id_runs_side_by_side(plant):
    header = f"Item,{OPERATIONS},{child('Operations', 'Sequence ID')}"
    load(plant, f"{header}\nHUB,Turn,LATHE,1,0,1\n,Bore,DRILL,1,0,1\n,Join,CREW,1,0,2", "routings")
    assert [step["after"] for step in routes(plant)[0]["steps"]] == [None, [], [10, 11]]


@pytest.mark.parametrize(("quantity", "answer", "seconds"), [(1, None, 600), (10, "piece", 600), (10, "bill", 60)])
def test_a_time_is_shared_among_a_batch(plant, quantity, answer, seconds):
    text = f"Item,Quantity,{OPERATIONS},Batch Size (Operations)\nHUB,{quantity},Turn,LATHE,40,0,4"
    assert not answer or "duration_for" in faults(plant, text, "routings")[0][2]
    load(plant, text, "routings", duration_for=answer)
    assert steps(plant) == {10: [("LATHE", 0, seconds)]}


def test_an_operation_may_name_only_a_type_of_workstation(empty):
    load(empty, "Workstation Name,Job Capacity,Workstation Type\nM1,1,Mills\nM2,1,Mills\nS1,1,Saws", "machines")
    header = f"Item,{OPERATIONS},Workstation Type (Operations)"
    load(empty, f"{header}\nHUB,Rough,,2,0,Mills\n,Finish,M2,1,0,Mills", "routings")
    assert steps(empty) == {10: [("M1", 0, 120), ("M2", 0, 120)], 20: [("M2", 0, 60)]}


def test_a_report_repeats_each_operation_for_each_item(plant):
    header = child("BOM Operation", "Workstation", "Operation Time") + "," + child("BOM Item", "Item Code", "Qty")
    rows = [f"BOM-1,HUB,{step},{part}" for step in ("LATHE,1", "DRILL,2") for part in ("BAR,1", "NUT,4")]
    load(plant, "\n".join([f"ID,Item,{header}", *rows]), "routings")
    assert steps(plant) == {10: [("LATHE", 0, 60)], 20: [("DRILL", 0, 120)]}
    assert components(plant) == {10: [("BAR", 1, 0), ("NUT", 4, 0)]}


def test_a_work_order_with_its_operations_and_the_size_of_its_numbered_batches(plant):
    header = f"ID,Item To Manufacture,Qty To Manufacture,Batch Size,{child('Operations', 'Operation', 'Status')}"
    load(plant, f"{header}\nWO-1,AXLE,50,10,Turn,Pending\n,,,,Bore,Pending")
    assert orders(plant, "reference", "quantity", "lot_size") == [("WO-1", 50, None)]


def test_the_lines_of_sales_and_purchase_orders_go_before_their_totals(plant):
    lines = child("Items", "Item Code", "Quantity", "Delivered Qty", "Produced Quantity", "Received Qty")
    text = f"ID,Total Quantity,Required By,{lines}\nX-1,12,2027-03-05,AXLE,5,1,2,3\n,,,0042,7,0,0,0"
    load(plant, text)
    assert orders(plant, "quantity", "completed_quantity") == [(5, 1), (7, 0)]
    load(plant, "Item\nAXLE\n0042", "items")
    load(plant, text, "deliveries")
    assert sorted(plant.deliveries.values_list("quantity", flat=True)) == [2, 7]


def test_a_workstation_works_its_hours_except_on_its_holidays(empty):
    header = f"Workstation Name,Job Capacity,Holiday List,{child('Working Hours', 'Start Time', 'End Time', 'Enabled')}"
    text = f"{header}\nSaw,2,Works,8:00:00,12:00:00,1\n,,,13:00:00,17:00:00,0\nMill,1,,,,"
    assert "Import the holiday list" in faults(empty, text, "machines")[0][2]
    holidays = "Holiday List Name,From Date,To Date,Date (Holidays)\nWorks,2027-01-01,2027-12-31,2027-03-07"
    load(empty, holidays, "calendars")
    load(empty, text, "machines")
    assert sorted(machines(empty)) == [("Mill", "", 1), ("Saw", "", 2)]
    hours = CALENDARS.row(empty.machines.get(code="Saw").calendar)
    assert [(shift["weekday"], shift["end"].hour) for shift in hours["shifts"]] == [(day, 12) for day in range(7)]
    assert [holiday["first_day"] for holiday in hours["holidays"]] == [date(2027, 3, 7)]
