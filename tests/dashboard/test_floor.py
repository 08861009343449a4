"""Reporting work, pinning it and replanning. A bracket is step 10 on the saw, then step 20 on the mill."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone

from scheduler.models import Pin, Progress, Run
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import MACHINES, upsert_machines
from scheduler.services.records.orders import ORDERS, upsert_orders
from scheduler.services.runs.moves import move_operation
from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import send, visit
from tests.factories import change_order, make_calendar, make_job_type, make_order, make_shop, report, step
from tests.run_factories import make_run, solve_here, work_off

pytestmark = pytest.mark.usefixtures("planner")

FLOOR = "/plants/works/floor/"
SCHEDULE = "/plants/works/runs/new/"


@pytest.fixture
def published(shop):
    run = make_run(shop, start=timezone.now() + timedelta(hours=1))
    publish_run(run=run, user=None)
    return run


def buttons(page, name):
    """The operation of each button with this name, as its key: SO-1/0/10."""
    labels = [attributes["aria-label"] for _, attributes in page.tags if attributes.get("name") == name]
    parts = (re.search(r": (.+), lot (\d+), step (\d+)", label).groups() for label in labels)
    return [f"{order}/{int(lot) - 1}/{number}" for order, lot, number in parts]


def press(page, label):
    """The button with this label, such as `Start: SO-1, lot 1, step 10`, on a page that may be old."""
    [button] = [attributes for _, attributes in page.tags if attributes.get("aria-label") == label]
    return send(page.client, page.address, {button["name"]: button["value"]})


def break_down(plant, code, hours):
    now, machines = timezone.now() - timedelta(minutes=1), [plant.machines.get(code=code)]
    return add_downtime(plant=plant, machines=machines, start=now, end=now + timedelta(hours=hours), user=None)[0]


def replan(client, **fields):
    send(client, SCHEDULE, {"solver": "dispatch", **fields})
    return {operation.key: operation for operation in solve_here(Run.objects.first()).operations.all()}


@pytest.mark.parametrize("address", ["", "reports/", "pins/"])
def test_an_empty_page_says_what_to_do_next(client, shop, address):
    assert "<a href" in visit(client, FLOOR + address).html.partition('class="empty"')[2].partition("</div>")[0]


def test_each_machine_shows_its_next_three_operations_or_all_when_chosen(client):
    publish_run(run=make_run(make_shop("works", orders=5)), user=None)
    assert len(buttons(visit(client, FLOOR), "started")) == 2 * 3
    assert sorted(buttons(visit(client, f"{FLOOR}?machine=mill"), "started")) == [f"SO-{n}/0/20" for n in range(1, 6)]
    assert buttons(visit(client, f"{FLOOR}?q=so-5"), "started") == ["SO-5/0/10", "SO-5/0/20"]


def test_an_operation_is_started_finished_and_taken_back(client, published):
    page = send(client, FLOOR, {"started": "SO-1/0/10"})
    assert "Under way" in page.text
    assert "SO-1/0/10" not in buttons(page, "started")
    page = send(client, FLOOR, {"done": "SO-1/0/10"})
    assert (buttons(page, "undo"), "SO-1/0/10" in buttons(page, "done")) == (["SO-1/0/10"], False)
    assert "SO-1, lot 1, step 10 saw 1 0 Done" in visit(client, f"{FLOOR}reports/").text
    assert "Under way" in send(client, f"{FLOOR}reports/", {"undo": "SO-1/0/10"}).text
    assert "SO-1/0/10" in buttons(send(client, FLOOR, {"undo": "SO-1/0/10"}), "started")
    assert "already been taken back" in send(client, FLOOR, {"undo": "SO-1/0/10"}).text


def test_a_button_means_its_step_after_renames_and_an_inserted_step(client, published):
    plant, old_page = published.plant, visit(client, FLOOR)
    MACHINES.save(plant, {"code": "MILL-1"}, None, plant.machines.get(code="mill"))
    ORDERS.save(plant, {"reference": "A"}, None, plant.orders.get(reference="SO-1"))
    steps = [step(saw=10), step(saw=1) | {"name": "Deburr"}, step(**{"MILL-1": 30})]
    upsert_job_types(plant=plant, rows=[{"code": "bracket", "routes": [{"steps": steps}]}], user=None)
    assert "A/0/30" in buttons(visit(client, f"{FLOOR}screen/?machine=MILL-1"), "started")
    assert "A, lot 1, step 30 is started" in press(old_page, "Start: SO-1, lot 1, step 20").text


@pytest.mark.parametrize("address", ["", "reports/"])
def test_undo_takes_back_only_what_the_page_showed(client, published, address):
    report(published.plant, "SO-1", 10, "started", timezone.now())
    old_page = visit(client, FLOOR + address)
    report(published.plant, "SO-1", 10, "done", timezone.now())
    assert "nothing was taken back. It is done" in press(old_page, "Undo: SO-1, lot 1, step 10").text


def test_a_correction_keeps_what_was_left_alone_and_stores_all_else(client, published):
    change_order(published.plant, "SO-1", quantity=50)
    started = timezone.now() - timedelta(days=2)
    report(published.plant, "SO-1", 10, "started", started)
    report(published.plant, "SO-1", 10, "done", timezone.now(), good_quantity=45, scrap_quantity=2)
    address = f"{FLOOR}correct/?operation=SO-1/0/10"
    old_page = visit(client, address)
    yesterday = timezone.localdate(timezone=published.plant.zone) - timedelta(1)
    old_page.submit(finished_at=yesterday.isoformat(), finished_at_time="12:00", good_quantity="")
    stored = Progress.objects.get()
    assert (stored.started_at, stored.good_quantity, stored.scrap_quantity) == (started, 48, 2)
    assert stored.finished_at.astimezone(published.plant.zone).isoformat().startswith(f"{yesterday}T12:00:00")
    assert "has changed since this page was loaded" in old_page.submit(scrap_quantity="1").text
    assert "is paused" in visit(client, address).submit(state="paused").text


def test_a_lot_is_divided_into_a_backorder(client, published):
    change_order(published.plant, "SO-1", quantity=10)
    change_order(published.plant, "SO-2", quantity=6)
    report(published.plant, "SO-1", 10, "done")
    assert "is divided" in visit(client, f"{FLOOR}divide/?operation=SO-1/0/10").submit(quantity="6", into="SO-2").text
    assert list(Progress.objects.values_list("order__reference", "good_quantity")) == [("SO-1", 4), ("SO-2", 6)]


def test_a_reference_may_hold_slashes(client, shop):
    make_order(shop, "WH/MO/00012")
    publish_run(run=make_run(shop), user=None)
    send(client, FLOOR, {"done": "WH/MO/00012/0/20"})
    assert shop.orders.get(reference="WH/MO/00012").status == "done"


def test_a_busy_machine_refuses_a_second_start_at_the_top_of_the_page(client, published):
    send(client, FLOOR, {"started": "SO-1/0/10"})
    assert client.post(FLOOR, {"started": "SO-2/0/10"}).url.endswith("#main")
    assert "saw is still running SO-1, lot 1, step 10" in visit(client, FLOOR).text


def test_an_order_that_is_no_longer_open_leaves_the_floor(client, published):
    upsert_orders(plant=published.plant, rows=[{"reference": "SO-1", "status": "cancelled"}], user=None)
    assert set(visit(client, FLOOR).rows) == {"SO-2"}
    published.plant.orders.filter(reference="SO-1").delete()
    assert "has been deleted" in visit(client, f"{FLOOR}pin/?operation=SO-1/0/10").text


def test_a_report_gives_another_machine_a_time_and_the_work_left(client, shop):
    make_job_type(shop, "plate", step(saw=10, mill=60))
    make_order(shop, "P", "plate")
    publish_run(run=make_run(shop), user=None)
    form = visit(client, f"{FLOOR}report/?operation=P/0/10")
    form.submit(machine="mill", at="2026-01-05", at_time="9", remaining_seconds="2 h")
    report = Progress.objects.get()
    assert (report.state, report.machine.code, report.remaining_seconds) == ("started", "mill", 7_200)
    assert report.started_at.isoformat() == "2026-01-05T08:00:00+00:00"


def test_a_replan_drops_finished_work_keeps_running_work_and_avoids_a_breakdown(client, published):
    send(client, FLOOR, {"started": "SO-1/0/20"})
    stop = break_down(published.plant, "saw", hours=5)
    assert "saw Down until" in visit(client, FLOOR).text
    plan = replan(client)
    assert set(plan) == {"SO-1/0/20", "SO-2/0/10", "SO-2/0/20"}
    assert plan["SO-1/0/20"].running
    assert plan["SO-2/0/10"].start >= stop.end


def test_a_machine_is_shown_as_down_while_its_calendar_is_stopped(client, published):
    plant, now = published.plant, timezone.now() - timedelta(minutes=1)
    calendar = make_calendar(plant)
    upsert_machines(plant=plant, rows=[{"code": "saw", "calendar": calendar.code}], user=None)
    add_downtime(plant=plant, calendar=calendar, start=now, end=now + timedelta(hours=5), user=None)
    text = visit(client, FLOOR).text
    assert "saw Down until" in text
    assert "mill Down until" not in text


def test_a_frozen_window_keeps_published_work_in_place(client, published):
    starts = {operation.key: operation.start for operation in published.operations.all()}
    frozen = replan(client, afresh="on", frozen_minutes="4 h")
    assert {key: operation.start for key, operation in frozen.items()} == starts
    assert min(operation.start for operation in replan(client, afresh="on").values()) < published.start


def test_a_pin_starts_from_the_plan_and_holds_through_a_replan(client, published):
    planned = published.operations.get(order_reference="SO-2", step_number=20)
    page = visit(client, f"{FLOOR}pin/?operation={planned.key}&run={published.pk}").submit()
    assert (page.rows, "Cannot hold" in page.text) == (["SO-2, lot 1, step 20"], False)
    assert "Pinned" in visit(client, FLOOR).text
    assert replan(client)[planned.key].start == planned.start
    assert "no longer pinned" in press(visit(client, f"{FLOOR}pins/"), "Unpin SO-2, lot 1, step 20").text
    assert not Pin.objects.exists()


def test_a_published_move_is_listed_with_the_pins_until_it_is_released(client, published):
    later = published.start + timedelta(hours=5)
    draft = move_operation(run=published, user=None, key="SO-2/0/20", start=later)
    work_off()
    publish_run(run=Run.objects.get(pk=draft.pk), user=None)
    page = visit(client, f"{FLOOR}pins/")
    assert "SO-2, lot 1, step 20 Moved on the chart mill" in page.text
    assert replan(client)["SO-2/0/20"].start == later
    assert "Nothing is pinned" in press(page, "Release SO-2, lot 1, step 20").text
    assert not replan(client)["SO-2/0/20"].pinned


def test_a_pin_needs_a_machine_or_a_time(client, published):
    form = visit(client, f"{FLOOR}pin/?operation=SO-1/0/10")
    assert "Give a machine, a start or both" in form.submit(machine="", start="", start_time="").text


def test_a_pin_that_cannot_hold_is_named_and_can_be_left_out(client, published):
    visit(client, f"{FLOOR}pin/?operation=SO-1/0/10").submit()
    break_down(published.plant, "saw", hours=5)
    assert "Cannot hold SO-1, lot 1, step 10 is pinned to saw" in visit(client, f"{FLOOR}pins/").text
    refused = send(client, SCHEDULE, {"solver": "dispatch"})
    assert "Some pins can no longer hold. SO-1, lot 1, step 10 is pinned to saw" in refused.text
    assert Run.objects.count() == 1
    refused.submit(release_pins="on")
    run = solve_here(Run.objects.first())
    assert "The pin is left out" in visit(client, f"/plants/works/runs/{run.pk}/").text


def test_running_step_shows_the_pieces_that_reached_it(client, published):
    plant = published.plant
    change_order(plant, "SO-1", quantity=50)
    report(plant, "SO-1", 10, "done", timezone.now(), scrap_quantity=5)
    report(plant, "SO-1", 20, "started", timezone.now())
    assert "SO-1 lot 1 45 × bracket" in visit(client, "/plants/works/floor/?machine=mill").text
