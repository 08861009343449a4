"""Ann works early and Bob late. Both can turn, and a shaft takes ten hours of turning."""

import pytest
import time_machine

from scheduler.services.records.people import PEOPLE
from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import send, visit
from tests.factories import at, make_calendar, make_job_type, make_order, make_person, make_shop, step
from tests.run_factories import make_run, solve_here

PAGE = "/plants/works/people/"


@pytest.fixture(autouse=True)
def monday():
    with time_machine.travel(at(5)):
        yield


@pytest.fixture
def plant(monday, planner):
    plant = make_shop("works", orders=0)
    make_calendar(plant, "early", "06:00", "14:00")
    make_calendar(plant, "late", "14:00", "02:00")
    make_person(plant, "Ann", "Turning", calendar="early")
    make_person(plant, "Bob", "Turning", calendar="late")
    make_job_type(plant, "shaft", step({"skill": "Turning"}, mill=600))
    make_order(plant, "S", "shaft")
    publish_run(run=make_run(plant, start=at(6)), user=None)
    return plant


def skills(plant):
    return {row["code"]: row["skills"] for row in PEOPLE.rows(plant)}


def day_of(client, plant, code):
    return visit(client, f"{PAGE}{plant.people.get(code=code).pk}/day/").text


def test_matrix_saves_only_the_ticks_that_were_changed(client, plant):
    ann, bob = plant.people.values_list("pk", flat=True)
    old_page = visit(client, PAGE)
    visit(client, PAGE).submit({f"new.{ann}": "on"}, new_skill="Welding")
    old_page.submit({f"skills.{bob}": None})
    assert skills(plant) == {"Ann": ["Turning", "Welding"], "Bob": []}
    assert "tick who has it" in visit(client, PAGE).submit(new_skill="Painting").text


def test_each_person_sees_their_stints_and_the_handover(client, plant):
    assert "06:00–14:00 mill S lot 1 1 × shaft · step 10 Hand over to Bob" in day_of(client, plant, "Ann")
    assert "14:00–16:00 mill S lot 1 1 × shaft · step 10 Take over from Ann" in day_of(client, plant, "Bob")


def test_off_sick_lasts_to_the_end_of_the_night_shift_and_replans(client, plant):
    bob = plant.people.get(code="Bob")
    for _ in range(2):
        assert "Bob is away until Tue 2 Mar 02:00" in send(client, f"{PAGE}{bob.pk}/sick/", {}).text
    assert bob.absences.count() == 1
    [turning] = solve_here(plant.runs.first()).operations.all()
    assert ({stint.person for stint in turning.stints}, turning.end) == ({"Ann"}, at(8, day=1))


def test_absence_is_entered_on_the_persons_page(client, plant):
    ann = plant.people.get(code="Ann")
    leave = {"absences.0": "", "absences.0.start": "2027-03-01", "absences.0.end": "2027-03-02"}
    assert "Away to Tue 2 Mar" in visit(client, f"{PAGE}{ann.pk}/").submit(leave).text
    assert "Away from Mon 1 Mar 00:00 until Tue 2 Mar" in day_of(client, plant, "Ann")


def test_day_without_work_leads_to_the_next_that_has_some(client, plant):
    page = visit(client, f"{PAGE}{plant.people.get(code='Ann').pk}/day/?day=2027-02-26")
    assert [tag["href"] for _, tag in page.tags if "?day=" in tag.get("href", "")] == [
        "?day=2027-02-25",
        "?day=2027-03-01",
    ]
