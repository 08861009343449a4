from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest

from scheduler.models import Downtime
from scheduler.services.records.changeovers import changeover_times
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.job_types import JOB_TYPES, job_type_row
from scheduler.services.records.machines import MACHINES
from tests.dashboard.pages import send, visit
from tests.factories import make_calendar, make_item, make_job_type, make_machine, make_person, make_shop, step

pytestmark = pytest.mark.usefixtures("planner")

PLANT = "/plants/works"


def changeovers(machine):
    return changeover_times([machine]).get(machine.pk, {})


def test_editing_a_machine_keeps_its_changeovers_and_downtime(client, shop):
    make_calendar(shop)
    stop = {"start": "2027-03-01T08:00", "end": "2027-03-01T09:00"}
    pair = {"from_family": "a", "to_family": "b", "duration_seconds": 60}
    oven = make_machine(shop, "oven", changeovers=[pair], downtime=[stop])
    visit(client, f"{PLANT}/machines/{oven.pk}/").submit(calendar="days", capacity=3, blocking="on")
    oven = shop.machines.get(pk=oven.pk)
    assert (oven.calendar.code, oven.capacity, oven.blocking, oven.updated_by.username) == ("days", 3, True, "paula")
    assert (len(changeovers(oven)), oven.downtime.count()) == (1, 1)


def test_a_copy_of_a_machine_has_its_changeovers(client, shop):
    oven = make_machine(shop, "oven", changeovers=[{"from_family": "a", "to_family": "b", "duration_seconds": 60}])
    visit(client, f"{PLANT}/machines/add/?copy={oven.pk}").submit(code="twin")
    assert changeovers(shop.machines.get(code="twin")) == {("a", "b"): 60}


def test_deleting_something_in_use_says_what_uses_it(client, shop):
    calendar = make_calendar(shop)
    spare = make_machine(shop, "spare", calendar="days")
    saw, bracket = shop.machines.get(code="saw"), shop.job_types.get()
    assert "used by job type bracket" in visit(client, f"{PLANT}/machines/{saw.pk}/").delete().text
    assert "used by order SO-1, order SO-2" in visit(client, f"{PLANT}/job-types/{bracket.pk}/").delete().text
    assert "used by machine spare" in visit(client, f"{PLANT}/calendars/{calendar.pk}/").delete().text
    assert "Machine spare is deleted." in visit(client, f"{PLANT}/machines/{spare.pk}/").delete().text
    assert "Calendar days is deleted." in visit(client, f"{PLANT}/calendars/{calendar.pk}/").delete().text


def test_a_record_of_another_plant_is_not_found(client, shop):
    machine = make_shop("other").machines.first()
    for address in (f"machines/{machine.pk}/", f"machines/add/?copy={machine.pk}", "machines/add/?copy=x"):
        assert client.get(f"{PLANT}/{address}").status_code == 404
    assert client.post(f"{PLANT}/machines/{machine.pk}/delete/", {"version": 1}).status_code == 404


def test_a_calendar_takes_a_night_shift_and_a_holiday(client, shop):
    night = {"shifts.1": "", "shifts.1.weekdays": [6], "shifts.1.start": "22", "shifts.1.end": "6.30"}
    holiday = {"holidays.0": "", "holidays.0.first_day": "2099-12-25", "holidays.0.name": "Christmas"}
    page = visit(client, f"{PLANT}/calendars/add/").submit(night | holiday, code="mixed")
    calendar = shop.calendars.get()
    assert list(calendar.shifts.values_list("weekday", "start", "end"))[-2:] == [
        (4, time(6), time(14)),
        (6, time(22), time(6, 30)),
    ]
    assert calendar.holidays.get().last_day == date(2099, 12, 25)
    assert "Sat No shift Sun 22:00–06:30" in page.text
    assert ("span", {"style": "left: 0.00%; width: 27.08%"}) in page.tags  # Monday until 06:30.
    visit(client, f"{PLANT}/calendars/{calendar.pk}/").submit()
    assert shop.calendars.get().version == 1


@pytest.fixture
def intricate(shop):
    """A job type that uses everything a route can say."""
    make_machine(shop, "crew", capacity=2)
    exact = {"machine": "saw", "duration_seconds": 7_200, "per_piece_seconds": Decimal("0.333333333333333333333333")}
    make_item(shop, "bar", unit="m")
    make_person(shop, "P1", "turning")
    needs = ["crew", {"skill": "turning", "share": 0.5}, {"skill": "turning", "during": "changeover"}]
    rules = {"send_ahead": 2, "planned_scrap": 0.125, "spread": 0, "components": [{"item": "bar", "per_piece": 0.25}]}
    first = [step(*needs, wait=90, pausable=False, saw=(5, 0.5), mill=7) | rules, {"number": 15, "options": [exact]}]
    first.append({"untimed": True, "options": [{"machine": "mill"}]})
    routes = [{"name": "usual", "steps": first}, {"any_order": True, "steps": [step(mill=0), step(saw=1.5)]}]
    return JOB_TYPES.save(shop, {"code": "gear", "family": "steel", "lot_size": 5, "routes": routes}, user=None)


def test_the_route_editor_holds_everything_and_loses_nothing(client, shop, intricate):
    visit(client, f"{PLANT}/job-types/add/?copy={intricate.pk}").submit(code="twin")
    assert job_type_row(shop.job_types.get(code="twin")) == job_type_row(intricate) | {"code": "twin"}


def test_a_fault_deep_in_a_route_is_shown_at_its_step(client, shop, intricate):
    editor = visit(client, f"{PLANT}/job-types/{intricate.pk}/")
    page = editor.submit({"routes.1.steps.1.options.0.duration_seconds": "soon"})
    invalid = [attributes["name"] for _, attributes in page.tags if "aria-invalid" in attributes]
    assert invalid == ["routes.1.steps.1.options.0.duration_seconds"]
    assert "Nothing was saved." in page.text
    page = editor.submit({"routes.0.steps.0.options.1.machine": "saw", "routes.1.steps.1.number": 10})
    assert page.text.index("Machine saw is listed twice.") < page.text.index("Step 10 is listed twice.")
    assert shop.job_types.get(pk=intricate.pk).version == 1


def test_the_history_names_the_step_that_changed(client, shop, intricate):
    visit(client, f"{PLANT}/job-types/{intricate.pk}/").submit({"routes.1.steps.1.options.0.duration_seconds": "4"})
    assert ("paula Job type gear Routes route 2, step 20 on saw (1.5 min) → route 2, step 20 on saw (4 min") in visit(
        client, f"{PLANT}/changes/?kind=job+type&q=PAULA"
    ).text


def test_the_changeover_matrix_is_saved_and_lent_to_another_machine(client, shop):
    make_job_type(shop, "hinge", step(saw=1, mill=1), family="brass")
    saw, mill = shop.machines.get(code="saw"), shop.machines.get(code="mill")
    matrix = visit(client, f"{PLANT}/changeovers/?machine={saw.pk}")
    make_job_type(shop, "axle", step(saw=1))  # A new first family must not shift the cells of the open page.
    assert "From brass to bracket: “-5” is less than no time." in matrix.submit({"1.0": "-5"}).text
    matrix.submit({"0.1": "20", "1.0": "1.5 h"})
    assert changeovers(saw) == {("bracket", "brass"): 1_200, ("brass", "bracket"): 5_400}
    assert "changed by paula" in matrix.submit({"0.1": "1"}).text
    visit(client, f"{PLANT}/changeovers/?machine={mill.pk}&like={saw.pk}").submit({"0.1": ""})
    assert changeovers(mill) == {("brass", "bracket"): 5_400}


def test_saving_one_page_of_a_large_matrix_keeps_the_others(client, shop):
    pairs = [{"from_family": f"f{n:02}", "to_family": "bracket", "duration_seconds": 60} for n in range(45)]
    saw = MACHINES.save(shop, {"changeovers": pairs}, user=None, record=shop.machines.get(code="saw"))
    page = visit(client, f"{PLANT}/changeovers/?page=2")
    assert "are saved" in page.submit({"0.0": ""}).text
    assert set(changeovers(saw)) == {(f"f{n:02}", "bracket") for n in range(45)} - {(page.rows[0], "bracket")}


def test_a_breakdown_is_entered_extended_and_deleted(client, shop):
    saw = shop.machines.get(code="saw")
    form = visit(client, f"{PLANT}/downtime/add/?machine={saw.pk}")
    assert "The end must come after the start." in form.submit(end="2020-01-01").text
    assert "Choose a machine" in form.submit(end="2099-01-01", machines=None).text
    assert "saw Down now" in form.submit(end="2099-01-01", end_time="8", reason="Belt").text
    assert "Down now" in visit(client, f"{PLANT}/machines/?q=saw").text
    editor = visit(client, f"{PLANT}/downtime/{saw.downtime.get().pk}/")
    assert "The end must come after the start." in editor.submit(end="2020-01-01").text
    listed = editor.submit(end_time="")
    assert "changed or deleted in the meantime" in editor.submit(end_time="9").text
    assert saw.downtime.get().end == datetime(2099, 1, 1, 23, tzinfo=UTC)
    assert "No downtime ahead" in listed.delete().text


def test_downtime_of_another_plant_is_out_of_reach(client, shop):
    other = make_shop("other")
    [stop] = add_downtime(
        plant=other, machines=[other.machines.first()], start="2099-01-01", end="2099-01-02", user=None
    )
    assert send(client, f"{PLANT}/downtime/{stop.pk}/delete/", {}).status == 404
    send(client, f"{PLANT}/downtime/add/", {"machines": stop.machine_id, "start": "2098-01-01", "end": "2098-01-01"})
    assert list(Downtime.objects.all()) == [stop]
