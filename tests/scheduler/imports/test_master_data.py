from decimal import Decimal

import pytest

from scheduler.imports.exports import export_list
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.people import PEOPLE
from tests.factories import make_job_type, make_machine, step
from tests.scheduler.imports.files import faults, load, machines, routes, steps, workbook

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
    assert plant.job_types.get(code="HUB").family_name == "steel"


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
    assert len(MACHINES.rows(plant)[-1]["changeovers"]) == 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name,description,type,maximum\nS1,Saw,default,2.000", ("S1", "Saw", 2)),
        ("Name,Description\nS1,Saw", ("S1", "Saw", 1)),
        ("Work Center,Code,Capacity\nSaw,S1,2.0", ("S1", "Saw", 1)),
        ("Work Center,Code\nSaw,", ("Saw", "Saw", 1)),
        ("id,name,code,default_capacity\n__export__.wc_1,Saw,S1,2", ("S1", "Saw", 1)),
        ("No,Workstation\n1,Saw", ("Saw", "", 1)),
        ("Code;Libellé;Nombre\nS1;Scie;2", ("S1", "Scie", 2)),
        ("Código;Nombre;Cantidad\nS1;Sierra;2", ("S1", "Sierra", 2)),
        ("Código;Máquina;Capacidad\nS1;Sierra;2", ("S1", "Sierra", 2)),
    ],
)
def test_a_list_of_machines_keeps_its_names(empty, text, expected):
    load(empty, text, "machines")
    assert machines(empty) == [expected]


def test_business_centrals_run_time_is_for_its_lot_size(plant):
    header = "Routing No.,Operation No.,Type,No.,Setup Time,Run Time,Wait Time,Move Time,Lot Size"
    load(plant, f"{header}\nHUB,10,Work Center,LATHE,10,30,5,2,100", "routings", duration_unit="minutes")
    assert (steps(plant), routes(plant)[0]["steps"][0]["wait_seconds"]) == ({10: [("LATHE", 600, 18)]}, 420)


def test_a_calendar_that_the_plant_lacks_is_a_fault_and_not_round_the_clock(empty):
    text = "Machine,Working Hours\nSAW,Standard 40 hours/week"
    assert [fault[:2] for fault in faults(empty, text, "machines")] == [(2, "Working Hours")]
    assert load(empty, text, "machines", columns={"Working Hours": ""}).created == 1


def test_letter_case_makes_no_second_machine(plant):
    assert load(plant, "Machine,Name\nlathe,Old lathe", "machines").updated == 1
    load(plant, "Machine,Down from,Down until\nSAW,,\nsaw,2027-03-01,2027-03-02", "machines")
    assert [len(row["downtime"]) for row in MACHINES.rows(plant) if row["code"].upper() == "SAW"] == [1]


def test_a_whole_workbook_as_machines_gets_a_hint(empty):
    content = workbook(Calendars=[["Calendar"], ["DAYS"]], Machines=[["Machine", "Calendar"], ["SAW", "DAYS"]])
    assert "This workbook also has “Calendars”. To import all" in faults(empty, content, "machines")[0][2]


def test_a_planners_matrix_of_changeovers(plant):
    text = "Machine,From,white,black\nLATHE,white,,5\nLATHE,black,1 h,"
    assert "duration_unit" in faults(plant, text, "machines")[0][2]
    load(plant, text, "machines", duration_unit="minutes")
    [pairs] = [row["changeovers"] for row in MACHINES.rows(plant) if row["code"] == "LATHE"]
    assert [tuple(pair.values()) for pair in pairs] == [("white", "black", 300), ("black", "white", 3600)]


@pytest.mark.parametrize(
    "text",
    [
        "Employee no,Name,Skills\n7,Anna,turning; welding\n8,Ben,",
        "Employee no,Name,Skill\n7,Anna,turning\n7,Anna,welding\n8,Ben,",
        "Employee no,Name,Team,turning,welding,milling\n7,Anna,North,x,yes,\n8,Ben,South,,no,",
    ],
    ids=["a list", "a row each", "a matrix"],
)
def test_people_and_their_skills(plant, text):
    load(plant, text, "people")
    assert [(row["code"], row["name"], row["skills"]) for row in PEOPLE.rows(plant)] == [
        ("7", "Anna", ["turning", "welding"]),
        ("8", "Ben", []),
    ]


def test_last_weeks_machine_list_keeps_a_breakdown(plant):
    content = export_list(plant=plant, kind="machines", format="csv").content
    add_downtime(
        plant=plant, machines=[plant.machines.get(code="LATHE")], start="2020-03-01T08:00", reason="Spindle", user=None
    )
    assert "LATHE" in load(plant, content, "machines").notes[0]
    assert plant.machines.get(code="LATHE").downtime.get().reason == "Spindle"
