"""The forms take what a planner types as it was meant."""

from datetime import date, time
from decimal import Decimal

import pytest

from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.orders import ORDERS
from tests.dashboard.pages import send, visit
from tests.factories import at, change_order, make_item, make_job_type, make_machine, make_person, make_plant, step

pytestmark = pytest.mark.usefixtures("planner")

PLANT = "/plants/works"


def send_step(client, step, fields):
    page = visit(client, f"{PLANT}/")
    [shown] = [form for _, form in page.forms if form.get("step") == [step]]
    return send(client, f"{PLANT}/", shown | {f"{step}-{name}": value for name, value in fields.items()})


@pytest.mark.parametrize(
    ("start", "end", "hours"),
    [
        ("8", "4:30", "08:00 16:30"),
        ("8 am", "4:30 pm", "08:00 16:30"),
        ("6", "6", "06:00 18:00"),
        ("8", "04:30", "08:00 04:30"),
        ("22", "6", "22:00 06:00"),
        ("4 p.m.", "12 AM", "16:00 00:00"),
    ],
)
def test_hours_are_read_as_people_write_them(client, shop, start, end, hours):
    visit(client, f"{PLANT}/calendars/add/").submit({"shifts.0.start": start, "shifts.0.end": end}, code="days")
    shift = shop.calendars.get().shifts.first()
    assert f"{shift.start:%H:%M} {shift.end:%H:%M}" == hours


def test_the_first_hours_open_as_they_were_saved_and_leave_later_choices_alone(client):
    plant = make_plant("works")
    send_step(client, "hours", {"start": "7", "end": "3:30"})
    oven = make_machine(plant, "oven")
    send_step(client, "hours", {"weekdays": [0]})
    assert list(plant.calendars.get().shifts.values_list("weekday", "start", "end")) == [(0, time(7), time(15, 30))]
    assert plant.machines.get(pk=oven.pk).calendar is None

    [old_form] = [form for _, form in visit(client, f"{PLANT}/").forms if form.get("step") == ["hours"]]
    two_shifts = [{"weekday": 0, "start": "06:00", "end": "14:00"}, {"weekday": 0, "start": "14:00", "end": "22:00"}]
    CALENDARS.save(plant, {"shifts": two_shifts}, None, plant.calendars.get())
    assert "Set the hours" not in visit(client, f"{PLANT}/").text
    assert "other shifts by now" in send(client, f"{PLANT}/", old_form).text
    assert plant.calendars.get().shifts.count() == 2


def test_days_are_working_days_in_the_first_steps_and_a_step_needs_a_time(client, shop):
    first = {"code": "door", "machine_1": "saw"}
    assert "Give a time per lot or per piece" in send_step(client, "job_type", first).text
    assert "in hours or minutes" in send_step(client, "job_type", first | {"per_piece_seconds_1": "2 Tage"}).text
    send_step(client, "job_type", first | {"duration_seconds_1": "5 days + 2 h"})
    option = shop.job_types.get(code="door").routes.get().steps.get().options.get()
    assert (option.working_days, option.duration_seconds) == (5, 7200)


def test_the_route_editor_offers_skills_and_components_only_where_there_are_some(client, shop):
    address = f"{PLANT}/job-types/{shop.job_types.get().pk}/"
    assert not {"Skill", "Component"} & set(visit(client, address).text.split())
    make_item(shop, "bar")
    make_person(shop, "P1", "sawing")
    editor = visit(client, address)
    assert {"Skill", "Component"} <= set(editor.text.split())

    typed = {"needs.0": "", "needs.0.skill": "sawing", "needs.0.during": "setup", "planned_scrap": "2.5 %"}
    typed |= {"components.0": "", "components.0.item": "BAR", "components.0.per_piece": "0.4", "number": 30}
    editor.submit({f"routes.0.steps.0.{name}": value for name, value in typed.items()})
    _, sawing = JOB_TYPES.rows(shop)[0]["routes"][0]["steps"]
    assert (sawing["key"], sawing["planned_scrap"]) == (10, Decimal("0.025"))
    assert sawing["needs"] == [{"skill": "sawing", "share": 1, "during": "setup"}]
    assert sawing["components"] == [{"item": "bar", "per_piece": Decimal("0.4"), "per_lot": 0}]
    assert "with the skill sawing for the setup, taking bar (0.4 a piece), losing 2.5%" in visit(client, address).text


def test_a_rota_is_entered_and_drawn_from_this_week_on(client, shop, time_machine, planner):
    time_machine.move_to(at(day=8))
    client.force_login(planner)
    lates = {"": "", ".weekdays": [0], ".start": "14", ".end": "22", ".week": 1, ".valid_until": "2027-06-30"}
    typed = {f"shifts.1{name}": value for name, value in lates.items()} | {"shifts.0.week": 0, "code": "rota"}
    form = visit(client, f"{PLANT}/calendars/add/")
    assert "beyond the rota's 1" in form.submit(typed).text
    typed |= {"rota_weeks": 2, "rota_start": "2027-03-01"}
    refused = form.submit(typed | {"shifts.1.valid_from": "2027-07-01"})
    assert [tag["name"] for _, tag in refused.tags if "aria-invalid" in tag] == ["shifts.1.valid_until"]

    page = form.submit(typed)
    assert "Week 2, this week 0 6 12 18 24 Mon 14:00–22:00 Tue No shift" in page.text
    assert "Week 1, from Mon 15 Mar 0 6 12 18 24 Mon 06:00–14:00" in page.text
    calendar = shop.calendars.get()
    assert calendar.shifts.get(week=1).valid_until == date(2027, 6, 30)
    visit(client, f"{PLANT}/calendars/{calendar.pk}/").submit()
    assert shop.calendars.get().version == 1


def test_a_new_downtime_starts_now_or_with_its_day(client, shop, time_machine, planner):
    time_machine.move_to(at(9, 17))
    client.force_login(planner)
    saw = shop.machines.get(code="saw")
    form = visit(client, f"{PLANT}/downtime/add/?machine={saw.pk}")
    form.submit()
    form.submit(start="2027-03-04", end="2027-03-04")
    assert list(saw.downtime.values_list("start", flat=True)) == [at(9, 17), at(-1, day=3)]  # In Berlin.


@pytest.mark.parametrize("job_type", ["bracket", None])
def test_a_copy_of_an_order_is_whole(client, shop, job_type):
    fields = {"weight": 3, "early_weight": 0.5, "lot_size": 2, "quantity": 9, "release": at(), "due": at(day=4)}
    fields |= {"after": ["SO-1"], "customer": "Harbour", "sales_order": "S1", "notes": "Blue", "family": "brass"}
    fields |= {"materials": [{"step_number": 20, "at": at(day=1), "name": "Inserts"}], "job_type": job_type}
    order = change_order(shop, "SO-2", routes=[{"steps": [step(mill=1), step(saw=2)]}], erp_id="4", **fields)
    visit(client, f"{PLANT}/orders/add/?copy={order.pk}").submit()

    _, original, copy = ORDERS.rows(shop)
    assert copy == original | {"reference": "SO-3", "erp_id": ""}


def test_bulk_actions_leave_closed_orders_closed(client, shop):
    change_order(shop, "SO-1", status="done")
    change_order(shop, "SO-2", status="on_hold")
    page = send(client, f"{PLANT}/orders/bulk/?show=all", {"action": "open", "everything": "on"})
    assert "1 order released. 1 is done or cancelled, and left so." in page.text
    assert list(shop.orders.values_list("status", flat=True)) == ["done", "open"]
    assert "Finished" in page.text
    send(client, f"{PLANT}/orders/bulk/?show=all", {"action": "cancelled", "everything": "on"})
    assert list(shop.orders.values_list("status", flat=True)) == ["done", "cancelled"]


def test_a_default_changeover_has_exceptions_and_a_family_is_renamed(client, shop):
    make_job_type(shop, "hinge", step(saw=1), family="brass")
    address = f"{PLANT}/changeovers/?machine={shop.machines.get(code='saw').pk}"
    matrix = visit(client, address).submit({"0.1": "0"}, default_changeover_seconds="30")
    visit(client, f"{PLANT}/changeovers/families/{shop.families.get(name='brass').pk}/").submit(name="bronze")

    assert "The family brass has been renamed" in matrix.submit({"1.0": "5"}).text
    saw = MACHINES.rows(shop)[0]
    assert saw["default_changeover_seconds"] == 1800
    assert saw["changeovers"] == [{"from_family": "bracket", "to_family": "bronze", "duration_seconds": 0}]


def test_the_settings_for_keeping_dates_are_saved(client, shop):
    visit(client, f"{PLANT}/settings/").submit(spread="0.4", margin_seconds="1 day", start_late="on")
    shop.refresh_from_db()
    assert (shop.spread, shop.margin_seconds, shop.start_late) == (Decimal("0.4"), 86_400, True)
