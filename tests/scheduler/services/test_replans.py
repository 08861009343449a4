"""What a replan is given, and what it says that it changed."""

import pytest

from scheduler.models import Pin
from scheduler.services.records.downtime import add_downtime, end_downtime
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.orders import ORDERS
from scheduler.services.records.plants import copy_plant, create_plant
from scheduler.services.runs.comparison import moved_orders
from scheduler.services.runs.delays import delays_of, reasons_of
from scheduler.services.runs.effects import order_changes
from scheduler.services.runs.loads import weekly_loads
from scheduler.services.runs.moves import move_operation
from scheduler.services.runs.publishing import planned_orders, promise_history, publish_run
from scheduler.services.runs.queueing import queue_run, solve_again
from scheduler.services.runs.stored import stored_problem
from tests.factories import (
    at,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_person,
    make_plant,
    make_shop,
    pin,
    report,
    step,
)
from tests.run_factories import make_run, solve_here, times
from tests.solvers.engines.test_turns import busy_shop

pytestmark = pytest.mark.django_db


def published(plant, **request):
    return publish_run(run=make_run(plant, **request), user=None).run


def test_each_plant_numbers_its_runs_from_one():
    first, second = make_shop(), make_shop()
    assert [str(make_run(plant)) for plant in (first, first, second)] == ["Run 1", "Run 2", "Run 1"]


def test_a_replan_carries_what_is_left_of_the_published_plan():
    plant = make_shop(orders=1)
    assert published(plant).disturbed_operations is None
    report(plant, "SO-1", 10, "done", at(0, 10))
    previous = stored_problem(queue_run(plant=plant, user=None, start=at(0, 15))).previous
    assert [(op.step, op.machine, op.start) for op in previous.operations] == [(1, "mill", -5)]
    assert previous.horizon == 24 * 60


def test_on_a_friday_night_the_day_to_leave_alone_is_monday():
    plant = make_plant()
    make_calendar(plant)
    make_machine(plant, "saw", calendar="days")
    make_job_type(plant, "bracket", step(saw=10))
    make_order(plant)
    friday_night = at(20, day=-3)
    published(plant, start=friday_night)
    run = queue_run(plant=plant, user=None, start=friday_night)
    assert run.instant(stored_problem(run).previous.horizon) == at(8, day=1)


def test_afresh_ignores_the_published_plan_and_its_frozen_window_but_is_measured_against_it():
    plant = make_shop(frozen_minutes=600)
    first = published(plant)
    change_order(plant, "SO-2", due=at(0, 40))
    run = make_run(plant, afresh=True)
    problem = stored_problem(run)
    assert (problem.previous, problem.fixed) == (None, ())
    assert run.baseline == first
    assert run.data.disturbed == ["SO-2/0/10", "SO-2/0/20"]
    assert run.disturbed_operations == 2


def test_work_that_is_only_pushed_along_is_not_disturbed_and_the_orders_say_what_it_cost():
    plant = make_shop()
    change_order(plant, "SO-1", due=at(0, 45))
    published(plant)
    make_order(plant, "RUSH")
    pin(plant, "RUSH", 10, start=at(0))
    pin(plant, "RUSH", 20, start=at(0, 10))
    run = make_run(plant)
    assert run.disturbed_operations == 0
    changes = [(change.reference, change.effect, change.moved_seconds) for change in order_changes(run=run)]
    assert changes == [("RUSH", "new", 0), ("SO-1", "now_late", 1800), ("SO-2", "later", 1800)]


def test_a_what_if_copy_revises_the_schedule_of_its_original():
    plant = make_shop()
    first = published(plant)
    copy = copy_plant(plant=plant, data={"code": "what-if"}, user=None)
    run = make_run(copy)
    assert (run.baseline, run.disturbed_operations) == (first, 0)
    assert len(stored_problem(run).previous.operations) == 4


@pytest.mark.parametrize(("days_down", "back_on_day"), [(0, 1), (3, 3)])
def test_a_breakdown_with_no_known_end_lasts_a_day_or_as_long_again(days_down, back_on_day):
    plant = make_shop(orders=1)
    saw = plant.machines.get(code="saw")
    [stop] = add_downtime(plant=plant, machines=[saw], start=at(day=-days_down), user=None)
    run = make_run(plant)
    assert times(run)["SO-1/0/10"][0] == at(day=back_on_day)
    assert run.data.notices == [
        f"saw is down until further notice. This run takes it to be back at 2027-03-0{1 + back_on_day} 00:00."
    ]
    end_downtime(downtime=stop, user=None, end=at(2))
    assert times(make_run(plant))["SO-1/0/10"][0] == at(2)


def test_the_published_schedule_follows_renames_and_history_keeps_its_labels():
    plant = make_shop(frozen_minutes=600)
    run = published(plant)
    ORDERS.save(plant, {"reference": "NEW-1"}, None, record=plant.orders.get(reference="SO-1"))
    MACHINES.save(plant, {"code": "band"}, None, record=plant.machines.get(code="saw"))

    assert [(op.key, op.machine_code) for op in run.operations.labelled()[:1]] == [("NEW-1/0/10", "band")]
    assert [(op.key, op.machine_code) for op in run.operations[:1]] == [("SO-1/0/10", "saw")]
    assert planned_orders(plant=plant, references=["NEW-1"])["NEW-1"].finish == at(0, 40)
    assert len(promise_history(plant=plant, reference="NEW-1")) == 1
    replan = make_run(plant)
    assert (replan.disturbed_operations, order_changes(run=replan)) == (0, [])
    assert [op.pinned for op in replan.operations] == [True] * 4


def test_a_replan_names_an_order_that_has_left_and_compare_one_whose_due_date_made_it_late():
    plant = make_shop()
    first = published(plant)
    change_order(plant, "SO-1", due=at(0, 30))
    change_order(plant, "SO-2", status="cancelled")
    run = make_run(plant)
    assert [(one.reference, one.effect) for one in order_changes(run=run)] == [("SO-2", "left"), ("SO-1", "now_late")]
    [order] = moved_orders([first, run])
    assert (order.dues, order.late_seconds, order.moved_seconds) == ([None, at(0, 30)], [0, 600], [0, 0])
    assert (run.late_orders, run.orders_with_due) == (1, 1)


def test_a_machine_that_is_full_until_its_work_ends_is_wholly_busy():
    run = make_run(make_shop())
    assert run.machines.get(code="saw").utilisation == 1
    [week] = weekly_loads(run)["mill"]
    assert (week.monday, week.busy_seconds) == (at().date(), 3600)


def test_with_nothing_new_a_gain_is_offered_and_not_sprung():
    plant = make_shop()
    change_order(plant, "SO-2", due=at(0, 40))
    pin(plant, "SO-1", 10, start=at(0))
    pin(plant, "SO-1", 20, start=at(0, 10))
    published(plant)
    Pin.objects.all().delete()
    run = make_run(plant, time_limit=0.5)
    assert (run.disturbed_operations, run.late_orders, run.gain_on_offer) == (0, 1, 1)
    assert solve_here(solve_again(run=run, user=None, afresh=True)).late_orders == 0


def test_an_order_that_waits_for_a_person_names_the_skill():
    plant = make_plant()
    make_person(plant, "ann", "turning")
    for code in ("left", "right"):
        make_machine(plant, code)
    make_job_type(plant, "long", step({"skill": "turning"}, left=60))
    make_job_type(plant, "short", step({"skill": "turning"}, right=10))
    make_order(plant, "FIRST", "long", due=at(1), weight=100)
    make_order(plant, "SECOND", "short", due=at(1))
    run = make_run(plant, solver="auto", time_limit=0.2)
    order = run.orders.get(reference="SECOND")
    assert [(one.cause, one.subject, one.seconds) for one in reasons_of(order)] == [("people", "turning", 3600)]
    assert [(one.cause, one.seconds) for one in delays_of(run, order)] == [("people", 3600), ("work", 600)]


def test_with_nothing_new_everyone_keeps_their_work(time_machine):
    time_machine.move_to(at(-1))
    plant = create_plant(data={"code": "busy", "name": "Busy"}, user=None, problem=busy_shop(0), origin=at())
    first = make_run(plant, solver="plant", parameters={"iterations": 3000})
    publish_run(run=first, user=None)

    def work(run):
        return {operation.key: operation.stints for operation in run.operations}

    assert first.operations.filter(turn_lag_seconds__gt=0).exists()
    assert work(make_run(plant, time_limit=1)) == work(first)
    last = first.operations.latest("start")
    moved = work(solve_here(move_operation(run=first, user=None, key=last.key, start=at(day=3))))
    assert [key for key, stints in work(first).items() if moved[key] != stints] == [last.key]


@pytest.mark.parametrize(("end", "machine", "disturbed"), [(None, "spare", 1), (at(5), "saw", 0)])
def test_work_leaves_a_machine_that_is_down_until_further_notice_though_it_is_not_late(end, machine, disturbed):
    plant = make_plant()
    saw, _ = (make_machine(plant, code) for code in ("saw", "spare"))
    make_machine(plant, "mill")
    make_job_type(plant, "bracket", step(saw=10, spare=15), step(mill=10))
    make_job_type(plant, "slab", step(mill=3000))
    make_order(plant, "SO-1", due=at(day=9))
    make_order(plant, "SO-2", "slab", release=at(day=2))
    publish_run(run=make_run(plant), user=None)
    add_downtime(plant=plant, machines=[saw], start=at(), end=end, user=None)
    run = make_run(plant)
    assert (run.operations.first().machine_code, run.disturbed_operations) == (machine, disturbed)
