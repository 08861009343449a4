"""Moving bars and quoting a date, with a real worker."""

import re

import pytest
from playwright.sync_api import expect

from dashboard.wording import instant
from scheduler.models import Run
from scheduler.services.runs.publishing import publication_at, publish_run
from scheduler.services.runs.queueing import queue_run
from scheduler.workers.status import live_workers
from tests.browser.test_charts import open_run, point_at
from tests.factories import at, make_job_type, make_machine, make_order, make_plant, make_user, step
from tests.processes import PATIENCE, wait_until
from tests.run_factories import make_run, times

SOLVED = {"timeout": PATIENCE * 1000}


@pytest.fixture
def run(log_in):
    """A is on the mill from 0:00 to 1:00, and B from 1:00 to 2:00. The spare could do either, and the saw neither."""
    plant = make_plant("works")
    for code in ("mill", "spare", "saw"):
        make_machine(plant, code)
    make_job_type(plant, "bracket", step(mill=60, spare=200))
    make_order(plant, "A", due=at(1))
    make_order(plant, "B")
    log_in(make_user())
    return publish_run(run=make_run(plant, solver="auto", time_limit=2), user=None).run


def drag(page, order, machine):
    x, _ = point_at(page, page.locator(".bartext").filter(has_text=order))
    row = page.locator(".ytick").filter(has_text=machine).bounding_box()
    page.mouse.down()
    page.mouse.move(x, row["y"] + row["height"] / 2, steps=4)


def shown_run(page):
    return Run.objects.get(pk=re.search(r"/runs/(\d+)/", page.url)[1])


def test_drag_undo_keyboard_and_publish(page, run, worker):
    open_run(page, run)
    outcome = page.get_by_role("region", name="What changed")
    status = page.locator("#board-status")

    drag(page, "B", "saw")
    expect(page.locator(".board-allowed")).to_have_count(2)
    expect(page.locator(".board-barred")).to_have_count(1)
    page.mouse.up()
    expect(status).to_contain_text("only mill or spare can do that step")
    assert Run.objects.count() == 1

    wait_until(live_workers)
    drag(page, "B", "spare")
    page.mouse.up()
    expect(outcome).to_contain_text("B is 2 h 20 min later", **SOLVED)
    assert times(shown_run(page))["B/0/10"] == (at(1), at(4, 20))
    page.get_by_label("Highlight what moved").check()
    expect(page.locator(".bartext").filter(has_text="A")).to_have_count(0)

    page.get_by_label("Highlight an order").press_sequentially("x")
    page.keyboard.press("Control+z")
    expect(page.get_by_label("Highlight an order")).to_be_empty()
    page.get_by_role("button", name="Overtime").click()
    page.locator(".overtime-menu input[type=text]").first.press("Control+z")
    page.keyboard.press("Escape")
    assert shown_run(page) != run

    page.get_by_role("link", name="Undo").click()
    expect(outcome).to_have_count(0)
    assert shown_run(page) == run

    page.get_by_role("application").focus()
    for key in ["ArrowRight", "ArrowRight", "Enter", "ArrowDown", "Shift+ArrowRight"]:
        page.keyboard.press(key)
    expect(status).to_have_text("Move B, lot 1, step 10 to spare at Mon 1 Mar 01:04")
    page.keyboard.press("Enter")
    expect(outcome).to_contain_text(f"is now on spare at {instant(at(1, 4))}", **SOLVED)
    draft = shown_run(page)
    assert publication_at(plant=run.plant).run == run

    page.get_by_role("button", name="Publish").click()
    expect(page.get_by_text("The shop works to")).to_contain_text(str(draft))


def test_a_quote_does_not_wait_for_a_long_run(page, run, worker):
    busy = make_plant()
    make_machine(busy, "saw")
    for number in range(30):
        make_job_type(busy, f"cut {number}", step(saw=10 + number))
        make_order(busy, job_type=f"cut {number}", due=at(2), weight=1 + number % 7)
    long_run = queue_run(plant=busy, user=None, start=at(), solver="plant", time_limit=600)
    wait_until(lambda: Run.objects.get(pk=long_run.pk).state == "running")

    page.goto("/plants/works/quotes/")
    page.get_by_label("Job type").select_option("bracket")
    page.get_by_label("Quantity").fill("1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Without delaying others")).to_contain_text(instant(at(3)), **SOLVED)
    expect(page.get_by_role("region", name="If rushed")).to_contain_text(instant(at(1)))
    assert Run.objects.get(pk=long_run.pk).state == "running"
    page.get_by_role("button", name="Make it an order").click()
    expect(page.get_by_role("status").filter(has_text=f"is added, promised for {instant(at(3))}")).to_be_visible()
