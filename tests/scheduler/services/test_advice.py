"""Advice. The shop works weekdays from 08:00 to 16:00, and the mill has six days of work that is due on Sunday."""

import pytest

from scheduler.errors import Conflict
from scheduler.services.runs.advice import apply_advice, request_advice
from scheduler.services.runs.publishing import publish_run
from tests.factories import (
    at,
    make_calendar,
    make_delivery,
    make_item,
    make_job_type,
    make_machine,
    make_order,
    make_person,
    make_plant,
    step,
    takes,
)
from tests.run_factories import make_run, solve_here, work_off
from tests.scheduler.api.client import Api, expect

pytestmark = pytest.mark.django_db
HOUR = 3600


@pytest.fixture
def plant(time_machine):
    time_machine.move_to(at(), tick=False)
    plant = make_plant("works")
    make_calendar(plant)
    for code in ("mill", "lathe"):
        make_machine(plant, code, calendar="days")
    return plant


def six_days_of(plant, *steps):
    make_job_type(plant, "bracket", *steps)
    for _ in range(6):
        make_order(plant, due=at(day=6))


def advice_for(plant):
    publish_run(run=make_run(plant), user=None)
    advice = request_advice(plant=plant, user=None)
    work_off()
    advice.refresh_from_db()
    return advice


def test_overtime_comes_with_its_people_and_applying_it_saves_what_it_claims(plant):
    make_person(plant, "ann", "milling", calendar="days")
    six_days_of(plant, step({"skill": "milling"}, mill=480))
    advice = advice_for(plant)
    best = advice.options.first()
    assert best.summary == "Work mill on Saturday 6 March, 08:00 to 16:00, with ann"
    assert (best.hours, best.late_orders_saved, best.lateness_saved_seconds) == (8, 1, 40 * HOUR)

    draft = solve_here(apply_advice(option=best, user=None))
    assert (draft.kind, draft.late_orders, advice.run.tardiness_seconds) == ("advice", 0, 40 * HOUR)
    assert (plant.machines.get(code="mill").overtime.count(), plant.people.get().overtime.count()) == (1, 1)
    with pytest.raises(Conflict, match="already been applied"):
        apply_advice(option=best, user=None)


def test_one_more_unit_is_offered_too_and_ranks_by_its_hours(plant):
    six_days_of(plant, step(mill=480))
    overtime, _sunday, unit = advice_for(plant).options.all()
    assert (overtime.kind, unit.kind, unit.hours) == ("overtime", "unit", 48)
    assert solve_here(apply_advice(option=unit, user=None)).late_orders == 0
    assert plant.machines.get(code="mill").capacity == 2
    with pytest.raises(Conflict, match="do not add up"):
        apply_advice(option=overtime, user=None)


def test_a_second_skill_helps_where_work_waits_for_people(plant):
    make_person(plant, "ann", "cutting", calendar="days")
    make_person(plant, "bob", "sweeping", calendar="days")
    six_days_of(plant, step({"skill": "cutting"}, mill=480, lathe=480))
    option = advice_for(plant).options.get(kind="skill")
    assert option.summary == "Let bob also do cutting"
    assert solve_here(apply_advice(option=option, user=None)).late_orders == 0


def test_a_delivery_is_brought_forward_over_rest(plant):
    make_item(plant, "casting")
    make_delivery(plant, "PO-7", "casting", 1, at(8, day=3))
    make_job_type(plant, "bracket", step(mill=60) | takes(casting=1))
    make_order(plant, due=at(9, day=2))
    api = Api("planner")
    expect(409, api.post("advice/"))
    publish_run(run=make_run(plant), user=None)
    address = f"advice/{expect(202, api.post('advice/'))['id']}/"
    work_off()
    [option] = api.read(address)["options"]
    assert (option["summary"], option["hours"]) == ("Have PO-7 (casting) delivered on Wednesday 3 March", 24)
    [option] = expect(200, api.post(f"{address}apply/"))["options"]
    work_off()
    assert api.read(f"runs/{option['run']}/")["late_orders"] == 0


def test_what_a_better_sequence_saves_is_credited_to_no_remedy(plant):
    # The published plan is late only because it was made before the last order's due date was known.
    make_job_type(plant, "bracket", step(mill=480))
    for _ in range(6):
        order = make_order(plant)
    publish_run(run=make_run(plant), user=None)
    plant.orders.filter(pk=order.pk).update(due=at(day=6))
    make_machine(plant, "spare")
    advice = request_advice(plant=plant, user=None)
    work_off()
    advice.refresh_from_db()
    assert (advice.state, advice.late_orders, advice.options.count()) == ("succeeded", 0, 0)


def test_weekly_downtime_is_opened_like_a_calendar_and_a_breakdown_is_not(plant):
    weekends = [{"start": at(16, day=4 + 7 * week), "end": at(8, day=7 + 7 * week)} for week in range(4)]
    make_machine(plant, "press", downtime=[{"start": at(8, day=1), "end": at(8, day=2)}, *weekends])
    make_job_type(plant, "bracket", step(press=5 * 1440 - 24 * 60))
    make_order(plant, due=at(day=6))
    options = advice_for(plant).options.filter(kind="overtime")
    assert sorted(option.change["hours"]["day"] for option in options) == ["2027-03-06", "2027-03-07"]
    assert solve_here(apply_advice(option=options.first(), user=None)).late_orders == 0
