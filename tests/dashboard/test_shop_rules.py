"""Entering the shop rules on the pages, and reading them there."""

import re
from decimal import Decimal

import pytest

from scheduler.models import Change
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.orders import ORDERS, routes_in_use
from scheduler.services.records.overtime import add_overtime
from scheduler.services.runs.comparison import compare_runs
from scheduler.services.runs.finishing import cancel_run
from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import send, visit
from tests.factories import (
    at,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_plant_with_every_rule,
    make_shop,
    make_user,
    report,
    step,
)
from tests.run_factories import make_run

pytestmark = pytest.mark.usefixtures("planner")

STEP = "routes.0.steps.1"


def test_a_form_that_is_saved_as_it_stands_changes_no_rule(client):
    plant = make_plant_with_every_rule("works")
    report(plant, "SO-1", 10, "done")
    order = plant.orders.get(reference="SO-1")
    assert (
        "Rework"
        in visit(client, f"/plants/works/orders/{order.pk}/lots/0/rework/")
        .submit(quantity="2.5", step_numbers="10")
        .text
    )
    logged = plant.changes.count()
    pages = ["settings/", f"orders/{order.pk}/routes/"]
    for folder in ("calendars", "machines", "job_types", "orders"):
        pages += [f"{folder.replace('_', '-')}/{record.pk}/" for record in getattr(plant, folder).all()]
    for page in pages:
        assert "saved" in visit(client, f"/plants/works/{page}").submit().html, page
    assert plant.changes.count() == logged


def test_the_route_editor_reads_working_days_fractions_and_steps_to_wait_for(client):
    plant = make_shop("works")
    make_machine(plant, "operator")
    form = visit(client, f"/plants/works/job-types/{plant.job_types.get().pk}/")
    assert not any(tag == "details" and "open" in attributes for tag, attributes in form.tags)
    need = {f"{STEP}.needs.0": "", f"{STEP}.needs.0.machine": "operator", f"{STEP}.needs.0.share": "1/3"}
    rules = {f"{STEP}.after": "none", f"{STEP}.max_wait_seconds": "0", f"{STEP}.options.0.cycle_quantity": "12"}
    form.submit({**need, **rules, f"{STEP}.options.0.duration_seconds": "5 days + 2 h"})
    saved = JOB_TYPES.row(plant.job_types.get())["routes"][0]["steps"][1]
    assert (saved["after"], saved["max_wait_seconds"], saved["options"][0]["cycle_quantity"]) == ([], 0, 12)
    assert saved["needs"] == [{"machine": "operator", "share": Decimal("0.333333"), "during": "step"}]
    assert (saved["options"][0]["working_days"], saved["options"][0]["duration_seconds"]) == (5, 7200)
    history = visit(client, "/plants/works/changes/").text
    assert "on mill (5 working days + 2 h), after no other step, with 0.333333 × operator, go on within 0" in history


def test_a_bad_combination_is_named_and_nothing_typed_is_lost(client):
    plant = make_shop("works")
    form = visit(client, f"/plants/works/job-types/{plant.job_types.get().pk}/").submit({f"{STEP}.after": "30"})
    assert "Step 20 waits for step 30, which its route does not have." in form.text
    assert form.fields[f"{STEP}.after"] == ["30"]
    assert any(tag == "details" and "open" in attributes for tag, attributes in form.tags)


def test_a_one_off_is_entered_with_its_route_and_then_waits_for_material(client):
    plant = make_shop("works", orders=0)
    option = {"routes.0.steps.0.options.0.machine": "saw", "routes.0.steps.0.options.0.per_piece_seconds": "2"}
    page = visit(client, "/plants/works/orders/one-off/").submit(option, reference="X-1", quantity="12.5", unit="kg")
    page.submit({"materials.0": "", "materials.0.step": "10", "materials.0.at": "2027-03-02"})
    assert "X-1 One-off 12.5 kg" in visit(client, "/plants/works/orders/").text
    assert ORDERS.rows(plant)[0]["materials"] == [{"step_number": 10, "at": at(day=1), "route": None, "name": ""}]
    visit(client, f"/plants/works/orders/add/?copy={plant.orders.get().pk}").submit()
    first, second = ORDERS.rows(plant)
    assert (second["reference"], second["routes"], second["unit"]) == ("X-2", first["routes"], "kg")


def test_a_step_is_skipped_for_one_order_and_the_change_is_taken_back(client):
    plant = make_shop("works")
    order = plant.orders.first()
    page = visit(client, f"/plants/works/orders/{order.pk}/routes/").submit({STEP: None})
    assert [step["number"] for step in routes_in_use(order)[0]["steps"]] == [10]
    assert len(JOB_TYPES.row(order.job_type)["routes"][0]["steps"]) == 2
    action, fields = next(form for form in page.forms if form[0].endswith("/routes/"))
    assert "Route of bracket" in send(client, action, fields).text
    assert not plant.orders.first().routes.exists()


def test_overtime_leads_back_to_the_page_that_it_was_entered_on(client):
    plant = make_shop("works")
    make_calendar(plant)
    make_machine(plant, "lathe", calendar="days")
    form = visit(client, "/plants/works/overtime/add/?machine=lathe&day=2099-03-07&next=/plants/works/machines/")
    page = form.submit(start="6", end="12:30")
    assert page.address == "/plants/works/machines/"
    assert "lathe also works from 06:00 to 12:30 on Sat 7 Mar 2099." in page.html
    assert form.submit(start="6", end="12:30", replan="").address.endswith(f"/runs/{plant.runs.get().pk}/")
    listed = visit(client, "/plants/works/overtime/")
    assert listed.rows == ["lathe"]
    assert listed.delete().rows == []
    elsewhere = visit(client, "/plants/works/overtime/add/?machine=lathe&next=//elsewhere.example/")
    assert elsewhere.submit(start="6", end="7").address == "/plants/works/overtime/"


def test_overtime_is_entered_on_the_board_and_replans(client):
    plant = make_shop("works")
    board = visit(client, f"/plants/works/runs/{make_run(plant).pk}/")
    saw = plant.machines.get(code="saw")
    page = board.submit(who=f"machine-{saw.pk}", start="6", end="9", replaces_shifts="on", replan="")
    assert saw.overtime.get().replaces_shifts
    assert page.address.endswith(f"/runs/{plant.runs.get(state='queued').pk}/")
    # The page loads anew when the run ends, and that one still has the message.
    run = plant.runs.get(state="queued")
    cancel_run(run=run)
    assert "saw works only from 06:00" in visit(client, page.address).text
    assert "saw works only" not in visit(client, page.address).text


def test_the_history_reads_routes_that_were_logged_before_the_rules_existed(client):
    plant = make_shop("works")
    option = {"machine": "saw", "duration_seconds": "60", "per_piece_seconds": "0"}
    old = {"number": 10, "name": "", "pausable": True, "wait_seconds": "0", "needs": ["crew"], "options": [option]}
    routes = [{"name": "", "any_order": False, "steps": [old]}]
    Change.objects.filter(plant=plant, kind="job type").update(action="updated", fields={"routes": [[], routes]})
    assert "route 1, step 10 on saw (1 min), with crew" in visit(client, "/plants/works/changes/").text


def test_a_comparison_names_the_rules_that_differ_and_nothing_else(client):
    plant = make_shop("works")
    days = make_calendar(plant)
    make_machine(plant, "lathe", calendar="days")
    before = make_run(plant)
    add_overtime(plant=plant, data={"day": "2027-03-06", "start": "06:00", "end": "12:00"}, calendar=days, user=None)
    change_order(plant, "SO-1", quantity=1.5, materials=[{"step_number": 20, "at": at(-1), "name": "Inserts"}])
    change_order(plant, "SO-2", routes=[{"steps": [step(saw=1)]}])
    make_order(plant, "SO-3", None, routes=[{"steps": [step(saw=1)]}])
    after = make_run(plant)
    differences = compare_runs(runs=[before, after], user=make_user()).input_differences
    assert {each.name: list(each.fields) for each in differences} == {
        "SO-1": ["quantity", "materials"],
        "SO-2": ["own_route"],
        "SO-3": [],
        "days": ["overtime"],
    }
    text = visit(client, f"/plants/works/runs/compare/?run={before.pk}&run={after.pk}").text
    assert re.search("Sat 6 Mar( 2027)? 06:00–12:00", text)
    assert re.search("Inserts for step 20 on Sun 28 Feb( 2027)? 23:00", text)


def test_the_reasons_for_lateness_name_the_material_and_the_subcontractor(client):
    run = make_run(make_plant_with_every_rule("works"))
    text = visit(client, f"/plants/works/runs/{run.pk}/late/").text
    assert "Waited for Castings to arrive" in text
    assert "Away at plater" in text


def test_the_floor_and_a_quote_give_quantities_in_their_units(client):
    plant = make_shop("works", orders=0)
    make_job_type(plant, "paint", step(saw=5), unit="kg")
    make_order(plant, "SO-1", "paint", Decimal("12.5"))
    make_order(plant, "SO-2", None, 3, routes=[{"steps": [step(saw=5)]}])
    publish_run(run=make_run(plant), user=None)
    report(plant, "SO-1", 10, "started")
    for page in ("floor/", "floor/screen/?machine=saw"):
        text = visit(client, f"/plants/works/{page}").text
        assert "12.5 kg of paint" in text
        assert "3 × one-off" in text
    assert "7.5 kg of paint" in visit(client, "/plants/works/quotes/").submit(job_type="paint", quantity="7.5").text
