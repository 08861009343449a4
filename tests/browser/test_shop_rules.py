"""The parts of the route editor and the changeover table that need a script."""

from playwright.sync_api import expect

from scheduler.services.records.job_types import JOB_TYPES
from tests.factories import make_item, make_job_type, make_machine, make_person, make_shop, make_user, step


def test_a_setter_is_added_and_a_moved_step_is_still_waited_for(page, log_in):
    plant = make_shop("shop", orders=0)
    make_machine(plant, "setter")
    make_person(plant, "P1", "milling")
    make_item(plant, "bar")
    frame = make_job_type(plant, "frame", step(saw=1), step(mill=2) | {"after": []}, step(saw=3) | {"after": [20]})
    log_in(make_user())
    page.goto(f"/plants/shop/job-types/{frame.pk}/")
    first, second, _ = page.get_by_role("group", name="Step", exact=True).all()
    expect(first.get_by_label("Waits for steps")).to_be_hidden()

    second.get_by_role("button", name="Crew or tool").click()
    second.get_by_label("Crew or tool", exact=True).select_option("setter")
    second.get_by_label("Needed for").select_option(label="Setup only")
    second.get_by_role("button", name="Skill", exact=True).click()
    second.get_by_label("Skill", exact=True).select_option("milling")
    second.get_by_role("button", name="Component", exact=True).click()
    second.get_by_label("Item", exact=True).fill("bar")
    second.get_by_label("Quantity per piece").fill("0.5")
    second.get_by_role("button", name="Move step up").click()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Job type frame is saved.")).to_be_visible()

    milling, _, joining = JOB_TYPES.rows(plant)[1]["routes"][0]["steps"]
    assert (milling["number"], milling["key"], milling["components"][0]["per_piece"]) == (10, 20, 0.5)
    assert milling["needs"] == [
        {"machine": "setter", "share": 1, "during": "setup"},
        {"skill": "milling", "share": 1, "during": "step"},
    ]
    assert joining["after"] == [10]


def test_picking_another_machine_asks_before_it_drops_unsaved_changeovers(page, log_in):
    plant = make_shop("shop", orders=0)
    make_job_type(plant, "frame", step(mill=1))
    log_in(make_user())
    page.goto("/plants/shop/changeovers/")
    page.get_by_label("From bracket to frame").fill("20")

    page.once("dialog", lambda question: question.dismiss())
    page.get_by_label("Machine", exact=True).select_option(label="saw")
    expect(page.get_by_label("Machine", exact=True)).to_have_value(str(plant.machines.get(code="mill").pk))
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("The changeovers of mill are saved.")).to_be_visible()
    expect(page.get_by_label("From bracket to frame")).to_have_value("20 min")
