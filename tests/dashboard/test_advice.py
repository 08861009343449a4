"""What would help, and how the shop has done."""

import pytest
import time_machine

from scheduler.services.runs.publishing import publication_at, publish_run
from tests.dashboard.pages import send, visit
from tests.factories import (
    MONDAY,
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
from tests.run_factories import make_run, work_off

HOME = "/plants/works/"


@pytest.fixture
def clock(db, client):
    with time_machine.travel(MONDAY) as clock:
        client.force_login(make_user())
        yield clock


def test_advice_is_asked_for_and_applied_with_a_click(client, clock):
    # 44 hours of work are due on Sunday, and the week has 40.
    plant = make_plant("works")
    make_calendar(plant)
    make_machine(plant, "saw", calendar="days")
    make_job_type(plant, "beam", step(saw=44 * 60))
    make_order(plant, "A", "beam", due=at(day=6))
    publish_run(run=make_run(plant), user=None)

    assert "Trying changes" in visit(client, f"{HOME}advice/").submit().text
    work_off()
    page = visit(client, f"{HOME}advice/")
    assert "1 fewer" in page.text
    draft = page.press("apply")
    work_off()
    visit(client, draft.address).press("publish")
    assert publication_at(plant=plant).run.late_orders == 0
    assert not [action for action, _ in visit(client, f"{HOME}advice/").forms if action.endswith("/apply/")]


def test_a_viewer_cannot_ask_for_advice(client, clock):
    publish_run(run=make_run(make_shop("works")), user=None)
    client.force_login(make_user("viewer"))
    assert visit(client, f"{HOME}advice/").forms == []
    assert send(client, f"{HOME}advice/", {}).status == 403


def test_each_week_says_how_many_orders_kept_their_dates(client, clock):
    # Both are promised for 1:10 at the latest and due at 2:00. SO-1 is finished at 0:40, and SO-2 at 3:00.
    plant = make_shop("works")
    assert "Nothing to look back on" in visit(client, f"{HOME}performance/").text
    for order in ("SO-1", "SO-2"):
        change_order(plant, order, due=at(2))
    publish_run(run=make_run(plant), user=None)
    clock.move_to(at(4))
    for order, finish in (("SO-1", at(0, 40)), ("SO-2", at(3))):
        report(plant, order, 10, "started", at())
        report(plant, order, 10, "done", at(0, 10))
        report(plant, order, 20, "done", finish)
    text = visit(client, f"{HOME}performance/").text
    assert "Mon 1 Mar 2 50% 50% 1 h 50 min" in text
    assert "SO-2 1 × bracket Mon 1 Mar 03:00 Mon 1 Mar 02:00 1 h late" in text
