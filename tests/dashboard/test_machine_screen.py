"""The operator's screen and role, and what the planner learns from the reports."""

from datetime import timedelta

import pytest
from django.utils import timezone

from scheduler.models import Downtime, Progress
from scheduler.services.records.job_types import upsert_job_types
from scheduler.services.records.machines import MACHINES, upsert_machines
from scheduler.services.runs.actual_times import actual_times
from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import send, visit
from tests.dashboard.test_floor import press
from tests.factories import change_order, make_calendar, make_job_type, make_order, make_user, report, step
from tests.run_factories import make_run
from tests.scheduler.api.client import Api, expect

FLOOR = "/plants/works/floor/"
SAW = f"{FLOOR}screen/?machine=saw"
MILL = f"{FLOOR}screen/?machine=mill"


@pytest.fixture
def plant(shop):
    change_order(shop, "SO-1", quantity=50)
    publish_run(run=make_run(shop), user=None)
    return shop


@pytest.fixture
def operator(client, db):
    client.force_login(make_user("operator"))


def counts():
    return list(Progress.objects.values_list("state", "good_quantity", "scrap_quantity"))


def test_operator_starts_at_the_screens(client, plant, operator):
    assert client.get("/")["Location"] == f"{FLOOR}screen/"


def test_screen_says_whether_the_next_lot_has_arrived(client, plant, operator):
    assert "SO-1 lot 1 50 × bracket · step 20 Waits for step 10" in visit(client, MILL).text
    send(client, SAW, {"started": "SO-1/0/10"})
    assert "Still on saw" in visit(client, MILL).text
    send(client, SAW, {"done": "SO-1/0/10", "scrap_quantity": "2"})
    assert "SO-1 lot 1 48 × bracket · step 20 Ready" in visit(client, MILL).text
    change_order(plant, "SO-1", materials=[{"step_number": 20, "at": "2099-01-05T08:00", "name": "Inserts"}])
    assert "Inserts arrives Mon 5 Jan 2099 08:00" in visit(client, MILL).text


def test_work_that_is_no_longer_wanted_leaves_the_screen(client, plant, operator):
    send(client, SAW, {"done": "SO-1/0/10", "scrap_quantity": "50"})
    assert "SO-1" not in visit(client, MILL).text


def test_done_makes_the_rest_good_unless_the_count_was_changed(client, plant, operator):
    send(client, SAW, {"started": "SO-1/0/10"})
    page = visit(client, SAW).submit(count="SO-1/0/10", good_quantity="30", scrap_quantity="1")
    assert counts() == [("started", 30, 1)]
    page = page.submit(paused="SO-1/0/10").submit(count="SO-1/0/10", good_quantity="31")
    assert counts() == [("paused", 31, 1)]
    page.submit(done="SO-1/0/10")
    assert counts() == [("done", 49, 1)]


@pytest.mark.parametrize(("typed", "reason"), [("510", "only 50 reached it"), ("many", "Give a number")])
def test_impossible_count_is_refused(client, plant, operator, typed, reason):
    page = send(client, SAW, {"started": "SO-1/0/10"}).submit(count="SO-1/0/10", good_quantity=typed)
    assert (reason in page.text, counts()) == (True, [("started", 0, 0)])


def test_second_tap_on_undo_takes_nothing_more_back(client, plant, operator):
    page = send(client, SAW, {"started": "SO-1/0/10"}).submit(count="SO-1/0/10", good_quantity="30")
    press(page, "Undo: SO-1, lot 1, step 10")
    assert "nothing was taken back" in press(page, "Undo: SO-1, lot 1, step 10").text
    assert counts() == [("started", 0, 0)]


def tap(page, name, **fields):
    [token] = [attributes["value"] for _, attributes in page.tags if attributes.get("name") == name]
    return page.submit({name: token}, **fields)


def test_old_page_overwrites_no_saved_count(client, plant, operator):
    first_phone = send(client, SAW, {"started": "SO-1/0/10"})
    second_phone = visit(client, SAW)
    tap(first_phone, "count", scrap_quantity="3")
    assert (
        "nothing was stored. It is started: 0 good, 3 scrapped" in tap(second_phone, "count", scrap_quantity="1").text
    )
    assert counts() == [("started", 0, 3)]


def test_saved_count_can_be_finished_as_it_stands(client, plant, operator):
    tap(tap(send(client, SAW, {"started": "SO-1/0/10"}), "count", good_quantity="45"), "done_short")
    assert counts() == [("done", 45, 0)]


def test_paused_work_follows_a_replan_to_its_new_machine(client, shop, operator):
    make_job_type(shop, "plate", step(saw=10, mill=20))
    make_order(shop, "P", "plate")
    send(client, SAW, {"started": "P/0/10"})
    send(client, SAW, {"paused": "P/0/10"})
    old_page = send(client, SAW, {"breakdown": ""})
    change_order(shop, "SO-1", status="cancelled")
    change_order(shop, "SO-2", status="cancelled")
    publish_run(run=make_run(shop, start=timezone.now()), user=None)
    assert "saw is broken down" in tap(old_page, "started").text
    assert "Nothing is running" in visit(client, SAW).text
    assert "Moved here from saw" in visit(client, MILL).text
    send(client, FLOOR, {"started": "P/0/10"})
    assert Progress.objects.values_list("state", "machine__code").get() == ("started", "mill")


def test_operators_token_reports_a_breakdown_and_corrects_a_report(plant):
    api, base = Api("operator"), "/api/v1/plants/works"
    for _ in range(2):
        down = expect(200, api.call("POST", f"{base}/breakdowns/", {"machine": "saw", "reason": "Blade"}))
    assert (down["state"], list(Downtime.objects.values_list("reason", "end"))) == ("down", [("Blade", None)])
    assert expect(200, api.call("POST", f"{base}/breakdowns/", {"machine": "saw", "state": "running"}))["since"] is None
    address = f"{base}/progress/{report(plant, 'SO-1', 10, 'done', good_quantity=45).pk}/"
    assert expect(200, api.call("PATCH", address, {"good_quantity": None}))["good_quantity"] == 50
    division = {"order": "SO-1", "quantity": 20}
    expect(403, api.call("POST", f"{base}/divide/", division))
    assert [row["quantity"] for row in expect(200, Api().call("POST", f"{base}/divide/", division))["results"]] == [
        30,
        20,
    ]


def test_operator_reports_a_breakdown_once_and_its_repair(client, plant, operator):
    for _ in range(2):
        assert "Broken down" in send(client, SAW, {"breakdown": "", "reason": "Blade"}).text
    assert list(Downtime.objects.values_list("reason", "end")) == [("Blade", None)]
    assert "Broken down" not in send(client, SAW, {"repaired": ""}).text
    assert Downtime.objects.get().end <= timezone.now()


def test_each_dispatch_list_has_a_code_for_its_screen(client, plant, operator):
    page = visit(client, f"/plants/works/runs/{plant.runs.get().pk}/dispatch/")
    links = [attributes["href"] for _, attributes in page.tags if attributes.get("class") == "screen-code"]
    MACHINES.save(plant, {"code": "SAW-1"}, None, plant.machines.get(code="saw"))
    assert [visit(client, link).text.partition("All machines ")[2].split()[0] for link in links] == ["SAW-1", "mill"]


def test_api_numbers_lots_from_zero_in_its_messages_too(plant):
    rows = [{"order": order, "step_number": 10, "state": "started"} for order in ("SO-2", "SO-1")]
    [error] = expect(400, Api("operator").call("POST", "/api/v1/plants/works/progress/bulk/", rows))["errors"]
    assert (error["index"], "still running SO-1, lot 0, step 10" in error["message"]) == (0, True)


def test_planner_closes_an_order_short(client, plant, planner):
    report(plant, "SO-1", 20, "done", scrap_quantity=5)
    assert "SO-1 50 45 5 Lot 1, step 20 on mill: 5 scrapped Made again" in visit(client, f"{FLOOR}scrap/").text
    order = plant.orders.get(reference="SO-1")
    assert "SO-1 Done 50 45 5" in send(client, f"{FLOOR}scrap/", {"close_short": order.pk}).text


def test_saving_an_order_neither_books_nor_lowers_what_the_floor_reported(client, plant, planner):
    report(plant, "SO-1", 20, "done", scrap_quantity=5)
    address = f"/plants/works/orders/{plant.orders.get(reference='SO-1').pk}/"
    assert "The floor has reported 45 as done" in visit(client, address).submit(completed_quantity="10").text
    visit(client, address).submit(weight="2")
    send(client, FLOOR, {"undo": "SO-1/0/20"})
    assert plant.orders.values_list("weight", "completed_quantity").get(reference="SO-1") == (2, 0)


def test_planner_is_told_of_an_order_that_kept_its_route_and_moves_it_over(client, plant, planner):
    report(plant, "SO-1", 10, "done")
    steps = [step(saw=10) | {"number": 1}, step(mill=30) | {"number": 2}, step(saw=1) | {"number": 3}]
    upsert_job_types(plant=plant, rows=[{"code": "bracket", "routes": [{"steps": steps}]}], user=None)
    assert "1 order does not follow" in visit(client, f"/plants/works/job-types/{plant.job_types.get().pk}/").text
    order = plant.orders.get(reference="SO-1")
    assert (
        "now follows the route of bracket" in visit(client, f"/plants/works/orders/{order.pk}/move-over/").submit().text
    )
    assert (Progress.objects.get().step_number, order.routes.exists()) == (1, False)


def test_client_that_replaces_an_order_leaves_it_on_the_route_that_it_began(plant):
    report(plant, "SO-1", 10, "done")
    upsert_job_types(plant=plant, rows=[{"code": "bracket", "routes": [{"steps": [step(mill=1)]}]}], user=None)
    row = {"job_type": "bracket", "quantity": 60}
    order = expect(200, Api().call("PUT", "/api/v1/plants/works/orders/SO-1/", row))
    assert [entry["number"] for entry in order["routes"][0]["steps"]] == [10, 20]


def test_time_that_is_always_wrong_is_shown_and_can_be_corrected(client, shop, planner):
    # Ten pieces should take 20 minutes. They take 30, besides a pause of 10 and, for the last lot, a closed night.
    make_calendar(shop, weekdays=range(7), start="00:00", end="12:00")
    upsert_machines(plant=shop, rows=[{"code": "saw", "calendar": "days"}], user=None)
    make_job_type(shop, "plate", step(saw=(0, 2)), step(mill=1))
    make_order(shop, "P", "plate", 40, lot_size=10)
    midnight = timezone.localtime(timezone=shop.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    for lot, minutes in enumerate([(60, 70, 80, 100), (120, 130, 140, 160), (690, 700, 710, 1450)]):
        for state, minute in zip(["started", "paused", "started", "done"], minutes, strict=True):
            report(shop, "P", 10, state, midnight + timedelta(days=-3, minutes=minute), lot=lot)
    report(shop, "P", 20, "done", midnight, lot=3)  # That says nothing of when the saw was done.

    page = visit(client, f"{FLOOR}times/")
    assert "plate 10 saw 3 1 h 1 h 30 min 50% longer Nearly always Use 3 min a piece" in page.text
    [times] = expect(200, Api("viewer").call("GET", "/api/v1/plants/works/actual-times/"))["steps"]
    assert (times["planned_seconds"], times["actual_seconds"], times["is_always_off"]) == (3600, 5400, True)
    send(client, f"{FLOOR}times/", {"adopt": actual_times(plant=shop)[0].option.pk})
    assert actual_times(plant=shop)[0].ratio == 1
