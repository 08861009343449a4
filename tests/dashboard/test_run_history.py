"""Finding past runs and comparing them. A bracket takes 10 minutes on the saw and then 30 on the mill."""

import re
from datetime import timedelta

import pytest

from scheduler.models import Publication, Run
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.machines import upsert_machines
from scheduler.services.records.orders import upsert_orders
from scheduler.services.records.plants import copy_plant, update_plant
from scheduler.services.runs.finishing import cancel_run
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.queueing import queue_run
from tests.dashboard.pages import send, visit
from tests.factories import MONDAY, change_order, make_order, make_shop, make_user
from tests.run_factories import make_run

pytestmark = pytest.mark.usefixtures("planner")

RUNS = "/plants/works/runs/"


@pytest.fixture
def replanned(db):
    """SO-1 ends at 01:40 in Berlin, and an hour later once the saw is down. Each run was published on its own day."""
    plant = make_shop("works", orders=0, time_zone="Europe/Berlin")
    make_order(plant, "SO-1", due=MONDAY + timedelta(hours=1))
    before = make_run(plant, name="Before")
    saw = plant.machines.filter(code="saw")
    add_downtime(plant=plant, machines=list(saw), start=MONDAY, end=MONDAY + timedelta(hours=1), user=None)
    after = make_run(plant, name="After")
    for days, run in enumerate([before, after]):
        Publication.objects.create(plant=plant, run=run, published_at=MONDAY + timedelta(days=2 * days))
    return before, after


def compare(client, *runs, more=""):
    return visit(client, f"{RUNS}compare/?{'&'.join(f'run={run.pk}' for run in runs)}{more}")


def test_the_history_is_filtered_by_day_author_solver_and_words(client, shop, planner):
    make_run(shop, name="Old", notes="Easter")
    Run.objects.update(created_at=MONDAY - timedelta(minutes=30))  # Sunday in UTC, but Monday in Berlin.
    queue_run(plant=shop, user=planner, name="New")
    Run.objects.filter(name="New").update(created_at=MONDAY + timedelta(days=1))
    found = {
        "": ["New", "Old"],
        "first_day=2027-03-01&last_day=2027-03-01": ["Old"],
        "first_day=2027-03-02": ["New"],
        f"author={planner.pk}": ["New"],
        "solver=dispatch": ["Old"],
        "q=easter": ["Old"],
    }
    assert {query: visit(client, f"{RUNS}?{query}").rows for query in found} == found


@pytest.mark.parametrize(
    ("day", "words"),
    [("02-28", "Nothing had been published"), ("03-02", "the plan was Before"), ("03-03", "the plan was After")],
)
def test_what_was_the_published_plan_on_that_day(client, replanned, day, words):
    assert words in visit(client, f"{RUNS}published/?at=2027-{day}").text


def test_how_an_orders_promised_date_moved(client, replanned):
    text = visit(client, f"{RUNS}promises/?order=SO-1").text
    assert "01:40 – On time" in text
    assert "02:40 1 h later 40 min late" in text
    assert "Never promised" in visit(client, f"{RUNS}promises/?order=SO-9").text


def test_a_comparison_gives_differences_moved_orders_and_inputs(client, replanned):
    before, after = replanned
    text = compare(client, after, before, more=f"&base={before.pk}").text
    assert "Late orders 0 1 +1 Total lateness 0 min 40 min +40 min Time to finish 40 min 1 h 40 min +1 h" in text
    assert "02:40 40 min late 1 h later" in text
    assert "Machine saw Downtime none → Mon 1 Mar" in text


def test_the_baseline_is_the_published_run_or_else_the_oldest(client, replanned):
    before, after = replanned
    text = compare(client, before, after).text
    assert "measured against After" in text
    assert "Time to finish 1 h 40 min 40 min −1 h" in text
    assert "measured against Before" in compare(client, make_run(before.plant), before).text


def test_a_comparison_names_the_orders_and_settings_that_differed(client, shop):
    first = make_run(shop, name="First")
    publish_run(run=first, user=None)
    rows = [{"reference": "SO-1", "quantity": 4, "due": "2027-03-05"}, {"reference": "SO-2", "status": "on_hold"}]
    upsert_orders(plant=shop, rows=rows, user=None)
    text = compare(client, first, make_run(shop, objective="makespan")).text
    assert "Goal Meet due dates → Finish everything soonest" in text
    assert "Order SO-1 Quantity 1 → 4 Due none → Fri 5 Mar" in text
    assert "Order SO-2 Only in First" in text


def test_a_comparison_leads_with_the_orders_whose_lateness_changes(client, replanned):
    plant = replanned[0].plant
    make_order(plant, "NO-DATE", release=MONDAY + timedelta(hours=9))
    early = make_run(plant, start=MONDAY + timedelta(hours=9))
    late = make_run(plant, start=MONDAY + timedelta(hours=10))
    page = compare(client, early, late)
    assert ("SO-1" in page.rows, "NO-DATE" in page.rows) == (True, False)
    assert "1 other finishes at another time, still on time" in page.text
    assert "NO-DATE" in compare(client, early, late, more="&all=1").rows


def test_a_comparison_lists_an_order_that_only_its_new_due_date_makes_late(client, shop):
    change_order(shop, "SO-1", due=MONDAY + timedelta(hours=2), customer="Acme")
    first = make_run(shop)
    change_order(shop, "SO-1", due=MONDAY + timedelta(minutes=30))
    text = compare(client, first, make_run(shop)).text
    assert re.search(r"SO-1 Acme Mon 1 Mar( 2027)? 03:00 .*01:40 On time .*01:40 10 min late Due .*01:30 here", text)


def test_a_comparison_of_large_runs_fetches_the_differences_of_their_input_afterwards(client, replanned, monkeypatch):
    monkeypatch.setattr("dashboard.views.runs.compare.WHOLE_UP_TO_OPERATIONS", 0)
    page = compare(client, *replanned)
    assert "Downtime" not in page.text
    [later] = [attributes["hx-get"] for _, attributes in page.tags if "hx-get" in attributes]
    assert "Downtime" in client.get(f"{RUNS}compare/{later}").content.decode()


def test_a_planner_deletes_runs_that_were_never_published(client, replanned):
    published = replanned[0]
    spare = make_run(published.plant, name="Spare", solver="dispatch")
    address = f"{RUNS}delete/?run={spare.pk}&run={published.pk}"
    asked = visit(client, address)
    assert "This deletes Spare for good" in asked.text
    assert "Before has been published, so it is kept" in asked.text
    assert asked.submit().rows == ["After", "Before"]
    assert "gone already" in send(client, address, {}).text
    client.force_login(make_user("viewer"))
    assert send(client, f"{RUNS}delete/?run={published.pk}", {}).status == 403


def test_a_comparison_names_one_sequence_and_repeats(client, shop):
    first = make_run(shop)
    update_plant(plant=shop, data={"permutation": True, "repeat_cycles": 3}, user=None)
    text = compare(client, first, make_run(shop)).text
    assert "no → yes" in text
    assert "Repeated none → 3 cycles" in text


def test_a_what_if_copy_is_compared_with_the_real_plant_and_with_no_other(client, shop):
    real = publish_run(run=make_run(shop), user=None).run
    copy = copy_plant(plant=shop, data={"code": "twin", "name": "Twin"}, user=None)
    upsert_machines(plant=copy, rows=[{"code": "mill", "capacity": 2}], user=None)
    trial = make_run(copy)
    assert "Compare with the real plant" in visit(client, f"/plants/twin/runs/{trial.pk}/").text
    assert "Compare Run 1 with the real plant" in visit(client, "/plants/twin/").text
    assert "The what-if copy Twin has a schedule" in visit(client, RUNS).text
    assert "input of Twin: Run 1 Machine mill Units 1 → 2 Schedules" in compare(client, real, trial).text
    assert "Choose 2 to 4" in compare(client, real, make_run(make_shop())).text


def test_a_run_without_a_schedule_can_stand_in_a_comparison(client, shop):
    assert (
        "Time to finish – 1 h 10 min"
        in compare(client, cancel_run(run=queue_run(plant=shop, user=None)), make_run(shop)).text
    )


@pytest.mark.parametrize("count", [0, 1, 5])
def test_a_comparison_takes_two_to_four_runs(client, shop, count):
    page = compare(client, *(queue_run(plant=shop, user=None) for _ in range(count)))
    assert (page.address, "Choose 2 to 4 different runs" in page.text) == (RUNS, True)
