"""An operator with a phone."""

import pytest
from playwright.sync_api import expect

from scheduler.models import Progress
from scheduler.services.runs.publishing import publish_run
from tests.factories import change_order, make_shop, make_user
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


def within_reach(page, name):
    """A button that is large enough, and on the screen without scrolling."""
    button = page.get_by_role("button", name=name).first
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
