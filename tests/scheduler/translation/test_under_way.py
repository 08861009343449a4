"""How lots under way go on: waits, holds, shop rules, changed routings, and routes that cannot be taken."""

import pytest

from scheduler.errors import Conflict, Invalid
from scheduler.services.floor.undo import undo_progress
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.moving_over import move_over
from scheduler.services.records.overtime import add_overtime
from scheduler.services.runs.queueing import queue_run
from tests.factories import (
    at,
    change_machine,
    change_order,
    make_calendar,
    make_machine,
    make_order,
    make_shop,
    pin,
    report,
    step,
)
from tests.run_factories import make_run, times

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    plant = make_shop(orders=1)
    make_machine(plant, "drill")
    return plant


def give_routes(plant, *routes):
    rows = [{"code": "bracket", "routes": [{"steps": list(steps)} for steps in routes]}]
    upsert_job_types(plant=plant, rows=rows, user=None)


def numbered(*numbers):
    steps = [step(saw=10), step(mill=30), step(drill=5)]
    return [row | {"number": number} for row, number in zip(steps, numbers, strict=True)]


def replan(plant, start):
    return make_run(plant, solver="cpsat", start=start)


def machines(run):
    return dict(run.operations.values_list("step_number", "machine_code"))


@pytest.mark.parametrize(("old", "new"), [((10, 20, 30), (1, 2, 3)), ((10, 20, 30), (5, 10, 20))])
def test_begun_work_follows_its_steps_when_they_are_renumbered(plant, old, new):
    give_routes(plant, numbered(*old))
    report(plant, "SO-1", old[0], "done", at(1))
    give_routes(plant, numbered(*new))
    assert machines(make_run(plant)) == {new[1]: "mill", new[2]: "drill"}


def test_begun_work_keeps_its_route_until_it_is_moved_over(plant):
    report(plant, "SO-1", 10, "done", at(1))
    give_routes(plant, numbered(10, 20, 30))
    assert machines(make_run(plant)) == {20: "mill"}
    move_over(plant=plant, order=plant.orders.get(), data={}, user=None)
    assert machines(make_run(plant)) == {20: "mill", 30: "drill"}


def test_order_that_has_not_begun_takes_the_new_route(plant):
    make_order(plant, "SO-2")
    report(plant, "SO-1", 10, "done", at(1))
    give_routes(plant, [step(drill=5)], [step(saw=10), step(mill=30)])
    assert set(make_run(plant).operations.values_list("order_reference", "machine_code")) == {
        ("SO-1", "mill"),
        ("SO-2", "drill"),
    }


def test_corrected_times_and_further_machines_apply_to_begun_work(plant):
    report(plant, "SO-1", 10, "done", at(1))
    give_routes(plant, [step(saw=10), step(mill=45, drill=40)])
    [job_type] = queue_run(plant=plant, user=None, start=at(2)).data.problem["job_types"]
    options = job_type["routes"][0]["steps"][1]["options"]
    assert {option["machine"]: option["duration"] for option in options} == {"mill": 45, "drill": 40}


@pytest.mark.parametrize(("becomes", "reason"), [(30, "no step left"), (7, "has no step 7")])
def test_moving_over_loses_no_work(plant, becomes, reason):
    order = plant.orders.get()
    report(plant, "SO-1", 10, "done", at(1))
    give_routes(plant, [step(drill=5) | {"number": 30}])
    with pytest.raises(Invalid, match=reason):
        move_over(plant=plant, order=order, data={"steps": [{"step_number": 10, "becomes": becomes}]}, user=None)


def test_finished_order_cannot_be_undone_onto_a_route_that_has_changed(plant):
    last = report(plant, "SO-1", 20, "done", at(1))
    give_routes(plant, numbered(1, 2, 3))
    with pytest.raises(Conflict, match="route that has since changed"):
        undo_progress(progress=last, user=None)


@pytest.mark.parametrize("state", ["started", "done"])
def test_not_before_holds_the_work_that_has_not_started(plant, state):
    report(plant, "SO-1", 10, state, at(1))
    change_order(plant, "SO-1", release=at(6))
    planned = times(replan(plant, at(1, 5)))
    assert planned.pop("SO-1/0/20") == (at(6), at(6, 30))
    assert list(planned.values()) == ([(at(1, 5), at(1, 10))] if state == "started" else [])


def test_order_that_began_out_of_turn_is_named(plant):
    make_order(plant, "PARTS")
    report(plant, "SO-1", 10, "done", at(1))
    change_order(plant, "SO-1", after=["PARTS"])
    assert "began before an order that they come after" in make_run(plant).data.notices[0]


def test_wait_is_over_once_a_later_step_is_reported(plant):
    give_routes(plant, [step(saw=10, wait=240), step(mill=30), step(drill=5)])
    report(plant, "SO-1", 20, "done", at(13))
    assert times(make_run(plant, start=at(13))) == {"SO-1/0/30": (at(13), at(13, 5))}


def test_lot_that_cools_on_a_blocking_machine_is_ready_when_it_first_would_have_been(plant):
    change_machine(plant, "saw", blocking=True)
    give_routes(plant, [step(saw=10, wait=240), step(mill=30)])
    report(plant, "SO-1", 10, "done", at(1))
    assert [times(replan(plant, at(hour)))["SO-1/0/20"][0] for hour in (2, 4, 6)] == [at(5), at(5), at(6)]


def test_longest_wait_counts_from_the_reported_end(plant):
    give_routes(plant, [step(saw=10) | {"max_wait_seconds": 1800}, step(mill=30)])
    report(plant, "SO-1", 10, "done", at(1))
    [entry] = queue_run(plant=plant, user=None, solver="cpsat", start=at(1, 10)).data.problem["started"]
    assert entry["by"] == 20


@pytest.mark.parametrize(("state", "start"), [("done", at(2)), ("done", at(1, 10)), ("started", at(1, 5))])
def test_longest_wait_that_cannot_be_kept_is_named_and_spoils_no_plan(plant, state, start):
    give_routes(plant, [step(saw=10) | {"max_wait_seconds": 1800}, step(mill=30)])
    report(plant, "SO-1", 10, state, at(1))
    add_downtime(plant=plant, machines=[plant.machines.get(code="mill")], start=at(1), end=at(2), user=None)
    run = replan(plant, start)
    assert times(run)["SO-1/0/20"] == (at(2), at(2, 30))
    assert "cannot start within their longest wait" in run.data.notices[0]


def test_steps_side_by_side_run_and_cool_each_for_itself(plant):
    make_machine(plant, "bench")
    branches = [step(mill=30, wait=120), step(drill=20) | {"after": [10]}]
    give_routes(plant, [step(saw=10), *branches, step(bench=5) | {"after": [20, 30]}])
    report(plant, "SO-1", 20, "started", at(1))
    report(plant, "SO-1", 30, "started", at(1, 20))
    assert replan(plant, at(1, 25)).operations.filter(running=True).count() == 2
    report(plant, "SO-1", 20, "done", at(1, 30))
    assert times(replan(plant, at(1, 35))) == {"SO-1/0/30": (at(1, 35), at(1, 40)), "SO-1/0/40": (at(3, 30), at(3, 35))}


def test_oven_runs_as_many_lots_as_fit_and_they_end_together(plant):
    change_machine(plant, "mill", batch_size=2)
    for reference in ("SO-2", "SO-3"):
        make_order(plant, reference)
    report(plant, "SO-1", 20, "started", at(1))
    report(plant, "SO-2", 20, "started", at(1, 2))
    with pytest.raises(Invalid, match="mill is still running"):
        report(plant, "SO-3", 20, "started", at(1, 2))
    running = replan(plant, at(1, 10)).operations.filter(running=True)
    assert list(running.values_list("end", flat=True)) == [at(1, 32)] * 2


@pytest.mark.parametrize("need", [{"share": 0.5}, {"during": "setup"}])
def test_one_operator_may_tend_two_running_machines(plant, need):
    make_machine(plant, "crew")
    crew = {"machine": "crew", **need}
    give_routes(plant, [step(crew, saw=10), step(crew, mill=30)])
    make_order(plant, "SO-2")
    report(plant, "SO-1", 10, "started", at(1))
    report(plant, "SO-2", 20, "started", at(1))
    run = replan(plant, at(1, 2))
    assert (run.operations.filter(running=True).count(), run.data.notices) == (2, [])


@pytest.fixture
def shifts(plant):
    make_calendar(plant)
    change_machine(plant, "mill", calendar="days")
    return plant


TOO_LONG = (
    "Step 10 of bracket may not pause and takes 600 minutes for order SO-1, but the longest shift of mill has 480."
)


def test_route_that_fits_no_shift_gives_way_to_the_other(shifts):
    give_routes(shifts, [step(mill=600, pausable=False)], [step(saw=700)])
    pin(shifts, "SO-1", 10, route=1, start=at(2))
    run = make_run(shifts)
    assert list(run.operations.values_list("route", "machine_code", "start")) == [(1, "saw", at(2))]
    assert run.data.notices == [f"{TOO_LONG} Order SO-1 takes another route or machine."]


def test_machine_that_fits_no_shift_gives_way_to_the_other(shifts):
    give_routes(shifts, [step(mill=600, saw=100_000, pausable=False)])
    assert machines(make_run(shifts)) == {10: "saw"}


def test_order_with_no_possible_route_is_named_and_the_others_are_planned(shifts):
    give_routes(shifts, [step(mill=(0, 600), pausable=False)])
    make_order(shifts, "HALF", quantity="0.5")
    make_order(shifts, "ASSEMBLY", quantity="0.5", after=["SO-1"])
    run = make_run(shifts)
    assert list(times(run)) == ["HALF/0/10"]
    assert run.data.notices == [
        f"{TOO_LONG} Order SO-1 is left out.",
        "These orders wait for one that cannot be made, and are left out: ASSEMBLY.",
    ]


def test_overtime_makes_room_for_a_step_that_fits_no_ordinary_shift(shifts):
    give_routes(shifts, [step(mill=600, pausable=False)])
    hours = {"day": "2027-03-02", "start": "16:00", "end": "18:00"}
    add_overtime(plant=shifts, data=hours, machines=[shifts.machines.get(code="mill")], user=None)
    assert make_run(shifts).end == at(18, day=1)


def test_lots_are_counted_before_they_are_listed(plant):
    change_order(plant, "SO-1", quantity=10**9, lot_size=1)
    report(plant, "SO-1", 10, "done", at(1), lot=10**9 - 1)
    with pytest.raises(Invalid, match="1,999,999,998 operations"):
        queue_run(plant=plant, user=None)
    change_order(plant, "SO-1", quantity=2)
    assert set(make_run(plant).operations.values_list("lot", flat=True)) == {0, 10**9 - 1}
