from decimal import Decimal

import pytest

from scheduler.services.records.machines import MACHINES
from tests.factories import make_job_type, make_machine, step
from tests.scheduler.imports.files import faults, load, routes

HEADER = "Job type,Route,Step,Machine,Minutes per lot,Minutes per piece\n"


def outline(plant):
    return {
        route["name"]: {
            step["number"]: [tuple(option.values())[:3] for option in step["options"]] for step in route["steps"]
        }
        for route in routes(plant)
    }


@pytest.mark.parametrize(
    "rows",
    [
        "HUB,main,10,LATHE,5,0.5\nHUB,main,20,DRILL,2,0\nHUB,main,20,LATHE,3,0\nHUB,spare,10,DRILL,60,0",
        "HUB,main,0020,DRILL,2,\nHUB,spare,10,drill,1 h,\nhub,Main,10,LATHE,5,30 s\nHUB,main,20,LATHE,3,",
        "HUB,main,10,LATHE,5,0.5\n,,20,DRILL,2,0\n,,20,LATHE,3,0\n,spare,10,DRILL,60,0\nTotal,,,,70,0.5",
    ],
    ids=["tidy", "untidy", "merged cells"],
)
def test_rows_with_one_step_number_are_alternative_machines(plant, rows):
    assert load(plant, HEADER + rows, "routings").created == 1
    assert outline(plant) == {
        "main": {10: [("LATHE", 300, 30)], 20: [("DRILL", 120, 0), ("LATHE", 180, 0)]},
        "spare": {10: [("DRILL", 3600, 0)]},
    }


@pytest.mark.parametrize(
    ("headers", "values", "choices"),
    [
        ("Setup time (h),Run time [sec]", "1.5,6", {}),
        ("Hours,Time (s/pc)", "1.5,6", {}),
        ("Setup,Run time,Time unit", "90,0.1,MIN", {}),
        ("Setup Time,Setup Time Unit,Run Time,Run Time Unit", "1.5,HOURS,0.1,MINUTES", {}),
        ("Setup,Cycle time", "PT90M,0:00:06", {}),
        ("Setup (hh:mm),Cycle time (mm:ss)", "1:30,0:06", {}),
        ("Setup,Cycle time\n,,h,s", "1.5,6", {}),
        ("Setup,Cycle time", "90,0.1", {"duration_unit": "minutes"}),
        ("Setup,Cycle time", "1:30,6 s", {"clock_durations": "h:mm"}),
    ],
)
def test_a_unit_comes_from_the_header_a_column_the_value_or_the_user(plant, headers, values, choices):
    load(plant, f"Item,Work center,{headers}\nHUB,LATHE,{values}", "routings", **choices)
    assert outline(plant) == {"": {10: [("LATHE", 5400, 6)]}}


@pytest.mark.parametrize(
    ("header", "value", "choice"), [("Setup", "90", "duration_unit"), ("Setup (min)", "2:30", "clock_durations")]
)
def test_a_duration_is_not_guessed(plant, header, value, choice):
    [(row, column, message)] = faults(plant, f"Item,Machine,{header}\nHUB,LATHE,{value}", "routings")
    assert (row, column) == (None, header)
    assert choice in message


def test_neither_of_two_times_is_dropped_in_silence(plant):
    [(_, _, message)] = faults(plant, "Item,Machine,Setup (min),Duration (min)\nHUB,LATHE,5,20", "routings")
    assert message.startswith("Both Setup (min) and Duration (min) could be Time per lot")


def test_a_header_that_only_resembles_a_time_is_left_to_the_user(plant):
    text = "Item,Machine,Minutes,Run time (min),Labour (min),Std. time\nHUB,LATHE,5,2,20,3"
    assert load(plant, text, "routings").notes == ["Labour (min) is left out, though it seems to hold a time."]
    assert "duration_unit" in faults(plant, text, "routings", columns={"Std. time": "per_piece_seconds"})[0][2]


@pytest.mark.parametrize(("value", "number", "name"), [("0030", 30, ""), ("Turning", 10, "Turning")])
def test_an_operation_is_a_number_or_a_name(plant, value, number, name):
    load(plant, f"Item,Operation,Machine,Minutes\nHUB,{value},LATHE,5", "routings")
    [found] = routes(plant)[0]["steps"]
    assert (found["number"], found["name"]) == (number, name)


def test_a_fault_deep_in_a_route_names_its_own_row(plant):
    rows = ["a,10,LATHE,5,0", "a,20,DRILL,1,0", "a,20,LATH,1,0", "a,30,DRILL,-1,0", "a,,DRILL,1,0", ",10,DRILL,1,0"]
    rows += ["a,40,DRILL,,", "a,x,DRILL,1,0", "a,10,LATHE,6,0"]
    found = faults(plant, HEADER + "".join(f"HUB,{row}\n" for row in rows), "routings")
    assert [fault[:2] for fault in found] == [
        (4, "Machine"),
        (5, "Minutes per lot"),
        (6, "Step"),
        (7, "Route"),
        (8, "Minutes per lot"),
        (9, "Step"),
        (10, "Machine"),
    ]


def test_rows_of_one_job_type_must_agree(plant):
    text = "Job type,Family,Machine,Minutes\nHUB,steel,LATHE,1\nHUB,,DRILL,1\nHUB,brass,LATHE,1"
    assert faults(plant, text, "routings") == [(4, "Family", "Row 2 gives another value for this.")]


def test_new_times_keep_what_the_file_has_no_column_for(plant):
    make_job_type(plant, "HUB", step("CREW", wait=9, pausable=False, LATHE=(5, 2)) | {"name": "Turn"}, family="steel")
    [expected] = routes(plant)
    expected["steps"][0]["options"][0]["duration_seconds"] = Decimal(420)
    load(plant, "Job type,Step,Machine,Minutes per lot\nHUB,10,LATHE,7", "routings")
    assert routes(plant) == [expected]
    assert plant.job_types.get(code="HUB").family == "steel"


def test_a_plain_machine_list_keeps_changeovers(plant):
    pair = {"from_family": "a", "to_family": "b", "duration_seconds": 60}
    make_machine(plant, "OVEN", changeovers=[pair])
    load(plant, "Work Center;Description;Capacity;Blocking\nOVEN;Härteofen;2;ja", "machines")
    oven = MACHINES.row(plant.machines.get(code="OVEN"))
    assert (oven["name"], oven["capacity"], oven["blocking"], oven["changeovers"]) == ("Härteofen", 2, True, [pair])


def test_a_machine_is_repeated_only_for_its_changeovers(plant):
    header = "Machine,Changeover from,Changeover to,Changeover minutes\n"
    assert [fault[:2] for fault in faults(plant, header + "M,,,\nM,,,\nM,a,,5", "machines")] == [
        (3, "Machine"),
        (4, "Changeover to"),
    ]
    load(plant, header + "M,a,b,5\n,b,a,7", "machines")
    assert plant.machines.get(code="M").changeovers.count() == 2
