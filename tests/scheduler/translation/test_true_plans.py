"""What was entered is what is planned, and one odd order never stops the others."""

from decimal import Decimal

import pytest

from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.job_types import JOB_TYPES, upsert_job_types
from scheduler.services.records.plants import update_plant
from scheduler.services.records.rework import add_rework
from tests.factories import (
    at,
    change_machine,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_shop,
    report,
    step,
)
from tests.scheduler.translation.planning import plan, translated

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_shop(orders=1)


def timed(machine, seconds):
    return {"options": [{"machine": machine, "per_piece_seconds": seconds}]}


def test_short_operations_get_a_tick_that_fits():
    plant = make_shop(orders=0)
    make_job_type(plant, "clip", timed("saw", 15), timed("mill", 15))
    make_order(plant, "SO-1", "clip", 60, lot_size=1)
    assert (translated(plant).grid.tick_seconds, plan(plant).end) == (15, at(0, 15.25))


def test_a_wait_after_the_last_step_holds_back_the_next_order(plant):
    make_job_type(plant, "door", step(saw=60, wait=480))
    make_order(plant, "DOOR", "door")
    change_order(plant, "SO-1", after=["DOOR"])
    assert plan(plant).orders["SO-1"]["start"] == at(9)
    report(plant, "DOOR", 10, "done", at(2))
    row = plan(plant, at(3)).orders["SO-1"]
    assert (row["start"], row["release"]) == (at(10), None)


def test_an_oven_never_adds_kilograms_to_pieces():
    plant = make_shop(orders=0)
    make_machine(plant, "oven", batch_size=20, default_changeover_seconds=600)
    for code, unit in [("powder", "kg"), ("pellet", ""), ("bead", "")]:
        make_job_type(plant, code, step(oven=60), family="resin", unit=unit)
        make_order(plant, code, code, 5)
    rows = plan(plant, solver="cpsat").orders
    assert rows["pellet"]["start"] == rows["bead"]["start"] != rows["powder"]["start"]
    assert max(row["finish"] for row in rows.values()) == at(2)  # It is one family, so there is no changeover.


def test_a_lot_that_has_lost_pieces_takes_only_its_own_room_in_an_oven():
    plant = make_shop(orders=0)
    make_machine(plant, "oven", batch_size=15)
    make_job_type(plant, "tile", step(saw=1), step(oven=60))
    make_order(plant, "SO-1", "tile", 20, lot_size=10, shortfall="close_short")
    report(plant, "SO-1", 10, "done", scrap_quantity=5)
    assert plan(plant, solver="cpsat").end == at(1, 1)


@pytest.mark.parametrize("event", ["rework", "scrap", "pause"])
def test_what_happens_to_one_lot_leaves_the_others_their_routes(plant, event):
    make_machine(plant, "laser")
    routes = [{"steps": [step(saw=10), step(mill=(0, 3))]}, {"steps": [step(laser=40)]}]
    upsert_job_types(plant=plant, rows=[{"code": "bracket", "routes": routes}], user=None)
    order = change_order(plant, "SO-1", quantity=30, lot_size=10, shortfall="close_short")
    report(plant, "SO-1", 10, "done", route=0, scrap_quantity=2 * (event == "scrap"))
    if event == "rework":
        add_rework(plant=plant, order=order, data={"quantity": 3, "step_numbers": [10]}, user=None)
    if event == "pause":
        report(plant, "SO-1", 20, "started")
        report(plant, "SO-1", 20, "paused", at(0, 5))

    problem = translated(plant, at(1)).problem

    assert [len(lot.routes) for lot in problem.lots] == [1, 2, 2]
    assert ([job_type.name for job_type in problem.job_types], problem.fixed) == (["bracket"], ())


@pytest.mark.parametrize(("again", "keeps_the_sequence"), [([10], False), ([20], True), ([10, 20], True)])
def test_rework_is_planned_on_a_line_with_one_sequence(again, keeps_the_sequence):
    plant = make_shop(orders=0, permutation=True)
    make_machine(plant, "bench")
    make_job_type(plant, "shaft", step(saw=10), step(mill=10), step(bench=10))
    order = make_order(plant, "SO-1", "shaft", 20, lot_size=10)
    for number in (10, 20):
        report(plant, "SO-1", number, "done")
    add_rework(plant=plant, order=order, data={"quantity": 3, "step_numbers": again}, user=None)

    planned = plan(plant)

    assert [row["quantity"] for row in planned.schedule.operations if row["lot"] == 0] == [3] * len(again) + [10]
    assert (planned.problem.permutation, bool(planned.notices)) == (keeps_the_sequence, not keeps_the_sequence)


def test_holds_and_materials_of_a_begun_lot_say_what_they_are(plant):
    make_job_type(plant, "gear", step(saw=10, wait=120) | {"name": "Cut"}, step(mill=5), step(saw=5), step(mill=5))
    bearings = {"step_number": 30, "at": at(5), "name": "Bearings"}
    change_order(plant, "SO-1", job_type="gear", materials=[bearings])
    report(plant, "SO-1", 10, "done")
    change_order(plant, "SO-1", release=at(1))
    [lot] = translated(plant).problem.lots
    holds = [(step.earliest, step.earliest_reason.kind, step.earliest_reason.name) for step in lot.routes[0].steps[1:]]
    assert holds == [(120, "wait", "Cut"), (300, "material", "Bearings"), (60, "release", "")]


def test_an_order_whose_part_is_cancelled_is_named(plant):
    make_order(plant, "PART")
    change_order(plant, "SO-1", after=["PART"])
    change_order(plant, "PART", status="cancelled")
    assert plan(plant).notices[0].endswith("cancelled, and are planned without it: SO-1 (after PART).")


def test_a_running_order_that_is_put_on_hold_keeps_its_machine(plant):
    make_order(plant, "SO-2")
    report(plant, "SO-1", 10, "started")
    change_order(plant, "SO-1", status="on_hold")
    planned = plan(plant, at(0, 4))
    assert [planned.times[key] for key in ("SO-1/0/10", "SO-2/0/10")] == [(at(0, 4), at(0, 10)), (at(0, 10), at(0, 20))]
    assert ("SO-1/0/20" in planned.times, list(planned.orders)) == (False, ["SO-2"])


@pytest.mark.parametrize(
    ("broke", "now", "back"),
    [
        (at(10), at(10), at(10, day=1)),
        (at(14, day=4), at(12, day=5), at(16, day=7)),  # It is Saturday, so the day that it lasts is Monday.
        (at(8), at(8, day=2), at(8, day=4)),  # It has cost two days, and costs two more.
    ],
)
def test_a_breakdown_with_no_end_lasts_a_working_day(plant, broke, now, back):
    make_calendar(plant)
    saw = change_machine(plant, "saw", calendar="days")
    add_downtime(plant=plant, machines=[saw], start=broke, end=None, user=None)
    clock = translated(plant, now).problem.clock("saw")
    assert clock.next_open(0) == clock.next_open((back - now).total_seconds() // 60)
    assert clock.next_open(0) >= (back - now).total_seconds() // 60


@pytest.mark.parametrize("has_shifts", [False, True])
@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"materials": [{"step_number": 10, "at": "2099-01-01", "name": "steel"}]}, "waits for steel until 2099"),
        ({"release": "2099-01-01"}, "may not start before 2099"),
        ({"due": "2099-01-01", "early_weight": 1}, "has a cost of being early, and is due on 2099"),
        ({"quantity": 10**9}, "would take more than 20 years"),
        ({"quantity": 10**9, "lot_size": 1}, "has 1,000,000,000 operations"),
        ({"routes": [{"steps": [step(old=5)]}]}, "can never run: old is down until 2099"),
        ({"routes": [{"steps": [step(mill=0) | {"untimed": True}]}]}, "has no time yet"),
    ],
)
def test_one_mistyped_order_is_left_out_and_named(plant, has_shifts, fields, reason):
    if has_shifts:
        make_calendar(plant)
        change_machine(plant, "mill", calendar="days")
    make_machine(plant, "old", downtime=[{"start": at(day=-1), "end": "2099-01-01"}])
    make_job_type(plant, "clip", step(mill=(0, 1)))
    make_order(plant, "ODD", "clip", **fields)

    planned = plan(plant)

    [notice] = planned.notices
    assert (list(planned.orders), reason in notice, notice.endswith("Order ODD is left out.")) == (["SO-1"], True, True)


def test_a_replan_mentions_the_orders_that_have_left():
    plant = make_shop(orders=4)
    before = plan(plant)
    change_order(plant, "SO-1", status="cancelled")
    change_order(plant, "SO-2", status="on_hold")
    change_order(plant, "SO-3", status="done")
    assert plan(plant, after=before).notices == [
        "These orders have left the schedule: SO-1 (cancelled); SO-2 (on hold)."
    ]


def test_the_frozen_window_outlasts_renames_and_reordered_steps():
    plant = make_shop(orders=1, frozen_minutes=60)
    before = plan(plant)
    change_machine(plant, "saw", name="Band saw")
    plant.machines.filter(code="saw").update(code="band")
    plant.orders.update(reference="RENAMED")
    job_type = plant.job_types.get()
    first, second = JOB_TYPES.row(JOB_TYPES.stored(plant).get())["routes"][0]["steps"]
    steps = [first | {"number": 1}, second | {"number": 2}]
    JOB_TYPES.save(plant, {"code": "angle", "routes": [{"steps": steps}]}, record=job_type, user=None)

    rows = plan(plant, after=before).operations

    assert {key: (row["machine_code"], row["pinned"]) for key, row in rows.items()} == {
        "RENAMED/0/1": ("band", True),
        "RENAMED/0/2": ("mill", True),
    }


@pytest.mark.parametrize("objective", ["weighted_tardiness", "makespan"])
def test_a_replan_defends_a_promised_date(objective):
    plant = make_shop(orders=3, objective=objective)
    for number in (1, 2):
        change_order(plant, f"SO-{number}", due=at(), weight=5)
    change_order(plant, "SO-3", due=at(day=9), promised=at(0, 40))
    rows = plan(plant, solver="cpsat").orders
    assert [rows["SO-3"][name] for name in ("finish", "due", "weight")] == [at(0, 40), at(day=9), 1]
    assert (rows["SO-1"]["due"], rows["SO-1"]["late_seconds"] > 0) == (at(), True)


def test_spread_and_margin_reach_the_problem_and_the_forecast_comes_back(plant):
    plant = update_plant(plant=plant, data={"spread": 0.3, "margin_seconds": 7200}, user=None)
    make_job_type(plant, "clip", step(saw=10) | {"spread": 0.5})
    make_order(plant, "SO-2", "clip", due=at(day=1))
    planned = plan(plant)
    problem, row = planned.problem, planned.orders["SO-2"]
    assert (problem.spread, problem.margin, problem.step_of("SO-2", 0, 0, 0).spread) == (Decimal("0.3"), 120, 0.5)
    assert (row["on_time_chance"], row["finish"] < row["likely_finish"] < at(2)) == (1, True)
    assert planned.orders["SO-1"]["on_time_chance"] is None


def test_a_plant_that_starts_late_releases_its_orders_near_their_due_dates():
    plant = make_shop(orders=1, spread=0.3, start_late=True)
    change_order(plant, "SO-1", due=at(day=30))
    row = plan(plant, solver="auto").orders["SO-1"]
    assert at(day=20) < row["release_at"] <= row["start"] < row["likely_finish"] <= at(day=30)


def test_a_spread_that_is_learnt_from_reports_reaches_the_problem(time_machine):
    time_machine.move_to(at(day=1))
    plant = make_shop(orders=7, spread=0.3)
    for number in range(1, 7):
        report(plant, f"SO-{number}", 10, "started", at(number))
        report(plant, f"SO-{number}", 10, "done", at(number, 10))
    saw, mill = translated(plant, at(day=1)).problem.job_types[0].routes[0].steps
    assert (saw.spread < 0.2, mill.spread) == (True, None)


def test_a_large_changeover_table_becomes_a_matrix(plant):
    families = ["bracket", *(f"F{number}" for number in range(60))]
    table = [
        {"from_family": before, "to_family": after, "duration_seconds": 60 * (a + 2 * b)}
        for a, before in enumerate(families)
        for b, after in enumerate(families)
        if (a, b) != (3, 4)
    ]
    change_machine(plant, "saw", changeovers=table, default_changeover_seconds=6000, last_family="F4")
    planned = plan(plant)
    saw = planned.problem.machine_named["saw"]
    assert (saw.setups, saw.setup("F0", "F1"), saw.setup("F2", "F3")) == ((), 5, 100)
    assert planned.orders["SO-1"]["start"] == at(0, 5)
