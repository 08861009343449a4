"""Files with the columns that frePPLe, Odoo and Business Central document. The data is made up."""

from datetime import date, time, timedelta

import pytest

from scheduler.services.records.calendars import CALENDARS
from tests.factories import make_plant
from tests.scheduler.imports.files import Shown, faults, load, orders, routes, shifts, steps, workbook


@pytest.fixture
def empty(db):
    return make_plant(time_zone="Europe/Berlin")


def machines(plant):
    return list(plant.machines.values_list("code", "name", "capacity"))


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


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name,description,type,maximum,available\nS1,Saw,default,2.000,nights", ("S1", "Saw", 2)),
        ("Name,Description\nS1,Saw", ("S1", "Saw", 1)),
        ("Work Center,Code,Capacity,Working Hours\nSaw,S1,2.0,Standard 40 hours/week", ("S1", "Saw", 2)),
        ("Work Center,Code\nSaw,", ("Saw", "Saw", 1)),
        ("id,name,code,default_capacity\n__export__.wc_1,Saw,S1,2", ("S1", "Saw", 2)),
        ("No,Workstation\n1,Saw", ("Saw", "", 1)),
        ("Code;Libellé;Nombre\nS1;Scie;2", ("S1", "Scie", 2)),
        ("Código;Nombre;Cantidad\nS1;Sierra;2", ("S1", "Sierra", 2)),
        ("Código;Máquina;Capacidad\nS1;Sierra;2", ("S1", "Sierra", 2)),
    ],
)
def test_a_list_of_machines_keeps_its_names(empty, text, expected):
    load(empty, text, "machines")
    assert machines(empty) == [expected]


def test_what_a_machine_cannot_hold_is_pointed_out(empty):
    notes = load(empty, "Work Center,Time Efficiency,Setup Time,Cleanup Time\nSaw,80,5,0", "machines").notes
    assert [note.partition(" is left out")[0] for note in notes] == ["Time Efficiency", "Setup Time"]


@pytest.mark.parametrize(
    "text",
    [
        "Operation,Bill of Material,Work Center,Sequence,Duration Computation,Duration\n"
        "Turn,[HUB] Wheel hub,LATHE,100,Set duration manually,1.5\nBore,[HUB] Wheel hub,DRILL,100,,2",
        "Product,Quantity,BoM Lines/Component,Operations/Operation,Operations/Work Center,Operations/Manual Duration\n"
        "[HUB] Wheel hub,1.0,Bar,Turn,LATHE,01:30\n,,Nut,Bore,DRILL,02:00\n,,Bolt,,,\n[KIT] Spares,1.0,Nut,,,",
        "Stückliste,Vorgang,Arbeitsplatz,Manuelle Dauer\n[HUB] Wheel hub,Turn,LATHE,1.5\n[HUB] Wheel hub,Bore,DRILL,2",
        "id,product_tmpl_id,product_qty,operation_ids/name,operation_ids/workcenter_id,operation_ids/time_cycle_manual\n"
        "bom_1,[HUB] Wheel hub,2,Turn,LATHE,3\n,,,Bore,DRILL,4",
    ],
)
def test_odoos_operations_run_in_turn_and_take_minutes_a_piece(plant, text):
    assert load(plant, text, "routings").created == 1
    assert list(steps(plant).values()) == [[("LATHE", 0, 90)], [("DRILL", 0, 120)]]
    assert [(step["name"], step["after"]) for step in routes(plant)[0]["steps"]] == [("Turn", None), ("Bore", None)]
    assert plant.job_types.get(code="HUB").name == "Wheel hub"


@pytest.mark.parametrize(
    "header",
    [
        "External ID,Order Reference,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity",
        "id,name,commitment_date,state,order_line/product_id,order_line/product_uom_qty",
    ],
)
def test_odoos_sales_order_with_its_lines(plant, header):
    load(plant, f"{header}\nso_1,S7,2027-06-18 10:00:00,sale,[AXLE] Rear axle,2.0\n,,,,,0.0\n,,,,Bolt,8.0")
    assert orders(plant, "reference", "quantity", "due") == [
        ("S7/AXLE", 2, "2027-06-18 10:00"),
        ("S7/0042", 8, "2027-06-18 10:00"),
    ]


def test_odoos_working_times(empty):
    names = ",".join(f"attendance_ids/{name}" for name in ("dayofweek", "day_period", "hour_from", "hour_to"))
    load(empty, f"name,{names}\nShort week,0,morning,7.5,12.0\n,0,lunch,12,13\n,4,afternoon,13,16.25", "calendars")
    assert shifts(empty) == ["0 07:30-12:00", "4 13:00-16:15"]


def test_business_centrals_run_time_is_for_its_lot_size(plant):
    header = "Routing No.,Operation No.,Type,No.,Setup Time,Run Time,Wait Time,Move Time,Lot Size"
    load(plant, f"{header}\nHUB,10,Work Center,LATHE,10,30,5,2,100", "routings", duration_unit="minutes")
    assert (steps(plant), routes(plant)[0]["steps"][0]["wait_seconds"]) == ({10: [("LATHE", 600, 18)]}, 420)
