"""A replan goes on from what the shop floor has reported. A bracket takes 10 minutes on the saw and 30 on the mill."""

import pytest

from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.runs.stored import stored_problem
from scheduler.translation.inputs import inputs_of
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
from tests.run_factories import make_run, times

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_shop(orders=1)


def reroute(plant, *steps):
    upsert_job_types(plant=plant, rows=[{"code": "bracket", "routes": [{"steps": list(steps)}]}], user=None)


def lots_left(plant):
    return dict(make_run(plant, start=at(5)).operations.values_list("lot", "quantity"))


def test_finished_work_is_left_out(plant):
    report(plant, "SO-1", 10, "done", at(1))
    assert times(make_run(plant, start=at(2))) == {"SO-1/0/20": (at(2), at(2, 30))}


def test_running_work_stays_and_takes_what_is_left(plant):
    make_order(plant, "RUSH", due=at(), weight=100)
    report(plant, "RUSH", 10, "done", at(1))
    report(plant, "SO-1", 20, "started", at(1))

    run = make_run(plant, start=at(1, 12))

    assert times(run) == {"SO-1/0/20": (at(1, 12), at(1, 30)), "RUSH/0/20": (at(1, 30), at(2))}
    assert run.operations.get(running=True).order_reference == "SO-1"


@pytest.mark.parametrize(("fields", "end"), [({}, at(2, 1)), ({"remaining_seconds": 2 * 3600}, at(3))])
def test_overdue_work_is_about_to_end_unless_the_floor_knows_better(plant, fields, end):
    report(plant, "SO-1", 20, "started", at(1), **fields)
    assert make_run(plant, start=at(2)).end == end


def test_closed_time_does_not_count_as_worked(plant):
    make_calendar(plant)
    change_machine(plant, "mill", calendar="days")
    report(plant, "SO-1", 20, "started", at(15, 50))
    assert make_run(plant, start=at(7, day=1)).end == at(8, 20, day=1)


def test_breakdown_interrupts_running_work(plant):
    report(plant, "SO-1", 20, "started", at(1))
    add_downtime(plant=plant, machines=[plant.machines.get(code="mill")], start=at(1, 10), end=at(4), user=None)
    assert make_run(plant, start=at(2)).operations.get().working_spans == [(at(4), at(4, 20))]


def test_breakdown_moves_work_to_another_machine(plant):
    spare = make_machine(plant, "spare")
    reroute(plant, step(mill=60, spare=30))
    add_downtime(plant=plant, machines=[spare], start=at(), end=at(day=1), user=None)
    assert make_run(plant).operations.get().machine_code == "mill"


def test_cooling_counts_from_the_reported_end(plant):
    reroute(plant, step(saw=10, wait=60), step(mill=30))
    report(plant, "SO-1", 10, "done", at(1))
    assert times(make_run(plant, start=at(1, 20)))["SO-1/0/20"][0] == at(2)


def test_finished_lot_holds_its_blocking_machine(plant):
    change_machine(plant, "saw", blocking=True)
    change_machine(plant, "mill", downtime=[{"start": at(), "end": at(3)}])
    make_order(plant, "SO-2")
    report(plant, "SO-1", 10, "done", at(1))
    assert times(make_run(plant, start=at(2)))["SO-2/0/10"][0] == at(3)


def test_more_running_work_than_the_crew_can_do_is_named_not_refused(plant):
    make_machine(plant, "fitters")
    reroute(plant, step("fitters", saw=10), step("fitters", mill=30))
    make_order(plant, "SO-2")
    report(plant, "SO-1", 10, "started", at(1))
    report(plant, "SO-2", 20, "started", at(1, 1))

    run = make_run(plant, start=at(1, 2))

    assert run.operations.get(running=True).key == "SO-2/0/20"
    assert run.data.notices == [
        "SO-1, lot 1, step 10 is marked as started while fitters is busy with other work, and is planned anew."
    ]


def test_running_work_on_a_unit_that_is_gone_is_named(plant):
    change_machine(plant, "saw", capacity=2)
    report(plant, "SO-1", 10, "started", at(1), unit=1)
    change_machine(plant, "saw", capacity=1)
    run = make_run(plant, start=at(2))
    assert run.end == at(2, 40)
    assert "where its route no longer goes" in run.data.notices[0]


def test_machine_is_set_up_for_what_it_did_last_until_told_otherwise(plant):
    def family():
        return stored_problem(make_run(plant)).machine_named["saw"].last_family

    changeover = {"from_family": "brass", "to_family": "bracket", "duration_seconds": 600}
    change_machine(plant, "saw", changeovers=[changeover], last_family="brass")
    report(plant, "SO-1", 10, "done")
    assert family() == "bracket"
    change_machine(plant, "saw", last_family="steel")
    assert family() == "steel"


def test_step_inserted_behind_a_lot_is_not_asked_of_it(plant):
    report(plant, "SO-1", 20, "started", at(1))
    reroute(plant, step(saw=10), step(saw=5) | {"number": 15}, step(mill=30) | {"number": 20})
    assert list(times(make_run(plant, start=at(1)))) == ["SO-1/0/20"]


def test_finished_lot_stays_finished_when_its_route_grows(plant):
    change_order(plant, "SO-1", quantity=12, lot_size=4)
    report(plant, "SO-1", 20, "done")
    reroute(plant, step(saw=10), step(mill=30), step(saw=1))
    assert lots_left(plant) == {1: 4, 2: 4}


def test_lots_keep_their_size_once_work_has_begun(plant):
    change_order(plant, "SO-1", quantity=10, lot_size=4)
    report(plant, "SO-1", 10, "done")
    change_order(plant, "SO-1", lot_size=10)
    assert lots_left(plant) == {0: 4, 1: 4, 2: 2}


@pytest.mark.parametrize("lot_size", [None, 30])
def test_beginning_an_order_does_not_look_like_a_change_to_it(plant, lot_size):
    change_order(plant, "SO-1", quantity=15, lot_size=lot_size)
    before = inputs_of(make_run(plant).data.problem, at())["order", "SO-1"]
    report(plant, "SO-1", 10, "done")
    assert inputs_of(make_run(plant).data.problem, at())["order", "SO-1"] == before


@pytest.mark.parametrize(("quantity", "lots"), [(12, {0: 10, 1: 2}), (8, {0: 8})])
def test_single_lot_that_has_begun_does_not_grow_with_its_order(plant, quantity, lots):
    change_order(plant, "SO-1", quantity=10)
    report(plant, "SO-1", 10, "done")
    change_order(plant, "SO-1", quantity=quantity)
    assert lots_left(plant) == lots


def test_order_that_grows_after_its_short_lot_has_begun_is_made_in_full(plant):
    change_order(plant, "SO-1", quantity=10, lot_size=4)
    report(plant, "SO-1", 10, "done", lot=2)
    change_order(plant, "SO-1", quantity=13)
    for lot in sorted(lots_left(plant), reverse=True):
        report(plant, "SO-1", 20, "done", lot=lot)
    assert plant.orders.values_list("completed_quantity", "status").get() == (13, "done")


def test_lot_that_is_no_longer_wanted_is_left_out_though_a_later_one_has_begun(plant):
    change_order(plant, "SO-1", quantity=12, lot_size=4)
    report(plant, "SO-1", 10, "done", lot=2)
    change_order(plant, "SO-1", quantity=8)
    assert lots_left(plant) == {0: 4, 2: 4}


def test_open_shop_lot_goes_on_with_the_steps_that_it_has_not_done(plant):
    make_job_type(plant, "kit", routes=[{"any_order": True, "steps": [step(saw=10), step(mill=30)]}])
    change_order(plant, "SO-1", job_type="kit")
    report(plant, "SO-1", 20, "done")
    assert list(times(make_run(plant))) == ["SO-1/0/10"]
