"""Entering items, deliveries, bills, people and rotas."""

import pytest

from scheduler.errors import InUse, Invalid
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.order_search import orders_matching
from scheduler.services.records.people import PEOPLE, add_absence
from scheduler.services.records.plants import copy_plant, delete_plant, update_plant
from tests.factories import (
    at,
    change_machine,
    make_calendar,
    make_delivery,
    make_item,
    make_job_type,
    make_order,
    make_person,
    make_shop,
    step,
    takes,
)

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant(time_machine):
    """A pump takes a rotor, which takes two bearings. Those are bought."""
    time_machine.move_to(at(12), tick=False)
    plant = make_shop(orders=1)
    for code in ("pump", "rotor"):
        make_item(plant, code)
    make_item(plant, "bearing", 100, counted_at=at(8), lead_time_days=10)
    make_job_type(plant, "rotor", step({"skill": "turning"}, mill=5) | takes(bearing=2))
    make_job_type(plant, "pump", step(mill=5) | takes(rotor=1))
    make_delivery(plant, "PO-77", "bearing", 50, at(day=3))
    make_person(plant, "P1", "Turning", "setting", calendar=make_calendar(plant).code)
    make_order(plant, "P-1", "pump", customer="Harbour", notes="Paint it blue")
    return plant


def change(kind, plant, key, **fields):
    return kind.save(plant, fields, None, kind.named(plant, key, field=""))


def test_a_bill_that_contains_itself_is_refused_by_name(plant):
    with pytest.raises(Invalid, match="The bill of bearing contains itself: bearing takes pump takes rotor takes bea"):
        make_job_type(plant, "bearing", step(saw=1) | takes(pump=1))
    make_job_type(plant, "kit", step(saw=1) | takes(pump=1))
    with pytest.raises(Invalid, match="code: The bill of kit contains itself"):
        change(ITEMS, plant, "bearing", code="kit")
    with pytest.raises(Invalid, match="code: The bill of bearing contains itself"):
        change(JOB_TYPES, plant, "kit", code="bearing")


def test_an_item_and_the_job_type_that_makes_it_share_code_and_unit(plant):
    rotor = change(JOB_TYPES, plant, "rotor", code="impeller", unit="kg")
    assert (rotor.item.code, rotor.item.unit) == ("impeller", "kg")
    assert JOB_TYPES.rows(plant)[2]["routes"][0]["steps"][0]["components"][0]["item"] == "impeller"
    assert change(ITEMS, plant, "impeller", code="wheel").job_type.code == "wheel"

    with pytest.raises(Invalid, match="already another item bearing"):
        change(JOB_TYPES, plant, "wheel", code="bearing")
    make_item(plant, "glue", unit="l")
    with pytest.raises(Invalid, match="unit: The item glue is counted in l"):
        make_job_type(plant, "glue", step(saw=1), unit="kg")
    assert make_job_type(plant, "GLUE", step(saw=1)).unit == "l"
    assert plant.items.get(code="glue").job_type.code == "GLUE"


def test_a_count_holds_from_its_time_and_an_older_list_does_not_replace_it(plant, settings):
    settings.PETRISHOP_MAX_CLOCK_DRIFT_SECONDS = 300

    def count(**fields):
        ITEMS.upsert(plant, [{"code": "bearing", **fields}], None, False)
        item = plant.items.get(code="bearing")
        return item.counted_stock, item.counted_at

    assert count(name="Bearing") == count(stock=100) == count(stock=120, counted_at=at(7)) == (100, at(8))
    assert count(stock=90, counted_at=at(9)) == (90, at(9))
    assert count(stock=80) == (80, at(12))
    with pytest.raises(Invalid, match="cannot lie in the future"):
        count(stock=1, counted_at=at(15))


def test_a_received_delivery_stays_so_in_an_old_list(plant):
    listed = DELIVERIES.rows(plant)
    assert change(DELIVERIES, plant, "PO-77", received=True).received_at == at(12)
    assert DELIVERIES.upsert(plant, listed, None, False).unchanged == 1
    assert change(DELIVERIES, plant, "PO-77", received=False).received_at is None


def test_an_item_in_use_cannot_be_deleted_but_its_plant_can(plant):
    with pytest.raises(InUse, match="bearing is used by job type rotor, delivery PO-77"):
        ITEMS.delete(plant, [plant.items.get(code="bearing")], None)
    delete_plant(plant=plant)


def test_a_copy_of_the_plant_has_all_of_it(plant):
    add_absence(person=plant.people.get(), start="2027-03-02", end="2027-03-02", reason="Sick", user=None)
    copy = copy_plant(plant=plant, data={"code": "copy"}, user=None)

    for kind in (ITEMS, DELIVERIES, PEOPLE, JOB_TYPES):
        assert kind.rows(copy) == kind.rows(plant)
    assert PEOPLE.rows(copy)[0]["skills"] == ["turning", "setting"]
    assert copy.items.get(code="rotor").job_type.plant == copy


@pytest.mark.parametrize("text", ["harb", "BLUE", "po-77"])
def test_an_order_is_found_by_customer_notes_or_a_delivery_at_any_depth(plant, text):
    assert [order.reference for order in plant.orders.filter(orders_matching(text))] == ["P-1"]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([step(saw=1) | {"send_ahead": 5, "max_wait_seconds": 60}], "both send pieces ahead and have a longest wait"),
        ([step({"skill": "turning", "share": 2}, saw=1)], "For two people, list the skill twice"),
        ([step({"machine": "mill", "during": "changeover"}, saw=1)], "can need a skill, but not a crew"),
        ([step({"machine": "mill", "skill": "turning"}, saw=1)], "either a machine or a skill"),
        ([step(saw=1) | {"planned_scrap": 1}], "planned_scrap: This must be less than 1"),
        ([step(saw=1) | takes(bearing=0)], "Say how much it takes"),
        ([step(saw=1) | takes(baering=1)], "Did you mean bearing"),
    ],
)
def test_impossible_steps_are_refused(plant, steps, message):
    with pytest.raises(Invalid, match=message):
        make_job_type(plant, "new", *steps)


def test_a_rule_is_refused_whichever_of_two_is_entered_second(plant):
    make_job_type(plant, "new", step(mill=1) | {"send_ahead": 5}, step(saw=1))
    with pytest.raises(Invalid, match="Step 20 cannot run on saw if that is blocking: step 10 sends pieces ahead"):
        change_machine(plant, "saw", blocking=True)
    with pytest.raises(Invalid, match="Step 10 cannot send pieces ahead while the plant keeps one sequence"):
        update_plant(plant=plant, data={"permutation": True}, user=None)


def test_a_repeating_cycle_refuses_on_entry_what_no_run_could_take():
    line = make_shop(objective="cycle_time", permutation=True)
    with pytest.raises(Invalid, match="Step 10 cannot have a wait while the plant's goal is the shortest repeating"):
        make_job_type(line, "new", step(saw=1, wait=5), step(mill=1))
    with pytest.raises(Invalid, match="saw cannot have changeovers while"):
        change_machine(line, "saw", default_changeover_seconds=60)
    with pytest.raises(Invalid, match="after: An order cannot wait for another while"):
        make_order(line, after=["SO-1"])

    line = update_plant(plant=line, data={"objective": "makespan"}, user=None)
    make_order(line, "SO-3", after=["SO-1"])
    with pytest.raises(Invalid, match="objective: Order SO-3: An order cannot wait for another"):
        update_plant(plant=line, data={"objective": "cycle_time"}, user=None)


def test_a_rota_needs_its_start_and_enough_weeks(plant):
    shifts = [{"weekday": 0, "start": "06:00", "end": "14:00", "week": 1}]
    with pytest.raises(Invalid, match="rota_weeks: A shift is in a week beyond the rota's 1"):
        make_calendar(plant, "rota", shifts=shifts)
    with pytest.raises(Invalid, match="rota_start: Give a day"):
        make_calendar(plant, "rota", shifts=shifts, rota_weeks=2)
