"""Files with the columns that ERPNext exports. The data is made up."""

from datetime import date
from decimal import Decimal

import pytest

from scheduler.services.records.calendars import CALENDARS
from tests.scheduler.imports.files import components, faults, load, machines, routes, steps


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


def test_one_sequence_id_runs_side_by_side_and_a_batch_size_is_not_supported(plant):
    header = f"Item,{OPERATIONS},{child('Operations', 'Sequence ID', 'Batch Size')}"
    text = f"{header}\nHUB,Turn,LATHE,1,0,1,{{}}\n,Bore,DRILL,1,0,1,1\n,Join,CREW,1,0,2,1"
    assert [fault[1] for fault in faults(plant, text.format(50), "routings")] == ["Batch Size (Operations)"]
    load(plant, text.format(1), "routings")
    assert [step["after"] for step in routes(plant)[0]["steps"]] == [None, [], [10, 11]]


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
