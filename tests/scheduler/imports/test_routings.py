"""Columns that change what a route's times and rows mean, and what a route keeps."""

from datetime import time, timedelta
from decimal import Decimal

import pytest

from scheduler.services.records.job_types import upsert_job_types
from tests.factories import make_machine, step
from tests.scheduler.imports.files import Shown, faults, load, routes, steps, workbook


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        ("Setup (min);Run time (min);Base quantity", "10;30;100"),
        ("Setup (min);Processing time (min);Per", "10;30;100 pcs"),
        ("Setup (min);Run time (min per 100)", "10;30"),
        ("Setup (min);Hours per 1,000 pieces", "10;5"),
        ("Setup (min);Run time", "10;30 min/100"),
        ("Setup (min);Cycle time (s);Cavities", "10;72;4"),
        ("Setup (min);Pieces per hour", "10;200"),
        ("Setup (min);Rate (pcs/h)", "10;200"),
        ("Setup (min);UPH", "10;200"),
        ("Setup (min);Rate", "10;200/h"),
        ("Setup (min);Cycle time (s);Pcs/h", "10;18;180"),
        ("Setup (min);Cycle time (s);Efficiency", "8;14.4;80%"),
        ("Setup (min);Teardown (min);Sec/pc", "7;3;18"),
        ("Setup;Unit;Run time;Unit;Base qty", "10;MIN;0.5;H;100"),
        ("Setup (min);Run time (min);Time basis", "10;30;100"),
        ("Setup (min);Cycle time (s);No. of cavities", "10;36;2"),
        ("Setup (min);Pieces per hour;Run unit", "10;200;min"),
        ("Setup (min);Hourly output", "10;200"),
        ("Setup (min);Run;Run unit", "10;200;Parts/Hr"),
        ("Setup (min);Run;Run unit", "10;0.5;Hrs/100 Parts"),
        ("Setup (min);Run rate;Rate unit", "10;0.3;min/pc"),
        ("Std. machine setup (min);Std. machine run (s)", "10;18"),
        ("Setup (min);Cycle time (s);Revision;Parallel;Scrap qty", "10;18;B;no;3"),
        ("Rüstzeit [min];Stundenleistung", "10;200"),
        ("Tps réglage (min);Tps unitaire (s)", "10;18"),
        ("T. preparación (min);Producción horaria", "10;200"),
        ("Rüstzeit [min];Stück/Std", "10;200"),
        ("tr (min);te (min/100 Stk)", "10;30"),
        ("Ruestzeit;Stueckzeit;Zeiteinheit;Basismenge", "10;30;Min;100"),
        ("Temps de réglage (min);Cadence (pièces/heure)", "10;200"),
        ("Réglage (minutes);Temps par pièce (s)", "10;18"),
        ("Tiempo de preparación (min);Piezas por hora", "10;200"),
        ("Preparación (min);Tiempo de ejecución (min);Cantidad base", "10;30;100"),
        ("Attrezzaggio (minuti);Pezzi all'ora", "10;200"),
        ("Tempo di attrezzaggio (min);Tempo ciclo (secondi)", "10;18"),
    ],
)
def test_ten_minutes_a_lot_and_eighteen_seconds_a_piece(plant, headers, values):
    load(plant, f"Item;Machine;{headers}\nHUB;LATHE;{values}", "routings")
    assert steps(plant) == {10: [("LATHE", 600, 18)]}


def test_a_rate_never_costs_more_time_than_it_says(plant):
    load(plant, "Item,Machine,Pieces per hour\nHUB,LATHE,7", "routings")
    assert Decimal("3599.999") < 7 * steps(plant)[10][0][2] <= 3600


@pytest.mark.parametrize(
    "column", ["Pieces per shift", "Quantity", "Spindle (min)", "Batch qty", "Time factor", "Prod std", "Parallel to"]
)
def test_a_column_that_may_change_the_times_is_left_out_only_when_the_user_says_so(plant, column):
    text = f"Item,Machine,Setup (min),{column},Cost per hour\nHUB,LATHE,5,400,80"
    assert [fault[:2] for fault in faults(plant, text, "routings")] == [(None, column)]
    assert load(plant, text, "routings", columns={column: ""}).created == 1


def test_two_versions_of_a_routing_are_not_run_together(plant):
    text = "Item,Version,Step,Machine,Minutes\nHUB,1,10,LATHE,5\nHUB,2,10,DRILL,5"
    assert [fault[:2] for fault in faults(plant, text, "routings")] == [(None, "Version")]
    load(plant, text, "routings", columns={"Version": "route"})
    assert [route["name"] for route in routes(plant)] == ["1", "2"]


def test_a_rate_that_contradicts_the_time_is_a_fault(plant):
    [fault] = faults(plant, "Item,Machine,Cycle time (s),Pcs/h\nHUB,LATHE,30,480", "routings")
    assert fault[:2] == (2, "Pcs/h")


@pytest.mark.parametrize(
    ("header", "cell", "seconds"),
    [
        ("Cycle time (mm:ss)", time(2, 30), 150),
        ("Cycle time (mm:ss)", time(0, 45), 45),
        ("Cycle time (mm:ss)", Shown(timedelta(hours=25, minutes=30), "[h]:mm:ss"), 1530),
        ("Cycle time (mm:ss)", Shown(timedelta(minutes=2), "mm:ss"), 120),
        ("Cycle time", time(2, 30), 9000),
    ],
)
def test_a_time_cell_is_what_its_header_says_was_typed(plant, header, cell, seconds):
    load(plant, workbook(A=[["Item", "Machine", header], ["HUB", "LATHE", cell]]), "routings")
    assert steps(plant) == {10: [("LATHE", 0, seconds)]}


def waits_for(plant):
    return {step["number"]: step["after"] for step in routes(plant)[0]["steps"]}


NUMBERED = "Item,{},Machine,Minutes\nHUB,1,LATHE,1\nHUB,2,LATHE,6\nHUB,2,DRILL,2\nHUB,3,LATHE,1"
SIDE_BY_SIDE = {10: None, 20: None, 21: [10], 30: [20, 21]}


@pytest.mark.parametrize(
    ("header", "answer", "expected"),
    [
        ("Step", None, {1: None, 2: None, 3: None}),
        ("Sequence ID", None, SIDE_BY_SIDE),
        ("Seq", "side_by_side", SIDE_BY_SIDE),
        ("Seq", "in_turn", dict.fromkeys([10, 20, 21, 30])),
        ("Sequence ID", "alternatives", {1: None, 2: None, 3: None}),
    ],
)
def test_what_a_repeated_number_means(plant, header, answer, expected):
    load(plant, NUMBERED.format(header), "routings", same_step=answer)
    assert waits_for(plant) == expected


def test_a_repeated_sequence_is_asked_about(plant):
    [(row, column, message)] = faults(plant, NUMBERED.format("Sequence"), "routings")
    assert (row, column) == (None, "Sequence")
    assert "same_step" in message


def test_names_show_which_rows_are_alternatives_and_which_run_side_by_side(plant):
    rows = ["10,Turn,LATHE", "10,Drill,DRILL", "10,turn,CREW", "20,Join,CREW"]
    text = "Item,Sequence,Operation,Machine,Minutes\n" + "".join(f"HUB,{row},1\n" for row in rows)
    load(plant, text, "routings")
    assert {number: [option[0] for option in own] for number, own in steps(plant).items()} == {
        10: ["LATHE", "CREW"],
        11: ["DRILL"],
        20: ["CREW"],
    }
    assert waits_for(plant) == {10: None, 11: [], 20: [10, 11]}
    assert load(plant, text, "routings").unchanged == 1


def test_a_merged_step_has_alternative_machines(plant):
    rows = [["Item", "Seq", "Machine", "Minutes"], ["HUB", 1, "LATHE", 5], [None, None, "DRILL", 7]]
    for content in (workbook("A2:A3", "B2:B3", A=rows), "Item,Seq,Machine,Minutes\nHUB,1,LATHE,5\n,,DRILL,7"):
        load(plant, content, "routings")
        assert steps(plant) == {1: [("LATHE", 300, 0), ("DRILL", 420, 0)]}


def test_the_shop_rules_as_a_planner_types_them(plant):
    load(plant, "Machine,Capacity,Subcontractor,Batch size\nFITTER,3,,\nPLATER,,yes,\nOVEN,,,50 kg", "machines")
    text = (
        "Item;Step;Machine;Time per lot;Also needs;Max wait (min);After steps;UoM\n"
        "HUB;10;LATHE;5 min;2 x fitter, CREW x 0,25 (setup);0;;Kilogramm\n"
        "HUB;20;OVEN;1h30;;;none;\nHUB;30;PLATER;5 working days;;;10, 20;"
    )
    load(plant, text, "routings")
    turning, baking, plating = routes(plant)[0]["steps"]
    assert [tuple(need.values()) for need in turning["needs"]] == [("FITTER", 2, "step"), ("CREW", 0.25, "setup")]
    assert [(each["max_wait_seconds"], each["after"]) for each in (turning, baking, plating)] == [
        (0, None),
        (None, []),
        (None, [10, 20]),
    ]
    assert (baking["options"][0]["duration_seconds"], plating["options"][0]["working_days"]) == (5400, 5)
    assert (plant.job_types.get(code="HUB").unit, plant.machines.get(code="OVEN").batch_size) == ("kg", 50)


def test_a_rule_that_cannot_hold_is_a_fault_in_its_own_cell(plant):
    text = "Item,Step,Machine,Minutes,Also needs,After steps\n"
    text += "HUB,10,LATHE,5,,\nHUB,20,DRILL,5,CREW x 2,\nHUB,30,DRILL,5,,40"
    assert [fault[:2] for fault in faults(plant, text, "routings")] == [(3, "Also needs"), (4, "After steps")]


@pytest.fixture
def crewed(plant):
    make_machine(plant, "MILL")
    turning = step("CREW", wait=9, pausable=False, LATHE=5) | {"name": "Turn"}
    route = {"name": "main", "steps": [turning, step(DRILL=1)]}
    upsert_job_types(plant=plant, rows=[{"code": "HUB", "routes": [route]}], user=None)
    return plant


@pytest.mark.parametrize(
    ("header", "rows", "keeper"),
    [
        ("Route,Step,Machine", ["new,10,LATHE", "new,20,DRILL", "main,10,LATHE", "main,20,DRILL"], (1, 0)),
        ("Route number,Step,Machine", ["1,10,MILL", "2,10,LATHE", "2,20,DRILL"], (1, 0)),
        ("Route,Step,Machine", ["renamed,10,LATHE", "renamed,20,DRILL"], (0, 0)),
        ("Route,Step,Machine", ["other,10,MILL", "other,20,DRILL"], None),
        ("Step,Machine", ["10,MILL", "20,LATHE", "30,DRILL"], (0, 1)),
        ("Step,Machine", ["10,MILL", "20,DRILL"], (0, 0)),
        ("Machine", ["DRILL", "LATHE"], (0, 1)),
        ("Step,Step name,Machine", ["10,Mill,MILL", "20,,DRILL"], None),
    ],
)
def test_a_crew_and_a_wait_stay_only_with_their_own_step(crewed, header, rows, keeper):
    load(crewed, f"Item,{header},Minutes\n" + "".join(f"HUB,{row},3\n" for row in rows), "routings")
    kept = {
        (position, at): (each["needs"], each["wait_seconds"], each["pausable"], each["name"])
        for position, route in enumerate(routes(crewed))
        for at, each in enumerate(route["steps"])
        if each["needs"] or each["wait_seconds"] or not each["pausable"] or each["name"] == "Turn"
    }
    assert kept == ({keeper: (["CREW"], 540, False, "Turn")} if keeper else {})


@pytest.mark.parametrize(("header", "cell"), [("Time per lot", "5 days"), ("Setup (days)", "5")])
def test_days_at_a_subcontractor_are_working_days(plant, header, cell):
    make_machine(plant, "PLATER", subcontractor=True)
    load(plant, f"Item,Machine,{header}\nHUB,PLATER,{cell}\nHUB,LATHE,{cell}", "routings")
    options = [each["options"][0] for each in routes(plant)[0]["steps"]]
    assert [(each["working_days"], each["duration_seconds"]) for each in options] == [(5, 0), (0, 5 * 86_400)]


@pytest.mark.parametrize(
    ("header", "cell", "share"),
    [
        ("Scrap %", 10, "0.1"),
        ("Scrap %", 0.5, "0.005"),
        ("Scrap %", Shown(0.05, "0%"), "0.05"),
        ("Scrap rate", "2,5 %", "0.025"),
        ("Scrap rate", 4, "0.04"),
        ("planned_scrap", 0.1, "0.1"),
        ("Yield %", 90, "0.1"),
    ],
)
def test_planned_scrap(plant, header, cell, share):
    load(plant, workbook(A=[["Item", "Machine", "Minutes", header], ["HUB", "LATHE", 1, cell]]), "routings")
    assert routes(plant)[0]["steps"][0]["planned_scrap"] == Decimal(share)


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Scrap rate", "0.5", "setting shares"),
        ("Scrap", "5", "pieces or percent"),
        ("Valid to", "2026-01-31", "when a row holds"),
        ("EffectiveDate", "31.01.2026", "when a row holds"),
        ("Ending Date", "2026-01-31", "when a row holds"),
    ],
)
def test_a_column_that_could_change_the_plan_stops_the_import(plant, header, cell, cause):
    [(_, column, message)] = faults(plant, f"Item,Machine,Minutes,{header}\nHUB,LATHE,1,{cell}", "routings")
    assert (column, cause in message) == (header, True)


def test_a_column_for_skills_leaves_the_crews_alone(crewed):
    load(crewed, "Item,Machine,Minutes,Skill\nHUB,LATHE,5,turning x 2\nHUB,DRILL,1,setting (changeover)", "routings")
    turning, drilling = (each["needs"] for each in routes(crewed)[0]["steps"])
    assert turning == ["CREW", *[{"skill": "turning", "share": 1, "during": "step"}] * 2]
    assert drilling == [{"skill": "setting", "share": 1, "during": "changeover"}]


def test_pieces_per_cycle_stay_only_with_their_own_time(plant):
    def option():
        first = routes(plant)[0]["steps"][0]["options"][0]
        return first["per_piece_seconds"], first["cycle_quantity"]

    load(plant, "Job type,Machine,Duration (min),Pieces per cycle\nHUB,LATHE,30,12", "routings")
    load(plant, "Job type,Machine,Minutes per lot\nHUB,LATHE,5", "routings")
    assert option() == (1800, 12)
    load(plant, "Job type,Machine,Minutes per piece\nHUB,LATHE,2", "routings")
    assert option() == (120, None)


def test_a_last_step_sends_nothing_ahead_and_the_import_says_so(plant):
    report = load(plant, "Job type,Machine,Minutes per piece,Send ahead\nHUB,LATHE,1,5\nHUB,DRILL,1,5", "routings")
    assert [step["send_ahead"] for step in routes(plant)[0]["steps"]] == [5, None]
    assert "last step" in report.notes[0]
