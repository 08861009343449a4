"""What a replan changed, moving with the form, the weekly load and the Overview's chart.

A bracket takes 10 minutes on the saw and 30 on the mill. Runs start on Monday 1 March 2027 at 00:00 UTC.
"""

import pytest
import time_machine

from dashboard.wording import instant
from scheduler.models import Pin, Run
from scheduler.services.floor.pins import pin_operation
from scheduler.services.records.downtime import add_downtime
from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import send, visit
from tests.factories import (
    at,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_plant,
    make_shop,
    make_user,
    report,
    step,
)
from tests.run_factories import make_run, solve_here

pytestmark = pytest.mark.usefixtures("planner")

HOME = "/plants/works/"


@pytest.fixture
def run(db):
    """SO-1 ends at 0:40, five minutes before it is due. SO-2 ends at 1:10."""
    plant = make_shop("works")
    change_order(plant, "SO-1", due=at(0, 45))
    return publish_run(run=make_run(plant), user=None).run


def traces(client, run, query=""):
    return {trace["meta"]: trace for trace in client.get(f"{HOME}runs/{run.pk}/gantt/{query}").json()["data"]}


def test_with_nothing_new_a_gain_is_offered_and_one_click_takes_it(client, run):
    # Behind the pinned SO-2, SO-1 is 25 minutes late. It stays there when the pin goes.
    pin_operation(plant=run.plant, data={"order": "SO-2", "lot": 0, "step_number": 20, "start": at(0, 10)}, user=None)
    publish_run(run=make_run(run.plant), user=None)
    Pin.objects.all().delete()
    replan = make_run(run.plant)
    assert replan.late_orders == 1
    assert "Planning afresh would save about 100%" in visit(client, f"{HOME}runs/{replan.pk}/").text
    send(client, f"{HOME}runs/{replan.pk}/gain/", {})
    assert solve_here(Run.objects.get(state="queued")).late_orders == 0


def test_a_replan_says_what_changed_and_its_chart_marks_it(client, run):
    change_order(run.plant, "SO-2", due=at(0, 40), weight=9)
    replan = make_run(run.plant, afresh=True)
    text = visit(client, f"{HOME}runs/{replan.pk}/").text
    assert "2 operations moved ; SO-1 is now 25 min late ; SO-2 is 30 min earlier ." in text
    assert "Against Run 1, planned afresh: late orders 0 → 1" in text
    chart = traces(client, replan)
    assert len(chart["moved"]["x"]) == 2
    assert chart["work"]["hovertext"][0].endswith(f"<b>Moved from saw, {instant(at(0, 10))}</b>")


def test_orders_beyond_the_first_five_are_counted(client):
    plant = make_shop("works", orders=7)
    publish_run(run=make_run(plant), user=None)
    add_downtime(plant=plant, machines=list(plant.machines.all()), start=at(), end=at(1), user=None)
    assert "is 1 h later ; 2 more orders are later ." in visit(client, f"{HOME}runs/{make_run(plant).pk}/").text


def test_a_replan_names_an_order_that_has_left(client, run):
    change_order(run.plant, "SO-2", status="cancelled")
    assert "SO-2 has left the plan" in visit(client, f"{HOME}runs/{make_run(run.plant).pk}/").text


def test_the_form_moves_an_operation_or_says_why_not(client, run):
    form = visit(client, f"{HOME}runs/{run.pk}/move/?operation=SO-2/0/20")
    assert "its lot cannot be ready before 2027-03-01 00:10" in form.submit(start_time="0:05").text
    form.submit(start_time="2")
    draft = solve_here(Run.objects.first())
    text = visit(client, f"{HOME}runs/{draft.pk}/").text
    assert f"SO-2, lot 1, step 20 is now on mill at {instant(at(2))}" in text
    assert "SO-2 is 1 h 20 min later" in text


def test_a_viewer_can_neither_move_nor_quote(client, run):
    client.force_login(make_user("viewer"))
    assert "move-form" not in visit(client, f"{HOME}runs/{run.pk}/").html
    assert send(client, f"{HOME}runs/{run.pk}/move/", {"key": "SO-2/0/20", "machine": "mill"}).status == 403
    assert send(client, f"{HOME}quotes/", {"job_type": "bracket", "quantity": 1}).status == 403


def test_load_is_by_week_and_a_machine_is_busy_until_its_last_work(client):
    # Each machine has 45 hours of work for weeks of 40.
    plant = make_plant("works")
    make_calendar(plant)
    for code, due in [("saw", at(day=5)), ("mill", None)]:
        make_machine(plant, code, calendar="days")
        make_job_type(plant, code, step(**{code: 45 * 60}))
        make_order(plant, job_type=code, due=due)
    text = visit(client, f"{HOME}runs/{make_run(plant).pk}/machines/").text
    assert "saw 100% 40 of 40 h 12% 5 of 40 h mill 100% 40 of 40 h 12%" in text
    assert "saw 1 45 h 45 h 0 min 0 min 100%" in text
    assert "overtime" not in text


def test_the_overview_draws_the_shop_as_it_is(client, run):
    report(run.plant, "SO-1", 10, "done", at(0, 10))
    report(run.plant, "SO-1", 20, "started", at(0, 10))
    add_downtime(plant=run.plant, machines=[run.plant.machines.get(code="saw")], start=at(0, 10), user=None)
    with time_machine.travel(at(0, 30)):
        client.force_login(make_user())
        chart = traces(client, run, "?live")
    starts = {kind: chart[kind]["base"] for kind in ("done", "running", "behind", "down")}
    ten_past = [at(0, 10).timestamp()]
    assert starts == {"done": [at().timestamp()], "running": ten_past, "behind": ten_past, "down": ten_past}
    assert chart["down"]["hovertext"][0].endswith("until further notice")


def test_a_breakdown_is_reported_without_an_end_and_ended_with_a_button(client, run):
    saw = run.plant.machines.get(code="saw")
    page = visit(client, f"{HOME}downtime/add/?machine={saw.pk}").submit()
    assert "Further notice" in page.text
    assert "Down until further notice" in visit(client, f"{HOME}floor/").text
    assert "saw is back in service" in send(client, f"{HOME}downtime/{saw.downtime.get().pk}/end/", {}).text
    assert "Down until" not in visit(client, f"{HOME}floor/").text
