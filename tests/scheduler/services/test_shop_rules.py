"""The shop rules as rows: what is stored, and the combinations that are refused whichever half comes first."""

from decimal import Decimal

import pytest

from scheduler.errors import InUse, Invalid
from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.job_types import JOB_TYPES, upsert_job_types
from scheduler.services.records.machines import MACHINES, upsert_machines
from scheduler.services.records.orders import ORDERS
from scheduler.services.records.overtime import add_overtime, crews_left_closed, delete_overtime
from scheduler.services.records.plants import copy_plant, update_plant
from tests.factories import (
    at,
    change_machine,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_plant,
    make_plant_with_every_rule,
    step,
)

pytestmark = pytest.mark.django_db

EVENING = {"day": "2027-03-01", "start": "16:00", "end": "20:00"}


@pytest.fixture
def plant():
    plant = make_plant()
    machines = [{"code": "saw"}, {"code": "crew", "capacity": 2}, {"code": "oven", "batch_size": 80}]
    upsert_machines(plant=plant, rows=[*machines, {"code": "robot", "blocking": True}], user=None)
    return plant


def refusal(action, *args, **kwargs):
    with pytest.raises(Invalid) as caught:
        action(*args, **kwargs)
    return {fault.field: fault.message for fault in caught.value.faults}


@pytest.mark.parametrize(
    ("second", "field", "message"),
    [
        (step({"machine": "crew", "share": 3}, saw=1), "needs.0.share", "Step 20 needs 3 of crew, which has only 2"),
        (step({"machine": "crew", "share": 0}, saw=1), "needs.0.share", "more than 0"),
        (step({"machine": "crew", "during": "lunch"}, saw=1), "needs.0.during", "Choose"),
        (step("crw", saw=1), "needs.0", "Did you mean crew"),
        (step("oven", saw=1), "needs.0", "Step 20 needs oven as a crew or tool"),
        (step("crew", oven=1), "options.0.machine", "Step 20 needs a crew or tool, so it cannot run on oven"),
        (step(robot=1) | {"after": []}, "options.0.machine", "Step 20 cannot run on robot if that is blocking"),
        (step(saw=1) | {"after": [20]}, "after", "Step 20 can wait only for steps with a lower number"),
        (step(saw=1) | {"after": [1]}, "after", "Step 20 waits for step 1, which its route does not have"),
        (step(saw=1, wait=5) | {"max_wait_seconds": 60}, "max_wait_seconds", "Step 20 has a longest wait that is"),
        (step(saw=1) | {"quantity": 5}, "quantity", "only in the route of one lot"),
        (step("crew", saw=1) | {"number": 5, "after": [10]}, "after", "Step 5 can wait only for"),
    ],
)
def test_a_bad_step_is_refused_at_the_place_where_it_was_given(plant, second, field, message):
    faults = refusal(make_job_type, plant, "clip", step(saw=1), second)
    assert list(faults) == [f"routes.0.steps.1.{field}"]
    assert message in faults[f"routes.0.steps.1.{field}"]


def test_a_route_in_any_order_takes_neither_a_longest_wait_nor_steps_to_wait_for(plant):
    steps = [step(saw=1) | {"max_wait_seconds": 0}, step(saw=1) | {"after": [10]}]
    faults = refusal(make_job_type, plant, "clip", routes=[{"any_order": True, "steps": steps}])
    assert list(faults) == ["routes.0.steps.0.max_wait_seconds", "routes.0.steps.1.after"]


@pytest.mark.parametrize(
    ("code", "field", "value", "message"),
    [
        ("crew", "capacity", 1, "Step 10 needs 2 of crew, which has only 1"),
        ("crew", "batch_size", 5, "Step 10 needs crew as a crew or tool"),
        ("saw", "batch_size", 500, "Step 10 needs a crew or tool"),
        ("saw", "blocking", True, "step 20 says which steps it waits for"),
        ("oven", "batch_size", 49.5, "Order SO-1: A lot of 50 is too large for step 20: oven takes at most 49.5"),
        ("oven", "blocking", True, "cannot run on oven if that is blocking"),
        ("crew", "subcontractor", True, None),
    ],
)
@pytest.mark.parametrize("owner", ["job type", "order"])
def test_a_machine_cannot_change_in_a_way_that_breaks_a_route(plant, owner, code, field, value, message):
    routes = [{"steps": [step({"machine": "crew", "share": 2}, saw=1), step(oven=1) | {"after": []}]}]
    if owner == "job type":
        make_job_type(plant, "clip", routes=routes)
        make_order(plant, "SO-1", "clip", 50)
    else:
        make_order(plant, "SO-1", None, 50, routes=routes)
    faults = refusal(change_machine, plant, code, **{field: value})
    assert message in faults[field] if message else "must be left at 1" in faults["capacity"]


def test_a_longest_wait_must_bridge_the_shifts_whichever_comes_last(plant):
    # The glue is on by 12:00 at the latest, and the press opens at 14:00.
    make_calendar(plant, "early", "06:00", "12:00")
    late = make_calendar(plant, "late", "14:00", "20:00")
    make_calendar(plant, "night", "22:00", "05:00")
    make_machine(plant, "glue", calendar="early")
    make_machine(plant, "press", calendar="late")
    within = {minutes: step(glue=5) | {"max_wait_seconds": minutes * 60} for minutes in (119, 120)}

    faults = refusal(make_job_type, plant, "clip", within[119], step(press=5))
    assert faults == {
        "routes.0.steps.1.options.0.machine": "Step 20 cannot start within the longest wait of step 10:"
        " the shifts of glue and press leave at least 120 minutes between them."
    }
    make_job_type(plant, "pin", within[119], step(press=5, saw=5))
    make_job_type(plant, "clip", within[120], step(press=5))
    assert "Job type clip: Step 20" in refusal(change_machine, plant, "press", calendar="night")["calendar"]
    shifts = [{"weekday": 0, "start": "15:00", "end": "20:00"}]
    assert "180 minutes" in refusal(CALENDARS.save, plant, {"shifts": shifts}, record=late, user=None)["shifts"]


def test_two_steps_on_one_unit_cannot_both_end_just_before_the_step_that_joins_them(plant):
    def steps(machine, seconds):
        branch = step(**{machine: 5}) | {"after": [], "max_wait_seconds": seconds}
        return branch, branch, step(oven=1) | {"after": [10, 20]}

    faults = refusal(make_job_type, plant, "clip", *steps("saw", 299))
    assert "both steps 10 and 20: saw does them one after the other" in faults["routes.0.steps.2.after"]
    make_job_type(plant, "clip", *steps("saw", 300))
    make_job_type(plant, "pin", *steps("crew", 0))
    assert "Job type pin: Step 30" in refusal(change_machine, plant, "crew", capacity=1)["capacity"]


def test_working_days_at_a_subcontractor_must_be_allowed_to_pause(plant):
    make_machine(plant, "plater", subcontractor=True)
    away = {"options": [{"machine": "plater", "working_days": 5}], "pausable": False}
    faults = refusal(make_job_type, plant, "clip", away)
    assert "Step 10 takes working days at the subcontractor plater" in faults["routes.0.steps.0.pausable"]


def test_a_finished_order_neither_holds_up_a_change_to_a_machine_nor_suffers_from_it(plant):
    make_order(plant, "SO-1", None, routes=[{"steps": [step("crew", saw=1)]}], status="done")
    change_machine(plant, "crew", blocking=True)
    assert change_order(plant, "SO-1", weight=2).weight == 2
    assert "routes.0.steps.0.needs.0" in refusal(change_order, plant, "SO-1", status="open")
    with pytest.raises(InUse, match="crew is used by the route of order SO-1"):
        MACHINES.delete(plant, [plant.machines.get(code="crew")], None)


def test_a_lot_must_fit_an_oven_on_one_of_its_routes(plant):
    make_job_type(plant, "clip", step(oven=60), lot_size=80)
    make_order(plant, "SO-1", "clip", 200)
    assert "A lot of 81 is too large for step 10" in refusal(change_order, plant, "SO-1", lot_size=81)["lot_size"]
    rows = [{"code": "clip", "lot_size": None}]
    assert "Order SO-1: A lot of 200" in refusal(upsert_job_types, plant=plant, rows=rows, user=None)["lot_size"]
    rows[0]["routes"] = [{"steps": [step(oven=60)]}, {"steps": [step(saw=600)]}]
    assert upsert_job_types(plant=plant, rows=rows, user=None).updated == 1


def test_material_keeps_to_a_step_that_exists(plant):
    make_job_type(plant, "clip", step(saw=1), step(saw=1))
    faults = refusal(make_order, plant, "SO-1", "clip", materials=[{"step_number": 30, "at": at()}])
    assert list(faults) == ["materials.0.step_number"]
    make_order(plant, "SO-1", "clip", materials=[{"step_number": 20, "at": at()}])
    rows = [{"code": "clip", "routes": [{"steps": [step(saw=1)]}]}]
    faults = refusal(upsert_job_types, plant=plant, rows=rows, user=None)
    assert faults == {"routes": "Order SO-1: Material arrives for step 20, which the order's route does not have."}


def test_one_sequence_rules_out_batches_whichever_comes_first(plant):
    assert "oven cannot" in refusal(update_plant, plant=plant, data={"permutation": True}, user=None)["permutation"]
    line = make_plant(permutation=True)
    assert "one sequence" in refusal(make_machine, line, "oven", batch_size=5)["batch_size"]


def test_an_order_needs_a_job_type_or_a_route(plant):
    assert refusal(make_order, plant, "SO-1", None, 0).keys() == {"job_type", "quantity"}
    order = make_order(plant, "SO-1", None, routes=[{"steps": [step(saw=1)]}])
    assert (order.job_type, order.family_name) == (None, "SO-1")
    assert refusal(change_order, plant, "SO-1", routes=[]) == {"job_type": "This is required."}


def test_an_order_does_not_take_its_own_route_to_another_job_type_unnoticed(plant):
    for code in ("clip", "pin"):
        make_job_type(plant, code, step(saw=1))
    make_order(plant, "SO-1", "clip", routes=[{"steps": [step(saw=2)]}])
    assert "route of its own" in refusal(change_order, plant, "SO-1", job_type="pin")["job_type"]
    assert change_order(plant, "SO-1", job_type="pin", routes=[]).job_type.code == "pin"


@pytest.mark.parametrize(("given", "stored"), [(12.0, 12), ("12.50", Decimal("12.5")), (0.1 + 0.2, Decimal("0.3"))])
def test_a_quantity_is_an_int_when_it_is_whole(plant, given, stored):
    make_job_type(plant, "clip", step(saw=1))
    quantity = ORDERS.row(make_order(plant, "SO-1", "clip", given))["quantity"]
    assert (quantity, type(quantity)) == (stored, type(stored))


def test_overtime_is_part_of_its_machine_and_names_the_crews_that_stay_away(plant):
    days = make_calendar(plant)
    for code in ("saw", "crew"):
        change_machine(plant, code, calendar="days")
    make_job_type(plant, "clip", step("crew", saw=1))
    saw = plant.machines.get(code="saw")
    for _ in range(2):
        [period] = add_overtime(plant=plant, data=EVENING, machines=[saw], user=None)
    assert (saw.overtime.count(), plant.machines.get(code="saw").version) == (1, saw.version + 1)
    assert crews_left_closed(period) == ["crew"]
    add_overtime(plant=plant, data=EVENING, calendar=days, user=None)
    assert crews_left_closed(period) == []
    delete_overtime(overtime=period, user=None)
    assert not saw.overtime.exists()
    with pytest.raises(Invalid, match="robot has no calendar"):
        add_overtime(plant=plant, data=EVENING, machines=[plant.machines.get(code="robot")], user=None)


def test_every_rule_reads_back_as_it_was_written_and_is_copied():
    plant = make_plant_with_every_rule()
    copy = copy_plant(plant=plant, data={"code": "copy", "name": "Copy"}, user=None)
    for kind in (CALENDARS, MACHINES, JOB_TYPES, ORDERS):
        rows = kind.rows(plant)
        assert kind.upsert(plant, rows, None, dry_run=False).unchanged == len(rows)
        assert kind.rows(copy) == rows
    assert copy.setup_weight == Decimal("2.5")
