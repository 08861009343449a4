"""What a plant can say and a problem cannot: overtime, subcontractors, an order's own route, and decimal quantities."""

from decimal import Decimal

import pytest

from scheduler.errors import Conflict, Invalid
from scheduler.services.records.orders import routes_in_use
from scheduler.services.records.overtime import add_overtime
from scheduler.services.records.rework import add_rework
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.queueing import queue_run
from scheduler.services.runs.stored import stored_problem
from tests.factories import (
    MONDAY,
    at,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_plant,
    make_shop,
    report,
    step,
)
from tests.run_factories import make_run, times
from tests.scheduler.translation.planning import translated

pytestmark = pytest.mark.django_db


def problem_of(plant):
    return stored_problem(queue_run(plant=plant, user=None, solver="dispatch", start=MONDAY))


@pytest.fixture
def day_shop():
    """Ten hours of work for a mill that works from 08:00 to 16:00."""
    plant = make_plant()
    make_calendar(plant)
    make_machine(plant, "mill", calendar="days")
    make_job_type(plant, "bracket", step(mill=600))
    make_order(plant, "SO-1")
    return plant


def overtime(plant, whose, start, end, day="2027-03-01", **fields):
    owner = {"machines": [plant.machines.get()]} if whose == "machine" else {"calendar": plant.calendars.get()}
    add_overtime(plant=plant, data={"day": day, "start": start, "end": end, **fields}, user=None, **owner)


@pytest.mark.parametrize("whose", ["machine", "calendar"])
@pytest.mark.parametrize(
    ("start", "end", "replaces", "expected"),
    [
        ("16:00", "17:00", False, (at(8), at(9, day=1))),
        ("22:00", "02:00", False, (at(8), at(0, day=1))),
        ("10:00", "13:00", True, (at(10), at(15, day=1))),
    ],
)
def test_overtime_adds_to_the_shifts_of_its_day_or_replaces_them(day_shop, whose, start, end, replaces, expected):
    overtime(day_shop, whose, start, end, replaces_shifts=replaces)
    assert times(make_run(day_shop)) == {"SO-1/0/10": expected}


def test_the_changed_shift_of_a_machine_replaces_the_overtime_of_its_calendar_too(day_shop):
    overtime(day_shop, "calendar", "16:00", "22:00")
    overtime(day_shop, "machine", "08:00", "12:00", replaces_shifts=True)
    assert times(make_run(day_shop)) == {"SO-1/0/10": (at(8), at(14, day=1))}


def test_a_machine_without_a_calendar_can_have_a_short_day():
    plant = make_plant()
    make_machine(plant, "mill")
    make_job_type(plant, "bracket", step(mill=600))
    make_order(plant, "SO-1")
    overtime(plant, "machine", "06:00", "12:00", replaces_shifts=True)
    assert times(make_run(plant)) == {"SO-1/0/10": (at(6), at(4, day=1))}


def test_overtime_makes_room_for_a_step_that_is_longer_than_any_shift(day_shop):
    change_order(day_shop, "SO-1", routes=[{"steps": [step(mill=600, pausable=False)]}])
    overtime(day_shop, "machine", "16:00", "18:00", day="2027-03-03")
    assert times(make_run(day_shop)) == {"SO-1/0/10": (at(8, day=2), at(18, day=2))}


def test_a_subcontractor_takes_every_lot_at_once_and_counts_working_days():
    # Friday is short, and the Wednesday is a holiday: five working days are a week and a day.
    plant = make_plant()
    shifts = [{"weekday": day, "start": "08:00", "end": "12:00" if day == 4 else "17:00"} for day in range(5)]
    make_calendar(plant, shifts=shifts, holidays=[{"first_day": "2027-03-03"}])
    make_machine(plant, "plater", calendar="days", subcontractor=True)
    make_job_type(plant, "bracket", {"options": [{"machine": "plater", "working_days": 5}]})
    make_order(plant, "SO-1", quantity=30, lot_size=1)
    run = make_run(plant)
    assert set(times(run).values()) == {(at(8), at(17, day=7))}
    assert (run.utilisation, run.machines.get().subcontractor) == (0, True)


def test_decimal_quantities_are_whole_pieces_in_the_problem_and_come_back_as_they_were():
    plant = make_shop(orders=1)
    make_job_type(plant, "paint", step(saw=(1, 2)), unit="kg", lot_size=7.5)
    make_order(plant, "P-1", "paint", 12.5)
    run = make_run(plant)
    assert [(order.quantity, order.lot_size) for order in stored_problem(run).orders] == [(1, None), (125, 75)]
    painted = run.operations.filter(order_reference="P-1").order_by("lot")
    assert [(op.quantity, op.quantity_unit, (op.end - op.start).seconds / 60) for op in painted] == [
        (Decimal("7.5"), "kg", 16),
        (5, "kg", 11),
    ]
    assert run.orders.get(reference="P-1").quantity == Decimal("12.5")
    report(plant, "P-1", 10, "done")
    assert plant.orders.get(reference="P-1").completed_quantity == Decimal("7.5")


def test_lots_that_may_share_an_oven_are_counted_alike():
    plant = make_shop(orders=1)
    make_machine(plant, "oven", batch_size=20)
    for code, quantity in [("powder", 12.25), ("pellet", 7)]:
        make_job_type(plant, code, step(oven=60), family="resin")
        make_order(plant, code, code, quantity)
    problem = problem_of(plant)
    assert [order.quantity for order in problem.orders] == [1, 1225, 700]
    assert problem.machine_named["oven"].batch_size == 2000


def test_a_longest_wait_is_rounded_down_and_material_up():
    plant = make_shop(orders=0)
    steps = [step(saw=1) | {"max_wait_seconds": 179}, step(mill=1) | {"wait_seconds": 70, "max_wait_seconds": 80}]
    make_job_type(plant, "glued", routes=[{"steps": steps}, {"steps": [step(mill=9) | {"number": 20}]}])
    materials = [{"step_number": 20, "at": at(minute=1.5)}, {"step_number": 10, "at": at(-1)}]
    make_order(plant, "SO-1", "glued", materials=materials)
    problem = problem_of(plant)
    assert [step.max_wait for step in problem.job_types[0].routes[0].steps] == [2, 2]
    assert [(each.route, each.step, each.at) for each in problem.orders[0].materials] == [(0, 1, 2), (1, 0, 2)]
    assert problem.setup_weight == 1


def test_an_own_route_changes_one_order_and_a_one_off_needs_no_job_type():
    plant = make_shop()
    change_order(plant, "SO-1", routes=[{"steps": [step(saw=10), step(saw=5) | {"number": 15}]}])
    make_order(plant, "bracket", None, routes=[{"steps": [step(mill=1)]}])
    run = make_run(plant)
    assert sorted(times(run)) == ["SO-1/0/10", "SO-1/0/15", "SO-2/0/10", "SO-2/0/20", "bracket/0/10"]
    assert dict(run.orders.values_list("reference", "job_type_code")) == {
        "SO-1": "bracket",
        "SO-2": "bracket",
        "bracket": "",
    }
    assert [job_type.setup_family for job_type in stored_problem(run).job_types] == [
        "bracket",
        "bracket",
        "bracket (2)",
    ]
    publish_run(run=run, user=None)
    assert len(stored_problem(make_run(plant)).previous.operations) == 5


@pytest.fixture
def begun():
    """Two lots of 10, of which the first has been cut and milled. A piece takes a minute on each of three steps."""
    plant = make_shop(orders=0)
    make_job_type(plant, "shaft", step(saw=(5, 1)), step(mill=(5, 1)), step(saw=(0, 1)))
    make_order(plant, "SO-1", "shaft", 20, lot_size=10)
    for number in (10, 20):
        report(plant, "SO-1", number, "done")
    return plant


def rework(plant, **data):
    return add_rework(plant=plant, order=plant.orders.get(), data={"quantity": 3, **data}, user=None)


def minutes(run, lot):
    return {op.step_number: (op.end - op.start).seconds // 60 for op in run.operations.filter(lot=lot)}


def test_rework_repeats_steps_for_some_pieces_of_one_lot(begun):
    rework(begun, step_numbers=[10, 20])
    run = make_run(begun)
    assert minutes(run, 0) == {21: 8, 22: 8, 30: 10}
    assert minutes(run, 1) == {10: 15, 20: 15, 30: 10}
    assert [op.quantity for op in run.operations.filter(lot=0)] == [3, 3, 10]
    assert not run.operations.filter(pinned=True).exists()
    for number in (21, 22, 30):
        report(begun, "SO-1", number, "done")
    assert begun.orders.get().completed_quantity == 10


def test_a_replan_after_rework_still_knows_where_the_rest_of_the_lot_was_planned(begun):
    publish_run(run=make_run(begun), user=None)
    rework(begun, step_numbers=[20])
    problem = problem_of(begun)
    [planned] = [operation for operation in problem.previous.operations if operation.lot == 0]
    assert (planned.route, planned.step) == (problem.started[0].route, 3)


def test_a_cost_of_being_early_without_a_due_date_gets_a_notice():
    plant = make_shop()
    change_order(plant, "SO-2", early_weight=1)
    [notice] = translated(plant).notices
    assert notice.endswith("their cost of being early has no effect: SO-2.")


def test_no_other_lot_takes_the_route_of_one_lot_even_if_it_is_quicker(begun):
    [usual] = routes_in_use(begun.orders.get())
    change_order(begun, "SO-1", routes=[usual | {"lot": 0, "steps": [step(saw=0), step(mill=0), step(saw=0)]}, usual])
    run = make_run(begun)
    assert (minutes(run, 0), minutes(run, 1)) == ({30: 0}, {10: 15, 20: 15, 30: 10})


def test_rework_makes_room_between_steps_numbered_one_by_one_and_the_material_follows():
    plant = make_shop(orders=0)
    make_job_type(plant, "shaft", *(step(saw=(0, 1)) | {"number": number} for number in (1, 2)))
    make_order(plant, "SO-1", "shaft", 20, lot_size=10, materials=[{"step_number": 2, "at": at(5)}])
    report(plant, "SO-1", 1, "done")
    order = rework(plant, step_numbers=[1])
    starts = {key: start for key, (start, _) in times(make_run(plant)).items()}
    assert max(starts["SO-1/0/2"], starts["SO-1/1/1"]) < at(5) == min(starts["SO-1/0/3"], starts["SO-1/1/2"])
    assert [step["number"] for step in routes_in_use(order)[1]["steps"]] == [1, 2, 3]


def test_rework_of_steps_side_by_side_comes_before_the_step_that_joins_them():
    plant = make_shop(orders=0)
    make_job_type(plant, "frame", step(saw=5), step(mill=5) | {"after": []}, step(saw=5) | {"after": [10, 20]})
    make_order(plant, "SO-1", "frame", 5)
    report(plant, "SO-1", 10, "done")
    steps = routes_in_use(rework(plant, step_numbers=[10]))[1]["steps"]
    assert {step["number"]: step["after"] for step in steps} == {10: None, 11: [10], 20: [], 30: [11, 20]}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"step_numbers": [30]}, "has not begun a step 30"),
        ({"step_numbers": [10], "quantity": 11}, "The lot has only 10"),
        ({"step_numbers": [10], "lot": 1}, "This lot has not begun"),
    ],
)
def test_only_what_has_been_worked_on_can_be_reworked(begun, data, message):
    with pytest.raises(Invalid, match=message):
        rework(begun, **data)


def test_a_completed_lot_is_not_reworked(begun):
    report(begun, "SO-1", 30, "done")
    with pytest.raises(Conflict, match="no longer under way"):
        rework(begun, step_numbers=[30])


def test_rework_that_has_not_begun_can_be_taken_back(begun):
    rework(begun, step_numbers=[20])
    change_order(begun, "SO-1", routes=[])
    assert minutes(make_run(begun), 0) == {30: 10}


def test_a_changed_route_loses_no_work(begun):
    with pytest.raises(Invalid, match="Lot 1 would have no step left"):
        change_order(begun, "SO-1", routes=[{"steps": [step(saw=1, mill=1) | {"number": n} for n in (10, 20)]}])


def test_an_extra_step_that_all_lots_have_passed_is_refused(begun):
    routes = [{"steps": [step(saw=1, mill=1) | {"number": number} for number in (10, 15, 20, 30)]}]
    for number in (10, 20):
        report(begun, "SO-1", number, "done", lot=1)
    with pytest.raises(Invalid, match="already passed the place of step 15"):
        change_order(begun, "SO-1", routes=routes)


def test_the_load_counts_a_batch_once_and_a_crew_for_its_share_and_its_time():
    plant = make_shop(orders=0)
    make_machine(plant, "oven", batch_size=2)
    make_machine(plant, "setter")
    setter = {"machine": "setter", "share": 0.5, "during": "setup"}
    make_job_type(plant, "pin", step(oven=600), step(setter, saw=(10, 30)), lot_size=1)
    make_order(plant, "SO-1", "pin", 2, due=MONDAY)
    loads = make_run(plant).machines.values_list("code", "work_seconds")
    assert {code: seconds / 60 for code, seconds in loads} == {"oven": 600, "saw": 80, "setter": 10, "mill": 0}
