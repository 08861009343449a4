"""What is entered is stored as it was meant, and an old list undoes nothing that has happened since."""

from datetime import timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from scheduler.errors import Invalid
from scheduler.instants import due_day
from scheduler.models import Machine
from scheduler.services.floor.undo import undo_progress
from scheduler.services.records.downtime import add_downtime, end_downtime
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.machines import MACHINES, upsert_machines
from scheduler.services.records.orders import upsert_orders
from scheduler.services.records.plants import copy_plant, update_plant
from tests.factories import at, change_order, make_job_type, make_machine, make_order, make_shop, report, step

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant(time_machine):
    time_machine.move_to(at(12))
    return make_shop()


@pytest.mark.parametrize(("quantity", "unit", "kg"), [(500, "g", "0.5"), (2, "Tonnes", "2000"), (3, "KG", "3")])
def test_an_orders_quantities_are_converted_to_its_job_types_unit(plant, quantity, unit, kg):
    make_job_type(plant, "paint", step(mill=(0, 1)), unit="kg")
    row = {"reference": "P", "job_type": "paint", "quantity": quantity, "lot_size": quantity, "unit": unit}

    assert upsert_orders(plant=plant, rows=[row], user=None).created == 1
    assert upsert_orders(plant=plant, rows=[row], user=None).unchanged == 1
    order = plant.orders.get(reference="P")
    assert (order.quantity, order.lot_size, order.quantity_unit.lower()) == (Decimal(kg), Decimal(kg), "kg")


def test_only_the_amounts_in_the_row_are_in_its_unit_and_other_kinds_are_refused(plant):
    make_job_type(plant, "paint", step(mill=(0, 1)), unit="kg")
    make_order(plant, "P", "paint", 2)
    order = change_order(plant, "P", completed_quantity=250, unit="g")

    assert (order.quantity, order.completed_quantity) == (2, Decimal("0.25"))
    with pytest.raises(Invalid, match="unit: The times of paint are for one kg, and m cannot be converted"):
        change_order(plant, "P", unit="m")
    with pytest.raises(Invalid, match="quantity: In kg this is too small"):
        change_order(plant, "P", quantity=0.1, unit="mg")


def test_a_job_types_unit_cannot_change_under_its_open_orders(plant):
    paint = make_job_type(plant, "paint", step(mill=(0, 1)))
    make_order(plant, "P", "paint", 500, unit="g")
    with pytest.raises(Invalid, match="paint has order P in g, which would be taken for kg"):
        JOB_TYPES.save(plant, {"unit": "kg"}, None, paint)
    assert JOB_TYPES.save(plant, {"unit": "g"}, None, paint).unit == "g"


def test_orders_that_a_release_stored_in_another_unit_are_converted(plant):
    make_job_type(plant, "paint", step(mill=(0, 1)), step(saw=1), unit="kg")
    make_order(plant, "P", "paint", 500, lot_size=250)
    for good in (50, 100):
        report(plant, "P", 10, "started", at(minute=good), good_quantity=good)
    plant.orders.filter(reference="P").update(unit="g")
    import_module("scheduler.migrations.0018_order_units").convert_orders(apps, None)

    order = plant.orders.get(reference="P")
    assert (order.quantity, order.lot_size, order.quantity_unit) == (0.5, 0.25, "kg")
    assert order.progress.get().good_quantity == Decimal("0.1")
    undo_progress(progress=order.progress.get(), user=None)
    assert order.progress.get().good_quantity == Decimal("0.05")


def test_a_step_needs_a_time_unless_it_says_why_it_has_none(plant):
    make_machine(plant, "slot", blocking=True)
    bare = {"options": [{"machine": "saw"}]}
    with pytest.raises(Invalid, match=r"routes\.0\.steps\.0\.options\.0\.duration_seconds: Give a time"):
        make_job_type(plant, "a", bare)

    steps = [step(saw=0), bare | {"wait_seconds": 60}, {"options": [{"machine": "slot"}]}, bare | {"untimed": True}]
    stored = JOB_TYPES.row(make_job_type(plant, "a", *steps, step(saw=1) | {"untimed": True}))
    assert [each["untimed"] for each in stored["routes"][0]["steps"]] == [False, False, False, True, False]


def test_names_match_in_any_case(plant):
    assert upsert_machines(plant=plant, rows=[{"code": "SAW", "capacity": 2}], user=None).updated == 1
    assert plant.machines.get(code="saw").capacity == 2
    with pytest.raises(Invalid, match="The machine saw already exists"):
        make_machine(plant, "Saw")
    with pytest.raises(Invalid, match="row 1, code: “OVEN” is repeated"):
        upsert_machines(plant=plant, rows=[{"code": "oven"}, {"code": "OVEN"}], user=None)

    first = make_job_type(plant, "a", step(SAW=1), family="Steel")
    assert make_job_type(plant, "b", step(saw=1), family="STEEL").family == first.family
    assert make_order(plant, "X", "BRACKET", after=["so-1"]).after.get().reference == "SO-1"


def test_a_plant_that_already_has_both_spellings_keeps_them_apart(plant):
    Machine.objects.create(plant=plant, code="SAW")
    rows = [{"code": "SAW", "capacity": 3}, {"code": "saw", "capacity": 2}]
    upsert_machines(plant=plant, rows=rows, user=None)
    copy = copy_plant(plant=plant, data={"code": "copy"}, user=None)

    assert dict(copy.machines.values_list("code", "capacity")) == {"SAW": 3, "saw": 2, "mill": 1}


def test_an_old_machine_list_neither_deletes_nor_reopens_a_breakdown(plant):
    service = {"start": at(day=3), "end": at(day=4)}
    upsert_machines(plant=plant, rows=[{"code": "saw", "downtime": [service]}], user=None)
    saw = plant.machines.get(code="saw")
    [breakdown] = add_downtime(plant=plant, machines=[saw], start=at(9), reason="Belt", user=None)
    while_broken = MACHINES.rows(plant)

    [entry] = upsert_machines(plant=plant, rows=[{"code": "saw", "downtime": []}], user=None).entries
    assert list(saw.downtime.all()) == [breakdown]
    assert entry.notes == ["saw keeps “Belt” from 2027-03-01 09:00, which is not in the list."]

    end_downtime(downtime=breakdown, end=at(11), user=None)
    upsert_machines(plant=plant, rows=while_broken, user=None)
    assert list(saw.downtime.values_list("end", flat=True)) == [at(11), at(day=4)]


def test_an_old_order_list_does_not_reopen_what_the_floor_has_finished(plant):
    report(plant, "SO-1", 20, "done")
    change_order(plant, "SO-2", status="done")

    assert change_order(plant, "SO-1", status="open", quantity=1, completed_quantity=0).status == "done"
    assert change_order(plant, "SO-2", status="open").finished_at is None
    assert change_order(plant, "SO-1", status="open", quantity=2).status == "open"
    assert abs(change_order(plant, "SO-2", status="done").finished_at - timezone.now()) < timedelta(minutes=1)


def test_whole_days_stay_whole_days_in_another_time_zone(plant):
    change_order(plant, "SO-1", due="2027-03-05", release="2027-03-02")
    change_order(plant, "SO-2", due="2027-03-05T14:00")
    plant = update_plant(plant=plant, data={"time_zone": "America/Chicago"}, user=None)

    by_day, by_hour = plant.orders.all()
    assert str(due_day(by_day.due, plant.zone)) == "2027-03-05"
    assert by_day.release == at(6, day=1)
    assert (by_hour.due, by_hour.version, by_day.version) == (at(14, day=4), 2, 3)


def test_an_erps_id_is_unique_and_two_records_may_trade_theirs(plant):
    def link(**ids):
        rows = [{"reference": f"SO-{name[1]}", "erp_id": value} for name, value in ids.items()]
        upsert_orders(plant=plant, rows=rows, user=None)

    link(o1="7", o2="8")
    link(o1="8", o2="7")
    with pytest.raises(Invalid, match="erp_id: The order SO-2 already has this id"):
        link(o1="7")
