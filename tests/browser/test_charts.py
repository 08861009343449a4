"""The Gantt chart, the comparison and the net, as a planner uses them."""

import re
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from playwright.sync_api import expect

from scheduler.services.records.plants import create_plant
from solvers.charts.page import gantt_page
from solvers.examples import load_example
from solvers.service import Options, solve
from tests.factories import (
    MONDAY,
    make_calendar,
    make_job_type,
    make_machine,
    make_order,
    make_plant,
    make_shop,
    make_user,
    step,
)
from tests.processes import wait_until
from tests.run_factories import make_run

HOUR, DAY = 3_600, 86_400
HOSTILE = "<img src=x onerror=alert(1)>"
MARKING = "() => [...document.querySelectorAll('#net .tokens')].map((counter) => counter.textContent).join()"


@pytest.fixture(autouse=True)
def _planner(log_in):
    log_in(make_user())


def open_run(page, run, address=""):
    page.goto(f"/plants/{run.plant.code}/runs/{run.pk}/{address}")
    page.wait_for_selector(".gantt[data-drawn]")


def press(page, name):
    page.locator(".gantt").get_by_role("button", name=name, exact=True).click()


def views(page):
    """The range of time that each chart shows."""
    page.wait_for_selector(".gantt[data-drawn]")
    return page.locator("[data-figure]").evaluate_all("(charts) => charts.map((chart) => chart.layout.xaxis.range)")


def point_at(page, label):
    label.scroll_into_view_if_needed()
    box = label.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*middle, steps=3)
    return middle


def test_a_bar_tells_its_details_and_a_click_follows_its_order(page):
    plant = make_shop(orders=1, time_zone="Europe/Berlin")
    make_machine(plant, "=1+1")
    make_job_type(plant, HOSTILE, step(**{"=1+1": 70}))
    make_order(plant, HOSTILE, HOSTILE, due=MONDAY + timedelta(hours=1))
    open_run(page, make_run(plant))
    labels, panel = page.locator(".bartext"), page.locator("#order-panel")
    expect(page.locator(".ytick")).to_have_text(["saw", "mill", "=1+1", "Due dates"])

    middle = point_at(page, labels.filter(has_text="<img src=x"))
    expect(page.locator(".hovertext")).to_contain_text(f"{HOSTILE} · {HOSTILE}")
    expect(page.locator(".hovertext")).to_contain_text("Mon 1 Mar 01:00 – Mon 1 Mar 02:10")
    page.mouse.click(*middle)
    expect(panel).to_contain_text("10 min late")
    expect(labels).to_have_count(1)
    panel.get_by_role("button", name="Close").click()
    expect(labels).to_have_count(3)

    page.get_by_label("Highlight an order").press_sequentially("SO-1")
    expect(labels).to_have_text(["SO-1", "SO-1"])
    expect(panel).to_contain_text("1 × bracket")
    page.keyboard.press("Escape")
    expect(panel).to_be_empty()
    expect(page.locator("main img")).to_have_count(0)


@pytest.mark.parametrize(("day", "hours", "marks"), [((3, 28), 23, 0), ((10, 31), 25, 2)])
def test_a_day_is_as_long_as_the_clocks_make_it(page, day, hours, marks):
    page.set_viewport_size({"width": 1800, "height": 900})
    open_run(page, make_run(make_shop(time_zone="Europe/Berlin"), start=datetime(2027, *day, 10, tzinfo=UTC)))
    press(page, "Day")
    [(start, end)] = views(page)
    assert end - start == hours * HOUR
    expect(page.locator(".gantt-minor", has_text="02:00")).to_have_count(marks)
    press(page, "Later")
    assert views(page) == [[end, end + DAY]]
    press(page, "Week")
    assert views(page) == [[end, end + 7 * DAY]]


def test_a_long_schedule_opens_at_now_or_at_the_order_asked_for(page):
    plant, now = make_shop(orders=1), datetime.now(UTC)
    make_order(plant, "LATER", release=now + timedelta(days=20))
    run = make_run(plant, start=now - timedelta(hours=1))
    open_run(page, run)
    expect(page.locator(".gantt-now")).to_be_visible()
    [(start, end)] = views(page)
    assert start <= now.timestamp() <= end - 2 * DAY <= start + DAY
    open_run(page, run, "?order=LATER")
    [(start, end)] = views(page)
    assert start <= run.end.timestamp() <= end <= start + 2 * DAY


@pytest.mark.parametrize(
    ("today", "days"),
    [
        (datetime(2027, 3, 6, 10, tzinfo=UTC), ["Mon 8 Mar", "Tue 9 Mar", "Wed 10 Mar"]),
        (datetime(2029, 1, 1, 10, tzinfo=UTC), ["Tue 2 Jan", "Wed 3 Jan", "Thu 4 Jan"]),
    ],
    ids=["a Saturday", "New Year's Day"],
)
def test_on_a_closed_day_the_chart_opens_on_working_days_and_can_be_unfolded(page, log_in, today, days):
    plant = make_plant()
    make_calendar(plant, holidays=[{"first_day": "2029-01-01"}])
    make_machine(plant, "saw", calendar="days")
    make_job_type(plant, "bracket", step(saw=100 * 60))
    make_order(plant)
    with time_machine.travel(today):
        log_in(make_user())
        open_run(page, make_run(plant, start=today - timedelta(days=4)))
        labels = page.locator(".gantt-major").filter(has_text=re.compile(r"\d"))
        expect(labels).to_have_text(days)
        expect(page.locator(".gantt-now")).to_be_visible()
        shift = page.locator(".bartext").first.bounding_box()
        [(start, end)] = views(page)
        assert 24 * HOUR < end - start < 28 * HOUR  # Three shifts, and a little for each night.
        page.get_by_label("Fold closed time").uncheck()
        [(start, end)] = views(page)
        assert end - start >= 4 * DAY
        assert page.locator(".bartext").first.bounding_box() != shift


def test_compared_runs_share_one_time_axis_and_one_highlight(page):
    plant = make_shop("works")
    first = make_run(plant, name="Early")
    make_machine(plant, "a machine with a long name")
    make_run(plant, name="Late", start=first.start + timedelta(minutes=30))
    page.goto("/plants/works/runs/")
    for name in ("Early", "Late"):
        page.get_by_label(f"Choose {name}").check()
    page.get_by_role("button", name="Compare").click()
    whole, other = views(page)
    assert whole == other
    expect(page.locator("#moved")).to_contain_text("2 orders finish at another time")
    expect(page.locator("[data-plot] .legendtext").first).to_have_text("Early")
    assert len({area.bounding_box()["x"] for area in page.locator("[data-figure] .nsewdrag").all()}) == 1

    x, y = point_at(page, page.locator("[data-figure]").last)
    page.mouse.down()
    page.mouse.move(x - 100, y, steps=4)
    page.mouse.up()
    wait_until(lambda: views(page)[0][0] > whole[0])
    moved, other = views(page)
    assert moved == other
    press(page, "All")
    page.get_by_label("Highlight an order").fill("SO-2")
    expect(page.locator(".bartext")).to_have_text(["SO-2"] * 4)


def test_the_token_game_moves_tokens_and_a_line_while_a_worker_analyses_the_net(page, worker):
    plant = create_plant(data={"code": "cell", "name": "Cell"}, problem=load_example("fms-example"), user=None)
    open_run(page, make_run(plant), "net/")
    page.wait_for_selector("#net[data-drawn]")
    line, told, initial = page.locator(".gantt-cursor"), page.locator("#token-game output"), page.evaluate(MARKING)
    at_start = line.bounding_box()["x"]

    page.get_by_role("button", name="Next").click()
    expect(told).to_contain_text("1 of")
    expect(page.locator("#net .node.fired")).to_have_count(1)
    assert page.evaluate(MARKING) != initial
    page.get_by_label("Firings so far").press("End")
    expect(told).to_contain_text("8 of 8")
    assert line.bounding_box()["x"] > at_start + 500
    page.get_by_label("Firings so far").press("Home")
    assert (page.evaluate(MARKING), line.bounding_box()["x"]) == (initial, at_start)
    page.get_by_role("button", name="Play").click()
    expect(told).not_to_contain_text("Before the first firing")

    expect(page.locator("#analysis")).to_contain_text("How the plant could lock up", timeout=180_000)


def test_names_stay_text_in_the_net(page):
    plant = make_plant()
    make_machine(plant, '<b>"\\N&amp;')
    make_job_type(plant, HOSTILE, step(**{'<b>"\\N&amp;': 5}))
    make_order(plant, job_type=HOSTILE)
    open_run(page, make_run(plant), "net/")
    expect(page.locator("#net .cluster")).to_have_text(HOSTILE)
    expect(page.locator("#net")).to_contain_text('<b>"\\N&amp; free')
    expect(page.locator("#analysis")).to_contain_text("Analysing")


def test_the_commands_chart_is_one_file_that_needs_no_server(page, tmp_path):
    problem, file = load_example("flow-4x3"), tmp_path / "chart.html"
    file.write_text(gantt_page(problem, solve(problem, Options(solver="dispatch"))), encoding="utf-8")
    page.context.set_offline(True)
    page.goto(file.as_uri())
    expect(page.locator(".gantt[data-drawn] .barlayer .point")).to_have_count(4 * 3)
