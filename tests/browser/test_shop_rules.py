"""The parts of the route editor that need a script."""

from playwright.sync_api import expect

from scheduler.services.records.job_types import JOB_TYPES
from tests.factories import make_job_type, make_machine, make_shop, make_user, step


def test_a_setter_is_added_and_a_moved_step_is_still_waited_for(page, log_in):
    plant = make_shop("shop", orders=0)
    make_machine(plant, "setter")
    frame = make_job_type(plant, "frame", step(saw=1), step(mill=2) | {"after": []}, step(saw=3) | {"after": [20]})
    log_in(make_user())
    page.goto(f"/plants/shop/job-types/{frame.pk}/")
    first, second, _ = page.get_by_role("group", name="Step", exact=True).all()
    expect(first.get_by_label("Waits for steps")).to_be_hidden()

    second.get_by_role("button", name="Crew or tool").click()
    second.get_by_label("Crew or tool", exact=True).select_option("setter")
    second.get_by_label("Needed for").select_option(label="Setup only")
    second.get_by_role("button", name="Move step up").click()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Job type frame is saved.")).to_be_visible()

    milling, _, joining = JOB_TYPES.rows(plant)[1]["routes"][0]["steps"]
    assert (milling["number"], milling["needs"]) == (10, [{"machine": "setter", "share": 1, "during": "setup"}])
    assert joining["after"] == [10]
