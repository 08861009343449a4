"""A bracket takes 10 minutes on the saw and 30 on the mill. Runs start on Monday 1 March 2027 at 01:00 in Berlin."""

import json
import re
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scheduler.models import Run, RunData
from scheduler.services.floor.pins import pin_operation
from scheduler.services.floor.progress import report_progress
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.orders import ORDERS
from scheduler.services.records.plants import create_plant
from scheduler.services.runs.publishing import publish_run
from solvers.examples import load_example
from tests.dashboard.pages import visit
from tests.factories import (
    MONDAY,
    at,
    change_order,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_person,
    make_plant,
    make_shop,
    make_user,
    step,
)
from tests.run_factories import make_run

pytestmark = pytest.mark.usefixtures("planner")

TABS = ["", "?by=order", "late/", "orders/", "operations/", "machines/", "dispatch/", "net/", "details/", "again/"]
HOSTILE = '"><img src=x onerror=alert(1)>'


@pytest.fixture
def run(db):
    """A ends at 01:40 and is on time. B queues behind it and ends at 02:10, 20 minutes late."""
    plant = make_shop("works", orders=0, time_zone="Europe/Berlin")
    make_order(plant, "A", due=MONDAY + timedelta(minutes=40), weight=5)
    make_order(plant, "B", due=MONDAY + timedelta(minutes=50))
    return make_run(plant)


def tab(client, run, address=""):
    return visit(client, f"/plants/{run.plant.code}/runs/{run.pk}/{address}")


def bars(page):
    """The labels of the chart's bars of work."""
    source = re.search(r'data-figure="(.*?)"', page.html)[1]
    inline = re.search(r'id="gantt-figure"[^>]*>(.*?)</script>', page.html)
    figure = json.loads(inline[1]) if inline else page.client.get(source).json()
    return sorted(text for trace in figure["data"] for text in trace.get("text", []))


def test_the_figures_of_a_run(client, run):
    text = tab(client, run).text
    assert "Late orders 1 of 2 Total lateness 20 min" in text
    assert "Time to finish 1 h 10 min until Mon 1 Mar" in text
    assert "Machines busy 89%" in text  # The saw works for 20 minutes of 20, and the mill for 60 of 70.


def test_late_orders_are_counted_against_those_with_a_due_date(client, run):
    make_order(run.plant, "PART")
    assert "of 2 with a due date" in tab(client, make_run(run.plant)).text


@pytest.mark.parametrize(
    ("status", "bound", "words"), [("optimal", 20, ["None"]), ("feasible", 18, ["At most 10%"]), ("feasible", 5, [])]
)
def test_a_bound_is_shown_only_where_it_says_something(client, run, status, bound, words):
    Run.objects.update(status=status, lower_bound=bound)
    RunData.objects.update(curve=[[0, 30, 0]])
    assert re.findall("Room to improve (.*?) in weighted lateness", tab(client, run).text) == words
    assert ("Run 1, lower bound" in tab(client, run, "details/").html) == bool(words)


def test_the_chart_is_by_machine_or_by_the_orders_searched_for(client, run):
    assert bars(tab(client, run)) == ["A", "A", "B", "B"]
    assert bars(tab(client, run, "?by=order")) == ["mill", "mill", "saw", "saw"]
    assert "Nothing matches" in tab(client, run, "?by=order&q=zzz").text


def test_a_late_order_says_what_it_waited_for(client, run):
    text = tab(client, run, "late/").text
    assert "B 1 × bracket 20 min late" in text
    assert "It takes 40 min to make" in text
    assert "Waited for mill, which was busy with A 20 min" in text
    assert "Waited for saw, which was busy with A 10 min" in text
    assert "Being worked on 40 min" in text


def test_the_table_is_filtered_by_machine(client, run):
    page = tab(client, run, "operations/?machine=mill")
    assert page.rows == ["A", "B"]
    assert re.findall(r"\d\d:\d\d", page.text.partition("Quantity")[2]) == ["01:10", "01:40", "01:40", "02:10"]


def test_a_dispatch_list_holds_a_crews_work_too_and_stops_at_a_day(client):
    plant = make_shop("works", orders=0)
    make_machine(plant, "crew")
    make_job_type(plant, "frame", step("crew", saw=24 * 60))
    for name in "AB":
        make_order(plant, name, "frame", due=MONDAY + timedelta(days=" AB".index(name)))
    run = make_run(plant)
    assert tab(client, run, "dispatch/").rows == ["A", "B", "A", "B"]
    assert tab(client, run, "dispatch/?machine=crew&last_day=2027-03-01").rows == ["A"]


def test_a_dispatch_list_says_when_it_is_not_the_one_to_work_to(client, run):
    assert tab(client, run, "dispatch/").text.count("Draft: this schedule is not published") == 2
    publish_run(run=run, user=None)
    assert "Do not work to this list" not in tab(client, run, "dispatch/").text
    change_order(run.plant, "A", status="cancelled")
    assert tab(client, run, "dispatch/").rows == ["B", "B"]
    publish_run(run=make_run(run.plant, solver="dispatch"), user=None)
    assert "Superseded" in tab(client, run, "dispatch/").text


def test_the_published_schedule_follows_renames(client, run):
    plant = publish_run(run=run, user=None).run.plant
    MACHINES.save(plant, {"code": "lathe"}, user=None, record=plant.machines.get(code="mill"))
    ORDERS.save(plant, {"reference": "Z"}, user=None, record=plant.orders.get(reference="B"))
    JOB_TYPES.save(plant, {"code": "angle"}, user=None, record=plant.job_types.get())
    assert bars(tab(client, run)) == ["A", "A", "Z", "Z"]
    assert tab(client, run, "orders/?q=angle").rows == ["A", "Z"]
    assert bars(tab(client, run, "?by=order&q=Z")) == ["lathe", "saw"]
    assert tab(client, run, "operations/?machine=lathe").rows == ["A", "Z"]
    assert tab(client, run, "dispatch/?machine=lathe").rows == ["A", "Z"]
    assert tab(client, run, "machines/").rows == ["saw", "lathe"] * 2
    assert "Z 1 × angle 20 min late" in (late := tab(client, run, "late/").text)
    assert "Waited for lathe, which was busy with A" in late
    assert "Z" in visit(client, "/plants/works/").rows
    movable = client.get(f"/plants/works/runs/{run.pk}/gantt/").json()["layout"]["meta"]["operations"]
    assert {each["key"]: each["machines"] for each in movable}["Z/0/20"] == ["lathe"]


def test_orders_are_shown_with_and_found_by_their_customer_and_sales_order(client, run):
    change_order(run.plant, "B", customer="Acme", sales_order="S-77")
    for address in ("orders/", "operations/?machine=saw", "late/"):
        for words in ("acme", "s-77"):
            page = tab(client, run, f"{address}{'&' if '?' in address else '?'}q={words}")
            assert ("Acme · S-77" in page.text, "A" in page.rows) == (True, False), address


def test_a_large_chart_holds_only_the_window_or_the_order_that_is_asked_for(client, run, monkeypatch):
    monkeypatch.setattr("dashboard.forms.charts.WHOLE_UP_TO_OPERATIONS", 0)
    make_order(run.plant, "LATER", release=MONDAY + timedelta(days=20))
    run = make_run(run.plant)

    def orders(query):
        return client.get(f"/plants/works/runs/{run.pk}/gantt/?{query}").json()["layout"]["meta"]["orders"]

    with time_machine.travel(MONDAY):
        client.force_login(make_user())
        assert orders("days=3") == ["A", "B"]
        assert orders("days=3&order=LATER") == ["LATER"]
        assert orders(f"from={run.end.timestamp() - 60}&to=1e300") == ["LATER"]


def test_people_have_lines_in_the_chart_a_list_each_and_a_load_by_skill(client):
    # Ann turns from 8:00 until she goes home at 12:00, and Bo takes over at 13:00. He has a machine's code.
    plant = make_plant("works")
    make_machine(plant, "lathe")
    make_calendar(plant, "mornings", "08:00", "12:00")
    make_calendar(plant, "afternoons", "13:00", "17:00")
    make_person(plant, "ann", "turning", name="Ann", calendar="mornings")
    make_person(plant, "lathe", "turning", name="Bo", calendar="afternoons")
    make_job_type(plant, "shaft", step({"skill": "turning"}, lathe=6 * 60))
    make_order(plant, "A", "shaft")
    run = make_run(plant)
    figure = client.get(f"/plants/works/runs/{run.pk}/gantt/").json()
    assert figure["layout"]["yaxis"]["ticktext"] == ["lathe", "Ann", "Bo", "<i>People</i>"]
    [stints] = [trace for trace in figure["data"] if trace["meta"] == "stint"]
    assert (stints["base"], stints["x"]) == ([at(8).timestamp(), at(13).timestamp()], [4 * 3_600, 2 * 3_600])
    assert "lathe with Ann, Bo" in tab(client, run, "operations/").text
    assert "Skill Week of" in (load := tab(client, run, "machines/").text)
    assert "turning 15% 6 of 40 h" in load
    sheet = re.search(r"dispatch/(\?machine=person:[^\"]*)", tab(client, run, "machines/").html.rpartition("Bo ")[2])[1]
    assert re.findall(r"\d\d:\d\d", tab(client, run, f"dispatch/{sheet}").text.partition("Quantity")[2]) == [
        "13:00",
        "15:00",
    ]
    other = make_run(plant)
    assert "Ann 4 h" in visit(client, f"/plants/works/runs/compare/?run={run.pk}&run={other.pk}").text


def test_steps_that_overlap_are_drawn_at_once_on_a_line_each(client):
    # A piece takes a minute on each machine, and the mill starts once 10 of the 60 are cut.
    plant = make_shop("works", orders=0)
    make_job_type(plant, "pin", step(saw=(0, 1)) | {"send_ahead": 10}, step(mill=(0, 1)))
    make_order(plant, "A", "pin", 60)
    page = tab(client, make_run(plant), "?by=order")
    figure = json.loads(re.search(r'id="gantt-figure"[^>]*>(.*?)</script>', page.html)[1])
    [work] = [trace for trace in figure["data"] if trace["meta"] == "work"]
    assert (work["y"], work["base"], work["x"]) == ([0, 1], [at().timestamp(), at(0, 10).timestamp()], [3_600] * 2)


def test_a_run_takes_a_name_and_notes(client, run):
    page = tab(client, run, "details/").submit(name="Before Easter", notes="Ask Kim")
    assert "Before Easter" in page.text
    assert "Ask Kim" in visit(client, "/plants/works/runs/").text


def test_a_run_reads_the_same_after_its_orders_and_machines_change(client, run):
    tabs = ["late/", "operations/", "machines/", "dispatch/"]

    def read():
        return [tab(client, run, address).text.rpartition("Details")[2] for address in tabs], bars(tab(client, run))

    before = read()
    run.plant.orders.all().delete()
    MACHINES.save(run.plant, {"code": "lathe"}, user=None, record=run.plant.machines.get(code="saw"))
    assert read() == before


@pytest.mark.parametrize(
    ("start", "times"),
    [
        (datetime(2027, 3, 28, 0, 45, tzinfo=UTC), ["01:45", "01:55", "01:55", "03:25"]),
        (datetime(2027, 10, 31, 0, 45, tzinfo=UTC), ["02:45 CEST", "02:55 CEST", "02:55 CEST", "02:25 CET"]),
    ],
)
def test_times_follow_the_clocks_on_the_nights_when_they_change(client, start, times):
    run = make_run(make_shop(orders=1, time_zone="Europe/Berlin"), start=start)
    assert re.findall(r"\d\d:\d\d(?: CES?T)?", tab(client, run, "operations/").text.partition("Quantity")[2]) == times
    assert "Time to finish 40 min" in tab(client, run).text


@pytest.mark.parametrize("example", ["cyclic-3x3-blocking", "periodic-3x3"])
def test_a_repeating_run_draws_several_cycles_and_gives_its_throughput(client, example):
    problem = load_example(example)
    run = make_run(create_plant(data={"code": "line", "name": "Line"}, problem=problem, user=None))
    minutes = run.objective_value + (problem.repeat.setup if problem.repeat else 0)
    page = tab(client, run)
    assert f"Throughput {round(3 * 60 / minutes, 2):g} an hour 3 pieces a cycle" in page.text
    assert len(bars(page)) == 4 * run.operation_count


def test_a_run_of_no_orders_has_every_tab(client):
    run = make_run(make_shop(orders=0))
    assert {tab(client, run, address).status for address in TABS} == {200}


def test_another_plants_run_is_not_found(client, run):
    make_plant("other")
    assert {visit(client, f"/plants/other/runs/{run.pk}/{address}").status for address in TABS} == {404}


def busy_plant(code, names):
    """A late, published, pinned and begun order of each name, on a machine and of a job type of that name."""
    plant = make_plant(code)
    for name in names:
        make_machine(plant, name, name=name)
        make_job_type(plant, name, *[step(**{name: 5}) | {"name": name}] * 3, name=name)
        make_order(plant, name, name, due=MONDAY)
    first, second = make_run(plant, name=names[0], notes=names[0]), make_run(plant, start=MONDAY + timedelta(hours=1))
    for run in (first, second):
        publish_run(run=run, user=None)
    for name in names:
        report_progress(plant=plant, rows=[{"order": name, "step_number": 10, "state": "started"}], user=None)
        pin_operation(plant=plant, data={"order": name, "step_number": 20, "machine": name}, user=None)
    operation = f"?operation={names[0]}/0/30"
    pages = [
        *("", "runs/", "runs/published/", f"runs/promises/?order={names[0]}"),
        *("floor/", "floor/reports/", "floor/pins/", f"floor/pin/{operation}", f"floor/report/{operation}"),
        f"runs/compare/?run={first.pk}&run={second.pk}",
        *(f"runs/{first.pk}/{address}" for address in [*TABS, f"order/?q={names[0]}"]),
    ]
    return [f"/plants/{code}/{address}" for address in pages]


def test_a_name_that_looks_like_markup_stays_text(client):
    for address in busy_plant("works", [HOSTILE]):
        html = client.get(address).content.decode()
        assert "&lt;img src=x" in html, address
        assert "<img src=x" not in html, address


def test_a_page_takes_as_many_queries_for_many_rows_as_for_one(client):
    for few, many in zip(busy_plant("few", "ab"), busy_plant("many", "abcd"), strict=True):
        counts = []
        for address in (few, many):
            with CaptureQueriesContext(connection) as queries:
                assert client.get(address).status_code == 200
            counts.append(len(queries))
        assert counts[0] == counts[1], many


@pytest.mark.parametrize("junk", ["\x00", "9" * 400, "9999-12-31", "a/9999999999/9999999999"])
def test_junk_in_an_address_or_a_form_is_refused_without_a_crash(client, junk):
    names = ["q", "page", "machine", "at", "order", "run", "base", "part", "solver", "author", "first_day", "last_day"]
    buttons = ["started", "undo", "unpin", "name", "time_limit", "seed", "start", "remaining_seconds", "state"]
    for address in busy_plant("works", "a"):
        path = address.partition("?")[0]
        for operation in [junk, "a/0/30"] if path.endswith(("pin/", "report/")) else [junk]:
            query = dict.fromkeys(names, junk) | {"operation": operation}
            assert client.get(path, query).status_code in (200, 302, 404), path
        if "floor" in path or path.endswith(("again/", "details/")):
            assert client.post(address, dict.fromkeys(names + buttons, junk)).status_code in (200, 302, 404), path
