"""A planner's days, in the browser alone, with a real worker solving."""

import re
from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from scheduler.models import Run, StepOption
from scheduler.services.runs.publishing import publication_at, publish_run
from tests.factories import PASSWORD, make_job_type, make_machine, make_order, make_plant, make_shop, make_user, step
from tests.processes import PATIENCE
from tests.run_factories import make_run


def press(scope, name):
    """A button, or a link that may look like one."""
    link = scope.get_by_role("link", name=name, exact=True)
    scope.get_by_role("button", name=name, exact=True).or_(link).first.click()


def go_to(page, section):
    press(page.get_by_role("navigation", name="Main"), section)


def fill(scope, **values):
    for label, value in values.items():
        scope.get_by_label(label.replace("_", " ").capitalize(), exact=True).fill(value)


def finished_run(page):
    """The progress page turns into the chart by itself."""
    page.locator(".gantt[data-drawn]").wait_for(timeout=PATIENCE * 1000)
    return Run.objects.get(pk=re.search(r"/runs/(\d+)/", page.url)[1])


def bars_of(page, order):
    return page.locator(".gantt .bartext").filter(has_text=order)


def publish(page):
    press(page, "Publish")
    expect(page.get_by_role("button", name="Publish")).to_have_count(0)
    go_to(page, "Overview")


def test_log_in_add_an_order_schedule_it_and_find_its_bars(page, worker):
    make_shop("shop", orders=1)
    page.goto("/")
    fill(page, username=make_user().username, password=PASSWORD)
    page.keyboard.press("Enter")

    go_to(page, "Orders")
    press(page, "Add orders")
    fill(page, reference="WH/MO/00012", quantity="25")
    page.get_by_label("Job type").select_option("bracket")
    press(page, "Save and finish")
    expect(page.get_by_role("row").filter(has_text="WH/MO/00012")).to_be_visible()

    go_to(page, "Runs")
    press(page, "Make a schedule")
    run = finished_run(page)

    expect(bars_of(page, "WH/MO/00012")).to_have_count(2)
    bars_of(page, "WH/MO/00012").first.click(force=True)
    expect(page.get_by_role("region", name="Order WH/MO/00012")).to_contain_text("25 × bracket")
    go_to(page, "Runs")
    expect(page.get_by_role("row").filter(has_text=str(run))).to_contain_text("Afresh")


def add_day_shift(page):
    go_to(page, "Calendars")
    press(page, "Add calendar")
    fill(page, code="DAYS", shift_starts="08:00", shift_ends="16:00")
    press(page, "Save")


def add_machines(page, *codes):
    go_to(page, "Machines")
    press(page, "Add machine")
    for code in codes:
        fill(page, code=code)
        page.get_by_label("Calendar", exact=True).select_option("DAYS")
        press(page, "Save and add another")


def add_job_type(page, code, **minutes_a_piece):
    go_to(page, "Job types")
    press(page, "Add job type")
    fill(page, code=code)
    for index, (machine, minutes) in enumerate(minutes_a_piece.items()):
        if index:
            press(page, "Add step")
        row = page.get_by_role("group", name="Step", exact=True).last
        row.get_by_label("Machine", exact=True).select_option(machine)
        fill(row, time_per_piece=minutes)
    press(page, "Save")


def test_the_full_forms_take_a_calendar_machines_and_a_route(page, log_in):
    plant = make_plant("north")
    log_in(make_user())
    page.goto("/plants/north/")
    add_day_shift(page)
    add_machines(page, "SAW", "MILL")
    add_job_type(page, "SHAFT", SAW="30 s", MILL="2")
    expect(page.get_by_role("row").filter(has_text="SHAFT")).to_be_visible()
    options = StepOption.objects.filter(machine__plant=plant, machine__calendar__code="DAYS")
    assert {option.machine.code: option.per_piece_seconds for option in options} == {"SAW": 30, "MILL": 120}


def test_new_plant_from_nothing_to_a_published_schedule(page, log_in, worker):
    log_in(make_user())
    page.goto("/new-plant/")
    fill(page, name="North works", time_zone="America/Chicago")
    press(page, "Create plant")

    press(page, "Save hours")
    page.get_by_label("Machines, one on each line").fill("SAW\nMILL")
    press(page, "Save machines")
    fill(page, product="SHAFT")
    for line, (machine, time) in enumerate({"SAW": "30 s", "MILL": "2"}.items()):
        page.get_by_label("Machine", exact=True).nth(line).select_option(machine)
        page.get_by_label("Minutes a piece").nth(line).fill(time)
    press(page, "Save job type")
    line = page.get_by_role("form", name="Save orders").get_by_role("row").nth(1)
    line.get_by_label("Job type").select_option("SHAFT")
    fill(line, reference="SO-1", quantity="60")
    press(page, "Save orders")
    press(page, "Make a schedule")
    run = finished_run(page)
    publish(page)

    expect(page.get_by_text("The shop works to")).to_contain_text(str(run))
    assert publication_at(plant=run.plant).run == run
    spans = {op.machine_code: op.working_spans for op in run.operations.all()}
    minutes = {code: sum((end - start).seconds for start, end in parts) / 60 for code, parts in spans.items()}
    assert minutes == {"SAW": 30, "MILL": 120}
    assert all(8 <= start.astimezone(run.plant.zone).hour < 16 for parts in spans.values() for start, _ in parts)
    assert run.time_zone == "America/Chicago"


def test_replan_after_a_breakdown(page, log_in, worker):
    # Both orders are published on the fast mill. It breaks down for days, while SO-2 is pinned to it and on the saw.
    plant, now = make_shop("shop", orders=0), timezone.now()
    make_machine(plant, "spare")
    make_job_type(plant, "flange", step(saw=60), step(mill=60, spare=300))
    for reference, hours in [("SO-1", 3), ("SO-2", 4)]:
        make_order(plant, reference, "flange", due=now + timedelta(hours=hours))
    publish_run(run=make_run(plant, start=now), user=None)
    log_in(make_user())
    page.goto("/plants/shop/floor/")

    press(page, "Done: SO-1, lot 1, step 10")
    press(page, "Start: SO-2, lot 1, step 10")
    expect(page.get_by_text("Under way")).to_be_visible()
    press(page, "Pin SO-2, lot 1, step 20")
    press(page, "Pin")
    go_to(page, "Shop floor")
    press(page, "Report a breakdown")
    page.get_by_label("mill", exact=True).check()
    fill(page, until=f"{now + timedelta(days=5):%Y-%m-%d}", reason="Spindle")
    press(page, "Save")
    expect(page.get_by_role("form", name="mill")).to_contain_text("Down until")

    press(page, "Replan")
    expect(page.get_by_role("alert").filter(has_text="SO-2, lot 1, step 20 is pinned to mill")).to_be_visible()
    press(page, "Replan without these pins")
    run = finished_run(page)
    publish(page)

    assert publication_at(plant=plant).run == run
    assert {op.key: (op.machine_code, op.running) for op in run.operations.all()} == {
        "SO-2/0/10": ("saw", True),
        "SO-1/0/20": ("spare", False),
        "SO-2/0/20": ("spare", False),
    }
    press(page, "All reasons")
    expect(page.get_by_text("It takes 5 h to make").first).to_be_visible()
