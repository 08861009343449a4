"""The rules that are special to orders, job types, machines and calendars."""

from datetime import UTC, datetime

import pytest

from scheduler.errors import Invalid
from scheduler.services.records.downtime import add_downtime, delete_downtime
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.orders import ORDERS, upsert_orders
from tests.factories import (
    at,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_shop,
    report,
    step,
)

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    return make_shop(time_zone="Europe/Berlin")


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("quantity", 0, "more than 0"),
        ("quantity", 1.0000001, "at most 6 decimal places"),
        ("quantity", 1e-20, "at most 6 decimal places"),
        ("quantity", True, "Give a number"),
        ("quantity", 10**30, "at most"),
        ("quantity", None, "required"),
        ("weight", float("nan"), "finite"),
        ("weight", -1, "at least 0"),
        ("job_type", "brakcet", "Did you mean bracket"),
        ("status", "late", "Choose"),
        ("due", 20270301, "Give a date and time"),
        ("due", "0001-01-01", "The year must be"),
        ("due", "2027-03-28T02:30", "does not exist in Europe/Berlin"),
        ("due", "2027-10-31T02:30", r"happens twice in Europe/Berlin.*\+0200 or \+0100"),
        ("reference", "x" * 201, "at most 200"),
        ("reference", "\ud800", ""),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_bad_value_is_refused_beside_its_field(plant, field, value, message):
    with pytest.raises(Invalid, match=f"^{field}: .*{message}"):
        make_order(plant, **{field: value})


@pytest.mark.parametrize(
    ("field", "text", "instant"),
    [
        ("release", "2027-03-05", (2027, 3, 4, 23)),
        ("due", "2027-03-05", (2027, 3, 5, 23)),
        ("due", "2027-03-28", (2027, 3, 28, 22)),
        ("due", "2027-03-05T24:00", (2027, 3, 5, 23)),
        ("due", "2027-07-01 12:00", (2027, 7, 1, 10)),
        ("due", "2027-10-31T02:00+01:00", (2027, 10, 31, 1)),
    ],
)
def test_times_are_read_in_the_zone_of_the_plant(plant, field, text, instant):
    assert getattr(make_order(plant, **{field: text}), field) == datetime(*instant, tzinfo=UTC)


def test_order_may_wait_for_a_later_row(plant):
    rows = [{"reference": "SO-1", "after": ["000123"]}, {"reference": "000123", "job_type": "bracket", "quantity": 1}]
    upsert_orders(plant=plant, rows=rows, user=None)
    assert plant.orders.get(reference="SO-1").after.get().reference == "000123"


def test_cycle_of_orders_is_named(plant):
    change_order(plant, "SO-2", after=["SO-1"])
    with pytest.raises(Invalid, match=r"wait for each other: SO-. after SO-. after SO-."):
        change_order(plant, "SO-1", after=["SO-2"])


def test_renaming_hides_no_cycle(plant):
    change_order(plant, "SO-2", after=["SO-1"])
    with pytest.raises(Invalid, match="wait for each other"):
        ORDERS.save(plant, {"reference": "A", "after": ["SO-2"]}, user=None, record=plant.orders.first())


def test_order_under_way_keeps_its_job_type(plant):
    make_job_type(plant, "clip", step(saw=1))
    report(plant, "SO-1", 10, "started")
    with pytest.raises(Invalid, match="its job type cannot change"):
        change_order(plant, "SO-1", job_type="clip")


def test_steps_are_numbered_in_tens_and_sorted(plant):
    job_type = make_job_type(plant, "clip", step(saw=1), step(saw=2), step(saw=3) | {"number": 15})
    steps = job_type.routes.get().steps.all()
    assert [(s.number, s.options.get().duration_seconds) for s in steps] == [(10, 60), (15, 180), (20, 120)]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([], "routes.0.steps: Give at least one"),
        ([step(drill=1)], "routes.0.steps.0.options.0.machine: There is no machine “drill”"),
        ([step(saw=-1)], "duration_seconds: This must be at least 0"),
        ([step("saw", saw=1)], "Machine saw is listed twice"),
        ([step(saw=1), step(saw=1) | {"number": 10}], "Step 10 is listed twice"),
    ],
)
def test_bad_route_is_refused_with_its_place(plant, steps, message):
    with pytest.raises(Invalid, match=message):
        make_job_type(plant, "clip", *steps)


def test_crew_cannot_be_blocking_whichever_is_entered_first(plant):
    make_machine(plant, "robot", blocking=True)
    with pytest.raises(Invalid, match="Step 10 needs robot as a crew or tool, which it cannot be if it is blocking"):
        make_job_type(plant, "clip", step("robot", saw=1))
    make_job_type(plant, "clip", step("mill", saw=1))
    with pytest.raises(Invalid, match="blocking: Job type clip: Step 10 needs mill as a crew or tool"):
        upsert_machines(plant=plant, rows=[{"code": "mill", "blocking": True}], user=None)


def test_holiday_cannot_end_before_it_begins(plant):
    with pytest.raises(Invalid, match=r"holidays.0: The last day cannot come before the first"):
        make_calendar(plant, holidays=[{"first_day": "2027-03-02", "last_day": "2027-03-01"}])


def test_stop_is_part_of_its_machine_and_is_added_once(plant):
    saw = plant.machines.get(code="saw")
    for _ in range(2):
        [stop] = add_downtime(plant=plant, machines=[saw], start=at(1), end=at(2), user=None)
    assert plant.machines.values_list("version", "downtime").get(code="saw") == (2, stop.pk)
    delete_downtime(downtime=stop, user=None)
    assert plant.machines.values_list("version", "downtime").get(code="saw") == (3, None)


def test_bad_stop_is_refused(plant):
    with pytest.raises(Invalid, match="end: The end must come after the start"):
        add_downtime(plant=plant, machines=plant.machines.all(), start=at(1), end=at(1), user=None)
    with pytest.raises(Invalid, match="of this plant"):
        add_downtime(plant=plant, machines=make_shop().machines.all(), start=at(1), end=at(2), user=None)
