"""Workbooks with the columns that frePPLe documents. The data is made up."""

from datetime import date, time, timedelta
from decimal import Decimal

import pytest
import time_machine

from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.people import PEOPLE
from tests.factories import make_plant
from tests.scheduler.imports.files import (
    Shown,
    components,
    faults,
    load,
    machines,
    orders,
    routes,
    shifts,
    steps,
    workbook,
)
from tests.scheduler.translation.planning import plan


@pytest.fixture(autouse=True)
def in_february():
    with time_machine.travel("2027-02-01"):
        yield


WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
FREPPLE = {
    "parameter": [["Name", "Value"], ["currentdate", "now"]],
    "location": [["Name", "Available"], ["works", "open"]],
    "calendar": [["Name", "Default Value"], ["open", 0], ["stock level", 5]],
    "calendar bucket": [
        ["Calendar", "Start Date", "End Date", "Value", "Priority", "Start Time", "End Time", *WEEKDAYS],
        ["open", date(2001, 1, 1), date(2999, 1, 1), 1, 9, time(8), time(17), True, *[False] * 6],
        ["open", None, None, 0, 5, time(12), time(13)],
        ["open", date(2027, 5, 3), date(2027, 5, 4), 0, 1, time(0), "23:59:59"],
        ["open", date(2027, 5, 8), date(2027, 5, 9), 1, 1, time(6), time(10)],
    ],
    "resource": [
        ["Name", "Description", "Type", "Maximum", "Location", "Owner", "Efficiency %"],
        ["presses", None, "default", 1, "works"],
        ["press 1", "Old press", "default", 1, "works", "presses", 50],
        ["press 2", None, "default", 1, "works", "presses"],
        ["press 3", None, "default", 1, "works", "presses"],
        ["crew", None, "default", 4],
        ["yard", None, "infinite"],
    ],
    "resource skill": [["Resource", "Skill"], ["press 1", "deep"], ["press 2", "deep"]],
    "operation": [
        ["Name", "Type", "Item", "Owner", "Priority", "Duration", "Duration Per Unit", "Post-Op Time"],
        ["Make pot", "routing", None, None, 1],
        ["Dry", "fixed_time", None, "Make pot", 30, 86400, 99],
        ["Draw", "time_per", None, "Make pot", 10, 600, 30, 60],
        ["Store", "fixed_time", None, "Make pot", 20, "01:00:00"],
        ["Pot by hand", "time_per", "pot", None, 2, None, 900],
    ],
    "operation material": [["Operation", "Item", "Quantity"], ["Draw", "sheet", -1], ["Dry", "pot", 1]],
    "operation resource": [
        ["Operation", "Resource", "Skill", "Quantity"],
        ["Draw", "crew", None, 2],
        ["Draw", "presses", "deep", 1],
        ["Store", "yard"],
        ["Pot by hand", "crew"],
    ],
    "sales order": [
        ["Name", "Item", "Location", "Customer", "Due", "Status", "Operation", "Quantity", "Priority"],
        ["Demand 1", "pot", "works", "Ada", date(2027, 6, 18), "open", None, 20, 1],
        ["Demand 2", "sheet", "works", "Ada", date(2027, 6, 18), "open", None, 5, 1],
    ],
}


@pytest.mark.parametrize("kinds", [["plant"], ["machines", "routings", "orders"]])
def test_a_frepple_workbook_whole_or_list_by_list(empty, kinds):
    for kind in kinds:
        load(empty, workbook(**FREPPLE), kind)

    assert shifts(empty) == ["0 08:00-12:00", "0 13:00-17:00"]
    [calendar] = CALENDARS.rows(empty)
    assert [holiday["first_day"] for holiday in calendar["holidays"]] == [date(2027, 5, 3)]
    assert [(each["day"].day, each["start"], each["end"]) for each in calendar["overtime"]] == [(8, time(6), time(10))]
    assert set(machines(empty)) >= {("press 1", "Old press", 1), ("presses", "", 3), ("crew", "", 4)}
    assert empty.machines.get(code="press 2").calendar.code == "open"
    assert set(empty.machines.filter(subcontractor=True).values_list("code", flat=True)) == {"yard", "No resource"}

    # Press 1 works at half speed, and press 3 lacks the skill.
    assert steps(empty, "pot") == {
        10: [("press 1", 1200, 60), ("press 2", 600, 30)],
        20: [("yard", 3600, 0)],
        30: [("No resource", 86400, 0)],
    }
    main, by_hand = routes(empty, "pot")
    assert (main["steps"][0]["needs"][0]["share"], main["steps"][0]["wait_seconds"]) == (2, 60)
    assert by_hand["name"] == "Pot by hand"
    assert components(empty, "pot") == {10: [("sheet", 1, 0)]}
    load(empty, "reference,operation,start date,end date,quantity\n7,Make pot,2027-06-01,2027-06-02 10:00,3.000")
    assert orders(empty, "reference", "job_type", "quantity", "due") == [
        ("Demand 1", "pot", 20, "2027-06-19 00:00"),
        ("7", "pot", 3, "2027-06-02 10:00"),
    ]


def test_frepples_older_names_dependencies_and_days(empty):
    hour = Shown(timedelta(hours=1), "[hh]:mm:ss")
    content = workbook(
        resource=[["name"], ["a"], ["b"]],
        operation=[["name", "type", "duration"], ["kit", "routing"], ["x", None, 2], ["y", None, hour], ["z"]],
        suboperation=[["operation", "suboperation", "priority"], ["kit", "x", 1], ["kit", "y", 2], ["kit", "z", 3]],
        load=[["operation", "resource", "name"], ["x", "a", "either"], ["x", "b", "either"], ["y", "b"], ["z", "a"]],
        **{"operation dependency": [["operation", "blockedby"], ["z", "x"], ["z", "y"]]},
        **{"manufacturing order": [["reference", "operation", "quantity", "status"], [7, "kit", 3, "confirmed"]]},
    )
    load(empty, content, "plant")
    assert steps(empty, "kit") == {10: [("a", 172800, 0), ("b", 172800, 0)], 20: [("b", 3600, 0)], 30: [("a", 0, 0)]}
    assert [step["after"] for step in routes(empty, "kit")[0]["steps"]] == [[], [], [10, 20]]
    assert orders(empty, "reference", "job_type", "quantity") == [("7", "kit", 3)]


def test_a_frepple_duration_that_could_be_days_or_seconds_is_asked_about(plant):
    content = workbook(operation=[["name", "duration"], ["HUB", 2]], load=[["operation", "resource"], ["HUB", "LATHE"]])
    assert "duration_unit" in faults(plant, content, "routings")[0][2]
    load(plant, content, "routings", duration_unit="days")
    assert steps(plant) == {10: [("LATHE", 172800, 0)]}


def book(**tables):
    """A lathe that turns pegs, and these tables, each as lines of text."""
    usual = {
        "resource": "name\nlathe",
        "operation": "name,item,duration\nTurn,peg,05:00:00",
        "operation_resource": "operation,resource\nTurn,lathe",
        "sales_order": "name,item,quantity,due\nS1,peg,10,2027-03-19",
    }
    return workbook(**{name: [line.split(",") for line in text.split("\n")] for name, text in (usual | tables).items()})


def hours(plant, machine):
    calendar = CALENDARS.row(plant.machines.get(code=machine).calendar)
    return sorted({(each["start"].hour, each["end"].hour, each["valid_until"]) for each in calendar["shifts"]})


def test_work_needs_the_resources_the_locations_and_the_operations_hours(empty):
    content = book(
        calendar_bucket="calendar,value,start time,end time,end date\nsite,1,06:00,18:00,\nlate,1,10:00,22:00,\n"
        "early,1,00:00,12:00,2027-07-01",
        location="name,available\nworks,site",
        resource="name,location,available\nlathe,works,late",
        operation="name,item,location,available,duration\nTurn,peg,works,,1 d 02:00:00\nTrim,pin,works,early,1 d\n"
        "Dry,cap,works,,01:00:00",
        operation_resource="operation,resource\nTurn,lathe\nTrim,lathe",
    )
    load(empty, content, "plant")
    assert (hours(empty, "lathe"), steps(empty, "peg")) == ([(10, 18, None)], {10: [("lathe", 26 * 3600, 0)]})
    [gate] = routes(empty, "pin")[0]["steps"][0]["needs"]
    assert hours(empty, gate) == [(6, 12, date(2027, 6, 30))]
    assert hours(empty, steps(empty, "cap")[10][0][0]) == [(6, 18, None)]


def test_shipping_and_what_is_no_longer_effective_are_no_ways_to_make_it(empty):
    content = book(
        operation="name,item,duration,effective end\nOld,peg,1 h,2026-01-01\nTurn,peg,5 h,2030-12-31\nShip,,1 h,",
        sales_order="name,item,quantity,delivery operation\nS1,peg,1,Ship",
    )
    load(empty, content, "plant")
    assert [route["name"] for route in routes(empty, "peg")] == ["Turn"]


@pytest.mark.parametrize(
    ("output", "seconds", "wood", "scrap", "lot_size"), [(4, 15, 0.5, 0, 200), (0.9, 60, 2, Decimal("0.1"), 45)]
)
def test_an_operations_yield_and_largest_size(empty, output, seconds, wood, scrap, lot_size):
    content = book(
        operation="name,type,duration per unit,size maximum\nTurn,time_per,00:01:00,50",
        operation_material=f"operation,item,quantity,fixed quantity\nTurn,peg,{output},\nTurn,wood,-2,-1",
    )
    load(empty, content, "plant")
    assert (steps(empty, "peg"), components(empty, "peg")) == ({10: [("lathe", 0, seconds)]}, {10: [("wood", wood, 1)]})
    assert (routes(empty, "peg")[0]["steps"][0]["planned_scrap"], empty.job_types.get().lot_size) == (scrap, lot_size)


def test_a_setup_matrix_gives_changeovers(empty):
    content = book(
        resource="name,setup matrix,setup\nlathe,paint,green",
        operation="name,item,duration\nTurn,peg,1 h\nTrim,pin,1 h",
        operation_resource="operation,resource,setup\nTurn,lathe,lightgreen\nTrim,lathe,red",
        setup_matrix_rule="setup matrix,priority,from setup,to setup,duration\n"
        "paint,2,,,2 h\npaint,1,.*green,.*green,0",
    )
    load(empty, content, "plant")
    [lathe] = MACHINES.rows(empty)
    assert (lathe["last_family"], empty.job_types.get(code="pin").family_name) == ("green", "red")
    assert {tuple(pair.values()) for pair in lathe["changeovers"]} == {
        ("green", "red", 7200),
        ("lightgreen", "red", 7200),
        ("red", "lightgreen", 7200),
    }


def test_operators_stock_suppliers_and_purchases(empty):
    content = book(
        resource="name,owner\nlathe,\noperators,\nAda,operators\nBen,operators",
        resource_skill="resource,skill\nAda,Turning",
        operation_resource="operation,resource,skill\nTurn,operators,Turning\nTurn,lathe,\nCut,operators,",
        operation="name,item,duration\nTurn,peg,1 h\nCut,blank,1 h",
        operation_material="operation,item,quantity\nTurn,blank,-1\nCut,wood,-0.5",
        item="name,owner\nraw,\nwood,raw\nblank,\npeg,",
        buffer="item,location,onhand\nwood,yard,30\nwood,works,12",
        item_supplier="item,supplier,lead time,size multiple\nraw,Mill,6 d 12:00:00,50",
        purchase_order="reference,item,quantity,receipt date,status\nP1,wood,100,2027-03-01,confirmed\n"
        "P2,wood,50,2027-03-08,proposed",
        manufacturing_order="reference,operation,quantity,status\nM1,Cut,4,confirmed\nM2,Turn,10,approved",
    )
    load(empty, content, "plant")
    assert [(row["code"], row["skills"]) for row in PEOPLE.rows(empty)] == [
        ("Ada", ["Turning", "operators"]),
        ("Ben", ["operators"]),
    ]
    assert routes(empty, "peg")[0]["steps"][0]["needs"] == [{"skill": "Turning", "share": 1, "during": "step"}]
    wood = ITEMS.rows(empty)[0]
    assert [wood[name] for name in ("code", "stock", "lead_time_days", "order_multiple")] == ["wood", 42, 7, 50]
    assert [(row["reference"], row["quantity"]) for row in DELIVERIES.rows(empty)] == [("P1", 100)]
    assert orders(empty, "reference", "job_type", "to_stock") == [("S1", "peg", False), ("M1", "blank", True)]
    assert load(empty, content, "plant").unchanged == sum(
        part.created for part in load(make_plant(), content, "plant").parts
    )


@pytest.mark.parametrize(
    ("tables", "column"),
    [
        ({"operation": "name,item,duration,release fence\nTurn,peg,1 h,2 d"}, "operation: release fence"),
        ({"operation": "name,item,duration,effective end\nTurn,peg,1 h,2027-03-01"}, "operation: effective end"),
        ({"operation": "name,item,duration,size minimum\nTurn,peg,1 h,50"}, "operation: size minimum"),
        ({"operation_material": "operation,item,quantity\nTurn,peg,1\nTurn,chips,2"}, "operation_material: item"),
    ],
)
def test_what_is_not_supported_stops_the_import_until_it_is_left_out(empty, tables, column):
    assert [fault[1] for fault in faults(empty, book(**tables), "plant")] == [column]
    load(empty, book(**tables), "plant", columns={column: ""})
    assert load(empty, book(**tables), "plant").unchanged


def test_stock_serves_the_first_sales_orders_and_only_the_rest_is_made(empty):
    def pegs(stock):
        return book(
            operation="name,item,duration per\nTurn,peg,1 h",
            buffer=f"item,location,onhand\npeg,works,{stock}",
            sales_order="name,item,quantity,due,priority\nS1,peg,5,2027-03-05,2\nS2,peg,4,2027-03-19,1\nS3,peg,7,2027-03-19,2",
        )

    def made():
        return sorted(row["quantity"] for row in plan(empty).operations.values() if row["machine_code"] == "lathe")

    load(empty, pegs(6), "plant")
    assert made() == [3, 7]  # S2 takes 4 of the 6, and S1 the other 2.
    assert load(empty, pegs(6), "plant").updated == 0
    load(empty, pegs(0), "orders")
    assert made() == [4, 5, 7]
