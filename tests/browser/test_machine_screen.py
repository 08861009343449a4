"""An operator with a phone."""

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from scheduler.models import Plant, Progress
from scheduler.services.runs.publishing import publish_run
from tests.factories import change_order, make_shop, make_user, report
from tests.run_factories import make_run

WIDTH = 390
HEIGHT = 740
FINGER = 44


@pytest.fixture
def phone(page, log_in):
    plant = make_shop("works")
    change_order(plant, "SO-1", quantity=50)
    publish_run(run=make_run(plant), user=None)
    log_in(make_user("operator"))
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    return page


def within_reach(page, name, role="button"):
    """A button that is large enough, and on the screen without scrolling."""
    button = page.get_by_role(role, name=name).first
    box = button.bounding_box()
    assert 0 <= box["x"] <= WIDTH - box["width"]
    assert FINGER <= box["height"] <= HEIGHT - box["y"]
    return button


def test_lot_is_started_counted_and_finished_without_scrolling(phone):
    phone.goto("/plants/works/floor/screen/?machine=saw")
    within_reach(phone, "Start: SO-1").click()
    phone.get_by_role("spinbutton", name="Good").fill("30")
    within_reach(phone, "Scrap: one more").click()
    within_reach(phone, "Save count").click()
    expect(phone.get_by_role("status")).to_contain_text("30 good, 1 scrapped")
    within_reach(phone, "Done: 49 good").click()
    expect(phone.get_by_text("Nothing is running")).to_be_visible()
    assert Progress.objects.values_list("state", "good_quantity", "scrap_quantity").get() == ("done", 49, 1)

    within_reach(phone, "Start: SO-2").click()
    phone.get_by_role("spinbutton", name="Good").fill("0.5")
    within_reach(phone, "Done: 0.5 good").click()  # It asks about the other half, and Playwright says no.
    within_reach(phone, "Undo: SO-2").click()
    expect(phone.get_by_text("Nothing is running")).to_be_visible()

    phone.get_by_text("Breakdown", exact=True).click()
    within_reach(phone, "Report the breakdown").click()
    within_reach(phone, "Running again")

    phone.goto("/plants/works/floor/")
    done = phone.get_by_role("button", name="Done: SO-2, lot 1, step 10").bounding_box()
    assert done["x"] + done["width"] <= WIDTH


def renew(phone):
    with phone.expect_response(lambda response: "hx-request" in response.request.headers):
        phone.evaluate("htmx.trigger('#upcoming', 'renew')")


def test_card_renews_itself_and_keeps_a_count_that_is_not_saved(phone):
    plant = Plant.objects.get()
    report(plant, "SO-1", 10, "started", timezone.now())
    phone.goto("/plants/works/floor/screen/?machine=saw")
    good, scrap = (phone.get_by_role("spinbutton", name=name) for name in ("Good", "Scrap"))
    good.fill("12")
    report(plant, "SO-1", 10, "started", timezone.now(), scrap_quantity=3)
    renew(phone)
    expect(scrap).to_have_value("3")
    expect(good).to_have_value("12")

    phone.get_by_text("Breakdown", exact=True).click()
    within_reach(phone, "Report the breakdown").click()
    expect(phone.get_by_text("Broken down.", exact=True)).to_be_visible()
    expect(good).to_have_value("12")
    phone.get_by_role("button", name="Save count").click()
    expect(phone.get_by_role("status")).to_contain_text("12 good, 3 scrapped")

    phone.goto("/plants/works/floor/reports/")
    within_reach(phone, "Undo: SO-1")
    within_reach(phone, "Correct SO-1", role="link").click()
    expect(phone.get_by_label("Good")).to_have_value("12")
